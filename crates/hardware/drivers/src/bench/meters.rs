//! Sources and readings.

use lpt_instrument::profile::METER_BIAS_AMPS;
use lpt_instrument::{
    CapSetup, Clock, Code, Meters, Quantity, ReadRequest, Reading, Result, Sequence, Setup, Signal, Trigger,
    ids,
};

use super::Bench;
use super::member::Member;
use crate::tsp::swept_smu;

/// When set, every sequence runs point by point from the host.
const HOST_LOOP_VARIABLE: &str = "LPT_HOST_SWEEPS";

impl Bench {
    /// Runs `work` on a unit's device and its channel there, after whatever the other links were sent.
    ///
    /// A source is zeroed even if another link has failed, or its own has; the other's error then follows.
    pub(super) fn change<T>(
        &mut self,
        unit: usize,
        is_live: bool,
        work: impl FnOnce(&mut Member, usize) -> Result<T>,
    ) -> Result<T> {
        let (index, channel) = self.place(unit)?;
        let others = self.catch_up(Some(index));
        let member = &mut self.members[index];
        if is_live {
            others.clone()?;
            member.may_be_live = true;
        } else {
            member.revive()?;
        }
        member.is_used = true;
        let outcome = work(member, channel);
        others.and(outcome)
    }

    /// The units are all behind one link.
    fn pulse_together<const N: usize>(
        &mut self,
        units: [usize; N],
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Result<[Option<[Reading; 2]>; N]> {
        let mut channels = Vec::new();
        for unit in units {
            self.refuse_if_bound(unit, "pulse")?;
            self.setups[unit] = Some(Setup { level: 0.0, ..*setup });
            channels.push(self.place(unit)?.1);
        }
        let end = self.now() + seconds;
        let readings =
            self.change(units[0], true, |member, _| member.device.pulse(&channels, setup, seconds, read))?;
        let time = self.advance_to(end);
        self.check_wired(self.place(units[0])?.0)?;
        let pairs: &[[Reading; 2]] = readings.as_chunks().0;
        Ok(std::array::from_fn(|lane| Some(pairs.get(lane)?.map(|reading| Reading { time, ..reading }))))
    }

    /// The capacitance meters that `insbind` has given this SMU.
    fn bound_meters(&self, smu: usize) -> Vec<(usize, CapSetup)> {
        let setups = self.cap_setups.iter().enumerate();
        setups
            .filter_map(|(meter, setup)| Some((meter, setup.filter(|setup| setup.bias_unit == Some(smu))?)))
            .collect()
    }

    fn refuse_if_bound(&self, unit: usize, what: &str) -> Result<()> {
        if self.bound_meters(unit).is_empty() {
            return Ok(());
        }
        let name = ids::label(self.inventory.units[unit].id);
        Err(Code::BindUnavailable.with(format!(
            "{name} cannot {what} while it is bound: on a bench, the capacitance meter gives the bias in its place."
        )))
    }
}

impl Meters for Bench {
    fn apply(&mut self, unit: usize, setup: &Setup) -> Result<()> {
        if setup.function == Quantity::Current && setup.level != 0.0 {
            self.refuse_if_bound(unit, "force a current")?;
        }
        if setup.level != 0.0 && setup.limit < METER_BIAS_AMPS {
            self.refuse_if_bound(unit, "keep to a current limit or cap below 10 mA")?;
        }
        self.setups[unit] = Some(*setup);
        let applied =
            self.change(unit, setup.level != 0.0, |member, channel| member.device.apply(channel, setup));
        if applied.is_err() && setup.level != 0.0 {
            return applied;
        }
        let meters = self.bound_meters(unit).into_iter();
        meters.map(|(meter, setup)| self.apply_cap(meter, &setup)).fold(applied, Result::and)
    }

    fn apply_cap(&mut self, unit: usize, setup: &CapSetup) -> Result<()> {
        self.cap_setups[unit] = Some(*setup);
        let mut setup = *setup;
        // No cable joins an SMU to a bench meter's bias input, so the meter's own source follows the SMU.
        if let Some(smu) = setup.bias_unit {
            let forced = self.setups[smu].filter(|forced| forced.function == Quantity::Voltage);
            setup.bias[0] = forced.map_or(0.0, |forced| forced.level);
        }
        self.change(unit, setup.bias != [0.0; 2], |member, _| member.device.apply_cap(&setup))
    }

    fn read(&mut self, request: ReadRequest) -> Result<Reading> {
        if matches!(request.signal, Signal::Dc { quantity: Quantity::Current, .. }) {
            self.refuse_if_bound(request.unit, "measure the bias current")?;
        }
        let (index, channel) = self.place(request.unit)?;
        self.catch_up(Some(index))?;
        let reading = self.timed(
            |spent| &mut spent.integration,
            |bench| -> Result<_> {
                let now = bench.now();
                let reading = bench.members[index].device.read(channel, request.signal, now)?;
                Ok(Reading { time: bench.advance_to(reading.time), ..reading })
            },
        );
        reading.and_then(|reading| self.check_wired(index).map(|()| reading))
    }

    fn pulse(
        &mut self,
        unit: usize,
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Result<Option<[Reading; 2]>> {
        self.pulse_together([unit], setup, seconds, read).map(|[readings]| readings)
    }

    fn pulse_pair(
        &mut self,
        units: [usize; 2],
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Option<Result<[Option<[Reading; 2]>; 2]>> {
        let shares_a_link = self.places[units[0]]?.0 == self.places[units[1]]?.0;
        shares_a_link.then(|| self.pulse_together(units, setup, seconds, read))
    }

    fn run_sequence(&mut self, sequence: &Sequence) -> Result<Option<Vec<Reading>>> {
        let triggers = sequence.triggers.iter().filter_map(|trigger| match trigger {
            Trigger::Measured { measurement, .. } => Some(measurement),
            Trigger::Elapsed { .. } => None,
        });
        let source = swept_smu(sequence);
        let measured = sequence.scans.iter().chain(triggers).map(|measurement| measurement.request.unit);
        let units: Vec<usize> = source.map(|(unit, _)| unit).into_iter().chain(measured).collect();
        let Some(&first) = units.first() else { return Ok(None) };
        if std::env::var_os(HOST_LOOP_VARIABLE).is_some()
            || units.iter().any(|&unit| !self.bound_meters(unit).is_empty())
        {
            return Ok(None);
        }
        let (index, _) = self.place(first)?;
        self.catch_up(Some(index))?;
        self.members[index].is_used = true;
        self.members[index].may_be_live |= source.is_some();
        let outcome = self.timed(
            |spent| &mut spent.integration,
            |bench| -> Result<_> {
                let now = bench.now();
                let outcome = bench.members[index].device.run_sequence(sequence, now)?;
                Ok(outcome.inspect(|outcome| _ = bench.advance_to(outcome.end)))
            },
        );
        let Some(outcome) = outcome? else { return Ok(None) };
        if let Some((unit, setup)) = source {
            self.setups[unit] = Some(Setup { level: outcome.level, ..setup });
        }
        self.check_wired(index)?;
        Ok(Some(outcome.readings))
    }
}
