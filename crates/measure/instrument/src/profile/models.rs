//! The model tables. Settling times are the 2636B's published ones, used for the other models too.

use super::{AnalyzerProfile, CapProfile, DcProfile, PulseRange, PulserProfile, Range, Role, Scale};

const fn ranges<const N: usize>(full_scales: [f64; N], settling: [f64; N]) -> [Range; N] {
    let mut ranges = [Range { full_scale: 0.0, settling: 0.0 }; N];
    let mut index = 0;
    while index < N {
        ranges[index] = Range { full_scale: full_scales[index], settling: settling[index] };
        index += 1;
    }
    ranges
}

const fn scale(ranges: &'static [Range], lowest_limit: f64, highest_limit: f64) -> Scale {
    Scale { ranges, lowest_source_range: ranges[0].full_scale, lowest_limit, highest_limit }
}

const ABSENT: Scale = Scale { ranges: &[], lowest_source_range: 0.0, lowest_limit: 0.0, highest_limit: 0.0 };
const VOLT_SETTLING: [f64; 4] = [50e-6, 50e-6, 110e-6, 700e-6];
const VOLTS_200: &[Range] = &ranges([0.2, 2.0, 20.0, 200.0], VOLT_SETTLING);
const VOLTS_40: &[Range] = &ranges([0.1, 1.0, 6.0, 40.0], [50e-6, 50e-6, 110e-6, 150e-6]);
const VOLTS_1000: &[Range] = &ranges([0.2, 2.0, 20.0, 1000.0], VOLT_SETTLING);
const VOLTS_3000: &[Range] = &ranges([200.0, 500.0, 1500.0, 3000.0], [5e-3, 7e-3, 10e-3, 15e-3]);
const VOLTS_DMM: &[Range] = &ranges([0.1, 1.0, 10.0, 100.0, 1000.0], [1e-3; 5]);
const AMPS_2636: &[Range] = &ranges(
    [1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 1.5],
    [0.36, 0.36, 0.09, 0.015, 2.5e-3, 500e-6, 150e-6, 100e-6, 80e-6, 80e-6, 120e-6, 120e-6],
);
const AMPS_2601: &[Range] = &ranges(
    [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 3.0],
    [0.015, 2.5e-3, 500e-6, 150e-6, 100e-6, 80e-6, 80e-6, 120e-6, 120e-6],
);
const AMPS_2657: &[Range] = &ranges(
    [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 2e-3, 2e-2, 0.12],
    [0.36, 0.09, 0.015, 2.5e-3, 500e-6, 150e-6, 100e-6, 100e-6, 80e-6, 80e-6],
);
const SETTLING_24XX: [f64; 7] = [3e-3, 2e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3];
const AMPS_2400: &[Range] = &ranges([1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0], SETTLING_24XX);
const AMPS_2410: &[Range] = &ranges([1e-6, 1e-5, 1e-4, 1e-3, 2e-2, 0.1, 1.0], SETTLING_24XX);
const AMPS_DMM: &[Range] = &ranges([1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 3.0], [1e-3; 7]);

const fn smu(model: &'static str, voltage: Scale, current: Scale, knee: [f64; 2]) -> DcProfile {
    let series_2600 = model.as_bytes()[1] == b'6';
    DcProfile {
        model,
        role: Role::Source,
        voltage,
        current,
        knee_volts: knee[0],
        amps_above_knee: knee[1],
        series_2600,
        shortest_pulse: if series_2600 { 100e-6 } else { 1e-3 },
    }
}

const fn smu_263x(model: &'static str, first_range: usize) -> DcProfile {
    let current = Scale { lowest_source_range: 1e-9, ..scale(AMPS_2636.split_at(first_range).1, 1e-10, 1.5) };
    smu(model, scale(VOLTS_200, 0.02, 200.0), current, [20.0, 0.1])
}

const fn smu_261x(model: &'static str) -> DcProfile {
    smu(model, scale(VOLTS_200, 0.02, 200.0), scale(AMPS_2636.split_at(3).1, 1e-8, 1.5), [20.0, 0.1])
}

const fn smu_260x(model: &'static str) -> DcProfile {
    smu(model, scale(VOLTS_40, 0.01, 40.0), scale(AMPS_2601, 1e-8, 3.0), [6.0, 1.0])
}

pub static SMUS: [DcProfile; 11] = [
    smu_263x("2636B", 0),
    smu_263x("2635B", 0),
    smu_263x("2634B", 1),
    smu_261x("2611B"),
    smu_261x("2612B"),
    smu_261x("2614B"),
    smu_260x("2601B"),
    smu_260x("2602B"),
    smu_260x("2604B"),
    smu("2400", scale(VOLTS_200, 200e-6, 210.0), scale(AMPS_2400, 1e-9, 1.05), [20.0, 0.1]),
    smu("2410", scale(VOLTS_1000, 200e-6, 1100.0), scale(AMPS_2410, 1e-9, 1.05), [20.0, 0.02]),
];

pub static SMU_2657A: DcProfile =
    smu("2657A", scale(VOLTS_3000, 0.02, 3030.0), scale(AMPS_2657, 1e-10, 0.1212), [1500.0, 0.02]);

const fn dmm(role: Role, voltage: Scale, current: Scale) -> DcProfile {
    DcProfile {
        model: "DMM7510",
        role,
        voltage,
        current,
        knee_volts: f64::INFINITY,
        amps_above_knee: f64::INFINITY,
        series_2600: false,
        shortest_pulse: f64::INFINITY,
    }
}

pub static VOLTMETER: DcProfile = dmm(Role::Voltmeter, scale(VOLTS_DMM, 0.0, 1010.0), ABSENT);
pub static AMMETER: DcProfile = dmm(Role::Ammeter, ABSENT, scale(AMPS_DMM, 0.0, 3.03));

#[rustfmt::skip]
pub static CAP_METERS: [CapProfile; 3] = [
    CapProfile { model: "4210-CVU", hertz: [1e3, 10e6], ac_volts: [0.01, 0.1], bias_volts: [30.0, 30.0], reading_seconds: [5.6e-3, 0.088, 0.22] },
    CapProfile { model: "E4980A",   hertz: [20.0, 2e6], ac_volts: [1e-4, 2.0], bias_volts: [40.0, 0.0],  reading_seconds: [5.6e-3, 0.088, 0.22] },
    CapProfile { model: "4284A",    hertz: [20.0, 1e6], ac_volts: [5e-3, 2.0], bias_volts: [40.0, 0.0],  reading_seconds: [0.03, 0.18, 0.82] },
];

#[rustfmt::skip]
pub static PULSERS: [PulserProfile; 2] = [
    PulserProfile {
        model: "4220-PGU",
        ranges: &[
            PulseRange { volts: 5.0,  amps: 0.2, shortest_period: 20e-9,  shortest_width: 10e-9,  shortest_edge: 10e-9 },
            PulseRange { volts: 20.0, amps: 0.4, shortest_period: 500e-9, shortest_width: 250e-9, shortest_edge: 50e-9 },
        ],
        longest_period: 1.0,
        longest_edge: 33e-3,
        longest_burst: u32::MAX as u64,
    },
    PulserProfile {
        model: "81110A",
        ranges: &[PulseRange { volts: 10.0, amps: 0.4, shortest_period: 20e-9, shortest_width: 10e-9, shortest_edge: 2e-9 }],
        longest_period: 999.0,
        longest_edge: 0.2,
        longest_burst: u32::MAX as u64,
    },
];

pub static ANALYZERS: [AnalyzerProfile; 3] = [
    AnalyzerProfile { model: "4200-SCP2HR", hertz: [1.0, 100e6] },
    AnalyzerProfile { model: "SCPI-analyzer", hertz: [9e3, 6.2e9] },
    AnalyzerProfile { model: "RSA306B", hertz: [9e3, 6.2e9] },
];
