//! The `pgu_*` calls. A card has one period, mode and trigger for its two channels.

use lpt_instrument::ids::{self, Family};
use lpt_instrument::{Error, Result};
use lpt_trace::Outcome;

use super::directory::{Slot, unsupported};
use super::{Rig, check, each};
use crate::constants::{LPT_PGU_BURST, LPT_PGU_CONTINUOUS, LPT_PGU_SINGLE};
use crate::{PulseSetting, PulserCall};

impl Rig {
    /// 0 stands for the unit of `pgu_select`.
    fn channel(&mut self, id: i32) -> Result<usize> {
        let id = if id == 0 { self.session.selected_pulser.unwrap_or(Family::PulseCard.id(1)) } else { id };
        match self.claim(id)?.slot {
            Slot::Pulser(index) => Ok(index),
            _ => Err(unsupported(id)),
        }
    }

    /// Every channel of the card that `id` is on.
    fn card(&mut self, id: i32) -> Result<Vec<usize>> {
        let channel = self.channel(id)?;
        let number = |index: usize| ids::decode(self.pulsers[index].id).map(|decoded| decoded.number);
        Ok((0..self.pulsers.len()).filter(|&other| number(other) == number(channel)).collect())
    }

    /// Stops a channel at its offset, or else at 0 V.
    pub(super) fn rest_pulser(&mut self, index: usize, at_offset: bool) -> Result<()> {
        let setup = self.pulsers[index].rest(at_offset)?;
        if at_offset {
            self.mark_forced(Slot::Pulser(index));
        }
        self.pulsers[index].is_live = setup.low != 0.0;
        each(self.lanes)
            .try_for_each(|(_, site)| self.rack.apply_pulse(self.pulsers[index].twins[site], &setup))
    }

    pub(super) fn pulser(&mut self, call: PulserCall, out: &mut Outcome) -> Result<()> {
        match call {
            PulserCall::Init { id } => self.card(id)?.into_iter().try_for_each(|index| {
                self.pulsers[index].reset();
                self.rest_pulser(index, false)
            }),
            PulserCall::Select { id } => {
                let index = self.channel(id)?;
                self.session.selected_pulser = Some(self.pulsers[index].id);
                Ok(())
            }
            PulserCall::Mode { id, mode } => {
                let card = self.card(id)?;
                check::within(mode, LPT_PGU_SINGLE..=LPT_PGU_BURST, 2)?;
                card.into_iter().for_each(|index| self.pulsers[index].mode = mode);
                Ok(())
            }
            PulserCall::Set { setting, id, value } => {
                let channels =
                    if setting == PulseSetting::Period { self.card(id)? } else { vec![self.channel(id)?] };
                channels.into_iter().try_for_each(|index| self.pulsers[index].set(setting, value))
            }
            PulserCall::Offset { id, height, offset } => {
                let index = self.channel(id)?;
                self.pulsers[index].set_levels(height, offset)?;
                self.rest_pulser(index, true)
            }
            PulserCall::Halt { id } => {
                self.card(id)?.into_iter().try_for_each(|index| self.rest_pulser(index, false))
            }
            PulserCall::Trigger { id } => {
                let card = self.card(id)?;
                self.fire(&card, false, out)
            }
            PulserCall::Burst { id, count } => {
                let card = self.card(id)?;
                card.iter().try_for_each(|&index| self.pulsers[index].set_burst(count))?;
                self.fire(&card, true, out)
            }
            PulserCall::TriggerUnits { units } => {
                let cards =
                    card_ids(units)?.into_iter().map(|id| self.card(id)).collect::<Result<Vec<_>>>()?;
                self.fire(&cards.concat(), false, out)
            }
        }
    }

    /// Every channel is checked before any is started. Those with no height rest at their offset.
    fn fire(&mut self, channels: &[usize], as_burst: bool, out: &mut Outcome) -> Result<()> {
        let pulsing = channels.iter().copied().filter(|&index| self.pulsers[index].has_pulses());
        let trains =
            pulsing.map(|index| Ok((index, self.pulsers[index].train()?))).collect::<Result<Vec<_>>>()?;
        for &index in channels {
            if self.pulsers[index].is_live && !self.pulsers[index].has_pulses() {
                self.rest_pulser(index, true)?;
            }
        }
        let mut started = Vec::new();
        for (index, setup) in trains {
            let channel = self.pulsers[index];
            let count = match channel.mode {
                _ if as_burst => Some(channel.burst),
                LPT_PGU_BURST => Some(channel.burst),
                LPT_PGU_CONTINUOUS => None,
                _ => Some(1),
            };
            if !channel.is_connected {
                self.warn_unconnected(channel.id, out);
            }
            self.mark_forced(Slot::Pulser(index));
            self.pulsers[index].is_live = count.is_none() || setup.low != 0.0;
            for (_, site) in each(self.lanes) {
                self.rack.apply_pulse(channel.twins[site], &setup)?;
                started.push((channel.twins[site], count));
            }
        }
        if started.is_empty() { Ok(()) } else { self.rack.fire(&started) }
    }
}

/// A pulser's ID, or card numbers as decimal digits: 13 is cards 1 and 3.
fn card_ids(units: i32) -> Result<Vec<i32>> {
    if units == 0 || ids::decode(units).is_some() {
        return Ok(vec![units]);
    }
    let digits = units.to_string();
    let mut cards: Vec<i32> = digits.bytes().map(|digit| i32::from(digit) - i32::from(b'0')).collect();
    cards.sort_unstable();
    cards.dedup();
    if cards[0] < 1 {
        return Err(Error::bad_parameter(1, "a pulser's ID, or card numbers such as 12"));
    }
    Ok(cards.into_iter().map(|card| Family::PulseCard.id(card)).collect())
}
