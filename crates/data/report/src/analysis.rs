//! Gathers a lot's yields and statistics.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use lpt_kdf::judge::{
    Count, Dies, Event, Exclusion, Measurement, Parameter, Tally, Test, Unfinished, WaferTally,
};
use lpt_kdf::{Header, Part, Site, Wafer, Why};

use crate::layout::Layout;
use crate::spell::{self, counted};
use crate::statistics::Statistics;
use crate::{Lot, Result};

/// How much of a lot to keep in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Totals,
    EveryResult,
}

pub(crate) struct WaferData {
    pub wafer: Wafer,
    /// The id, with a number if a wafer in another slot has had it.
    pub label: String,
    pub dies: Dies,
    /// Why it was given up or skipped.
    pub gap: Option<Why>,
    pub is_skipped: bool,
}

impl WaferData {
    fn all(rows: &[WaferTally]) -> Vec<Self> {
        let mut repeats = HashMap::new();
        let data = rows.iter().map(|row| {
            let repeat = *repeats.entry(&row.wafer.id).and_modify(|seen| *seen += 1).or_insert(1);
            let is_nameless = row.is_skipped() && row.wafer.id.is_empty();
            let label =
                if is_nameless { spell::NONE.to_owned() } else { spell::repeated(&row.wafer.id, repeat) };
            Self {
                wafer: row.wafer.clone(),
                label,
                dies: row.dies(),
                gap: row.gap.clone(),
                is_skipped: row.is_skipped(),
            }
        });
        data.collect()
    }

    pub fn remark(&self) -> Option<String> {
        self.gap
            .as_ref()
            .map(|why| format!("{} ({why})", if self.is_skipped { "skipped" } else { "given up" }))
    }
}

/// A die as its last test left it.
#[derive(Default)]
pub(crate) struct Die {
    pub wafer: usize,
    pub site: Site,
    /// 0 for a planned die that is not in the file.
    pub tests: u32,
    pub failures: u64,
    pub passed: Option<bool>,
    pub gap: Option<Why>,
}

/// One parameter across the lot. An id that a site logs twice, or that has other limits on another
/// wafer, makes a second column.
pub(crate) struct Column {
    pub parameter: Parameter,
    pub repeat: usize,
    pub results: Count,
    pub statistics: Statistics,
    pub excluded: BTreeMap<Exclusion, u64>,
    /// With `Detail::EveryResult`: the die of each value.
    pub dies: Vec<u32>,
    pub values: Vec<f64>,
}

impl Column {
    fn new(parameter: &Parameter, repeat: usize) -> Self {
        let (results, statistics, excluded, dies, values) = Default::default();
        Self { parameter: parameter.clone(), repeat, results, statistics, excluded, dies, values }
    }

    pub fn label(&self) -> String {
        spell::repeated(&self.parameter.id, self.repeat)
    }

    pub fn cpk(&self) -> Option<f64> {
        self.statistics.cpk(self.parameter.low, self.parameter.high)
    }

    pub fn excluded_count(&self) -> u64 {
        self.excluded.values().sum()
    }

    fn is_reported(&self) -> bool {
        self.parameter.limit.as_ref().is_none_or(|limit| limit.report != 0)
    }
}

/// The columns of one id, and how many of them the present test has used.
#[derive(Default, Clone)]
struct Columns {
    places: Vec<usize>,
    test: u64,
    used: usize,
}

/// What one pass over a lot's results collects.
#[derive(Default)]
struct Gathering {
    columns: Vec<Column>,
    by_parameter: Vec<Columns>,
    /// How many columns each id has.
    repeats: HashMap<usize, usize>,
    tests: u64,
    dies: Vec<Die>,
    places: HashMap<(usize, u64), usize>,
    /// The place of the die that is being tested, once it has a result.
    place: Option<usize>,
}

impl Gathering {
    /// Leaves out the results that `retests` knows to be superseded.
    fn of(lot: &mut Lot, detail: Detail, retests: &Tally) -> Result<Self> {
        let (mut this, keeps_all) = (Self::default(), detail == Detail::EveryResult);
        lot.walk(|event| {
            match event {
                Event::Site => (this.tests, this.place) = (this.tests + 1, None),
                Event::Result(result) if !retests.is_superseded(result.test, &result.parameter.id) => {
                    this.add(&result, keeps_all)
                }
                Event::EndSite { site, test, die, gap } if keeps_all => {
                    let (place, failures) = (this.place_of(test), die.results.failed);
                    let (site, gap) = (site.clone(), gap.cloned());
                    this.dies[place] =
                        Die { wafer: test.wafer, site, tests: die.test, failures, passed: die.passed, gap };
                }
                Event::MissedSite { test, site, why } if keeps_all && test.number == 1 => {
                    let place = this.place_of(test);
                    this.dies[place] = Die {
                        wafer: test.wafer,
                        site: site.clone(),
                        gap: Some(why.clone()),
                        ..Die::default()
                    };
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(this)
    }

    fn place_of(&mut self, test: Test) -> usize {
        *self.places.entry((test.wafer, test.site)).or_insert_with(|| {
            self.dies.push(Die::default());
            self.dies.len() - 1
        })
    }

    fn add(&mut self, &Measurement { parameter, value, verdict, test, .. }: &Measurement, keeps_all: bool) {
        if self.by_parameter.len() <= parameter.index {
            self.by_parameter.resize(parameter.index + 1, Columns::default());
        }
        if keeps_all && self.place.is_none() {
            self.place = Some(self.place_of(test));
        }
        let own = &mut self.by_parameter[parameter.index];
        (own.test, own.used) = (self.tests, if own.test == self.tests { own.used + 1 } else { 1 });
        if own.places.len() < own.used {
            own.places.push(self.columns.len());
            let repeat = self.repeats.entry(parameter.number).and_modify(|seen| *seen += 1).or_insert(1);
            self.columns.push(Column::new(parameter, *repeat));
        }
        let column = &mut self.columns[own.places[own.used - 1]];
        column.results.add(verdict.passed);
        match verdict.excluded {
            Some(why) => *column.excluded.entry(why).or_default() += 1,
            None => column.statistics.add(value),
        }
        if let Some(place) = self.place {
            column.dies.push(place as u32);
            column.values.push(value);
        }
    }
}

pub struct Analysis {
    pub(crate) header: Header,
    pub(crate) limits_paths: Vec<PathBuf>,
    pub(crate) has_other_limits: bool,
    pub(crate) has_chosen_limits: bool,
    pub(crate) has_broken_limits: bool,
    pub(crate) layout: Option<Layout>,
    pub(crate) unfinished: Option<Unfinished>,
    pub(crate) wafers: Vec<WaferData>,
    pub(crate) dies: Dies,
    pub(crate) untested: u64,
    /// Only with `Detail::EveryResult`.
    pub(crate) each_die: Vec<Die>,
    pub(crate) columns: Vec<Column>,
    pub warnings: Vec<String>,
}

impl Analysis {
    pub fn of(mut lot: Lot, detail: Detail) -> Result<Self> {
        let mut gathered = Gathering::of(&mut lot, detail, &Tally::default())?;
        // Only the end of the lot shows which results a retest replaces.
        if lot.judged.tally().total().retested > 0 {
            drop(gathered);
            let retests = lot.judged.restart()?;
            gathered = Gathering::of(&mut lot, detail, &retests)?;
        }
        let (tally, limits) = (lot.judged.tally(), lot.judged.limits_files());
        Ok(Self {
            header: lot.header().clone(),
            limits_paths: limits.iter().map(|file| file.path.clone()).collect(),
            has_other_limits: !lot.judged.other_limits().is_empty(),
            has_chosen_limits: lot.has_chosen_limits,
            has_broken_limits: limits.iter().any(|file| file.limits.warnings.has_errors()),
            unfinished: lot.judged.unfinished(),
            wafers: WaferData::all(tally.wafers()),
            dies: tally.total(),
            untested: tally.untested(),
            each_die: gathered.dies,
            columns: gathered.columns,
            warnings: lot.warnings(),
            layout: lot.layout,
        })
    }

    pub(crate) fn tested_wafers(&self) -> usize {
        self.wafers.iter().filter(|wafer| !wafer.is_skipped).count()
    }

    /// What a reader of the yield needs to know about it, a sentence each.
    pub(crate) fn qualifications(&self) -> Vec<String> {
        let Dies { first, retested, incomplete, missed, .. } = self.dies;
        let dies = |count: u64| counted(count as usize, "die");
        let missing = self.header.part.as_ref().map(Part::missing).filter(|slots| !slots.is_empty());
        let first_pass =
            format!("First-pass yield {}: {} of {}", first.percent(), first.passed, first.judged());
        let sentences = [
            (retested > 0)
                .then(|| format!("{first_pass}; {} retested, counted by the last test", dies(retested))),
            (incomplete > 0).then(|| format!("Half-tested, so not passing: {}", dies(incomplete))),
            (missed > 0).then(|| format!("Never reached, and not in the yield: {}", dies(missed))),
            missing.map(|slots| format!("Part of a lot, without slots {}", Part::spell(&slots))),
            self.has_other_limits.then(|| "These may not be the limits that judged the run".to_owned()),
        ];
        sentences.into_iter().flatten().collect()
    }

    /// The columns to show, by falling share of failures, then of excluded values, then by rising Cpk.
    /// One whose limit says `RPT,0` is left out, unless it fails or no other is left.
    pub(crate) fn worst_first(&self) -> Vec<&Column> {
        let shows_all = !self.columns.iter().any(Column::is_reported);
        let shown = |column: &&Column| shows_all || column.is_reported() || column.results.failed > 0;
        let mut columns: Vec<_> = self.columns.iter().filter(shown).collect();
        let rank = |column: &Column| {
            let share = |count: u64| -(count as f64) / column.results.total as f64;
            [
                share(column.results.failed),
                share(column.excluded_count()),
                column.cpk().unwrap_or(f64::INFINITY),
            ]
        };
        columns.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        columns
    }

    /// How many results each cause kept out of the statistics, most common first.
    pub(crate) fn exclusions(&self) -> Vec<(Exclusion, u64)> {
        let mut counts: BTreeMap<_, u64> = BTreeMap::new();
        for (why, count) in self.columns.iter().flat_map(|column| &column.excluded) {
            *counts.entry(*why).or_default() += count;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
