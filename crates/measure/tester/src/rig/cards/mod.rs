//! The 4200's pulse cards: `pg2_init`, `pulse_*` and `seg_arb_*`. Calls store settings, and `pulse_exec` or
//! `pulse_trig` checks them together and makes a test of them for the rack.

mod channel;
mod running;
mod segments;
mod settings;
mod triggered;
mod two_level;

use lpt_instrument::chassis::Chassis;
use lpt_instrument::{Code, Error, Lead, Result, ids};
use lpt_trace::Outcome;

use super::directory::{Slot, unsupported};
use super::{Rig, check};
use crate::CardCall;
use crate::constants_4200::*;
pub use channel::{Channel, Path};

#[derive(Default)]
pub struct Cards {
    pub channels: Vec<Channel>,
    /// The channels of the latest `pulse_exec`, and the clock then.
    tested: Vec<usize>,
    began: f64,
    /// Some channel is away from its defaults.
    pub is_used: bool,
}

impl Cards {
    pub fn reset(&mut self) {
        if std::mem::take(&mut self.is_used) {
            self.channels.iter_mut().for_each(Channel::reset);
            self.tested.clear();
        }
    }
}

#[cold]
pub fn no_chassis(what: &str) -> Error {
    Code::Unsupported
        .with(format!("{what} belongs to the 4200, which is only simulated: no bench instrument serves it."))
}

impl Rig {
    fn chassis(&mut self) -> Result<&mut dyn Chassis> {
        self.rack.chassis().ok_or_else(|| no_chassis("A pulse card"))
    }

    /// Both channels of the card that `id` is on.
    fn card_of(&mut self, id: i32) -> Result<[usize; 2]> {
        self.claim(id)?;
        let ids =
            ids::decode(id).and_then(|decoded| decoded.card_channels()).ok_or_else(|| unsupported(id))?;
        let [first, second] = ids.map(|id| match self.directory.find(id)?.slot {
            Slot::Card(index) => Ok(index),
            _ => Err(unsupported(id)),
        });
        self.cards.is_used = true;
        Ok([first?, second?])
    }

    pub(super) fn card_channel(&mut self, id: i32, channel: i32) -> Result<usize> {
        Ok(self.card_of(id)?[check::within(channel, 1..=2, 2)? as usize - 1])
    }

    fn channel_mut(&mut self, id: i32, channel: i32) -> Result<&mut Channel> {
        self.card_channel(id, channel).map(|index| &mut self.cards.channels[index])
    }

    /// Puts a channel's resting level and its switches as its settings say.
    pub(super) fn rest_channel(&mut self, index: usize) -> Result<()> {
        let (cap, _) = self.trace_reach([self.cards.channels[index].unit; 2], Lead::High);
        let channel = &self.cards.channels[index];
        let (unit, rest) = (channel.unit, channel.rest(cap));
        if channel.settings.is_on || channel.is_joined {
            self.mark_forced(Slot::Card(index));
        }
        self.reroute()?;
        // A level that a cap forbids leaves the output open.
        self.chassis()?.rest(unit, rest.clone().unwrap_or_default());
        rest.map(drop)
    }

    fn stop_channel(&mut self, index: usize) -> Result<()> {
        let channel = &mut self.cards.channels[index];
        (channel.is_free_running, channel.armed) = (false, None);
        let unit = channel.unit;
        self.chassis().map(|chassis| chassis.stop(unit))
    }

    /// What `devclr` does to a channel.
    pub(super) fn disconnect_channel(&mut self, index: usize) -> Result<()> {
        self.stop_channel(index)?;
        let channel = &mut self.cards.channels[index];
        (channel.settings.is_on, channel.settings.program, channel.is_joined) = (false, None, false);
        self.rest_channel(index)
    }

    fn initialise(&mut self, id: i32, mode: Option<i32>) -> Result<()> {
        let card = self.card_of(id)?;
        let mode = mode.map(|mode| check::within(mode, PULSE_MODE_PULSE..=PULSE_MODE_ARB, 2)).transpose()?;
        card.into_iter().try_for_each(|index| {
            self.stop_channel(index)?;
            let channel = &mut self.cards.channels[index];
            (channel.mode, channel.settings) = (mode.unwrap_or(channel.mode), Default::default());
            self.rest_channel(index)
        })
    }

    pub(super) fn card_call(&mut self, call: &CardCall, out: &mut Outcome) -> Result<()> {
        // An instrument that is behind no RPM has nothing to switch, on any tester.
        let needs_chassis = !matches!(*call, CardCall::Rpm { id, .. } if self.directory.get(id).is_some());
        if needs_chassis && self.rack.chassis().is_none() {
            return Err(no_chassis(call.name()));
        }
        let named = |error: Error| Error { text: format!("{}: {}", call.name(), error.text).into(), ..error };
        self.dispatch_card(call, out).map_err(named)
    }

    fn dispatch_card(&mut self, call: &CardCall, out: &mut Outcome) -> Result<()> {
        match *call {
            CardCall::Init { id, mode } => self.initialise(id, mode),
            CardCall::Set { setting, id, channel, value } => self.set_card(setting, id, channel, value),
            CardCall::Ranges { id, channel, source_volts, volts_type, volts, amps_type, amps } => {
                let index = self.card_channel(id, channel)?;
                self.cards.channels[index].set_ranges(
                    source_volts,
                    (volts_type, volts),
                    (amps_type, amps),
                )?;
                self.rest_channel(index)
            }
            CardCall::Relay { id, channel, closed, control } => self.set_relay(id, channel, closed, control),
            CardCall::CableCompensation { id, channel, kind, index } => {
                // Simulated cables have no resistance to correct for.
                self.card_channel(id, channel)?;
                check::within(kind, 1..=1, 3).and(check::within(index, 0..=3, 4)).map(drop)
            }

            CardCall::Timing { id, channel, period, delay, width, rise, fall } => {
                self.channel_mut(id, channel)?.set_timing(period, [delay, width, rise, fall])?;
                self.card_of(id)?
                    .into_iter()
                    .for_each(|index| self.cards.channels[index].settings.pulse.period = period);
                Ok(())
            }
            CardCall::Train { id, channel, base, top } => {
                let index = self.card_channel(id, channel)?;
                self.cards.channels[index].set_train(base, top)?;
                self.rest_channel(index)
            }
            CardCall::Sweep { is_step, id, channel, what, start, stop, step } => {
                self.channel_mut(id, channel)?.set_sweep(is_step, what, [start, stop, step])
            }
            CardCall::SpotMeans { id, channel, acquire, top, base, llec } => self
                .channel_mut(id, channel)?
                .set_measure(two_level::Kind::SpotMeans { top, base }, acquire, llec),
            CardCall::Capture { time: false, .. } => {
                Err(Error::bad_parameter(6, "1, since a waveform has times"))
            }
            CardCall::Capture { id, channel, acquire, any, llec, .. } => {
                let kind = if any {
                    two_level::Kind::Waveform
                } else {
                    two_level::Kind::SpotMeans { top: false, base: false }
                };
                self.channel_mut(id, channel)?.set_measure(kind, acquire, llec)
            }
            CardCall::Window { id, channel, start, stop, pulses } => {
                self.channel_mut(id, channel)?.set_window(start, stop, pulses)
            }
            CardCall::Limits { id, channel, volts, amps, watts } => {
                self.channel_mut(id, channel)?.set_thresholds([volts, amps, watts])
            }

            CardCall::Sequence { id, channel, number, ref segments } => {
                self.channel_mut(id, channel)?.set_sequence(number, segments)
            }
            CardCall::Waveform { id, channel, ref sequences, ref loops } => {
                self.channel_mut(id, channel)?.set_waveform(sequences, loops)
            }
            CardCall::Arbitrary { id, channel, interval, ref levels } => {
                self.channel_mut(id, channel)?.set_arbitrary(interval, levels)
            }
            CardCall::File { id, channel, .. } => {
                self.card_channel(id, channel)?;
                Err(Code::Unsupported
                    .with("The format of the vendor's waveform files is not known. Pass arrays."))
            }

            CardCall::Exec { mode } => self.execute_test(mode, out),
            CardCall::Status {} => self.test_status(out),
            CardCall::Abort {} => {
                self.cards.tested.clone().into_iter().try_for_each(|index| self.stop_channel(index))
            }
            CardCall::Remove { id, channel, volts, relay } => self.remove_channel(id, channel, volts, relay),
            CardCall::Count { id, channel } => self.count_readings(id, channel, out),
            CardCall::Fetch { id, channel, first, last } => self.fetch(id, channel, Some([first, last]), out),
            CardCall::FetchRealTime { id, channel } => self.fetch(id, channel, None, out),
            CardCall::Trigger { id, mode } => self.trigger(id, mode, out),
            CardCall::Halt { id } => self.card_of(id)?.into_iter().try_for_each(|index| {
                self.cards.channels[index].settings.is_on = false;
                self.stop_channel(index).and_then(|()| self.rest_channel(index))
            }),

            CardCall::Rpm { id, channel, modifier, value } => {
                self.configure_rpm(id, channel, modifier, value)
            }
            CardCall::Cviv { id, channel, mode } => self.configure_cviv(id, channel, mode),
            CardCall::CvivDisplay { id, channel } => {
                self.require_cviv(id)?;
                channel.map_or(Ok(()), |channel| check::within(channel, 1..=KI_CVIV_CHANNEL_ALL, 2).map(drop))
            }
        }
    }
}
