//! `pulse_exec`, and following a test to its readings.

use lpt_instrument::chassis::{Picos, PulseReading, PulseTest, Shape, TestChannel, TestPoint, Track, picos};
use lpt_instrument::{Code, Error, Lead, Rack, Result, special};
use lpt_trace::Outcome;

use super::channel::{Channel, Path, Program};
use super::settings::FASTEST_RATE;
use super::{no_chassis, two_level};
use crate::constants_4200::*;
use crate::rig::directory::Slot;
use crate::rig::{Rig, check};

/// A test must take fewer on each channel.
const SAMPLE_MEMORY: i128 = 1_000_000;
/// Thirty years.
pub const LONGEST_SECONDS: f64 = 1e9;
/// What asking a card takes. A loop that only asks must still see its test end.
const POLL_SECONDS: f64 = 1e-3;
/// The current ranges in the order of their codes in a status word.
const RANGE_CODES: [f64; 8] = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.2, 0.8];

fn sample_period(channels: &[&Channel]) -> Result<Picos> {
    let dividers =
        channels.iter().filter(|channel| channel.profile.measures).map(|channel| channel.settings.divider);
    match (dividers.clone().min(), dividers.max()) {
        (least, most) if least == most => Ok(picos(1.0 / FASTEST_RATE) * Picos::from(least.unwrap_or(1))),
        _ => Err(Code::SampleRatesDiffer.with("All cards of a test must have the same sample rate.")),
    }
}

impl Channel {
    fn readings<'a>(&self, rack: &'a mut dyn Rack) -> Result<&'a [PulseReading]> {
        let all = rack.chassis().ok_or_else(|| no_chassis("A pulse card"))?.readings(self.unit)?;
        Ok(if self.settings.has_readings { all } else { &[] })
    }

    fn status_word(&self, number: i32, reading: &PulseReading) -> u32 {
        let range =
            RANGE_CODES.iter().position(|&amps| amps == reading.range_amps).unwrap_or_default() as u32;
        let [volts_over, amps_over] = reading.overflows.map(|sign| [1, 0, 2][(sign + 1) as usize]);
        let [amps, volts, watts] = reading.thresholds.map(u32::from);
        let rpm = match self.path {
            _ if !self.profile.has_rpm => 0,
            Some(Path::Smu) => 3,
            Some(Path::Cv) => 4,
            _ if self.uses_rpm(reading.range_amps) => 1,
            _ => 2,
        };
        let fields = [
            (0, number as u32),
            (2, self.settings.is_high_range.into()),
            (4, range),
            (8, volts_over),
            (10, amps_over),
            (12, reading.is_clamped.into()),
            (13, amps),
            (14, volts),
            (15, watts),
            (16, if reading.is_mean { 1 } else { 2 }),
            (24, rpm),
            (28, reading.compensated.is_some().into()),
            (29, (reading.compensated == Some(true)).into()),
            (30, reading.is_skipped.into()),
        ];
        fields.into_iter().fold(0, |word, (bit, value)| word | value << bit)
    }
}

impl Rig {
    /// The channels with a program. A test uses its programs up, except in the standby mode.
    fn test_channels(&self) -> Result<Vec<usize>> {
        let channels = &self.cards.channels;
        let mut chosen: Vec<_> =
            (0..channels.len()).filter(|&index| channels[index].settings.program.is_some()).collect();
        let cause = match chosen.is_empty() {
            true => "No channel has a waveform, a sweep, a step or a train.",
            false => "The last test used up the set-up. Set it up again, or use KI_PXU_CHn_EXECUTE_STANDBY.",
        };
        chosen.retain(|&index| !channels[index].settings.is_spent || channels[index].is_standby);
        if chosen.is_empty() { Err(Code::NoPulseChannel.with(cause)) } else { Ok(chosen) }
    }

    pub(super) fn execute_test(&mut self, mode: i32, out: &mut Outcome) -> Result<()> {
        let is_advanced =
            check::within(mode, PULSE_MODE_SIMPLE..=PULSE_MODE_ADVANCED, 1)? == PULSE_MODE_ADVANCED;
        for channel in &mut self.cards.channels {
            (channel.was_real_time, channel.settings.has_readings) = (false, false);
        }
        let chosen = self.test_channels()?;
        let channels: Vec<_> = chosen.iter().map(|&index| &self.cards.channels[index]).collect();
        for channel in &channels {
            channel.require_mode(channels[0].mode)?;
            if !channel.settings.is_on {
                return Err(channel.error(Code::OutputNotSetUp, "pulse_output has not turned it on"));
            }
        }
        let (sample_period, is_two_level) = (sample_period(&channels)?, channels[0].mode == PULSE_MODE_PULSE);
        let points = if is_two_level {
            two_level::points(&channels, sample_period)?
        } else {
            let tracks = channels.iter().filter_map(|channel| match &channel.settings.program {
                Some(Program::Waveform(list)) => Some(channel.track(list, Some(sample_period))),
                _ => None,
            });
            vec![TestPoint { tracks: tracks.collect::<Result<_>>()?, sweep: 0 }]
        };
        let mut described = Vec::new();
        for (at, (&index, channel)) in chosen.iter().zip(channels).enumerate() {
            let mut tracks = points.iter().map(|point| &point.tracks[at]);
            described.push(self.describe_channel(index, tracks.clone(), is_advanced && is_two_level)?);
            let samples = |shape: &Shape| shape.windows.iter().map(|window| i128::from(window.samples)).sum();
            let samples = tracks.clone().map(|track| track.total(samples)).fold(0, i128::saturating_add);
            if samples >= SAMPLE_MEMORY {
                let text = format_args!(
                    "the test takes {samples} samples, and must take fewer than {SAMPLE_MEMORY}; lower the rate"
                );
                return Err(channel.error(Code::TooManySamples, text));
            }
            if is_two_level {
                tracks.try_for_each(|track| channel.check_span(track))?;
            }
        }
        for &index in &chosen {
            let channel = &mut self.cards.channels[index];
            channel.settings.has_readings = true;
            (channel.settings.is_spent, channel.was_real_time) =
                (true, std::mem::take(&mut channel.settings.is_real_time));
        }
        (self.cards.tested, self.cards.began) = (chosen.clone(), self.rack.now());
        self.start_test(&chosen, PulseTest { channels: described, points, sample_period }, out)
    }

    pub(super) fn describe_channel<'a>(
        &self,
        index: usize,
        tracks: impl Iterator<Item = &'a Track> + Clone,
        is_advanced: bool,
    ) -> Result<TestChannel> {
        let channel = &self.cards.channels[index];
        if tracks.clone().any(|track| track.total(Shape::length) > picos(LONGEST_SECONDS)) {
            return Err(
                channel.error(Code::BadPulseTiming, "the waveform would last for more than thirty years")
            );
        }
        channel.for_test(tracks, is_advanced, self.trace_reach([channel.unit; 2], Lead::High).0)
    }

    pub(super) fn start_test(
        &mut self,
        chosen: &[usize],
        mut test: PulseTest,
        out: &mut Outcome,
    ) -> Result<()> {
        for (at, &index) in chosen.iter().enumerate() {
            let channel = &mut self.cards.channels[index];
            channel.is_free_running = false;
            let (id, unit, has_path) = (channel.id, channel.unit, channel.has_path());
            if !has_path || channel.settings.is_relay_open {
                let blocks = test.points.iter_mut().flat_map(|point| &mut point.tracks[at].blocks);
                let segments = blocks.flat_map(|(shape, _)| &mut std::sync::Arc::make_mut(shape).segments);
                segments.for_each(|segment| segment.is_closed = false);
            }
            if !has_path || !self.trace_reach([unit; 2], Lead::High).1 {
                self.warn_unconnected(id, out);
            }
            self.mark_forced(Slot::Card(index));
        }
        self.chassis().map(|chassis| chassis.start(test))
    }

    /// 1 if any of these channels is playing. The longer that has lasted, the longer the asking takes.
    pub(super) fn poll(&mut self, channels: &[usize]) -> Result<u8> {
        let units: Vec<_> = channels.iter().map(|&index| self.cards.channels[index].unit).collect();
        let is_playing = |chassis: &mut dyn lpt_instrument::chassis::Chassis| {
            units.iter().try_fold(false, |any, &unit| Ok::<_, Error>(any || chassis.is_playing(unit)?))
        };
        if is_playing(self.chassis()?)? {
            self.rack.wait(POLL_SECONDS.max(1e-4 * (self.rack.now() - self.cards.began)))?;
        }
        is_playing(self.chassis()?).map(u8::from)
    }

    pub(super) fn test_status(&mut self, out: &mut Outcome) -> Result<()> {
        let status = self.poll(&self.cards.tested.clone())?;
        let elapsed = if self.cards.tested.is_empty() { 0.0 } else { self.rack.now() - self.cards.began };
        self.answer(out, status.into()).and(self.answer(out, elapsed))
    }

    pub(super) fn remove_channel(&mut self, id: i32, channel: i32, volts: f64, relay: i32) -> Result<()> {
        let index = self.card_channel(id, channel)?;
        let (volts, relay, unit) =
            (check::finite(volts, 3)?, check::within(relay, 0..=1, 4)?, self.cards.channels[index].unit);
        let was_playing = self.chassis()?.is_playing(unit)?;
        let settings = &mut self.cards.channels[index].settings;
        settings.program = None;
        if was_playing {
            (settings.dc_volts, settings.is_relay_open) = (Some(volts), relay == 0);
        }
        self.stop_channel(index).and_then(|()| self.rest_channel(index))
    }

    pub(super) fn count_readings(&mut self, id: i32, channel: i32, out: &mut Outcome) -> Result<()> {
        let index = self.card_channel(id, channel)?;
        self.poll(&[index])?;
        let count = self.cards.channels[index].readings(&mut *self.rack)?.len();
        self.answer(out, count as f64)
    }

    /// The readings from the first to the last, as far as they exist. With no span, those of `pulse_measrt`.
    pub(super) fn fetch(
        &mut self,
        id: i32,
        number: i32,
        span: Option<[i32; 2]>,
        out: &mut Outcome,
    ) -> Result<()> {
        let index = self.card_channel(id, number)?;
        self.poll(&[index])?;
        let channel = &self.cards.channels[index];
        let (first, count) = match span {
            Some(_) if channel.was_real_time => {
                return Err(channel
                    .error(Code::RealTimeFetch, "its readings have gone to the columns of pulse_measrt"));
            }
            Some([first, last]) => {
                let first = check::within(first, 0..=i32::MAX, 3)?;
                (first as usize, (check::within(last, first..=i32::MAX, 4)? - first) as usize + 1)
            }
            None => (0, if channel.was_real_time { usize::MAX } else { 0 }),
        };
        let all = channel.readings(&mut *self.rack)?;
        let readings = &all[first.min(all.len())..first.saturating_add(count).min(all.len())];
        let values = |at: usize| {
            let is_good = move |reading: &PulseReading| reading.overflows[at] == 0 || channel.true_values;
            readings
                .iter()
                .map(move |reading| match reading {
                    _ if reading.is_skipped => special::NOT_MEASURED,
                    _ if is_good(reading) => reading.values[at],
                    _ => special::OVERRANGE,
                })
                .collect()
        };
        out.results.arrays = vec![
            values(0),
            values(1),
            readings.iter().map(|reading| reading.seconds).collect(),
            readings.iter().map(|reading| channel.status_word(number, reading).into()).collect(),
        ];
        out.hazards.overrange = readings.iter().any(|reading| reading.overflows != [0; 2]);
        out.hazards.compliance = readings.iter().any(|reading| reading.is_clamped);
        Ok(())
    }
}
