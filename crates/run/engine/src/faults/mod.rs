//! Ends a run that is interrupted, or whose module exits, crashes or hangs.
//!
//! Signal handlers only record the cause. The main thread acts on an interruption between two module calls
//! if it soon gets there; otherwise a watchdog thread stops it where it is, and does the same itself.

mod signals;

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use lpt_instrument::prober::ProberCommand;
use parking_lot::Mutex;

use crate::messages::Channel;
use crate::native::{Function, flush_c_streams};
use crate::{FAILED, Host};

/// How long the main thread is given to notice an interruption.
const GRACE: Duration = Duration::from_millis(200);
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// After a crash any step of the ending may wait for a lock for ever. Each gets this long.
const STEP_DEADLINE_SECONDS: u32 = 20;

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

static HOST: OnceLock<&'static dyn Host> = OnceLock::new();
static CLOSING: OnceLock<Arc<dyn Closing>> = OnceLock::new();
static PLACE: Mutex<Place> =
    Mutex::new(Place { activity: String::new(), wafer: String::new(), site: String::new() });
/// The innermost function that is running, or null.
static FUNCTION: AtomicPtr<Function> = AtomicPtr::new(ptr::null_mut());
/// Counts the calls that the engine itself has made, so that the watchdog can tell one from the next.
static CALLS: AtomicU64 = AtomicU64::new(0);
static TESTER_IS_OPEN: AtomicBool = AtomicBool::new(false);
/// The thread that is ending the run, or 0.
static ENDER: AtomicUsize = AtomicUsize::new(0);
static COMPLETE: AtomicBool = AtomicBool::new(false);

/// Takes the signals, starts the watchdog, and only then opens the tester.
pub(crate) fn open_tester(host: &'static dyn Host, timeout: Option<Duration>) -> Result<(), String> {
    HOST.set(host).map_err(|_| "the engine is already running in this process")?;
    signals::install();
    let watchdog = std::thread::Builder::new().name("watchdog".to_owned()).stack_size(8 << 20);
    watchdog
        .spawn(move || watch(host, timeout))
        .map_err(|error| format!("cannot start the watchdog: {error}"))?;
    host.open()?;
    TESTER_IS_OPEN.store(true, SeqCst);
    // Registered last, it runs before the exit handlers that close the tester and the lot.
    signals::on_exit(exit_handler);
    Ok(())
}

pub(crate) fn set_closing(closing: Arc<dyn Closing>) {
    CLOSING.get_or_init(|| closing);
}

pub(crate) fn set_place(update: impl FnOnce(&mut Place)) {
    update(&mut PLACE.lock());
}

/// From now on the process may exit as it likes.
pub(crate) fn complete() {
    COMPLETE.store(true, SeqCst);
}

/// Returns false if this thread is ending the run already. If another is, it never returns.
fn begin_ending() -> bool {
    match ENDER.compare_exchange(0, signals::this_thread(), SeqCst, SeqCst) {
        Ok(_) => true,
        Err(ender) if ender == signals::this_thread() => false,
        Err(_) => loop {
            std::thread::sleep(WATCH_INTERVAL);
        },
    }
}

/// Ends the process here if it has been told to stop.
pub(crate) fn poll() {
    if let Some(signal) = signals::received()
        && begin_ending()
    {
        wind_up(&signals::describe(signal));
        signals::die(signal);
    }
}

/// Makes one call into C under the watchdog's eye.
pub(crate) fn supervise<T>(host: &dyn Host, function: &'static Function, call: impl FnOnce() -> T) -> T {
    poll();
    let label = |function: *mut Function| {
        if let Some(place) = PLACE.try_lock() {
            host.label(name_of(function).unwrap_or_default(), &place.wafer, &place.site);
        }
    };
    let inner = ptr::from_ref(function).cast_mut();
    let outer = FUNCTION.swap(inner, Relaxed);
    CALLS.fetch_add(outer.is_null().into(), Relaxed);
    label(inner);
    let result = call();
    // A module that was interrupted may have been cut short, so nothing that it gave is used.
    poll();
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
    if let Some(place) = PLACE.try_lock_for(GRACE) {
        let parts =
            [(" (", &place.activity, ")"), (" on wafer ", &place.wafer, ""), (" at site ", &place.site, "")];
        text.extend(parts.into_iter().filter(|part| !part.1.is_empty()).flat_map(|(a, b, c)| [a, b, c]));
    }
    text
}

/// Ends a run that the engine itself has to give up. The process goes on.
pub(crate) fn give_up(cause: &str) {
    poll();
    if begin_ending() {
        wind_up(cause);
        signals::deadline(0);
    }
    complete();
}

/// The steps come in order of importance, since after a crash any of them may be the last.
fn wind_up(cause: &str) {
    let (Some(&host), true) = (HOST.get(), TESTER_IS_OPEN.load(SeqCst)) else { return };
    let step = |action: &dyn Fn()| {
        signals::deadline(STEP_DEADLINE_SECONDS);
        // A step that panics has said why, and the rest are still worth trying.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(action));
    };
    let lift_probes = || {
        host.with_prober(&mut |prober| _ = prober.execute(&ProberCommand::Separate));
    };
    step(&|| host.make_safe());
    step(&|| Channel::Error.insist(format_args!("{cause}{}", whereabouts())));
    step(&|| CLOSING.get().into_iter().for_each(|closing| closing.close_lot()));
    step(&|| _ = host.reset());
    step(&lift_probes);
    if let Some(closing) = CLOSING.get() {
        // A handler that exits must not make the run look like a success.
        signals::on_exit(exit_handler);
        step(&|| closing.run_handlers());
        step(&|| host.make_safe());
    }
    // Last, since the handlers may have used the tester. Dying of a signal skips the exit handlers.
    step(&|| host.switch_off());
    step(&|| {
        lpt_kui::close_status();
        flush_c_streams();
    });
}

extern "C" fn exit_handler(status: c_int, _: *mut c_void) {
    if COMPLETE.load(SeqCst) || signals::is_forked_child() {
        return;
    }
    if begin_ending() {
        wind_up(&format!("exit({status}) was called"));
    } else if let Some(host) = HOST.get() {
        host.make_safe();
    }
    complete();
    // SAFETY: glibc lets an exit handler exit again: the remaining handlers run, and this status counts.
    unsafe { libc::exit(FAILED) }
}

fn watch(host: &'static dyn Host, timeout: Option<Duration>) {
    signals::prepare_watchdog();
    let (mut call, mut since) = (0, Instant::now());
    let (cause, signal) = loop {
        std::thread::sleep(WATCH_INTERVAL);
        if let Some(signal) = signals::received() {
            if !signals::is_crash(signal) {
                std::thread::sleep(GRACE);
            }
            break (signals::describe(signal), Some(signal));
        }
        let now = CALLS.load(Relaxed);
        if now != call || FUNCTION.load(Relaxed).is_null() || lpt_kui::is_waiting() {
            (call, since) = (now, Instant::now());
        } else if let Some(limit) = timeout.filter(|&limit| since.elapsed() > limit) {
            break (format!("a hang: no return after {} s (see --timeout)", limit.as_secs_f64()), None);
        }
    };
    if ENDER.compare_exchange(0, signals::this_thread(), SeqCst, SeqCst).is_err() {
        // The main thread is ending the run. If it crashed doing so, nothing more can be done.
        while !signals::has_crashed() {
            std::thread::sleep(WATCH_INTERVAL);
        }
        host.switch_off();
    } else {
        signals::deadline(STEP_DEADLINE_SECONDS);
        stop_main_thread(host);
        wind_up(&cause);
    }
    match signal {
        Some(signal) => signals::die(signal),
        // SAFETY: _exit has no preconditions. Exit handlers could wait for the thread that was stopped.
        None => unsafe { libc::_exit(FAILED) },
    }
}

/// Stops it for good, and outside a tester call if it can be caught there.
fn stop_main_thread(host: &dyn Host) {
    const TRIES: u32 = 100;
    // A module that loops over tester calls is nearly always inside one, and perhaps inside malloc.
    host.reserve();
    std::thread::sleep(WATCH_INTERVAL);
    for _ in 0..TRIES {
        if signals::has_crashed() || !signals::freeze_main_thread() || !host.is_busy() {
            break;
        }
        signals::thaw_main_thread();
        std::thread::sleep(Duration::from_millis(2));
    }
    if (signals::has_crashed() || signals::freeze_main_thread()) && host.is_busy() {
        // SAFETY: nothing thaws the main thread from here on.
        unsafe { host.take_over() };
    }
}
