//! The rows of the parameter table.

use std::collections::BTreeMap;

use lpt_kdf::judge::{Count, Verdict};

use crate::Analysis;
use crate::analysis::Column;
use crate::spell::{self, markup, number};

/// The results of each wafer that has any.
pub(super) fn by_wafer(lot: &Analysis, column: &Column) -> BTreeMap<usize, Count> {
    let mut tallies: BTreeMap<_, Count> = BTreeMap::new();
    for (&die, &value) in column.dies.iter().zip(&column.values) {
        let passed = Verdict::of(value, column.parameter.criteria).passed;
        tallies.entry(lot.each_die[die as usize].wafer).or_default().add(passed);
    }
    tallies
}

/// A bar for each wafer, as high as its share of failures. The root keeps a few failures visible.
fn strip(lot: &Analysis, column: &Column) -> String {
    let failing = by_wafer(lot, column).into_iter().filter(|(_, tally)| tally.failed > 0);
    let bars = failing.map(|(wafer, tally)| {
        let height = (tally.failed as f64 / tally.judged() as f64).sqrt() * 10.0;
        format!("M{wafer} 10v-{height:.1}h.8V10z")
    });
    let (wafers, bars) = (lot.wafers.len(), bars.collect::<String>());
    format!("<svg class=strip viewBox='0 0 {wafers} 10' preserveAspectRatio=none><path d='{bars}'/></svg>")
}

pub(super) fn row(lot: &Analysis, index: usize, column: &Column) -> String {
    let Column { parameter, results, statistics, .. } = column;
    let cell = |key: Option<f64>, text: String| match key {
        Some(key) => format!("<td data-key={key:e}>{text}"),
        None => format!("<td>{text}"),
    };
    let count = |count: u64| cell(Some(count as f64), count.to_string());
    let figure = |value: Option<f64>| cell(value, number(value));
    let cells = [
        format!("<th scope=row>{}", markup(&column.label())),
        cell(results.yield_fraction(), results.percent()),
        format!("<td>{}", strip(lot, column)),
        count(results.failed),
        count(column.excluded_count()),
        figure(statistics.mean()),
        figure(statistics.sigma()),
        cell(column.cpk(), spell::cpk(column.cpk())),
        format!("<td>{}", markup(parameter.units())),
    ];
    let class = if results.failed > 0 { " class=failing" } else { "" };
    format!("<tr data-index={index} tabindex=0{class}>{}</tr>", cells.concat())
}
