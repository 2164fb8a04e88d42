//! A comparison for people, for scripts and for a CI server.

use std::fmt::{self, Write};

use lpt_kdf::Special;
use serde_json::{Value, json};

use super::{Change, Comparison, Difference};
use crate::spell::{self, counted, markup, printable};

const WORST_SHOWN: usize = 10;

fn spelled(value: f64) -> String {
    Special::of(value).map_or(spell::exact(value), |special| format!("{value:e} ({})", special.cause()))
}

fn percentage(from: f64, to: f64) -> String {
    if from == 0.0 || Special::of(from).or(Special::of(to)).is_some() {
        return String::new();
    }
    format!(" ({}{}%)", if to > from { "+" } else { "" }, spell::rounded((to - from) / from.abs() * 100.0, 3))
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "wafer {}", self.wafer)?;
        self.site.iter().try_for_each(|site| write!(f, " site {site}"))?;
        self.parameter.iter().try_for_each(|parameter| write!(f, " {parameter}"))?;
        match self.change {
            Change::OnlyInA => write!(f, ": only in A"),
            Change::OnlyInB => write!(f, ": only in B"),
            Change::Moved([x, y], [to_x, to_y]) => write!(f, ": x,y {x},{y} -> {to_x},{to_y}"),
            Change::Value(a, b) => write!(f, ": {} -> {}{}", spelled(a), spelled(b), percentage(a, b)),
        }
    }
}

impl Difference {
    fn json(&self) -> Value {
        let (kind, a, b) = match self.change {
            Change::OnlyInA => ("only_in_a", Value::Null, Value::Null),
            Change::OnlyInB => ("only_in_b", Value::Null, Value::Null),
            Change::Moved(a, b) => {
                ("moved", json!(a.map(lpt_kdf::number::widen)), json!(b.map(lpt_kdf::number::widen)))
            }
            Change::Value(a, b) => ("value", json!(a), json!(b)),
        };
        json!({ "kind": kind, "wafer": self.wafer, "site": self.site, "param": self.parameter, "a": a, "b": b })
    }
}

impl Comparison {
    /// The parameters that differ, and in how many results, most first.
    fn worst(&self) -> Vec<(&str, usize)> {
        let differing = self.parameters.iter().filter(|(_, findings)| findings.count > 0);
        let mut worst: Vec<_> = differing.map(|(label, findings)| (label.as_str(), findings.count)).collect();
        worst.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        worst
    }

    pub fn render(&self) -> String {
        let sides = ["A", "B"].iter().zip(&self.lots);
        let kind = |simulated| if simulated { " (simulated)" } else { "" };
        let mut lines: Vec<_> =
            sides.map(|(name, lot)| format!("{name}: {}{}", lot.path, kind(lot.simulated))).collect();
        lines.extend(self.all.first.iter().map(Difference::to_string));
        if self.all.count > self.all.first.len() {
            lines.push(format!("... and {} more; --all lists them", self.all.count - self.all.first.len()));
            let worst: Vec<_> =
                self.worst().iter().take(WORST_SHOWN).map(|(id, count)| format!("{id} {count}")).collect();
            lines.extend((!worst.is_empty()).then(|| format!("Most differences: {}", worst.join(", "))));
        }
        lines.push(format!(
            "{} compared, {}",
            counted(self.compared, "result"),
            counted(self.all.count, "difference")
        ));
        lines.iter().map(|line| printable(line) + "\n").collect()
    }

    pub fn json(&self) -> Value {
        let [a, b] = self.lots.each_ref().map(|lot| json!({ "file": lot.path, "simulated": lot.simulated }));
        let worst = self.worst().into_iter().map(|(id, count)| json!({ "param": id, "differences": count }));
        json!({
            "a": a,
            "b": b,
            "equal": self.is_equal(),
            "compared": self.compared,
            "difference_count": self.all.count,
            "differences": Value::from_iter(self.all.first.iter().map(Difference::json)),
            "parameters": Value::from_iter(worst),
            "warnings": self.warnings,
        })
    }

    /// A test case for each parameter, and one for the wafers and sites.
    pub fn junit(&self) -> String {
        // XML has no way to write these two.
        let text = |text: &str| markup(&text.replace(['\u{fffe}', '\u{ffff}'], "?"));
        let parameters =
            self.parameters.iter().map(|(label, findings)| ("parameters", label.as_str(), findings));
        let cases: Vec<_> =
            [("layout", "wafers and sites", &self.layout)].into_iter().chain(parameters).collect();
        let counts = format!(
            "tests=\"{}\" failures=\"{}\"",
            cases.len(),
            cases.iter().filter(|case| case.2.count > 0).count()
        );
        let [a, b] =
            self.lots.each_ref().map(|lot| text(&lot.path) + if lot.simulated { " (simulated)" } else { "" });
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite name=\"kte diff {a} {b}\" {counts} errors=\"0\">\n"
        );
        for (class, name, findings) in cases {
            let _ = write!(xml, "<testcase classname=\"{class}\" name=\"{}\">", text(name));
            if findings.count > 0 {
                let lines: String = findings.first.iter().map(|it| text(&it.to_string()) + "\n").collect();
                let _ = write!(
                    xml,
                    "<failure message=\"{}\">{lines}</failure>",
                    counted(findings.count, "difference")
                );
            }
            xml += "</testcase>\n";
        }
        xml + "</testsuite>\n</testsuites>\n"
    }
}
