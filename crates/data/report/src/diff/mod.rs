//! Compares two lots, result by result, with one site of each in memory at a time.

mod output;
mod tolerance;

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::path::Path;

use lpt_kdf::judge::{Event, LimitsSource, Lot};
use lpt_kdf::sites::{Sites, StoredSite};
use lpt_kdf::{Site, wildcard};
pub use tolerance::{BadTolerance, Rule, Tolerance, parse_amount, parse_fraction};

use crate::{Result, spell};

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

impl Options {
    /// `None` for a parameter that is left out.
    fn tolerance_for(&self, id: &str) -> Option<Tolerance> {
        let matches = |pattern: &str| !pattern.is_empty() && wildcard::matches(pattern, id);
        let rule = self.rules.iter().rfind(|rule| matches(&rule.pattern));
        (!self.ignored.iter().any(|pattern| matches(pattern)))
            .then(|| rule.map_or(self.tolerance, |rule| rule.tolerance))
    }
}

#[derive(Debug, Clone, Copy)]
enum Change {
    OnlyInA,
    OnlyInB,
    Moved([f32; 2], [f32; 2]),
    Value(f64, f64),
}

#[derive(Debug, Clone)]
struct Difference {
    wafer: String,
    site: Option<String>,
    parameter: Option<String>,
    change: Change,
}

/// A count of differences, and the first of them.
#[derive(Debug, Default)]
struct Findings {
    count: usize,
    first: Vec<Difference>,
}

impl Findings {
    fn add(&mut self, listed: usize, difference: impl Fn() -> Difference) {
        self.count += 1;
        self.first.extend((self.first.len() < listed).then(difference));
    }
}

#[derive(Debug, Default)]
struct Input {
    path: String,
    simulated: bool,
}

#[derive(Debug, Default)]
pub struct Comparison {
    lots: [Input; 2],
    compared: usize,
    all: Findings,
    /// Of wafers and sites.
    layout: Findings,
    parameters: BTreeMap<String, Findings>,
    pub warnings: Vec<String>,
}

/// Pairs the nth use of an id in A with its nth use in B.
#[derive(Default)]
struct Pairing<'a> {
    /// The places in B that have no partner yet, each with its n.
    waiting: HashMap<&'a str, VecDeque<(usize, usize)>>,
    uses: HashMap<String, usize>,
}

impl<'a> Pairing<'a> {
    fn with(ids: impl Iterator<Item = &'a str>) -> Self {
        let mut this = Self::default();
        for (place, id) in ids.enumerate() {
            let places = this.waiting.entry(id).or_default();
            places.push_back((place, places.len() + 1));
        }
        this
    }

    /// The label of A's next use of `id`, and its partner's place.
    fn pair(&mut self, id: &str) -> (String, Option<usize>) {
        let repeat = *self.uses.entry(id.to_owned()).and_modify(|seen| *seen += 1).or_insert(1);
        (spell::repeated(id, repeat), self.waiting.get_mut(id).and_then(|places| Some(places.pop_front()?.0)))
    }

    /// The labels of what B has and A has not, in order.
    fn unpaired(self) -> impl Iterator<Item = String> {
        let rest = self.waiting.into_iter().flat_map(|(id, places)| {
            places.into_iter().map(move |(place, repeat)| (place, spell::repeated(id, repeat)))
        });
        rest.collect::<BTreeMap<_, _>>().into_values()
    }
}

/// One of A's parameters.
struct Known {
    id: String,
    tolerance: Option<Tolerance>,
    /// The last site that logged it, by count, and how often that site did.
    uses: (u64, usize),
}

/// One of A's results.
#[derive(Clone, Copy)]
struct Expected {
    parameter: usize,
    repeat: usize,
    value: f64,
}

struct Comparer<'a> {
    options: &'a Options,
    outcome: Comparison,
    /// The labels of the present wafer and site.
    place: (String, Option<String>),
}

impl Comparer<'_> {
    fn note(&mut self, parameter: Option<(&str, usize)>, change: Change) {
        let (parameter, (wafer, site)) =
            (parameter.map(|(id, repeat)| spell::repeated(id, repeat)), &self.place);
        let difference =
            || Difference { wafer: wafer.clone(), site: site.clone(), parameter: parameter.clone(), change };
        let Comparison { all, layout, parameters, .. } = &mut self.outcome;
        all.add(self.options.listed, difference);
        let own = parameter.clone().map_or(layout, |label| parameters.entry(label).or_default());
        own.add(self.options.listed.min(LISTED_PER_PARAMETER), difference);
    }

    fn compare(&mut self, known: &Known, expected: Expected, found: Option<f64>) {
        let Some(tolerance) = known.tolerance else { return };
        self.outcome.compared += usize::from(found.is_some());
        if !found.is_some_and(|found| tolerance.accepts(expected.value, found)) {
            let change = found.map_or(Change::OnlyInA, |found| Change::Value(expected.value, found));
            self.note(Some((&known.id, expected.repeat)), change);
        }
    }

    fn compare_site(
        &mut self,
        (site, ours): (&Site, &[Expected]),
        known: &[Known],
        b: &Sites,
        twin: &StoredSite,
    ) -> Result<()> {
        let [from, to] = [site, &twin.site].map(|site| [site.column, site.row]);
        if from != to {
            self.note(None, Change::Moved(from, to));
        }
        // The two sites nearly always log the same ids in the same order.
        let (mut in_step, mut rest) = (0, Vec::new());
        b.read(twin, |id, value| match ours.get(in_step) {
            Some(&next) if rest.is_empty() && id.is(&known[next.parameter].id) => {
                self.compare(&known[next.parameter], next, Some(value));
                in_step += 1;
            }
            _ => rest.push((id.text().into_owned(), value)),
        })?;
        if in_step == ours.len() && rest.is_empty() {
            return Ok(());
        }
        let mut uses: HashMap<&str, usize> =
            ours[..in_step].iter().map(|it| (&*known[it.parameter].id, it.repeat)).collect();
        let numbered = rest
            .iter()
            .map(|(id, _)| (id.as_str(), *uses.entry(id).and_modify(|seen| *seen += 1).or_insert(1)));
        let keys: Vec<_> = numbered.collect();
        let mut theirs: HashMap<_, _> =
            keys.iter().copied().zip(rest.iter().map(|result| result.1)).collect();
        for &expected in &ours[in_step..] {
            let known = &known[expected.parameter];
            self.compare(known, expected, theirs.remove(&(known.id.as_str(), expected.repeat)));
        }
        for key in keys
            .into_iter()
            .filter(|key| theirs.contains_key(key) && self.options.tolerance_for(key.0).is_some())
        {
            self.note(Some(key), Change::OnlyInB);
        }
        Ok(())
    }
}

/// `--all` is for the one list; a CI server needs only enough of each parameter to go on.
const LISTED_PER_PARAMETER: usize = 20;

impl Comparison {
    /// Wafers, sites and parameters are paired by id, whatever their order. Headers and tags are not compared.
    pub fn of(a_path: &Path, b_path: &Path, options: &Options) -> Result<Self> {
        let (mut a, b) = (Lot::open(a_path, LimitsSource::None)?, Sites::open(b_path)?);
        let mut comparer = Comparer { options, outcome: Self::default(), place: Default::default() };
        let mut wafers = Pairing::with(b.wafers.iter().map(|(wafer, _)| wafer.id.as_str()));
        let mut twin_wafer: Option<(&[StoredSite], Pairing)> = None;
        let (mut known, mut ours, mut site_count) = (Vec::<Known>::new(), Vec::new(), 0);
        a.walk(|event| -> Result<()> {
            match (event, &mut twin_wafer) {
                (Event::Wafer(wafer), _) => {
                    let (label, twin) = wafers.pair(&wafer.id);
                    comparer.place = (label, None);
                    let sites = twin.map(|at| &b.wafers[at].1[..]);
                    twin_wafer =
                        sites.map(|sites| (sites, Pairing::with(sites.iter().map(|it| it.site.id.as_str()))));
                    if twin.is_none() {
                        comparer.note(None, Change::OnlyInA);
                    }
                }
                (Event::Site, _) => {
                    site_count += 1;
                    ours.clear();
                }
                (Event::Result(result), _) => {
                    let (id, parameter) = (&result.parameter.id, result.parameter.index);
                    if parameter == known.len() {
                        known.push(Known {
                            id: id.clone(),
                            tolerance: options.tolerance_for(id),
                            uses: (0, 0),
                        });
                    }
                    let uses = &mut known[parameter].uses;
                    *uses = (site_count, if uses.0 == site_count { uses.1 + 1 } else { 1 });
                    ours.push(Expected { parameter, repeat: uses.1, value: result.value });
                }
                (Event::EndSite { site, .. }, Some((stored, sites))) => {
                    let (label, twin) = sites.pair(&site.id);
                    comparer.place.1 = Some(label);
                    match twin {
                        Some(at) => comparer.compare_site((site, &ours), &known, &b, &stored[at])?,
                        None => comparer.note(None, Change::OnlyInA),
                    }
                }
                (Event::EndWafer { .. }, twin) => {
                    for label in twin.take().into_iter().flat_map(|(_, sites)| sites.unpaired()) {
                        comparer.place.1 = Some(label);
                        comparer.note(None, Change::OnlyInB);
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        for label in wafers.unpaired() {
            comparer.place = (label, None);
            comparer.note(None, Change::OnlyInB);
        }
        let mut outcome = comparer.outcome;
        for known in known.into_iter().filter(|known| known.tolerance.is_some()) {
            outcome.parameters.entry(known.id).or_default();
        }
        let input = |path: &Path, simulated| Input { path: path.display().to_string(), simulated };
        outcome.lots = [input(a_path, a.header().simulated), input(b_path, b.header.simulated)];
        outcome.warnings = [a.warnings(), b.warnings].concat();
        Ok(outcome)
    }

    pub fn is_equal(&self) -> bool {
        self.all.count == 0
    }
}
