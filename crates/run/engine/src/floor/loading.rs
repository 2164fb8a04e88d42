//! Loads and unloads wafers.

use lpt_instrument::prober::{ProberCommand, ProberReply};
use lpt_kui::Button;
use lpt_lot::{CASSETTE, Loaded, Result, State};
use lpt_modules::items;
use lpt_plan::access::AccessPoint;
use lpt_plan::cassette::Slots;
use lpt_prober::{Load, PrError};

use super::{TestFloor, with_session};
use crate::error::Error;

/// The wafer that is to be loaded.
#[derive(Clone, Copy)]
struct Wanted {
    /// The slot that it is logged under if the prober does not say.
    number: i32,
    /// It stands for whichever wafer comes next.
    is_next: bool,
    /// The slot is tried for want of a map, and may well be empty.
    is_guess: bool,
}

impl Wanted {
    fn describe(self) -> String {
        if self.is_next { "the next wafer".to_owned() } else { format!("the wafer in slot {}", self.number) }
    }
}

impl TestFloor {
    /// A wafer that an earlier run left on the chuck would make its slot look empty. It goes back, unless the
    /// plan wants it to stay; then this returns its slot, if the prober knows it.
    pub(super) fn clear_chuck(&mut self, state: &mut State) -> Result<Option<i32>> {
        if items::is_set("skip_first_wafer_load") {
            return Ok(self
                .attempt(state, |prober| prober.wafer_slot())?
                .ok()
                .flatten()
                .map(|it| it.slot.into()));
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

    pub(super) fn load(&mut self, by_number: bool, state: &mut State) -> Result<Loaded> {
        let slot = state.slots.first().cloned().unwrap_or_default();
        self.select_plan(&slot.plan)?;
        self.describe_wafer_to_prober(state)?;
        let number = slot.number().ok_or_else(|| Error::NotASlot(slot.label.clone()))?;
        let is_guess = self.probes.is_unmapped && slot.line == Some(Slots::All);
        let (wanted, is_first) =
            (Wanted { number, is_next: is_guess && !by_number, is_guess }, !self.probes.has_loaded);
        if is_first && is_guess && by_number && self.uses_prober() {
            lpt_kui::print(
                "ktxe: the prober cannot map its cassette, so the remaining slots are tried in turn",
            );
        }
        let is_there = std::mem::take(&mut self.probes.next_is_loaded)
            || items::is_set(if is_first { "skip_first_wafer_load" } else { "skip_next_wafer_load" });
        items::set_int("skip_next_wafer_load", 0);
        self.probes.begin_wafer();
        if !self.uses_prober() {
            return Ok(Loaded::Wafer(number));
        }
        // Testing another wafer under this one's name would be worse than a needless load.
        if is_there && let Ok(on_chuck) = self.attempt(state, |prober| prober.wafer_slot())? {
            let on_chuck = on_chuck.map_or(number, |it| it.slot.into());
            if wanted.is_next || on_chuck == number {
                return Ok(Loaded::Wafer(on_chuck));
            }
        }
        self.fetch(wanted, state)
    }

    fn fetch(&mut self, wanted: Wanted, state: &mut State) -> Result<Loaded> {
        let what = wanted.describe();
        loop {
            let load = self.attempt(state, |prober| match wanted.is_next {
                true => prober.load_next(),
                false => prober.load_slot(CASSETTE, wanted.number),
            })?;
            self.run_hooks(AccessPoint::WaferloadStatus, state)?;
            return match load {
                Ok(Load::Loaded) if wanted.is_next => self.loaded_next(wanted, state),
                Ok(Load::Loaded) => Ok(Loaded::Wafer(wanted.number)),
                Ok(Load::NoMoreWafers) if wanted.is_next => Ok(Loaded::NoMore),
                Ok(Load::NoMoreWafers) => Err(Error::ProberEndedLot(what).into()),
                Ok(Load::Rejected { next_loaded }) => {
                    self.probes.next_is_loaded = next_loaded && wanted.is_next;
                    self.run_hooks(AccessPoint::AlignError, state)?;
                    self.report_problem(format!("{what} was skipped: it could not be aligned"));
                    Ok(Loaded::Skipped("it could not be aligned".to_owned()))
                }
                Err(error) if error.is_unsupported() => self.load_by_hand(wanted, state),
                Err(error) if wanted.is_next && error.went_unanswered() => {
                    self.confirm_load(wanted, error, state)
                }
                Err(error) if self.should_retry(&error, &what)? => continue,
                Err(_) if wanted.is_guess && !wanted.is_next => Ok(Loaded::Empty),
                Err(error) => Ok(Loaded::Skipped(error.to_string())),
            };
        }
    }

    /// The load may have happened, so another could pass over a wafer.
    fn confirm_load(&mut self, wanted: Wanted, error: PrError, state: &mut State) -> Result<Loaded> {
        let request = format!("{error}. Continue once the first untested wafer is on the chuck and aligned.");
        self.continue_or_abort(&request, Button::Abort, error.into())?;
        self.loaded_next(wanted, state)
    }

    fn loaded_next(&mut self, wanted: Wanted, state: &mut State) -> Result<Loaded> {
        let on_chuck = self.optional(state, |prober| prober.wafer_slot())?.flatten();
        Ok(Loaded::Wafer(on_chuck.map_or(wanted.number, |it| it.slot.into())))
    }

    fn load_by_hand(&mut self, wanted: Wanted, state: &mut State) -> Result<Loaded> {
        let request =
            format!("Load {} and align it on the reference die. Cancel ends the lot.", wanted.describe());
        match self
            .host
            .operator()
            .ask(&request, &[Button::Continue, Button::Skip, Button::Cancel, Button::Abort])
        {
            Button::Continue => self.take_reference_die(state).map(|()| Loaded::Wafer(wanted.number)),
            Button::Skip if wanted.is_guess => Ok(Loaded::Empty),
            Button::Skip => Ok(Loaded::Skipped("the operator skipped it".to_owned())),
            Button::Cancel if wanted.is_guess => Ok(Loaded::NoMore),
            Button::Cancel => Ok(Loaded::Cancelled),
            _ => Err(Error::NotLoaded(wanted.describe()).into()),
        }
    }

    /// What the prober's id reader sees, if it has one that is switched on and sees anything.
    pub(super) fn read_wafer_id(&mut self, state: &mut State) -> Result<Option<String>> {
        if self.mirror.has_id_reader.get() == 0 || !self.uses_prober() {
            return Ok(None);
        }
        let mut read = self.attempt(state, |prober| prober.wafer_id())?;
        if read.as_ref().is_err_and(PrError::went_unanswered) {
            read = self.attempt(state, |prober| prober.wafer_id())?;
        }
        if let Some(error) = read.as_ref().err().filter(|error| !error.is_unsupported()) {
            self.report_problem(format!(
                "the id of the wafer in slot {} was not read: {error}",
                state.wafer.slot
            ));
        }
        Ok(read.ok().filter(|id| !id.trim().is_empty()))
    }

    /// The data is whole by now, so a failure, which the prober's log has, does not fail the lot.
    pub fn put_wafers_away(&mut self) {
        if self.uses_prober() && self.probes.has_loaded {
            let _ = with_session(self.host, |prober| prober.unload_all());
        }
    }
}
