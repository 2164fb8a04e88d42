//! The few measurements that the checks are made of. None passes 1 V or 1 mA, or any lower cap.

use lpt_instrument::profile::{DcProfile, Profile};
use lpt_instrument::{
    Cap, Crosspoint, Meters, Quantity, Rack, ReadRequest, Reading, Result, Setup, Signal, Switch,
};

use crate::bench::Bench;

const MOST: Cap = Cap { volts: 1.0, amps: 1e-3 };
/// Lets the cables charge before a leakage is read.
const LEAKAGE_DELAY: f64 = 0.2;
/// Lower ranges would only take longer.
const LOWEST_LEAKAGE_RANGE: f64 = 1e-8;
/// What the relays and cables of one route may add up to.
const MOST_ROUTE_OHMS: f64 = 20.0;
/// An SMU's offset, as a share of its range.
pub const OFFSET_SHARE: f64 = 5e-4;

pub struct Stimulus {
    pub bench: Bench,
    /// The most that is applied.
    pub most: Cap,
}

impl Stimulus {
    pub fn new(bench: Bench) -> Self {
        let inventory = bench.inventory();
        let caps =
            inventory.units.iter().map(|unit| unit.cap).chain(inventory.pin_caps.iter().map(|pin| pin.1));
        let most = caps.fold(MOST, Cap::min);
        Self { bench, most }
    }

    pub fn profile(&self, smu: usize) -> &'static DcProfile {
        let Profile::Dc(profile) = self.bench.inventory().units[smu].profile else {
            unreachable!("it is an SMU")
        };
        profile
    }

    /// Half the limit, so that an SMU which takes this current is not in compliance.
    pub fn test_amps(&self) -> f64 {
        self.most.amps / 2.0
    }

    fn setup(&self, smu: usize, function: Quantity, level: f64) -> Setup {
        let (most, limit) = match function {
            Quantity::Voltage => (self.most.volts, self.most.amps),
            Quantity::Current => (self.most.amps, self.most.volts),
        };
        let profile = self.profile(smu);
        let (sourced, measured) = (profile.scale(function), profile.scale(function.other()));
        let source_range = sourced.full_scale(most).max(sourced.lowest_source_range);
        let measure_floor = measured.full_scale(LOWEST_LEAKAGE_RANGE);
        Setup { function, level, source_range, limit, measure_floor, ..profile.default_setup() }
    }

    /// Makes an SMU an open circuit (0 A) or a short (0 V).
    pub fn rest(&mut self, smu: usize, function: Quantity) -> Result<()> {
        self.bench.apply(smu, &self.setup(smu, function, 0.0))
    }

    /// Closes these relays alone, forces a level, takes `readings`, and goes back to zero.
    fn force<const N: usize>(
        &mut self,
        smu: usize,
        setup: Setup,
        relays: &[Crosspoint],
        readings: [(usize, Quantity); N],
    ) -> Result<[Reading; N]> {
        self.bench.switch(relays)?;
        let mut taken = [Reading::default(); N];
        let outcome = self.bench.apply(smu, &setup).and_then(|()| {
            taken.iter_mut().zip(readings).try_for_each(|(slot, (unit, quantity))| {
                let signal = Signal::Dc { quantity, plc: 1.0, hold_range: false };
                self.bench.read(ReadRequest { unit, signal }).map(|reading| *slot = reading)
            })
        });
        let zeroed = self.bench.apply(smu, &Setup { level: 0.0, ..setup });
        outcome.and(zeroed).map(|()| taken)
    }

    /// The ohms from an SMU to ground through these relays, if they conduct as they should.
    pub fn continuity(&mut self, smu: usize, relays: &[Crosspoint]) -> Result<Option<f64>> {
        let amps = self.test_amps();
        let [volts] =
            self.force(smu, self.setup(smu, Quantity::Current, amps), relays, [(smu, Quantity::Voltage)])?;
        let ohms = volts.value.abs() / amps;
        Ok((!volts.limited && ohms <= MOST_ROUTE_OHMS + OFFSET_SHARE * volts.range / amps).then_some(ohms))
    }

    /// The volts that an SMU holds on what these relays join it to, and the amperes that this takes.
    pub fn leakage(&mut self, smu: usize, relays: &[Crosspoint]) -> Result<[Reading; 2]> {
        let setup = Setup {
            measure_delay: Some(LEAKAGE_DELAY),
            ..self.setup(smu, Quantity::Voltage, self.most.volts)
        };
        self.force(smu, setup, relays, [(smu, Quantity::Voltage), (smu, Quantity::Current)])
    }

    /// The level that one SMU forces into another, and the other's reading of it. The other is left floating.
    pub fn transfer(
        &mut self,
        [from, to]: [usize; 2],
        quantity: Quantity,
        relays: &[Crosspoint],
    ) -> Result<(f64, Reading)> {
        // The voltage stays clear of the other's limit.
        let level = if quantity == Quantity::Voltage { 0.8 * self.most.volts } else { self.test_amps() };
        self.rest(to, quantity.other())?;
        let [reading] = self.force(from, self.setup(from, quantity, level), relays, [(to, quantity)])?;
        [from, to].into_iter().try_for_each(|smu| self.rest(smu, Quantity::Current))?;
        // A current that leaves one SMU enters the other.
        let sign = if quantity == Quantity::Voltage { 1.0 } else { -1.0 };
        Ok((level, Reading { value: sign * reading.value, ..reading }))
    }
}
