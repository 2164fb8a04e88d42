//! `--jobs`: tests a simulated lot's wafers in several processes, and logs them as one process would have.
//!
//! Each worker is a fork of this process that tests one wafer into a lot file of its own. It also watches whether
//! the wafer left anything behind for the next, or read what an earlier one may have changed. If so, its work is
//! dropped, and the rest of the lot is tested here, one wafer at a time.

use std::collections::VecDeque;
use std::ffi::CStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lpt_kdf::{Wafer, open_lot};
use lpt_lot::{Entanglement, Floor, Level, Lot, Result};
use lpt_modules::process::Worker;
use lpt_modules::{Library, Memory};
use lpt_pool::{Saved, Usage, pool};
use lpt_safety::{Cause, Halted, Step};
use serde::{Deserialize, Serialize};

use super::TestFloor;
use super::macros::Uses;
use crate::error::Error;

/// Through these a wafer can leave something for the next where it is not seen.
const UNWATCHED: [&CStr; 11] = [
    c"fopen", c"fopen64", c"open", c"open64", c"creat", c"system", c"popen", c"drand48", c"lrand48",
    c"mrand48", c"freopen",
];

/// Why the wafers cannot be tested apart.
#[derive(Debug, thiserror::Error, Serialize, Deserialize)]
enum Obstacle {
    #[error("the tester is a rack of instruments")]
    Rack,
    #[error("a trace holds the calls in order")]
    Trace,
    #[error("there is no lot file")]
    NoLotFile,
    #[error("the prober cannot map its cassette")]
    Unmapped,
    #[error("a module {0}")]
    Module(String),
    #[error("{library} calls {function}, through which one wafer can affect the next")]
    Unwatched { library: String, function: String },
    #[error("a wafer reads pool items that an earlier one changed")]
    Pool,
    #[error("the operator is asked a question")]
    Question,
    #[error("the wafer in slot {0} did not come to an ordinary end")]
    Ending(String),
}

/// What testing one wafer did, besides logging it.
#[derive(Serialize, Deserialize)]
struct Report {
    /// Of the items that are not the engine's.
    usage: Usage,
    wafer: (String, String, i32),
    seconds: f64,
    sites: usize,
    abandoned_wafers: usize,
    failed_macros: usize,
    problems: Vec<String>,
}

type Outcome = std::result::Result<Report, Obstacle>;

fn module(deed: &str) -> Obstacle {
    Obstacle::Module(deed.to_owned())
}

/// Tests every wafer that is left.
pub fn test_wafers(lot: &mut Lot<TestFloor>) -> Result {
    let jobs = lot.floor.options.number("-jobs").map_or(1, |jobs| jobs as usize);
    if jobs > 1
        && let Some(obstacle) = share_out(lot, jobs)?.filter(|_| lot.begin_slot().is_some())
    {
        lpt_kui::print(&format!("ktxe: the wafers are tested one at a time, because {obstacle}"));
    }
    while lot.test_next_wafer()? {}
    Ok(())
}

fn share_out(lot: &mut Lot<TestFloor>, jobs: usize) -> Result<Option<Obstacle>> {
    let floor = &lot.floor;
    let obstacles = [
        (floor.host.has_real_outputs(), Obstacle::Rack),
        (floor.host.is_traced(), Obstacle::Trace),
        (floor.probes.is_unmapped, Obstacle::Unmapped),
    ];
    if let Some((_, obstacle)) = obstacles.into_iter().find(|it| it.0) {
        return Ok(Some(obstacle));
    }
    let Some(scratch) = floor.lot_file.as_ref().map(|(_, path)| path.with_extension("jobs")) else {
        return Ok(Some(Obstacle::NoLotFile));
    };
    // The first wafer shows what the plan's modules do, before any of it can be done twice.
    if let Err(obstacle) = watch_wafer(lot)? {
        return Ok(Some(obstacle));
    }
    let cannot_write = |source| Error::Log { path: scratch.clone(), source };
    let _ = fs::remove_dir_all(&scratch);
    fs::create_dir(&scratch).map_err(cannot_write)?;
    *lot.floor.session.closing.scratch.lock() = Some(scratch.clone());
    let obstacle = run_workers(lot, jobs, &scratch);
    let _ = fs::remove_dir_all(&scratch);
    obstacle
}

fn run_workers(lot: &mut Lot<TestFloor>, jobs: usize, scratch: &Path) -> Result<Option<Obstacle>> {
    // One for each of the first slots, in order. Dropping a worker ends it.
    let mut workers: VecDeque<(Worker, PathBuf)> = VecDeque::new();
    while let Some(slot) = lot.begin_slot() {
        if let Some((oldest, _)) = workers.front_mut() {
            oldest.wait();
        }
        let running = workers.len().saturating_sub(1);
        let is_starting = workers.is_empty();
        for place in (workers.len()..lot.state.slots.len()).take(jobs - running) {
            let files = scratch.join((lot.state.counts.wafers_tested as usize + place).to_string());
            let worker =
                start(lot, place, &files).map_err(|source| Error::Log { path: files.clone(), source })?;
            workers.push_back((worker, files));
        }
        let Some((_, files)) = workers.pop_front_if(|_| !is_starting) else { continue };
        let text = fs::read(files.with_extension("json")).unwrap_or_default();
        match serde_json::from_slice(&text)
            .unwrap_or_else(|_| Outcome::Err(Obstacle::Ending(slot.label.clone())))
        {
            Ok(report) if pool().bears_out(&report.usage) => {
                let number = report.wafer.2;
                adopt(lot, report, &files)?;
                lot.end_slot(&slot, number)?;
                lot.floor.show_progress("", &mut lot.state)?;
            }
            Ok(_) => return Ok(Some(Obstacle::Pool)),
            Err(obstacle) => return Ok(Some(obstacle)),
        }
    }
    Ok(None)
}

/// Starts a worker on the slot at `place`.
fn start(lot: &mut Lot<TestFloor>, place: usize, files: &Path) -> io::Result<Worker> {
    let outputs = [File::create(files.with_extension("out"))?, File::create(files.with_extension("err"))?];
    let can_answer = lot.floor.host.operator().can_answer();
    Worker::fork(&outputs, || {
        let label = lot.state.slots[place].label.clone();
        let asked = lpt_kui::questions_asked();
        let outcome = match work(lot, place, files).unwrap_or(Err(Obstacle::Ending(label))) {
            Ok(_) if can_answer && lpt_kui::questions_asked() != asked => Err(Obstacle::Question),
            outcome => outcome,
        };
        let _ = fs::write(files.with_extension("json"), serde_json::to_vec(&outcome).unwrap_or_default());
    })
}

fn work(lot: &mut Lot<TestFloor>, place: usize, files: &Path) -> Result<Outcome> {
    let timeout = lot.floor.options.module_timeout().map_err(Error::Flags)?;
    lpt_safety::supervise(&Disposable, timeout, || ()).map_err(Error::Safety)?;
    open_lot::divert(&files.with_extension("kdf"))?;
    lot.drop_record();
    lot.state.slots.edit().drain(..place);
    lot.state.counts.wafers_tested += place as i32;
    let outcome = watch_wafer(lot)?;
    open_lot::close()?;
    Ok(outcome)
}

/// Tests the next wafer, and reports on it unless it has left something for the wafers after it.
fn watch_wafer(lot: &mut Lot<TestFloor>) -> Result<Outcome> {
    let (floor, totals) = (&lot.floor, &lot.totals);
    let (label, later) =
        (lot.state.slots.first().map(|slot| slot.label.clone()), lot.state.slots.get(1..).map(<[_]>::to_vec));
    let (statics, holder) = Memory::of(&Library::loaded()).capture();
    let (structures, settings) = (floor.mirror.capture(), floor.settings());
    let (uses, seconds) = (Uses::so_far(floor.session), floor.host.seconds());
    let before = [totals.sites, totals.abandoned_wafers, totals.failed_macros, floor.problems.len()];
    pool().begin_watch();
    let goes_on = lot.test_next_wafer();
    let mut usage = pool().end_watch();
    if !goes_on? || lot.state.abort.gives_up(Level::Lot) {
        return Ok(Err(Obstacle::Ending(label.unwrap_or_default())));
    }
    let (floor, totals, wafer) = (&lot.floor, &lot.totals, &lot.state.wafer);
    usage.reads.retain(|name| !floor.is_engines_item(name));
    usage.changes.retain(|name, _| !floor.is_engines_item(name));
    usage.before.retain(|name, _| usage.reads.contains(name));
    let pointer =
        usage.before.iter().chain(&usage.changes).find(|(_, saved)| saved.iter().any(Saved::is_foreign));
    let has_edited_lot = structures.differences(&floor.mirror.capture()).contains(&"lot");
    let entanglement = uses
        .since(floor.session)
        .find(|it| *it != Entanglement::Nested)
        .or(pointer.map(|(name, _)| Entanglement::Pointer(name.clone())))
        .or(has_edited_lot.then_some(Entanglement::Structure("lot")))
        .or(statics.changes().first_owner())
        .or(holder);
    if let Some(entanglement) = entanglement {
        return Ok(Err(module(entanglement.to_string().trim_start_matches("it "))));
    }
    if later.as_ref() != Some(&lot.state.slots) || floor.limits.were_edited() || floor.settings() != settings
    {
        return Ok(Err(module("changes the plan, the limits or the comment")));
    }
    if let Some((library, function)) = Memory::of(&Library::loaded()).first_caller(&UNWATCHED) {
        let (library, function) = (library.to_owned(), function.to_string_lossy().into_owned());
        return Ok(Err(Obstacle::Unwatched { library, function }));
    }
    Ok(Ok(Report {
        usage,
        wafer: (wafer.id.clone(), wafer.split.clone(), wafer.slot),
        seconds: floor.host.seconds() - seconds,
        sites: totals.sites - before[0],
        abandoned_wafers: totals.abandoned_wafers - before[1],
        failed_macros: totals.failed_macros - before[2],
        problems: floor.problems[before[3]..].to_vec(),
    }))
}

/// Makes a worker's wafer this process's own.
fn adopt(lot: &mut Lot<TestFloor>, report: Report, files: &Path) -> Result {
    lot.floor.log(|writer| writer.absorb(&files.with_extension("kdf")))?;
    lpt_modules::process::flush_c_streams();
    // As elsewhere, a closed pipe is no error.
    let _ = io::stdout().write_all(&fs::read(files.with_extension("out")).unwrap_or_default());
    let errors =
        String::from_utf8_lossy(&fs::read(files.with_extension("err")).unwrap_or_default()).into_owned();
    errors.lines().filter(|line| !line.starts_with("kui: status:")).for_each(lpt_kui::print);
    let _ = ["kdf", "out", "err", "json"].map(|extension| fs::remove_file(files.with_extension(extension)));
    pool().restore(&report.usage.changes);
    let (id, split, slot) = report.wafer;
    *lot.state.wafer.edit() = Wafer { id, split, slot, boat: lpt_lot::CASSETTE };
    lot.totals.sites += report.sites;
    lot.totals.abandoned_wafers += report.abandoned_wafers;
    lot.totals.failed_macros += report.failed_macros;
    lot.floor.seconds_elsewhere += report.seconds;
    lot.floor.problems.extend(report.problems);
    Ok(())
}

impl TestFloor {
    /// All else that a wafer's modules could change for the wafers after it.
    fn settings(&self) -> (String, Option<String>, i32) {
        let comment = open_lot::with(|writer| Ok(writer.header().comment.clone())).ok();
        (self.plan.digest(), comment, self.mirror.has_id_reader.get())
    }
}

/// A worker has nothing to wind up: the process that forked it tests the wafer again.
struct Disposable;

impl lpt_safety::Run for Disposable {
    fn interrupt(&self) {}

    fn is_waiting(&self) -> bool {
        false
    }

    fn is_busy(&self) -> bool {
        false
    }

    fn take_over(&self, _: &Halted) {}

    fn is_in_process(&self) -> bool {
        true
    }

    fn perform(&self, _: Step, _: Cause) {}
}
