//! Plain, integrated, averaged, steady-state and block readings.

use lpt_instrument::profile::FAST_PLC;
use lpt_instrument::{
    Levels, Measurement, OnTrigger, Quantity, ReadRequest, Reading, Result, Sequence, Signal, special,
};
use lpt_sweep::{Probe, Sample, Style, What};
use lpt_trace::{Hazards, Outcome};

use super::directory::Twins;
use super::{Rig, check, each};
use crate::constants::{KI_CVU_SPEED_CUSTOM, KI_CVU_SPEED_FAST, KI_CVU_TYPE_ZTH};
use crate::constants_4200::KI_CVU_TYPE_YTH;

/// A probe with its instrument's present settings filled in.
#[derive(Debug, Clone, Copy)]
pub struct Reader {
    pub what: What,
    /// Into the rig's SMUs or meters.
    pub index: usize,
    twins: Twins,
    first_site: Measurement,
    is_connected: bool,
}

impl Reader {
    pub fn with_true_values(self) -> Self {
        Self { first_site: Measurement { indicator: None, ..self.first_site }, ..self }
    }

    #[inline]
    pub fn measurement(&self, site: usize) -> Measurement {
        Measurement {
            request: ReadRequest { unit: self.twins[site], ..self.first_site.request },
            ..self.first_site
        }
    }
}

impl Rig {
    #[inline]
    pub(super) fn reader(&mut self, probe: Probe) -> Result<Reader> {
        let (count, interval) = match probe.style {
            Style::Averaged { count, interval } => {
                let position = 2 + probe.what.width();
                (
                    check::within(count, 1..=check::MOST_READINGS, position)?,
                    check::seconds(interval, position + 1)?,
                )
            }
            _ => (1, 0.0),
        };
        let integrate = probe.style == Style::Integrated;
        let (index, twins, signal, indicator, is_connected) = if let What::Dc(quantity) = probe.what {
            let index = self.claim_dc(probe.id)?;
            let unit = &self.smus[index];
            unit.scale(quantity)?;
            let integrate = integrate || (unit.averages_integrate && probe.style != Style::Plain);
            let signal =
                Signal::Dc { quantity, plc: if integrate { unit.plc } else { FAST_PLC }, hold_range: false };
            (index, unit.twins, signal, unit.compliance_value(), unit.is_connected)
        } else {
            let index = self.claim_meter(probe.id)?;
            if let What::Impedance { model, speed } = probe.what {
                check::within(model, KI_CVU_TYPE_ZTH..=KI_CVU_TYPE_YTH, 2)?;
                let speed = check::within(speed, KI_CVU_SPEED_FAST..=KI_CVU_SPEED_CUSTOM, 3)?;
                self.configure_meter(probe.id, |meter| {
                    meter.set_speed(speed);
                    Ok(())
                })?;
            }
            let meter = &self.meters[index];
            (
                index,
                meter.twins,
                Signal::Admittance { integrate },
                Some(special::OVERRANGE),
                meter.is_connected,
            )
        };
        let first_site =
            Measurement { request: ReadRequest { unit: twins[0], signal }, count, interval, indicator };
        Ok(Reader { what: probe.what, index, twins, first_site, is_connected })
    }

    /// [`Rig::reader`] for a reading that is about to be taken.
    #[inline]
    pub(super) fn reader_for_now(&mut self, probe: Probe, out: &mut Outcome) -> Result<Reader> {
        let reader = self.reader(probe)?;
        if !reader.is_connected {
            self.warn_unconnected(probe.id, out);
        }
        Ok(reader)
    }

    /// Remembers what `getstatus` and `meast` tell of the last reading.
    #[inline]
    pub(super) fn note_reading(
        &mut self,
        reader: &Reader,
        site: usize,
        reading: &Reading,
        hazards: &mut Hazards,
    ) {
        match reader.what {
            What::Dc(quantity) => self.smus[reader.index].note(site, quantity, reading),
            _ => self.meters[reader.index].last[site] = Some(*reading),
        }
        self.session.timers.stamp(reading.time);
        note_hazards(hazards, reading);
    }

    #[inline]
    fn sample(&mut self, reader: &Reader, out: &mut Outcome) -> Result<[Sample; 2]> {
        let [first, second] = self.lanes;
        let (first, second) =
            (first.map(|site| reader.measurement(site)), second.map(|site| reader.measurement(site)));
        let samples = lpt_sweep::measure(&mut *self.rack, [first.as_ref(), second.as_ref()])?;
        for (lane, site) in each(self.lanes) {
            self.note_reading(reader, site, &samples[lane].last, &mut out.hazards);
        }
        Ok(samples)
    }

    #[inline]
    pub(super) fn measure(&mut self, probe: Probe, out: &mut Outcome) -> Result<()> {
        let reader = self.reader_for_now(probe, out)?;
        let samples = self.sample(&reader, out)?;
        for (lane, _) in each(self.lanes) {
            let values = values(&self.meters, &reader, &samples[lane]);
            out.lane(lane).values.extend_from_slice(&values[..probe.what.width()]);
        }
        Ok(())
    }

    pub(super) fn measure_steady(
        &mut self,
        (id, quantity): (i32, Quantity),
        percent: f64,
        most: u32,
        interval: f64,
        out: &mut Outcome,
    ) -> Result<()> {
        let fraction = check::within(percent, 0.0..=100.0, 3)? / 100.0;
        check::within(most, 1..=check::MOST_READINGS, 4)?;
        check::seconds(interval, 5)?;
        let reader = self.reader_for_now(Probe { id, what: What::Dc(quantity), style: Style::Plain }, out)?;
        let mut earlier = self.sample(&reader, out)?;
        let mut steady = [None; 2];
        for _ in 1..most {
            self.rack.wait(interval)?;
            // Only the readings that end the wait are to be doubted.
            out.hazards = Hazards { unconnected: out.hazards.unconnected, ..Hazards::default() };
            let later = self.sample(&reader, out)?;
            for (lane, _) in each(self.lanes) {
                let agrees =
                    (later[lane].value - earlier[lane].value).abs() <= fraction * earlier[lane].value.abs();
                steady[lane] = steady[lane].or(agrees.then_some(later[lane].value));
            }
            if each(self.lanes).all(|(lane, _)| steady[lane].is_some()) {
                break;
            }
            earlier = later;
        }
        each(self.lanes)
            .for_each(|(lane, _)| out.lane(lane).values.push(steady[lane].unwrap_or(special::NOT_MEASURED)));
        Ok(())
    }

    pub(super) fn measure_block(
        &mut self,
        (id, quantity): (i32, Quantity),
        count: u32,
        interval: f64,
        timer: i32,
        out: &mut Outcome,
    ) -> Result<()> {
        let levels = Levels::Unchanged { points: check::points(count.into(), 3)? };
        let delay = check::seconds(interval, 4)?;
        let origin = (timer != 0).then(|| self.session.timers.origin(timer)).transpose()?;
        let mut reader =
            self.reader_for_now(Probe { id, what: What::Dc(quantity), style: Style::Plain }, out)?;
        reader.first_site.request.signal = Signal::Dc { quantity, plc: FAST_PLC, hold_range: true };
        let sequences = self.lanes.map(|site| {
            let scans = vec![reader.measurement(site?)];
            let (triggers, on_trigger) = (Vec::new(), OnTrigger::Freeze);
            Some(Sequence { source: None, levels, delay, extra_delays: &[], scans, triggers, on_trigger })
        });
        each(self.lanes).for_each(|(lane, _)| {
            out.lane(lane).arrays.resize(1 + usize::from(origin.is_some()), Vec::new())
        });
        let mut last = [Reading::default(); 2];
        lpt_sweep::run(&mut *self.rack, sequences.each_ref().map(Option::as_ref), |lane, point| {
            last[lane] = point.scans[0].last;
            note_hazards(&mut out.hazards, &last[lane]);
            let values = [point.scans[0].value, last[lane].time - origin.unwrap_or(0.0)];
            out.lane(lane).arrays.iter_mut().zip(values).for_each(|(array, value)| array.push(value));
        })?;
        each(self.lanes)
            .for_each(|(lane, site)| self.note_reading(&reader, site, &last[lane], &mut out.hazards));
        Ok(())
    }
}

#[inline]
pub fn note_hazards(hazards: &mut Hazards, reading: &Reading) {
    hazards.compliance |= reading.limited;
    hazards.overrange |= reading.overrange;
    hazards.unsettled |= reading.unsettled;
}

/// What the caller gets of a sample; only a pair uses the second.
#[inline]
pub fn values(meters: &[super::meter_unit::MeterUnit], reader: &Reader, sample: &Sample) -> [f64; 2] {
    match reader.what {
        What::Dc(_) => [sample.value; 2],
        What::Conductance => [meters[reader.index].pair(meters[reader.index].model, sample)[1]; 2],
        What::Capacitance | What::Both => meters[reader.index].pair(meters[reader.index].model, sample),
        What::Impedance { model, .. } => meters[reader.index].pair(model, sample),
    }
}
