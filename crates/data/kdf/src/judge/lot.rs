//! A lot file joined with its limits and its ledger, as a stream of judged results.

use std::collections::HashMap;
use std::fs::File;
use std::io::Seek;
use std::path::{Path, PathBuf};

use lpt_text::quoted;

use super::catalog::Catalog;
use super::choice::Choice;
use super::{Criteria, Die, LimitsFile, LimitsSource, Parameter, Tally, Test, Verdict};
use crate::find::FileKind;
use crate::ledger::Numbering;
use crate::source::open_rereadable;
use crate::{
    Error, Fact, Header, Part, Reader, Record, Result, Run, Site, SiteOrder, Tag, Visit, Wafer, Why, beside,
};

const NEAR_MISSES_SHOWN: usize = 10;

/// Why a lot cannot be taken for the whole of its run.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Unfinished {
    #[error("its run was interrupted or is still going")]
    Running,
    #[error("the file is cut off")]
    CutOff,
    #[error("the file holds {held} of the {logged} wafers that its run logged")]
    Short { held: usize, logged: usize },
    #[error("it was appended to or merged from a run that was never finished")]
    BrokenOff,
    #[error("a header line that tells what was not tested is damaged")]
    Damaged,
    /// A lot that does not record its run has only the notes for `ktxe --resume` to give it away.
    #[error("its run may be unfinished, since {} exists", .0.display())]
    Notes(PathBuf),
}

impl Unfinished {
    /// `None` for a file that is cut off, since the reader has a more exact warning for that.
    pub(crate) fn warning(&self, lot: &Path) -> Option<String> {
        match self {
            Self::CutOff => None,
            Self::Notes(_) => Some(format!("{}: {self}", lot.display())),
            _ => Some(format!("{}: the lot is unfinished: {self}", lot.display())),
        }
    }

    /// The state of a lot that has been read to its end, and was found to have `wafers`.
    pub(crate) fn of<R: std::io::Read>(reader: &Reader<R>, wafers: usize) -> Option<Self> {
        let Header { run, ledger, .. } = reader.header();
        Some(match run {
            Some(Run::Unfinished) => Self::Running,
            _ if reader.is_cut_off() => Self::CutOff,
            Some(Run::Complete) if wafers < ledger.wafers => {
                Self::Short { held: wafers, logged: ledger.wafers }
            }
            _ if !ledger.damaged.is_empty() => Self::Damaged,
            _ if ledger.marks.iter().any(|mark| mark.fact == Fact::BrokenOff) => Self::BrokenOff,
            Some(Run::Complete) => return None,
            None => {
                Self::Notes(beside::unfinished(reader.path()).map(|_| beside::notes_path(reader.path()))?)
            }
        })
    }
}

pub struct Measurement<'a> {
    pub wafer: &'a Wafer,
    pub site: &'a Site,
    pub test: Test,
    /// Why the site was not tested to its end.
    pub gap: Option<&'a Why>,
    pub parameter: &'a Parameter,
    pub value: f64,
    pub verdict: Verdict,
}

pub enum Event<'a> {
    Wafer(&'a Wafer),
    Site,
    Result(Measurement<'a>),
    Tag(&'a Tag),
    EndSite {
        site: &'a Site,
        test: Test,
        die: Die,
        gap: Option<&'a Why>,
    },
    /// A planned site of the present wafer that this visit did not test.
    MissedSite {
        test: Test,
        site: &'a Site,
        why: &'a Why,
    },
    EndWafer {
        wafer: &'a Wafer,
        gap: Option<&'a Why>,
    },
}

pub struct Lot {
    file: File,
    reader: Reader,
    catalog: Catalog,
    choice: Choice,
    tally: Tally,
    wafers: usize,
}

fn read_from_start(mut file: &File, path: &Path) -> Result<Reader> {
    // A device cannot be rewound, and is then read from where it is.
    let _ = file.rewind();
    Reader::new(file.try_clone().map_err(Error::opening(path))?, path)
}

impl Lot {
    pub fn open(path: &Path, limits: LimitsSource) -> Result<Self> {
        FileKind::Lot.confirm(path)?;
        let file = open_rereadable(path).map_err(Error::opening(path))?;
        let reader = read_from_start(&file, path)?;
        let choice = Choice::new(path, reader.header(), limits)?;
        Ok(Self { file, reader, catalog: choice.catalog(), choice, tally: Tally::default(), wafers: 0 })
    }

    /// Goes back to the start of the lot, and returns the tally so far.
    pub fn restart(&mut self) -> Result<Tally> {
        self.reader = read_from_start(&self.file, self.path())?;
        (self.catalog, self.wafers) = (self.choice.catalog(), 0);
        Ok(std::mem::take(&mut self.tally))
    }

    pub fn site_order(&self) -> SiteOrder {
        self.reader.site_order()
    }

    pub fn path(&self) -> &Path {
        self.reader.path()
    }

    pub fn header(&self) -> &Header {
        self.reader.header()
    }

    pub fn limits_files(&self) -> &[LimitsFile] {
        &self.choice.files
    }

    /// How the limits in use differ from those that judged the run.
    pub fn other_limits(&self) -> &[String] {
        &self.choice.differences
    }

    /// The dies that have been walked through.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Known once the lot has been walked through.
    pub fn unfinished(&self) -> Option<Unfinished> {
        Unfinished::of(&self.reader, self.wafers)
    }

    /// What is doubtful in the lot and its limits, once it has been walked through.
    pub fn warnings(&self) -> Vec<String> {
        let mut own = Vec::new();
        let missing = self.header().part.iter().map(Part::missing).filter(|slots| !slots.is_empty());
        own.extend(
            missing.map(|slots| format!("this is part of a lot, without slots {}", Part::spell(&slots))),
        );
        own.extend_from_slice(self.other_limits());
        own.extend(self.catalog.near_misses().into_iter().take(NEAR_MISSES_SHOWN).map(|(id, twin)| {
            format!("{} has no limits: the limits file spells it {}", quoted(id), quoted(twin))
        }));
        let mut spellings = HashMap::new();
        for id in self.tally.wafers().iter().map(|row| &row.wafer.id) {
            let first = *spellings.entry(id.to_lowercase()).or_insert(id);
            if first != id && own.len() < 2 * NEAR_MISSES_SHOWN {
                own.push(format!(
                    "wafers {} and {} differ only in case, and count as two",
                    quoted(first),
                    quoted(id)
                ));
            }
        }
        let own = own.into_iter().map(|text| format!("{}: {text}", self.path().display()));
        let unfinished = self.unfinished().and_then(|cause| cause.warning(self.path()));
        self.choice
            .warnings
            .iter()
            .cloned()
            .chain(unfinished)
            .chain(own)
            .chain(self.reader.warnings().messages())
            .collect()
    }

    /// Reads and judges the rest of the lot.
    pub fn walk<E: From<Error>>(
        &mut self,
        visit: impl FnMut(Event) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.walk_under(|_, parameter| parameter.criteria, visit)
    }

    fn walk_under<E: From<Error>>(
        &mut self,
        mut criteria: impl FnMut(&Wafer, &Parameter) -> Option<Criteria>,
        mut visit: impl FnMut(Event) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let marks = self.header().ledger.marks.clone();
        let (mut site_gaps, mut facts) = (HashMap::new(), HashMap::<&Visit, Vec<&Fact>>::new());
        for mark in &marks {
            match &mark.fact {
                Fact::Site { id, test, why } => {
                    _ = site_gaps.insert((mark.visit.clone(), id.clone(), *test), why)
                }
                fact => facts.entry(&mark.visit).or_default().push(fact),
            }
        }
        let (mut numbering, mut in_force, mut own) = (Numbering::default(), self.choice.usual, &[][..]);
        let (mut wafer, mut site, mut test, mut gap) = Default::default();
        let Self { reader, catalog, choice, tally, wafers, .. } = self;
        while let Some(record) = reader.read()? {
            match record {
                Record::Result { id, value } => {
                    let parameter = catalog.get(id);
                    let verdict = Verdict::of(value, criteria(&wafer, parameter));
                    tally.result(parameter.id.as_bytes(), verdict.passed);
                    let (wafer, site) = (&wafer, &site);
                    visit(Event::Result(Measurement { wafer, site, test, gap, parameter, value, verdict }))?;
                }
                Record::Wafer(next) => {
                    (wafer, *wafers) = (next.clone(), *wafers + 1);
                    numbering.begin_wafer(&wafer);
                    tally.begin_wafer(&wafer);
                    own = facts.get(&numbering.visit).map_or(&[], Vec::as_slice);
                    let used = own.iter().rev().find_map(|fact| fact.limits());
                    let file = used.map_or(choice.usual, |used| choice.file_for(used));
                    if std::mem::replace(&mut in_force, file) != file {
                        catalog.put_in_force(file.map_or(&[], |file| &choice.files[file].limits.limits));
                    }
                    visit(Event::Wafer(&wafer))?;
                }
                Record::Site(next) => {
                    (site, test) = (next.clone(), tally.begin_site(next));
                    if !site_gaps.is_empty() {
                        let number = numbering.end_site(&next.id);
                        gap = site_gaps.get(&(numbering.visit.clone(), next.id.clone(), number)).copied();
                    }
                    visit(Event::Site)?;
                }
                Record::Tag(tag) => visit(Event::Tag(tag))?,
                Record::EndSite { complete } => {
                    let die =
                        if complete { tally.end_site(gap.map(|why| why.gap)) } else { tally.cut_site() };
                    visit(Event::EndSite { site: &site, test, die, gap })?;
                }
                Record::EndWafer { .. } => {
                    let mut gap = None;
                    for fact in own {
                        match fact {
                            Fact::MissedSite(site, why) => {
                                tally.note_missed_site(site);
                                visit(Event::MissedSite { test: tally.begin_site(site), site, why })?;
                            }
                            Fact::Wafer { dies_left, why } => gap = gap.or(Some((why, *dies_left))),
                            _ => {}
                        }
                    }
                    gap.inspect(|&(why, dies_left)| tally.mark_wafer(why.gap, &why.cause, dies_left));
                    visit(Event::EndWafer { wafer: &wafer, gap: gap.map(|(why, _)| why) })?;
                }
            }
        }
        for mark in &marks {
            if let Fact::SkippedWafer(why) = &mark.fact {
                tally.note_skipped_wafer(&mark.visit.wafer(), why.gap, &why.cause);
            }
        }
        Ok(())
    }
}

impl Tally {
    /// The tally of a lot file under the limits that it records.
    pub fn of_lot(path: &Path) -> Result<Self> {
        let mut lot = Lot::open(path, LimitsSource::Recorded)?;
        lot.walk(|_| Ok(())).map(|()| lot.tally)
    }

    /// The same, except for the wafers that `is_special` picks, which have the limits that `criteria` gives. It is
    /// asked once for each wafer and id.
    pub fn of_lot_under(
        path: &Path,
        is_special: impl Fn(&Wafer) -> bool,
        mut criteria: impl FnMut(&Wafer, &str) -> Option<Criteria>,
    ) -> Result<Self> {
        let mut lot = Lot::open(path, LimitsSource::Recorded)?;
        let known = std::cell::RefCell::new(Vec::new());
        let remembered = |wafer: &Wafer, parameter: &Parameter| {
            let mut known = known.borrow_mut();
            if known.len() <= parameter.index {
                known.resize(parameter.index + 1, None);
            }
            *known[parameter.index].get_or_insert_with(|| {
                if is_special(wafer) { criteria(wafer, &parameter.id) } else { parameter.criteria }
            })
        };
        let forget_at_each_wafer = |event: Event| {
            if let Event::Wafer(_) = event {
                known.borrow_mut().clear();
            }
            Ok(())
        };
        lot.walk_under(remembered, forget_at_each_wafer).map(|()| lot.tally)
    }
}
