//! The scan table, the sweeps and the search.

use lpt_instrument::{Code, Error, Levels, OnTrigger, Quantity, Reading, Result, Sequence, Trigger, special};
use lpt_sweep::{Point, ScanEntry, TriggerEntry};
use lpt_trace::Outcome;

use super::meter_unit::MeterUnit;
use super::readings::{self, Reader};
use super::{Rig, check, each, timers};
use crate::Call;

/// An SMU cannot wait longer at one point.
const LONGEST_STEP_DELAY: f64 = 2147.483;

/// A sweep's or search's checked arguments.
struct Plan<'a> {
    source: Option<(i32, Quantity)>,
    levels: Levels<'a>,
    largest: f64,
    delay: f64,
}

/// Where one scan entry's values come from.
enum Column {
    Reading(Reader),
    Snapshot {
        origin: f64,
    },
    Level,
    TriggerReading {
        is_reversed: bool,
    },
    /// This many arrays are left alone.
    Unused(usize),
}

fn point_count(call: &Call) -> Option<Result<usize>> {
    Some(match *call {
        Call::Scnmeas => Ok(1),
        Call::Sweep { steps, .. } => {
            check::points(steps, 4).and_then(|steps| check::points(steps as i64 + 1, 4))
        }
        Call::ArraySweep { ref levels, .. } => check::points(levels.len() as i64, 2),
        Call::BreakdownSweep { points, .. } => {
            check::within(points, 1..=check::MOST_READINGS, 4).map(|n| n as usize)
        }
        Call::Search { iterations, .. } => check::within(iterations, 1..=16, 4).map(|n| n as usize),
        _ => return None,
    })
}

/// The most slots that a call may fill in each scan array: none if its count is bad. `None` for other calls.
#[inline]
pub fn scanned_points(call: &Call) -> Option<usize> {
    point_count(call).map(|count| count.unwrap_or(0))
}

fn plan(call: &Call) -> Result<Plan<'_>> {
    let points = point_count(call).unwrap_or(Ok(1))?;
    let ends = |a: f64, b: f64| Ok::<_, Error>(check::finite(a, 2)?.abs().max(check::finite(b, 3)?.abs()));
    let (source, levels, largest, delay) = match *call {
        Call::Sweep { quantity, id, start, end, delay, .. }
        | Call::BreakdownSweep { quantity, id, start, end, delay, .. } => (
            (id, quantity),
            Levels::Linear { start, end, points },
            ends(start, end)?,
            check::seconds(delay, 5)?,
        ),
        Call::Search { quantity, id, min, max, delay, .. } => {
            ((id, quantity), Levels::Bisect { min, max, points }, ends(min, max)?, check::seconds(delay, 5)?)
        }
        Call::ArraySweep { quantity, id, delay, ref levels } => {
            let largest = levels
                .iter()
                .try_fold(0.0, |most: f64, &level| check::finite(level, 4).map(|l| most.max(l.abs())))?;
            ((id, quantity), Levels::List(levels), largest, check::seconds(delay, 3)?)
        }
        _ => {
            return Ok(Plan { source: None, levels: Levels::Unchanged { points }, largest: 0.0, delay: 0.0 });
        }
    };
    Ok(Plan { source: Some(source), levels, largest, delay })
}

impl Rig {
    pub(super) fn add_scan(&mut self, entry: ScanEntry) -> Result<()> {
        match entry {
            ScanEntry::Reading(probe) => drop(self.reader(probe)?),
            ScanEntry::Snapshot { timer } => drop(timers::index(timer)?),
            ScanEntry::Level | ScanEntry::TriggerReading | ScanEntry::Retired { .. } => {}
        }
        self.session.scans.push(entry)
    }

    pub fn retire_scan(&mut self, index: usize) {
        self.session.scans.retire(index);
    }

    pub(super) fn set_extra_delays(&mut self, delays: &[f64]) -> Result<()> {
        check::points(delays.len() as i64, 1)?;
        let to_milliseconds = |&delay| check::seconds(delay, 2).map(|delay| (delay * 1e3).round() / 1e3);
        self.session.extra_delays = delays.iter().map(to_milliseconds).collect::<Result<_>>()?;
        Ok(())
    }

    fn columns(&mut self, is_search: bool, out: &mut Outcome) -> Result<Vec<Column>> {
        let entries = self.session.scans.entries().to_vec();
        let is_reversed =
            matches!(self.session.triggers.entries(), [TriggerEntry::ReversedCurrent { .. }, ..]);
        let column = |entry: ScanEntry| match entry {
            _ if is_search && !entry.is_filled_by_search() => Ok(Column::Unused(entry.width())),
            ScanEntry::Reading(probe) => self.reader_for_now(probe, out).map(Column::Reading),
            ScanEntry::Snapshot { timer } => {
                self.session.timers.origin(timer).map(|origin| Column::Snapshot { origin })
            }
            ScanEntry::Retired { width } => Ok(Column::Unused(width)),
            ScanEntry::Level => Ok(Column::Level),
            ScanEntry::TriggerReading => Ok(Column::TriggerReading { is_reversed }),
        };
        entries.into_iter().map(column).collect()
    }

    pub(super) fn sweep(&mut self, call: &Call, out: &mut Outcome) -> Result<()> {
        let plan = plan(call)?;
        let (is_search, stops) =
            (matches!(call, Call::Search { .. }), matches!(call, Call::BreakdownSweep { .. }));
        if is_search && self.session.triggers.entries().is_empty() {
            return Err(Code::BadParameter.with("A search needs a trigger."));
        }
        let extra_delays = match plan.levels {
            Levels::List(levels) => self.session.extra_delays.iter().copied().take(levels.len()).collect(),
            _ => Vec::new(),
        };
        if plan.delay + extra_delays.iter().copied().fold(0.0, f64::max) > LONGEST_STEP_DELAY {
            return Err(Code::BadParameter
                .with(format!("The delay at a point may be {LONGEST_STEP_DELAY} s at most.")));
        }
        let result = self.run_plan(&plan, &extra_delays, stops, out);
        let cleared = if stops { self.devclr() } else { Ok(()) };
        let levels = result?;
        cleared?;
        if is_search || stops {
            each(self.lanes).for_each(|(lane, _)| out.lane(lane).values.push(levels[lane]));
        }
        Ok(())
    }

    fn run_plan(
        &mut self,
        plan: &Plan,
        extra_delays: &[f64],
        stops: bool,
        out: &mut Outcome,
    ) -> Result<[f64; 2]> {
        let is_search = matches!(plan.levels, Levels::Bisect { .. });
        // Every check that can fail comes before the source changes its function or range.
        self.columns(is_search, out)?;
        let has_source = plan.source.is_some();
        if has_source {
            self.triggers(out)?;
        }
        let output = plan
            .source
            .map(|(id, quantity)| self.prepare_output(id, quantity, plan.largest, out))
            .transpose()?;
        let columns = self.columns(is_search, out)?;
        let triggers = if has_source { self.triggers(out)? } else { Vec::new() };

        let scan_readers = columns
            .iter()
            .filter_map(|column| if let Column::Reading(reader) = column { Some(reader) } else { None });
        let sequences = self.lanes.map(|site| {
            let site = site?;
            let for_site = |&(trigger, reader): &(Trigger, Option<Reader>)| match (trigger, reader) {
                (Trigger::Measured { condition, absolute, .. }, Some(reader)) => {
                    Trigger::Measured { measurement: reader.measurement(site), condition, absolute }
                }
                _ => trigger,
            };
            Some(Sequence {
                source: output.map(|output| self.swept(output, site)),
                levels: plan.levels,
                delay: plan.delay,
                extra_delays,
                scans: scan_readers.clone().map(|reader| reader.measurement(site)).collect(),
                triggers: triggers.iter().map(for_site).collect(),
                on_trigger: if stops { OnTrigger::Stop } else { OnTrigger::Freeze },
            })
        });
        let width = self.session.scans.entries().iter().map(ScanEntry::width).sum();
        for (lane, site) in each(self.lanes) {
            out.lane(lane).arrays.resize_with(width, || Vec::with_capacity(plan.levels.points()));
            // Should the run fail, the source is somewhere within this.
            output.inspect(|&output| self.note_level(output, site, plan.largest));
        }

        let mut clock = [self.session.timers.latest_stamp(); 2];
        let mut last: [Vec<Reading>; 2] = Default::default();
        let result =
            lpt_sweep::run(&mut *self.rack, sequences.each_ref().map(Option::as_ref), |lane, point| {
                store(&columns, &self.meters, point, &mut clock[lane], &mut out.lane(lane).arrays);
                last[lane].clear();
                last[lane].extend(point.scans.iter().chain(&point.triggers).map(|sample| sample.last));
                // Triggers are meant to run into limits, so only stored readings count as hazards.
                point.scans.iter().for_each(|sample| readings::note_hazards(&mut out.hazards, &sample.last));
            });
        let levels =
            result.inspect_err(|_| output.into_iter().for_each(|output| drop(self.zero(output.slot()))))?;
        for (lane, site) in each(self.lanes) {
            output.inspect(|&output| self.note_level(output, site, levels[lane]));
            let readers =
                scan_readers.clone().map(Some).chain(triggers.iter().map(|(_, reader)| reader.as_ref()));
            for (reader, reading) in readers.zip(&last[lane]) {
                reader.inspect(|reader| self.note_reading(reader, site, reading, &mut Default::default()));
            }
        }
        Ok(levels)
    }
}

/// Appends one point to the arrays. `clock` is the time of the latest reading.
#[inline]
fn store(
    columns: &[Column],
    meters: &[MeterUnit],
    point: &Point,
    clock: &mut Option<f64>,
    arrays: &mut [Vec<f64>],
) {
    let (mut arrays, mut samples) = (arrays.iter_mut(), point.scans.iter());
    for column in columns {
        let (values, width) = match column {
            Column::Reading(reader) => {
                let Some(sample) = samples.next() else { continue };
                *clock = Some(sample.last.time);
                (readings::values(meters, reader, sample), reader.what.width())
            }
            Column::Snapshot { origin } => (
                [clock.filter(|time| time >= origin).map_or(special::NOT_MEASURED, |time| time - origin); 2],
                1,
            ),
            Column::Level => ([point.level; 2], 1),
            Column::TriggerReading { is_reversed } => {
                let value = point.triggers.first().map_or(special::NOT_MEASURED, |sample| sample.value);
                ([if *is_reversed { special::negated(value) } else { value }; 2], 1)
            }
            Column::Unused(width) => {
                arrays.nth(width - 1);
                continue;
            }
        };
        values[..width].iter().zip(&mut arrays).for_each(|(&value, array)| array.push(value));
    }
    *clock = point.triggers.last().map(|sample| sample.last.time).or(*clock);
}
