//! The emergency stop: a waiting thread for each device, so that a silent one keeps no other on.

use std::io::Write;
use std::net::Shutdown;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::SeqCst};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use lpt_instrument::{Code, EmergencyStop};

use crate::link::{Endpoint, Link};
use crate::shutoff::Shutoff;
use crate::transport::Result;

/// The longest wait for one step of one instrument.
const PATIENCE: Duration = Duration::from_secs(5);
/// A confirmation can be lost, as to an `abort` that the old connection delivers late. This leaves time to ask again.
const FIRST_CONFIRMATION: Duration = Duration::from_secs(2);
/// The first commands wait no longer than this, because a silent device holds up a whole GPIB bus.
const FIRST_PATIENCE: Duration = Duration::from_millis(150);
/// For the same reason no device is asked to confirm until the others have had their commands, or this long.
const HEAD_START: Duration = Duration::from_secs(1);
/// A device without outputs is not worth a longer wait.
const PARTING_PATIENCE: Duration = Duration::from_secs(1);
/// An instrument that takes one client may need a moment to notice that the last has gone.
const RETRY_PAUSE: Duration = Duration::from_millis(100);
const ATTEMPTS: u32 = 6;
/// A stop takes less even with dead instruments, unless a vendor's library hangs.
const LONGEST_STOP: Duration = Duration::from_secs(30);

/// The states of a device.
const IN_USE: u8 = 0;
const STOPPING: u8 = 1;
const OFF: u8 = 2;
const OUT_OF_REACH: u8 = 3;
const DISMISSED: u8 = 4;

struct Device {
    endpoint: Arc<Endpoint>,
    shutoff: Shutoff,
    /// The commands as they are sent, so that sending them allocates nothing.
    lines: Vec<String>,
    state: AtomicU8,
    /// How many devices of the rack have not been sent their commands yet.
    unsent: Arc<AtomicUsize>,
}

fn wait_until(patience: Duration, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() && start.elapsed() < patience {
        thread::sleep(Duration::from_micros(500));
    }
}

impl Device {
    fn serve(&self) {
        loop {
            match self.state.load(SeqCst) {
                STOPPING => {
                    let is_off = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.turn_off()));
                    self.state.store(if is_off.unwrap_or(false) { OFF } else { OUT_OF_REACH }, SeqCst);
                }
                DISMISSED => return,
                _ => thread::park(),
            }
        }
    }

    /// Works beside a call that is stuck on the device's own link, or was interrupted there.
    fn turn_off(&self) -> bool {
        let (has_outputs, is_sent) = (self.shutoff.has_outputs(), self.send_on_open_socket());
        if has_outputs && !is_sent {
            let _ = self.connect(FIRST_PATIENCE).and_then(|mut link| self.shutoff.send(&mut link));
        }
        self.unsent.fetch_sub(1, SeqCst);
        wait_until(HEAD_START, || self.unsent.load(SeqCst) == 0);
        if !has_outputs {
            if !is_sent && let Ok(mut link) = self.connect(PARTING_PATIENCE) {
                self.shutoff.part(&mut link);
            }
            return true;
        }
        let start = Instant::now();
        for attempt in 1..=ATTEMPTS {
            let confirm = |mut link| self.shutoff.run(&mut link).map(|()| self.shutoff.part(&mut link));
            match self.connect(if attempt == 1 { FIRST_CONFIRMATION } else { PATIENCE }).and_then(confirm) {
                Ok(()) => return true,
                Err(fault) if attempt == ATTEMPTS || start.elapsed() > PATIENCE => {
                    warn(&format!("liblpt: the outputs of {} MAY STILL BE ON: {fault}\n", self.endpoint));
                    break;
                }
                Err(_) => thread::sleep(RETRY_PAUSE * attempt),
            }
        }
        false
    }

    /// This works even if no new connection can be made. Cutting the old one wakes its reader.
    fn send_on_open_socket(&self) -> bool {
        self.endpoint.replace_socket(None).is_some_and(|mut socket| {
            let _ = socket.set_write_timeout(Some(RETRY_PAUSE));
            let sent = self.lines.iter().try_for_each(|line| socket.write_all(line.as_bytes()));
            let _ = socket.shutdown(Shutdown::Both);
            sent.is_ok()
        })
    }

    fn connect(&self, patience: Duration) -> Result<Link> {
        let mut link = Link::new(self.endpoint.twin(self.endpoint.timeout.min(patience)));
        link.open()?;
        link.clear()?;
        link.expect_standard_status();
        self.shutoff.abort(&mut link).map(|()| link)
    }

    /// Lets the link be opened again, and says whether there was a stop.
    fn release(&self) -> bool {
        wait_until(LONGEST_STOP, || self.state.load(SeqCst) != STOPPING);
        let is_released = |state| self.state.compare_exchange(state, IN_USE, SeqCst, SeqCst).is_ok();
        let _ = is_released(OFF) || is_released(OUT_OF_REACH);
        self.endpoint.halted.swap(false, SeqCst)
    }
}

/// Not through the log or `std`, whose locks an interrupted thread may hold.
#[allow(unsafe_code)]
fn warn(text: &str) {
    // SAFETY: the pointer and the length are a string's.
    unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
}

/// A handler that ran on a device's thread would wait there for the stop that it holds up.
#[allow(unsafe_code)]
fn with_signals_blocked<T>(spawn: impl FnOnce() -> T) -> T {
    // SAFETY: the sets are plain data. A new thread inherits the mask.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        let spawned = spawn();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        spawned
    }
}

/// The emergency stop of one rack.
pub struct Stop {
    devices: Vec<(Arc<Device>, Thread)>,
    unsent: Arc<AtomicUsize>,
    is_held: AtomicBool,
}

impl Stop {
    pub fn new(shutoffs: Vec<(Arc<Endpoint>, Shutoff)>) -> lpt_instrument::Result<Self> {
        let mut stop = Self { devices: Vec::new(), unsent: Arc::default(), is_held: AtomicBool::new(false) };
        for (endpoint, shutoff) in shutoffs {
            let lines = shutoff.first_messages().iter().map(|command| format!("{command}\n")).collect();
            let (state, unsent) = (AtomicU8::new(IN_USE), stop.unsent.clone());
            let device = Arc::new(Device { endpoint, shutoff, lines, state, unsent });
            let (served, builder) = (device.clone(), thread::Builder::new().name("lpt-stop".into()));
            let thread = with_signals_blocked(|| builder.spawn(move || served.serve()))
                .map_err(|error| Code::Internal.with(format!("The emergency stop cannot start: {error}.")))?;
            stop.devices.push((device, thread.thread().clone()));
        }
        Ok(stop)
    }

    fn devices(&self) -> impl Iterator<Item = &Device> {
        self.devices.iter().map(|(device, _)| &**device)
    }

    fn release_where(&self, is_wanted: impl Fn(&Device) -> bool) -> bool {
        if self.is_held.load(SeqCst) {
            return false;
        }
        let released = self.devices().filter(|device| is_wanted(device) && device.release()).count();
        // A stop that began meanwhile may have found nothing to do.
        if self.is_held.load(SeqCst) {
            self.begin();
        }
        released > 0
    }

    /// Lets the links be opened again, unless the stop is held. Says whether there was a stop.
    pub fn release(&self) -> bool {
        self.release_where(|_| true)
    }

    pub fn release_link(&self, endpoint: &Arc<Endpoint>) {
        self.release_where(|device| Arc::ptr_eq(&device.endpoint, endpoint));
    }

    pub fn has_confirmed(&self, endpoint: &Arc<Endpoint>) -> bool {
        self.devices()
            .any(|device| Arc::ptr_eq(&device.endpoint, endpoint) && device.state.load(SeqCst) == OFF)
    }
}

impl EmergencyStop for Stop {
    fn begin(&self) {
        if !self.devices().all(|device| device.endpoint.is_ours()) {
            return;
        }
        // It keeps the first devices from confirming before the last have been counted.
        self.unsent.fetch_add(1, SeqCst);
        for (device, thread) in &self.devices {
            device.endpoint.halted.store(true, SeqCst);
            self.unsent.fetch_add(1, SeqCst);
            if device.endpoint.identified.load(SeqCst)
                && device.state.compare_exchange(IN_USE, STOPPING, SeqCst, SeqCst).is_ok()
            {
                thread.unpark();
            } else {
                self.unsent.fetch_sub(1, SeqCst);
            }
        }
        self.unsent.fetch_sub(1, SeqCst);
    }

    fn wait(&self) {
        let is_settled =
            |device: &Device| device.state.load(SeqCst) != STOPPING || !device.endpoint.is_ours();
        wait_until(LONGEST_STOP, || self.devices().all(is_settled));
    }

    fn hold(&self, is_held: bool) {
        self.is_held.store(is_held, SeqCst);
    }

    fn stop_from_copy(&self) {
        let adopt = |device: &Device| (Arc::new(device.endpoint.adopted()), device.shutoff.clone());
        match Self::new(self.devices().map(adopt).collect()) {
            Ok(stop) => {
                stop.begin();
                stop.wait();
            }
            Err(error) => warn(&format!("liblpt: the outputs MAY STILL BE ON: {}\n", error.text)),
        }
    }
}

impl Drop for Stop {
    fn drop(&mut self) {
        self.wait();
        for (device, thread) in &self.devices {
            device.state.store(DISMISSED, SeqCst);
            thread.unpark();
        }
    }
}
