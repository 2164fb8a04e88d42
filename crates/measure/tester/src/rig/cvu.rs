//! The 4200's calls for a capacitance meter: its frequencies, its current ranges and its status word.

use lpt_instrument::profile::Frequencies;
use lpt_instrument::{CapSpeed, Code, Error, Quantity, Reading, Result, ids};
use lpt_sweep::{MeterFact, Probe, What};
use lpt_trace::Outcome;

use super::directory::{Slot, unsupported};
use super::meter_unit::MeterUnit;
use super::modes::Value;
use super::{Rig, check, each};
use crate::FrequencyOrder;
use crate::constants_4200::*;

/// The signal's current ranges as `rangei` names them, and what each holds.
const CURRENT_RANGES: [(f64, f64); 3] = [(1e-6, 1.5e-6), (30e-6, 50e-6), (1e-3, 1.5e-3)];
/// The overflow bits of the low and the high side.
const OVERFLOW: u32 = 1 << 16 | 1 << 24;
pub const MOST_CVU_STEPS: usize = 4096;

/// A CVU answers a voltage reading with its bias.
#[inline]
pub fn reads_bias(probe: Probe) -> bool {
    probe.what == What::Dc(Quantity::Voltage) && ids::is_cvu(probe.id)
}

fn by_decade() -> impl Iterator<Item = f64> {
    (1..8).flat_map(|power| (1..10).map(move |digit| f64::from(digit * 10_i32.pow(power))))
}

impl MeterUnit {
    /// The nearest frequency that the meter has. A tie goes up.
    fn nearest_frequency(&self, hertz: f64, position: usize) -> Result<f64> {
        let hertz = check::within(hertz, self.profile.hertz[0]..=self.profile.hertz[1], position)?;
        Ok(match self.profile.cvu {
            Some((_, Frequencies::ByDecade)) => {
                by_decade().fold(
                    0.0,
                    |best, next| if (next - hertz).abs() <= (best - hertz).abs() { next } else { best },
                )
            }
            Some((_, Frequencies::EveryKilohertz)) => (hertz / 1e3).round() * 1e3,
            None => hertz,
        })
    }

    pub fn set_frequency(&mut self, hertz: f64) -> Result<()> {
        self.setup.hertz = self.nearest_frequency(hertz, 2)?;
        Ok(())
    }

    pub fn set_level(&mut self, volts: f64) -> Result<()> {
        self.setup.ac_volts = check::within(volts, self.profile.ac_volts[0]..=self.most_ac_volts(), 2)?;
        Ok(())
    }

    /// `speed` is a `KI_CVU_SPEED_*`.
    pub fn set_speed(&mut self, speed: i32) {
        let speeds = [CapSpeed::Fast, CapSpeed::Normal, CapSpeed::Quiet, CapSpeed::Custom(self.custom_plc)];
        self.setup.speed = speeds[speed as usize];
    }

    /// 0 restores autoranging.
    pub fn set_current_range(&mut self, amps: f64) -> Result<()> {
        if amps != 0.0 && self.profile.cvu.is_none() {
            return Err(unsupported(self.id));
        }
        let magnitude = check::finite(amps, 2)?.abs();
        let range = CURRENT_RANGES.iter().position(|&(_, holds)| magnitude <= holds).ok_or_else(|| {
            Code::CurrentRangeTooLarge.with(format!("{}: no range holds {amps:?} A.", ids::label(self.id)))
        })?;
        self.current_range = (amps != 0.0).then_some(range);
        Ok(())
    }

    fn signal_amps(&self, reading: &Reading) -> f64 {
        self.ac_volts() * reading.conductance.hypot(reading.value * self.radians_per_second())
    }

    pub fn overflows_current_range(&self, reading: &Reading) -> bool {
        self.current_range.is_some_and(|range| self.signal_amps(reading) > CURRENT_RANGES[range].1)
    }

    fn range_used(&self, reading: Option<&Reading>) -> usize {
        let fitting =
            |reading| CURRENT_RANGES.iter().position(|&(_, holds)| self.signal_amps(reading) <= holds);
        self.current_range.or(reading.and_then(fitting)).unwrap_or(CURRENT_RANGES.len() - 1)
    }

    pub fn status_word(&self, reading: Option<&Reading>) -> f64 {
        let overflows =
            reading.is_some_and(|reading| reading.overrange || self.overflows_current_range(reading));
        (self.range_used(reading) as u32 | if overflows { OVERFLOW } else { 0 }).into()
    }

    /// The terminal that `forcev` biases.
    pub fn bias_terminal(&self) -> usize {
        self.is_bias_swapped.into()
    }

    pub fn cvu_status(&self, site: usize, parameter: u32) -> Option<f64> {
        Some(match parameter {
            KI_CVU_MEASURE_STATUS => self.status_word(self.last[site].as_ref()),
            KI_CVU_FREQUENCY => self.setup.hertz,
            KI_CVU_ACI_RANGE => self.current_range.map_or(0.0, |range| CURRENT_RANGES[range].1),
            KI_CVU_ACI_PRESENT_RANGE => CURRENT_RANGES[self.range_used(self.last[site].as_ref())].1,
            KI_CVU_ACV_LEVEL => self.setup.ac_volts,
            KI_CVU_DCV_LEVEL => self.bias[site][self.bias_terminal()],
            KI_CVU_DCV_OFFSET => self.bias[site][1 - self.bias_terminal()],
            _ => return None,
        })
    }

    fn frequencies(&self, [start, stop]: [f64; 2], order: FrequencyOrder) -> Result<Vec<f64>> {
        let (start, stop) = (self.nearest_frequency(start, 2)?, self.nearest_frequency(stop, 3)?);
        let mut list: Vec<f64> = if let FrequencyOrder::Logarithmic(points) = order {
            if matches!(self.profile.cvu, Some((_, Frequencies::ByDecade))) {
                return Err(Code::Unsupported.with("sweepf_log needs a 4215-CVU."));
            }
            let last = check::within(points, 2..=MOST_CVU_STEPS as i64, 4)? - 1;
            let ideal = (0..=last).map(|index| start * (stop / start).powf(index as f64 / last as f64));
            ideal
                .map(|hertz| self.nearest_frequency(hertz.clamp(start.min(stop), start.max(stop)), 2))
                .collect::<Result<_>>()?
        } else if self.frequency_step > 0.0 {
            let step = self.frequency_step.copysign(stop - start);
            (0..=((stop - start) / step + 1e-9) as usize).map(|index| start + step * index as f64).collect()
        } else {
            let mut between: Vec<_> =
                by_decade().filter(|hertz| (start.min(stop)..=start.max(stop)).contains(hertz)).collect();
            if stop < start {
                between.reverse();
            }
            between
        };
        if order == FrequencyOrder::OutAndBack {
            list.extend(list.clone().into_iter().rev());
        }
        Ok(list)
    }
}

impl Rig {
    /// The bias that `forcev` has put on a meter, or on the SMU that is bound to it.
    pub(super) fn bias_of(&self, meter: usize, site: usize) -> f64 {
        let meter = &self.meters[meter];
        meter.bound.map_or(meter.bias[site][meter.bias_terminal()], |smu| self.smus[smu].sites[site].level)
    }

    pub(super) fn tell_bias(&mut self, id: i32, out: &mut Outcome) -> Result<()> {
        let index = self.claim_meter(id)?;
        each(self.lanes).for_each(|(lane, site)| out.lane(lane).values.push(self.bias_of(index, site)));
        Ok(())
    }

    pub(super) fn tell_fact(&mut self, id: i32, fact: MeterFact, out: &mut Outcome) -> Result<()> {
        let parameter = if fact == MeterFact::Frequency { KI_CVU_FREQUENCY } else { KI_CVU_MEASURE_STATUS };
        self.claim_meter(id)?;
        self.status(id, parameter, out)
    }

    /// Biases the terminal that `forcev` does not.
    pub(super) fn offset_bias(&mut self, id: i32, value: Value) -> Result<()> {
        let index = self.claim_meter(id)?;
        let terminal = 1 - self.meters[index].bias_terminal();
        let most = self.meters[index].profile.bias_volts[terminal];
        let volts = value.within(-most..=most)?;
        self.meters[index].check_bias(terminal, volts.abs())?;
        self.mark_forced(Slot::Meter(index));
        each(self.lanes).for_each(|(_, site)| self.meters[index].bias[site][terminal] = volts);
        self.send_meter(index)
    }

    pub(super) fn list_frequencies(
        &mut self,
        id: i32,
        ends: [f64; 2],
        order: FrequencyOrder,
        out: &mut Outcome,
    ) -> Result<()> {
        let index = self.claim_meter(id)?;
        let list = self.meters[index].frequencies(ends, order)?;
        if list.is_empty() {
            return Err(Error::bad_parameter(3, "a span that holds one of the meter's frequencies"));
        }
        each(self.lanes).for_each(|(lane, _)| out.lane(lane).arrays.push(list.clone()));
        Ok(())
    }

    pub(super) fn sweep_frequency(
        &mut self,
        id: i32,
        frequencies: &[f64],
        delay: f64,
        out: &mut Outcome,
    ) -> Result<()> {
        let delay = check::within(delay, 0.0..=999.0, 5)?;
        for &hertz in frequencies {
            self.configure_meter(id, |meter| meter.set_frequency(hertz))?;
            self.rack.wait(delay)?;
            self.scan_once(hertz, out)?;
        }
        Ok(())
    }

    /// A simulated CVU's cables have no delay to measure, and no fault.
    pub(super) fn check_cables(&mut self, id: i32) -> Result<()> {
        let index = self.claim_meter(id)?;
        self.meters[index].profile.cvu.map(drop).ok_or_else(|| unsupported(id))
    }
}
