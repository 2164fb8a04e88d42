//! The loop over a sequence's points.

use lpt_instrument::{Condition, Levels, OnTrigger, Rack, Reading, Result, Sequence, Trigger};

use crate::bench::Bench;
use crate::sample::take;
use crate::{Lanes, Sample, levels};

/// What one lane found at one point.
#[derive(Debug, Default)]
pub struct Point {
    pub level: f64,
    pub scans: Vec<Sample>,
    pub triggers: Vec<Sample>,
    fired: bool,
    frozen: bool,
}

/// Runs a sequence in each lane, on the instruments if they can, and returns each lane's last level.
/// The lanes differ only in their units.
pub fn run(
    rack: &mut dyn Rack,
    sequences: Lanes<&Sequence>,
    mut on_point: impl FnMut(usize, &Point),
) -> Result<[f64; 2]> {
    let Some(shared) = sequences[0] else { return Ok([0.0; 2]) };
    let recorded = if sequences[1].is_none() { rack.run_sequence(shared)? } else { None };
    let mut bench = match recorded {
        Some(readings) => Bench::Recorded(readings.into_iter()),
        None => Bench::Live(rack),
    };
    let is_search = matches!(shared.levels, Levels::Bisect { .. });
    let mut running = sequences;
    let mut points = [Point::default(), Point::default()];
    for index in 0..shared.levels.points() {
        force_next(&mut bench, running, index, &mut points)?;
        if shared.source.is_some() || index > 0 {
            bench.wait(shared.delay + shared.extra_delays.get(index).unwrap_or(&0.0))?;
        }
        read_point(&mut bench, shared, running, &mut points)?;
        for (lane, point) in points.iter_mut().enumerate() {
            let Some(sequence) = running[lane] else { continue };
            on_point(lane, point);
            point.frozen |= point.fired && !is_search;
            if point.frozen && sequence.on_trigger == OnTrigger::Stop {
                running[lane] = None;
                // A device that has broken down must not stay under stress while the other lane goes on.
                if let (Some(source), Some(_)) = (&sequence.source, running[1 - lane]) {
                    bench.force(source, 0.0)?;
                }
            }
        }
        if matches!(running, [None, None]) {
            break;
        }
    }
    if is_search {
        force_next(&mut bench, running, shared.levels.points(), &mut points)?;
    }
    bench.finish()?;
    Ok(points.map(|point| point.level))
}

fn force_next(
    bench: &mut Bench,
    running: Lanes<&Sequence>,
    index: usize,
    points: &mut [Point; 2],
) -> Result<()> {
    for (sequence, point) in running.iter().zip(points) {
        if let Some(Sequence { source: Some(source), levels, .. }) = sequence.filter(|_| !point.frozen) {
            point.level = levels::at(levels, index, point.level, point.fired);
            bench.force(source, point.level)?;
        }
    }
    Ok(())
}

fn read_point(
    bench: &mut Bench,
    shared: &Sequence,
    running: Lanes<&Sequence>,
    points: &mut [Point; 2],
) -> Result<()> {
    for point in points.iter_mut() {
        point.scans.clear();
        point.triggers.clear();
        point.fired = false;
    }
    for scan in 0..shared.scans.len() {
        let samples = take(bench, running.map(|sequence| sequence.map(|sequence| &sequence.scans[scan])))?;
        points.iter_mut().zip(samples).for_each(|(point, sample)| point.scans.push(sample));
    }
    for (index, trigger) in shared.triggers.iter().enumerate() {
        let (samples, condition, absolute) = match *trigger {
            Trigger::Elapsed { origin, condition } => {
                let time = bench.now()?;
                let last = Reading { time, ..Reading::default() };
                ([Sample { value: time - origin, last, ..Sample::default() }; 2], condition, false)
            }
            Trigger::Measured { condition, absolute, .. } => {
                let measurements = running.map(|sequence| match &sequence?.triggers[index] {
                    Trigger::Measured { measurement, .. } => Some(measurement),
                    Trigger::Elapsed { .. } => None,
                });
                (take(bench, measurements)?, condition, absolute)
            }
        };
        for (point, sample) in points.iter_mut().zip(samples) {
            point.fired |= holds(condition, absolute, &sample);
            point.triggers.push(sample);
        }
    }
    Ok(())
}

fn holds(condition: Condition, absolute: bool, sample: &Sample) -> bool {
    let compared = |value: f64| if absolute { value.abs() } else { value };
    match condition {
        Condition::AtLeast(threshold) => compared(sample.value) >= compared(threshold),
        Condition::Below(threshold) => compared(sample.value) < compared(threshold),
        Condition::Compliance(wanted) => sample.last.limited == wanted,
    }
}
