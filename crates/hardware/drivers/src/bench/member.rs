//! One device of an open rack, and what the rack must remember about it.

use std::sync::atomic::Ordering;
use std::time::Duration;

use lpt_instrument::{Code, Error, Result};

use crate::claim::Claim;
use crate::device::Device;
use crate::shutoff::Shutoff;
use crate::transport::Fault;

/// No instrument restarts faster, so one that answered this recently has not.
const SHORTEST_RESTART: Duration = Duration::from_secs(1);

/// Runs `work` on every item at once, so that dead instruments' timeouts do not add up.
pub fn in_parallel<T: Send, R: Send>(items: &mut [T], work: impl Fn(&mut T) -> R + Sync) -> Vec<R> {
    std::thread::scope(|scope| {
        let threads: Vec<_> = items.iter_mut().map(|item| scope.spawn(|| work(item))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

pub struct Member {
    pub device: Box<dyn Device>,
    /// It has been sent something since the last reset.
    pub is_used: bool,
    /// It has been told to source since it last confirmed zero.
    pub may_be_live: bool,
    /// The program has sent it commands of its own, so the next `devint` must start it afresh.
    pub was_disturbed: bool,
    /// It has been connected anew, so it is not in the state that the program left it in.
    pub needs_reset: bool,
    /// Its link has been tried again since it broke.
    was_retried: bool,
    _claim: Claim,
}

impl Member {
    pub fn claim(mut device: Box<dyn Device>) -> Result<Self> {
        let claim = Claim::take(&device.link().endpoint)?;
        Ok(Self {
            may_be_live: device.shutoff().is_some_and(|shutoff| shutoff.has_outputs()),
            device,
            is_used: false,
            was_disturbed: false,
            needs_reset: false,
            was_retried: false,
            _claim: claim,
        })
    }

    fn shut_off(&mut self) -> Result<()> {
        if let Some(shutoff) = self.device.shutoff().filter(Shutoff::has_outputs) {
            let link = self.device.link();
            shutoff.run(link).map_err(|fault| link.endpoint.error(&fault))?;
        }
        self.may_be_live = false;
        Ok(())
    }

    fn connect(&mut self) -> Result<()> {
        let endpoint = self.device.link().endpoint.clone();
        let mut roster = self.device.roster();
        if let Err(failure) = self.device.inspect(&mut roster, true) {
            if !endpoint.drop_dead_sockets() {
                return Err(failure);
            }
            roster = self.device.roster();
            self.device.inspect(&mut roster, true)?;
        }
        // A wrong node or channel must not keep the right ones from being turned off.
        let is_known = roster.iter().any(|finding| finding.problem.is_none());
        endpoint.identified.store(is_known, Ordering::SeqCst);
        if let Some((finding, problem)) =
            roster.iter().find_map(|finding| Some((finding, finding.problem.as_ref()?)))
        {
            for command in
                self.device.shutoff().filter(|_| is_known).map(|shutoff| shutoff.commands).unwrap_or_default()
            {
                let _ = self.device.link().write_line(&command);
            }
            return Err(
                Code::BadConfiguration.with(format!("{} at {}: {problem}.", finding.name, finding.address))
            );
        }
        self.shut_off()?;
        self.device.begin()
    }

    /// Makes a new connection, checks who is there and turns their outputs off.
    pub fn start(&mut self) -> Result<()> {
        self.device.forget();
        self.needs_reset = true;
        let outcome = self.connect();
        self.was_retried = outcome.is_err();
        outcome.inspect_err(|failure| self.close(failure))
    }

    fn close(&mut self, failure: &Error) {
        let link = self.device.link();
        if link.is_open() {
            link.close(Fault::Lost(format!("it could not be started ({})", failure.text)));
        }
    }

    /// Drops the link after an emergency stop, which may have caught it in the middle of an exchange.
    pub fn stand_down(&mut self, is_confirmed_off: bool) {
        self.device.link().close(Fault::Lost("an emergency stop has closed the link".into()));
        self.may_be_live &= !is_confirmed_off;
        self.was_disturbed = true;
    }

    /// Tries a broken link once, so that a source behind it can still be zeroed.
    pub fn revive(&mut self) -> Result<()> {
        let link = self.device.link();
        let is_broken = !link.is_open() && !link.endpoint.halted.load(Ordering::SeqCst);
        if is_broken && !self.was_retried { self.start() } else { Ok(()) }
    }

    /// Collects any error that no call has reported, and says whether the link must be made again.
    pub fn needs_restart(&mut self, was_stopped: bool) -> bool {
        let link = self.device.link();
        if was_stopped || std::mem::take(&mut self.was_disturbed) || link.check_alive().is_err() {
            return true;
        }
        if (link.unconfirmed
            || (self.is_used && link.last_heard.elapsed() > SHORTEST_RESTART)
            || self.may_be_live)
            && let Err(failure) = self.device.confirm()
        {
            log::warn!("{}", failure.text);
        }
        !self.device.link().is_open()
    }

    pub fn catch_up(&mut self) -> Result<()> {
        if self.device.link().unconfirmed { self.device.confirm() } else { Ok(()) }
    }

    /// Costs a round trip only if the device may have restarted, or lost an output, since it last answered.
    pub fn check_alive(&mut self, has_just_answered: bool) -> Result<()> {
        let may_be_cut_off = !has_just_answered && self.device.depends_on_interlock();
        let link = self.device.link();
        if self.needs_reset {
            return Err(link
                .endpoint
                .error(&Fault::Lost("it lost its settings; devint starts again".into())));
        }
        link.check_alive().map_err(|fault| link.endpoint.error(&fault))?;
        if may_be_cut_off || link.last_heard.elapsed() > SHORTEST_RESTART {
            self.device.confirm()
        } else {
            Ok(())
        }
    }

    pub fn confirm_zero(&mut self, motion: &str) -> Result<()> {
        if !self.may_be_live {
            return self.catch_up();
        }
        if let Some(name) = self.device.live_source()? {
            return Err(Code::LiveSwitching.with(format!("{motion} cannot move: {name} is not at zero.")));
        }
        self.may_be_live = false;
        Ok(())
    }

    pub fn reset(&mut self) -> Result<()> {
        self.is_used = false;
        let mut outcome = self.revive().and_then(|()| self.device.reset());
        if outcome.is_err() && !self.device.link().is_open() && !self.was_retried {
            // It restarted or dropped its link while it was idle.
            outcome = self.revive().and_then(|()| self.device.reset());
        }
        if outcome.is_err() && self.device.link().is_open() {
            // If it cannot be reset, it can at least be off. The first failure is the one to report.
            let _ = self.start();
        }
        self.needs_reset = outcome.is_err();
        let link = self.device.link();
        outcome.and_then(|()| link.check_alive().map_err(|fault| link.endpoint.error(&fault)))
    }
}
