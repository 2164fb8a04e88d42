//! What the engine needs of the library that holds it.

use lpt_instrument::prober::Prober;
use lpt_kdf::LOT;
use lpt_kui::Operator;

/// Which dies a run of a macro measures, on a tester with two sites.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    First,
    /// The macro sees the first die, and the second's readings are kept.
    Both,
    /// The macro sees the kept readings. Where its calls differ, the second die is measured again.
    Second,
}

/// The process's one tester, its operator and its exported functions.
pub trait Host: Sync {
    /// The text of the headers whose functions and constants macros may use.
    fn headers(&self) -> &'static [&'static str];
    /// Connects to the tester. Every method below may assume that this has succeeded.
    fn open(&self) -> Result<(), String>;
    fn is_simulated(&self) -> bool;
    /// The tester's clock.
    fn seconds(&self) -> f64;
    /// Zeroes the sources, opens the matrix and restores the default settings.
    fn reset(&self) -> Result<(), String>;
    /// Says what the calls that follow belong to, for the trace.
    fn label(&self, module: &str, wafer: &str, site: &str);
    /// Has sweeps store at most `room` points in the newest entry of the scan table.
    fn bound_last_scan(&self, room: usize);
    /// Whether points have been dropped for that, since the last call.
    fn take_scan_overflow(&self) -> bool;
    /// The first failure of an instrument or its link since the last call, even if `devint` has followed.
    fn take_hardware_fault(&self) -> Option<lpt_instrument::Error>;
    fn with_prober(&self, action: &mut dyn FnMut(&mut dyn Prober));

    /// Where the second site's die lies relative to the first, if the tester has two sites.
    fn second_site_offset(&self) -> Option<(i32, i32)>;
    /// Resets the tester, and chooses the dies for the code that runs next.
    fn begin_pass(&self, pass: Pass) -> Result<(), String>;

    fn operator(&self) -> Operator;
    /// Shows the lot dialog. Returns whether to go on.
    fn edit_lot(&self, lot: &mut LOT) -> bool;
    fn set_debug_level(&self, level: i32);

    fn is_open(&self) -> bool;
    fn has_real_outputs(&self) -> bool;
    /// Opens the matrix after an emergency stop, if the tester is open.
    fn park(&self);
    /// Whether some thread is inside a call of the tester or the pool.
    fn is_busy(&self) -> bool;
    /// Makes those usable again.
    fn take_over(&self, proof: &lpt_safety::Halted);
}
