//! Turns a device's outputs off, on every new connection and in an emergency.

use crate::link::{Link, excerpt, nonce};
use crate::transport::{Fault, Result};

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
