//! What the TSP and the SCPI source-measure units have in common: settings, and how they reach the circuit.

use std::ops::{Index, IndexMut};

use lpt_instrument::profile::DcProfile;
use lpt_instrument::{Meters, Quantity, ReadRequest, Reading, Setup, Signal};

use crate::bench::Output;
use crate::device::Context;
use crate::status::Verdict;

/// The settings that exist once for volts and once for amperes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Side {
    pub level: f64,
    pub limit: f64,
    pub source_range: f64,
    pub source_autorange: bool,
    pub source_floor: f64,
    /// While it autoranges, the range of the last reading.
    pub measure_range: f64,
    pub measure_autorange: bool,
    pub measure_floor: f64,
}

/// One value for volts and one for amperes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Both<T>(pub [T; 2]);

pub(crate) const QUANTITIES: [Quantity; 2] = [Quantity::Voltage, Quantity::Current];

impl<T> Index<Quantity> for Both<T> {
    type Output = T;

    fn index(&self, quantity: Quantity) -> &T {
        &self.0[quantity as usize]
    }
}

impl<T> IndexMut<Quantity> for Both<T> {
    fn index_mut(&mut self, quantity: Quantity) -> &mut T {
        &mut self.0[quantity as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Settings {
    pub function: Quantity,
    pub sides: Both<Side>,
    pub is_on: bool,
    pub plc: f64,
    /// `None` is automatic.
    pub delay: Option<f64>,
    pub delay_factor: f64,
    pub four_wire: bool,
    pub auto_zero: bool,
    pub settle_mode: u8,
}

impl Settings {
    /// A voltage source at 0 that autoranges, with its output off.
    pub fn new(profile: &DcProfile) -> Self {
        let limits = Both(profile.reset_limits);
        let side = |quantity| {
            let scale = profile.scale(quantity);
            Side {
                level: 0.0,
                limit: limits[quantity],
                source_range: scale.lowest_source_range,
                source_autorange: true,
                source_floor: scale.lowest_source_range,
                measure_range: scale.full_scale(limits[quantity]),
                measure_autorange: true,
                measure_floor: scale.full_scale(0.0),
            }
        };
        Self {
            function: Quantity::Voltage,
            sides: Both(QUANTITIES.map(side)),
            is_on: false,
            plc: 1.0,
            delay: None,
            delay_factor: 1.0,
            four_wire: false,
            auto_zero: true,
            settle_mode: 0,
        }
    }

    /// Moves the source ranges that are automatic to fit their levels.
    pub fn autorange(&mut self, profile: &DcProfile) {
        for quantity in QUANTITIES {
            let side = &mut self.sides[quantity];
            if side.source_autorange {
                side.source_range =
                    profile.scale(quantity).full_scale(side.level.abs()).max(side.source_floor);
            }
        }
    }

    /// The range on which a quantity is measured. The sourced one uses the source range.
    pub fn range_in_use(&self, quantity: Quantity) -> f64 {
        let side = &self.sides[quantity];
        if quantity == self.function { side.source_range } else { side.measure_range }
    }

    /// Whether the limit is more than the source range can deliver.
    pub fn exceeds_envelope(&self, profile: &DcProfile, allowance: f64) -> bool {
        let most = profile.envelope(self.function, self.sides[self.function].source_range);
        self.sides[self.function.other()].limit > most * allowance * (1.0 + 1e-9)
    }

    /// The state with the output on.
    pub fn setup(&self, profile: &DcProfile) -> Setup {
        let (source, sense) = (&self.sides[self.function], &self.sides[self.function.other()]);
        let envelope = profile.envelope(self.function, source.source_range);
        let top_range = profile.scale(self.function.other()).full_scale(envelope);
        Setup {
            function: self.function,
            level: source.level,
            source_range: source.source_range,
            limit: sense.limit,
            measure_range: (!sense.measure_autorange).then_some(sense.measure_range.min(top_range)),
            measure_floor: sense.measure_floor.min(top_range),
            measure_delay: self.delay,
            delay_factor: self.delay_factor,
            four_wire: Some(self.four_wire),
            settle_mode: self.settle_mode,
            auto_zero: self.auto_zero,
        }
    }

    /// The state with the output off but its relay closed: a weak source of zero.
    pub fn resting_setup(&self, profile: &DcProfile, function: Quantity, limit: f64) -> Setup {
        let mut resting = Self { function, four_wire: false, ..*self };
        resting.sides[function].level = 0.0;
        resting.sides[function].source_range = profile.scale(function).lowest_source_range;
        resting.sides[function.other()].limit = limit;
        resting.setup(profile)
    }
}

/// The terminals of an SMU or a multimeter.
pub(crate) struct Terminals {
    pub context: Context,
    pub unit: usize,
    applied: Option<(Setup, bool, bool)>,
}

impl Terminals {
    pub fn new(context: &Context, unit: usize) -> Self {
        Self { context: context.clone(), unit, applied: None }
    }

    pub fn apply(&mut self, setup: Setup, is_on: bool, is_isolated: bool) -> Verdict {
        if self.applied == Some((setup, is_on, is_isolated)) {
            return Ok(());
        }
        self.applied = None;
        self.context.run(|state| {
            state.outputs[self.unit] =
                is_on.then_some(Output { quantity: setup.function, level: setup.level });
            if is_on && setup.level != 0.0 {
                for (quantity, most) in
                    [(setup.function, setup.level.abs()), (setup.function.other(), setup.limit)]
                {
                    state.peaks[quantity as usize] = state.peaks[quantity as usize].max(most);
                }
            }
            state.simulator.apply(self.unit, &setup)?;
            state.simulator.set_output(self.unit, !is_isolated)
        })?;
        self.applied = Some((setup, is_on, is_isolated));
        Ok(())
    }

    fn request(&self, quantity: Quantity, plc: f64) -> ReadRequest {
        ReadRequest { unit: self.unit, signal: Signal::Dc { quantity, plc, hold_range: false } }
    }

    pub fn read(&self, quantity: Quantity, plc: f64) -> Verdict<Reading> {
        Ok(self.context.run(|state| state.simulator.read(self.request(quantity, plc)))?)
    }

    pub fn read_both(&self, plc: f64) -> Verdict<Both<Reading>> {
        let requests = QUANTITIES.map(|quantity| self.request(quantity, plc));
        Ok(Both(self.context.run(|state| state.simulator.read_pair(requests))?))
    }

    /// The quantity that is at its limit now, if any.
    pub fn limited(&self) -> Verdict<Option<Quantity>> {
        let is_limited = self.context.run(|state| state.simulator.is_limited(self.unit))?;
        Ok(self.applied.filter(|_| is_limited).map(|(setup, ..)| setup.function.other()))
    }
}
