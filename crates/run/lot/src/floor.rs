//! What a lot needs of the test floor.

use std::collections::BTreeMap;

use lpt_kdf::limits::LimitsUsed;
use lpt_kdf::{LIMIT, Site, Writer};
use lpt_plan::access::AccessPoint;

use crate::decisions::Settings;
use crate::{Die, Result, State, Step, Value};

/// What users' code carries from one die to the next, by name, in the floor's own spelling.
pub type Carried = BTreeMap<String, String>;

/// How a run of a macro ended.
#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    Done,
    /// The named module or dialog returned `KI_ABORT`.
    Abort(String),
    /// A statement could not be carried out, or the tester failed. The message has its file.
    Failed(String),
}

/// Why a run cannot be kept apart from another die's.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Entanglement {
    #[error("it keeps data in the static variables of {0}")]
    Statics(String),
    #[error("it uses the memory that the pool's `{0}` points to")]
    Pointer(String),
    #[error("its library can reach the memory that the pool's `{0}` points to")]
    ReachablePointer(String),
    #[error("its library calls {0}, whose effect cannot be undone")]
    CanCall(String),
    #[error("it edits the pool's `{0}`")]
    Structure(&'static str),
    #[error("it uses the prober")]
    Prober,
    #[error("it reads or edits the lot file")]
    LotFile,
    #[error("it draws random numbers or changes the environment")]
    CLibrary,
    #[error("it calls ExecTEE")]
    Nested,
    #[error("it reads data that other macros or access points change between dies")]
    Stale,
    #[error("an access point uses the tester or the prober")]
    Hook,
}

#[derive(Debug, Clone)]
pub struct Run {
    pub results: Vec<Value>,
    pub outcome: Outcome,
    /// Known only on a tester with two sites.
    pub entanglement: Option<Entanglement>,
    /// Whether a module has set `UAP_abort_level`.
    pub asks_for_abort: bool,
}

/// Which dies the code that runs next measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    First,
    /// The code sees the first site's readings, and the second site's are taped.
    Both,
    /// The code sees what the pass before taped. Where its calls differ, the second die is measured again.
    Second,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TapeOf {
    /// What the code of this pass was given.
    Code,
    SecondSite,
}

/// How the dies of a tester with two sites are paired.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pairing {
    /// Where the second site's die lies relative to the first's.
    pub offset: (i32, i32),
    /// A trace of the first release is being replayed. It holds the calls of that release's pairs, which were made
    /// without regard to the order of a die's macros.
    pub follows_first_release: bool,
}

pub enum Loaded {
    /// With the number of its slot.
    Wafer(i32),
    /// With the cause.
    Skipped(String),
    /// The slot was tried for want of a map, and has no wafer.
    Empty,
    /// The cassette is empty.
    NoMore,
    /// The operator has ended the lot here.
    Cancelled,
}

/// The pool's switches that steer a lot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    DisableLogging,
    DisableMacros,
    LogAborts,
}

/// What modules may not log for now, because an earlier run has logged it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mute {
    Nothing,
    Sites,
    SitesAndTags,
}

pub enum Notice<'a> {
    Event(std::fmt::Arguments<'a>),
    /// Something was not tested. The summary repeats it.
    Problem(String),
    MacroFailed(&'a str),
    NoLimits(&'a Value),
    OneDieAtATime(&'a Step, &'a Entanglement),
    /// A run for a partner did something that could not be undone, and that the earlier die's run had not done.
    RanAhead(&'a Step, &'a Entanglement),
}

/// A method that takes the [`State`] may run users' code, which may edit it.
pub trait Floor {
    /// What a run for a later die did besides giving its results.
    type Effects;
    /// The tester's answers to one run of a macro on one die.
    type Tape;

    /// Runs the calls at one access point. Of the schedule, only edits of the current die are read back.
    fn hook(&mut self, point: AccessPoint, state: &mut State) -> Result;
    /// Reads back the edits of the whole schedule.
    fn read_schedule(&mut self, state: &mut State) -> Result;
    fn is_set(&self, switch: Switch) -> bool;
    fn limit(&self, id: &str) -> Option<LIMIT>;
    /// The limits in force, if they may differ from those given last time or the wafer is new.
    fn take_limits_used(&mut self, state: &State) -> Option<LimitsUsed>;
    fn adaptive_settings(&self) -> Settings;
    /// What has changed since the last call.
    fn take_carried(&mut self) -> Carried;
    /// Leaves the pool's changes so far out of that.
    fn forget_carried(&mut self);
    fn restore_carried(&mut self, carried: &Carried);

    /// Loads the wafer of the first of the slots. With `by_number` it must be that very slot.
    fn load_wafer(&mut self, by_number: bool, state: &mut State) -> Result<Loaded>;
    /// Settles the wafer's id and its schedule, unless a module gives the wafer up.
    fn prepare_wafer(&mut self, state: &mut State) -> Result;
    /// Asks whether the wafer on the chuck is the one that was logged as `logged`.
    fn vouch_for_wafer(&mut self, logged: &str, state: &State) -> Result;
    /// Puts the probes on a subsite. Returns the cause if they cannot get there.
    fn touch_down(&mut self, die: &Die, offset: (f32, f32), state: &mut State) -> Result<Option<String>>;
    /// The same, but a failure is nobody's concern. Returns whether they are there.
    fn try_touch_down(&mut self, die: &Die, offset: (f32, f32)) -> bool;
    /// Has the probes go there only if an access point uses the tester or the prober. A touchdown cancels it.
    fn promise_touchdown(&mut self, die: &Die, offset: (f32, f32));
    /// Has the next touchdown undo any module's moves.
    fn reclaim_probes(&mut self);
    fn lift_probes(&mut self, state: &mut State) -> Result;

    /// Loads a step's macro, and lets the operator pause or abort.
    fn prepare_macro(&mut self, step: &Step, state: &mut State) -> Result;
    /// Runs the macro that was prepared.
    fn run(&mut self, state: &mut State) -> Result<Run>;
    /// Acts on `UAP_abort_level`.
    fn take_abort_request(&mut self, state: &mut State) -> Result;
    fn reset_tester(&mut self) -> Result;
    /// Why the last macro's results cannot count, if an instrument failed in it.
    fn take_hardware_fault(&mut self) -> Result<Option<String>>;

    fn pairing(&self) -> Option<Pairing>;
    /// Whether the readings are simulated, so that testing a die again costs nothing.
    fn is_simulated(&self) -> bool;
    /// Whether an access point has used the tester or the prober since the last call.
    fn take_use_by_hooks(&mut self) -> bool;
    /// Resets the tester.
    fn begin_pass(&mut self, pass: Pass) -> Result;
    fn take_tape(&mut self, of: TapeOf) -> Self::Tape;
    /// Answers this pass's calls from a tape, as far as they are the same.
    fn serve(&mut self, tape: Self::Tape);
    /// Runs the prepared macro for a later die, on top of that die's `earlier` effects, and undoes what it did.
    fn run_ahead(&mut self, die: &Die, earlier: &[&Self::Effects], state: &mut State)
    -> (Run, Self::Effects);
    /// Does it again in that die's turn. Returns false, having done nothing, if what the run read has changed
    /// since, unless `must`.
    fn commit(&mut self, effects: Self::Effects, must: bool, state: &mut State) -> Result<bool>;

    /// Writes to the lot file, if there is one.
    fn log<T>(&mut self, action: impl FnOnce(&mut Writer) -> lpt_kdf::Result<T>) -> Result<Option<T>>;
    /// The results that modules have logged at the open site since the last call.
    fn take_modules_results(&mut self) -> Vec<(String, f32)>;
    /// Returns the sites that were muted since the last call.
    fn mute(&mut self, mute: Mute) -> Vec<Site>;
    /// Brings the lot file's header up to date at the end of a wafer.
    fn store_header(&mut self) -> Result;
    fn notify(&mut self, notice: Notice, state: &State);
}
