//! The engine's use of the prober.

use std::collections::BTreeSet;

use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_kdf::TextField;
use lpt_kui::Button;
use lpt_plan::access::AccessPoint;
use lpt_prober::constants::{PR_CHUCK_DOWN, PR_CHUCK_UP, PR_MODE_EXTERNAL};
use lpt_prober::{Arrival, Load, PrError, Session, errors};

use super::cassette::CASSETTE;
use super::{Lot, Step};
use crate::messages::Channel;
use crate::native::Live;
use crate::types::wwp_list_t;
use crate::wdf_types::WDFRec;
use crate::{Host, faults, items};

/// What the prober has been told about the wafer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Geometry {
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
struct Position {
    die: (i32, i32),
    offset_mm: (f64, f64),
}

#[derive(Default)]
pub(super) struct State {
    geometry: Option<Geometry>,
    /// Where the engine last put the probes on this wafer.
    position: Option<Position>,
    /// The macros that have been reported as running with the probes elsewhere.
    displaced: BTreeSet<String>,
    /// Whether a load has been attempted.
    has_loaded: bool,
    /// The prober went on to the next wafer by itself, after rejecting one.
    next_is_loaded: bool,
}

pub(super) enum Loaded {
    /// With the slot that it came from, if the prober says.
    Wafer(Option<i32>),
    Skipped,
    NoMore,
}

pub(crate) fn with_session<T>(host: &dyn Host, action: impl FnOnce(&mut Session) -> T) -> T {
    let (mut action, mut result) = (Some(action), None);
    host.with_prober(&mut |prober| {
        result = action.take().map(|action| action(&mut lpt_prober::session(prober)))
    });
    result.expect("the host runs the action")
}

impl Lot {
    pub(super) fn uses_prober(&self) -> bool {
        !items::is_set("ktxe_disable_prober")
    }

    /// Makes a prober call. If it fails, other than for lack of the function, the plan's handler hears of it.
    fn attempt<T>(
        &mut self,
        call: impl FnOnce(&mut Session) -> lpt_prober::Result<T>,
    ) -> Step<Result<T, PrError>> {
        faults::poll();
        let result = with_session(self.host, call);
        if let Some(error) = result.as_ref().err().filter(|error| !error.is_unsupported()) {
            items::set_int("last_prober_error", error.code);
            items::set_text("last_prober_call", error.call);
            self.hook(AccessPoint::ProberErrorHandler)?;
        }
        Ok(result)
    }

    /// A call that must not fail, but that the prober may lack.
    pub(super) fn optional<T>(
        &mut self,
        call: impl FnOnce(&mut Session) -> lpt_prober::Result<T>,
    ) -> Step<Option<T>> {
        match self.attempt(call)? {
            Err(error) if error.is_unsupported() => Ok(None),
            result => Ok(Some(result?)),
        }
    }

    /// Asks what to do about a failure. Returns whether to try again, and otherwise notes what is skipped.
    fn should_retry(&mut self, error: &PrError, what: &str) -> Step<bool> {
        let question = format!("Skip {what}? {error}");
        match self.host.operator().ask(&question, &[Button::Skip, Button::Retry, Button::Abort]) {
            Button::Retry => Ok(true),
            Button::Skip => {
                self.report_problem(format!("{what} was skipped: {error}"));
                Ok(false)
            }
            _ => Err(error.clone().into()),
        }
    }

    pub(super) fn start_prober(&mut self) -> Step {
        if !self.uses_prober() {
            return Ok(());
        }
        let (station, lot) = (self.shared.lot.teststation, self.shared.lot.id.text());
        self.optional(|prober| prober.select_station(station))?;
        self.optional(|prober| prober.name_lot(&lot))?;
        if let Some(product) = items::text("product_file").filter(|name| !name.is_empty()) {
            self.attempt(|prober| prober.load_product(&product, ""))??;
        }
        if !self.optional(|prober| prober.options())?.is_some_and(|options| options.id_reader) {
            *self.shared.has_id_reader = 0;
        }
        Ok(())
    }

    /// Sends the pool's wafer description, unless the prober has it.
    pub(super) fn describe_wafer_to_prober(&mut self) -> Step {
        let geometry = items::fetch::<WDFRec>("wdfptr").map(|wafer| Geometry::of(&wafer));
        if let Some(wanted) = geometry.filter(|_| self.uses_prober() && geometry != self.prober.geometry) {
            self.optional(|prober| prober.set_quadrant(wanted.quadrant))?;
            let mut offered = Ok(());
            self.host.with_prober(&mut |prober| offered = wanted.offer(prober));
            offered.map_err(|error| format!("the wafer's diameter or flat: {error}"))?;
            self.optional(|prober| {
                prober.init(PR_MODE_EXTERNAL, wanted.die_size, wanted.reference_die, wanted.units)
            })?;
            self.prober.geometry = geometry;
        }
        Ok(())
    }

    /// A wafer that an earlier run left on the chuck would make its slot look empty. It goes back, unless the
    /// plan wants it to stay; then this returns its slot, if the prober knows it.
    pub(super) fn clear_chuck(&mut self) -> Step<Option<i32>> {
        if items::is_set("skip_first_wafer_load") {
            return Ok(self.attempt(|prober| prober.wafer_slot())?.ok().flatten().map(|it| it.slot.into()));
        }
        // Some probers cannot tell a new program that they hold a wafer, but after an interruption it is likely.
        // They may refuse either command when the chuck is empty; real trouble stops the first load.
        self.host.with_prober(&mut |prober| {
            let status = prober.execute(&ProberCommand::Status);
            if self.options.resume || matches!(status, Ok(ProberReply::Status(status)) if status.ready) {
                let _ = prober.execute(&ProberCommand::Unload);
            }
        });
        Ok(None)
    }

    /// Loads the wafer of one slot, or with `None` the next.
    pub(super) fn load_wafer(&mut self, slot: Option<i32>) -> Step<Loaded> {
        let is_first = !std::mem::replace(&mut self.prober.has_loaded, true);
        let is_there = std::mem::take(&mut self.prober.next_is_loaded)
            || items::is_set(if is_first { "skip_first_wafer_load" } else { "skip_next_wafer_load" });
        items::set_int("skip_next_wafer_load", 0);
        self.prober.position = None;
        if !self.uses_prober() {
            return Ok(Loaded::Wafer(None));
        }
        if is_there {
            // Testing another wafer under this one's name would be worse than a needless load.
            match self
                .attempt(|prober| prober.wafer_slot())?
                .map(|on_chuck| on_chuck.map(|it| i32::from(it.slot)))
            {
                Ok(on_chuck) if on_chuck.is_none() || slot.is_none() || on_chuck == slot => {
                    return Ok(Loaded::Wafer(on_chuck));
                }
                _ => {}
            }
        }
        let what = slot.map_or("the next wafer".to_owned(), |slot| format!("the wafer in slot {slot}"));
        loop {
            let load = self.attempt(|prober| match slot {
                Some(slot) => prober.load_slot(CASSETTE, slot),
                None => prober.load_next(),
            })?;
            self.hook(AccessPoint::WaferloadStatus)?;
            return match load {
                Ok(Load::Loaded) if slot.is_some() => Ok(Loaded::Wafer(slot)),
                Ok(Load::Loaded) => self.loaded_next(),
                Ok(Load::NoMoreWafers) if slot.is_none() => Ok(Loaded::NoMore),
                Ok(Load::NoMoreWafers) => Err(format!("the prober ended the lot before {what}").into()),
                Ok(Load::Rejected { next_loaded }) => {
                    self.prober.next_is_loaded = next_loaded && slot.is_none();
                    self.hook(AccessPoint::AlignError)?;
                    self.report_problem(format!("{what} was skipped: it could not be aligned"));
                    Ok(Loaded::Skipped)
                }
                Err(error) if error.is_unsupported() => self.load_by_hand(&what),
                Err(error) if slot.is_none() && error.went_unanswered() => self.confirm_load(error),
                Err(error) if self.should_retry(&error, &what)? => continue,
                Err(_) => Ok(Loaded::Skipped),
            };
        }
    }

    /// The load may have happened, so another could pass over a wafer.
    fn confirm_load(&mut self, error: PrError) -> Step<Loaded> {
        let request = format!("{error}. Continue once the first untested wafer is on the chuck and aligned.");
        self.continue_or_abort(&request, Button::Abort, error)?;
        self.loaded_next()
    }

    fn loaded_next(&mut self) -> Step<Loaded> {
        Ok(Loaded::Wafer(self.optional(|prober| prober.wafer_slot())?.flatten().map(|it| it.slot.into())))
    }

    fn load_by_hand(&mut self, what: &str) -> Step<Loaded> {
        let request = format!("Load {what} and align it on the reference die. Cancel ends the lot.");
        match self
            .host
            .operator()
            .ask(&request, &[Button::Continue, Button::Skip, Button::Cancel, Button::Abort])
        {
            Button::Continue => Ok(Loaded::Wafer(None)),
            Button::Skip => Ok(Loaded::Skipped),
            Button::Cancel => Ok(Loaded::NoMore),
            _ => Err(format!("{what} was not loaded").into()),
        }
    }

    /// What the prober's id reader sees, if it has one that is switched on and sees anything.
    pub(super) fn read_wafer_id(&mut self, slot: i32) -> Step<Option<String>> {
        if *self.shared.has_id_reader == 0 || !self.uses_prober() {
            return Ok(None);
        }
        let mut read = self.attempt(|prober| prober.wafer_id())?;
        if read.as_ref().is_err_and(PrError::went_unanswered) {
            read = self.attempt(|prober| prober.wafer_id())?;
        }
        if let Some(error) = read.as_ref().err().filter(|error| !error.is_unsupported()) {
            self.report_problem(format!("the id of the wafer in slot {slot} was not read: {error}"));
        }
        Ok(read.ok().filter(|id| !id.trim().is_empty()))
    }

    /// Whether a module has moved or lifted the probes since the engine put them down.
    fn is_displaced(&self) -> bool {
        let is_there = |put: Position| with_session(self.host, |it| it.is_touching(put.die, put.offset_mm));
        !self.prober.position.is_none_or(is_there)
    }

    /// Has the next touchdown undo any module's moves.
    pub(super) fn reclaim_probes(&mut self) {
        if self.is_displaced() {
            self.prober.position = None;
        }
    }

    /// Within a subsite a module's moves stand, since a plan may lift the probes to measure their own leakage.
    pub(super) fn warn_if_displaced(&mut self, name: &str) {
        if self.is_displaced() && self.prober.displaced.insert(name.to_owned()) {
            let message = format!("{name} ran after a module had moved or lifted the probes");
            Channel::Error.send(format_args!("{message}{}", faults::whereabouts()));
            self.summary.problems.push(message);
        }
    }

    /// Puts the probes on a node's pads. Returns false if they cannot get there, and the site is to be skipped.
    pub(super) fn touch_down(&mut self, node: Live<wwp_list_t>) -> Step<bool> {
        let Some(geometry) = self.prober.geometry.filter(|_| self.uses_prober()) else { return Ok(true) };
        // A fraction of a die step joins the offset within the die.
        let mm = with_session(self.host, |prober| prober.unit("PrRelMove", geometry.units))?;
        let along =
            |site: f32, subsite: f32, die: f64| (widen(site - site.floor()) * die + widen(subsite)) * mm;
        let wanted = Position {
            die: (node.sitex.floor() as i32, node.sitey.floor() as i32),
            offset_mm: (
                along(node.sitex, node.ssitex, geometry.die_size.0),
                along(node.sitey, node.ssitey, geometry.die_size.1),
            ),
        };
        while self.prober.position != Some(wanted) {
            let is_known = self.prober.position.take().is_some();
            match self.attempt(|prober| go_to(prober, wanted, is_known))? {
                Ok(()) => self.prober.position = Some(wanted),
                Err(error) => {
                    let what =
                        format!("site {} of wafer {}", node.siteid.text(), self.shared.wafer.id.text());
                    if !self.should_retry(&error, &what)? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    pub(super) fn lift_probes(&mut self) -> Step {
        if self.prober.position.take().is_some() {
            self.optional(|prober| prober.chuck(PR_CHUCK_DOWN))?;
        }
        Ok(())
    }

    /// The data is whole by now, so a failure, which the prober's log has, does not fail the lot.
    pub(super) fn put_wafers_away(&mut self) {
        if self.uses_prober() && self.prober.has_loaded {
            let _ = with_session(self.host, |prober| prober.unload_all());
        }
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
