//! Chooses the limits that a stored lot is judged by: those of its run, wherever they can be found.

use std::path::{Path, PathBuf};

use super::catalog::Catalog;
use crate::find::{self, FileKind};
use crate::limits::{Limits, LimitsUsed};
use crate::{Fact, Header, Result};

/// Where a lot's limits come from.
#[derive(Debug, Clone, Copy)]
pub enum LimitsSource<'a> {
    /// The files that its header names.
    Recorded,
    /// The user's choice, for every wafer.
    File(&'a Path),
    None,
}

#[derive(Debug, Clone)]
pub struct LimitsFile {
    pub path: PathBuf,
    pub limits: Limits,
    checksum: u64,
}

impl LimitsFile {
    fn read(path: &Path) -> Result<Self> {
        let limits = Limits::read(path)?;
        Ok(Self { path: path.to_owned(), checksum: LimitsUsed::new("", &limits.limits).checksum, limits })
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Choice {
    pub files: Vec<LimitsFile>,
    /// The file for a wafer that names none of its own.
    pub usual: Option<usize>,
    /// The file that stands for each set of limits that the lot records.
    recorded: Vec<(LimitsUsed, Option<usize>)>,
    /// How the files differ from what judged the run.
    pub differences: Vec<String>,
    pub warnings: Vec<String>,
}

impl Choice {
    pub fn new(lot: &Path, header: &Header, source: LimitsSource) -> Result<Self> {
        let mut this = Self::default();
        match source {
            LimitsSource::None => return Ok(this),
            LimitsSource::File(path) => this.usual = Some(this.keep(LimitsFile::read(path)?)),
            LimitsSource::Recorded if header.ledger.limits.is_none() => {
                this.usual = this.by_code(lot, header)?
            }
            LimitsSource::Recorded => {}
        }
        let marks = header.ledger.marks.iter();
        let own: Vec<_> = marks.filter_map(|mark| Some((&mark.visit, mark.fact.limits()?))).collect();
        for used in header.ledger.limits.iter().chain(own.iter().map(|(_, used)| *used)) {
            if this.recorded.iter().all(|(known, _)| known != used) {
                let file = match source {
                    LimitsSource::File(_) => this.usual,
                    _ if used.path.is_empty() => None,
                    _ => this.search(lot, used)?,
                };
                this.note_difference(used, file);
                this.recorded.push((used.clone(), file));
            }
        }
        for pair in
            own.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1.checksum != pair[1].1.checksum)
        {
            let change = format!("the limits changed while wafer {} was being tested", pair[0].0.id);
            this.differences.extend(Some(change).filter(|change| !this.differences.contains(change)));
        }
        if let Some(used) = &header.ledger.limits {
            this.usual = this.file_for(used);
        }
        Ok(this)
    }

    /// A catalog under the usual limits.
    pub fn catalog(&self) -> Catalog {
        let mut catalog = Catalog::default();
        catalog.put_in_force(self.usual.map_or(&[], |file| &self.files[file].limits.limits));
        catalog
    }

    pub fn file_for(&self, used: &LimitsUsed) -> Option<usize> {
        self.recorded.iter().find(|(known, _)| known == used).and_then(|&(_, file)| file)
    }

    fn keep(&mut self, file: LimitsFile) -> usize {
        self.files.iter().position(|known| known.path == file.path).unwrap_or_else(|| {
            self.warnings.extend(file.limits.warnings.messages());
            self.files.push(file);
            self.files.len() - 1
        })
    }

    fn note_difference(&mut self, used: &LimitsUsed, file: Option<usize>) {
        let run = &used.path;
        self.differences.extend(match file.map(|file| &self.files[file]) {
            Some(file) if file.checksum == used.checksum => None,
            None if *used == LimitsUsed::none() => None,
            Some(_) if *used == LimitsUsed::none() => Some("the run judged some wafers by no limits".to_owned()),
            _ if run.is_empty() => Some("a module made up the limits that judged the run".to_owned()),
            Some(file) if file.path == Path::new(run) => {
                Some(format!("the limits in {run} are not those that judged the run: the file has changed since, or a module changed them in the run"))
            }
            Some(file) => Some(format!("the limits in {} differ from those that judged the run, which came from {run}", file.path.display())),
            None => Some(format!("the limits file that judged the run, {run}, was not found; give one with --limits")),
        });
    }

    /// The file with the recorded checksum, or else the likeliest one of the recorded name.
    fn search(&mut self, lot: &Path, used: &LimitsUsed) -> Result<Option<usize>> {
        // The run's directory is not recorded, and lots are often written one or two levels below it.
        let absolute = std::path::absolute(lot).unwrap_or_default();
        let nearby = absolute.ancestors().skip(1).take(3).map(|directory| directory.join(&used.path));
        let as_named = find::candidates(FileKind::Limits, &used.path, Some(lot));
        let by_name = find::candidates(FileKind::Limits, find::base_name(&used.path), Some(lot));
        let paths = as_named.into_iter().map(|found| found.path).chain(nearby.filter(|path| path.is_file()));
        let mut likeliest = None;
        for path in paths.chain(by_name.into_iter().map(|found| found.path)) {
            match LimitsFile::read(&path) {
                Ok(file) if file.checksum == used.checksum => return Ok(Some(self.keep(file))),
                other => _ = likeliest.get_or_insert(other),
            }
        }
        Ok(likeliest.transpose()?.map(|file| self.keep(file)))
    }

    /// For a lot that has only its `LMT` line to go by.
    fn by_code(&mut self, lot: &Path, header: &Header) -> Result<Option<usize>> {
        let code = &header.limit_code;
        let mut candidates = find::candidates(FileKind::Limits, code, Some(lot));
        if candidates.is_empty() {
            candidates = find::candidates(FileKind::Limits, find::base_name(code), Some(lot));
        }
        // A copy that travels with the lot comes first.
        let directory = |path: &Path| Path::new(".").join(path).with_file_name("").canonicalize().ok();
        candidates.sort_by_key(|found| directory(&found.path) != directory(lot));
        let Some((first, others)) = candidates.split_first() else {
            self.warnings.extend((!code.is_empty()).then(|| format!(
                "{}: its limits file {code:?} was not found, so nothing is judged; give one with --limits",
                lot.display()
            )));
            return Ok(None);
        };
        self.warnings.extend(first.doubt.iter().map(|doubt| format!("{}: {doubt}", lot.display())));
        let file = LimitsFile::read(&first.path)?;
        let differs =
            |path: &&Path| LimitsFile::read(path).is_ok_and(|other| other.checksum != file.checksum);
        if let Some(other) = others.iter().map(|found| found.path.as_path()).find(differs) {
            self.differences.push(format!(
                "the lot does not record its limits, and {} differs from {}, which is used",
                other.display(),
                file.path.display()
            ));
        }
        Ok(Some(self.keep(file)))
    }
}

impl Fact {
    pub(crate) fn limits(&self) -> Option<&LimitsUsed> {
        if let Self::Limits(used) = self { Some(used) } else { None }
    }
}
