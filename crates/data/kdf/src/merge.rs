//! Joins the parts of a lot that was split by wafer.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::excerpt;
use crate::lines::Lines;
use crate::source::{Source, Text};
use crate::store::{Locked, Old};
use crate::{Error, Header, Reader, Record, Result, Wafer, parse_start_time};

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The merged lot's id. Without it, the parts must agree on one.
    pub lot_id: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Merged {
    pub header: Header,
    pub wafers: usize,
    pub warnings: Vec<String>,
}

/// A wafer's lines, and the lines outside any wafer that come just before it.
struct Block {
    part: usize,
    wafer: Wafer,
    before: Range<u64>,
    lines: Range<u64>,
}

struct Part {
    path: PathBuf,
    text: Text,
    header: Header,
    /// The lines after the last wafer.
    trailer: Range<u64>,
}

fn mismatch(path: &Path, cause: String) -> Error {
    Error::Mismatch { path: path.to_owned(), cause }
}

/// Writes the wafers of all `inputs` to `output` in cassette and slot order, line for line. A file that is
/// already at `output` becomes the backup. Parts that are unfinished, overlap or come from different tests
/// are refused.
pub fn merge(inputs: &[PathBuf], output: &Path, options: &Options) -> Result<Merged> {
    let old = Locked::open_if_present(output)?;
    let (mut parts, mut blocks, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for (index, path) in inputs.iter().enumerate() {
        parts.push(Part::scan(path, index, &mut blocks, &mut warnings)?);
    }
    blocks.sort_by_key(|block| (block.wafer.boat, block.wafer.slot));
    let mut owners = HashMap::new();
    for Block { part, wafer, .. } in &blocks {
        let owner = *owners.entry((&wafer.id, wafer.boat, wafer.slot)).or_insert(*part);
        if owner != *part {
            let cause = format!("wafer {} is also in {}", excerpt(&wafer.id), inputs[owner].display());
            return Err(mismatch(&inputs[*part], cause));
        }
    }
    let header = common_header(&parts, options, &mut warnings)?;
    let text = header.render()?;
    Locked::install(output, old.as_ref().map(|old| (old, Old::BackUp)), |out| {
        out.write_all(text.as_bytes()).map_err(Error::writing(output))?;
        let mut copier = Copier { out, output, openings: HashSet::new(), closings: HashSet::new() };
        let mut begun = HashSet::new();
        for block in &blocks {
            let scope = if begun.insert(block.part) { Scope::Opening } else { Scope::Own };
            copier.copy(&parts[block.part], block.before.clone(), scope)?;
            copier.copy(&parts[block.part], block.lines.clone(), Scope::Own)?;
        }
        parts.iter().try_for_each(|part| copier.copy(part, part.trailer.clone(), Scope::Closing))
    })?;
    Ok(Merged { header, wafers: blocks.len(), warnings })
}

impl Part {
    fn scan(path: &Path, part: usize, blocks: &mut Vec<Block>, warnings: &mut Vec<String>) -> Result<Self> {
        let (text, length) = Text::open(path).map_err(Error::opening(path))?;
        let mut reader = Reader::new(text.window(0..length), path)?;
        let (mut wafer, mut start, mut done) = (Wafer::default(), 0, reader.lines.offset());
        while let Some(record) = reader.read()? {
            match record {
                Record::Wafer(next) => (wafer, start) = (next.clone(), reader.span().start),
                Record::EndWafer { complete: true } => {
                    let (before, lines) = (done..start, start..reader.span().end);
                    done = lines.end;
                    blocks.push(Block { part, wafer: wafer.clone(), before, lines });
                }
                _ => {}
            }
        }
        if reader.is_cut_off() {
            return Err(mismatch(
                path,
                "the file is cut off; finish its run with `ktxe --resume`".to_owned(),
            ));
        }
        warnings.extend(crate::beside::unfinished(path));
        warnings.extend(reader.warnings().messages());
        let header = reader.header().clone();
        Ok(Self { path: path.to_owned(), text, header, trailer: done..length })
    }
}

fn common_header(parts: &[Part], options: &Options, warnings: &mut Vec<String>) -> Result<Header> {
    let (first, rest) = parts.split_first().ok_or(Error::CallOrder("there is nothing to merge"))?;
    let mut header = first.header.clone();
    for Part { path, header: other, .. } in rest {
        let (ours, theirs) = (first.header.fields(), other.fields());
        let mut checked = HashSet::new();
        for (tag, name, _) in ours.iter().chain(&theirs).filter(|(tag, ..)| checked.insert(*tag)) {
            let value = |fields: &[(&str, &str, String)]| {
                fields.iter().find(|field| field.0 == *tag).map_or(String::new(), |field| field.2.clone())
            };
            let (kept, found) = (value(&ours), value(&theirs));
            let cause = format!("the {name} is {found:?}, but {kept:?} in {}", first.path.display());
            match *tag {
                _ if kept == found => {}
                "STT" => {}
                "LOT" if options.lot_id.is_some() => {}
                "LOT" => return Err(mismatch(path, format!("{cause}; name the merged lot with --lot"))),
                "PRC" | "DEV" | "TST" | "LMT" => return Err(mismatch(path, cause)),
                _ => warnings.push(format!("{}: {cause}, which is kept", path.display())),
            }
        }
        if other.simulated != first.header.simulated {
            warnings.push(format!(
                "{}: simulated and measured parts are mixed; the lot is marked as simulated",
                path.display()
            ));
        }
        header.simulated |= other.simulated;
        let time = |header: &Header| parse_start_time(&header.start_time).unwrap_or(i64::MAX);
        if time(other) < time(&header) {
            header.start_time.clone_from(&other.start_time);
        }
        let new: Vec<_> =
            other.other_lines.iter().filter(|line| !header.other_lines.contains(line)).cloned().collect();
        header.other_lines.extend(new);
    }
    header.id = options.lot_id.clone().unwrap_or(header.id);
    Ok(header)
}

/// Every part repeats the tags that a run writes before its first wafer and after its last.
#[derive(Clone, Copy)]
enum Scope {
    Opening,
    Own,
    Closing,
}

struct Copier<'a> {
    out: &'a mut dyn Write,
    output: &'a Path,
    openings: HashSet<String>,
    closings: HashSet<String>,
}

impl Copier<'_> {
    /// Copies lines, bar those that another part has already given in the same scope.
    fn copy(&mut self, part: &Part, range: Range<u64>, scope: Scope) -> Result<()> {
        let mut lines = Lines::starting_at(Source::plain(part.text.window(range)), &part.path, 0, 0);
        let mut unshared = HashSet::new();
        let seen = match scope {
            Scope::Opening => &mut self.openings,
            Scope::Closing => &mut self.closings,
            Scope::Own => &mut unshared,
        };
        let mut fresh = Vec::new();
        while let Some(line) = lines.next()? {
            if !crate::syntax::tidy(&line.text).is_empty() && !seen.contains(&line.text) {
                writeln!(self.out, "{}", line.text).map_err(Error::writing(self.output))?;
                fresh.extend((!matches!(scope, Scope::Own)).then_some(line.text));
            }
        }
        seen.extend(fresh);
        Ok(())
    }
}
