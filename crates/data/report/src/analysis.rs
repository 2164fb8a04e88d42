//! One pass over a lot that gathers its yields and statistics.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use lpt_kdf::{Header, Site, Wafer};

use crate::judge::{Exclusion, Tally};
use crate::lot::{Event, Measurement, Parameter};
use crate::statistics::Statistics;
use crate::{Lot, Result, spell};

/// How much of a lot to keep in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Totals,
    EveryResult,
}

pub(crate) struct WaferData {
    pub wafer: Wafer,
    /// 1, or more if the id has been logged before.
    pub repeat: usize,
    pub dies: Tally,
}

impl WaferData {
    pub fn label(&self) -> String {
        spell::repeated(&self.wafer.id, self.repeat)
    }
}

pub(crate) struct Die {
    pub wafer: usize,
    pub site: Site,
    pub results: Tally,
    pub passed: Option<bool>,
}

/// One parameter across the lot. An id that a site logs twice makes a second column.
pub(crate) struct Column {
    pub parameter: Parameter,
    pub repeat: usize,
    pub results: Tally,
    pub statistics: Statistics,
    pub excluded: BTreeMap<Exclusion, u64>,
    /// With `Detail::EveryResult`: the die of each value, in rising order.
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

/// The columns of one id, and how many of them the present die has used.
#[derive(Default, Clone)]
struct Columns {
    places: Vec<usize>,
    die: u64,
    used: usize,
}

pub struct Analysis {
    pub(crate) header: Header,
    pub(crate) limits_path: Option<PathBuf>,
    pub(crate) wafers: Vec<WaferData>,
    pub(crate) die_count: Tally,
    /// Only with `Detail::EveryResult`.
    pub(crate) dies: Vec<Die>,
    pub(crate) columns: Vec<Column>,
    pub warnings: Vec<String>,
}

impl Analysis {
    pub fn of(mut lot: Lot, detail: Detail) -> Result<Self> {
        let (header, limits_path) = (lot.header().clone(), lot.limits_path().map(Into::into));
        let (wafers, die_count, dies, columns, warnings) = Default::default();
        let mut this = Self { header, limits_path, wafers, die_count, dies, columns, warnings };
        let (mut by_number, mut repeats) = (Vec::new(), HashMap::new());
        lot.walk(|event| {
            match event {
                Event::Wafer(wafer) => {
                    let repeat = *repeats.entry(wafer.id.clone()).and_modify(|seen| *seen += 1).or_insert(1);
                    this.wafers.push(WaferData { wafer: wafer.clone(), repeat, dies: Tally::default() });
                }
                Event::Result(measurement) => this.add(&measurement, &mut by_number, detail),
                Event::EndSite { site, results, complete } => {
                    let (wafer, passed) = (this.wafers.len() - 1, results.die_passed(complete));
                    this.wafers[wafer].dies.add(passed);
                    this.die_count.add(passed);
                    if detail == Detail::EveryResult {
                        this.dies.push(Die { wafer, site: site.clone(), results, passed });
                    }
                }
                Event::Site | Event::Tag(_) | Event::EndWafer(_) => {}
            }
            Ok(())
        })?;
        this.warnings = lot.warnings();
        Ok(this)
    }

    fn add(&mut self, measurement: &Measurement, by_number: &mut Vec<Columns>, detail: Detail) {
        let Measurement { parameter, value, verdict, .. } = *measurement;
        if by_number.len() <= parameter.number {
            by_number.resize(parameter.number + 1, Columns::default());
        }
        let (own, die) = (&mut by_number[parameter.number], self.die_count.total);
        (own.die, own.used) = (die, if own.die == die { own.used + 1 } else { 1 });
        if own.places.len() < own.used {
            own.places.push(self.columns.len());
            self.columns.push(Column::new(parameter, own.used));
        }
        let column = &mut self.columns[own.places[own.used - 1]];
        column.results.add(verdict.passed);
        match verdict.excluded {
            Some(why) => *column.excluded.entry(why).or_default() += 1,
            None => column.statistics.add(value),
        }
        if detail == Detail::EveryResult {
            column.dies.push(die as u32);
            column.values.push(value);
        }
    }

    /// The share of the judged dies that passed.
    pub fn die_yield(&self) -> Option<f64> {
        self.die_count.yield_fraction()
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
