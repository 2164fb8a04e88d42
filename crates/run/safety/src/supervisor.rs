//! The thread that waits for an ending, and what it has been given to end.

use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{io, ptr};

use lpt_instrument::EmergencyStop;

use crate::guardian::{self, News};
use crate::steps::Performer;
use crate::threads::{self, Bell, this_thread, wait_until};
use crate::watchdog::Watchdog;
use crate::{Cause, Error, FAILED, Run, Step, checkpoint, ending, exit, halt, heap, signals};

const STACK_BYTES: usize = 512 << 10;
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

/// A forked child finds its parent's here, without the threads.
static SUPERVISOR: AtomicPtr<Supervisor> = AtomicPtr::new(ptr::null_mut());

pub struct Supervisor {
    process: u32,
    thread: AtomicUsize,
    bell: &'static Bell,
    stop: AtomicPtr<Arc<dyn EmergencyStop>>,
    supervised: OnceLock<Supervised>,
    /// An ending that a thread has asked for and is waiting for, and that thread.
    request: OnceLock<(Cause, usize)>,
    is_run_over: AtomicBool,
}

pub struct Supervised {
    pub run: &'static dyn Run,
    pub main_thread: usize,
    pub performers: Vec<&'static Performer>,
    timeout: Option<Duration>,
}

/// This process's supervisor. A signal handler may call it.
pub fn ours() -> Option<&'static Supervisor> {
    // SAFETY: it is null, or was leaked.
    unsafe { SUPERVISOR.load(SeqCst).as_ref() }.filter(|it| it.process == std::process::id())
}

fn start() -> io::Result<&'static Supervisor> {
    if let Some(supervisor) = ours() {
        return Ok(supervisor);
    }
    let supervisor: &Supervisor = Box::leak(Box::new(Supervisor {
        process: std::process::id(),
        thread: AtomicUsize::new(0),
        bell: Bell::leak(),
        stop: AtomicPtr::default(),
        supervised: OnceLock::new(),
        request: OnceLock::new(),
        is_run_over: AtomicBool::new(false),
    }));
    exit::stay_loaded();
    threads::use_signal_stack();
    supervisor.thread.store(threads::spawn(STACK_BYTES, Supervisor::work, supervisor)?, SeqCst);
    SUPERVISOR.store(ptr::from_ref(supervisor).cast_mut(), SeqCst);
    Ok(supervisor)
}

/// Only a real rack is worth it. It may be opened before or after the run begins.
fn prepare_performers() {
    if let Some(supervised) = ours().and_then(Supervisor::active).filter(|_| stop().is_some()) {
        supervised.performers.iter().for_each(|performer| performer.prepare());
    }
}

/// Has every ending of this process turn a rack's outputs off.
pub fn arm(stop: Arc<dyn EmergencyStop>) -> Result<(), Error> {
    guardian::start(&*stop)?;
    start()?.stop.store(Box::into_raw(Box::new(stop)), SeqCst);
    prepare_performers();
    exit::stop_outputs_at_exit();
    signals::catch_unhandled();
    start()?.wake();
    Ok(())
}

/// Has every ending of this process wind up `run`, which this thread is about to make, until it is [`complete`].
/// A call of a module that lasts longer than `timeout` is such an ending. `open` opens the tester.
pub fn supervise<T>(
    run: &'static dyn Run,
    timeout: Option<Duration>,
    open: impl FnOnce() -> T,
) -> Result<T, Error> {
    let supervisor = start()?;
    let performers =
        Step::ALL.into_iter().map(|step| Performer::start(step, run)).collect::<io::Result<_>>()?;
    let supervised = Supervised { run, main_thread: this_thread(), performers, timeout };
    supervisor.supervised.set(supervised).map_err(|_| Error::AlreadyRunning)?;
    prepare_performers();
    supervisor.wake();
    signals::catch_for_run();
    let opened = open();
    exit::end_run_at_exit();
    Ok(opened)
}

/// The run has nothing left to wind up, so from now on the process ends as a plain program does.
pub fn complete() {
    checkpoint();
    ours().inspect(|supervisor| supervisor.is_run_over.store(true, SeqCst));
}

/// The run that an ending would wind up now.
pub fn run() -> Option<&'static dyn Run> {
    ours()?.active().map(|supervised| supervised.run)
}

fn stop() -> Option<&'static dyn EmergencyStop> {
    // SAFETY: it is null, or was leaked.
    unsafe { ours()?.stop.load(SeqCst).as_ref() }.map(|stop| &**stop)
}

pub fn begin_stop() {
    guardian::tell(News::Ending);
    if let Some(stop) = stop() {
        stop.begin();
        guardian::tell(News::StopBegun);
    }
}

pub fn await_stop() {
    if let Some(stop) = stop() {
        stop.wait();
        guardian::tell(News::StopOver);
    }
}

pub fn hold_stop(is_held: bool) {
    stop().inspect(|stop| stop.hold(is_held));
}

/// Turns every real output off without the tester's lock, and waits for the instruments to confirm it.
pub fn stop_outputs() {
    begin_stop();
    await_stop();
}

/// Has the supervisor wind up the run while this thread waits.
pub fn request_ending(cause: Cause) {
    checkpoint();
    let Some(supervisor) = ours().filter(|it| it.active().is_some()) else { return };
    if supervisor.request.set((cause, this_thread())).is_err() {
        halt::stay_halted();
    }
    supervisor.wake();
    wait_until(Duration::MAX, || supervisor.is_run_over.load(SeqCst));
}

impl Supervisor {
    pub fn thread(&self) -> usize {
        self.thread.load(SeqCst)
    }

    pub fn wake(&self) {
        self.bell.ring();
    }

    fn active(&self) -> Option<&Supervised> {
        self.supervised.get().filter(|_| !self.is_run_over.load(SeqCst))
    }

    fn await_cause(&self) -> Cause {
        let mut watchdog = Watchdog::new();
        loop {
            if self.active().is_some() {
                signals::receive_blocked();
            }
            if let Some(signal) = signals::received() {
                return Cause::Signal(signal);
            }
            match (self.active(), self.request.get()) {
                (Some(_), Some(&(cause, _))) => return cause,
                (Some(&Supervised { run, timeout: Some(limit), .. }), None)
                    if watchdog.running_for(run.is_waiting()) > limit =>
                {
                    return Cause::Hang(limit);
                }
                (None, _) if stop().is_none() => self.bell.wait(),
                _ => {
                    signals::catch_again();
                    self.bell.wait_at_most(WATCH_INTERVAL);
                }
            }
        }
    }

    fn work(&'static self) {
        loop {
            let cause = self.await_cause();
            ending::bar();
            // The process will not go on, and its main thread may have been caught holding `malloc`'s lock.
            if matches!(cause, Cause::Signal(_) | Cause::Hang(_)) && stop().is_some() {
                heap::distrust();
            }
            hold_stop(true);
            begin_stop();
            let waiting = self.request.get().map(|&(_, thread)| thread);
            let is_main_waiting = self.active().is_some_and(|it| Some(it.main_thread) == waiting);
            self.active().inspect(|supervised| ending::wind_up(supervised, cause, is_main_waiting));
            stop_outputs();
            if let Some(signal) = signals::received() {
                signals::let_die(signal);
            }
            if !is_main_waiting || halt::has_forced() {
                // SAFETY: it has no preconditions. Exit handlers could wait for a thread that was halted.
                unsafe { libc::_exit(FAILED) }
            }
            hold_stop(false);
            ending::lift_bar();
            self.is_run_over.store(true, SeqCst);
        }
    }
}
