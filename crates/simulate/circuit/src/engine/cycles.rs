//! Finds the cycle of a driven or a free oscillation, so that most of its repeats need not be simulated.

use super::envelope::{Cycle, Envelope, Progress};
use super::island::{Island, Tally};
use super::sensitivity::Sensitivity;
use super::step::Run;
use crate::SolveError;
use crate::waveform::{NEVER, Ticks, seconds};

/// Fewer cycles than this are simulated one by one.
const FEW_CYCLES: u32 = 12;
/// Sources repeat together if they do so within this many of the longest period.
const MAX_COMMON_CYCLES: Ticks = 1000;
/// Smaller swings are not taken for an oscillation.
const LEAST_SWING: f64 = 1e-4;

/// A cycle that no longer changes.
pub(super) struct Orbit {
    seconds: f64,
    tally: Tally,
    /// For a driven cycle, its exact period; 0 for a free one.
    period: Ticks,
    /// When the sources next change their ways.
    until: Ticks,
}

impl Orbit {
    fn add_to(&self, tally: &mut Tally, cycles: f64) {
        tally.sums.iter_mut().zip(&self.tally.sums).for_each(|(sum, gain)| *sum += cycles * gain);
        tally.limited.iter_mut().zip(&self.tally.limited).for_each(|(limited, was)| *limited |= was);
    }
}

fn common_period(a: Ticks, b: Ticks) -> Ticks {
    let (short, long) = (a.min(b), a.max(b));
    let mut multiples =
        (1..=MAX_COMMON_CYCLES).map(|count| long.saturating_mul(count)).take_while(|&time| time < NEVER);
    // Periods are rounded to whole ticks, so allow one for each cycle.
    multiples
        .find(|time| (time % short).min(short - time % short) <= (time / short).min(short >> 20))
        .unwrap_or(NEVER)
}

impl Island {
    /// The period that the sources now share, if any is running, and until when.
    fn rhythm(&self) -> (Option<Ticks>, Ticks) {
        self.timed.iter().fold((None, NEVER), |(common, until), timed| {
            let (period, lasts) = timed.waveform.rhythm(self.clock - timed.since);
            let common = common.zip(period).map(|(a, b)| common_period(a, b)).or(common).or(period);
            (common, until.min(self.clock + lasts))
        })
    }

    /// Goes on to `end` under sources that vary.
    pub fn follow_sources(&mut self, end: Ticks) -> Result<(), SolveError> {
        while self.clock < end {
            let (period, until) = self.rhythm();
            self.orbit.take_if(|orbit| self.clock >= orbit.until);
            let stop = end.min(until);
            if let Some(period) = period.filter(|&period| period < NEVER) {
                self.skip_driven_cycles(period, stop, until)?;
            }
            self.integrate(stop)?;
        }
        Ok(())
    }

    fn skip_driven_cycles(&mut self, period: Ticks, stop: Ticks, until: Ticks) -> Result<(), SolveError> {
        let cycles_left = |island: &Self| (stop - island.clock) / period;
        let is_known = |island: &Self| island.orbit.as_ref().is_some_and(|orbit| orbit.period == period);
        if !is_known(self) && cycles_left(self) >= FEW_CYCLES.into() {
            // The first cycle lets fast transients die.
            self.integrate(self.clock + period)?;
            let (mut envelope, mut take_off) = (Envelope::new(), self.clock);
            while cycles_left(self) >= 1 && !is_known(self) {
                self.set_clock(self.clock);
                // The treatment cannot change within a measured cycle, so it goes by a tenth of the period.
                self.treat_leads(0.1 * seconds(period));
                let (cycle, tally) = self.measure_cycle(|island| {
                    island.integrate(island.clock + period).map(|()| seconds(period))
                })?;
                let room = seconds((cycles_left(self) - 1).max(0) * period);
                match envelope.next(self, cycle, room, None)? {
                    Progress::Stayed => {}
                    Progress::Jumped { cycles, .. } => {
                        take_off = self.clock;
                        self.set_clock(self.clock + period * Ticks::from(cycles).min(cycles_left(self) - 1));
                    }
                    Progress::Undone => {
                        self.set_clock(take_off);
                        let plain = cycles_left(self).min((1 << envelope.failures.min(12)) - 1);
                        self.integrate(self.clock + plain * period)?;
                    }
                    Progress::Steady => {
                        self.orbit = Some(Orbit { seconds: seconds(period), tally, period, until })
                    }
                }
            }
        }
        let cycles = cycles_left(self);
        if let Some(orbit) = self.orbit.as_ref().filter(|orbit| orbit.period == period && cycles > 0) {
            orbit.add_to(&mut self.tally, cycles as f64);
            self.set_clock(self.clock + cycles * period);
        }
        Ok(())
    }

    /// Runs `simulate`, which returns the time that it took, and records it as a cycle.
    fn measure_cycle(
        &mut self,
        simulate: impl FnOnce(&mut Self) -> Result<f64, SolveError>,
    ) -> Result<(Cycle, Tally), SolveError> {
        let start = self.system.x.clone();
        let fresh =
            Tally { sums: vec![0.0; self.tally.sums.len()], limited: vec![false; self.tally.limited.len()] };
        let so_far = std::mem::replace(&mut self.tally, fresh);
        self.sensitivity = Some(Sensitivity::new(&self.system));
        let seconds = simulate(self)?;
        let sensitivity = self.sensitivity.take().expect("set above");
        let tally = std::mem::replace(&mut self.tally, so_far);
        let orbit = Orbit { seconds, tally, period: 0, until: 0 };
        orbit.add_to(&mut self.tally, 1.0);
        let moved = self.system.x.iter().zip(&start).map(|(end, start)| end - start);
        let gain = moved.chain(orbit.tally.sums.iter().copied()).chain([seconds]).collect();
        Ok((Cycle::new(start, gain, &sensitivity), orbit.tally))
    }

    /// Passes over the whole cycles of a free oscillation that is known to be steady.
    pub fn skip_known_orbit(&mut self, run: &mut Run) {
        if let Some(orbit) = self.orbit.as_ref().filter(|orbit| orbit.period == 0 && self.clock < orbit.until)
        {
            let rest = run.left % orbit.seconds;
            orbit.add_to(&mut self.tally, ((run.left - rest) / orbit.seconds).round());
            run.pass(run.left - rest);
            run.left = rest;
        }
    }

    /// Watches the next `window` steps for an oscillation, and follows its envelope if there is one.
    pub fn follow_oscillation(&mut self, run: &mut Run, window: usize) -> Result<(), SolveError> {
        let Some((node, level, period)) = self.find_oscillation(run, window)? else { return Ok(()) };
        if run.left < f64::from(FEW_CYCLES) * period || self.cross(run, node, level, 2 * window)?.is_none() {
            return Ok(());
        }
        let first_step = Some(0.05 * self.stepper.times.last_step());
        let mut envelope = Envelope::new();
        let mut take_off = *run;
        while envelope.failures < 4 {
            self.stepper.restart(first_step);
            let mut crossing = None;
            let (mut cycle, tally) = self.measure_cycle(|island| {
                crossing = island.cross(run, node, level, 4 * window)?;
                Ok(crossing.as_ref().map_or(0.0, |crossing| crossing.0))
            })?;
            let Some((seconds, rates)) = crossing else {
                // A jump that stopped the oscillation cannot be checked, so it does not stand.
                if envelope.undo(self, first_step)? {
                    *run = take_off;
                    continue;
                }
                break;
            };
            cycle.end_at_crossing(node, &rates);
            match envelope.next(self, cycle, run.left - 2.5 * seconds, first_step)? {
                Progress::Stayed => break,
                Progress::Jumped { seconds, .. } => {
                    take_off = *run;
                    run.pass(seconds);
                }
                Progress::Undone => *run = take_off,
                Progress::Steady => {
                    let corner = |timed: &super::island::Timed| {
                        self.clock + timed.waveform.piece(self.clock - timed.since).1
                    };
                    let until = self.timed.iter().map(corner).min().unwrap_or(NEVER);
                    self.orbit = Some(Orbit { seconds, tally, period: 0, until });
                    self.skip_known_orbit(run);
                    break;
                }
            }
        }
        Ok(())
    }

    /// The node that swings most slowly among those that swing widely, its middle level, and its period.
    fn find_oscillation(
        &mut self,
        run: &mut Run,
        window: usize,
    ) -> Result<Option<(usize, f64, f64)>, SolveError> {
        let (first, size) = (self.system.pattern.first_voltage, self.system.pattern.size);
        let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); size];
        let mut crossings = vec![0_u32; size];
        let mut counted_seconds = 0.0;
        for index in 0..2 * window {
            if run.left <= 0.0 || self.stepper.quiet_for > 0.0 {
                return Ok(None);
            }
            self.step(run)?;
            for node in first..size {
                let (before, now, (low, high)) =
                    (self.stepper.earlier[node], self.system.x[node], ranges[node]);
                if index < window {
                    ranges[node] = (low.min(now), high.max(now));
                } else if before < 0.5 * (low + high) && now >= 0.5 * (low + high) {
                    crossings[node] += 1;
                }
            }
            counted_seconds += if index < window { 0.0 } else { self.stepper.times.last_step() };
        }
        let swing = |node: usize| ranges[node].1 - ranges[node].0;
        let swinging = || (first..size).filter(|&node| crossings[node] >= 2 && swing(node) > LEAST_SWING);
        let widest = swinging().map(swing).fold(0.0, f64::max);
        let node = swinging().filter(|&node| swing(node) > 0.7 * widest).min_by_key(|&node| crossings[node]);
        Ok(node.map(|node| {
            (node, ranges[node].0 + 0.5 * swing(node), counted_seconds / f64::from(crossings[node]))
        }))
    }

    /// Steps until `node` rises through `level`, and goes back to that very moment. Returns the time taken
    /// and how fast the unknowns, the ports' sums and the time are changing there.
    fn cross(
        &mut self,
        run: &mut Run,
        node: usize,
        level: f64,
        steps: usize,
    ) -> Result<Option<(f64, Vec<f64>)>, SolveError> {
        let mut taken = 0.0;
        for _ in 0..steps {
            if run.left <= 0.0 {
                break;
            }
            self.step(run)?;
            let (system, step) = (&self.system, self.stepper.times.last_step());
            taken += step;
            if self.stepper.earlier[node] >= level || system.x[node] < level {
                continue;
            }
            let moving =
                system.x.iter().zip(&self.stepper.earlier).map(|(now, before)| (now - before) / step);
            let readings =
                (0..system.ports.len()).flat_map(|port| [system.volts(port), system.ports[port].amps]);
            let rates: Vec<_> = moving.chain(readings).chain([1.0]).collect();
            let late = (system.x[node] - level) / rates[node];
            let mut x: Vec<_> = system.x.iter().zip(&rates).map(|(x, rate)| x - late * rate).collect();
            x[node] = level;
            self.tally.sums.iter_mut().zip(&rates[x.len()..]).for_each(|(sum, rate)| *sum -= late * rate);
            self.place(&x, Some(0.05 * step))?;
            run.pass(-late);
            return Ok(Some((taken - late, rates)));
        }
        Ok(None)
    }
}
