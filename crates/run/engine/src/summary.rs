//! The pass and fail counts that `ktxe` prints at the end. They are read from the lot file, as `kte summary`'s are.

use lpt_kdf::TextField;
use lpt_kdf::judge::{Dies, LimitsSource, Lot, Tally, WaferTally};
use lpt_lot::Totals;

use crate::floor::TestFloor;
use crate::messages::duration;

const WORST_SHOWN: usize = 8;
const PROBLEMS_SHOWN: usize = 10;

fn line(name: &str, slot: &str, dies: Dies, remark: &str, width: usize) -> String {
    let (sites, passed, failed, share) =
        (dies.last.total, dies.last.passed, dies.last.failed, dies.last.percent());
    let line =
        format!("{name:width$}  {slot:>4}  {sites:>6}  {passed:>6}  {failed:>6}  {share:>6}  {remark}");
    line.trim_end().to_owned()
}

fn table(tally: &Tally) -> Vec<String> {
    let name = |row: &WaferTally| match row.wafer.id.escape_debug().to_string() {
        blank if blank.is_empty() => "-".to_owned(),
        id => id,
    };
    let width = tally.wafers().iter().map(|row| name(row).chars().count()).fold("wafer".len(), usize::max);
    let mut lines = vec![format!("{:width$}  slot   sites    pass    fail   yield", "wafer")];
    for row in tally.wafers() {
        let fate = if row.is_skipped() { "skipped" } else { "abandoned" };
        let remark = row.gap.as_ref().map(|why| format!("{fate}: {}", why.cause)).unwrap_or_default();
        lines.push(line(&name(row), &row.wafer.slot.to_string(), row.dies(), &remark, width));
    }
    let total = tally.total();
    lines.push(line("total", "", total, "", width));
    if total.retested > 0 {
        lines.push(format!(
            "Retested dies: {}. First-pass yield: {}.",
            total.retested,
            total.first.percent()
        ));
    }
    if total.incomplete + total.missed > 0 {
        lines.push(format!(
            "Half-tested dies, which never pass: {}. Dies left out: {}.",
            total.incomplete, total.missed
        ));
    }
    let worst =
        tally.most_failures().into_iter().take(WORST_SHOWN).map(|(id, count)| format!("{id} {count}"));
    let worst: Vec<String> = worst.collect();
    lines.extend((!worst.is_empty()).then(|| format!("Most failures: {}", worst.join(", "))));
    lines
}

impl TestFloor {
    /// It leaves the verdicts in `totals`.
    pub fn summary(&mut self, totals: &mut Totals) -> String {
        let kind = if self.host.is_simulated() { " (simulated)" } else { "" };
        let mut lines = vec![format!("Lot {}{kind}", self.mirror.lot.get().id.text())];
        let read = self.lot_file.as_ref().map(|(_, path)| self.limits.tally(path));
        let tally = read.unwrap_or_else(|| Ok(totals.tally.take().unwrap_or_default()));
        match &tally {
            Ok(tally) => lines.extend(table(tally)),
            Err(error) => lines.push(format!("Warning: the lot cannot be read back: {error}")),
        }
        if totals.earlier_sites > 0 {
            lines.push(format!("This counts the {} sites logged before this run.", totals.earlier_sites));
        }
        if self.limits.were_edited() {
            lines.push(
                "Warning: modules changed the limits, so a report from the limits file may differ."
                    .to_owned(),
            );
        }
        if let Some((_, path)) = self.lot_file.as_ref().filter(|_| !self.limits.were_edited())
            && let Ok(lot) = Lot::open(path, LimitsSource::Recorded)
        {
            lines.extend(lot.other_limits().iter().map(|difference| format!("Warning: {difference}")));
        }
        if totals.failed_macros > 0 {
            let count = totals.failed_macros;
            lines.push(format!(
                "Warning: {count} macro runs failed; their results are logged as not measured."
            ));
        }
        lines.extend(self.problems.iter().take(PROBLEMS_SHOWN).map(|problem| format!("Warning: {problem}")));
        if self.problems.len() > PROBLEMS_SHOWN {
            lines.push(format!("Warning: and {} more.", self.problems.len() - PROBLEMS_SHOWN));
        }
        lines.push(format!("Tester time: {}", duration(self.host.seconds() + self.seconds_elsewhere)));
        if let (Some((path, _)), Ok(tally)) = (&self.lot_file, &tally) {
            lines.push(format!("{} results in {}", tally.results(), path.display()));
        }
        totals.tally = tally.ok();
        lines.join("\n")
    }
}
