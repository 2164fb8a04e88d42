//! The 81110A pulse generator, whose second output is an option.

use lpt_instrument::profile::{PULSER_OHMS, PulserProfile};
use lpt_instrument::{PulseSetup, Pulsers, Quantity};

use super::{Call, Commands, Instrument};
use crate::bench::Output;
use crate::device::{Context, Device};
use crate::link::Variant;
use crate::numbers::within;
use crate::status::{Verdict, refuse};

const MOST_PULSES: usize = 65_536;
/// The most that an output gives into an open circuit.
const OPEN_CIRCUIT_VOLTS: f64 = 20.0;

#[derive(Clone, Copy, PartialEq)]
struct Channel {
    is_on: bool,
    high: f64,
    low: f64,
    polarity: &'static str,
    load_ohms: f64,
    width: f64,
    delay: f64,
    leading: f64,
    trailing: f64,
    couples_edges: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Panel {
    channels: [Channel; 2],
    period: f64,
    arm_source: &'static str,
    count: usize,
}

impl Default for Panel {
    fn default() -> Self {
        let channel = Channel {
            is_on: false,
            high: 0.5,
            low: -0.5,
            polarity: "NORM",
            load_ohms: PULSER_OHMS,
            width: 100e-9,
            delay: 0.0,
            leading: 5e-9,
            trailing: 5e-9,
            couples_edges: true,
        };
        Self { channels: [channel; 2], period: 1e-6, arm_source: "IMM", count: 1 }
    }
}

impl Panel {
    fn setup(&self, channel: &Channel, current_limit: f64) -> PulseSetup {
        let (low, high) = match (channel.is_on, channel.polarity) {
            (false, _) => (0.0, 0.0),
            (true, "INV") => (channel.high, channel.low),
            (true, _) => (channel.low, channel.high),
        };
        let Channel { load_ohms, width, delay, leading: rise, .. } = *channel;
        let fall = if channel.couples_edges { rise } else { channel.trailing };
        PulseSetup {
            low,
            high,
            load_ohms,
            current_limit,
            period: self.period,
            width,
            rise,
            fall,
            delay,
            ..PulseSetup::DEFAULT
        }
    }

    /// Settings that depend on each other are checked together, and only for an output that is on.
    fn check(&self) -> Verdict {
        for channel in self.channels.iter().filter(|channel| channel.is_on) {
            let PulseSetup { low, high, load_ohms, period, width, rise, fall, delay, .. } =
                self.setup(channel, 0.0);
            let unloaded = low.abs().max(high.abs()) * (load_ohms + PULSER_OHMS) / load_ohms;
            let edges = (rise + fall) / 2.0;
            let conflict = match () {
                () if channel.high < channel.low => "the high level is below the low level",
                () if !within(unloaded, [0.0, OPEN_CIRCUIT_VOLTS]) => "the level is too large for the load",
                () if !within(edges, [0.0, width]) => "the edges are longer than the width",
                () if !within(width + edges, [0.0, period]) => "the pulse is longer than the period",
                () if delay >= period => "the delay is longer than the period",
                () => continue,
            };
            return refuse(-222, format!("Data out of range; {conflict}"));
        }
        Ok(())
    }
}

pub(crate) struct Pulser {
    context: Context,
    /// An output that the tester does not use has no unit.
    units: [Option<usize>; 2],
    profile: &'static PulserProfile,
    panel: Panel,
    applied: Option<Panel>,
}

impl Pulser {
    pub fn start(
        context: &Context,
        units: [Option<usize>; 2],
        profile: &'static PulserProfile,
    ) -> Result<Box<dyn Device>, String> {
        let pulser =
            Self { context: context.clone(), units, profile, panel: Panel::default(), applied: None };
        super::start(context, pulser)
    }

    fn channel(&mut self, call: &Call) -> &mut Channel {
        &mut self.panel.channels[call.suffix - 1]
    }

    fn fire(&self, count: Option<u64>) -> Verdict {
        let channels = self.units.iter().zip(&self.panel.channels).filter(|(_, channel)| channel.is_on);
        let started: Vec<_> = channels.filter_map(|(unit, _)| Some(((*unit)?, count))).collect();
        if !started.is_empty() {
            self.context.bench.in_background(|state| state.simulator.fire(&started))?;
        }
        Ok(())
    }

    fn apply(&mut self) -> Verdict {
        if self.applied == Some(self.panel) {
            return Ok(());
        }
        if let Err(conflict) = self.panel.check() {
            self.panel = self.applied.unwrap_or_default();
            return Err(conflict);
        }
        self.applied = Some(self.panel);
        let runs_freely = self.panel.arm_source == "IMM";
        for (&unit, channel) in self.units.iter().zip(&self.panel.channels) {
            let Some(unit) = unit else { continue };
            // The timing of an output that is off has not been checked, so the simulator must not get it.
            let shape = if channel.is_on { self.panel } else { Panel::default() };
            let shown = if channel.is_on { channel } else { &shape.channels[0] };
            let setup = shape.setup(shown, self.profile.ranges[0].amps);
            let level = if runs_freely && setup.high != 0.0 { setup.high } else { setup.low };
            self.context.run(|state| {
                state.outputs[unit] = channel.is_on.then_some(Output { quantity: Quantity::Voltage, level });
                state.simulator.set_output(unit, channel.is_on)?;
                state.simulator.apply_pulse(unit, &setup)
            })?;
        }
        if runs_freely { self.fire(None) } else { Ok(()) }
    }
}

fn add_timing(table: &mut Commands<Pulser>) {
    fn periods(pulser: &Pulser) -> [f64; 2] {
        [pulser.profile.ranges[0].shortest_period, pulser.profile.longest_period]
    }
    fn edges(pulser: &Pulser) -> [f64; 2] {
        [pulser.profile.ranges[0].shortest_edge, pulser.profile.longest_edge]
    }
    table.setting("[:SOURce]:PULSe:PERiod", |pulser, call| {
        let span = periods(pulser);
        call.number(&mut pulser.panel.period, span)
    });
    table.setting("[:SOURce]:FREQuency[:CW]", |pulser, call| {
        let [shortest, longest] = periods(pulser);
        let hertz = call.new_number(1.0 / pulser.panel.period, [1.0 / longest, 1.0 / shortest])?;
        pulser.panel.period = hertz.map_or(pulser.panel.period, f64::recip);
        Ok(())
    });
    table.setting("[:SOURce]:PULSe:WIDTh#", |pulser, call| {
        let span = [pulser.profile.ranges[0].shortest_width, pulser.profile.longest_period];
        call.number(&mut pulser.channel(call).width, span)
    });
    table.setting("[:SOURce]:PULSe:DELay#", |pulser, call| {
        let span = [0.0, pulser.profile.longest_period];
        call.number(&mut pulser.channel(call).delay, span)
    });
    table.setting("[:SOURce]:PULSe:TRANsition#[:LEADing]", |pulser, call| {
        let span = edges(pulser);
        call.number(&mut pulser.channel(call).leading, span)
    });
    // While the edges are coupled this has no effect, and its query gives the leading edge.
    table.setting("[:SOURce]:PULSe:TRANsition#:TRAiling", |pulser, call| {
        let (span, channel) = (edges(pulser), pulser.channel(call));
        let mut leading = channel.leading;
        call.number(if channel.couples_edges { &mut leading } else { &mut channel.trailing }, span)
    });
    table.setting("[:SOURce]:PULSe:TRANsition#:TRAiling:AUTO", |pulser, call| {
        let channel = pulser.channel(call);
        if channel.couples_edges {
            channel.trailing = channel.leading;
        }
        call.switch_or_once(&mut channel.couples_edges)
    });
}

impl Instrument for Pulser {
    fn channels(&self) -> usize {
        if self.context.port.is(Variant::OneOutput) { 1 } else { 2 }
    }

    fn commands(table: &mut Commands<Self>) {
        const VOLTS: [f64; 2] = [-OPEN_CIRCUIT_VOLTS, OPEN_CIRCUIT_VOLTS];
        add_timing(table);
        table.setting("[:SOURce]:VOLTage#[:LEVel][:IMMediate]:HIGH", |pulser, call| {
            call.number(&mut pulser.channel(call).high, VOLTS)
        });
        table.setting("[:SOURce]:VOLTage#[:LEVel][:IMMediate]:LOW", |pulser, call| {
            call.number(&mut pulser.channel(call).low, VOLTS)
        });
        table.setting("[:SOURce]:HOLD", |_, call| call.fixed("VOLTage"));
        table.setting(":OUTPut#[:NORMal][:STATe]", |pulser, call| {
            call.switch(&mut pulser.channel(call).is_on)
        });
        table.setting(":OUTPut#:POLarity", |pulser, call| {
            call.choice(&mut pulser.channel(call).polarity, &["NORMal", "INVerted"])
        });
        table.setting(":OUTPut#:IMPedance[:INTernal]", |_, call| {
            call.number(&mut { PULSER_OHMS }, [PULSER_OHMS; 2])
        });
        table.setting(":OUTPut#:IMPedance:EXTernal", |pulser, call| {
            call.number(&mut pulser.channel(call).load_ohms, [0.1, 1e6])
        });
        table.setting(":ARM[:SEQuence#][:LAYer#]:SOURce", |pulser, call| {
            call.choice(&mut pulser.panel.arm_source, &["IMMediate", "MANual"])
        });
        table.setting(":ARM[:SEQuence#][:LAYer#]:SENSe", |_, call| call.fixed("EDGE"));
        table.setting(":TRIGger[:SEQuence#]:SOURce", |_, call| call.fixed("INTernal"));
        table.setting(":TRIGger[:SEQuence#]:COUNt", |pulser, call| {
            call.integer(&mut pulser.panel.count, [1, MOST_PULSES])
        });
        table.setting(":DIGital[:STIMulus]:PATTern[:STATe]", |_, call| {
            let mut is_on = false;
            call.switch(&mut is_on)?;
            if is_on { refuse(-241, "Hardware missing") } else { Ok(()) }
        });
    }

    fn identity(&self) -> String {
        "HEWLETT-PACKARD,HP81110A".to_owned()
    }

    fn options(&self) -> &'static str {
        if self.channels() == 1 { "HP81111A,0" } else { "HP81111A,HP81111A" }
    }

    fn reset(&mut self) -> Verdict {
        self.panel = Panel::default();
        self.apply()
    }

    fn after_message(&mut self) -> Verdict {
        self.apply()
    }

    fn trigger(&mut self, _: &mut Call) -> Verdict {
        self.apply()?;
        match self.panel.arm_source {
            "MAN" => self.fire(Some(self.panel.count as u64)),
            _ => refuse(-211, "Trigger ignored"),
        }
    }
}
