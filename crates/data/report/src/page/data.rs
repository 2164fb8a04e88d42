//! The data that the page's charts are drawn from. Scripts judge nothing: every verdict is made here.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use lpt_kdf::judge::Verdict;
use lpt_kdf::number;
use serde_json::{Value, json};

use crate::Analysis;
use crate::analysis::{Column, Die};
use crate::output::Sink;
use crate::spell;

/// Each parameter has an element of its own, which the page parses only to show that parameter.
pub(super) fn write(lot: &Analysis, columns: &[&Column], out: Sink) -> io::Result<()> {
    let dies = lot.each_die.iter().map(|die| {
        json!([
            die.wafer,
            die.site.id,
            number::widen(die.site.column),
            number::widen(die.site.row),
            die.passed,
            die.failures,
            remark(die)
        ])
    });
    let words = columns.iter().map(|column| {
        let limit = column.parameter.limit.as_ref();
        let described = limit.map_or(String::new(), |limit| format!("{} {}", limit.name, limit.category));
        format!("{} {described}", column.label()).to_lowercase()
    });
    let wafers = lot.wafers.iter().map(|wafer| wafer.label.as_str());
    let (right, up) = lot.layout.as_ref().map_or((true, true), |layout| layout.directions());
    let notch =
        lot.layout.as_ref().and_then(|layout| Some([layout.notch_kind(), layout.notch_side()?.name()]));
    let overview = json!({ "right": right, "up": up, "notch": notch, "wafers": Value::from_iter(wafers), "dies": Value::from_iter(dies), "words": Value::from_iter(words) });
    embed(out, "lot", &overview)?;
    columns
        .iter()
        .enumerate()
        .try_for_each(|(index, column)| embed(out, &format!("p{index}"), &parameter(lot, column)))
}

/// What a die's verdict alone does not tell.
fn remark(die: &Die) -> String {
    let gap = die
        .gap
        .as_ref()
        .map(|why| format!(", {} ({why})", if die.tests == 0 { "never reached" } else { "half-tested" }));
    gap.unwrap_or_default()
        + &if die.tests > 1 { format!(", tested {} times", die.tests) } else { String::new() }
}

fn embed(out: Sink, id: &str, value: &Value) -> io::Result<()> {
    // With no `<` left, no text can end the element.
    writeln!(
        out,
        "<script type=application/json id={id}>{}</script>",
        value.to_string().replace('<', "\\u003c")
    )
}

fn parameter(lot: &Analysis, column: &Column) -> Value {
    let Column { parameter, results, statistics, .. } = column;
    let limit = parameter.limit.as_ref();
    let verdicts = || column.values.iter().map(|&value| Verdict::of(value, parameter.criteria)).enumerate();
    let failed = verdicts().filter(|(_, verdict)| verdict.passed == Some(false)).map(|(at, _)| at);
    let excluded = column.excluded.keys().map(|&why| {
        let places = verdicts().filter(|(_, verdict)| verdict.excluded == Some(why)).map(|(at, _)| at);
        json!([spell::exclusion(why), Value::from_iter(places)])
    });
    let runs = column.dies.chunk_by(|a, b| a + 1 == *b).map(|run| json!([run[0], run.len()]));
    let bytes: Vec<u8> =
        column.values.iter().flat_map(|&value| number::narrow(value).to_le_bytes()).collect();
    let yields =
        super::table::by_wafer(lot, column).into_iter().map(|(wafer, tally)| json!([wafer, tally.percent()]));
    json!({
        "id": column.label(),
        "name": limit.map_or("", |limit| &limit.name),
        "units": parameter.units(),
        "low": parameter.low,
        "high": parameter.high,
        "figures": [
            ["yield", results.percent()],
            ["results", results.total.to_string()],
            ["mean", spell::number(statistics.mean())],
            ["sigma", spell::number(statistics.sigma())],
            ["Cpk", spell::cpk(column.cpk())],
            ["min", spell::number(statistics.min())],
            ["max", spell::number(statistics.max())],
            ["low", spell::number(parameter.low)],
            ["high", spell::number(parameter.high)],
        ],
        "yields": Value::from_iter(yields),
        "dieRuns": Value::from_iter(runs),
        "values": BASE64_STANDARD.encode(bytes),
        "failed": Value::from_iter(failed),
        "excluded": Value::from_iter(excluded),
    })
}
