//! The engine's part in ending a run that is interrupted, or whose module exits, crashes or hangs.

use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use lpt_instrument::prober::ProberCommand;
use lpt_safety::{Cause, Halted, Step};
pub(crate) use lpt_safety::{checkpoint as poll, complete};
use parking_lot::Mutex;

use crate::Host;
use crate::messages::Channel;
use crate::native::{Function, flush_c_streams};

/// Where the run is, for messages and the trace.
#[derive(Default)]
pub(crate) struct Place {
    /// The macro or access point.
    pub activity: String,
    pub wafer: String,
    pub site: String,
}

/// What a lot adds to an ending.
pub(crate) trait Closing: Send + Sync {
    /// Leaves the lot file valid and fit to be resumed.
    fn close_lot(&self);
    /// Runs the plan's abort handlers.
    fn run_handlers(&self);
}

static CLOSING: OnceLock<Arc<dyn Closing>> = OnceLock::new();
static REASON: OnceLock<String> = OnceLock::new();
static PLACE: Mutex<Place> =
    Mutex::new(Place { activity: String::new(), wafer: String::new(), site: String::new() });
/// The innermost function that is running, or null.
static FUNCTION: AtomicPtr<Function> = AtomicPtr::new(ptr::null_mut());

struct Ending(&'static dyn Host);

impl lpt_safety::Run for Ending {
    fn interrupt(&self) {
        lpt_kui::interrupt();
    }

    fn is_waiting(&self) -> bool {
        lpt_kui::is_waiting()
    }

    fn is_busy(&self) -> bool {
        self.0.is_busy()
    }

    fn take_over(&self, proof: &Halted) {
        self.0.take_over(proof);
    }

    fn is_in_process(&self) -> bool {
        !self.0.has_real_outputs()
    }

    fn perform(&self, step: Step, cause: Cause) {
        match step {
            Step::Report => {
                let cause = REASON.get().cloned().unwrap_or_else(|| cause.to_string());
                Channel::Error.insist(format_args!("{cause}{}", whereabouts()));
            }
            Step::CloseLot => CLOSING.get().into_iter().for_each(|closing| closing.close_lot()),
            Step::ParkTester => self.0.park(),
            Step::LiftProbes if self.0.is_open() => {
                self.0.with_prober(&mut |prober| _ = prober.execute(&ProberCommand::Separate));
            }
            Step::LiftProbes => {}
            Step::RunHandlers => CLOSING.get().into_iter().for_each(|closing| closing.run_handlers()),
            Step::Flush => {
                flush_c_streams();
                lpt_kui::close_status();
            }
        }
    }
}

/// Takes the signals, starts the watchdog, and only then opens the tester.
pub(crate) fn open_tester(host: &'static dyn Host, timeout: Option<Duration>) -> Result<(), String> {
    let ending = Box::leak(Box::new(Ending(host)));
    let opened = lpt_safety::supervise(ending, timeout, || host.open()).map_err(|error| error.to_string())?;
    opened.inspect_err(|_| complete())
}

pub(crate) fn set_closing(closing: Arc<dyn Closing>) {
    CLOSING.get_or_init(|| closing);
}

pub(crate) fn set_place(update: impl FnOnce(&mut Place)) {
    update(&mut PLACE.lock());
}

/// Makes one call into C under the watchdog's eye.
pub(crate) fn supervise<T>(host: &dyn Host, function: &'static Function, call: impl FnOnce() -> T) -> T {
    let watched = lpt_safety::enter_module();
    let label = |function: *mut Function| {
        if let Some(place) = PLACE.try_lock() {
            host.label(name_of(function).unwrap_or_default(), &place.wafer, &place.site);
        }
    };
    let inner = ptr::from_ref(function).cast_mut();
    let outer = FUNCTION.swap(inner, Relaxed);
    label(inner);
    let result = call();
    drop(watched);
    FUNCTION.store(outer, Relaxed);
    label(outer);
    result
}

fn name_of(function: *mut Function) -> Option<&'static str> {
    // SAFETY: it is null, or came from a reference that lasts for ever.
    unsafe { function.as_ref() }.map(|function| function.signature.name.as_str())
}

/// ` in module M (T) on wafer W at site S`, with the parts that apply.
pub(crate) fn whereabouts() -> String {
    let mut text =
        name_of(FUNCTION.load(SeqCst)).map(|name| format!(" in module {name}")).unwrap_or_default();
    if let Some(place) = PLACE.try_lock_for(Duration::from_millis(200)) {
        let parts =
            [(" (", &place.activity, ")"), (" on wafer ", &place.wafer, ""), (" at site ", &place.site, "")];
        text.extend(parts.into_iter().filter(|part| !part.1.is_empty()).flat_map(|(a, b, c)| [a, b, c]));
    }
    text
}

/// Ends a run that the engine itself has to give up. The process goes on.
pub(crate) fn give_up(cause: &str) {
    poll();
    REASON.get_or_init(|| cause.to_owned());
    lpt_safety::give_up();
}
