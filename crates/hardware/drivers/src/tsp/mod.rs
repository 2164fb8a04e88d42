//! Keithley's TSP instruments: 2600-series and 2450-series SMUs and 707B and 708B matrices, alone or on TSP-Link.

mod family;
mod inspect;
mod matrix;
mod sequence;
mod session;
mod smu;

use std::collections::BTreeSet;

use lpt_instrument::profile::{Driver, FAST_PLC};
use lpt_instrument::{Code, Reading, Result, Sequence, Setup, Signal};

use family::Family;
pub use matrix::Mainframes;
pub use sequence::swept_smu;
use session::Session;
use smu::{READING, Smu, letter, readings};

use crate::device::{Channel, Device, Finding, Finished};
use crate::link::Link;
use crate::shutoff::{MARKER, Shutoff};
use crate::transport::Fault;
use crate::wiring::{Card, Relay};

/// A pulse this long has room for a reading of [`FAST_PLC`].
const LONG_PULSE: f64 = 1e-3;

/// Everything behind one link.
pub struct TspDevice {
    session: Session,
    channels: Vec<Channel>,
    smus: Vec<Smu>,
    matrix: Option<Mainframes>,
}

impl TspDevice {
    pub fn new(link: Link, driver: Driver, channels: Vec<Channel>, matrix: Option<Mainframes>) -> Self {
        Self {
            session: Session::new(link, Family::of(driver)),
            smus: channels.iter().filter_map(Smu::new).collect(),
            channels,
            matrix,
        }
    }

    /// The node of each channel, then of each mainframe.
    fn nodes(&self) -> Vec<Option<u8>> {
        let mainframes = self.matrix.iter().flat_map(|matrix| matrix.nodes.iter().copied());
        self.channels.iter().map(|channel| channel.node).chain(mainframes).collect()
    }

    /// After a failure, some of the settings sent may not have been taken.
    fn doubt_on_failure<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.forget())
    }

    fn ask(&mut self, statements: &[String], patience: f64, most: usize) -> Result<Vec<f64>> {
        let outcome = self.session.ask(statements, patience, most);
        Ok(self.doubt_on_failure(outcome)?.values)
    }

    fn ask_exactly(&mut self, statements: &[String], patience: f64, count: usize) -> Result<Vec<f64>> {
        let values = self.ask(statements, patience, count)?;
        if values.len() == count { Ok(values) } else { Err(self.miscounted()) }
    }

    fn miscounted(&mut self) -> lpt_instrument::Error {
        let fault = self.session.link.close(Fault::Garbled("it has the wrong number of values".into()));
        self.session.error(fault)
    }

    /// The statements that bring a channel to `setup`, under which it will source up to `peak`. With the
    /// interlock open, a setup that needs it is refused, or leaves the output off if nothing is to be sourced.
    fn prepare(&mut self, channel: usize, setup: &Setup, peak: Option<f64>) -> Result<Vec<String>> {
        let handle = self.smus[channel].handle.clone();
        if self.smus[channel].needs_interlock(setup, peak.unwrap_or(0.0))
            && !self.smus[channel].armed
            && self.ask_exactly(&[format!("lpt.put_interlock({handle})")], 0.0, 1)? == [0.0]
        {
            if peak.is_some() {
                let name = &self.channels[channel].name;
                return Err(Code::SourceNotOperating.with(format!("The interlock of {name} is open.")));
            }
            self.smus[channel].forget();
            return Ok(vec![format!("lpt.off({handle})")]);
        }
        Ok(self.smus[channel].change_to(setup, peak.unwrap_or(0.0)))
    }
}

impl Device for TspDevice {
    fn link(&mut self) -> &mut Link {
        &mut self.session.link
    }

    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn roster(&mut self) -> Vec<Finding> {
        let smus = self.channels.iter().map(|channel| (channel.name.as_str(), channel.profile.model()));
        let mainframes =
            self.matrix.iter().flat_map(|matrix| matrix.nodes.iter().map(|_| ("matrix", matrix.model)));
        let finding = |((name, model), node): ((&str, &str), Option<u8>)| {
            let mut finding = Finding::new(name, model, &self.session.link.endpoint.address.text);
            finding.address += &node.map(|node| format!(" node {node}")).unwrap_or_default();
            finding
        };
        smus.chain(mainframes).zip(self.nodes()).map(finding).collect()
    }

    fn inspect(&mut self, roster: &mut [Finding], take_over: bool) -> Result<()> {
        self.survey(roster, take_over).map_err(|fault| self.session.error(fault))
    }

    fn cards(&self) -> &[Card] {
        self.matrix.as_ref().map_or(&[], |matrix| &matrix.cards)
    }

    fn shutoff(&self) -> Option<Shutoff> {
        let family = self.session.family;
        let nodes: BTreeSet<_> = self.channels.iter().map(|channel| channel.node).collect();
        let mut commands = Vec::new();
        // A restart of the first instrument leaves the others running, and out of its reach.
        if let Some(remote) = nodes.last().copied().flatten() {
            let link_nodes = family.link_nodes;
            commands.push(format!(
                "if not pcall(function() return node[{remote}].model end) then {link_nodes} end"
            ));
        }
        commands.extend(nodes.into_iter().flat_map(|number| family.turn_off(number)));
        let smus: Vec<_> = self.channels.iter().map(|channel| family.smu(channel)).collect();
        // The empty line ends any output that a stopped script left unfinished. The marker is text, since
        // `print` rounds a number as the last program chose.
        let query = format!(
            "local on=0 for _,s in ipairs({{{}}}) do if s.source.output~={} then on=on+1 end end \
             print(\"\") print(on,\"{MARKER}\")",
            smus.join(","),
            family.off
        );
        // A script may have been stopped in the middle of a binary block. `abort` gives control back to the
        // front panel and to the other interfaces.
        Some(Shutoff {
            abort: Some("abort"),
            commands,
            query,
            parting: &["format.data = format.ASCII", "abort"],
        })
    }

    fn begin(&mut self) -> Result<()> {
        self.session.install().map_err(|fault| self.session.error(fault))?;
        let bind = |(channel, smu): (&Channel, &Smu)| {
            format!("{}=lpt.bind({},{})", smu.handle, channel.unit + 1, self.session.family.unit(channel))
        };
        let statements: Vec<_> = self.channels.iter().zip(&self.smus).map(bind).collect();
        self.ask(&statements, 0.0, 0).map(drop)
    }

    fn forget(&mut self) {
        self.smus.iter_mut().for_each(Smu::forget);
        if let Some(matrix) = &mut self.matrix {
            matrix.closed = None;
        }
    }

    fn reset(&mut self) -> Result<()> {
        let mut statements = Vec::new();
        for channel in 0..self.smus.len() {
            let setup = self.smus[channel].profile.default_setup();
            statements.extend(self.prepare(channel, &setup, None)?);
        }
        if statements.is_empty() { Ok(()) } else { self.ask(&statements, 0.0, 0).map(drop) }
    }

    fn confirm(&mut self) -> Result<()> {
        self.ask(&[], 0.0, 0).map(drop)
    }

    fn depends_on_interlock(&self) -> bool {
        self.smus.iter().any(|smu| smu.armed)
    }

    fn live_source(&mut self) -> Result<Option<String>> {
        let statements: Vec<_> =
            self.smus.iter().map(|smu| format!("lpt.put_level({})", smu.handle)).collect();
        let levels = self.ask_exactly(&statements, 0.0, statements.len())?;
        Ok(levels.iter().position(|level| *level != 0.0).map(|channel| self.channels[channel].name.clone()))
    }

    fn apply(&mut self, channel: usize, setup: &Setup) -> Result<()> {
        let statements = self.prepare(channel, setup, (setup.level != 0.0).then_some(setup.level.abs()))?;
        let outcome = self.session.send(&statements);
        self.doubt_on_failure(outcome)
    }

    fn read(&mut self, channel: usize, signal: Signal, now: f64) -> Result<Reading> {
        let Signal::Dc { quantity, plc, hold_range } = signal else {
            return Err(Code::Unsupported.with("An SMU cannot measure capacitance."));
        };
        let smu = &self.smus[channel];
        let statement = format!(
            "lpt.clock({now:e}) lpt.read({},\"{}\",{plc:e},{hold_range})",
            smu.handle,
            letter(quantity)
        );
        Ok(readings(&self.ask_exactly(&[statement], smu.longest_reading(plc), READING)?)[0])
    }

    fn pulse(&mut self, channels: &[usize], setup: &Setup, seconds: f64, read: bool) -> Result<Vec<Reading>> {
        let plc = if seconds >= LONG_PULSE { FAST_PLC } else { self.session.family.shortest_plc };
        let (mut statements, mut units, mut patience) = (Vec::new(), Vec::new(), seconds);
        for &channel in channels {
            // If this one is refused, the settings that were prepared for the other are never sent.
            let prepared = self.prepare(channel, &Setup { level: 0.0, ..*setup }, Some(setup.level.abs()));
            statements.extend(self.doubt_on_failure(prepared)?);
            units.push(self.smus[channel].handle.clone());
            patience += self.smus[channel].longest_reading(plc);
        }
        let (aperture, count) =
            if read { (format!("{plc:e}"), 2 * READING * channels.len()) } else { ("nil".into(), 0) };
        let (units, quantity, level) = (units.join(","), letter(setup.function), setup.level);
        statements.push(format!(
            "lpt.clock(0) lpt.pulse({{{units}}},\"{quantity}\",{level:e},{seconds:e},{aperture})"
        ));
        Ok(readings(&self.ask_exactly(&statements, patience, count)?))
    }

    fn run_sequence(&mut self, sequence: &Sequence, now: f64) -> Result<Option<Finished>> {
        let channel_of =
            |channels: &[Channel], unit| channels.iter().position(|channel| channel.unit == unit);
        let compile = |device: &Self| {
            sequence::compile(sequence, now, |unit| Some(&device.smus[channel_of(&device.channels, unit)?]))
        };
        if compile(self).is_none() {
            return Ok(None);
        }
        let source = sequence::swept_smu(sequence).and_then(|(unit, setup)| {
            Some((
                channel_of(&self.channels, unit)?,
                Setup { level: sequence::first_level(&sequence.levels)?, ..setup },
            ))
        });
        let mut statements = match source {
            Some((channel, setup)) => {
                self.prepare(channel, &setup, Some(sequence::peak_level(&sequence.levels)))?
            }
            None => Vec::new(),
        };
        // Again, since the source's new settings bear on how long a reading may take.
        let Some(program) = compile(self) else { return Ok(None) };
        statements.extend(program.statements);
        let values = self.ask(&statements, program.patience, program.most_readings * READING + 2)?;
        let (_, &[level, end]) = values.as_chunks::<READING>() else { return Err(self.miscounted()) };
        if let Some(setup) = source.and_then(|(channel, _)| self.smus[channel].known.setup.as_mut()) {
            setup.level = level;
        }
        Ok(Some(Finished { readings: readings(&values), level, end }))
    }

    fn switch(&mut self, closed: &BTreeSet<Relay>) -> Result<()> {
        let Some(matrix) = &mut self.matrix else { return Ok(()) };
        let outcome = matrix.switch(&mut self.session, closed);
        self.doubt_on_failure(outcome)
    }
}
