//! Maps the cassette, and settles the list of wafers to test.

use lpt_instrument::prober::SlotState;
use lpt_kdf::Part;
use lpt_kui::{Button, WaferEntry};
use lpt_lot::cassette::{self, Cassette, Slot};
use lpt_lot::{CASSETTE, Result, State};
use lpt_plan::access::AccessPoint;

use super::TestFloor;
use crate::error::Error;

impl TestFloor {
    pub fn set_slots(&mut self, slots: Vec<Slot>, state: &mut State) {
        state.counts.total_wafers = slots.len() as i32;
        *state.slots.edit() = slots;
        self.mirror.show(state);
    }

    fn read_cassette(&mut self, state: &mut State) -> Result<Cassette> {
        if !self.uses_prober() {
            return Ok(Cassette::NoProber);
        }
        let on_chuck = self.clear_chuck(state)?;
        let map = self.optional(state, |prober| prober.cassette_map(CASSETTE))?.unwrap_or_default();
        if map.iter().all(|&slot| slot == SlotState::Unmapped) {
            return Ok(Cassette::Unmapped);
        }
        let is_filled = |slot: &SlotState| {
            !matches!(slot, SlotState::Empty | SlotState::Unmapped | SlotState::Unscheduled)
        };
        let filled = (1..).zip(&map).filter(|&(number, slot)| is_filled(slot) || Some(number) == on_chuck);
        Ok(Cassette::Mapped(filled.map(|(number, _)| number).collect()))
    }

    /// Keeps the slots that have a wafer and are wanted. With `--slots`, returns which part of the lot they are.
    pub fn map_cassette(&mut self, state: &mut State) -> Result<Option<Part>> {
        let cassette = self.read_cassette(state)?;
        let (mut slots, missing) =
            cassette::map(&state.slots, &cassette, |offered| self.ask_for_slots(offered))?;
        // A module that pairs the dialog's answers with its own list by position loses those after an empty slot.
        for typed in lpt_kui::typed_wafers() {
            for slot in
                slots.iter_mut().filter(|slot| slot.wafer_id.is_empty() && slot.number() == Some(typed.slot))
            {
                (slot.wafer_id, slot.split) = (typed.id.clone(), typed.split.clone());
            }
        }
        let planned = slots.iter().chain(&missing).filter_map(Slot::number).collect();
        let part = self.options.slots.clone().map(|held| Part { planned, held });
        let is_wanted = |slot: &Slot| {
            part.as_ref().is_none_or(|part| slot.number().is_some_and(|it| part.held.contains(&it)))
        };
        slots.retain(is_wanted);
        state.absent = missing.iter().filter(|slot| is_wanted(slot)).cloned().collect();
        self.set_slots(slots, state);
        // Slots that the user names are loaded by number, even without a map.
        self.probes.is_unmapped = !matches!(cassette, Cassette::Mapped(_)) && part.is_none();
        if !missing.is_empty() {
            let labels: Vec<&str> = missing.iter().map(|slot| slot.label.as_str()).collect();
            let message =
                format!("the plan names slot {}, where the cassette has no wafer", labels.join(", "));
            self.report_problem(message.clone());
            self.run_hooks(AccessPoint::WaferMismatch, state)?;
            let question = format!("Test the other wafers? ({message})");
            self.continue_or_abort(&question, Button::Continue, Error::Because(message))?;
        }
        Ok(part)
    }

    fn ask_for_slots(&self, offered: &[Slot]) -> Result<Vec<Slot>> {
        let entry = |slot: &Slot| WaferEntry {
            cassette: CASSETTE,
            slot: slot.number().unwrap_or_default(),
            id: slot.wafer_id.clone(),
            split: slot.split.clone(),
        };
        let known: Vec<WaferEntry> = offered.iter().map(entry).collect();
        let answer = self.host.operator().wafers(&known, CASSETTE, true).map_err(|_| Error::NoSlotsChosen)?;
        let choose = |wafer: WaferEntry| {
            let slot = offered.iter().find(|slot| slot.number() == Some(wafer.slot));
            Ok(Slot {
                wafer_id: wafer.id,
                split: wafer.split,
                ..slot.ok_or(Error::NothingToChoose(wafer.slot))?.clone()
            })
        };
        answer.into_iter().map(choose).collect()
    }
}
