//! A lot's essentials, for a terminal.

use crate::analysis::Column;
use crate::spell::{self, counted, number, percent, printable, table};
use crate::{Analysis, SIMULATED};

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
    let (header, dies) = (&lot.header, lot.die_count);
    let facts = [&header.process, &header.device, &header.test_name, &header.start_time];
    let facts: String =
        facts.iter().filter(|fact| !fact.is_empty()).map(|fact| format!("  {fact}")).collect();
    let mut lines = vec![format!("Lot {}{facts}", header.id)];
    lines.extend(header.simulated.then(|| SIMULATED.to_owned()));
    let sizes = [(lot.wafers.len(), "wafer"), (dies.total as usize, "die"), (lot.columns.len(), "parameter")];
    lines.push(sizes.map(|(count, noun)| counted(count, noun)).join(", "));
    lines.push(match &lot.limits_path {
        Some(path) => {
            let (share, passed, judged) = (percent(dies), dies.passed, dies.judged());
            format!("Yield {share}: {passed} of {judged} dies pass the limits in {}", path.display())
        }
        None => "No limits file, so no yield".to_owned(),
    });
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn titled(titles: &[&str], rows: impl Iterator<Item = Vec<String>>, left: usize) -> String {
    let rows: Vec<_> =
        [titles.iter().map(|&title| title.to_owned()).collect()].into_iter().chain(rows).collect();
    if rows.len() > 1 { table(&rows, left) } else { String::new() }
}

fn wafers(lot: &Analysis) -> String {
    let rows = lot.wafers.iter().map(|data| {
        let counts = [data.dies.total, data.dies.passed, data.dies.failed].map(|count| count.to_string());
        [&[data.label(), data.wafer.slot.to_string()][..], &counts, &[percent(data.dies)]].concat()
    });
    titled(&["Wafer", "Slot", "Dies", "Pass", "Fail", "Yield"], rows, 1)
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
            percent(*results),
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
