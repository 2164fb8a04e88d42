//! What the engine needs of the library that holds it.

use std::any::Any;

use lpt_instrument::Result;
use lpt_instrument::prober::Prober;
use lpt_kdf::LOT;
use lpt_kui::Operator;
use lpt_lot::{Pairing, Pass, TapeOf};
use lpt_macros::Column;

/// The process's one tester, its operator and its exported functions.
pub trait Host: Sync {
    /// The text of the headers whose functions and constants macros may use.
    fn headers(&self) -> &'static [&'static str];
    /// Connects to the tester, and says whether it still works.
    fn open(&self) -> Result<()>;
    fn is_open(&self) -> bool;
    fn is_simulated(&self) -> bool;
    /// Whether the tester is a rack of instruments, even an emulated one.
    fn has_real_outputs(&self) -> bool;
    /// Whether calls are being written to a trace, or answered from one.
    fn is_traced(&self) -> bool;
    /// The tester's clock.
    fn seconds(&self) -> f64;
    /// Zeroes the sources, opens the matrix and restores the default settings.
    fn reset(&self) -> Result<()>;
    /// Says what the calls that follow belong to.
    fn label(&self, module: &str, wafer: &str, site: &str);
    /// The first failure of an instrument or its link since the last call, even if `devint` has followed.
    fn take_hardware_fault(&self) -> Option<lpt_instrument::Error>;
    fn with_prober(&self, action: &mut dyn FnMut(&mut dyn Prober));

    /// These four are as in [`lpt_macros::Runtime`].
    fn bound_last_scan(&self, room: usize);
    fn take_scan_overflow(&self) -> bool;
    fn forget_scans(&self, is_gone: &dyn Fn(usize) -> bool);
    fn take_posted(&self) -> Vec<Column>;

    /// These four are as in [`lpt_lot::Floor`].
    fn pairing(&self) -> Option<Pairing>;
    fn begin_pass(&self, pass: Pass) -> Result<()>;
    fn take_tape(&self, of: TapeOf) -> Box<dyn Any>;
    fn serve(&self, tape: Box<dyn Any>);

    fn operator(&self) -> Operator;
    /// Shows the lot dialog. Returns whether to go on.
    fn edit_lot(&self, lot: &mut LOT) -> bool;
    fn set_debug_level(&self, level: i32);

    /// Opens the matrix after an emergency stop, if the tester is open.
    fn park(&self);
    /// Whether some thread is inside a call of the tester or the pool.
    fn is_busy(&self) -> bool;
    /// Makes those usable again.
    fn take_over(&self, proof: &lpt_safety::Halted);
}
