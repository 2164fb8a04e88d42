//! Joins the parts of a lot that was split by wafer.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use lpt_text::quoted;

use crate::find::FileKind;
use crate::judge::Unfinished;
use crate::ledger::Numbering;
use crate::lines::Lines;
use crate::source::{Source, Text};
use crate::store::{Locked, Old};
use crate::{
    Error, Fact, Header, Ledger, Mark, Reader, Record, Result, Run, SiteOrder, Visit, Wafer, parse_start_time,
};

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The merged lot's id. Without it, the parts must agree on one.
    pub lot_id: Option<String>,
    /// Whether to go on when planned slots are in none of the parts.
    pub partial: bool,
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
    visit: Visit,
    has_sites: bool,
    before: Range<u64>,
    lines: Range<u64>,
}

struct Part {
    path: PathBuf,
    text: Text,
    header: Header,
    site_order: SiteOrder,
    /// The lines after the last wafer.
    trailer: Range<u64>,
}

fn mismatch(path: &Path, cause: String) -> Error {
    Error::Mismatch { path: path.to_owned(), cause }
}

/// Writes the wafers of all `inputs` to `output` in cassette and slot order, line for line. A file that is
/// already at `output` becomes the backup. Parts that are unfinished, overlap, leave slots out or come
/// from different tests are refused.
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
            let cause = format!("wafer {} is also in {}", quoted(&wafer.id), inputs[owner].display());
            return Err(mismatch(&inputs[*part], cause));
        }
    }
    let mut header =
        common_header(&parts, blocks.first().map_or(0, |block| block.part), options, &mut warnings)?;
    header.part = common_part(&parts, &blocks, output, options, &mut warnings)?;
    header.ledger = common_ledger(&parts, &blocks);
    header.run = parts.iter().any(|part| part.header.run.is_some()).then_some(Run::Complete);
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
        let (full, empty): (Vec<_>, Vec<_>) = (0..parts.len()).partition(|part| begun.contains(part));
        let close = |copier: &mut Copier, at: usize| {
            copier.copy(&parts[at], parts[at].trailer.clone(), Scope::Closing)
        };
        full.into_iter().try_for_each(|at| close(&mut copier, at))?;
        // In a part with no wafer, the opening and the closing tags run together.
        copier.closings.extend(copier.openings.drain());
        empty.into_iter().try_for_each(|at| close(&mut copier, at))
    })?;
    Ok(Merged { header, wafers: blocks.len(), warnings })
}

impl Part {
    fn scan(path: &Path, part: usize, blocks: &mut Vec<Block>, warnings: &mut Vec<String>) -> Result<Self> {
        FileKind::Lot.confirm(path)?;
        let (text, length) = Text::open(path).map_err(Error::opening(path))?;
        let mut reader = Reader::new(text.window(0..length), path)?;
        let (mut wafer, mut start, mut done) = (Wafer::default(), 0, reader.lines.offset());
        let (mut numbering, mut has_sites) = (Numbering::default(), false);
        while let Some(record) = reader.read()? {
            match record {
                Record::Wafer(next) => {
                    numbering.begin_wafer(next);
                    (wafer, start, has_sites) = (next.clone(), reader.span().start, false);
                }
                Record::Site(_) => has_sites = true,
                Record::EndWafer { complete: true } => {
                    let (before, lines) = (done..start, start..reader.span().end);
                    done = lines.end;
                    blocks.push(Block {
                        part,
                        wafer: wafer.clone(),
                        visit: numbering.visit.clone(),
                        has_sites,
                        before,
                        lines,
                    });
                }
                _ => {}
            }
        }
        let mut header = reader.header().clone();
        match Unfinished::of(&reader, numbering.wafers) {
            None => {}
            Some(doubt @ (Unfinished::Notes(_) | Unfinished::BrokenOff)) => {
                warnings.push(format!("{}: {doubt}", path.display()));
                // The merged lot has no notes beside it to give that away.
                if doubt != Unfinished::BrokenOff {
                    header.ledger.marks.push(Mark { visit: Visit::default(), fact: Fact::BrokenOff });
                }
            }
            Some(cause @ (Unfinished::Running | Unfinished::CutOff)) => {
                return Err(mismatch(path, format!("{cause}; finish its run with `ktxe --resume`")));
            }
            Some(cause) => return Err(mismatch(path, cause.to_string())),
        }
        warnings.extend(reader.warnings().messages());
        let site_order = reader.site_order();
        Ok(Self { path: path.to_owned(), text, header, site_order, trailer: done..length })
    }
}

/// The header of the part at `lead`, with what the others add to it.
fn common_header(
    parts: &[Part],
    lead: usize,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Header> {
    let first = parts.get(lead).ok_or(Error::CallOrder("there is nothing to merge"))?;
    let rest = parts.iter().filter(|part| !std::ptr::eq(*part, first));
    let mut header = first.header.clone();
    for Part { path, header: other, site_order, .. } in rest {
        if *site_order != first.site_order {
            let (found, kept, first) = (site_order.name(), first.site_order.name(), first.path.display());
            return Err(mismatch(path, format!("its site order is {found}, but {kept} in {first}")));
        }
        header.site_order = header.site_order.or(other.site_order);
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
                // Each wafer's limits are on record, and the line only names those of a part's first wafer.
                "LMT" if other.part.is_some() && other.ledger.limits.is_some() => {}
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

/// What the merged lot still lacks, if the parts say which slots the whole has.
fn common_part(
    parts: &[Part],
    blocks: &[Block],
    output: &Path,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Option<crate::Part>> {
    let stated = || parts.iter().filter_map(|part| part.header.part.as_ref());
    let planned = BTreeSet::from_iter(stated().flat_map(|part| part.planned.iter().copied()));
    let held = stated()
        .flat_map(|part| part.held.iter().copied())
        .chain(blocks.iter().map(|block| block.wafer.slot));
    let whole =
        crate::Part { planned: Vec::from_iter(planned), held: Vec::from_iter(BTreeSet::from_iter(held)) };
    let missing = whole.missing();
    if missing.is_empty() {
        return Ok(None);
    }
    let slots = crate::Part::spell(&missing);
    let cause = if missing.len() == 1 {
        format!("slot {slots} is missing")
    } else {
        format!("slots {slots} are missing")
    };
    if !options.partial {
        return Err(mismatch(output, format!("{cause}; add the other parts, or merge these with --partial")));
    }
    warnings.push(format!("{}: {cause}", output.display()));
    Ok(Some(whole))
}

/// The ledger that one run through all the wafers would have kept.
fn common_ledger(parts: &[Part], blocks: &[Block]) -> Ledger {
    let ledger = |block: &Block| &parts[block.part].header.ledger;
    let mut marks: Vec<Mark> =
        parts.iter().flat_map(|part| part.header.ledger.marks.iter().cloned()).collect();
    let mut own_limits = HashMap::<Visit, Vec<_>>::new();
    for mark in &marks {
        mark.fact
            .limits()
            .inspect(|&used| own_limits.entry(mark.visit.clone()).or_default().push(used.clone()));
    }
    let first_limits = |block: &Block| {
        own_limits.get(&block.visit).map(|own| own[0].clone()).or(ledger(block).limits.clone())
    };
    let missed: HashSet<_> =
        marks.iter().filter(|mark| mark.is_missed_site()).map(|mark| mark.visit.clone()).collect();
    let tested = || blocks.iter().filter(|block| block.has_sites || missed.contains(&block.visit));
    // A wafer whose limits are not on record must not inherit another part's.
    let limits = tested()
        .next()
        .and_then(first_limits)
        .filter(|_| tested().all(|block| first_limits(block).is_some()));
    marks.retain(|mark| {
        mark.fact
            .limits()
            .is_none_or(|used| Some(used) != limits.as_ref() || own_limits[&mark.visit].len() > 1)
    });
    for block in tested().filter(|block| !own_limits.contains_key(&block.visit)) {
        if let Some(used) = ledger(block).limits.clone().filter(|used| Some(used) != limits.as_ref()) {
            let at = marks.iter().position(|mark| mark.visit == block.visit).unwrap_or(marks.len());
            marks.insert(at, Mark { visit: block.visit.clone(), fact: Fact::Limits(used) });
        }
    }
    marks.sort_by_key(|mark| (mark.visit.boat, mark.visit.slot));
    Ledger { wafers: blocks.len(), limits, marks, damaged: Vec::new() }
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
