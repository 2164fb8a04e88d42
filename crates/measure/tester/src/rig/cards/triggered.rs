//! The older calls, in which `pulse_trig` starts a card and nothing is measured.

use lpt_instrument::chassis::{PulseTest, Shape, TestPoint, Track, picos};
use lpt_instrument::ids::Family;
use lpt_instrument::profile::Profile;
use lpt_instrument::{Code, PulseSetup, Result};
use lpt_trace::Outcome;

use super::channel::{Channel, Program};
use super::running::LONGEST_SECONDS;
use super::two_level::{Limits, Pulse};
use crate::constants_4200::*;
use crate::rig::{Rig, check};

const SOFTWARE: i32 = 0;
/// The bus on which one card's trigger reaches the others.
const INTERNAL_BUS: i32 = 5;

impl Channel {
    /// Those of the same card under the `pgu_*` calls.
    fn triggered_limits(&self) -> Option<Limits> {
        let Profile::Pulser(profile) = Profile::choices(Family::PulseCard)[0] else { return None };
        let range = profile.ranges.get(usize::from(self.settings.is_high_range))?;
        Some(Limits {
            period: range.shortest_period,
            width: range.shortest_width,
            edge: range.shortest_edge,
            gap: 0.0,
            slew: 0.0,
        })
    }

    /// What a trigger plays, if anything. Times that do not fit go back to their defaults.
    fn triggered_track(&mut self, is_continuous: bool) -> Result<Option<Track>> {
        let settings = &self.settings;
        let mut track = match (self.mode, &settings.defined, &settings.program) {
            _ if !settings.is_on || settings.dc_volts.is_some() => return Ok(None),
            (PULSE_MODE_PULSE, ..) if settings.pulse.base == settings.pulse.top => return Ok(None),
            (PULSE_MODE_PULSE, ..) => {
                let Pulse { base, top, .. } = settings.pulse;
                if let Some(cause) = self.triggered_limits().and_then(|limits| settings.pulse.fault(&limits))
                {
                    self.settings.pulse = Pulse { base, top, ..Pulse::DEFAULT };
                    return Err(self.error(
                        Code::BadPulseTiming,
                        format_args!("{cause}; the times are back at their defaults"),
                    ));
                }
                let most =
                    settings.current_limit.unwrap_or(PulseSetup::DEFAULT.current_limit) * settings.load_ohms;
                let [base, top] = if settings.is_complement { [top, base] } else { [base, top] }
                    .map(|level| level.clamp(-most, most));
                Track::of(
                    Shape { segments: Pulse { base, top, ..settings.pulse }.segments(), ..Shape::default() },
                    1,
                )
            }
            (_, Some(shape), _) => Track::of(shape.clone(), 1),
            (_, None, Some(Program::Waveform(list))) => Track { repeats: 1, ..self.track(list, None)? },
            _ => return Ok(None),
        };
        let endless = (picos(LONGEST_SECONDS) / track.total(Shape::length)).max(1) as u64;
        track.repeats = if is_continuous { endless } else { self.settings.burst };
        Ok(Some(track))
    }
}

impl Rig {
    /// Starts these channels together, each in its own mode of `pulse_trig`.
    fn fire_channels(&mut self, channels: &[(usize, i32)], out: &mut Outcome) -> Result<()> {
        let (mut chosen, mut tracks, mut described) = (Vec::new(), Vec::new(), Vec::new());
        for &(index, mode) in channels {
            let Some(track) = self.cards.channels[index].triggered_track(mode == PULSE_MODE_CONTINUOUS)?
            else {
                self.stop_channel(index)?;
                continue;
            };
            match self.describe_channel(index, [&track].into_iter(), false) {
                Ok(channel) => described.push(channel),
                Err(error) => {
                    let pulse = &mut self.cards.channels[index].settings.pulse;
                    (pulse.base, pulse.top) = (Pulse::DEFAULT.base, Pulse::DEFAULT.top);
                    return self.stop_channel(index).and_then(|()| self.rest_channel(index)).and(Err(error));
                }
            }
            chosen.push(index);
            tracks.push(track);
        }
        if !chosen.is_empty() {
            self.cards.began = self.rack.now();
            let test = PulseTest {
                channels: described,
                points: vec![TestPoint { tracks, sweep: 0 }],
                sample_period: 1,
            };
            self.start_test(&chosen, test, out)?;
        }
        for &(index, mode) in channels {
            self.cards.channels[index].is_free_running = mode == PULSE_MODE_CONTINUOUS;
        }
        Ok(())
    }

    pub(super) fn trigger(&mut self, id: i32, mode: i32, out: &mut Outcome) -> Result<()> {
        let (card, mode) = (self.card_of(id)?, check::within(mode, PULSE_MODE_BURST..=2, 2)?);
        if self.cards.channels[card[0]].settings.trigger_source != SOFTWARE {
            card.into_iter().for_each(|index| self.cards.channels[index].armed = Some(mode));
            return Ok(());
        }
        let on_bus = self
            .cards
            .channels
            .iter()
            .enumerate()
            .filter(|(_, channel)| channel.settings.trigger_source == INTERNAL_BUS);
        let armed = on_bus.filter_map(|(index, channel)| Some((index, channel.armed?)));
        self.fire_channels(&Vec::from_iter(card.map(|index| (index, mode)).into_iter().chain(armed)), out)
    }

    /// A card that runs freely shows a new setting at once.
    pub(super) fn follow_new_settings(&mut self, id: i32) -> Result<()> {
        let card = self.card_of(id)?;
        if !card.iter().any(|&index| self.cards.channels[index].is_free_running) {
            return Ok(());
        }
        self.fire_channels(&card.map(|index| (index, PULSE_MODE_CONTINUOUS)), &mut Outcome::default())
    }
}
