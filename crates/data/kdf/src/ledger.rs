//! What a lot's header says about its run: how far it got, what it left out, and which limits judged it.
//!
//! All of this stands in header lines, because other readers pass over header tags that they do not know but
//! take every line of the body for data. The lines name wafers and sites by id, not by position, so they stay
//! true when other wafers are deleted or merged in.

use std::collections::HashMap;

use crate::limits::LimitsUsed;
use crate::syntax::unquote;
use crate::{Site, Wafer, number};

/// Both forms of the `RUN` line are this long, so that one can overwrite the other.
const RUN_LINE_WIDTH: usize = 18;
const MAX_CAUSE_BYTES: usize = 300;

/// Whether the run that logs a lot has reached its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Run {
    Unfinished,
    Complete,
}

/// Why something was not tested to its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// A limit's abort rule, a module or the operator gave it up.
    Aborted,
    /// The prober could not get there.
    Unreached,
    /// A macro or the tester failed.
    Failed,
}

impl Gap {
    pub fn name(self) -> &'static str {
        ["aborted", "unreached", "failed"][self as usize]
    }

    /// A kind that a later version adds is still a gap.
    fn named(name: &str) -> Self {
        [Self::Aborted, Self::Unreached]
            .into_iter()
            .find(|gap| gap.name().eq_ignore_ascii_case(name))
            .unwrap_or(Self::Failed)
    }
}

/// A gap, and its cause in words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Why {
    pub gap: Gap,
    pub cause: String,
}

impl Why {
    /// Keeps as much of `cause` as reads back unchanged from one line.
    pub fn new(gap: Gap, cause: &str) -> Self {
        let cause = cause[..cause.floor_char_boundary(MAX_CAUSE_BYTES)].replace(char::is_control, " ");
        Self { gap, cause: crate::syntax::tidy(&cause.replace('"', "'")).to_owned() }
    }
}

impl std::fmt::Display for Why {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}{}", self.gap.name(), if self.cause.is_empty() { "" } else { ": " }, self.cause)
    }
}

/// One block of a lot file: a wafer, and how many times it has been logged up to and including this one.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Visit {
    pub id: String,
    pub boat: i32,
    pub slot: i32,
    pub number: u32,
}

impl Visit {
    pub(crate) fn new(wafer: &Wafer, number: u32) -> Self {
        Self { id: unquote(&wafer.id).to_owned(), boat: wafer.boat, slot: wafer.slot, number }
    }

    pub fn wafer(&self) -> Wafer {
        Wafer { id: self.id.clone(), split: String::new(), boat: self.boat, slot: self.slot }
    }
}

/// Numbers the visits to each wafer, and the tests of each site id within the last visit.
#[derive(Debug, Clone, Default)]
pub(crate) struct Numbering {
    visits: HashMap<Visit, u32>,
    tests: HashMap<String, u32>,
    pub visit: Visit,
    pub wafers: usize,
    pub sites: usize,
}

impl Numbering {
    pub fn begin_wafer(&mut self, wafer: &Wafer) {
        let count = self.visits.entry(Visit::new(wafer, 0)).or_default();
        *count += 1;
        self.visit = Visit::new(wafer, *count);
        self.wafers += 1;
        self.tests.clear();
    }

    /// Takes back the last `begin_wafer`.
    pub fn forget_wafer(&mut self) {
        self.visits.entry(Visit { number: 0, ..self.visit.clone() }).and_modify(|count| *count -= 1);
        self.wafers -= 1;
    }

    /// Counts a site, and returns how many of this visit's sites have had its id.
    pub fn end_site(&mut self, id: &str) -> u32 {
        self.sites += 1;
        *self.tests.entry(unquote(id).to_owned()).and_modify(|count| *count += 1).or_insert(1)
    }

    pub fn wafer_has_sites(&self) -> bool {
        !self.tests.is_empty()
    }

    /// Whether the wafers and sites counted so far include what `mark` speaks of.
    pub fn covers(&self, mark: &Mark) -> bool {
        let visits = self.visits.get(&Visit { number: 0, ..mark.visit.clone() }).copied().unwrap_or(0);
        match &mark.fact {
            Fact::SkippedWafer(_) | Fact::BrokenOff => true,
            Fact::Site { id, test, .. } if mark.visit == self.visit => self.tests.get(id) >= Some(test),
            _ => mark.visit.number <= visits,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Fact {
    /// The visit's `test`th site with this id is in the file, but was not tested to its end.
    Site { id: String, test: u32, why: Why },
    /// A planned site is not in the file.
    MissedSite(Site, Why),
    /// The wafer was given up before its last site.
    Wafer {
        /// How many of its planned dies were not begun, or 0 if that is not known.
        dies_left: u32,
        why: Why,
    },
    /// A planned wafer is not in the file.
    SkippedWafer(Why),
    /// These limits judged the wafer, in place of the lot's.
    Limits(LimitsUsed),
    /// A run was left unfinished, and another was appended to it or merged with it. This concerns no one wafer.
    BrokenOff,
}

/// One line of the ledger.
#[derive(Debug, Clone, PartialEq)]
pub struct Mark {
    pub visit: Visit,
    pub fact: Fact,
}

impl Mark {
    pub(crate) fn is_missed_site(&self) -> bool {
        matches!(self.fact, Fact::MissedSite(..))
    }

    pub(crate) fn line(&self) -> String {
        let Visit { id, boat, slot, number } = &self.visit;
        let visit = format!("{id},{boat},{slot},{number}");
        let gap = |what: &str, why: &Why, site: String| {
            let line = format!("GAP,{what},{},{visit}{site},{}", why.gap.name(), why.cause);
            line.trim_end_matches(',').to_owned()
        };
        match &self.fact {
            Fact::Site { id, test, why } => gap("site", why, format!(",{id},{test}")),
            Fact::MissedSite(site, why) => {
                gap("missed site", why, format!(",{},{},{}", site.id, site.column, site.row))
            }
            Fact::Wafer { dies_left, why } => gap("wafer", why, format!(",{dies_left}")),
            Fact::SkippedWafer(why) => gap("skipped wafer", why, String::new()),
            Fact::Limits(used) => format!("KLW,{visit},{}", used.fields()),
            Fact::BrokenOff => "GAP,run".to_owned(),
        }
    }

    fn parse_gap(value: &str) -> Option<Self> {
        let mut rest = Rest(value);
        let what = rest.text().to_ascii_lowercase().replace(char::is_whitespace, " ");
        if what == "run" {
            return Some(Self { visit: Visit::default(), fact: Fact::BrokenOff });
        }
        let (gap, visit) = (Gap::named(rest.text()), rest.visit()?);
        let why = |rest: Rest| Why { gap, cause: unquote(rest.0).to_owned() };
        let fact = match what.as_str() {
            "site" => Fact::Site { id: rest.text().to_owned(), test: rest.count()?, why: why(rest) },
            "missed site" => {
                let site = Site { id: rest.text().to_owned(), column: rest.float()?, row: rest.float()? };
                Fact::MissedSite(site, why(rest))
            }
            "wafer" => Fact::Wafer { dies_left: rest.count()?, why: why(rest) },
            "skipped wafer" => Fact::SkippedWafer(why(rest)),
            _ => return None,
        };
        Some(Self { visit, fact })
    }
}

/// The fields of a line that have not been taken yet.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn text(&mut self) -> &'a str {
        let field;
        (field, self.0) = self.0.split_once(',').unwrap_or((self.0, ""));
        unquote(field)
    }

    fn whole(&mut self) -> Option<i32> {
        number::parse_whole(self.text())
    }

    fn count(&mut self) -> Option<u32> {
        self.whole()?.try_into().ok()
    }

    fn float(&mut self) -> Option<f32> {
        number::parse(self.text()).map(number::narrow)
    }

    fn visit(&mut self) -> Option<Visit> {
        Some(Visit {
            id: self.text().to_owned(),
            boat: self.whole()?,
            slot: self.whole()?,
            number: self.count()?,
        })
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Ledger {
    /// How many wafers the file had when its run completed. A copy that has fewer was cut short.
    pub wafers: usize,
    /// The limits that judged the lot's first site, and every wafer that has no mark of its own.
    pub limits: Option<LimitsUsed>,
    /// In the order in which the run met them.
    pub marks: Vec<Mark>,
    /// Lines that could not be read. Each may have been a gap, so they are kept and the lot is in doubt.
    pub damaged: Vec<String>,
}

impl Ledger {
    pub(crate) const TAGS: [&str; 4] = ["RUN", "KLF", "KLW", "GAP"];

    pub(crate) fn lines(&self, run: Option<Run>) -> impl Iterator<Item = String> {
        let run = run.map(|run| match run {
            Run::Unfinished => "RUN,unfinished".to_owned(),
            Run::Complete => format!("RUN,complete,{}", self.wafers),
        });
        let run = run.into_iter().map(|line| format!("{line:RUN_LINE_WIDTH$}"));
        let limits = self.limits.iter().map(|used| format!("KLF,{}", used.fields()));
        run.chain(limits).chain(self.damaged.iter().cloned()).chain(self.marks.iter().map(Mark::line))
    }

    /// Takes in a line with one of [`Self::TAGS`]. `None` means that it is damaged.
    pub(crate) fn read(&mut self, tag: &str, value: &str, run: &mut Option<Run>) -> Option<()> {
        let mut rest = Rest(value);
        match tag {
            "RUN" => {
                let is_complete = rest.text().eq_ignore_ascii_case("complete");
                let wafers = rest.count().filter(|_| is_complete);
                *run = Some(if wafers.is_some() { Run::Complete } else { Run::Unfinished });
                self.wafers = wafers.unwrap_or(0) as usize;
            }
            "KLF" => self.limits = Some(LimitsUsed::parse(value)?),
            "KLW" => {
                self.marks.push(Mark { visit: rest.visit()?, fact: Fact::Limits(LimitsUsed::parse(rest.0)?) })
            }
            _ => self.marks.push(Mark::parse_gap(value)?),
        }
        Some(())
    }
}
