//! The door to the tester: opens it, and logs, traces and delivers what each call gives.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_instrument::{Code, Error, Rack, Result, TimeSpent};
use lpt_sweep::ScanEntry;
use lpt_trace::{Origin, Outcome, Record, Replay, Revision, Scope, VERSION, Writer};

use crate::arrays::{Arrays, Sink};
use crate::passes::{Passes, Tape};
use crate::rig::{self, Rig};
use crate::{Call, Pass, SiteCall, error_log};

/// What serves the calls.
pub enum Opened {
    Rack { rack: Box<dyn Rack>, simulated: bool },
    Replay(Box<Replay>),
}

/// Opens the tester. After a failure it is asked again at each `devint` and `tstsel`.
pub type Opener = Box<dyn FnMut() -> Result<Opened> + Send>;

enum Backend {
    Live { rig: Box<Rig>, passes: Passes, simulated: bool },
    Replay(Box<Replay>),
    Failed(Error),
}

pub struct Tester {
    opener: Opener,
    backend: Backend,
    arrays: Arrays,
    outcome: Outcome,
    trace: Option<Writer>,
    scope: Scope,
    hardware_fault: Option<Error>,
    last_error: Option<Error>,
    /// The outputs are off after [`Tester::park`], so the next call that needs them resets the rack first.
    is_parked: bool,
}

/// The errors that are the rack's doing, and neither the program's nor the device's.
const HARDWARE_FAULTS: [Code; 5] =
    [Code::SourceNotOperating, Code::MeasurementTimeout, Code::Network, Code::Protocol, Code::Internal];

/// Logs a failure unless it is the same as the one before.
fn open(opener: &mut Opener, earlier: Option<&Error>) -> Backend {
    let backend = opener().and_then(|opened| match opened {
        Opened::Replay(replay) => Ok(Backend::Replay(replay)),
        Opened::Rack { rack, simulated } => {
            Ok(Backend::Live { rig: Box::new(Rig::new(rack)?), passes: Passes::default(), simulated })
        }
    });
    backend.unwrap_or_else(|error| {
        if earlier != Some(&error) {
            error_log::write(&error);
        }
        Backend::Failed(error)
    })
}

#[cold]
fn contain_panic(rig: &mut Rig, passes: &mut Passes) -> Error {
    let error = Code::Internal.with("liblpt has failed. The sources are at zero, and devint starts again.");
    *passes = Passes::default();
    if !matches!(catch_unwind(AssertUnwindSafe(|| rig.make_safe())), Ok(Ok(()))) {
        rig.stop_outputs();
    }
    rig.latch(&error);
    error
}

impl Tester {
    /// A tester that cannot be opened still exists: every call then fails with the reason.
    pub fn new(mut opener: Opener, trace: Option<Writer>) -> Self {
        let backend = open(&mut opener, None);
        Self {
            opener,
            backend,
            arrays: Arrays::default(),
            outcome: Outcome::default(),
            trace,
            scope: Scope::default(),
            hardware_fault: None,
            last_error: None,
            is_parked: false,
        }
    }

    /// Makes one call. Like the C function, a failure is logged and latched.
    pub fn call(&mut self, call: Call) -> &Outcome {
        if let Call::Scan(entry) = call {
            return self.register(entry, Vec::new());
        }
        self.perform(&call);
        if let Some(points) = rig::scanned_points(&call) {
            self.arrays.deliver(&call, points, &self.outcome);
        } else if call.resets() || matches!(call, Call::Clrscn) {
            self.arrays.clear();
        }
        &self.outcome
    }

    /// [`Call::Scan`], with the arrays that sweeps are to fill.
    pub fn register(&mut self, entry: ScanEntry, sinks: Vec<Box<dyn Sink>>) -> &Outcome {
        self.arrays.register(entry, sinks);
        self.perform(&Call::Scan(entry));
        &self.outcome
    }

    /// For a caller that knows the length of the arrays that it has just registered.
    pub fn bound_last_scan(&mut self, room: usize) {
        self.arrays.bound_last(room);
    }

    /// Whether a sweep has made more points than a bounded array holds, since the last call.
    pub fn take_scan_overflow(&mut self) -> bool {
        std::mem::take(&mut self.arrays.has_overflowed)
    }

    /// The first failure of an instrument or its link since the last call. `devint` does not clear it.
    pub fn take_hardware_fault(&mut self) -> Option<Error> {
        self.hardware_fault.take()
    }

    /// Tester time in seconds.
    pub fn now(&self) -> f64 {
        match &self.backend {
            Backend::Live { rig, .. } => rig.now(),
            Backend::Replay(replay) => replay.now(),
            Backend::Failed(_) => 0.0,
        }
    }

    /// Whether the readings are anything but fresh measurements. Replayed ones count as simulated.
    pub fn is_simulated(&self) -> bool {
        match self.backend {
            Backend::Live { simulated, .. } => simulated,
            Backend::Replay(_) => true,
            Backend::Failed(_) => false,
        }
    }

    /// Which release's calls to make: those of the trace being replayed, or else the latest.
    pub fn revision(&self) -> Revision {
        match &self.backend {
            Backend::Replay(replay) => replay.origin().revision,
            _ => Revision::LATEST,
        }
    }

    /// Whether calls are being written to a trace, or answered from one.
    pub fn is_traced(&self) -> bool {
        self.trace.is_some() || matches!(self.backend, Backend::Replay(_))
    }

    /// Why no call can work: the tester did not open, or the run has left the trace that it replays.
    pub fn failure(&self) -> Option<&Error> {
        match &self.backend {
            Backend::Live { .. } => None,
            Backend::Replay(replay) => replay.divergence(),
            Backend::Failed(error) => Some(error),
        }
    }

    /// Ends a replay, and tells whether the run made exactly the trace's calls. `None` outside a replay.
    pub fn finish_replay(&mut self) -> Option<bool> {
        let Backend::Replay(replay) = &mut self.backend else { return None };
        replay.finish().inspect(error_log::write);
        Some(replay.divergence().is_none())
    }

    /// After a panic: zeroes every source, and has the calls up to the next `devint` fail. None of it is traced,
    /// since it is not the program's doing.
    pub fn fail_internally(&mut self) {
        if let Backend::Live { rig, passes, .. } = &mut self.backend {
            let error = contain_panic(rig, passes);
            error_log::write(&error);
            self.hardware_fault.get_or_insert(error);
        }
    }

    /// The `devint` of a run that has ended early. After an emergency stop it turns no output on.
    pub fn park(&mut self) -> Result<()> {
        let Backend::Live { rig, passes, .. } = &mut self.backend else {
            return self.call(Call::Devint).checked().map(drop);
        };
        *passes = Passes::default();
        self.arrays.clear();
        self.outcome.clear();
        self.outcome.error = rig.park().err();
        self.is_parked = rig.has_real_outputs();
        let spent = rig.take_time_spent();
        if self.trace.is_some() {
            self.record(&Call::Devint, spent);
        }
        self.outcome.checked().map(drop)
    }

    /// For a tester whose last call was cut short and will never return. A simulator may be in any state, so it is
    /// given up. A rack's links are made anew when it is parked.
    pub fn recover_from_interruption(&mut self) {
        if !matches!(&self.backend, Backend::Live { rig, .. } if rig.has_real_outputs()) {
            let error = Code::Internal.with("The simulation was interrupted.");
            let reopened = error.clone();
            std::mem::forget(std::mem::replace(&mut self.backend, Backend::Failed(error)));
            std::mem::forget(std::mem::replace(&mut self.opener, Box::new(move || Err(reopened.clone()))));
        }
        std::mem::forget(std::mem::take(&mut self.outcome));
        std::mem::forget(std::mem::take(&mut self.arrays));
    }

    /// Takes out of the scan table every entry with an array at an address that `is_gone`.
    pub fn forget_scans(&mut self, is_gone: &dyn Fn(usize) -> bool) {
        for index in self.arrays.retire(is_gone) {
            if let Backend::Live { rig, .. } = &mut self.backend {
                rig.retire_scan(index);
            }
        }
    }

    /// Labels the following calls in the trace.
    pub fn set_scope(&mut self, module: &str, wafer: &str, site: &str) {
        module.clone_into(&mut self.scope.module);
        wafer.clone_into(&mut self.scope.wafer);
        site.clone_into(&mut self.scope.site);
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// The latest error that was logged.
    pub fn last_error(&self) -> Option<&Error> {
        self.last_error.as_ref()
    }

    /// The second die's position relative to the first's, on a dual-site tester.
    pub fn second_site_offset(&self) -> Option<(i32, i32)> {
        match &self.backend {
            Backend::Live { rig, .. } => rig.inventory().dual_site.map(|site| site.die_offset),
            Backend::Replay(replay) => replay.origin().die_offset,
            Backend::Failed(_) => None,
        }
    }

    /// Does a `devint`, and chooses the sites for the code that runs next.
    ///
    /// To test two dies, run a macro under [`Pass::Both`]: it sees the first site, while the second site's
    /// results are kept. Run it again under [`Pass::Second`]: it gets the kept results, at no cost in tester
    /// time. Where its calls depart from the first run's, the tester by itself redoes the stretch since the
    /// last `devint` on the second site alone, so there is never a third run. End with [`Pass::First`].
    pub fn begin_pass(&mut self, pass: Pass) -> Result<()> {
        self.call(Call::Site(SiteCall::BeginPass { pass })).checked().map(drop)
    }

    /// What the code of this pass has been given so far, or else what the second site measured in it.
    pub fn take_tape(&mut self, of_second_site: bool) -> Tape {
        match &mut self.backend {
            Backend::Live { passes, .. } => passes.take_tape(of_second_site),
            _ => Tape::default(),
        }
    }

    /// Has the pass that has just begun answer from an earlier one's tape, as far as its calls are the same.
    pub fn serve(&mut self, tape: Tape) {
        if let Backend::Live { passes, .. } = &mut self.backend {
            passes.serve(tape);
        }
    }

    fn perform(&mut self, call: &Call) {
        if let Backend::Failed(error) = &self.backend
            && matches!(call, Call::Devint | Call::Tstsel { station: 1 })
        {
            self.backend = open(&mut self.opener, Some(error));
        }
        self.outcome.clear();
        let mut spent = TimeSpent::default();
        let mut is_news = !call.is_query();
        match &mut self.backend {
            Backend::Live { rig, passes, .. } => {
                let (outcome, is_parked) = (&mut self.outcome, &mut self.is_parked);
                let execute = AssertUnwindSafe(|| {
                    if *is_parked && !call.is_query() {
                        *is_parked = false;
                        rig.execute(&Call::Devint, &mut Outcome::default());
                    }
                    passes.execute(rig, call, outcome);
                });
                if catch_unwind(execute).is_err() {
                    self.outcome.clear();
                    self.outcome.error = Some(contain_panic(rig, passes));
                }
                if self.trace.is_some() {
                    spent = rig.take_time_spent();
                }
            }
            Backend::Replay(replay) => match replay.answer(&call.name(), &arguments(call)) {
                Ok(record) => (self.outcome, spent) = (record.outcome, record.spent),
                Err(error) => (self.outcome.error, is_news) = (Some(error), true),
            },
            Backend::Failed(error) => (self.outcome.error, is_news) = (Some(error.clone()), false),
        }
        if let Some(error) = self.outcome.error.as_ref().filter(|error| is_news && !error.is(Code::Skipped)) {
            error_log::write(error);
            self.last_error = Some(error.clone());
            // A module that talks to a device of its own judges that device's failures itself.
            if HARDWARE_FAULTS.iter().any(|&code| error.is(code))
                && !matches!(call, Call::Bus(_) | Call::Prober(_))
            {
                self.hardware_fault.get_or_insert_with(|| error.clone());
            }
        }
        if self.trace.is_some() {
            self.record(call, spent);
        }
    }

    #[cold]
    fn record(&mut self, call: &Call, spent: TimeSpent) {
        let origin = Origin {
            version: VERSION,
            revision: self.revision(),
            simulated: self.is_simulated(),
            die_offset: self.second_site_offset(),
        };
        let record = Record {
            call: call.name(),
            args: arguments(call),
            status: self.outcome.status(),
            outcome: self.outcome.clone(),
            time: self.now(),
            spent,
            scope: self.scope.clone(),
            trace: None,
        };
        if let Some(Err(error)) = self.trace.as_mut().map(|trace| trace.write(record, origin)) {
            log::error!("the trace ends here: {error}");
            self.trace = None;
        }
    }
}

fn arguments(call: &Call) -> serde_json::Value {
    serde_json::to_value(call).unwrap_or_default()
}

impl Prober for Tester {
    /// Zeroes live sources, with a warning, before anything moves.
    fn execute(&mut self, command: &ProberCommand) -> std::result::Result<ProberReply, ProberError> {
        let outcome = self.call(Call::Prober(command.clone()));
        outcome.prober.clone().unwrap_or_else(|| {
            Err(ProberError::Link(outcome.error.as_ref().map(Error::to_string).unwrap_or_default()))
        })
    }
}
