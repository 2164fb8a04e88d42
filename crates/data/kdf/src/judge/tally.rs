//! The verdict on each die, and the yields of wafers and lots.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Count;
use crate::checksum::Checksum;
use crate::{Gap, Site, Visit, Wafer, Why};

/// The dies of a wafer or a lot.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Dies {
    /// Each die once, by its last test.
    pub last: Count,
    /// Each die once, by its first test.
    pub first: Count,
    /// How many dies were tested more than once.
    pub retested: u64,
    /// How many dies' last test was not finished. None of them passes.
    pub incomplete: u64,
    /// How many of the incomplete dies have not failed either, since too little of them was judged.
    pub undecided: u64,
    /// How many planned dies are not in the file.
    pub missed: u64,
}

/// One test of one die.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Test {
    /// The wafer's place in [`Tally::wafers`], as long as no skipped wafer has been noted.
    pub wafer: usize,
    /// Stands for the site's id and coordinates. A lot may have millions of dies.
    pub site: u64,
    /// 1 for the die's first test.
    pub number: u32,
}

/// What a test made of its die.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Die {
    pub passed: Option<bool>,
    /// 1 for the die's first test.
    pub test: u32,
    /// Of this test alone.
    pub results: Count,
    pub gap: Option<Gap>,
    /// False if it has a gap, or if the file stops inside it.
    pub is_whole: bool,
}

#[derive(Debug, Clone, Default)]
struct History {
    tests: u32,
    passed: Option<bool>,
    is_incomplete: bool,
    /// Why it is half-tested, and the fewest results with which a retest has done more.
    owed: Option<(Gap, u32)>,
    /// Where [`Tally::failing`] lists the parameters that it fails.
    failing: Range<u32>,
}

#[derive(Debug, Clone, Default)]
pub struct WaferTally {
    pub wafer: Wafer,
    /// Why it had no visit, or why one ended early and left dies that no other has tested.
    pub gap: Option<Why>,
    /// How many times it was logged.
    pub visits: u32,
    dies: Dies,
    histories: HashMap<u64, History>,
    missed: HashSet<u64>,
    /// How many dies the present visit has tested or missed, and whether it has been given up.
    visited: u64,
    is_given_up: bool,
    /// The most dies that a visit which was given up should have had.
    planned: u64,
}

impl WaferTally {
    pub fn dies(&self) -> Dies {
        Dies { missed: self.missed.len() as u64, ..self.dies }
    }

    pub fn is_skipped(&self) -> bool {
        self.visits == 0
    }

    /// How many dies have been tested or missed.
    fn size(&self) -> u64 {
        self.dies.last.total + self.missed.len() as u64
    }

    /// Counts a die of the present visit, which may be the last that an earlier one left.
    fn count_visited(&mut self) {
        self.visited += 1;
        if !self.is_given_up && self.size() >= self.planned {
            self.gap = None;
        }
    }

    fn is_in_slot_of(&self, other: &Wafer) -> bool {
        (self.wafer.boat, self.wafer.slot) == (other.boat, other.slot)
    }
}

/// Counts a lot's dies as its results come in. A die is tested again when its wafer's id, cassette and slot
/// and its own id and coordinates all come again.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    wafers: Vec<WaferTally>,
    places: HashMap<Visit, usize>,
    has_skipped: bool,
    test: Test,
    results: Count,
    /// The parameters that the present test has failed.
    failed: Vec<u32>,
    all_results: u64,
    /// The fewest and the most results that a die has had in a whole first test.
    whole_sizes: Option<(u64, u64)>,
    /// Parameters are numbered only once they fail or are measured again.
    numbers: HashMap<Box<[u8]>, u32>,
    failing: Vec<u32>,
    /// For each wafer and site, the last retest that measured each parameter.
    remeasured: HashMap<(usize, u64), HashMap<u32, u32>>,
}

fn key(site: &Site) -> u64 {
    // Adding zero turns -0 into 0.
    let (row, column) = ((site.row + 0.0).to_le_bytes(), (site.column + 0.0).to_le_bytes());
    Checksum::default().with(&row).with(&column).with(site.id.trim().as_bytes()).0
}

impl Tally {
    pub fn begin_wafer(&mut self, wafer: &Wafer) {
        let is_placeholder = |row: &WaferTally| row.is_skipped() && row.is_in_slot_of(wafer);
        let placeholder = self.has_skipped.then(|| self.wafers.iter().position(is_placeholder)).flatten();
        let free = placeholder.unwrap_or(self.wafers.len());
        self.test.wafer = *self.places.entry(Visit::new(wafer, 0)).or_insert(free);
        let row = self.current();
        if row.is_skipped() {
            row.gap = None;
        }
        row.wafer = wafer.clone();
        row.visits += 1;
        (row.visited, row.is_given_up) = (0, false);
    }

    fn current(&mut self) -> &mut WaferTally {
        if self.test.wafer == self.wafers.len() {
            self.wafers.push(WaferTally::default());
        }
        &mut self.wafers[self.test.wafer]
    }

    /// Forgets a site that was begun but not ended.
    pub fn begin_site(&mut self, site: &Site) -> Test {
        let site = key(site);
        let earlier = self.current().histories.get(&site).map_or(0, |history| history.tests);
        (self.test.site, self.test.number, self.results) = (site, earlier + 1, Count::default());
        self.failed.clear();
        self.test
    }

    /// Counts a logged result of the present site.
    #[inline]
    pub fn result(&mut self, id: &[u8], passed: Option<bool>) {
        self.results.add(passed);
        if passed == Some(false) || self.test.number > 1 {
            self.remember(id, passed);
        }
    }

    #[inline(never)]
    fn remember(&mut self, id: &[u8], passed: Option<bool>) {
        let next = self.numbers.len() as u32;
        let number =
            self.numbers.get(id).copied().unwrap_or_else(|| *self.numbers.entry(id.into()).or_insert(next));
        if passed == Some(false) {
            self.failed.push(number);
        }
        if self.test.number > 1 {
            self.remeasured
                .entry((self.test.wafer, self.test.site))
                .or_default()
                .insert(number, self.test.number);
        }
    }

    /// Ends the present site. One with a gap fails, unless there is nothing to judge it by.
    pub fn end_site(&mut self, gap: Option<Gap>) -> Die {
        self.conclude(gap, gap.is_none())
    }

    /// Ends a site inside which the file stops. It can fail, but it cannot pass.
    pub(super) fn cut_site(&mut self) -> Die {
        self.conclude(None, false)
    }

    fn conclude(&mut self, gap: Option<Gap>, is_whole: bool) -> Die {
        let (test, results) = (self.test, self.results);
        let earlier = self.current().histories.get(&test.site).cloned();
        // The file does not name what a half-tested die lacks, so a retest is known to have made it up by its size.
        let is_made_up = |least: u32| match self.whole_sizes {
            Some((fewest, most)) => results.total >= u64::from(least).max(fewest).min(most),
            None => results.total >= least.into(),
        };
        let still_owed = earlier.as_ref().and_then(|earlier| earlier.owed).filter(|owed| !is_made_up(owed.1));
        // A macro that fails still logs its results, as not measured.
        let owed = gap.map(|gap| (gap, results.total as u32 + u32::from(gap != Gap::Failed)));
        let was_whole = earlier.as_ref().is_some_and(|earlier| earlier.owed.is_none());
        let owed = still_owed.or(owed.filter(|_| !was_whole));
        let (gap, is_whole) = (gap.or(owed.map(|(gap, _)| gap)), is_whole && owed.is_none());
        if is_whole && test.number == 1 {
            let (fewest, most) = self.whole_sizes.unwrap_or((results.total, results.total));
            self.whole_sizes = Some((fewest.min(results.total), most.max(results.total)));
        }
        let start = self.failing.len() as u32;
        self.failing.append(&mut self.failed);
        // A retest clears only the failures that it measures again.
        for at in earlier.iter().flat_map(|earlier| earlier.failing.clone()) {
            let parameter = self.failing[at as usize];
            if self.last_retest(test, parameter) != Some(test.number) {
                self.failing.push(parameter);
            }
        }
        let failing = start..self.failing.len() as u32;
        let passed = match gap {
            _ if !failing.is_empty() => Some(false),
            Some(Gap::Aborted) => (results.judged() > 0).then_some(false),
            Some(_) => (results.total > 0).then_some(false),
            None if !is_whole => None,
            None if results.passed > 0 => Some(true),
            None => earlier.as_ref().and_then(|earlier| earlier.passed),
        };
        self.all_results += results.total;
        let row = self.current();
        let dies = &mut row.dies;
        match earlier {
            Some(earlier) => {
                dies.last.remove(earlier.passed);
                dies.retested += u64::from(earlier.tests == 1);
                dies.incomplete -= u64::from(earlier.is_incomplete);
                dies.undecided -= u64::from(earlier.is_incomplete && earlier.passed.is_none());
            }
            None => dies.first.add(passed),
        }
        dies.last.add(passed);
        dies.incomplete += u64::from(!is_whole);
        dies.undecided += u64::from(!is_whole && passed.is_none());
        row.missed.remove(&test.site);
        let history = History { tests: test.number, passed, is_incomplete: !is_whole, owed, failing };
        row.histories.insert(test.site, history);
        row.count_visited();
        Die { passed, test: test.number, results, gap, is_whole }
    }

    fn last_retest(&self, test: Test, parameter: u32) -> Option<u32> {
        self.remeasured.get(&(test.wafer, test.site))?.get(&parameter).copied()
    }

    /// Whether a later test of the same die has measured `id` again.
    pub fn is_superseded(&self, test: Test, id: &str) -> bool {
        !self.remeasured.is_empty()
            && self.numbers.get(id.as_bytes()).and_then(|&id| self.last_retest(test, id)) > Some(test.number)
    }

    /// Notes a planned site of the present wafer that was not tested, unless another visit tests it.
    pub fn note_missed_site(&mut self, site: &Site) {
        let (row, site) = (self.current(), key(site));
        if !row.histories.contains_key(&site) {
            row.missed.insert(site);
        }
        row.count_visited();
    }

    /// Notes that the present wafer was given up before its last `dies_left` dies. The first cause stands.
    pub fn mark_wafer(&mut self, gap: Gap, cause: &str, dies_left: u32) {
        let row = self.current();
        if !std::mem::replace(&mut row.is_given_up, true) {
            row.gap = Some(Why::new(gap, cause));
            row.planned = row.planned.max(row.visited + u64::from(dies_left));
        }
    }

    /// Notes a planned wafer that was not tested, unless its slot is tested at another time.
    pub fn note_skipped_wafer(&mut self, wafer: &Wafer, gap: Gap, cause: &str) {
        if !self.wafers.iter().any(|row| row.is_in_slot_of(wafer)) {
            let gap = Some(Why::new(gap, cause));
            self.wafers.push(WaferTally { wafer: wafer.clone(), gap, ..WaferTally::default() });
            self.has_skipped = true;
        }
    }

    /// Each wafer once, in the order in which they were first met.
    pub fn wafers(&self) -> &[WaferTally] {
        &self.wafers
    }

    pub fn total(&self) -> Dies {
        self.wafers.iter().map(WaferTally::dies).fold(Dies::default(), |mut sum, dies| {
            sum.last += dies.last;
            sum.first += dies.first;
            sum.retested += dies.retested;
            sum.incomplete += dies.incomplete;
            sum.undecided += dies.undecided;
            sum.missed += dies.missed;
            sum
        })
    }

    /// How many dies have no verdict because the run did not get to them. A wafer of which the file does not say
    /// how many it should have had is taken to have as many as the largest.
    pub fn untested(&self) -> u64 {
        let largest = self.wafers.iter().map(|row| row.size().max(row.planned)).max().unwrap_or(0);
        let lost = self.wafers.iter().filter(|row| row.gap.is_some());
        let lost = lost.map(|row| if row.planned > row.size() { row.planned } else { largest } - row.size());
        let total = self.total();
        total.missed + total.undecided + lost.sum::<u64>()
    }

    /// How many results the ended sites have, retests included.
    pub fn results(&self) -> u64 {
        self.all_results
    }

    /// Each parameter that fails, with its number of failures, most first. Retests replace what they repeat.
    pub fn most_failures(&self) -> Vec<(String, u64)> {
        let mut counts = vec![0; self.numbers.len()];
        let histories = self.wafers.iter().flat_map(|row| row.histories.values());
        histories
            .flat_map(|die| die.failing.clone())
            .for_each(|at| counts[self.failing[at as usize] as usize] += 1);
        let named =
            self.numbers.iter().map(|(id, &number)| (lpt_text::utf8_or_latin1(id), counts[number as usize]));
        let mut failures: Vec<_> = named.filter(|&(_, count)| count > 0).collect();
        failures.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        failures
    }
}
