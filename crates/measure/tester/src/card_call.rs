//! The 4200's calls for its pulse cards and switches, as data. `id` is a card and `channel` is 1 or 2.

use serde::Serialize;

/// What a call with one value sets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CardSetting {
    Load,
    SampleRate,
    BurstCount,
    Output,
    Low,
    High,
    DcOutput,
    Width,
    Rise,
    Fall,
    Delay,
    Range,
    CurrentLimit,
    Period,
    TriggerSource,
    TriggerOutput,
    TriggerPolarity,
    OutputMode,
    Float,
    RealTime,
    OffsetCompensation,
    Clamp,
    NoClamp,
}

/// The arrays of a sequence, all of one length. The last three are empty if nothing is measured.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Segments {
    pub starts: Vec<f64>,
    pub stops: Vec<f64>,
    pub seconds: Vec<f64>,
    pub triggers: Vec<i64>,
    pub relays: Vec<i64>,
    pub measures: Vec<i64>,
    pub window_starts: Vec<f64>,
    pub window_stops: Vec<f64>,
}

/// The frequencies that a sweep of a capacitance meter visits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FrequencyOrder {
    OneWay,
    OutAndBack,
    Logarithmic(i64),
}

/// The comments give what a call leaves in [`crate::Outcome`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[rustfmt::skip]
pub enum CardCall {
    /// `pg2_init`, or with no mode `pulse_init`.
    Init { id: i32, mode: Option<i32> },
    /// A setting of the whole card has no channel.
    Set { #[serde(skip)] setting: CardSetting, id: i32, channel: Option<i32>, value: f64 },
    Ranges { id: i32, channel: i32, source_volts: f64, volts_type: i32, volts: f64, amps_type: i32, amps: f64 },
    Relay { id: i32, channel: i32, closed: i32, control: i32 },
    CableCompensation { id: i32, channel: i32, kind: i32, index: i32 },

    Timing { id: i32, channel: i32, period: f64, delay: f64, width: f64, rise: f64, fall: f64 },
    Train { id: i32, channel: i32, base: f64, top: f64 },
    Sweep { #[serde(skip)] is_step: bool, id: i32, channel: i32, what: i32, start: f64, stop: f64, step: f64 },
    SpotMeans { id: i32, channel: i32, acquire: i32, top: bool, base: bool, llec: bool },
    Capture { id: i32, channel: i32, acquire: i32, any: bool, time: bool, llec: bool },
    Window { id: i32, channel: i32, start: f64, stop: f64, pulses: i32 },
    Limits { id: i32, channel: i32, volts: f64, amps: f64, watts: f64 },

    /// `seg_arb_sequence`, or with no number `seg_arb_define`.
    Sequence { id: i32, channel: i32, number: Option<i32>, segments: Box<Segments> },
    Waveform { id: i32, channel: i32, sequences: Vec<i64>, loops: Vec<f64> },
    Arbitrary { id: i32, channel: i32, interval: f64, levels: Vec<f64> },
    /// `seg_arb_file` if `has_segments`, else `arb_file`.
    File { #[serde(skip)] has_segments: bool, id: i32, channel: i32 },

    Exec { mode: i32 },
    /// 1 while a test runs, else 0; then the seconds since it began.
    Status {},
    Abort {},
    Remove { id: i32, channel: i32, volts: f64, relay: i32 },
    /// The number of readings.
    Count { id: i32, channel: i32 },
    /// Arrays of voltages, currents, times and status words.
    Fetch { id: i32, channel: i32, first: i32, last: i32 },
    /// The same, of all that `pulse_measrt` diverted.
    FetchRealTime { id: i32, channel: i32 },
    Trigger { id: i32, mode: i32 },
    Halt { id: i32 },

    Rpm { id: i32, channel: i32, modifier: i32, value: i32 },
    Cviv { id: i32, channel: i32, mode: i32 },
    /// `cviv_display_config`, or with no channel `cviv_display_power`.
    CvivDisplay { id: i32, channel: Option<i32> },
}

impl CardSetting {
    fn name(self) -> &'static str {
        match self {
            Self::Load => "pulse_load",
            Self::SampleRate => "pulse_sample_rate",
            Self::BurstCount => "pulse_burst_count",
            Self::Output => "pulse_output",
            Self::Low => "pulse_vlow",
            Self::High => "pulse_vhigh",
            Self::DcOutput => "pulse_dc_output",
            Self::Width => "pulse_width",
            Self::Rise => "pulse_rise",
            Self::Fall => "pulse_fall",
            Self::Delay => "pulse_delay",
            Self::Range => "pulse_range",
            Self::CurrentLimit => "pulse_current_limit",
            Self::Period => "pulse_period",
            Self::TriggerSource => "pulse_trig_source",
            Self::TriggerOutput => "pulse_trig_output",
            Self::TriggerPolarity => "pulse_trig_polarity",
            Self::OutputMode => "pulse_output_mode",
            Self::Float => "pulse_float",
            Self::RealTime => "pulse_measrt",
            Self::OffsetCompensation => "pmu_offset_current_comp",
            Self::Clamp => "Set_RPM_ICompliance",
            Self::NoClamp => "OpenLimit",
        }
    }
}

impl CardCall {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Init { mode: Some(_), .. } => "pg2_init",
            Self::Init { mode: None, .. } => "pulse_init",
            Self::Set { setting, .. } => setting.name(),
            Self::Ranges { .. } => "pulse_ranges",
            Self::Relay { .. } => "pulse_ssrc",
            Self::CableCompensation { .. } => "pulse_conncomp",
            Self::Timing { .. } => "pulse_source_timing",
            Self::Train { .. } => "pulse_train",
            Self::Sweep { is_step: false, .. } => "pulse_sweep_linear",
            Self::Sweep { is_step: true, .. } => "pulse_step_linear",
            Self::SpotMeans { .. } => "pulse_meas_sm",
            Self::Capture { .. } => "pulse_meas_wfm",
            Self::Window { .. } => "pulse_meas_timing",
            Self::Limits { .. } => "pulse_limits",
            Self::Sequence { number: Some(_), .. } => "seg_arb_sequence",
            Self::Sequence { number: None, .. } => "seg_arb_define",
            Self::Waveform { .. } => "seg_arb_waveform",
            Self::Arbitrary { .. } => "arb_array",
            Self::File { has_segments: true, .. } => "seg_arb_file",
            Self::File { has_segments: false, .. } => "arb_file",
            Self::Exec { .. } => "pulse_exec",
            Self::Status {} => "pulse_exec_status",
            Self::Abort {} => "dev_abort",
            Self::Remove { .. } => "pulse_remove",
            Self::Count { .. } => "pulse_chan_status",
            Self::Fetch { .. } => "pulse_fetch",
            Self::FetchRealTime { .. } => "pulse_measrt_fetch",
            Self::Trigger { .. } => "pulse_trig",
            Self::Halt { .. } => "pulse_halt",
            Self::Rpm { .. } => "rpm_config",
            Self::Cviv { .. } => "cviv_config",
            Self::CvivDisplay { channel: Some(_), .. } => "cviv_display_config",
            Self::CvivDisplay { channel: None, .. } => "cviv_display_power",
        }
    }
}
