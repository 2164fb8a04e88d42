//! The pulse cards' calls that set one value, and their `setmode` and `getstatus`.

use lpt_instrument::{Code, Result};

use super::channel::{Channel, is_high_range};
use crate::CardSetting;
use crate::constants::{KI_INDICATOR, KI_LIM_MODE, KI_VALUE};
use crate::constants_4200::*;
use crate::rig::modes::{Value, unknown_modifier};
use crate::rig::{Rig, check};

pub const FASTEST_RATE: f64 = 200e6;
const LARGEST_DIVIDER: f64 = 200_000.0;
const DEFAULT_CURRENT_LIMIT: f64 = 0.105;

impl Channel {
    fn set(&mut self, setting: CardSetting, value: f64, position: usize) -> Result<()> {
        use CardSetting::*;
        let within = |least: f64, most: f64| check::within(value, least..=most, position);
        let flag = || within(0.0, 1.0).map(|flag| flag != 0.0);
        if matches!(setting, Low | High | Width | Rise | Fall | Delay | Period | OutputMode) {
            self.require_mode(PULSE_MODE_PULSE)?;
        }
        let settings = &mut self.settings;
        match setting {
            Load => settings.load_ohms = within(1.0, 10e6)?,
            // A request rounds up to the next rate. The margin keeps an exact one from rounding.
            SampleRate => {
                settings.divider =
                    (FASTEST_RATE / within(1.0, FASTEST_RATE)? * (1.0 + 1e-12)).min(LARGEST_DIVIDER) as u32
            }
            BurstCount => settings.burst = within(1.0, u32::MAX.into())? as u64,
            Output => settings.is_on = flag()?,
            Low => (settings.pulse.base, settings.dc_volts) = (check::finite(value, position)?, None),
            High => (settings.pulse.top, settings.dc_volts) = (check::finite(value, position)?, None),
            DcOutput => settings.dc_volts = Some(check::finite(value, position)?),
            Width => settings.pulse.width = within(0.0, 1.0)?,
            Rise => settings.pulse.rise = within(0.0, 1.0)?,
            Fall => settings.pulse.fall = within(0.0, 1.0)?,
            Delay => settings.pulse.delay = within(0.0, 1.0)?,
            Period => settings.pulse.period = within(0.0, 1.0)?,
            Range => settings.is_high_range = is_high_range(value, position)?,
            CurrentLimit => settings.current_limit = Some(check::within(value.abs(), 1e-9..=0.8, position)?),
            TriggerSource if (0.0..=5.0).contains(&value) => settings.trigger_source = value as i32,
            TriggerSource => {
                return Err(self.error(Code::BadTriggerSource, "the trigger source must be 0 to 5"));
            }
            TriggerPolarity => settings.trigger_polarity = flag()?.into(),
            // Nothing is cabled to the trigger output.
            TriggerOutput => drop(flag()?),
            OutputMode => settings.is_complement = flag()?,
            Float if flag()? => {
                return Err(self.error(Code::Unsupported, "a simulated card's ground cannot float"));
            }
            Float | OffsetCompensation => {}
            RealTime => settings.is_real_time = true,
            Clamp if value == 0.0 => self.clamp_amps = f64::INFINITY,
            Clamp if self.profile.has_rpm => self.clamp_amps = check::finite(value, position)?.abs(),
            Clamp => return Err(self.error(Code::NoRpm, "a current clamp needs an RPM")),
            NoClamp => self.clamp_amps = f64::INFINITY,
        }
        Ok(())
    }
}

impl Rig {
    pub(super) fn set_card(
        &mut self,
        setting: CardSetting,
        id: i32,
        channel: Option<i32>,
        value: f64,
    ) -> Result<()> {
        let (channels, position) = match channel {
            Some(channel) => (vec![self.card_channel(id, channel)?], 3),
            None => (self.card_of(id)?.to_vec(), 2),
        };
        for index in channels {
            self.cards.channels[index].set(setting, value, position)?;
            if !self.cards.channels[index].settings.is_on && setting == CardSetting::Output {
                self.stop_channel(index)?;
            }
            self.rest_channel(index)?;
        }
        self.follow_new_settings(id)
    }

    /// `pulse_ssrc`. Only under manual control does the call itself move the relay.
    pub(super) fn set_relay(&mut self, id: i32, channel: i32, closed: i32, control: i32) -> Result<()> {
        let index = self.card_channel(id, channel)?;
        let (closed, control) = (check::within(closed, 0..=1, 3)?, check::within(control, 0..=2, 4)?);
        self.cards.channels[index].settings.is_relay_open = control == 1 && closed == 0;
        self.rest_channel(index)
    }

    pub(in crate::rig) fn set_card_mode(&mut self, id: i32, modifier: u32, value: Value) -> Result<()> {
        for (number, index) in (0..).zip(self.card_of(id)?) {
            let channel = &mut self.cards.channels[index];
            // A modifier of channel 2 follows that of channel 1.
            let is_for = |first: u32| modifier == first + number;
            match modifier {
                KI_LIM_MODE => channel.true_values = value.one_of(&[KI_INDICATOR, KI_VALUE])? == KI_VALUE,
                KI_PXU_LLC_MAX_ITERATIONS => {
                    channel.compensation.iterations = value.within(1.0..=1000.0)? as u32
                }
                _ if is_for(KI_PXU_CH1_LLC_TOLERANCE) => {
                    channel.compensation.tolerance = value.within(1e-4..=1.0)?
                }
                _ if is_for(KI_PXU_CH1_LLC_OFFSET) => {
                    channel.compensation.offset_volts = value.within(0.0..=1.0)?
                }
                _ if is_for(KI_PXU_CH1_EXECUTE_STANDBY) => channel.is_standby = value.flag()?,
                // A simulated card has no offset to take away.
                KI_PMU_CH1_OFFSET_CURR_COMP | KI_PMU_CH2_OFFSET_CURR_COMP => drop(value.flag()?),
                KI_PXU_CH1_LLC_TOLERANCE
                | KI_PXU_CH2_LLC_TOLERANCE
                | KI_PXU_CH1_LLC_OFFSET
                | KI_PXU_CH2_LLC_OFFSET => {}
                KI_PXU_CH1_EXECUTE_STANDBY | KI_PXU_CH2_EXECUTE_STANDBY => {}
                _ => return Err(unknown_modifier()),
            }
        }
        Ok(())
    }

    pub(in crate::rig) fn card_status(&mut self, id: i32, parameter: u32) -> Result<Option<f64>> {
        let card = self.card_of(id)?;
        let number = parameter.checked_sub(KI_VPU_CH1_RANGE).map_or(0, |offset| offset % 2);
        let index = card[number as usize];
        let settings = &self.cards.channels[index].settings;
        Ok(Some(match parameter - number {
            KI_VPU_PERIOD => settings.pulse.period,
            KI_VPU_TRIG_POLARITY => settings.trigger_polarity.into(),
            KI_VPU_TRIG_SOURCE => settings.trigger_source.into(),
            KI_VPU_CARD_STATUS => self.poll(&card)?.into(),
            KI_VPU_CH1_TEST_STATUS => self.poll(&[index])?.into(),
            KI_VPU_CH1_RANGE => {
                if settings.is_high_range {
                    20.0
                } else {
                    5.0
                }
            }
            KI_VPU_CH1_RISE => settings.pulse.rise,
            KI_VPU_CH1_FALL => settings.pulse.fall,
            KI_VPU_CH1_WIDTH => settings.pulse.width,
            KI_VPU_CH1_VHIGH => settings.pulse.top,
            KI_VPU_CH1_VLOW => settings.pulse.base,
            KI_VPU_CH1_DELAY => settings.pulse.delay,
            KI_VPU_CH1_ILIMIT => settings.current_limit.unwrap_or(DEFAULT_CURRENT_LIMIT),
            KI_VPU_CH1_BURST_COUNT => settings.burst as f64,
            KI_VPU_CH1_DC_OUTPUT => settings.dc_volts.unwrap_or(0.0),
            KI_VPU_CH1_LOAD => settings.load_ohms,
            _ => return Ok(None),
        }))
    }
}
