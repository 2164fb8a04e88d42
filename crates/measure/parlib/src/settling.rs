//! Confirms that a search or a sweep was not too quick for the device, and repeats it slowly if it was.
//!
//! The waits that the manual gives allow for 100 pF. A power MOSFET's gate takes a hundred times that, and a
//! search that runs ahead of it ends on a plausible but wrong level. On a device that keeps up, the checks
//! add little time, and two dies can share their calls.

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_instrument::special::NOT_MEASURED;
use lpt_tester::{Call, Revision};

use crate::Span;
use crate::maths::steps::{LONGEST_WAIT, linear};
use crate::report::{Fault, Result};
use crate::session::{LEAST_AMPS, Reading, STEP_SECONDS, Search, Session, Smu};

/// The first wait for a device that has proved slow. Each further one is as long as all before it.
const FIRST_WAIT: f64 = 5e-3;
/// A reading that changes by less than this share while the time doubles is steady.
const STEADY_SHARE: f64 = 5e-4;
/// A reading that differs by more than this share from the settled one was taken too early.
const EARLY_SHARE: f64 = 5e-4;
/// A point that trails by this share of a step spoils a slope, since a change of range lets another catch up.
const TRAILING_SHARE: f64 = 1e-3;
/// What the noise of a source's own readings may be: in volts, and as a share of the range for a current.
const NOISE_VOLTS: f64 = 2e-4;
const NOISE_SHARE: f64 = 1e-3;
/// The lowest range on which a source's current is watched, since lower ones are slow.
const WATCH_AMPS: f64 = 1e-6;

/// Whether `reading` was taken before the device had reached `settled`. Less than `floor` is noise.
pub(crate) fn was_early(reading: Reading, settled: Reading, floor: f64) -> bool {
    match (reading.valid(), settled.valid()) {
        (Some(early), Some(late)) => (early - late).abs() > EARLY_SHARE * late.abs() + floor,
        (early, late) => early.is_some() != late.is_some(),
    }
}

/// What is too small a change to tell from noise, among readings of `sensor` up to `largest`.
pub(crate) fn noise(sensor: Smu, largest: f64) -> f64 {
    match sensor.forces {
        Voltage => 1e-5 * largest + LEAST_AMPS,
        Current => NOISE_VOLTS,
    }
}

/// One quantity's readings while a device settles.
#[derive(Default, Clone, Copy)]
struct Watch {
    last: Option<f64>,
    change: f64,
    reversals: u32,
}

impl Watch {
    /// Takes the next reading. Settling goes one way, or overshoots once, so what turns back twice is noise.
    fn is_steady(&mut self, now: f64, floor: f64) -> bool {
        let Some(change) = self.last.replace(now).map(|before| now - before) else { return false };
        let is_small = change.abs() <= STEADY_SHARE * now.abs() + floor;
        self.reversals += u32::from(change * self.change < 0.0);
        self.change = change;
        is_small || self.reversals >= 2
    }
}

impl Session<'_> {
    /// False in the replay of a trace whose routines confirmed nothing.
    pub(crate) fn confirms(&self) -> bool {
        self.0.revision() >= Revision::SECOND
    }

    /// Keeps a source's current off the slow ranges while it is watched.
    pub(crate) fn prepare_to_watch(&mut self, source: Smu) -> Result<()> {
        if source.forces == Voltage {
            self.run(Call::Setauto { id: source.id })?;
            self.run(Call::LowRange {
                quantity: Current,
                id: source.id,
                range: WATCH_AMPS.min(source.limit),
            })?;
        }
        Ok(())
    }

    /// Forces a level, and reads `sensor` once both it and the source have stopped changing. A sensor may show
    /// nothing while a gate is still charging, and on a Miller plateau only the drain's voltage moves.
    /// A change of less than `floor` in the sensor does not count.
    pub(crate) fn read_settled(
        &mut self,
        source: Smu,
        level: f64,
        sensor: Smu,
        floor: f64,
    ) -> Result<Reading> {
        self.force(source, level)?;
        let watched =
            [(source, Voltage), (source, Current), (sensor, sensor.forces.other()), (sensor, sensor.forces)];
        let mut watches = [Watch::default(); 4];
        let mut wait = FIRST_WAIT;
        // Counted, not read from the clock, so that a replay makes the same calls.
        let mut waited = 0.0;
        while waited <= LONGEST_WAIT {
            self.wait(wait)?;
            let mut is_settled = true;
            for (index, (smu, quantity)) in watched.into_iter().enumerate() {
                let floor = match (index, quantity) {
                    (2, _) => floor,
                    (_, Voltage) => NOISE_VOLTS,
                    (_, Current) => NOISE_SHARE * WATCH_AMPS,
                };
                is_settled &= watches[index].is_steady(self.glance(smu, quantity)?, floor);
            }
            if is_settled {
                return self.read(sensor);
            }
            waited += wait;
            wait = waited;
        }
        log::warn!("the device is still settling after {waited:.0} s, so there is no result");
        Err(Fault::Special(NOT_MEASURED))
    }

    /// Reads `sensor` at a level that has been read before, after a longer wait.
    pub(crate) fn read_again(&mut self, source: Smu, level: f64, sensor: Smu) -> Result<Reading> {
        self.force(source, level)?;
        self.wait(FIRST_WAIT)?;
        self.read(sensor)
    }

    /// A search whose result has been confirmed on the settled device. Leaves that level on.
    pub(crate) fn search(&mut self, search: &Search) -> Result<f64> {
        let level = self.bisect(search)?;
        if !self.confirms() {
            return Ok(level);
        }
        let is_dual_site = self.0.second_site_offset().is_some();
        let stands = if is_dual_site { self.repeats(search, level)? } else { self.responds(search, level)? };
        if stands { Ok(level) } else { self.confirm_search(search, level) }
    }

    /// Reads a search's sensor after twice the search's own wait.
    fn look(&mut self, search: &Search) -> Result<f64> {
        self.wait(2.0 * search.delay)?;
        self.glance(search.sensor, search.sensor.forces.other())
    }

    /// Whether the reading crosses the target when the source moves from `level` by the search's resolution, and
    /// crosses back when it returns. A device that is still drifting may do the first, but not the second.
    fn responds(&mut self, search: &Search, level: f64) -> Result<bool> {
        let is_past = |value: f64| (value >= search.target) == search.rises;
        let is_on_target = |value: f64| (value - search.target).abs() <= STEADY_SHARE * search.target.abs();
        let first = self.look(search)?;
        // So fine a resolution may be lost in noise.
        if is_on_target(first) && is_on_target(self.look(search)?) {
            return Ok(true);
        }
        self.force(search.source, level + if is_past(first) { -1.0 } else { 1.0 } * search.resolution())?;
        let has_crossed = is_past(self.look(search)?) != is_past(first);
        self.force(search.source, level)?;
        Ok(has_crossed && is_past(self.look(search)?) == is_past(first))
    }

    /// Whether a slower search finds `level` too, with a reading there that is steady and near the target. No
    /// call depends on `level`, which differs between two dies.
    fn repeats(&mut self, search: &Search, level: f64) -> Result<bool> {
        const SLOWER: f64 = 4.0;
        const NEAR: std::ops::RangeInclusive<f64> = 0.5..=2.0;
        if search.sensor.forces == Voltage {
            // Only the side of the target matters, and ranges far below it are slow.
            self.run(Call::LowRange { quantity: Current, id: search.sensor.id, range: search.target.abs() })?;
        }
        let again = self.bisect(&Search { delay: SLOWER * search.delay, ..*search })?;
        let (first, second) = (self.look(search)?, self.look(search)?);
        let is_steady =
            (first - second).abs() <= SLOWER * STEADY_SHARE * second.abs() + noise(search.sensor, 0.0);
        let agrees = (again - level).abs() <= 2.5 * search.resolution().abs();
        // A sensor in compliance is steady at any level.
        let is_free = second.abs() < 0.99 * search.sensor.limit.abs();
        Ok(agrees && is_steady && is_free && NEAR.contains(&(second / search.target)))
    }

    /// Keeps `level` if the settled device crosses the target within the search's resolution of it, or does not
    /// cross before the end that it lies on. Otherwise searches again, waiting at each step.
    pub(crate) fn confirm_search(&mut self, search: &Search, mut level: f64) -> Result<f64> {
        let Span(start, stop) = search.span;
        let resolution = search.resolution();
        let is_end = |level: f64| (level - start).abs().min((level - stop).abs()) < 0.5 * resolution.abs();
        self.prepare_to_watch(search.source)?;
        let mut is_bracketed = true;
        for (side, should_be_past) in [(level - resolution, false), (level + resolution, true)] {
            is_bracketed = is_bracketed && (is_end(side) || self.is_past(search, side)? == should_be_past);
        }
        if !is_bracketed {
            let (mut before, mut past) = (start, stop);
            for _ in 0..search.iterations {
                let middle = (before + past) / 2.0;
                *(if self.is_past(search, middle)? { &mut past } else { &mut before }) = middle;
            }
            level = (before + past) / 2.0;
        }
        self.is_past(search, level).map(|_| level)
    }

    /// Whether, at `level`, the settled device is on the side of the target that the span's stop is on.
    fn is_past(&mut self, search: &Search, level: f64) -> Result<bool> {
        let floor = STEADY_SHARE * search.target.abs() + noise(search.sensor, 0.0);
        let reading = self.read_settled(search.source, level, search.sensor, floor)?;
        Ok((reading.value >= search.target) == search.rises)
    }

    /// Brings the source to a sweep's first level, which may be a far larger step than the others, and so shows
    /// a lag that they hide. Gives an early reading there.
    pub(crate) fn approach_sweep(&mut self, source: Smu, start: f64, sensor: Smu) -> Result<Reading> {
        self.force(source, start)?;
        self.wait(STEP_SECONDS)?;
        if self.was_limited(source)? {
            self.slew(source, start)?;
        }
        self.read(sensor)
    }

    /// Whether a sweep's `point` fell short of the `late` reading by too little to spoil it, but by enough to spoil
    /// a slope. One more reading tells that from noise.
    fn trailed(&mut self, sensor: Smu, [before, point, late]: [Reading; 3], floor: f64) -> Result<bool> {
        let rise = point.value - before.value;
        let shortfall = (late.value - point.value) * rise.signum();
        let allowed = (TRAILING_SHARE * rise.abs()).max(0.1 * EARLY_SHARE * late.value.abs()) + floor;
        if [before, point, late].iter().any(|reading| reading.at_limit) || shortfall <= allowed {
            return Ok(false);
        }
        Ok((self.read(sensor)?.value - late.value).abs() < 0.2 * shortfall)
    }

    /// Compares a finished sweep's first point with the `early` reading there, and reads two more points again.
    /// If the device had not settled at either, replaces all of `columns` with settled readings.
    pub(crate) fn confirm_sweep(
        &mut self,
        source: Smu,
        span: Span,
        early: Reading,
        sensors: &[Smu],
        columns: &mut [Vec<Reading>],
    ) -> Result<()> {
        let (sensor, swept) = (sensors[0], &columns[0]);
        let levels: Vec<_> = linear(span, swept.len()).collect();
        let Some(last) = swept.len().checked_sub(1) else { return Ok(()) };
        let largest =
            swept.iter().filter_map(|reading| reading.valid()).fold(0.0, |most, value| value.abs().max(most));
        let floor = noise(sensor, largest);

        // A lag shows where the curve is steep. The last point needs no new level, so it serves if it can.
        let rise = |at: usize| {
            swept[at].valid().zip(swept[at - 1].valid()).map_or(0.0, |(to, from)| (to - from).abs())
        };
        let steepest = (1..=last).max_by(|&a, &b| rise(a).total_cmp(&rise(b))).unwrap_or(last);
        let checked = if last > 0 && rise(last) < 0.1 * rise(steepest) { steepest } else { last };
        let mut lags = was_early(early, swept[0], floor);
        // A change of range gives a point time to catch up, so its neighbour is checked too.
        for at in (checked.saturating_sub(1)..=checked).rev() {
            if lags {
                break;
            }
            if at != last {
                self.force(source, levels[at])?;
            }
            self.wait(FIRST_WAIT)?;
            let is_charging = self.was_limited(source)? && source.id != sensor.id;
            let late = self.read(sensor)?;
            lags = is_charging
                || was_early(swept[at], late, floor)
                || at > 0 && self.trailed(sensor, [swept[at - 1], swept[at], late], floor)?;
        }
        if !lags {
            return Ok(());
        }
        if sensors.iter().all(|sensor| sensor.id != source.id) {
            self.prepare_to_watch(source)?;
        }
        for (at, &level) in levels.iter().enumerate() {
            columns[0][at] = self.read_settled(source, level, sensor, floor)?;
            for (column, &other) in columns.iter_mut().zip(sensors).skip(1) {
                column[at] = self.read(other)?;
            }
        }
        Ok(())
    }
}
