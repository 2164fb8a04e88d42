//! Levels, limits, ranges and pulses.

use lpt_instrument::ids::{self, Family};
use lpt_instrument::profile::Role;
use lpt_instrument::{CapSetup, Code, Lead, Quantity, Result, Setup, Swept, special};
use lpt_sweep::{Probe, Style, What};
use lpt_trace::Outcome;

use super::dc_unit::DcUnit;
use super::directory::{Slot, unsupported};
use super::meter_unit::MeterUnit;
use super::{Rig, check, each};

/// Something whose level a call can set.
#[derive(Debug, Clone, Copy)]
pub enum Output {
    Smu(usize),
    /// A capacitance meter's high (0) or low (1) terminal.
    Bias(usize, usize),
}

impl Output {
    #[inline]
    pub fn slot(self) -> Slot {
        match self {
            Self::Smu(index) => Slot::Dc(index),
            Self::Bias(index, _) => Slot::Meter(index),
        }
    }
}

impl Rig {
    #[inline]
    pub(super) fn send(&mut self, index: usize) -> Result<()> {
        let unit = &self.smus[index];
        each(self.lanes).try_for_each(|(_, site)| {
            self.rack.apply(unit.twins[site], &Setup { level: unit.sites[site].level, ..unit.setup })
        })
    }

    fn meter_setup(&self, index: usize, site: usize) -> CapSetup {
        let meter = &self.meters[index];
        CapSetup {
            bias: meter.bias[site],
            ac_volts: meter.ac_volts(),
            bias_unit: meter.bound.map(|smu| self.smus[smu].twins[site]),
            ..meter.setup
        }
    }

    pub(super) fn send_meter(&mut self, index: usize) -> Result<()> {
        each(self.lanes).try_for_each(|(_, site)| {
            let setup = self.meter_setup(index, site);
            self.rack.apply_cap(self.meters[index].twins[site], &setup)
        })
    }

    /// Changes an SMU's or meter's settings, or none of them if `change` refuses.
    pub(super) fn configure(
        &mut self,
        id: i32,
        change: impl FnOnce(&mut DcUnit) -> Result<()>,
    ) -> Result<()> {
        let index = self.claim_dc(id)?;
        let mut unit = self.smus[index];
        change(&mut unit)?;
        unit.derive_setup();
        self.smus[index] = unit;
        self.send(index)
    }

    pub(super) fn configure_meter(
        &mut self,
        id: i32,
        change: impl FnOnce(&mut MeterUnit) -> Result<()>,
    ) -> Result<()> {
        let index = self.claim_meter(id)?;
        let mut meter = self.meters[index];
        change(&mut meter)?;
        self.meters[index] = meter;
        self.send_meter(index)
    }

    /// Checks that `id` can give up to `magnitude` of `quantity`, and counts it as on from now.
    #[inline]
    pub(super) fn prepare_output(
        &mut self,
        id: i32,
        quantity: Quantity,
        magnitude: f64,
        out: &mut Outcome,
    ) -> Result<Output> {
        let listing = self.claim(id)?;
        let terminal = usize::from(listing.lead == Lead::Low);
        let output = match listing.slot {
            Slot::Dc(index) => Output::Smu(index),
            Slot::Meter(index) => match self.meters[index].bound {
                Some(smu) if terminal == 0 => Output::Smu(smu),
                _ if quantity == Quantity::Voltage => {
                    Output::Bias(index, terminal ^ usize::from(self.meters[index].is_bias_swapped))
                }
                _ => return Err(unsupported(id)),
            },
            _ => return Err(unsupported(id)),
        };
        let is_connected = match output {
            Output::Smu(index) => {
                self.smus[index].prepare_source(quantity, magnitude)?;
                self.smus[index].is_connected
            }
            Output::Bias(index, terminal) => {
                self.meters[index].check_bias(terminal, magnitude)?;
                self.meters[index].is_connected
            }
        };
        if !is_connected && magnitude > 0.0 {
            self.warn_unconnected(id, out);
        }
        self.mark_forced(output.slot());
        Ok(output)
    }

    #[inline]
    pub(super) fn mark_forced(&mut self, slot: Slot) {
        if self.forced.last() != Some(&slot) {
            self.forced.retain(|&other| other != slot);
            self.forced.push(slot);
        }
    }

    /// Records a level without sending it.
    #[inline]
    pub(super) fn note_level(&mut self, output: Output, site: usize, level: f64) {
        match output {
            Output::Smu(index) => self.smus[index].sites[site].level = level,
            Output::Bias(index, terminal) => self.meters[index].bias[site][terminal] = level,
        }
    }

    pub(super) fn swept(&self, output: Output, site: usize) -> Swept {
        match output {
            Output::Smu(index) => Swept::Smu(self.smus[index].twins[site], self.smus[index].setup),
            Output::Bias(index, terminal) => Swept::MeterBias {
                unit: self.meters[index].twins[site],
                setup: self.meter_setup(index, site),
                terminal,
            },
        }
    }

    #[cold]
    pub(super) fn warn_unconnected(&mut self, id: i32, out: &mut Outcome) {
        out.hazards.unconnected = true;
        if !self.warned.contains(&id) {
            self.warned.push(id);
            let cure = match self.is_switched_off(id) {
                true => "rpm_config, cviv_config or its own relay has switched it off its pin",
                false => {
                    "connect it with conpin, or for modules that never call conpin, cable it with `pin =` in its \
                     [[instrument]] table of tester.toml (`kte new --4200` writes one)"
                }
            };
            log::warn!("{} is used while connected to nothing: {cure}", ids::label(id));
        }
    }

    #[inline]
    pub(super) fn force(&mut self, id: i32, quantity: Quantity, value: f64, out: &mut Outcome) -> Result<()> {
        let output = self.prepare_output(id, quantity, check::finite(value, 2)?.abs(), out)?;
        each(self.lanes).for_each(|(_, site)| self.note_level(output, site, value));
        match output {
            Output::Smu(index) => self.send(index),
            Output::Bias(index, _) => self.send_meter(index),
        }
    }

    pub(super) fn set_auto(&mut self, id: i32) -> Result<()> {
        match self.claim(id)?.slot {
            Slot::Meter(_) => {
                self.configure_meter(id, |meter| meter.set_range(0.0).and(meter.set_current_range(0.0)))
            }
            _ => self.configure(id, DcUnit::set_auto),
        }
    }

    pub(super) fn act_as_meter(&mut self, id: i32, quantity: Quantity) -> Result<()> {
        let index = self.claim_dc(id)?;
        if self.smus[index].profile.role == Role::Source {
            return self.force(id, quantity.other(), 0.0, &mut Outcome::default());
        }
        self.smus[index].scale(quantity).map(drop)
    }

    /// With `read`, gives the voltage and the current at the pulse's end.
    pub(super) fn pulse(
        &mut self,
        id: i32,
        level: (Quantity, f64),
        seconds: f64,
        read: bool,
        out: &mut Outcome,
    ) -> Result<()> {
        let (quantity, value) = (level.0, check::finite(level.1, 2)?);
        let index = self.claim_dc(id)?;
        self.smus[index].require_source()?;
        let shortest = self.smus[index].profile.shortest_pulse;
        if check::seconds(seconds, 3)? < shortest {
            // A longer pulse than was asked for could harm the device, so none is made.
            return match read {
                true => (0..2).try_for_each(|_| self.answer(out, special::PULSE_TOO_SHORT)),
                false => check::within(seconds, shortest..=f64::INFINITY, 3).map(drop),
            };
        }
        let output = self.prepare_output(id, quantity, value.abs(), out)?;
        let (twins, setup) = (self.smus[index].twins, Setup { level: value, ..self.smus[index].setup });
        let together =
            self.is_mirroring().then(|| self.rack.pulse_pair(twins, &setup, seconds, read)).flatten();
        let pulsed = match together {
            Some(both) => both,
            None => {
                // One after the other, the first site would have decayed before it is read.
                self.use_one_site("These SMUs cannot pulse together")?;
                self.rack
                    .pulse(twins[self.lanes[0].unwrap_or(0)], &setup, seconds, read)
                    .map(|one| [one, None])
            }
        };
        // A link that fails in mid-pulse would leave the level on, and later calls are skipped.
        let pulsed = pulsed.inspect_err(|_| drop(self.zero(output.slot())))?;
        for ((lane, site), readings) in each(self.lanes).zip(pulsed) {
            self.note_level(output, site, 0.0);
            for (quantity, reading) in
                [Quantity::Voltage, Quantity::Current].into_iter().zip(readings.iter().flatten())
            {
                let reader = self.reader(Probe { id, what: What::Dc(quantity), style: Style::Plain })?;
                let value = reader.measurement(site).reported(reading).unwrap_or(reading.value);
                self.note_reading(&reader, site, reading, &mut out.hazards);
                out.lane(lane).values.push(value);
            }
        }
        Ok(())
    }

    pub(super) fn bind(&mut self, first: i32, second: i32) -> Result<()> {
        let is_meter = |id| {
            ids::decode(id).is_some_and(|decoded| matches!(decoded.family, Family::CapMeter | Family::Cvu))
        };
        let (smu, meter) = if is_meter(first) { (second, first) } else { (first, second) };
        let (smu, meter) = match (self.claim(smu)?.slot, self.claim(meter)?.slot) {
            (Slot::Dc(smu), Slot::Meter(meter)) if self.smus[smu].profile.role == Role::Source => {
                (smu, meter)
            }
            _ => return Err(Code::CannotBind.with("Only an SMU and a capacitance meter can be bound.")),
        };
        if self.meters.iter().enumerate().any(|(other, unit)| other != meter && unit.bound == Some(smu)) {
            return Err(Code::BindUnavailable.with("The SMU already biases another meter."));
        }
        let earlier = self.meters[meter].bound.replace(smu);
        // Binding moves a relay and widens what the SMU reaches, so all that it touches goes to zero first.
        let result = self.check_not_grounded(&self.session.connections, smu).and_then(|()| {
            earlier.into_iter().chain([smu]).try_for_each(|smu| self.zero(Slot::Dc(smu)))?;
            self.while_drained(|rig| rig.zero(Slot::Meter(meter)))?;
            self.review_connections()
        });
        result.inspect_err(|_| self.meters[meter].bound = earlier)
    }
}
