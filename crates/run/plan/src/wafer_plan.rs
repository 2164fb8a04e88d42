//! Wafer plans (`.wpf`): which macros run on which pattern of sites.

use crate::records::{Document, HeaderIs, Record, choice, fitting, unquote};
use crate::{Header, LineError, Reference, Report};

/// A named list of macros.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SitePlan {
    pub name: String,
    pub comment: String,
    pub macros: Vec<Reference>,
}

/// One macro on every site of one pattern.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Test {
    pub macro_file: Reference,
    pub pattern: Reference,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct WaferPlan {
    pub header: Header,
    pub wafer_description: Option<Reference>,
    pub limits: Option<Reference>,
    pub probe_card: Option<Reference>,
    pub sort_by_subsite: bool,
    pub site_plans: Vec<SitePlan>,
    /// With site plans expanded.
    pub tests: Vec<Test>,
}

/// Site plans multiply lines, so a small file could otherwise fill the memory.
const MAX_TESTS: usize = 100_000;
const MAX_SITE_PLANS: usize = 1000;
/// For the names that those lines repeat.
const NAME_SIZE: usize = 1024;

pub fn parse(text: &str, report: &mut Report) -> WaferPlan {
    let document = Document::parse(text, HeaderIs::Required, report);
    let (site_plans, tests) = document.two_sections();
    let mut plan = WaferPlan { header: document.header, ..WaferPlan::default() };
    for setting in &document.settings {
        match setting.key.as_str() {
            "wafer" => plan.wafer_description = setting.reference(),
            "limits" => plan.limits = setting.reference(),
            "probe" => plan.probe_card = setting.reference(),
            "ss_sort" if setting.value.is_empty() => {}
            "ss_sort" => {
                let sort = choice(unquote(setting.value), "SS_Sort", &[("YES", true), ("NO", false)]);
                plan.sort_by_subsite = report.check(setting.line, sort).unwrap_or_default();
            }
            _ => setting.unknown(report),
        }
    }
    for record in &site_plans {
        report.check(record.line, plan.add_to_site_plan(record));
    }
    for record in &tests {
        report.check(record.line, plan.add_test(record));
    }
    if tests.is_empty() {
        report.error(0, "the plan names no macro: add lines `NAME.ktm,PATTERN` after <EOSP>");
    }
    plan
}

impl WaferPlan {
    fn add_to_site_plan(&mut self, record: &Record) -> Result<(), LineError> {
        match (&record.fields()[..], self.site_plans.last_mut()) {
            ([key, name, comment @ ..], _) if key.eq_ignore_ascii_case("siteplan") => {
                let name = fitting(name, "the site plan's name", 64)?;
                if self.site_plans.len() == MAX_SITE_PLANS {
                    return Err(LineError::TooMany {
                        subject: "the plan has",
                        most: MAX_SITE_PLANS,
                        things: "site plans",
                    });
                }
                self.site_plans.push(SitePlan { name, comment: comment.join(","), macros: Vec::new() });
            }
            ([name], Some(site_plan)) => {
                site_plan.macros.extend(Reference::new(&fitting(name, "the macro", NAME_SIZE)?, record.line))
            }
            _ => {
                return Err(LineError::expected("`Siteplan,name,comment`, a macro or <EOSP>", record.text));
            }
        }
        Ok(())
    }

    fn add_test(&mut self, record: &Record) -> Result<(), LineError> {
        let expected = || LineError::expected("`macro,pattern`", record.text);
        let [name, pattern] = record.fields()[..] else { return Err(expected()) };
        let pattern =
            Reference::new(&fitting(pattern, "the pattern", NAME_SIZE)?, record.line).ok_or_else(expected)?;
        let single = [Reference::new(name, record.line).ok_or_else(expected)?];
        let site_plan = self.site_plans.iter().find(|site_plan| site_plan.name == name);
        let macros = site_plan.map_or(&single[..], |site_plan| &site_plan.macros);
        if self.tests.len() + macros.len() > MAX_TESTS {
            return Err(LineError::TooMany {
                subject: "the plan has",
                most: MAX_TESTS,
                things: "macro and pattern pairs",
            });
        }
        self.tests
            .extend(macros.iter().map(|file| Test { macro_file: file.clone(), pattern: pattern.clone() }));
        Ok(())
    }
}
