//! Independent and controlled sources.

use std::sync::Arc;

use super::parameters::{Given, Parameters};
use super::{Die, Line};
use crate::PulseTrain;
use crate::models::Model;
use crate::models::behavioural::{MAX_INPUTS, Output};
use crate::models::formula::Formula;
use crate::models::operator::Operator;
use crate::netlist::expression::excerpt;
use crate::netlist::fields::Word;
use crate::netlist::resolve::Probe;
use crate::waveform::{LONGEST_SECONDS, NEVER, Polyline, Sine, Waveform, ticks};

const SOURCE_KEYWORDS: [&str; 15] = [
    "dc", "ac", "m", "rser", "cpar", "pulse", "sin", "sine", "pwl", "exp", "sffm", "am", "trnoise",
    "trrandom", "external",
];
/// An `exp` source is drawn as straight lines, this many in each time constant, which is within 0.02 % of its
/// swing, and for this many time constants.
const CHORDS_PER_TIME_CONSTANT: usize = 25;
const TIME_CONSTANTS: usize = 20;
const MAX_COEFFICIENTS: usize = 100;

impl Die<'_> {
    pub(super) fn independent_source(&mut self, line: Line) -> Result<(), String> {
        line.word(2, "node")?;
        let is_keyword = |word: &Word| SOURCE_KEYWORDS.contains(&word.text.as_str());
        let mut clauses = Vec::new();
        for clause in line.fields.words[3..].chunk_by(|_, next| !is_keyword(next)) {
            let (keyword, values) =
                if is_keyword(&clause[0]) { (&*clause[0].text, &clause[1..]) } else { ("dc", clause) };
            clauses
                .push((keyword, values.iter().map(|word| line.number(word)).collect::<Result<Vec<_>, _>>()?));
        }
        let is_voltage = line.name().starts_with('v');
        let own_copies = clauses.iter().find(|clause| clause.0 == "m").and_then(|clause| clause.1.first());
        let copies = line.instance.copies * own_copies.unwrap_or(&1.0);
        let gain = if is_voltage { 1.0 } else { copies };
        let (mut level, mut varying, mut losses) = (0.0, None, Parameters::default());
        for (keyword, values) in &clauses {
            match (*keyword, values.as_slice()) {
                ("dc", &[value]) => level = gain * value,
                // Only the tester's own meter applies a small signal.
                ("ac", [] | [_] | [_, _]) | ("m", [_]) | ("dc", []) => {}
                ("rser" | "cpar", &[value]) => losses.set(keyword, value),
                ("pulse" | "sin" | "sine" | "pwl" | "exp" | "dc" | "ac" | "m", values) => {
                    let waveform = waveform(keyword, values, gain);
                    varying =
                        Some(waveform.ok_or_else(|| format!("the values of `{keyword}` are not valid"))?);
                }
                _ => return Err(format!("`{keyword}` sources are not supported")),
            }
        }
        let source = Model::Source(Arc::new(varying.unwrap_or(Waveform::Constant(level))));
        let ends = if is_voltage {
            self.nodes(line, 2).map(|nodes| (nodes[0], nodes[1]))?
        } else {
            self.path(line)?
        };
        let path = self.losses(ends, &losses, copies, false);
        let pins = if is_voltage { [0, self.branch(line, path, 0.0, copies)] } else { [path.0, path.1] };
        self.push(source, pins);
        line.finish_all(&losses)
    }

    pub(super) fn controlled_source(&mut self, line: Line) -> Result<(), String> {
        const FORMULAS: [&str; 6] = ["v", "vol", "i", "cur", "value", "r"];
        let (scope, letter) = (line.instance.scope, line.name().as_bytes()[0]);
        let mut probes = Vec::new();
        let written = FORMULAS.iter().find_map(|&name| Some((name, line.fields.assigned(name)?)));
        let formula = match written {
            Some(("r", word)) => {
                let across = Probe::Voltage(&line.word(1, "node")?.text, &line.word(2, "node")?.text);
                across.input(&mut probes).with(Operator::Divide, scope.formula(word, &[], &mut probes)?)
            }
            Some((_, word)) => scope.formula(word, &[], &mut probes)?,
            None if letter == b'b' => {
                return Err("missing `v=` or `i=`; PSpice's GaAsFET is not supported".into());
            }
            None => polynomial(line, matches!(letter, b'e' | b'g'), &mut probes)?,
        };
        let except = written.map(|(name, _)| name);
        if except.is_some() {
            line.ends_at(3)?;
        }
        let own = Parameters::evaluate(scope, &line.fields.assignments, except.as_slice())?;
        let given = Given { own, model: Parameters::default() };
        let heat = given
            .thermal(line, &self.options)?
            .polynomial(given.own.or("tc1", 0.0), given.own.or("tc2", 0.0));
        let (formula, copies) = (formula.times(Formula::Constant(heat)), given.copies(line));
        if matches!((letter, except), (b'e' | b'h', _) | (b'b', Some("v" | "vol"))) {
            let nodes = self.nodes(line, 2)?;
            let path = self.losses((nodes[0], nodes[1]), &given.own, copies, false);
            let branch = self.branch(line, path, 0.0, copies);
            self.behavioural(line, (0, branch), Output::Voltage, formula, &probes)?;
        } else {
            let ends = self.path(line)?;
            let path = self.losses(ends, &given.own, copies, false);
            self.behavioural(line, path, Output::Current, formula.times(Formula::Constant(copies)), &probes)?;
        }
        line.finish_all(&given.own)
    }
}

/// `exp(low high delay rise_time_constant fall_delay fall_time_constant)`. Without the last two it stays high.
fn exponential(values: &[f64], gain: f64) -> Option<Waveform> {
    let value = |index: usize| values.get(index).copied().unwrap_or(0.0);
    let mut edges = vec![(value(2), value(3), 1.0)];
    if values.len() > 4 {
        edges.push((value(4), value(5), -1.0));
    }
    if edges.iter().any(|&(start, time_constant, _)| start < value(2).max(0.0) || time_constant <= 0.0) {
        return None;
    }
    let chords = |&(start, time_constant, _): &(f64, f64, f64)| {
        let chord = time_constant / CHORDS_PER_TIME_CONSTANT as f64;
        (0..=TIME_CONSTANTS * CHORDS_PER_TIME_CONSTANT).map(move |index| start + index as f64 * chord)
    };
    let mut times: Vec<_> = edges.iter().flat_map(chords).collect();
    times.sort_by(f64::total_cmp);
    let share = |time: f64| -> f64 {
        edges
            .iter()
            .map(|(start, time_constant, sign)| -sign * (-(time - start).max(0.0) / time_constant).exp_m1())
            .sum()
    };
    let delay = ticks(value(2));
    let corner = |time| (ticks(time) - delay, gain * (value(0) + (value(1) - value(0)) * share(time)));
    Some(Waveform::Polyline(Polyline {
        corners: times.into_iter().map(corner).collect(),
        delay,
        period: NEVER,
        end: NEVER,
    }))
}

fn waveform(keyword: &str, values: &[f64], gain: f64) -> Option<Waveform> {
    let value = |index: usize| values.get(index).copied().unwrap_or(0.0);
    match (keyword, values.len()) {
        ("pulse", 2..=8) => {
            let (rise, fall, period) = (value(3), value(4), value(6));
            let top = if value(5) == 0.0 { LONGEST_SECONDS } else { value(5) };
            Waveform::pulses(&PulseTrain {
                low: gain * value(0),
                high: gain * value(1),
                delay: value(2),
                rise,
                width: top + 0.5 * (rise + fall),
                fall,
                period,
                count: if period == 0.0 { Some(1) } else { Some(value(7) as u64).filter(|&count| count > 0) },
                resistance: 0.0,
                current_limit: f64::INFINITY,
            })
        }
        ("sin" | "sine", 3..=6) if (1e-9..=1e12).contains(&value(2)) && value(3) >= 0.0 => {
            Some(Waveform::Sine(Sine {
                offset: gain * value(0),
                amplitude: gain * value(1),
                period: ticks(1.0 / value(2)),
                delay: ticks(value(3)),
                damping: value(4),
                radians: value(5).to_radians(),
            }))
        }
        ("exp", 4 | 6) => exponential(values, gain),
        ("pwl", count @ 2..)
            if count % 2 == 0 && values[0] >= 0.0 && values.iter().step_by(2).is_sorted() =>
        {
            let delay = ticks(values[0]);
            let corners =
                values.chunks(2).map(|corner| (ticks(corner[0]) - delay, gain * corner[1])).collect();
            Some(Waveform::Polyline(Polyline { corners, delay, period: NEVER, end: NEVER }))
        }
        _ => None,
    }
}

/// A plain gain, or `poly(n)` with its coefficients in SPICE's order.
fn polynomial<'a>(
    line: Line<'a>,
    reads_voltages: bool,
    probes: &mut Vec<Probe<'a>>,
) -> Result<Formula, String> {
    let first = &line.word(3, "control")?.text;
    if matches!(first.as_str(), "laplace" | "freq" | "chebyshev") {
        return Err(format!("`{}` sources are not supported", excerpt(first)));
    }
    let is_polynomial = first == "poly";
    let inputs = if is_polynomial { line.number(line.word(4, "dimension")?)? as usize } else { 1 };
    if !(1..=MAX_INPUTS).contains(&inputs) {
        return Err(format!("a polynomial has 1 to {MAX_INPUTS} dimensions"));
    }
    let mut next = if is_polynomial { 5 } else { 3 };
    let mut take = |what| {
        next += 1;
        line.word(next - 1, what).map(|word| word.text.as_str())
    };
    for _ in 0..inputs {
        probes.push(match reads_voltages {
            true => Probe::Voltage(take("controlling node")?, take("controlling node")?),
            false => Probe::Current(take("controlling source")?),
        });
    }
    line.word(next, "gain")?;
    line.ends_at(next + if is_polynomial { MAX_COEFFICIENTS } else { 1 })?;
    let coefficients = &line.fields.words[next..];

    // The inputs multiplied in each term, in ascending order. A lone coefficient is the first input's.
    let mut factors = if coefficients.len() == 1 { vec![0] } else { Vec::new() };
    let mut sum: Option<Formula> = None;
    for word in coefficients {
        let coefficient = Formula::Constant(line.number(word)?);
        let term = factors.iter().fold(coefficient, |term, &input| term.times(Formula::Input(input)));
        sum = Some(sum.map_or(term.clone(), |sum| sum.with(Operator::Add, term)));
        match factors.iter().rposition(|&input| input + 1 < inputs) {
            Some(at) => {
                let raised = factors[at] + 1;
                factors[at..].fill(raised);
            }
            None => factors = vec![0; factors.len() + 1],
        }
    }
    sum.ok_or_else(|| "missing gain".into())
}
