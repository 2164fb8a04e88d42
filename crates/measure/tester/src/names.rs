//! The C function behind each call.

use lpt_instrument::Quantity;
use lpt_sweep::{MeterFact, Probe, ScanEntry, Style, What};

use crate::{AnalyzerCall, BusCall, Call, ListOperation, PulseSetting, PulserCall, SiteCall};

fn suffix(quantity: Quantity) -> &'static str {
    match quantity {
        Quantity::Voltage => "v",
        Quantity::Current => "i",
    }
}

fn probe(probe: &Probe) -> [&'static str; 2] {
    let style = match probe.style {
        Style::Plain => "meas",
        Style::Integrated => "intg",
        Style::Averaged { .. } => "avg",
    };
    let what = match probe.what {
        What::Dc(quantity) => suffix(quantity),
        What::Capacitance => "c",
        What::Conductance => "g",
        What::Both => "cg",
        What::Impedance { .. } => return ["meas", "z"],
    };
    [style, what]
}

impl Call {
    pub fn name(&self) -> String {
        let name = match self {
            Self::Force { quantity, .. } => return ["force", suffix(*quantity)].concat(),
            Self::Limit { quantity, .. } => return ["limit", suffix(*quantity)].concat(),
            Self::Range { quantity, .. } => return ["range", suffix(*quantity)].concat(),
            Self::LowRange { quantity, .. } => return ["lorange", suffix(*quantity)].concat(),
            Self::Pulse { quantity, .. } => return ["pulse", suffix(*quantity)].concat(),
            Self::SetMeter { quantity, .. } => return ["set", suffix(*quantity), "mtr"].concat(),
            Self::Steady { quantity, .. } => return ["ssmeas", suffix(*quantity)].concat(),
            Self::Block { quantity, .. } => return ["bmeas", suffix(*quantity)].concat(),
            Self::Sweep { quantity, .. } => return ["sweep", suffix(*quantity)].concat(),
            Self::ArraySweep { quantity, .. } => return ["asweep", suffix(*quantity)].concat(),
            Self::BreakdownSweep { quantity, .. } => return ["bsweep", suffix(*quantity)].concat(),
            Self::Search { quantity, .. } => return ["search", suffix(*quantity)].concat(),
            Self::Trigger { quantity, at_least, .. } => {
                return ["trig", quantity.map_or("t", suffix), if *at_least { "g" } else { "l" }].concat();
            }
            Self::Measure(reading) => return probe(reading).concat(),
            Self::Scan(ScanEntry::Reading(reading)) => return format!("s{}", probe(reading).concat()),
            Self::Analyzer { is_rsa, call, .. } => {
                return [if *is_rsa { "rsa_" } else { "scp_" }, call.name()].concat();
            }
            Self::Pulser(call) => return ["pgu_", call.name()].concat(),
            Self::Scan(ScanEntry::Snapshot { .. }) => "smeast",
            Self::Scan(ScanEntry::Retired { .. }) => "smeas",
            Self::Scan(ScanEntry::Level) => "rtfary",
            Self::Scan(ScanEntry::TriggerReading) => "rttrigary",
            Self::Connect { operation: ListOperation::Conpin, .. } => "conpin",
            Self::Connect { operation: ListOperation::Conpth(_), .. } => "conpth",
            Self::Connect { operation: ListOperation::Addcon, .. } => "addcon",
            Self::Connect { operation: ListOperation::Delcon, .. } => "delcon",
            Self::Devclr => "devclr",
            Self::Devint => "devint",
            Self::Execut => "execut",
            Self::Inshld => "inshld",
            Self::Tstsel { .. } => "tstsel",
            Self::Getlpterr => "getlpterr",
            Self::Clrcon => "clrcon",
            Self::Rangec { .. } => "rangec",
            Self::Setauto { .. } => "setauto",
            Self::Mpulse { .. } => "mpulse",
            Self::Insbind { .. } => "insbind",
            Self::Refctrl { .. } => "refctrl",
            Self::Setmode { .. } => "setmode",
            Self::Getstatus { .. } => "getstatus",
            Self::Delay { .. } => "delay",
            Self::Rdelay { .. } => "rdelay",
            Self::Enable { .. } => "enable",
            Self::Disable { .. } => "disable",
            Self::Imeast { .. } => "imeast",
            Self::Meast { .. } => "meast",
            Self::Clrscn => "clrscn",
            Self::Scnmeas => "scnmeas",
            Self::Adelay { .. } => "adelay",
            Self::S400Trigger { at_least: true, .. } => "lpt_s400_trigig",
            Self::S400Trigger { at_least: false, .. } => "lpt_s400_trigil",
            Self::Trigcomp { .. } => "trigcomp",
            Self::Clrtrg => "clrtrg",
            Self::Getinstid { .. } => "getinstid",
            Self::Getinstname { .. } => "getinstname",
            Self::Getinstattr { .. } => "getinstattr",
            Self::Prober(_) => "prober",
            Self::Setfreq { .. } => "setfreq",
            Self::Setlevel { .. } => "setlevel",
            Self::MeterFact { fact: MeterFact::Frequency, .. } => "measf",
            Self::MeterFact { fact: MeterFact::Status, .. } => "meass",
            Self::Scan(ScanEntry::Meter { fact: MeterFact::Frequency, .. }) => "smeasf",
            Self::Scan(ScanEntry::Meter { fact: MeterFact::Status, .. }) => "smeass",
            Self::Frequencies { .. } => "sweepf_points",
            Self::FrequencySweep { .. } => "sweepf",
            Self::CableCheck { .. } => "cvu_custom_cable_comp",
            Self::Card(call) => call.name(),
            Self::Bus(call) => call.name(),
            Self::Site(call) => call.name(),
            Self::Rejected { name, .. } => name.as_str(),
        };
        name.to_owned()
    }
}

impl BusCall {
    fn name(&self) -> &'static str {
        match self {
            Self::Send { .. } => "kibsnd",
            Self::Receive { .. } => "kibrcv",
            Self::Poll { await_srq: false, .. } => "kibspl",
            Self::Poll { await_srq: true, .. } => "kibsplw",
            Self::Command { .. } => "kibcmd",
            Self::Define { at_devint: false, .. } => "kibdefclr",
            Self::Define { at_devint: true, .. } => "kibdefint",
            Self::Forget => "kibdefdelete",
        }
    }
}

impl PulserCall {
    fn name(&self) -> &'static str {
        match self {
            Self::Init { .. } => "init",
            Self::Select { .. } => "select",
            Self::Mode { .. } => "mode",
            Self::Offset { .. } => "offset",
            Self::Trigger { .. } => "trig",
            Self::Burst { .. } => "trig_burst",
            Self::TriggerUnits { .. } => "trig_unit",
            Self::Halt { .. } => "halt",
            Self::Set { setting, .. } => match setting {
                PulseSetting::Range => "range",
                PulseSetting::Height => "height",
                PulseSetting::Load => "load",
                PulseSetting::CurrentLimit => "current_limit",
                PulseSetting::Period => "period",
                PulseSetting::Width => "width",
                PulseSetting::Rise => "rise",
                PulseSetting::Fall => "fall",
                PulseSetting::Delay => "delay",
            },
        }
    }
}

impl AnalyzerCall {
    fn name(&self) -> &'static str {
        match self {
            Self::Init {} => "init",
            Self::Setup { .. } => "setup",
            Self::Measure {} => "measure",
            Self::MeasureNext {} => "measure_next",
            Self::DetectPeaks { .. } => "detect_peaks",
            Self::SelfTest {} => "selftest",
            Self::Close {} => "close",
        }
    }
}

impl SiteCall {
    fn name(&self) -> &'static str {
        match self {
            Self::Enable { .. } => "site_enable",
            Self::Disable { .. } => "site_disable",
            Self::Status { .. } => "site_status",
            Self::Mapping { .. } => "site_mapping",
            Self::Pairs { .. } => "multi_site_mapping",
            Self::ClearMapping => "multi_site_clear_mapping",
            Self::Results { array: None, .. } => "lpt_site_values",
            Self::Results { array: Some(_), .. } => "lpt_site_array",
            Self::BeginPass { .. } => "begin_pass",
        }
    }
}
