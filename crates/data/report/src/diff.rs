//! Compares two lots, result by result.

use std::collections::HashMap;
use std::str::FromStr;

use lpt_kdf::{Special, number, wildcard};

use crate::Analysis;
use crate::analysis::Column;
use crate::spell::{self, counted, printable};

/// Two values agree if they differ by at most `absolute`, or by at most `relative` times the first.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tolerance {
    pub relative: f64,
    pub absolute: f64,
}

impl Tolerance {
    /// No tolerance stretches to a special value, which agrees only with itself.
    fn accepts(self, expected: f64, found: f64) -> bool {
        match (Special::of(expected), Special::of(found)) {
            (None, None) => {
                // The slack lets a difference of exactly the tolerance pass despite binary rounding.
                let allowed = self.absolute.max(self.relative * expected.abs()) * (1.0 + 1e-9);
                (found - expected).abs() <= allowed
            }
            _ => number::narrow(expected) == number::narrow(found),
        }
    }
}

/// A number that is not negative, which may end in `%`.
pub fn parse_fraction(text: &str) -> Result<f64, String> {
    match text.trim().strip_suffix('%') {
        Some(percent) => parse_amount(percent).map(|percent| percent / 100.0),
        None => parse_amount(text),
    }
}

pub fn parse_amount(text: &str) -> Result<f64, String> {
    number::parse(text.trim())
        .filter(|&value| value >= 0.0)
        .ok_or(format!("{text:?} is not a number of 0 or more"))
}

/// A tolerance for the parameters that match a pattern: `PATTERN=RELATIVE[,ABSOLUTE]`.
#[derive(Debug, Clone)]
pub struct Rule {
    pattern: String,
    tolerance: Tolerance,
}

impl FromStr for Rule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (pattern, amounts) = text.rsplit_once('=').ok_or("expected PATTERN=REL or PATTERN=REL,ABS")?;
        let (relative, absolute) = amounts.split_once(',').unwrap_or((amounts, "0"));
        let tolerance = Tolerance { relative: parse_fraction(relative)?, absolute: parse_amount(absolute)? };
        Ok(Self { pattern: pattern.to_owned(), tolerance })
    }
}

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub tolerance: Tolerance,
    /// The last that matches takes the place of `tolerance`.
    pub rules: Vec<Rule>,
    /// Patterns of parameters to leave out.
    pub ignored: Vec<String>,
    /// How many differences to spell out.
    pub listed: usize,
}

#[derive(Debug, Default)]
pub struct Comparison {
    pub differences: usize,
    compared: usize,
    lines: Vec<String>,
    listed: usize,
    /// The parameters that differ, and in how many results.
    by_parameter: Vec<(String, usize)>,
}

/// A wafer's id and repeat, and a site's.
type DieKey<'a> = (&'a str, usize, &'a str, usize);

fn die_keys(lot: &Analysis) -> Vec<DieKey<'_>> {
    let mut repeats = HashMap::new();
    let keys = lot.dies.iter().map(|die| {
        let repeat = *repeats.entry((die.wafer, &die.site.id)).and_modify(|seen| *seen += 1).or_insert(1);
        let wafer = &lot.wafers[die.wafer];
        (wafer.wafer.id.as_str(), wafer.repeat, die.site.id.as_str(), repeat)
    });
    keys.collect()
}

/// For each of `ours`, the place of its equal in `theirs`.
fn pair_up<K: std::hash::Hash + Eq>(ours: &[K], theirs: &[K]) -> Vec<Option<usize>> {
    let places: HashMap<_, _> = theirs.iter().zip(0..).collect();
    ours.iter().map(|key| places.get(key).copied()).collect()
}

/// One of the two lots, and what corresponds to its parts in the other.
struct Side<'a> {
    lot: &'a Analysis,
    name: &'static str,
    keys: Vec<DieKey<'a>>,
    wafers: Vec<Option<usize>>,
    dies: Vec<Option<usize>>,
    columns: Vec<Option<&'a Column>>,
}

impl<'a> Side<'a> {
    fn new(name: &'static str, lot: &'a Analysis, other: &'a Analysis) -> Self {
        let wafers =
            |lot: &'a Analysis| Vec::from_iter(lot.wafers.iter().map(|it| (&it.wafer.id, it.repeat)));
        let columns =
            |lot: &'a Analysis| Vec::from_iter(lot.columns.iter().map(|it| (&it.parameter.id, it.repeat)));
        let keys = die_keys(lot);
        let twins = pair_up(&columns(lot), &columns(other)).into_iter();
        Self {
            lot,
            name,
            wafers: pair_up(&wafers(lot), &wafers(other)),
            dies: pair_up(&keys, &die_keys(other)),
            columns: twins.map(|twin| twin.map(|at| &other.columns[at])).collect(),
            keys,
        }
    }

    fn place(&self, die: usize) -> String {
        let (wafer, wafer_repeat, site, site_repeat) = self.keys[die];
        format!("wafer {} site {}", spell::repeated(wafer, wafer_repeat), spell::repeated(site, site_repeat))
    }
}

fn spelled(value: f64) -> String {
    Special::of(value).map_or(spell::exact(value), |special| format!("{value:e} ({})", special.cause()))
}

impl Comparison {
    /// Compares lots read with [`crate::Detail::EveryResult`]. Wafers, sites and parameters are paired by id,
    /// whatever their order. Headers and tags are not compared.
    pub fn of(a: &Analysis, b: &Analysis, options: &Options) -> Self {
        let mut this = Self { listed: options.listed, ..Self::default() };
        let (a, b) = (Side::new("A", a, b), Side::new("B", b, a));
        this.compare_layout(&a, &b);
        let mut counts: HashMap<String, usize> = HashMap::new();
        for side in [&a, &b] {
            for (column, twin) in side.lot.columns.iter().zip(&side.columns) {
                let matches =
                    |pattern: &str| !pattern.is_empty() && wildcard::matches(pattern, &column.parameter.id);
                if options.ignored.iter().any(|pattern| matches(pattern)) {
                    continue;
                }
                let rule = options.rules.iter().rfind(|rule| matches(&rule.pattern));
                let tolerance = rule.map_or(options.tolerance, |rule| rule.tolerance);
                let before = this.differences;
                this.compare_column(side, column, *twin, std::ptr::eq(side, &a).then_some(tolerance));
                *counts.entry(column.label()).or_default() += this.differences - before;
            }
        }
        this.by_parameter = counts.into_iter().filter(|&(_, count)| count > 0).collect();
        this.by_parameter.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
        this
    }

    fn note(&mut self, line: impl FnOnce() -> String) {
        self.differences += 1;
        if self.lines.len() < self.listed {
            self.lines.push(line());
        }
    }

    fn compare_layout(&mut self, a: &Side, b: &Side) {
        for side in [a, b] {
            for (wafer, _) in side.lot.wafers.iter().zip(&side.wafers).filter(|(_, twin)| twin.is_none()) {
                self.note(|| format!("wafer {}: only in {}", wafer.label(), side.name));
            }
            for (at, die) in side.lot.dies.iter().enumerate() {
                if side.dies[at].is_none() && side.wafers[die.wafer].is_some() {
                    self.note(|| format!("{}: only in {}", side.place(at), side.name));
                }
            }
        }
        for (at, twin) in a.dies.iter().enumerate().filter_map(|(at, twin)| Some((at, (*twin)?))) {
            let [from, to] = [&a.lot.dies[at], &b.lot.dies[twin]].map(|die| (die.site.column, die.site.row));
            if from != to {
                self.note(|| format!("{}: x,y {},{} -> {},{}", a.place(at), from.0, from.1, to.0, to.1));
            }
        }
    }

    /// Without a tolerance, looks only for results that the other side lacks.
    fn compare_column(
        &mut self,
        side: &Side,
        column: &Column,
        twin: Option<&Column>,
        tolerance: Option<Tolerance>,
    ) {
        for (&die, &value) in column.dies.iter().zip(&column.values) {
            let Some(other_die) = side.dies[die as usize] else { continue };
            let place = || format!("{} {}", side.place(die as usize), column.label());
            let other =
                twin.and_then(|twin| Some(twin.values[twin.dies.binary_search(&(other_die as u32)).ok()?]));
            match (other, tolerance) {
                (None, _) => self.note(|| format!("{}: only in {}", place(), side.name)),
                (Some(other), Some(tolerance)) => {
                    self.compared += 1;
                    if !tolerance.accepts(value, other) {
                        self.note(|| {
                            format!(
                                "{}: {} -> {}{}",
                                place(),
                                spelled(value),
                                spelled(other),
                                change(value, other)
                            )
                        });
                    }
                }
                (Some(_), None) => {}
            }
        }
    }

    pub fn render(&self) -> String {
        let mut lines = self.lines.clone();
        if self.differences > lines.len() {
            lines.push(format!("... and {} more; --all lists them", self.differences - lines.len()));
            let worst = self.by_parameter.iter().take(10).map(|(id, count)| format!("{id} {count}"));
            lines.extend(
                (!self.by_parameter.is_empty())
                    .then(|| format!("Most differences: {}", worst.collect::<Vec<_>>().join(", "))),
            );
        }
        lines.push(format!(
            "{} compared, {}",
            counted(self.compared, "result"),
            counted(self.differences, "difference")
        ));
        lines.iter().map(|line| printable(line) + "\n").collect()
    }
}

fn change(from: f64, to: f64) -> String {
    if from == 0.0 || Special::of(from).or(Special::of(to)).is_some() {
        return String::new();
    }
    format!(" ({}{}%)", if to > from { "+" } else { "" }, spell::rounded((to - from) / from.abs() * 100.0, 3))
}
