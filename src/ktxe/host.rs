//! Gives the engine this library's tester, operator and headers.

use std::any::Any;

use lpt_engine::Host;
use lpt_instrument::Result;
use lpt_instrument::prober::Prober;
use lpt_kdf::LOT;
use lpt_kui::Operator;
use lpt_lot::{Pairing, Pass, TapeOf};
use lpt_macros::Column;
use lpt_tester::{Call, Revision, Tape};
use parking_lot::Mutex;

use crate::kui::types::{DLG_OK, MAX_TESTSTATION};
use crate::state::{self, TESTER, tester_for_engine as tester};

pub(super) struct ThisLibrary;

macro_rules! headers {
    ($($name:literal)*) => { &[$(include_str!(concat!("../../include/kte/", $name))),*] };
}

impl Host for ThisLibrary {
    fn headers(&self) -> &'static [&'static str] {
        headers! {
            "lptdef.h" "lpt_pulser.h" "lpt_analyzer.h" "KI_MultiSite_proto.h" "par_util.h"
            "parlib_proto.h" "PARLIB400_proto.h" "HVLib_proto.h"
            "kdferr.h" "kdf.h" "COM_usrlib.h" "guidedef.h" "kui_proto.h" "prb.h" "prb_proto.h"
            "ktxe_defs.h" "ktxe_proto.h" "KTXE_RP_proto.h" "KTXE_AT_proto.h"
        }
    }

    fn open(&self) -> Result<()> {
        tester().failure().cloned().map_or(Ok(()), Err)
    }

    fn is_traced(&self) -> bool {
        tester().is_traced()
    }

    fn is_simulated(&self) -> bool {
        state::is_simulated()
    }

    fn seconds(&self) -> f64 {
        tester().now()
    }

    fn reset(&self) -> Result<()> {
        tester().call(Call::Devint).checked().map(drop)
    }

    fn label(&self, module: &str, wafer: &str, site: &str) {
        // A module that exits from a signal handler may hold the lock, and a label is not worth a deadlock.
        if let Some(mut tester) = TESTER.get().and_then(Mutex::try_lock) {
            tester.set_scope(module, wafer, site);
        }
    }

    fn bound_last_scan(&self, room: usize) {
        tester().bound_last_scan(room);
    }

    fn take_scan_overflow(&self) -> bool {
        tester().take_scan_overflow()
    }

    fn forget_scans(&self, is_gone: &dyn Fn(usize) -> bool) {
        if self.is_open() {
            tester().forget_scans(is_gone);
        }
    }

    fn take_posted(&self) -> Vec<Column> {
        crate::scs::columns::take()
    }

    fn take_hardware_fault(&self) -> Option<lpt_instrument::Error> {
        tester().take_hardware_fault()
    }

    fn with_prober(&self, action: &mut dyn FnMut(&mut dyn Prober)) {
        action(&mut *tester());
    }

    fn pairing(&self) -> Option<Pairing> {
        let tester = tester();
        let follows_first_release = tester.revision() == Revision::FIRST;
        tester.second_site_offset().map(|offset| Pairing { offset, follows_first_release })
    }

    fn begin_pass(&self, pass: Pass) -> Result<()> {
        tester().begin_pass(match pass {
            Pass::First => lpt_tester::Pass::First,
            Pass::Both => lpt_tester::Pass::Both,
            Pass::Second => lpt_tester::Pass::Second,
        })
    }

    fn take_tape(&self, of: TapeOf) -> Box<dyn Any> {
        Box::new(tester().take_tape(of == TapeOf::SecondSite))
    }

    fn serve(&self, tape: Box<dyn Any>) {
        tester().serve(tape.downcast::<Tape>().map(|tape| *tape).unwrap_or_default());
    }

    fn operator(&self) -> Operator {
        crate::kui::operator()
    }

    fn edit_lot(&self, lot: &mut LOT) -> bool {
        // SAFETY: the lot is valid, and the flags are the array that the dialog expects.
        unsafe {
            crate::kui::LotDlg(lot, (&raw mut crate::kui::lot_dlg_fields).cast(), MAX_TESTSTATION as _)
                == DLG_OK
        }
    }

    fn set_debug_level(&self, level: i32) {
        // SAFETY: no module is running yet.
        unsafe { crate::legacy::debug = level };
    }

    fn is_open(&self) -> bool {
        TESTER.get().is_some()
    }

    fn has_real_outputs(&self) -> bool {
        state::has_real_outputs()
    }

    fn park(&self) {
        if self.is_open()
            && let Err(error) = tester().park()
            && self.has_real_outputs()
        {
            log::warn!("the matrix may still be closed and the probes down: {}", error.text);
        }
    }

    fn is_busy(&self) -> bool {
        TESTER.get().is_some_and(Mutex::is_locked) || lpt_pool::POOL.is_locked()
    }

    fn take_over(&self, _: &lpt_safety::Halted) {
        if lpt_pool::POOL.is_locked() {
            // SAFETY: the lock's holder never runs again.
            unsafe { lpt_pool::POOL.force_unlock() };
        }
        if let Some(tester) = TESTER.get().filter(|tester| tester.is_locked()) {
            // SAFETY: as above.
            unsafe { tester.force_unlock() };
            tester.lock().recover_from_interruption();
        }
    }
}
