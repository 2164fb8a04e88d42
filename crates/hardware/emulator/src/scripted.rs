//! GPIB devices for trying the `kib*` calls: those that the control language attaches, and those of the
//! simulated tester's configuration.

use std::collections::HashMap;
use std::sync::Arc;

use lpt_config::{Config, ConfigError};
use lpt_instrument::{Bus, BusAddress};
use parking_lot::Mutex;
use serde::Deserialize;

use crate::device::{Context, Device};

#[derive(Default, Clone)]
pub(crate) struct Reaction {
    pub reply: Option<Vec<u8>>,
    pub status_byte: Option<u8>,
}

/// By message, without its line end.
pub(crate) type Script = Arc<Mutex<HashMap<Vec<u8>, Reaction>>>;

pub(crate) struct Scripted {
    pub context: Context,
    pub script: Script,
}

impl Device for Scripted {
    fn execute(&mut self, message: &[u8]) {
        let reaction = self.script.lock().get(message).cloned().unwrap_or_default();
        reaction.reply.into_iter().for_each(|reply| self.context.port.reply(reply));
        reaction.status_byte.into_iter().for_each(|code| self.context.port.reply_with_code(code));
    }
}

#[derive(Deserialize)]
struct Simulation {
    #[serde(default)]
    gpib: Vec<Described>,
}

/// What the emulator needs to know of a `[[simulation.gpib]]` table. The simulator runs its rules.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Described {
    address: u8,
    secondary: Option<u8>,
    #[serde(default)]
    rule: Vec<Rule>,
}

#[derive(Debug, Clone, Deserialize)]
struct Rule {
    #[serde(default)]
    delay: f64,
}

impl Described {
    pub fn all(config: &Config) -> Result<Vec<Self>, ConfigError> {
        config.simulation.as_ref().map_or(Ok(Vec::new()), |section| Ok(section.parse::<Simulation>()?.gpib))
    }

    pub fn address(&self) -> BusAddress {
        BusAddress { primary: self.address, secondary: self.secondary }
    }

    pub fn start(&self, context: &Context) -> Box<dyn Device> {
        let longest_delay = self.rule.iter().map(|rule| rule.delay).fold(0.0, f64::max);
        Box::new(Simulated {
            context: context.clone(),
            address: self.address(),
            longest_delay,
            quiet_at: None,
        })
    }
}

struct Simulated {
    context: Context,
    address: BusAddress,
    longest_delay: f64,
    /// The time after which no more can come of the last message.
    quiet_at: Option<f64>,
}

impl Device for Simulated {
    fn execute(&mut self, message: &[u8]) {
        self.context.report(self.context.run(|state| Ok(state.simulator.send(self.address, 0.0, message)?)));
        self.quiet_at = Some(self.context.now() + self.longest_delay);
    }

    fn clear(&mut self) {
        let selected_clear = [0x3F, 0x20 + self.address.primary, 0x04, 0x3F];
        self.context.report(self.context.run(|state| Ok(state.simulator.command(0.0, &selected_clear)?)));
    }

    fn background(&mut self) -> bool {
        let (Some(quiet_at), port) = (self.quiet_at, &self.context.port) else { return false };
        self.quiet_at = (self.context.now() <= quiet_at).then_some(quiet_at);
        let code = self.context.run(|state| state.simulator.poll(self.address, 0.0, false));
        while let Ok(line) =
            self.context.run(|state| state.simulator.receive(self.address, 0.0, b'\n', usize::MAX))
        {
            port.reply(line.strip_suffix(b"\n").unwrap_or(&line));
        }
        if let Ok(code @ 1..) = code {
            port.reply_with_code(code);
        }
        self.quiet_at.is_some()
    }
}
