//! The pass and fail counts that `ktxe` prints at the end.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lpt_kdf::{LOT, TextField, WAFER};

use crate::Host;
use crate::messages::duration;

const WORST_SHOWN: usize = 8;
const PROBLEMS_SHOWN: usize = 10;

#[derive(Default)]
struct Row {
    id: String,
    slot: i32,
    sites: u64,
    passed: u64,
    failed: u64,
    remark: String,
}

#[derive(Default)]
pub(super) struct Summary {
    pub file: Option<PathBuf>,
    pub results: u64,
    pub failed_macros: u64,
    /// Sites that an earlier run logged.
    pub earlier_sites: usize,
    /// Wafers and sites that could not be tested.
    pub problems: Vec<String>,
    /// The results that have been reported as having no limits.
    pub unlimited: BTreeSet<String>,
    wafers: Vec<Row>,
    failures: BTreeMap<String, u64>,
}

fn line(name: &str, slot: &str, [sites, passed, failed]: [u64; 3], remark: &str, width: usize) -> String {
    let judged = passed + failed;
    let share =
        if judged == 0 { "-".to_owned() } else { format!("{:.1}%", 100.0 * passed as f64 / judged as f64) };
    let line =
        format!("{name:width$}  {slot:>4}  {sites:>6}  {passed:>6}  {failed:>6}  {share:>6}  {remark}");
    line.trim_end().to_owned()
}

impl Summary {
    pub fn begin_wafer(&mut self, wafer: &WAFER) {
        self.wafers.push(Row {
            id: wafer.id.text().escape_debug().collect(),
            slot: wafer.slot,
            ..Row::default()
        });
    }

    pub fn abandon_wafer(&mut self, cause: &str) {
        if let Some(row) = self.wafers.last_mut() {
            row.remark = format!("abandoned: {cause}");
        }
    }

    /// A site with no judged result neither passes nor fails.
    pub fn count_site(&mut self, passed: Option<bool>) {
        if let Some(row) = self.wafers.last_mut() {
            row.sites += 1;
            row.passed += u64::from(passed == Some(true));
            row.failed += u64::from(passed == Some(false));
        }
    }

    pub fn count_failure(&mut self, id: String) {
        *self.failures.entry(id).or_default() += 1;
    }

    /// Whether problems left nothing to test.
    pub fn is_empty(&self) -> bool {
        self.wafers.iter().all(|row| row.sites == 0 && row.remark.is_empty())
    }

    pub fn render(&self, lot: &LOT, host: &dyn Host) -> String {
        let width = self.wafers.iter().map(|row| row.id.chars().count()).fold("wafer".len(), usize::max);
        let counts = |row: &Row| [row.sites, row.passed, row.failed];
        let totals = [0, 1, 2].map(|column| self.wafers.iter().map(|row| counts(row)[column]).sum());
        let mut lines = vec![
            format!("Lot {}{}", lot.id.text(), if host.is_simulated() { " (simulated)" } else { "" }),
            format!("{:width$}  slot   sites    pass    fail   yield", "wafer"),
        ];
        let rows = self.wafers.iter();
        lines.extend(rows.map(|row| line(&row.id, &row.slot.to_string(), counts(row), &row.remark, width)));
        lines.push(line("total", "", totals, "", width));
        if self.earlier_sites > 0 {
            lines.push(format!("Not counted here: {} sites logged before this run.", self.earlier_sites));
        }
        let mut worst: Vec<(&String, &u64)> = self.failures.iter().collect();
        worst.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        if !worst.is_empty() {
            let shown: Vec<String> =
                worst.iter().take(WORST_SHOWN).map(|(id, count)| format!("{id} {count}")).collect();
            lines.push(format!("Most failures: {}", shown.join(", ")));
        }
        if self.failed_macros > 0 {
            lines.push(format!(
                "Warning: {} macro runs failed; their results are logged as not measured.",
                self.failed_macros
            ));
        }
        lines.extend(self.problems.iter().take(PROBLEMS_SHOWN).map(|problem| format!("Warning: {problem}")));
        if self.problems.len() > PROBLEMS_SHOWN {
            lines.push(format!("Warning: and {} more.", self.problems.len() - PROBLEMS_SHOWN));
        }
        lines.push(format!("Tester time: {}", duration(host.seconds())));
        lines.extend(self.file.iter().map(|file| format!("{} results in {}", self.results, file.display())));
        lines.join("\n")
    }
}
