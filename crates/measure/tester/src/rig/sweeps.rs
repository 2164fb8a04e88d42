//! The sweeps and the search.

use lpt_instrument::{Code, Error, Levels, OnTrigger, Quantity, Reading, Result, Sequence, Trigger, ids};
use lpt_sweep::ScanEntry;
use lpt_trace::Outcome;

use super::cvu::MOST_CVU_STEPS;
use super::readings::{self, Reader};
use super::scan_columns::{Column, store};
use super::{Rig, check, each};
use crate::Call;

/// An SMU cannot wait longer at one point.
const LONGEST_STEP_DELAY: f64 = 2147.483;

/// A sweep's or search's checked arguments.
struct Plan<'a> {
    source: Option<(i32, Quantity)>,
    levels: Levels<'a>,
    largest: f64,
    delay: f64,
    /// What `rtfary` gets when the caller sweeps something itself.
    own_level: Option<f64>,
}

fn point_count(call: &Call) -> Option<Result<usize>> {
    Some(match *call {
        Call::Scnmeas => Ok(1),
        Call::Sweep { steps, .. } => {
            check::points(steps, 4).and_then(|steps| check::points(steps as i64 + 1, 4))
        }
        Call::ArraySweep { ref levels, .. } => check::points(levels.len() as i64, 2),
        Call::FrequencySweep { ref frequencies, .. } => Ok(frequencies.len()),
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
            return Ok(Plan {
                source: None,
                levels: Levels::Unchanged { points },
                largest: 0.0,
                delay: 0.0,
                own_level: None,
            });
        }
    };
    Ok(Plan { source: Some(source), levels, largest, delay, own_level: None })
}

impl Rig {
    pub fn retire_scan(&mut self, index: usize) {
        self.session.scans.retire(index);
    }

    pub(super) fn set_extra_delays(&mut self, delays: &[f64]) -> Result<()> {
        check::points(delays.len() as i64, 1)?;
        let to_milliseconds = |&delay| check::seconds(delay, 2).map(|delay| (delay * 1e3).round() / 1e3);
        self.session.extra_delays = delays.iter().map(to_milliseconds).collect::<Result<_>>()?;
        Ok(())
    }

    pub(super) fn sweep(&mut self, call: &Call, out: &mut Outcome) -> Result<()> {
        let plan = plan(call)?;
        let (is_search, stops) =
            (matches!(call, Call::Search { .. }), matches!(call, Call::BreakdownSweep { .. }));
        if is_search && self.session.triggers.entries().is_empty() {
            return Err(Code::BadParameter.with("A search needs a trigger."));
        }
        if matches!(*call, Call::Sweep { id, steps, .. } if ids::is_cvu(id) && steps > MOST_CVU_STEPS as i64)
        {
            return Err(check::too_many(4));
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

    /// Appends one point to the scan table's arrays, as a sweep at this level would.
    pub(super) fn scan_once(&mut self, level: f64, out: &mut Outcome) -> Result<()> {
        self.run_plan(&Plan { own_level: Some(level), ..plan(&Call::Scnmeas)? }, &[], false, out).map(drop)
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
        self.columns(is_search, None, out)?;
        let has_source = plan.source.is_some();
        if has_source {
            self.triggers(out)?;
        }
        let output = plan
            .source
            .map(|(id, quantity)| self.prepare_output(id, quantity, plan.largest, out))
            .transpose()?;
        let mut columns = self.columns(is_search, output, out)?;
        for column in columns.iter_mut().filter(|column| matches!(column, Column::Level)) {
            *column = plan.own_level.map_or(Column::Level, |level| Column::Constant([level; 2]));
        }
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
                store(&columns, &self.meters, lane, point, &mut clock[lane], &mut out.lane(lane).arrays);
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
