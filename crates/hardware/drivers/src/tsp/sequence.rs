//! A sweep, search or block of readings as statements for the runtime.

use lpt_instrument::{Condition, Levels, Measurement, OnTrigger, Sequence, Setup, Signal, Swept, Trigger};

use super::session::BLOCK;
use super::smu::{READING, Smu, letter};

const NUMBERS_PER_STATEMENT: usize = 32;

pub struct Program {
    pub statements: Vec<String>,
    /// The most seconds between two parts of the reply.
    pub patience: f64,
    pub most_readings: usize,
}

/// A Lua number. The language has no literal for infinity.
fn number(value: f64) -> String {
    if value.is_finite() { format!("{value:e}") } else { format!("({:e}/0)", value.signum()) }
}

fn add_numbers<'a>(list: &'a str, values: &'a [f64]) -> impl Iterator<Item = String> + 'a {
    values.chunks(NUMBERS_PER_STATEMENT).map(move |chunk| {
        let numbers: Vec<_> = chunk.iter().copied().map(number).collect();
        format!("lpt.add(\"{list}\",{{{}}})", numbers.join(","))
    })
}

fn condition(condition: Condition, absolute: bool) -> String {
    let threshold = |value: f64| number(if absolute { value.abs() } else { value });
    match condition {
        Condition::AtLeast(value) => format!("absolute={absolute},at_least={}", threshold(value)),
        Condition::Below(value) => format!("absolute={absolute},below={}", threshold(value)),
        Condition::Compliance(limited) => format!("limited={limited}"),
    }
}

pub fn swept_smu(sequence: &Sequence) -> Option<(usize, Setup)> {
    match sequence.source? {
        Swept::Smu(unit, setup) => Some((unit, setup)),
        Swept::MeterBias { .. } => None,
    }
}

/// The level of the first point, if the sequence forces any.
pub fn first_level(levels: &Levels) -> Option<f64> {
    match *levels {
        Levels::Linear { start, .. } => Some(start),
        Levels::List(levels) => levels.first().copied(),
        Levels::Bisect { min, max, .. } => Some((min + max) / 2.0),
        Levels::Unchanged { .. } => None,
    }
}

/// The largest magnitude among the levels.
pub fn peak_level(levels: &Levels) -> f64 {
    match *levels {
        Levels::Linear { start: a, end: b, .. } | Levels::Bisect { min: a, max: b, .. } => {
            a.abs().max(b.abs())
        }
        Levels::List(levels) => levels.iter().fold(0.0, |peak, level| level.abs().max(peak)),
        Levels::Unchanged { .. } => 0.0,
    }
}

/// `None` unless `find` knows every unit and the readings are all DC.
pub fn compile<'a>(
    sequence: &Sequence,
    now: f64,
    find: impl Fn(usize) -> Option<&'a Smu>,
) -> Option<Program> {
    let (mut per_point, mut longest_reading) = (0, 0f64);
    let mut measurement = |measurement: &Measurement| {
        let Measurement { request, count, interval, indicator } = *measurement;
        let Signal::Dc { quantity, plc, hold_range } = request.signal else { return None };
        let smu = find(request.unit)?;
        per_point += count as usize;
        longest_reading = longest_reading.max(smu.longest_reading(plc) + interval);
        let (unit, quantity, indicator) =
            (&smu.handle, letter(quantity), indicator.map_or("nil".into(), number));
        Some(format!(
            "u={unit},q=\"{quantity}\",plc={plc:e},hold={hold_range},count={count},interval={interval:e},indicator={indicator}"
        ))
    };
    let mut statements = vec!["lpt.clear_lists()".to_owned()];
    for scan in &sequence.scans {
        statements.push(format!("lpt.add(\"scans\",{{{{{}}}}})", measurement(scan)?));
    }
    let mut timers = 0;
    for trigger in &sequence.triggers {
        let fields = match trigger {
            Trigger::Measured { measurement: taken, condition: test, absolute } => {
                format!("{},{}", measurement(taken)?, condition(*test, *absolute))
            }
            Trigger::Elapsed { origin, condition: test } => {
                timers += 1;
                format!("origin={origin:e},{}", condition(*test, false))
            }
        };
        statements.push(format!("lpt.add(\"triggers\",{{{{{fields}}}}})"));
    }
    let points = sequence.levels.points();
    let extra_delays = &sequence.extra_delays[..sequence.extra_delays.len().min(points)];
    statements.extend(add_numbers("delays", extra_delays));
    let mut source = "first=0".to_owned();
    if sequence.source.is_some() {
        let (unit, setup) = swept_smu(sequence)?;
        let shape = match sequence.levels {
            Levels::Linear { start, end, .. } => format!("kind=\"linear\",a={start:e},b={end:e}"),
            Levels::Bisect { min, max, .. } => format!("kind=\"bisect\",a={min:e},b={max:e}"),
            Levels::List(levels) => {
                statements.extend(add_numbers("levels", levels));
                "kind=\"list\"".to_owned()
            }
            Levels::Unchanged { .. } => return None,
        };
        let (unit, first) = (&find(unit)?.handle, first_level(&sequence.levels)?);
        source = format!("u={unit},q=\"{}\",first={first:e},{shape}", letter(setup.function));
    }
    let (delay, stop) = (sequence.delay, sequence.on_trigger == OnTrigger::Stop);
    statements.push(format!(
        "lpt.clock({now:e}) lpt.sweep({{{source},points={points},delay={delay:e},stop={stop}}})"
    ));

    // A full block leaves the instrument at once, so a long sweep needs no long timeout.
    let per_point = per_point + timers;
    let most_readings = points * per_point;
    let per_block = BLOCK / READING;
    let block_points = per_block.checked_div(per_point).map_or(points, |whole| points.min(whole + 2));
    let longest_wait = delay + extra_delays.iter().copied().fold(0.0, f64::max);
    const SOURCE_CHANGE: f64 = 0.01;
    let patience = block_points as f64 * (longest_wait + SOURCE_CHANGE)
        + most_readings.min(per_block + 1) as f64 * longest_reading;
    Some(Program { statements, patience, most_readings })
}
