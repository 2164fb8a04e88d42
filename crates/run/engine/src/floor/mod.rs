//! The floor that a lot runs on: a plan's files and code, the tester, the prober and the operator.

mod carried;
mod cassette;
mod hooks;
mod jobs;
mod limits;
mod loading;
mod macros;
mod prober;
mod status;
mod wafer;

use std::any::Any;
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use lpt_kdf::limits::LimitsUsed;
use lpt_kdf::{LIMIT, Site, Writer, guest, open_lot};
use lpt_kui::Button;
use lpt_lot::decisions::Settings;
use lpt_lot::{
    Carried, Die, Floor, Loaded, Mute, Notice, Pairing, Pass, Result, Run, State, Step, Switch, TapeOf,
};
use lpt_macros::{Frame, Test};
use lpt_modules::mirror::Mirror;
use lpt_modules::{Memory, items};
use lpt_plan::access::AccessPoint;
use lpt_pool::{Moment, pool};

pub(crate) use jobs::test_wafers;
pub(crate) use prober::{Promise, keep_promise, with_session};
pub use status::show_status;

use crate::error::Error;
use crate::messages::Channel;
use crate::options::Options;
use crate::plan::Plan;
use crate::session::Session;
use crate::{Host, adaptive};

/// The pool's `INT` items that the engine reads or sets.
pub(crate) const SWITCHES: [&str; 11] = [
    "UAP_abort_level",
    "skip_first_wafer_load",
    "skip_next_wafer_load",
    "last_prober_error",
    "ktxe_disable_kui",
    "ktxe_disable_kdf",
    "ktxe_disable_prober",
    "ktxe_disable_ktm",
    "ktxe_abort_logging",
    "ktxe_report_no_klf",
    "ktxe_sort_subsite_ktms",
];

pub(crate) struct TestFloor {
    pub session: &'static Session,
    pub host: &'static dyn Host,
    pub options: Options,
    pub plan: Plan,
    pub mirror: Mirror,
    pub limits: limits::InForce,
    /// As it was found, and as an absolute path.
    pub lot_file: Option<(PathBuf, PathBuf)>,
    /// What could not be tested, or may be wrong.
    pub problems: Vec<String>,
    /// The tester time of wafers that other processes have tested.
    pub seconds_elsewhere: f64,
    /// The warnings that are given only once.
    said: BTreeSet<String>,
    probes: prober::Probes,
    pairing: Option<Pairing>,
    comment: carried::Comment,
    statics: carried::Statics,
    /// When the plan had been loaded, and no module had run.
    loaded_at: Moment,
    has_prepared_wafer: bool,
    /// The macro that is about to run or has just run.
    test: Option<Arc<Test>>,
    /// Its variables, which last until the next macro because a module may have kept their addresses.
    last_frame: Option<Frame>,
    /// The static variables within each macro's reach.
    memories: HashMap<PathBuf, Memory>,
    hooks_have_used_tester: bool,
}

impl TestFloor {
    pub fn new(session: &'static Session, options: Options, plan: Plan, mirror: Mirror) -> Self {
        let floor = Self {
            session,
            host: session.host(),
            options,
            plan,
            mirror,
            limits: Default::default(),
            lot_file: None,
            problems: Vec::new(),
            seconds_elsewhere: 0.0,
            said: BTreeSet::new(),
            probes: Default::default(),
            pairing: session.host().pairing(),
            comment: Default::default(),
            statics: Default::default(),
            loaded_at: pool().now(),
            has_prepared_wafer: false,
            test: None,
            last_frame: None,
            memories: HashMap::new(),
            hooks_have_used_tester: false,
        };
        floor.share_abort_handlers();
        floor
    }

    /// Logs it now, and lists it in the summary.
    fn report_problem(&mut self, message: String) {
        Channel::Error.send(&message);
        self.problems.push(message);
    }

    /// Asks the operator to continue or abort. `default` answers for a simulated tester that has none.
    fn continue_or_abort(&self, question: &str, default: Button, cause: Error) -> Result {
        let other = if default == Button::Continue { Button::Abort } else { Button::Continue };
        match self.host.operator().ask(question, &[default, other]) {
            Button::Continue => Ok(()),
            _ => Err(cause.into()),
        }
    }

    /// For files that a module named in mid-run.
    fn require_no_faults(&mut self) -> Result {
        match self.plan.loader.report_faults() {
            0 => Ok(()),
            errors => Err(Error::Plan(errors).into()),
        }
    }

    /// A reset that fails because the tester has failed as a whole is reported as that.
    fn check_reset(&self, reset: lpt_instrument::Result<()>) -> Result {
        self.host.open().map_err(Error::Tester)?;
        Ok(reset.map_err(Error::Reset)?)
    }
}

impl Floor for TestFloor {
    type Effects = macros::Effects;
    type Tape = Box<dyn Any>;

    fn hook(&mut self, point: AccessPoint, state: &mut State) -> Result {
        self.run_hooks(point, state)
    }

    fn read_schedule(&mut self, state: &mut State) -> Result {
        self.mirror.read_schedule(state)
    }

    fn is_set(&self, switch: Switch) -> bool {
        items::is_set(match switch {
            Switch::DisableLogging => "ktxe_disable_kdf",
            Switch::DisableMacros => "ktxe_disable_ktm",
            Switch::LogAborts => "ktxe_abort_logging",
        })
    }

    fn limit(&self, id: &str) -> Option<LIMIT> {
        self.limits.table?.get(id)
    }

    fn take_limits_used(&mut self, state: &State) -> Option<LimitsUsed> {
        self.limits.take_used(state.wafer.slot)
    }

    fn adaptive_settings(&self) -> Settings {
        adaptive::results::settings()
    }

    fn take_carried(&mut self) -> Carried {
        self.carried_changes()
    }

    fn forget_carried(&mut self) {
        self.forget_changes();
    }

    fn restore_carried(&mut self, carried: &Carried) {
        self.restore(carried);
    }

    fn load_wafer(&mut self, by_number: bool, state: &mut State) -> Result<Loaded> {
        self.load(by_number, state)
    }

    fn prepare_wafer(&mut self, state: &mut State) -> Result {
        self.prepare(state)
    }

    fn vouch_for_wafer(&mut self, logged: &str, state: &State) -> Result {
        // Another cassette would have its sites filed under the unfinished wafer.
        let (slot, loaded) = (state.wafer.slot, &state.wafer.id);
        let cause = format!("wafer {logged} is unfinished, but the wafer from slot {slot} is {loaded}");
        self.continue_or_abort(
            &format!("Continue it as {logged}? ({cause})"),
            Button::Abort,
            Error::Because(cause),
        )
    }

    fn touch_down(&mut self, die: &Die, offset: (f32, f32), state: &mut State) -> Result<Option<String>> {
        self.reach(die, offset, state)
    }

    fn try_touch_down(&mut self, die: &Die, offset: (f32, f32)) -> bool {
        self.reach_quietly(die, offset)
    }

    fn promise_touchdown(&mut self, die: &Die, offset: (f32, f32)) {
        self.promise(die, offset);
    }

    fn reclaim_probes(&mut self) {
        self.reclaim();
    }

    fn lift_probes(&mut self, state: &mut State) -> Result {
        self.lift(state)
    }

    fn prepare_macro(&mut self, step: &Step, state: &mut State) -> Result {
        self.load_macro(step, state)
    }

    fn run(&mut self, state: &mut State) -> Result<Run> {
        self.run_macro(state)
    }

    fn take_abort_request(&mut self, state: &mut State) -> Result {
        self.act_on_abort_level(false, state)
    }

    fn reset_tester(&mut self) -> Result {
        self.check_reset(self.host.reset())
    }

    fn take_hardware_fault(&mut self) -> Result<Option<String>> {
        self.hardware_fault()
    }

    fn pairing(&self) -> Option<Pairing> {
        self.pairing
    }

    fn is_simulated(&self) -> bool {
        self.host.is_simulated()
    }

    fn take_use_by_hooks(&mut self) -> bool {
        std::mem::take(&mut self.hooks_have_used_tester)
    }

    fn begin_pass(&mut self, pass: Pass) -> Result {
        self.check_reset(self.host.begin_pass(pass))
    }

    fn take_tape(&mut self, of: TapeOf) -> Self::Tape {
        self.host.take_tape(of)
    }

    fn serve(&mut self, tape: Self::Tape) {
        self.host.serve(tape);
    }

    fn run_ahead(
        &mut self,
        die: &Die,
        earlier: &[&Self::Effects],
        state: &mut State,
    ) -> (Run, Self::Effects) {
        self.run_macro_ahead(die, earlier, state)
    }

    fn commit(&mut self, effects: Self::Effects, must: bool, state: &mut State) -> Result<bool> {
        self.redo(effects, must, state)
    }

    fn log<T>(&mut self, action: impl FnOnce(&mut Writer) -> lpt_kdf::Result<T>) -> Result<Option<T>> {
        lpt_safety::checkpoint();
        Ok((self.lot_file.is_some() && open_lot::is_open()).then(|| open_lot::with(action)).transpose()?)
    }

    fn take_modules_results(&mut self) -> Vec<(String, f32)> {
        guest::take_added()
    }

    fn mute(&mut self, mute: Mute) -> Vec<Site> {
        guest::mute(mute != Mute::Nothing, mute == Mute::SitesAndTags)
    }

    fn store_header(&mut self) -> Result {
        self.store_comment()
    }

    fn notify(&mut self, notice: Notice, state: &State) {
        match notice {
            Notice::Event(event) => Channel::Event.send(event),
            Notice::Problem(problem) => self.report_problem(problem),
            Notice::MacroFailed(cause) => {
                Channel::Error.send(format_args!("{cause}{}", self.session.whereabouts()))
            }
            Notice::NoLimits(result) => self.note_unlimited(result, state),
            Notice::RanAhead(step, why) => self.report_problem(format!(
                "{} ran for site {} of wafer {} before the earlier die was finished, although {why}",
                step.macro_file.rsplit('/').next().unwrap_or_default(),
                step.die.id,
                state.wafer.id
            )),
            Notice::OneDieAtATime(step, why) => {
                let name = step.macro_file.rsplit('/').next().unwrap_or_default();
                let message = format!("ktxe: {name} tests one die at a time, because {why}");
                if self.said.insert(message.clone()) {
                    lpt_kui::print(&message);
                }
            }
        }
    }
}
