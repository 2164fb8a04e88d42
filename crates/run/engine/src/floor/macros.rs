//! Runs a step's macro. With two sites it also watches what the macro touches, so that a run can be made ahead of
//! its die's turn, undone, and done again then.

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use lpt_instrument::Code;
use lpt_kdf::guest::{self, Held};
use lpt_kui::Button;
use lpt_lot::{Die, Entanglement, Result, Run, State, Step};
use lpt_macros::{Frame, Test};
use lpt_modules::mirror::{CAPTURED, Structures, is_standard_pointer};
use lpt_modules::process::c_library_state;
use lpt_modules::{Image, Memory, items};
use lpt_pool::{Saved, Snapshot, Usage, pool};

use super::TestFloor;
use crate::error::Error;
use crate::plan::Named;
use crate::session::Session;

/// What these do cannot be undone, and a module may call them only on some dies.
const LASTING: [&CStr; 9] =
    [c"rand", c"random", c"srand", c"drand48", c"lrand48", c"mrand48", c"setenv", c"putenv", c"unsetenv"];

/// What a run read and changed, besides the tester.
pub(crate) struct Footprint {
    usage: Usage,
    /// The static variables before the run, and those that it changed, after it.
    statics: [Image; 2],
    /// The lot's structures before the run and after it.
    structures: [Structures; 2],
    c_library: u64,
}

/// How much has been done that reaches beyond a die or a wafer, and cannot be undone.
pub(super) struct Uses {
    prober: u64,
    nested_runs: u64,
    lot_file: u64,
    c_library: u64,
}

impl Uses {
    pub fn so_far(session: &Session) -> Self {
        Self {
            prober: session.prober_uses.load(Relaxed),
            nested_runs: session.nested_runs.load(Relaxed),
            lot_file: lpt_kdf::open_lot::accesses(),
            c_library: c_library_state(),
        }
    }

    pub fn since(&self, session: &Session) -> impl Iterator<Item = Entanglement> + use<> {
        let now = Self::so_far(session);
        [
            (now.prober != self.prober, Entanglement::Prober),
            (now.nested_runs != self.nested_runs, Entanglement::Nested),
            (now.lot_file != self.lot_file, Entanglement::LotFile),
            (now.c_library != self.c_library, Entanglement::CLibrary),
        ]
        .into_iter()
        .filter_map(|(has_changed, entanglement)| has_changed.then_some(entanglement))
    }
}

pub(crate) struct Effects {
    footprint: Footprint,
    logged: Held,
}

impl Footprint {
    /// Whether the run would find now all that it found then.
    fn still_holds(&self, now: &Structures) -> bool {
        let was_read = |name: &str| {
            self.usage.reads.contains(name) || (name == "lot" && self.usage.reads.contains("lotid"))
        };
        pool().bears_out(&self.usage)
            && self.c_library == c_library_state()
            && self.statics[0].changes().first_owner().is_none()
            && !self.structures[0].differences(now).into_iter().any(was_read)
    }

    fn edited_structures(&self) -> Vec<&'static str> {
        self.structures[0].differences(&self.structures[1])
    }

    /// The first item behind which the run may have read or changed anything at all.
    fn foreign_item(&self) -> Option<&String> {
        let read = self.usage.before.iter().filter(|(name, _)| self.usage.reads.contains(*name));
        let mut items =
            read.chain(&self.usage.changes).filter(|(name, _)| !CAPTURED.contains(&name.as_str()));
        items.find(|(_, saved)| saved.iter().any(Saved::is_foreign)).map(|(name, _)| name)
    }
}

/// A pool item that points to a module's memory, if these libraries can ask for it. They may do so only on some
/// dies, and a run for a partner that did could not be undone.
fn reachable_pointer(memory: &Memory) -> Option<String> {
    let pool = pool();
    let (name, ..) =
        pool.foreign().find(|&(name, _, address, _)| address != 0 && !is_standard_pointer(name))?;
    memory.first_caller(&[c"dpGetPointer", c"dpGetDataPtr", c"dpGetArrayElement"]).map(|_| name.to_owned())
}

impl TestFloor {
    pub(super) fn load_macro(&mut self, step: &Step, state: &mut State) -> Result {
        let test = match self.plan.loader.loaded_test(&step.macro_file) {
            Some(test) => test,
            None => {
                let test = self.plan.loader.test(Named::beside(&step.macro_file, &self.plan.path));
                self.require_no_faults()?;
                test.ok_or_else(|| Error::Unusable(step.macro_file.to_string()))?
            }
        };
        self.show_progress(&test.name, state)?;
        self.show(&test.name, state);
        self.warn_if_displaced(&test.name);
        // One from an access point is not this macro's.
        self.host.take_hardware_fault();
        self.test = Some(test);
        Ok(())
    }

    fn prepared(&self) -> Arc<Test> {
        self.test.clone().expect("a macro is prepared before it runs")
    }

    pub(super) fn run_macro(&mut self, state: &mut State) -> Result<Run> {
        let test = self.prepared();
        self.show(&test.name, state);
        let run = if self.pairing.is_some() { self.run_watched(&test).0 } else { self.run_plainly(&test) };
        self.read_back(state).map(|()| run)
    }

    fn run_plainly(&mut self, test: &Test) -> Run {
        let mut frame = Frame::new(self.session);
        let outcome = test.program.run(&mut frame);
        let results = test.results(&frame);
        frame.detach();
        self.last_frame = Some(frame);
        Run { results, outcome, entanglement: None, asks_for_abort: false }
    }

    fn run_watched(&mut self, test: &Test) -> (Run, Footprint) {
        let (session, program) = (self.session, &test.program);
        // The first release let the dies share the variables, and its traces hold the calls that came of that.
        let libraries = if self.pairing.is_some_and(|it| it.follows_first_release) {
            &[]
        } else {
            &program.libraries[..]
        };
        let memory = self.memories.entry(program.file.clone()).or_insert_with(|| Memory::of(libraries));
        let ((statics, holder), structures) = (memory.capture(), self.mirror.capture());
        let uses = Uses::so_far(session);
        pool().begin_watch();
        let run = self.run_plainly(test);
        let (changed, memory) = (statics.changes(), &self.memories[&program.file]);
        let footprint = Footprint {
            usage: pool().end_watch(),
            statics: [statics, changed],
            structures: [structures, self.mirror.capture()],
            c_library: uses.c_library,
        };
        // Those that cannot be undone come first.
        let entanglement = uses
            .since(session)
            .next()
            .or_else(|| footprint.foreign_item().cloned().map(Entanglement::Pointer))
            .or_else(|| footprint.edited_structures().first().copied().map(Entanglement::Structure))
            .or_else(|| footprint.statics[1].first_owner())
            .or(holder)
            .or_else(|| reachable_pointer(memory).map(Entanglement::ReachablePointer))
            .or_else(|| {
                memory
                    .first_caller(&LASTING)
                    .map(|(_, name)| Entanglement::CanCall(name.to_string_lossy().into()))
            });
        (Run { entanglement, asks_for_abort: items::is_set("UAP_abort_level"), ..run }, footprint)
    }

    pub(super) fn run_macro_ahead(
        &mut self,
        die: &Die,
        earlier: &[&Effects],
        state: &mut State,
    ) -> (Run, Effects) {
        let test = self.prepared();
        self.show(&test.name, state);
        self.mirror.show_other_site(&die.site());
        self.session.place.lock().site = die.id.to_string();
        let overlays = earlier.iter().map(|effects| &effects.footprint.usage.changes);
        let names = overlays.clone().flat_map(Snapshot::keys).map(String::as_str).chain(["UAP_abort_level"]);
        let own_items: Snapshot = names.map(|name| (name.to_owned(), pool().save(name))).collect();
        overlays.for_each(|changes| pool().restore(changes));
        items::set_int("UAP_abort_level", 0);
        let ((run, footprint), logged) = guest::holding(|| self.run_watched(&test));
        let mut written = footprint.usage.before.clone();
        written.retain(|name, _| footprint.usage.changes.contains_key(name));
        pool().restore(&written);
        pool().restore(&own_items);
        footprint.statics[0].restore();
        self.mirror.restore(&footprint.structures[0], &footprint.edited_structures());
        self.show(&test.name, state);
        (run, Effects { footprint, logged })
    }

    pub(super) fn redo(
        &mut self,
        Effects { footprint, logged }: Effects,
        must: bool,
        state: &mut State,
    ) -> Result<bool> {
        if !must && !footprint.still_holds(&self.mirror.capture()) {
            return Ok(false);
        }
        pool().restore(&footprint.usage.changes);
        footprint.statics[1].restore();
        self.mirror.restore(&footprint.structures[1], &footprint.edited_structures());
        guest::release(logged)?;
        self.read_back(state).map(|()| true)
    }

    pub(super) fn hardware_fault(&mut self) -> Result<Option<String>> {
        let Some(fault) = self.host.take_hardware_fault() else { return Ok(None) };
        let cause = format!("{}: the tester failed: {}", self.prepared().name, fault.text);
        // It would fail every die, for good.
        if fault.is(Code::SourceNotOperating) {
            let question = format!("{} Abort, to resume at this site later?", fault.text);
            self.continue_or_abort(&question, Button::Abort, Error::Because(cause.clone()))?;
        }
        Ok(Some(cause))
    }
}
