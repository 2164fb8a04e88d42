//! Turns a device's outputs off, on every new connection and in an emergency.

use std::time::Duration;

use crate::link::{Link, excerpt, nonce};
use crate::transport::{Fault, Result};

/// Stands in the query for a number that makes the answer unique.
pub const MARKER: &str = "{marker}";
/// A TSP instrument may lose a message that follows `abort` sooner than this.
pub const ABORT_PAUSE: Duration = Duration::from_millis(100);

/// How to turn one device's outputs off whatever state it is in.
#[derive(Clone)]
pub struct Shutoff {
    /// Stops a script that is running. A session sends it by itself as it connects.
    pub abort: Option<&'static str>,
    /// Separate messages, so that one that fails does not cancel the others. A matrix has none.
    pub commands: Vec<String>,
    /// Answers with each output's state, then [`MARKER`].
    pub query: String,
    /// Leaves the device fit for its next user.
    pub parting: &'static [&'static str],
}

impl Shutoff {
    pub fn has_outputs(&self) -> bool {
        !self.commands.is_empty()
    }

    /// What a stop sends at once on a connection that is already open.
    pub fn first_messages(&self) -> Vec<&str> {
        match self.has_outputs() {
            true => self.abort.into_iter().chain(self.commands.iter().map(String::as_str)).collect(),
            false => self.parting.to_vec(),
        }
    }

    pub fn abort(&self, link: &mut Link) -> Result<()> {
        if let Some(abort) = self.abort {
            link.write_line(abort)?;
            std::thread::sleep(ABORT_PAUSE);
        }
        Ok(())
    }

    /// The outputs are off by now, so a failure here does not matter.
    pub fn part(&self, link: &mut Link) {
        let _ = self.parting.iter().try_for_each(|command| link.write_line(command));
    }

    pub fn send(&self, link: &mut Link) -> Result<()> {
        self.commands.iter().try_for_each(|command| link.write_line(command))
    }

    /// Sends the commands and confirms their effect.
    pub fn run(&self, link: &mut Link) -> Result<()> {
        self.send(link)?;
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
}
