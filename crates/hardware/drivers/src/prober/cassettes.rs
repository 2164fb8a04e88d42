//! Chooses the next wafer, for probers that only load by slot and for programs that mask slots.

use std::collections::BTreeMap;

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply, Slot, SlotState};

use super::Result;
use super::dialect::Dialect;
use super::wire::Wire;

pub struct Cassettes {
    count: u8,
    slots: u8,
    /// What this program has said or done, which the prober may not know.
    marks: BTreeMap<Slot, SlotState>,
    /// The program has a say in the order.
    is_scheduled: bool,
    pub on_chuck: Option<Slot>,
}

impl Cassettes {
    pub fn new(count: u8, slots: u8) -> Self {
        Self { count, slots, marks: BTreeMap::new(), is_scheduled: false, on_chuck: None }
    }

    pub fn map(&self, dialect: &mut dyn Dialect, wire: &mut Wire, cassette: u8) -> Result<Vec<SlotState>> {
        let mut states = dialect.cassette(wire, cassette)?;
        states.resize(self.slots.into(), SlotState::Empty);
        for (slot, state) in (1..=self.slots).map(|slot| Slot { cassette, slot }).zip(&mut states) {
            if self.on_chuck == Some(slot) {
                *state = SlotState::InProcess;
            } else if let (Some(mark), false) = (self.marks.get(&slot), *state == SlotState::Empty) {
                *state = *mark;
            }
        }
        Ok(states)
    }

    pub fn mark(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        slot: Slot,
        state: SlotState,
    ) -> Result<()> {
        match self.map(dialect, wire, slot.cassette)?.get(usize::from(slot.slot).wrapping_sub(1)) {
            None | Some(SlotState::Empty) => {
                Err(ProberError::Refused(format!("slot {} is empty", slot.slot)))
            }
            Some(_) => {
                self.marks.insert(slot, state);
                self.is_scheduled = true;
                Ok(())
            }
        }
    }

    pub fn mask(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        cassette: u8,
        probe: &[bool],
    ) -> Result<()> {
        for (slot, state) in (1..=self.slots).zip(self.map(dialect, wire, cassette)?) {
            if matches!(state, SlotState::Unprobed | SlotState::Unscheduled) {
                let is_wanted = probe.get(usize::from(slot) - 1) == Some(&true);
                let mark = if is_wanted { SlotState::Unprobed } else { SlotState::Unscheduled };
                self.marks.insert(Slot { cassette, slot }, mark);
            }
        }
        self.is_scheduled = true;
        Ok(())
    }

    pub fn unloaded(&mut self) {
        self.marks.extend(self.on_chuck.take().map(|slot| (slot, SlotState::Probed)));
    }

    pub fn load_slot(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        slot: Slot,
    ) -> Result<ProberReply> {
        let reply = dialect.load_slot(wire, slot).inspect_err(|error| {
            // The exchange may have happened, and the new wafer must not pass for the old one.
            if matches!(error, ProberError::Timeout(_) | ProberError::Link(_) | ProberError::BadReply(_)) {
                self.unloaded();
            }
        })?;
        self.unloaded();
        match reply {
            ProberReply::Loaded => self.on_chuck = Some(slot),
            _ => _ = self.marks.insert(slot, SlotState::Problem),
        }
        Ok(reply)
    }

    pub fn load_next(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        only: Option<u8>,
    ) -> Result<ProberReply> {
        if only.is_some_and(|cassette| cassette > self.count) {
            return Err(ProberError::NoCassette);
        }
        if !self.is_scheduled && (only.is_none() || self.count == 1) {
            match dialect.load_next(wire) {
                Err(ProberError::Unsupported) => {}
                outcome => return outcome.inspect(|_| self.unloaded()),
            }
        }
        let mut found_cassette = false;
        for cassette in only.map_or(1..=self.count, |cassette| cassette..=cassette) {
            let states = match self.map(dialect, wire, cassette) {
                Err(ProberError::NoCassette) => continue,
                states => states?,
            };
            found_cassette = true;
            if let Some((slot, _)) =
                (1..=self.slots).zip(states).find(|(_, state)| *state == SlotState::Unprobed)
            {
                return self.load_slot(dialect, wire, Slot { cassette, slot });
            }
        }
        if !found_cassette {
            return Err(ProberError::NoCassette);
        }
        dialect.other(wire, &ProberCommand::UnloadAll)?;
        self.unloaded();
        Ok(ProberReply::NoMoreWafers)
    }
}
