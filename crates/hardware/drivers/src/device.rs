//! What the bench needs from everything at the end of a link.

use std::collections::BTreeSet;

use lpt_instrument::profile::Profile;
use lpt_instrument::{CapSetup, Code, PulseSetup, Reading, Result, Scan, Sequence, Setup, Signal, Spectrum};
use serde::Deserialize;

use crate::link::{Link, excerpt};
use crate::shutoff::Shutoff;
use crate::wiring::{Card, Relay};

/// Instruments report an overflow as a number at least this large.
const OVERFLOW: f64 = 9.9e37;

/// One unit of the inventory, on its device.
#[derive(Debug, Clone)]
pub struct Channel {
    pub unit: usize,
    pub name: String,
    pub profile: Profile,
    /// Its TSP-Link node, unless it is on the instrument that has the link.
    pub node: Option<u8>,
    /// 0 for channel A or output 1.
    pub index: usize,
    pub four_wire: bool,
    /// Where the configuration says that its cables are.
    pub terminals: Option<Terminals>,
}

/// The jacks of an SMU that has two sets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Terminals {
    #[default]
    Front,
    Rear,
}

impl TryFrom<String> for Terminals {
    type Error = &'static str;
    fn try_from(name: String) -> std::result::Result<Self, Self::Error> {
        match name.trim().to_ascii_lowercase().as_str() {
            "front" => Ok(Self::Front),
            "rear" => Ok(Self::Rear),
            _ => Err("`terminals` must be front or rear"),
        }
    }
}

impl Channel {
    pub fn uses_rear(&self) -> bool {
        self.terminals == Some(Terminals::Rear)
    }

    /// Notes the jacks that programs will use. One found on its rear jacks is probably cabled there.
    pub fn note_terminals(&self, is_on_rear: bool, take_over: bool, finding: &mut Finding) {
        finding.notes.push(if self.uses_rear() { "rear terminals" } else { "front terminals" }.into());
        if is_on_rear && self.terminals.is_none() {
            let advice = "its panel is set to REAR, but its FRONT terminals will be live: \
                          if it is cabled at the rear, add `terminals = \"rear\"`";
            finding.notes.push(advice.into());
            if take_over {
                log::warn!("{}: {advice}", self.name);
            }
        }
    }
}

/// What `kte doctor` found out about one instrument.
#[derive(Debug, Clone)]
pub struct Finding {
    pub name: String,
    pub model: String,
    pub address: String,
    /// What the instrument says it is. Empty if it did not answer.
    pub identity: String,
    /// Its state, such as that of its interlock.
    pub notes: Vec<String>,
    pub problem: Option<String>,
}

impl Finding {
    pub(crate) fn new(name: &str, model: &str, address: &str) -> Self {
        Self {
            name: name.to_owned(),
            model: model.to_owned(),
            address: address.to_owned(),
            identity: String::new(),
            notes: Vec::new(),
            problem: None,
        }
    }

    /// Records the identity, and a problem unless it `matches` the configuration.
    pub(crate) fn identify(&mut self, identity: &str, matches: bool) {
        self.identity = identity.trim().chars().filter(|c| !c.is_control()).take(100).collect();
        if !matches {
            self.problem = Some(format!("configured as {}, but it is {}", self.model, excerpt(identity)));
        }
    }
}

/// Whether the model field of an `*IDN?` reply, or a bare model name, names `model`.
pub fn names_model(identity: &str, model: &str) -> bool {
    let field = identity.split(',').nth(1).unwrap_or(identity).to_ascii_uppercase();
    let model = model.to_ascii_uppercase();
    // A suffix such as -C or -L marks a variant, and some makers put their initials in front.
    field.split([' ', '-']).any(|word| word.trim_start_matches("HP") == model)
}

/// Whether a line has the four fields of an `*IDN?` reply, unlike a list of readings.
pub fn is_identity(line: &str) -> bool {
    line.split(',').count() >= 4
        && line.starts_with(|c: char| c.is_ascii_alphabetic())
        && !line.contains('\t')
}

/// A reading of `value`, which is infinite if the instrument reported an overflow.
pub fn reading(value: f64, range: f64) -> Reading {
    let overrange = value.abs() >= OVERFLOW;
    Reading { value: if overrange { f64::INFINITY } else { value }, range, overrange, ..Reading::default() }
}

/// What a sequence left behind.
pub struct Finished {
    pub readings: Vec<Reading>,
    /// The source's last level.
    pub level: f64,
    /// The time at which it ended.
    pub end: f64,
}

fn unsupported<T>() -> Result<T> {
    Err(Code::Unsupported.with("The instrument cannot do this."))
}

/// `channel` is an index into [`Device::channels`]. `now` is the rack's clock as the call starts; a
/// reading's time is on that clock if the instrument has a timer, and 0 if not.
pub trait Device: Send {
    fn link(&mut self) -> &mut Link;
    fn channels(&self) -> &[Channel];

    /// One finding for each instrument here, with nothing filled in.
    fn roster(&mut self) -> Vec<Finding> {
        let address = self.link().endpoint.address.text.clone();
        self.channels()
            .iter()
            .map(|channel| Finding::new(&channel.name, channel.profile.model(), &address))
            .collect()
    }

    /// Connects and fills in the roster, changing no setting. With `take_over`, it first stops whatever
    /// the device is doing.
    fn inspect(&mut self, roster: &mut [Finding], take_over: bool) -> Result<()>;

    /// The matrix cards here, with the models that [`Device::inspect`] found.
    fn cards(&self) -> &[Card] {
        &[]
    }

    /// `None` for a device that has no outputs, and nothing to put back for its next user.
    fn shutoff(&self) -> Option<Shutoff>;

    /// Starts a session on a device that has been inspected and shut off.
    fn begin(&mut self) -> Result<()>;

    /// Stops trusting what is remembered of the settings.
    fn forget(&mut self);

    fn reset(&mut self) -> Result<()>;

    /// Waits until everything sent has been done, and reports any error or restart since.
    fn confirm(&mut self) -> Result<()>;

    /// Whether an interlock can turn an output off at any moment, which only [`Device::confirm`] reveals.
    fn depends_on_interlock(&self) -> bool {
        false
    }

    /// Reads the levels back, and names a source that is not at zero.
    fn live_source(&mut self) -> Result<Option<String>> {
        Ok(None)
    }

    fn apply(&mut self, _channel: usize, _setup: &Setup) -> Result<()> {
        unsupported()
    }

    fn apply_cap(&mut self, _setup: &CapSetup) -> Result<()> {
        unsupported()
    }

    fn read(&mut self, _channel: usize, _signal: Signal, _now: f64) -> Result<Reading> {
        unsupported()
    }

    /// Pulses channels together. With `read`, returns the voltage and the current of each.
    fn pulse(
        &mut self,
        _channels: &[usize],
        _setup: &Setup,
        _seconds: f64,
        _read: bool,
    ) -> Result<Vec<Reading>> {
        unsupported()
    }

    fn run_sequence(&mut self, _sequence: &Sequence, _now: f64) -> Result<Option<Finished>> {
        Ok(None)
    }

    fn switch(&mut self, _closed: &BTreeSet<Relay>) -> Result<()> {
        unsupported()
    }

    fn apply_pulse(&mut self, _channel: usize, _setup: &PulseSetup) -> Result<()> {
        unsupported()
    }

    /// Starts channels, and returns the seconds until the counted ones are done. `wired` says which
    /// channels are connected to anything.
    fn fire(&mut self, _channels: &[(usize, Option<u64>)], _wired: &[bool]) -> Result<f64> {
        unsupported()
    }

    /// Called once the time that [`Device::fire`] returned has passed.
    fn finish_burst(&mut self) -> Result<()> {
        Ok(())
    }

    fn spectrum(&mut self, _scan: Scan) -> Result<Spectrum> {
        unsupported()
    }

    fn self_test(&mut self) -> Result<()> {
        unsupported()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn models_are_matched_as_whole_words() {
        assert!(names_model("Keithley Instruments Inc., Model 2636B, 4001, 3.2.2", "2636B"));
        assert!(names_model("KEITHLEY INSTRUMENTS INC.,MODEL 2400-C,1,C30", "2400"));
        assert!(names_model("HEWLETT-PACKARD,HP81110A,0,REV 1", "81110A"));
        assert!(names_model("707B", "707b"));
        assert!(!names_model("KEITHLEY INSTRUMENTS INC.,MODEL 2410,2400,C30", "2400"));
    }
}
