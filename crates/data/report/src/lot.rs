//! A judged lot together with its wafer description.

use std::path::Path;

use lpt_kdf::judge::{self, Event, LimitsSource, Tally};
use lpt_kdf::{Header, parse_start_time};

use crate::Result;
use crate::layout::{Fit, Layout};

/// Files to use in place of those that a lot's header names.
#[derive(Debug, Clone, Copy, Default)]
pub struct Overrides<'a> {
    pub limits: Option<&'a Path>,
    pub wafer_description: Option<&'a Path>,
}

pub struct Lot {
    pub(crate) judged: judge::Lot,
    pub(crate) layout: Option<Layout>,
    /// Whether the user chose the limits, and so knows if they are not the run's.
    pub(crate) has_chosen_limits: bool,
    fit: Fit,
    notes: Vec<String>,
}

impl Lot {
    pub fn open(path: &Path, overrides: Overrides) -> Result<Self> {
        let judged =
            judge::Lot::open(path, overrides.limits.map_or(LimitsSource::Recorded, LimitsSource::File))?;
        let mut notes = Vec::new();
        let layout = match overrides.wafer_description {
            Some(given) => Some(Layout::read(given)?),
            None => {
                // Lots are often kept apart from their plans, and the limits show where those are.
                let limits = judged.limits_files().iter().map(|file| file.path.as_path());
                Layout::find(&judged.header().wafer_description, [path].into_iter().chain(limits), &mut notes)
            }
        };
        let fit = layout.as_ref().map(Fit::to).unwrap_or_default();
        Ok(Self { judged, layout, has_chosen_limits: overrides.limits.is_some(), fit, notes })
    }

    pub fn header(&self) -> &Header {
        self.judged.header()
    }

    /// The lot file and the files that it is read with.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let limits = self.judged.limits_files().iter().map(|file| file.path.as_path());
        limits.chain([self.judged.path()]).chain(self.layout.iter().map(|layout| layout.path.as_path()))
    }

    /// What is doubtful in those files, as far as they have been read.
    pub fn warnings(&self) -> Vec<String> {
        let transposed = self.layout.as_ref().filter(|_| self.fit.is_transposed()).map(|layout| {
            let other = self.judged.site_order().transposed().name();
            let remedy = match self.header().site_order {
                Some(_) => "its ORD line may be wrong".to_owned(),
                None => format!("set LPT_KDF_SITE_ORDER={other} to read it that way"),
            };
            let (lot, description) = (self.judged.path().display(), layout.path.display());
            format!("{lot}: its sites fit {description} only transposed, with x and y exchanged; {remedy}")
        });
        self.judged.warnings().into_iter().chain(self.notes.iter().cloned()).chain(transposed).collect()
    }

    /// The start time in seconds since 1970, with a warning if the header's cannot be read.
    pub(crate) fn start_time(&mut self) -> Option<i64> {
        let text = &self.judged.header().start_time;
        let time = parse_start_time(text);
        if time.is_none() && !text.is_empty() {
            let (lot, cause) =
                (self.judged.path().display(), "is ambiguous or is no date, so it is left out");
            self.notes.push(format!("{lot}: the start time {text:?} {cause}; write it as 15-Oct-2010 09:15"));
        }
        time
    }

    pub(crate) fn walk(&mut self, mut visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
        self.judged.walk(|event| {
            if let Event::EndSite { site, .. } = event {
                self.fit.add(site);
            }
            visit(event)
        })
    }

    /// Reads the lot through once, for an output that needs to know its end at its start.
    pub(crate) fn preview(&mut self) -> Result<Preview> {
        let mut dies = Vec::new();
        self.walk(|event| {
            if let Event::EndSite { die, .. } = event {
                dies.push(die.passed);
            }
            Ok(())
        })?;
        Ok(Preview { dies, unfinished: self.judged.unfinished(), tally: self.judged.restart()? })
    }
}

pub(crate) struct Preview {
    /// The verdict that each site of the file ends with.
    pub dies: Vec<Option<bool>>,
    pub unfinished: Option<judge::Unfinished>,
    pub tally: Tally,
}
