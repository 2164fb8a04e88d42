//! The logic of a lot: which macro runs next on which die, what is logged, and how a broken run goes on.
//!
//! A [`Lot`] owns the whole [`State`] of its run. It reaches the tester, the prober, the operator and users' code
//! only through a [`Floor`], so it runs against a fake one in the tests.
#![forbid(unsafe_code)]

mod abort;
pub mod cassette;
pub mod decisions;
mod die;
mod floor;
mod inference;
mod judge;
pub mod layout;
mod pair;
mod record;
mod resume;
mod schedule;
mod state;
mod stop;
mod wafer;

use lpt_kdf::judge::Tally;
use lpt_plan::access::AccessPoint;

pub use abort::{Abort, Level};
pub use floor::{
    Carried, Entanglement, Floor, Loaded, Mute, Notice, Outcome, Pairing, Pass, Run, Switch, TapeOf,
};
pub use resume::Opening;
pub use schedule::{Die, MAX_STEPS, Name, Schedule, Step, StepState};
pub use state::{Counts, Failure, Stage, State, Tracked, Value};
pub use stop::{Result, Stop};
pub use wafer::CASSETTE;

pub struct Lot<F: Floor> {
    pub floor: F,
    pub state: State,
    pub totals: Totals,
    record: record::Record,
    /// The wafer that an earlier run left unfinished, until it is taken up.
    unfinished: Option<resume::Unfinished>,
    pairs: pair::Pairs<F>,
}

/// What the closing summary needs besides the lot file.
#[derive(Default)]
pub struct Totals {
    /// The sites that this run tested, and the wafers that it gave up.
    pub sites: usize,
    pub abandoned_wafers: usize,
    pub failed_macros: usize,
    /// The sites that an earlier run logged.
    pub earlier_sites: usize,
    /// Whether any of them is a die of the plan, and not a site that a module logged by itself.
    pub has_earlier_dies: bool,
    /// The verdicts so far, if the run has no lot file to read them from.
    pub tally: Option<Tally>,
}

impl<F: Floor> Lot<F> {
    pub fn new(floor: F, state: State) -> Self {
        let pairs = pair::Pairs::new(floor.pairing());
        Self { floor, state, totals: Totals::default(), record: Default::default(), unfinished: None, pairs }
    }

    pub fn hook(&mut self, point: AccessPoint) -> Result {
        self.floor.hook(point, &mut self.state)
    }

    fn log(&mut self, action: impl FnOnce(&mut lpt_kdf::Writer) -> lpt_kdf::Result<()>) -> Result {
        self.floor.log(action).map(drop)
    }

    fn tally(&mut self, action: impl FnOnce(&mut Tally)) {
        self.totals.tally.as_mut().map(action);
    }
}
