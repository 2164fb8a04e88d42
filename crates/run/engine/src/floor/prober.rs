//! Sets the prober up, and puts the probes on a die's pads.

use std::sync::atomic::Ordering::Relaxed;

use lpt_instrument::prober::{Prober, ProberCommand, ProberError};
use lpt_kdf::TextField;
use lpt_kui::Button;
use lpt_lot::{Die, Floor, State};
use lpt_modules::items;
use lpt_modules::plan::Description;
use lpt_modules::wdf_types::WDFRec;
use lpt_plan::access::AccessPoint;
use lpt_prober::constants::{PR_CHUCK_DOWN, PR_CHUCK_UP, PR_MODE_EXTERNAL};
use lpt_prober::{Arrival, PrError, Session, errors};

use super::TestFloor;
use crate::Host;
use crate::error::Error;
use crate::messages::Channel;

type Step<T = ()> = lpt_lot::Result<T>;

/// What the prober has been told about the wafer.
#[derive(Clone, Copy, PartialEq)]
struct Geometry {
    die_size: (f64, f64),
    reference_die: (i32, i32),
    units: i32,
    quadrant: i32,
    diameter_mm: i32,
    flat: i32,
}

impl Geometry {
    fn of(wafer: &WDFRec) -> Self {
        Self {
            die_size: (widen(wafer.diesizex), widen(wafer.diesizey)),
            reference_die: (wafer.targetcol.floor() as i32, wafer.targetrow.floor() as i32),
            units: wafer.units,
            quadrant: wafer.axis,
            diameter_mm: wafer.diameter.round() as i32,
            flat: wafer.flat,
        }
    }

    /// Many probers take these from their own recipe and cannot be told, which PRBLib would log as an error.
    fn offer(self, prober: &mut dyn Prober) -> Result<(), ProberError> {
        let diameter =
            (self.diameter_mm > 0).then(|| ProberCommand::SetDiameter { mm: self.diameter_mm.into() });
        let flat = ProberCommand::SetFlat { degrees: self.flat.rem_euclid(360) };
        diameter.into_iter().chain([flat]).try_for_each(|command| match prober.execute(&command) {
            Err(ProberError::Unsupported) => Ok(()),
            outcome => outcome.map(drop),
        })
    }
}

/// 1.1 as a `float` is not 1.1 as a `double`. No prober moves by less than this rounds away.
fn widen(length: f32) -> f64 {
    (f64::from(length) * 1e5).round() / 1e5
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Position {
    die: (i32, i32),
    offset_mm: (f64, f64),
}

/// A touchdown that is made only if an access point uses the tester or the prober.
#[derive(Default)]
pub(crate) enum Promise {
    #[default]
    None,
    Open(Position),
    Kept(lpt_prober::Result<()>),
}

#[derive(Default)]
pub(super) struct Probes {
    geometry: Option<Geometry>,
    /// Where the engine last put the probes on this wafer.
    position: Option<Position>,
    promised: Option<Position>,
    /// The prober cannot tell which slots are filled.
    pub is_unmapped: bool,
    /// Whether a load has been attempted.
    pub has_loaded: bool,
    /// The prober went on to the next wafer by itself, after rejecting one.
    pub next_is_loaded: bool,
}

impl Probes {
    pub fn begin_wafer(&mut self) {
        self.has_loaded = true;
        (self.position, self.promised) = (None, None);
    }
}

pub(crate) fn with_session<T>(host: &dyn Host, action: impl FnOnce(&mut Session) -> T) -> T {
    let (mut action, mut result) = (Some(action), None);
    host.with_prober(&mut |prober| {
        result = action.take().map(|action| action(&mut lpt_prober::session(prober)))
    });
    result.expect("the host runs the action")
}

#[cold]
pub(crate) fn keep_promise(session: &crate::session::Session) {
    session.has_promise.store(false, Relaxed);
    let promise = std::mem::take(&mut *session.promise.lock());
    if let Promise::Open(position) = promise {
        let outcome = with_session(session.host(), |prober| go_to(prober, position, false));
        *session.promise.lock() = Promise::Kept(outcome);
    }
}

impl TestFloor {
    pub(super) fn uses_prober(&self) -> bool {
        !items::is_set("ktxe_disable_prober")
    }

    /// Makes a prober call. If it fails, other than for lack of the function, the plan's handler hears of it.
    pub(super) fn attempt<T>(
        &mut self,
        state: &mut State,
        call: impl FnOnce(&mut Session) -> lpt_prober::Result<T>,
    ) -> Step<Result<T, PrError>> {
        let result = with_session(self.host, call);
        if let Some(error) = result.as_ref().err().filter(|error| !error.is_unsupported()) {
            items::set_int("last_prober_error", error.code);
            items::set_text("last_prober_call", error.call);
            self.run_hooks(AccessPoint::ProberErrorHandler, state)?;
        }
        Ok(result)
    }

    /// A call that must not fail, but that the prober may lack.
    pub(super) fn optional<T>(
        &mut self,
        state: &mut State,
        call: impl FnOnce(&mut Session) -> lpt_prober::Result<T>,
    ) -> Step<Option<T>> {
        match self.attempt(state, call)? {
            Err(error) if error.is_unsupported() => Ok(None),
            result => Ok(Some(result.map_err(Error::Prober)?)),
        }
    }

    /// Asks what to do about a failure. Returns whether to try again, and otherwise notes what is skipped.
    pub(super) fn should_retry(&mut self, error: &PrError, what: &str) -> Step<bool> {
        let question = format!("Skip {what}? {error}");
        match self.host.operator().ask(&question, &[Button::Skip, Button::Retry, Button::Abort]) {
            Button::Retry => Ok(true),
            Button::Skip => {
                self.report_problem(format!("{what} was skipped: {error}"));
                Ok(false)
            }
            _ => Err(Error::Prober(error.clone()).into()),
        }
    }

    pub fn start_prober(&mut self, state: &mut State) -> Step {
        if !self.uses_prober() {
            return Ok(());
        }
        let lot = self.mirror.lot.get();
        self.optional(state, |prober| prober.select_station(lot.teststation))?;
        self.optional(state, |prober| prober.name_lot(&lot.id.text()))?;
        if let Some(product) = items::text("product_file").filter(|name| !name.is_empty()) {
            self.attempt(state, |prober| prober.load_product(&product, ""))?.map_err(Error::Prober)?;
        }
        if !self.optional(state, |prober| prober.options())?.is_some_and(|options| options.id_reader) {
            self.mirror.has_id_reader.set(0);
        }
        Ok(())
    }

    /// Sends the pool's wafer description, unless the prober has it.
    pub fn describe_wafer_to_prober(&mut self, state: &mut State) -> Step {
        let geometry = Description::current().map(|wafer| Geometry::of(&wafer.get()));
        if let Some(wanted) = geometry.filter(|_| self.uses_prober() && geometry != self.probes.geometry) {
            self.optional(state, |prober| prober.set_quadrant(wanted.quadrant))?;
            let mut offered = Ok(());
            self.host.with_prober(&mut |prober| offered = wanted.offer(prober));
            offered.map_err(Error::Geometry)?;
            self.optional(state, |prober| {
                prober.init(PR_MODE_EXTERNAL, wanted.die_size, wanted.reference_die, wanted.units)
            })?;
            self.probes.geometry = geometry;
        }
        Ok(())
    }

    /// Names the die under the probes as the reference die, once the operator has put them there.
    pub(super) fn take_reference_die(&mut self, state: &mut State) -> Step {
        if let Some((x, y)) = self.probes.geometry.map(|geometry| geometry.reference_die) {
            self.optional(state, |prober| prober.set_reference_die(x, y))?;
        }
        Ok(())
    }

    /// Whether a module has moved or lifted the probes since the engine put them down.
    fn is_displaced(&self) -> bool {
        let is_there = |put: Position| with_session(self.host, |it| it.is_touching(put.die, put.offset_mm));
        !self.probes.position.is_none_or(is_there)
    }

    pub(super) fn reclaim(&mut self) {
        if self.is_displaced() {
            self.probes.position = None;
        }
    }

    /// Within a subsite a module's moves stand, since a plan may lift the probes to measure their own leakage.
    pub(super) fn warn_if_displaced(&mut self, name: &str) {
        if self.is_displaced() {
            let message = format!("{name} ran after a module had moved or lifted the probes");
            if self.said.insert(message.clone()) {
                Channel::Error.send(format_args!("{message}{}", self.session.whereabouts()));
                self.problems.push(message);
            }
        }
    }

    /// `None` if the engine does not move the probes.
    fn position_of(&self, die: &Die, offset: (f32, f32)) -> lpt_prober::Result<Option<Position>> {
        let Some(geometry) = self.probes.geometry.filter(|_| self.uses_prober()) else { return Ok(None) };
        let mm = with_session(self.host, |prober| prober.unit("PrRelMove", geometry.units))?;
        // A fraction of a die step joins the offset within the die.
        let along =
            |site: f32, subsite: f32, step: f64| (widen(site - site.floor()) * step + widen(subsite)) * mm;
        Ok(Some(Position {
            die: (die.x.floor() as i32, die.y.floor() as i32),
            offset_mm: (
                along(die.x, offset.0, geometry.die_size.0),
                along(die.y, offset.1, geometry.die_size.1),
            ),
        }))
    }

    pub(super) fn reach(&mut self, die: &Die, offset: (f32, f32), state: &mut State) -> Step<Option<String>> {
        self.probes.promised = None;
        let Some(wanted) = self.position_of(die, offset).map_err(Error::Prober)? else { return Ok(None) };
        while self.probes.position != Some(wanted) {
            let part = if self.log(|writer| Ok(writer.site().is_some()))? == Some(true) {
                "the rest of "
            } else {
                ""
            };
            let is_known = self.probes.position.take().is_some();
            match self.attempt(state, |prober| go_to(prober, wanted, is_known))? {
                Ok(()) => self.probes.position = Some(wanted),
                Err(error)
                    if self.should_retry(
                        &error,
                        &format!("{part}site {} of wafer {}", die.id, state.wafer.id),
                    )? => {}
                Err(error) => return Ok(Some(error.to_string())),
            }
        }
        Ok(None)
    }

    pub(super) fn reach_quietly(&mut self, die: &Die, offset: (f32, f32)) -> bool {
        self.probes.promised = None;
        let Ok(wanted) = self.position_of(die, offset) else { return false };
        if let Some(wanted) = wanted.filter(|_| wanted != self.probes.position) {
            let is_known = self.probes.position.is_some();
            self.probes.position =
                with_session(self.host, |it| go_to(it, wanted, is_known)).ok().map(|()| wanted);
        }
        wanted.is_none() || self.probes.position.is_some()
    }

    pub(super) fn promise(&mut self, die: &Die, offset: (f32, f32)) {
        self.probes.promised =
            self.position_of(die, offset).ok().flatten().filter(|&it| Some(it) != self.probes.position);
    }

    /// Runs an access point's code, and keeps any promise when that code first uses the tester or the prober.
    pub(super) fn with_promise<T>(&mut self, run: impl FnOnce() -> T) -> Step<T> {
        let Some(position) = self.probes.promised else { return Ok(run()) };
        *self.session.promise.lock() = Promise::Open(position);
        self.session.has_promise.store(true, Relaxed);
        let result = run();
        self.session.has_promise.store(false, Relaxed);
        if let Promise::Kept(outcome) = std::mem::take(&mut *self.session.promise.lock()) {
            self.probes.position = self.probes.promised.take().filter(|_| outcome.is_ok());
            // The code has gone on to measure some other die.
            outcome.map_err(Error::Prober)?;
        }
        Ok(result)
    }

    pub(super) fn lift(&mut self, state: &mut State) -> Step {
        self.probes.promised = None;
        if self.probes.position.take().is_some() {
            self.optional(state, |prober| prober.chuck(PR_CHUCK_DOWN))?;
        }
        Ok(())
    }
}

fn go_to(prober: &mut Session, wanted: Position, place_is_known: bool) -> lpt_prober::Result<()> {
    if !place_is_known || prober.die() != Some(wanted.die) {
        // With the chuck up, the probes would mark the die's origin on their way to the pads.
        if wanted.offset_mm != (0.0, 0.0) {
            prober.chuck(PR_CHUCK_DOWN)?;
        }
        if prober.move_to_die(wanted.die.0, wanted.die.1)? == Arrival::EndOfWafer {
            return Err(prober.fail(
                "PrMove",
                errors::MOVE_FAIL,
                "the prober's wafer map ends before this die",
            ));
        }
    }
    prober.move_to_subsite_mm(wanted.offset_mm)?;
    prober.chuck(PR_CHUCK_UP)
}
