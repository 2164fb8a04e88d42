//! A lot's essentials, for a terminal or a script.

use lpt_kdf::judge::{Count, Dies};
use serde_json::{Value, json};

use crate::analysis::Column;
use crate::spell::{self, counted, number, printable, table};
use crate::{Analysis, SIMULATED, unfinished_notice};

/// Lists at most `worst` parameters.
pub fn render(lot: &Analysis, worst: usize) -> String {
    let columns = lot.worst_first();
    let listed = &columns[..worst.min(columns.len())];
    let mut parts = vec![heading(lot), wafers(lot), parameters(listed), exclusions(lot)];
    if listed.len() < columns.len() {
        parts[2] += &format!("... and {} more; --all lists them\n", columns.len() - listed.len());
    }
    if columns.len() < lot.columns.len() {
        let hidden = counted(lot.columns.len() - columns.len(), "parameter");
        parts[2] += &format!("Not listed: {hidden} with RPT,0 and no failure\n");
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

fn heading(lot: &Analysis) -> String {
    let (header, dies) = (&lot.header, lot.dies.last);
    let facts = [&header.process, &header.device, &header.test_name, &header.start_time];
    let facts: String =
        facts.iter().filter(|fact| !fact.is_empty()).map(|fact| format!("  {fact}")).collect();
    let mut lines = vec![format!("Lot {}{facts}", header.id)];
    lines.extend(header.simulated.then(|| SIMULATED.to_owned()));
    lines.extend(lot.unfinished.as_ref().map(unfinished_notice));
    let sizes =
        [(lot.tested_wafers(), "wafer"), (dies.total as usize, "die"), (lot.columns.len(), "parameter")];
    lines.push(sizes.map(|(count, noun)| counted(count, noun)).join(", "));
    let limits: Vec<_> = lot.limits_paths.iter().map(|path| path.display().to_string()).collect();
    lines.push(if limits.is_empty() {
        "No limits file, so no yield".to_owned()
    } else {
        let (share, passed, judged) = (dies.percent(), dies.passed, dies.judged());
        format!("Yield {share}: {passed} of {judged} dies pass the limits in {}", limits.join(" and "))
    });
    lines.extend(lot.qualifications());
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn titled(titles: &[&str], rows: impl Iterator<Item = Vec<String>>, left: usize) -> String {
    let rows: Vec<_> =
        [titles.iter().map(|&title| title.to_owned()).collect()].into_iter().chain(rows).collect();
    if rows.len() > 1 { table(&rows, left) } else { String::new() }
}

fn wafers(lot: &Analysis) -> String {
    let titles = ["Wafer", "Slot", "Dies", "Pass", "Fail", "Yield", "First pass"];
    let titles = &titles[..titles.len() - usize::from(lot.dies.retested == 0)];
    let rows = lot.wafers.iter().map(|data| {
        let Dies { last, first, .. } = data.dies;
        let counts = [last.total, last.passed, last.failed].map(|count| count.to_string());
        let row = [
            &[data.label.clone(), data.wafer.slot.to_string()][..],
            &counts,
            &[last.percent(), first.percent()],
        ];
        row.concat()[..titles.len()].to_vec()
    });
    let remarks = lot.wafers.iter().filter_map(|data| {
        Some(printable(&format!("The wafer in slot {} was {}", data.wafer.slot, data.remark()?)) + "\n")
    });
    titled(titles, rows, 1) + &remarks.collect::<String>()
}

fn parameters(columns: &[&Column]) -> String {
    let rows = columns.iter().map(|column| {
        let Column { parameter, results, statistics, .. } = column;
        vec![
            column.label(),
            parameter.units().to_owned(),
            results.total.to_string(),
            results.failed.to_string(),
            column.excluded_count().to_string(),
            results.percent(),
            number(statistics.mean()),
            number(statistics.sigma()),
            spell::cpk(column.cpk()),
            number(parameter.low),
            number(parameter.high),
        ]
    });
    titled(
        &["Parameter", "Units", "N", "Fail", "Excl", "Yield", "Mean", "Sigma", "Cpk", "Low", "High"],
        rows,
        2,
    )
}

fn exclusions(lot: &Analysis) -> String {
    let rows =
        lot.exclusions().into_iter().map(|(why, count)| vec![spell::exclusion(why), count.to_string()]);
    titled(&["Excluded from the statistics", "Results"], rows, 1)
}

fn percentage(count: Count) -> Option<f64> {
    (count.judged() > 0).then(|| 100.0 * count.passed as f64 / count.judged() as f64)
}

fn dies_json(dies: Dies) -> Value {
    json!({
        "total": dies.last.total,
        "passed": dies.last.passed,
        "failed": dies.last.failed,
        "yield": percentage(dies.last),
        "first_pass_yield": percentage(dies.first),
        "retested": dies.retested,
        "half_tested": dies.incomplete,
        "missed": dies.missed,
    })
}

/// All that the summary knows, with every parameter. Yields are percentages.
pub fn json(lot: &Analysis) -> Value {
    let wafers = lot.wafers.iter().map(|data| {
        let wafer = &data.wafer;
        json!({ "id": wafer.id, "cassette": wafer.boat, "slot": wafer.slot, "dies": dies_json(data.dies), "gap": data.remark() })
    });
    let parameters = lot.columns.iter().map(|column| {
        let Column { parameter, results, statistics, .. } = column;
        json!({
            "id": column.label(),
            "units": parameter.units(),
            "results": results.total,
            "failed": results.failed,
            "excluded": column.excluded_count(),
            "yield": percentage(*results),
            "mean": statistics.mean(),
            "sigma": statistics.sigma(),
            "min": statistics.min(),
            "max": statistics.max(),
            "cpk": column.cpk(),
            "spec_low": parameter.low,
            "spec_high": parameter.high,
        })
    });
    json!({
        "lot": lot.header.id,
        "simulated": lot.header.simulated,
        "unfinished": lot.unfinished.as_ref().map(ToString::to_string),
        "limits": Value::from_iter(lot.limits_paths.iter().map(|path| path.to_string_lossy())),
        "other_limits": lot.has_other_limits,
        "dies": dies_json(lot.dies),
        "wafers": Value::from_iter(wafers),
        "parameters": Value::from_iter(parameters),
        "warnings": lot.warnings,
    })
}
