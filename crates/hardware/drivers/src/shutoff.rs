//! Turns outputs off: on every new connection, and from any thread in an emergency.

use std::io::Write;
use std::net::Shutdown;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use lpt_instrument::EmergencyStop;
use parking_lot::Mutex;

use crate::link::{Endpoint, Link, excerpt, nonce};
use crate::transport::{Fault, Result};

/// The longest that an emergency waits for one step of one instrument.
const PATIENCE: Duration = Duration::from_secs(5);
/// An instrument that takes one client may need a moment to notice that the last has gone.
const RETRY_PAUSE: Duration = Duration::from_millis(100);
const ATTEMPTS: u32 = 4;
/// Stands in the query for a number that makes the answer unique.
pub const MARKER: &str = "{marker}";

/// How to turn one device's outputs off whatever state it is in.
#[derive(Clone)]
pub struct Shutoff {
    /// Separate messages, so that one that fails does not cancel the others.
    pub commands: Vec<String>,
    /// Answers with each output's state, then [`MARKER`].
    pub query: String,
}

impl Shutoff {
    /// Sends the commands and confirms their effect.
    pub fn run(&self, link: &mut Link) -> Result<()> {
        self.commands.iter().try_for_each(|command| link.write_line(command))?;
        let marker = 1 + nonce() % 255;
        link.write_line(&self.query.replace(MARKER, &marker.to_string()))?;
        let (states, line) = link.read_until(link.deadline(0.0), |line| {
            let mut fields: Vec<_> = line.split([';', '\t']).map(|field| field.trim().parse().ok()).collect();
            (fields.pop()? == Some(f64::from(marker)) && !fields.is_empty())
                .then(|| (fields, line.to_owned()))
        })?;
        if states.iter().all(|state| *state == Some(0.0)) {
            return Ok(());
        }
        Err(link.close(Fault::Lost(format!("an output did not turn off (it answered {})", excerpt(&line)))))
    }

    /// Works beside a call that is stuck on the device's own link, or was interrupted there.
    fn run_beside(&self, endpoint: &Endpoint) {
        if let Some(mut socket) =
            endpoint.socket.try_lock_for(RETRY_PAUSE).and_then(|mut socket| socket.take())
        {
            // These work even if no new connection can be made. Cutting the old one wakes its reader.
            let _ = socket.set_write_timeout(Some(RETRY_PAUSE));
            let _ = self
                .commands
                .iter()
                .try_for_each(|command| socket.write_all(format!("{command}\n").as_bytes()));
            let _ = socket.shutdown(Shutdown::Both);
        }
        let mut link = Link::new(endpoint.twin(endpoint.timeout.min(PATIENCE)));
        let start = Instant::now();
        for attempt in 1..=ATTEMPTS {
            match link.open().and_then(|()| link.clear()).and_then(|()| self.run(&mut link)) {
                Ok(()) => return,
                Err(fault) if attempt == ATTEMPTS || start.elapsed() > PATIENCE => {
                    // Not through the log, whose lock an interrupted thread may hold.
                    let warning = format!("liblpt: the outputs of {endpoint} MAY STILL BE ON: {fault}\n");
                    let _ = std::io::stderr().write_all(warning.as_bytes());
                    return;
                }
                Err(_) => std::thread::sleep(RETRY_PAUSE * attempt),
            }
        }
    }
}

/// The emergency stop of one rack.
pub struct Stop {
    devices: Vec<(Arc<Endpoint>, Shutoff)>,
    /// Held while a stop is under way. True from then until the rack is recovered.
    stopped: Mutex<bool>,
}

impl Stop {
    pub fn new(devices: Vec<(Arc<Endpoint>, Shutoff)>) -> Self {
        Self { devices, stopped: Mutex::new(false) }
    }

    /// Lets the links be opened again, and says whether there was a stop.
    pub fn release(&self) -> bool {
        let mut stopped = self.stopped.lock();
        self.devices.iter().for_each(|(endpoint, _)| endpoint.halted.store(false, Ordering::SeqCst));
        std::mem::take(&mut stopped)
    }
}

impl EmergencyStop for Stop {
    fn stop(&self) {
        if !self.devices.iter().all(|(endpoint, _)| endpoint.is_ours()) {
            return;
        }
        // The bound matters only if this thread was interrupted inside another stop.
        let mut stopped = self.stopped.try_lock_for(3 * PATIENCE);
        if stopped.as_mut().is_some_and(|stopped| std::mem::replace(&mut **stopped, true)) {
            return;
        }
        self.devices.iter().for_each(|(endpoint, _)| endpoint.halted.store(true, Ordering::SeqCst));
        // A thread each, so that a dead instrument does not keep the others on.
        std::thread::scope(|scope| {
            for (endpoint, shutoff) in &self.devices {
                let work = || shutoff.run_beside(endpoint);
                if endpoint.identified.load(Ordering::SeqCst)
                    && std::thread::Builder::new().spawn_scoped(scope, work).is_err()
                {
                    work();
                }
            }
        });
    }
}
