//! The loop over wafers.

use lpt_kdf::{Gap, Site, Wafer, Writer};
use lpt_plan::access::AccessPoint;

use crate::cassette::Slot;
use crate::record::Event;
use crate::resume::Unfinished;
use crate::{Floor, Level, Loaded, Lot, Mute, Notice, Result, Stage, Step, StepState};

/// The engine probes the first cassette.
pub const CASSETTE: i32 = 1;

pub(crate) const EMPTY_SLOT: &str = "its slot is empty";

pub(crate) fn wafer_in(slot: &Slot, number: i32) -> Wafer {
    Wafer { id: slot.wafer_id.clone(), split: slot.split.clone(), boat: CASSETTE, slot: number }
}

impl<F: Floor> Lot<F> {
    /// Tests the wafer of the first of the slots. Returns false if there is none, or the lot is aborted.
    pub fn test_next_wafer(&mut self) -> Result<bool> {
        let Some(slot) = self.begin_slot() else { return Ok(false) };
        let earlier = self.unfinished.take();
        earlier.as_ref().inspect(|earlier| _ = self.floor.mute(earlier.mute()));
        let planned = wafer_in(&slot, slot.number().unwrap_or_default());
        let is_done = match self.floor.load_wafer(self.record.has_resumed, &mut self.state)? {
            Loaded::NoMore => return Ok(false),
            Loaded::Cancelled => return self.cancel_rest(earlier).map(|()| false),
            Loaded::Empty if earlier.is_none() => true,
            Loaded::Empty => self.skip_wafer(&planned, earlier, Gap::Unreached, EMPTY_SLOT)?,
            Loaded::Skipped(cause) => self.skip_wafer(&planned, earlier, Gap::Unreached, &cause)?,
            Loaded::Wafer(number) => self.test_wafer(Wafer { slot: number, ..planned.clone() }, earlier)?,
        };
        let number =
            if self.state.stage > Stage::BetweenWafers { self.state.wafer.slot } else { planned.slot };
        self.state.stage = Stage::BetweenWafers;
        self.state.schedule.replace(Vec::new());
        if is_done {
            self.end_slot(&slot, number)?;
        }
        Ok(true)
    }

    /// The slot that is next, unless the lot is over.
    pub fn begin_slot(&mut self) -> Option<Slot> {
        let state = &mut self.state;
        let slot = state.slots.first().filter(|_| !state.abort.gives_up(Level::Lot))?.clone();
        state.abort.level = None;
        state.counts.total_wafers = state.counts.wafers_tested + state.slots.len() as i32;
        self.record.expect_slots(&state.slots);
        Some(slot)
    }

    /// Records that the wafer of `slot`, which was in the slot `number`, needs no more testing.
    pub fn end_slot(&mut self, slot: &Slot, number: i32) -> Result {
        self.state.counts.wafers_tested += 1;
        // A module may have chosen the next wafer already.
        if self.state.slots.first().is_some_and(|first| first.key == slot.key) {
            self.state.slots.edit().remove(0);
        }
        self.record(Event::WaferDone { slot: number })
    }

    fn cancel_rest(&mut self, mut earlier: Option<Unfinished>) -> Result {
        for slot in self.state.slots.clone() {
            let wafer = wafer_in(&slot, slot.number().unwrap_or_default());
            self.skip_wafer(&wafer, earlier.take(), Gap::Aborted, "the operator ended the lot")?;
        }
        Ok(())
    }

    /// Returns false for a wafer that is left to a later run.
    fn skip_wafer(
        &mut self,
        wafer: &Wafer,
        earlier: Option<Unfinished>,
        gap: Gap,
        cause: &str,
    ) -> Result<bool> {
        self.floor.mute(Mute::Nothing);
        if self.state.abort.gives_up(Level::Lot) {
            return Ok(false);
        }
        if earlier.is_some() {
            // It could not be taken up again, so it ends as it stands.
            self.log(|writer| {
                writer.reopen_wafer()?;
                writer.mark_wafer(gap, cause, 0)?;
                writer.end_wafer()
            })?;
        } else {
            self.note_skipped_wafer(wafer, gap, cause)?;
        }
        Ok(true)
    }

    pub(crate) fn note_skipped_wafer(&mut self, wafer: &Wafer, gap: Gap, cause: &str) -> Result {
        self.tally(|tally| tally.note_skipped_wafer(wafer, gap, cause));
        self.log(|writer| writer.note_skipped_wafer(wafer, gap, cause))
    }

    fn test_wafer(&mut self, planned: Wafer, earlier: Option<Unfinished>) -> Result<bool> {
        let state = &mut self.state;
        state.stage = Stage::Preparing;
        *state.wafer.edit() = planned.clone();
        *state.site.edit() = Site::default();
        *state.subsite.edit() = Default::default();
        self.floor.prepare_wafer(state)?;
        if state.abort.gives_up(Level::Wafer) {
            let cause = state.abort.cause.clone();
            let problem = format!("the wafer in slot {} was skipped: {cause}", planned.slot);
            self.floor.notify(Notice::Problem(problem), state);
            return self.skip_wafer(&planned, earlier, Gap::Aborted, &cause);
        }
        let start = self.begin_wafer(earlier)?;
        let dies_left = self.test_dies(start)?;
        self.end_wafer(dies_left)?;
        Ok(!(dies_left > 0 && self.state.abort.gives_up(Level::Lot)))
    }

    /// Returns the step to start from.
    fn begin_wafer(&mut self, earlier: Option<Unfinished>) -> Result<usize> {
        let wafer = self.state.wafer.clone();
        self.log(|writer| if earlier.is_some() { writer.reopen_wafer() } else { writer.put_wafer(&wafer) })?;
        // The access point may log a site of its own.
        self.note_limits()?;
        let state = &mut self.state;
        state.stage = Stage::OnWafer;
        (state.counts.total_sites, state.counts.sites_tested) = (state.schedule.count_dies(0), 0);
        self.hook(AccessPoint::WaferBegin)?;
        self.floor.read_schedule(&mut self.state)?;
        self.state.abort.clear_below(Level::Wafer);
        let wafer = self.state.wafer.clone();
        let start = match earlier {
            Some(earlier) => self.take_up(earlier)?,
            None => {
                self.log(|writer| writer.amend_wafer(&wafer))?;
                self.record_wafer_begun(Vec::new(), 0, self.state.schedule.fingerprint(), None)?;
                0
            }
        };
        self.tally(|tally| tally.begin_wafer(&wafer));
        let event = format_args!("wafer {} in slot {} begins", wafer.id, wafer.slot);
        self.floor.notify(Notice::Event(event), &self.state);
        let counts = &mut self.state.counts;
        counts.total_sites = counts.sites_tested + self.state.schedule.count_dies(start);
        Ok(start)
    }

    /// Returns how many dies an abort has left untested.
    fn test_dies(&mut self, mut next: usize) -> Result<u32> {
        self.pairs.begin_wafer();
        self.floor.take_use_by_hooks();
        while next < self.state.schedule.steps().len() && !self.state.abort.gives_up(Level::Wafer) {
            let own = self.state.schedule.rest_of_die(next);
            let steps = &self.state.schedule.steps()[own.clone()];
            next = match steps.iter().position(Step::is_on) {
                Some(first) => self.test_die(own.start, own.start + first)?,
                None => {
                    if let Some(step) = steps.iter().find(|step| step.state == StepState::Aborted).cloned() {
                        self.miss_die(&step.die, Gap::Aborted, &crate::die::given_up(&step))?;
                    }
                    own.end
                }
            };
        }
        let rest = self.state.schedule.steps().get(next..).unwrap_or_default();
        let dies = rest.chunk_by(|a, b| a.die == b.die);
        Ok(dies.filter(|steps| steps.iter().any(|step| step.state != StepState::Off)).count() as u32)
    }

    fn end_wafer(&mut self, dies_left: u32) -> Result {
        if dies_left > 0 {
            let (id, cause) = (&self.state.wafer.id, self.state.abort.cause.clone());
            self.floor.notify(Notice::Event(format_args!("wafer {id} is abandoned: {cause}")), &self.state);
            self.log(|writer| writer.mark_wafer(Gap::Aborted, &cause, dies_left))?;
            self.tally(|tally| tally.mark_wafer(Gap::Aborted, &cause, dies_left));
            self.totals.abandoned_wafers += 1;
        }
        self.floor.lift_probes(&mut self.state)?;
        self.hook(AccessPoint::WaferEnd)?;
        self.floor.mute(Mute::Nothing);
        self.log(Writer::end_wafer)?;
        self.floor.store_header()
    }
}
