//! Runs a plan over a lot.

mod cassette;
mod dual;
mod judge;
pub(crate) mod notes;
mod prober;
mod resume;
mod shared;
mod site;
mod start;
mod status;
mod summary;
mod wafer;
pub(crate) mod wwp;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use lpt_kui::{Button, RunState};
use lpt_plan::access::AccessPoint;
use parking_lot::Mutex;

use crate::messages::{Channel, print};
use crate::options::{Options, help};
use crate::plan::Plan;
use crate::plan::macros::Test;
use crate::program::{Frame, Outcome};
use crate::{FAILED, Host, REFUSED, faults, items};
pub(crate) use judge::failures;
pub(crate) use prober::with_session;
use shared::Shared;
pub(crate) use start::default_directories;
pub use status::show_status;

/// Why the lot has to be given up.
#[derive(Debug, thiserror::Error)]
enum Stop {
    #[error(transparent)]
    LotFile(#[from] lpt_kdf::Error),
    #[error(transparent)]
    Prober(#[from] lpt_prober::PrError),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Notes(PathBuf, std::io::Error),
    #[error("{0} returned KI_ABORT")]
    Module(String),
    #[error("the plan has {0} error{s}", s = if *.0 == 1 { "" } else { "s" })]
    Plan(usize),
    /// A cause that the user, the plan or the tester gave, in words.
    #[error("{0}")]
    Because(String),
}

impl From<String> for Stop {
    fn from(cause: String) -> Self {
        Self::Because(cause)
    }
}

impl From<&str> for Stop {
    fn from(cause: &str) -> Self {
        Self::Because(cause.to_owned())
    }
}

type Step<T = ()> = Result<T, Stop>;

/// The values of `abort_level_t`. Among the first four, a smaller one gives up more.
mod level {
    pub const NONE: i32 = 0;
    pub const LOT: i32 = 1;
    pub const WAFER: i32 = 2;
    pub const SITE: i32 = 3;
    pub const SUBSITE: i32 = 4;
    pub const SUBSITE_ID: i32 = 5;
}

struct Lot {
    host: &'static dyn Host,
    options: Options,
    plan: Plan,
    shared: Shared,
    ending: Arc<Ending>,
    prober: prober::State,
    progress: resume::Progress,
    results: judge::Results,
    second_site: dual::SecondSite,
    summary: summary::Summary,
    /// What asked for the pending abort.
    abort_cause: String,
    /// `lot->comment` as it was last written to the lot file.
    stored_comment: String,
}

/// What a fault needs in order to close the lot, from whichever thread.
#[derive(Default)]
struct Ending {
    handlers: Mutex<Vec<Arc<Test>>>,
    lot_is_open: AtomicBool,
}

impl faults::Closing for Ending {
    fn close_lot(&self) {
        let was_open = self.lot_is_open.swap(false, SeqCst);
        match lpt_kdf::open_lot::abandon() {
            Ok(()) if was_open => {
                lpt_kui::print("ktxe: every complete site is in the lot file; --resume carries on")
            }
            Ok(()) => {}
            Err(error) => Channel::Error.insist(error),
        }
    }

    fn run_handlers(&self) {
        let handlers = self.handlers.try_lock().map(|handlers| handlers.clone());
        for handler in handlers.unwrap_or_default() {
            if let Outcome::Failed(cause) = handler.program.run(&mut Frame::default()) {
                Channel::Error.send(cause);
            }
        }
    }
}

fn refuse(cause: impl std::fmt::Display) -> i32 {
    lpt_kui::print(&format!("ktxe: {cause}"));
    REFUSED
}

/// Reads the flags and the whole plan. The error is an exit status.
fn prepare(host: &'static dyn Host, arguments: &[String]) -> Result<(Options, Plan, Shared, usize), i32> {
    let mut options =
        Options::parse(arguments).map_err(|cause| refuse(format_args!("{cause} (see ktxe -h)")))?;
    if options.help || options.version {
        print(&if options.help { help() } else { format!("ktxe {}", env!("CARGO_PKG_VERSION")) });
        return Err(0);
    }
    if options.text("cpf").or(options.text("krf")).is_none() {
        return Err(refuse("name a plan with -cpf or -krf (see ktxe -h)"));
    }
    let mut plan = Plan::new(host);
    plan.apply_recipe(&mut options);
    let shared = Shared::publish(&options).map_err(refuse)?;
    plan.load(&options);
    let errors = plan.loader.report_faults();
    Ok((options, plan, shared, errors))
}

/// `kte check`: lists every fault of the plan that `ktxe` would run with these flags. Returns an exit status.
pub fn check(host: &'static dyn Host, arguments: &[String]) -> i32 {
    match prepare(host, arguments) {
        Ok((_, mut plan, _, 0)) => {
            print(&(plan.outline() + "no errors"));
            0
        }
        Ok((.., errors)) => {
            lpt_kui::print(&Stop::Plan(errors).to_string());
            FAILED
        }
        Err(status) => status,
    }
}

/// `ktxe`, given the arguments after its name. Returns an exit status, unless a fault ends the process.
pub fn run(host: &'static dyn Host, arguments: &[String]) -> i32 {
    let (options, mut plan, shared) = match prepare(host, arguments) {
        Ok((options, plan, shared, 0)) => (options, plan, shared),
        Ok((.., errors)) => return refuse(format_args!("{}; nothing was tested", Stop::Plan(errors))),
        Err(status) => return status,
    };
    if options.text("doc").is_some() {
        print(&plan.outline());
        return 0;
    }
    if let Err(cause) = start::connect(host, &options, &plan.path) {
        return refuse(cause);
    }
    let (ending, prober, progress, results, second_site, summary, abort_cause, stored_comment) =
        Default::default();
    let mut lot = Lot {
        host,
        options,
        plan,
        shared,
        ending,
        prober,
        progress,
        results,
        second_site,
        summary,
        abort_cause,
        stored_comment,
    };
    lot.share_abort_handlers();
    faults::set_closing(lot.ending.clone());
    // A panic here would otherwise skip the ending.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| lot.run()));
    outcome.unwrap_or_else(|_| Err("an internal error".into())).unwrap_or_else(|cause| {
        // The cause matters more than a comment that cannot be stored.
        let _ = lot.store_comment();
        faults::give_up(&format!("the lot is aborted: {cause}"));
        FAILED
    })
}

impl Lot {
    fn run(&mut self) -> Step<i32> {
        let mut cassette = self.start()?;
        self.test_wafers(&mut cassette)?;
        let aborted = *self.shared.abort_level == level::LOT;
        self.put_wafers_away();
        self.hook(AccessPoint::LotEnd)?;
        self.close_lot_file(!aborted)?;
        lpt_kui::close_status();
        print(&self.summary.render(&self.shared.lot, self.host));
        if aborted {
            Channel::Error.insist(format_args!("the lot is aborted: {}", self.abort_cause));
            self.hook(AccessPoint::AbortExitHandler)?;
        } else if self.summary.is_empty() && self.options.slots.is_none() && !self.options.resume {
            return Err("no site was tested".into());
        } else {
            if self.summary.is_empty() && !self.options.resume {
                lpt_kui::print("ktxe: no site was tested; are these slots empty, or not in the plan?");
            }
            faults::complete();
        }
        self.hook(AccessPoint::EngineExit)?;
        faults::complete();
        Ok(if aborted { FAILED } else { 0 })
    }

    fn share_abort_handlers(&self) {
        let handlers = self.plan.hooks.iter().filter(|hook| hook.point == AccessPoint::AbortExitHandler);
        *self.ending.handlers.lock() = handlers.map(|hook| hook.test.clone()).collect();
    }

    /// Runs the calls at one access point, and takes note of what they ask for.
    fn hook(&mut self, point: AccessPoint) -> Step {
        let hooks = self.plan.hooks.iter().filter(|hook| hook.point == point);
        let tests: Vec<Arc<Test>> = hooks.map(|hook| hook.test.clone()).collect();
        if tests.is_empty() {
            return Ok(());
        }
        Channel::Debug.send(point.name());
        faults::set_place(|place| point.name().clone_into(&mut place.activity));
        for test in tests {
            match test.program.run(&mut Frame::default()) {
                Outcome::Done => self.take_abort_request(point == AccessPoint::HandleAbort)?,
                Outcome::Abort(module) => return Err(Stop::Module(module)),
                Outcome::Failed(cause) => return Err(cause.into()),
            }
        }
        faults::set_place(|place| place.activity.clear());
        // Within a wafer the points come too often to compare the list at each.
        if !(AccessPoint::SiteChange as u8..=AccessPoint::SiteEnd as u8).contains(&(point as u8))
            && let Some(hooks) =
                self.plan.loader.rebind_hooks(self.plan.info.uap_list, &self.plan.hooks, &self.plan.path)
        {
            self.plan.hooks = hooks;
            self.share_abort_handlers();
            self.require_no_faults()?;
        }
        Ok(())
    }

    /// Acts on `UAP_abort_level`. Only the handler of an abort may make it milder.
    fn take_abort_request(&mut self, overrides: bool) -> Step {
        match items::int("UAP_abort_level") {
            level::NONE => return Ok(()),
            wanted @ level::LOT..=level::SUBSITE_ID => {
                if overrides {
                    *self.shared.abort_level = level::NONE;
                }
                self.request_abort(wanted, || format!("a module asked for it{}", faults::whereabouts()));
            }
            abort if abort == RunState::Abort as i32 => {
                return Err("a module set UAP_abort_level to KI_ABORT".into());
            }
            other => return Err(format!("a module set UAP_abort_level to {other}").into()),
        }
        items::set_int("UAP_abort_level", level::NONE);
        Ok(())
    }

    fn request_abort(&mut self, wanted: i32, cause: impl FnOnce() -> String) {
        let severity = |level: i32| {
            [level::LOT, level::WAFER, level::SITE, level::SUBSITE_ID, level::SUBSITE]
                .iter()
                .rev()
                .position(|&it| it == level)
        };
        if severity(wanted) > severity(*self.shared.abort_level) {
            (*self.shared.abort_level, self.abort_cause) = (wanted, cause());
        }
    }

    /// Logs it now, and lists it in the summary.
    fn report_problem(&mut self, message: String) {
        Channel::Error.send(&message);
        self.summary.problems.push(message);
    }

    /// Asks the operator to continue or abort. `default` answers for a simulated tester that has none.
    fn continue_or_abort(&self, question: &str, default: Button, cause: impl Into<Stop>) -> Step {
        let other = if default == Button::Continue { Button::Abort } else { Button::Continue };
        match self.host.operator().ask(question, &[default, other]) {
            Button::Continue => Ok(()),
            _ => Err(cause.into()),
        }
    }

    /// Whether the rest of the wafer is to be left out.
    fn wafer_is_abandoned(&self) -> bool {
        matches!(*self.shared.abort_level, level::LOT | level::WAFER)
    }

    /// For files that a module named in mid-run.
    fn require_no_faults(&mut self) -> Step {
        match self.plan.loader.report_faults() {
            0 => Ok(()),
            errors => Err(Stop::Plan(errors)),
        }
    }
}

/// Writes to the lot file, if there is one.
fn log(action: impl FnOnce(&mut lpt_kdf::Writer) -> lpt_kdf::Result<()>) -> Step {
    if lpt_kdf::open_lot::is_open() { Ok(lpt_kdf::open_lot::with(action)?) } else { Ok(()) }
}
