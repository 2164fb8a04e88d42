//! A lot file joined with its limits, as a stream of judged results.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lpt_kdf::limits::{Limit, Limits, Pair};
use lpt_kdf::locate::Search;
use lpt_kdf::{Header, Name, Reader, Record, Site, Tag, Wafer, number};

use crate::Result;
use crate::judge::{Tally, Verdict};

#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    pub id: String,
    /// From 0: first the limits file's records, then other ids as they appear.
    pub number: usize,
    pub limit: Option<Limit>,
    /// The spec limits.
    pub low: Option<f64>,
    pub high: Option<f64>,
}

impl Parameter {
    fn new(id: String, number: usize, limit: Option<Limit>) -> Self {
        let spec = limit.as_ref().map(|limit| limit.bounds(Pair::Spec));
        let (low, high) = spec.map_or((None, None), |spec| (spec.low(), spec.high()));
        Self { id, number, limit, low: low.map(number::widen), high: high.map(number::widen) }
    }

    pub fn units(&self) -> &str {
        self.limit.as_ref().map_or("", |limit| &limit.units)
    }
}

pub(crate) struct Measurement<'a> {
    pub wafer: &'a Wafer,
    pub site: &'a Site,
    pub parameter: &'a Parameter,
    pub value: f64,
    pub verdict: Verdict,
}

pub(crate) enum Event<'a> {
    Wafer(&'a Wafer),
    Site,
    Result(Measurement<'a>),
    Tag(&'a Tag),
    EndSite { site: &'a Site, results: Tally, complete: bool },
    EndWafer(&'a Wafer),
}

#[derive(Default)]
struct Catalog {
    parameters: Vec<Parameter>,
    numbers: HashMap<String, usize>,
    /// What came after each parameter last time. Sites repeat one order, so this saves most lookups.
    successors: Vec<usize>,
    previous: usize,
}

impl Catalog {
    fn add(&mut self, id: &str, limit: Option<Limit>) -> usize {
        if let Some(&number) = self.numbers.get(id) {
            return number;
        }
        let number = self.parameters.len();
        self.numbers.insert(id.to_owned(), number);
        self.parameters.push(Parameter::new(id.to_owned(), number, limit));
        self.successors.push(number);
        number
    }

    fn get(&mut self, id: Name) -> &Parameter {
        let guess =
            self.successors.get(self.previous).copied().filter(|&next| id.is(&self.parameters[next].id));
        let number = guess.unwrap_or_else(|| self.add(&id.text(), None));
        self.successors[self.previous] = number;
        self.previous = number;
        &self.parameters[number]
    }
}

pub struct Lot {
    reader: Reader,
    catalog: Catalog,
    limits_path: Option<PathBuf>,
    notes: Vec<String>,
}

impl Lot {
    /// Opens a lot with the given limits file, or else the one that its header names: that is looked for
    /// beside the lot, and then in the usual directories.
    pub fn open(path: &Path, limits: Option<&Path>) -> Result<Self> {
        let mut lot = Self::without_limits(path)?;
        let code = &lot.header().limit_code;
        let search = Search::limits().first_in(path.parent().unwrap_or(Path::new("."))).then_in_plans();
        // Some testers log the whole path, which means nothing on this machine.
        let name = code.rsplit(['/', '\\']).next().unwrap_or(code);
        match limits.map(Path::to_owned).or_else(|| search.find(name).ok()?) {
            Some(found) => {
                let file = Limits::read(&found)?;
                lot.notes.extend(file.warnings.messages());
                for limit in file.limits {
                    lot.catalog.add(&limit.id.clone(), Some(limit));
                }
                lot.limits_path = Some(found);
            }
            None if code.is_empty() => {}
            None => lot.notes.push(format!(
                "{}: its limits file {code:?} was not found, so nothing is judged; give one with --limits",
                path.display()
            )),
        }
        Ok(lot)
    }

    pub fn without_limits(path: &Path) -> Result<Self> {
        Ok(Self {
            reader: Reader::open(path)?,
            catalog: Catalog::default(),
            limits_path: None,
            notes: lpt_kdf::beside::unfinished(path).into_iter().collect(),
        })
    }

    pub fn header(&self) -> &Header {
        self.reader.header()
    }

    pub fn limits_path(&self) -> Option<&Path> {
        self.limits_path.as_deref()
    }

    /// What is wrong with the two files, as far as they have been read.
    pub fn warnings(&self) -> Vec<String> {
        [self.notes.clone(), self.reader.warnings().messages()].concat()
    }

    pub(crate) fn walk(&mut self, mut visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
        let (mut wafer, mut site, mut results) = (Wafer::default(), Site::default(), Tally::default());
        while let Some(record) = self.reader.read()? {
            visit(match record {
                Record::Wafer(next) => {
                    wafer = next.clone();
                    Event::Wafer(&wafer)
                }
                Record::Site(next) => {
                    (site, results) = (next.clone(), Tally::default());
                    Event::Site
                }
                Record::Result { id, value } => {
                    let parameter = self.catalog.get(id);
                    let verdict = Verdict::of(value, parameter.limit.as_ref());
                    results.add(verdict.passed);
                    Event::Result(Measurement { wafer: &wafer, site: &site, parameter, value, verdict })
                }
                Record::Tag(tag) => Event::Tag(tag),
                Record::EndSite { complete } => Event::EndSite { site: &site, results, complete },
                Record::EndWafer { .. } => Event::EndWafer(&wafer),
            })?;
        }
        Ok(())
    }
}
