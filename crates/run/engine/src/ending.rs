//! The engine's part in ending a run that is interrupted, or whose module exits, crashes or hangs.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use lpt_instrument::prober::ProberCommand;
use lpt_lot::Outcome;
use lpt_macros::{Frame, Test};
use lpt_safety::{Cause, Halted, Step};
use parking_lot::Mutex;

use crate::error::Error;
use crate::messages::Channel;
use crate::session::{Session, session};

/// What an ending needs of a lot, from whichever thread.
#[derive(Default)]
pub(crate) struct Closing {
    /// The calls at `UAP_ABORT_EXIT_HDLR`.
    pub handlers: Mutex<Vec<Arc<Test>>>,
    pub lot_is_open: AtomicBool,
    /// The directory of the workers of `--jobs`.
    pub scratch: Mutex<Option<PathBuf>>,
    /// Why the engine itself gives up.
    reason: OnceLock<String>,
}

impl Session {
    /// Takes the signals, starts the watchdog, and only then opens the tester.
    pub fn open_tester(&'static self, timeout: Option<Duration>) -> Result<(), Error> {
        let opened = lpt_safety::supervise(self, timeout, || self.host().open())?;
        Ok(opened.inspect_err(|_| lpt_safety::complete())?)
    }

    /// Ends a run that the engine itself has to give up. The process goes on.
    pub fn give_up(&self, reason: String) {
        lpt_safety::checkpoint();
        self.closing.reason.get_or_init(|| reason);
        lpt_safety::give_up();
    }

    fn close_lot(&self) {
        let was_open = self.closing.lot_is_open.swap(false, SeqCst);
        match lpt_kdf::open_lot::abandon() {
            Ok(()) if was_open => {
                lpt_kui::print("ktxe: every complete site is in the lot file; --resume carries on")
            }
            Ok(()) => {}
            Err(error) => Channel::Error.insist(error),
        }
        self.closing.scratch.lock().take().map(std::fs::remove_dir_all);
    }

    fn run_handlers(&self) {
        self.has_promise.store(false, SeqCst);
        for handler in self.closing.handlers.try_lock().map(|handlers| handlers.clone()).unwrap_or_default() {
            if let Outcome::Failed(cause) = handler.program.run(&mut Frame::new(session())) {
                Channel::Error.send(cause);
            }
        }
    }
}

impl lpt_safety::Run for Session {
    fn interrupt(&self) {
        lpt_kui::interrupt();
    }

    fn is_waiting(&self) -> bool {
        lpt_kui::is_waiting()
    }

    fn is_busy(&self) -> bool {
        self.host().is_busy()
            || self.place.is_locked()
            || self.routes.is_locked()
            || lpt_kdf::open_lot::is_busy()
            || lpt_kui::is_busy()
    }

    fn take_over(&self, proof: &Halted) {
        self.host().take_over(proof);
    }

    fn is_in_process(&self) -> bool {
        !self.host().has_real_outputs()
    }

    fn perform(&self, step: Step, cause: Cause) {
        let host = self.host();
        match step {
            Step::Report => {
                let reason = self.closing.reason.get().cloned().unwrap_or_else(|| cause.to_string());
                Channel::Error.insist(format_args!("{reason}{}", self.whereabouts()));
            }
            Step::CloseLot => self.close_lot(),
            Step::ParkTester => host.park(),
            Step::LiftProbes if host.is_open() => {
                host.with_prober(&mut |prober| _ = prober.execute(&ProberCommand::Separate));
            }
            Step::LiftProbes => {}
            Step::RunHandlers => self.run_handlers(),
            Step::Flush => {
                lpt_modules::process::flush_c_streams();
                lpt_kui::close_status();
            }
        }
    }
}
