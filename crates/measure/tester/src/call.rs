//! LPTLib's calls as data. A call serialises as its C arguments; the skipped fields are in its name.

use lpt_instrument::Quantity;
use lpt_instrument::prober::ProberCommand;
use lpt_sweep::{MeterFact, Probe, ScanEntry, Style, What};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::{CardCall, FrequencyOrder};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ListOperation {
    Conpin,
    Conpth(i32),
    Addcon,
    Delcon,
}

/// One call. The comments give what it leaves in [`crate::Outcome`]; arguments are as in C.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[rustfmt::skip]
pub enum Call {
    Devclr,
    Devint,
    Execut,
    Inshld,
    Tstsel { station: i32 },
    /// The latched status.
    Getlpterr,
    /// `items` is the list without its closing 0.
    Connect { #[serde(rename = "pathway", serialize_with = "pathway")] operation: ListOperation, items: Vec<i32> },
    Clrcon,

    Force { #[serde(skip)] quantity: Quantity, id: i32, value: f64 },
    Limit { #[serde(skip)] quantity: Quantity, id: i32, limit: f64 },
    Range { #[serde(skip)] quantity: Quantity, id: i32, range: f64 },
    LowRange { #[serde(skip)] quantity: Quantity, id: i32, range: f64 },
    Rangec { id: i32, range: f64 },
    Setauto { id: i32 },
    Pulse { #[serde(skip)] quantity: Quantity, id: i32, value: f64, seconds: f64 },
    /// Voltage, then current.
    Mpulse { id: i32, volts: f64, seconds: f64 },
    /// `setvmtr` or `setimtr`, by the quantity to be measured.
    SetMeter { #[serde(skip)] quantity: Quantity, id: i32 },
    Insbind { first: i32, second: i32 },
    Refctrl { id: i32, mode: i32 },
    Setmode { id: i32, modifier: u32, value: f64 },
    /// One value.
    Getstatus { id: i32, parameter: u32 },

    /// `measX`, `intgX` or `avgX`: one value, or two for capacitance with conductance.
    Measure(#[serde(serialize_with = "probe")] Probe),
    /// `ssmeasX`: one value.
    Steady { #[serde(skip)] quantity: Quantity, id: i32, percent: f64, most: u32, interval: f64 },
    /// `bmeasX`: an array of readings and, with a timer, one of times.
    Block { #[serde(skip)] quantity: Quantity, id: i32, count: u32, interval: f64, timer: i32 },

    Delay { milliseconds: u32 },
    Rdelay { seconds: f64 },
    Enable { timer: i32 },
    Disable { timer: i32 },
    /// One value.
    Imeast { timer: i32 },
    /// One value.
    Meast { timer: i32 },

    /// Adds to the scan table. Each sweep then leaves one array for each registered one, in their order.
    Scan(#[serde(serialize_with = "scan_entry")] ScanEntry),
    Clrscn,
    Scnmeas,
    Sweep { #[serde(skip)] quantity: Quantity, id: i32, start: f64, end: f64, steps: i64, delay: f64 },
    ArraySweep { #[serde(skip)] quantity: Quantity, id: i32, delay: f64, levels: Vec<f64> },
    Adelay { delays: Vec<f64> },
    /// `bsweepX`: also one value.
    BreakdownSweep { #[serde(skip)] quantity: Quantity, id: i32, start: f64, end: f64, points: u32, delay: f64 },
    /// Also one value.
    Search { #[serde(skip)] quantity: Quantity, id: i32, min: f64, max: f64, iterations: u32, delay: f64 },
    /// `trigXg` if `at_least`, else `trigXl`. No quantity means time.
    Trigger { #[serde(skip)] quantity: Option<Quantity>, #[serde(skip)] at_least: bool, id: i32, value: f64 },
    /// S400 code's `trigig` if `at_least`, else its `trigil`: current out of an SMU counts as negative.
    S400Trigger { #[serde(skip)] at_least: bool, id: i32, value: f64 },
    Trigcomp { id: i32, mode: i32 },
    Clrtrg,

    /// The ID. Like the next two, it works in spite of a latched error and latches none.
    Getinstid { name: String },
    /// Text.
    Getinstname { id: i32 },
    /// Text.
    Getinstattr { id: i32, attribute: String },

    Setfreq { id: i32, hertz: f64 },
    Setlevel { id: i32, volts: f64 },
    /// `measf` or `meass`: one value.
    MeterFact { #[serde(skip)] fact: MeterFact, id: i32 },
    /// An array of the frequencies that a sweep would visit.
    Frequencies { id: i32, start: f64, stop: f64, order: FrequencyOrder },
    FrequencySweep { id: i32, delay: f64, frequencies: Vec<f64> },
    CableCheck { id: i32 },

    Card(CardCall),
    Bus(BusCall),
    Pulser(PulserCall),
    /// `rsa_*` if `is_rsa`, else `scp_*`.
    Analyzer { #[serde(skip)] is_rsa: bool, id: i32, #[serde(flatten)] call: AnalyzerCall },
    Site(SiteCall),
    /// The prober's answer. It neither heeds nor sets the error latch.
    Prober(ProberCommand),
    /// A C call whose argument at `position`, counted from 1, is a null pointer or an absurd count.
    Rejected { #[serde(skip)] name: String, position: usize, is_count: bool },
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[rustfmt::skip]
pub enum BusCall {
    Send { primary: i32, secondary: i32, timeout: u32, bytes: Vec<u8> },
    /// Bytes.
    Receive { primary: i32, secondary: i32, terminator: u8, timeout: u32, size: u32 },
    /// The status byte.
    Poll { #[serde(skip)] await_srq: bool, primary: i32, secondary: i32, timeout: u32 },
    Command { timeout: u32, bytes: Vec<u8> },
    /// `kibdefint` if `at_devint`, else `kibdefclr`.
    Define { #[serde(skip)] at_devint: bool, primary: i32, secondary: i32, timeout: u32, wait: f64, bytes: Vec<u8> },
    Forget,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PulseSetting {
    Range,
    Height,
    Load,
    CurrentLimit,
    Period,
    Width,
    Rise,
    Fall,
    Delay,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
#[rustfmt::skip]
pub enum PulserCall {
    Init { id: i32 },
    Select { id: i32 },
    Mode { id: i32, mode: i32 },
    Set { #[serde(skip)] setting: PulseSetting, id: i32, value: f64 },
    Offset { id: i32, height: f64, offset: f64 },
    Trigger { id: i32 },
    Burst { id: i32, count: i32 },
    TriggerUnits { units: i32 },
    Halt { id: i32 },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
pub enum AnalyzerCall {
    Init {},
    Setup {
        start: f64,
        stop: f64,
        step: f64,
    },
    /// Frequency, then level.
    Measure {},
    /// Frequency, then level.
    MeasureNext {},
    /// An array of frequencies and one of levels, of at most `most` peaks.
    DetectPeaks {
        min_level: f64,
        low: f64,
        high: f64,
        most: usize,
    },
    SelfTest {},
    Close {},
}

/// Which sites a run of a macro is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pass {
    First,
    Both,
    Second,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum SiteCall {
    Enable {
        site: i32,
    },
    Disable {
        site: i32,
    },
    /// 1 if enabled, else 0.
    Status {
        site: i32,
    },
    /// The site's pins for the program's pins 1, 2, 3 and so on.
    Mapping {
        site: i32,
        pins: Vec<i32>,
    },
    /// The second site's pin for each of the first's.
    Pairs {
        first: Vec<i32>,
        second: Vec<i32>,
    },
    ClearMapping,
    /// An array of what the latest measuring call found at a site: its values, or with `array` one of its arrays.
    Results {
        site: i32,
        array: Option<usize>,
    },
    BeginPass {
        pass: Pass,
    },
}

fn pathway<S: Serializer>(operation: &ListOperation, serializer: S) -> Result<S::Ok, S::Error> {
    match operation {
        ListOperation::Conpth(pathway) => serializer.serialize_some(pathway),
        _ => serializer.serialize_none(),
    }
}

fn probe<S: Serializer>(probe: &Probe, serializer: S) -> Result<S::Ok, S::Error> {
    match (probe.style, probe.what) {
        (_, What::Impedance { model, speed }) => json!({ "id": probe.id, "model": model, "speed": speed }),
        (Style::Averaged { count, interval }, _) => {
            json!({ "id": probe.id, "count": count, "interval": interval })
        }
        _ => json!({ "id": probe.id }),
    }
    .serialize(serializer)
}

fn scan_entry<S: Serializer>(entry: &ScanEntry, serializer: S) -> Result<S::Ok, S::Error> {
    match entry {
        ScanEntry::Reading(reading) => probe(reading, serializer),
        ScanEntry::Meter { id, .. } => json!({ "id": id }).serialize(serializer),
        ScanEntry::Snapshot { timer } => json!({ "timer": timer }).serialize(serializer),
        ScanEntry::Level | ScanEntry::TriggerReading | ScanEntry::Retired { .. } => {
            serializer.serialize_none()
        }
    }
}

impl Call {
    /// Whether it returns the tester to its initial state.
    pub(crate) fn resets(&self) -> bool {
        matches!(
            self,
            Self::Devint
                | Self::Execut
                | Self::Tstsel { station: 0 }
                | Self::Site(SiteCall::BeginPass { .. })
        )
    }

    /// Whether it stands outside the error latch.
    pub(crate) fn is_query(&self) -> bool {
        use Call::*;
        matches!(self, Getlpterr | Getinstid { .. } | Getinstname { .. } | Getinstattr { .. } | Prober(_))
    }
}
