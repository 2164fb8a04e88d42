//! The model tables. Settling times are the 2636B's published ones, used for the other models too.

use super::{
    AnalyzerProfile, CapProfile, CardProfile, DcProfile, Driver, Frequencies, Knee, PulseRange,
    PulserProfile, Range, Role, Scale,
};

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
const VOLTS_2450: &[Range] = &ranges([0.02, 0.2, 2.0, 20.0, 200.0], [50e-6, 50e-6, 50e-6, 110e-6, 700e-6]);
const VOLTS_2460: &[Range] =
    &ranges([0.2, 2.0, 7.0, 10.0, 20.0, 100.0], [50e-6, 50e-6, 110e-6, 110e-6, 110e-6, 700e-6]);
const VOLTS_2470: &[Range] = &ranges([0.2, 2.0, 20.0, 200.0, 1000.0], [50e-6, 50e-6, 110e-6, 700e-6, 5e-3]);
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
const AMPS_2450: &[Range] = AMPS_2636.split_at(2).1.split_at(9).0;
const AMPS_2460: &[Range] = &ranges(
    [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 4.0, 5.0, 7.0],
    [2.5e-3, 500e-6, 150e-6, 100e-6, 80e-6, 80e-6, 120e-6, 120e-6, 120e-6, 120e-6],
);
/// The first five need a preamplifier, and the last a high-power SMU. Settling times are estimates.
const AMPS_4200: &[Range] = &ranges(
    [1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0],
    [2.0, 0.8, 0.2, 0.05, 0.02, 5e-3, 2.5e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3],
);
const AMPS_DMM: &[Range] = &ranges([1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 3.0], [1e-3; 7]);

/// What the rows below differ from: a simulated SMU with no special abilities.
const PLAIN: DcProfile = DcProfile {
    model: "",
    driver: None,
    role: Role::Source,
    voltage: ABSENT,
    current: ABSENT,
    knees: &[],
    shortest_pulse: 1e-3,
    has_2600_modes: false,
    is_high_voltage: false,
    channels: 1,
    has_tsp_link: false,
    has_rear_terminals: false,
    has_analog_filter: false,
    interlock_volts: f64::INFINITY,
    reset_limits: [21.0, 105e-6],
    resets_to_auto_delay: true,
    model_4200: None,
    floor_amps: 0.0,
};

const SERIES_261X: DcProfile = DcProfile {
    driver: Some(Driver::Tsp2600),
    voltage: scale(VOLTS_200, 0.02, 200.0),
    current: scale(AMPS_2636.split_at(3).1, 1e-8, 1.5),
    knees: &[Knee { volts: 20.0, amps: 0.1 }],
    shortest_pulse: 100e-6,
    has_2600_modes: true,
    has_tsp_link: true,
    interlock_volts: 20.0,
    reset_limits: [20.0, 0.1],
    resets_to_auto_delay: false,
    ..PLAIN
};

const SERIES_260X: DcProfile = DcProfile {
    voltage: scale(VOLTS_40, 0.01, 40.0),
    current: scale(AMPS_2601, 1e-8, 3.0),
    knees: &[Knee { volts: 6.0, amps: 1.0 }],
    interlock_volts: f64::INFINITY,
    reset_limits: [40.0, 1.0],
    ..SERIES_261X
};

const SERIES_263X: DcProfile = DcProfile {
    current: Scale { lowest_source_range: 1e-9, ..scale(AMPS_2636, 1e-10, 1.5) },
    has_analog_filter: true,
    resets_to_auto_delay: true,
    ..SERIES_261X
};

const SERIES_2400: DcProfile = DcProfile {
    driver: Some(Driver::Scpi2400),
    voltage: scale(VOLTS_200, 200e-6, 210.0),
    current: scale(AMPS_2400, 1e-9, 1.05),
    knees: &[Knee { volts: 20.0, amps: 0.1 }],
    has_rear_terminals: true,
    ..PLAIN
};

const SERIES_2450: DcProfile = DcProfile {
    driver: Some(Driver::Tsp2450),
    voltage: scale(VOLTS_2450, 0.02, 210.0),
    current: scale(AMPS_2450, 1e-9, 1.05),
    has_tsp_link: true,
    interlock_volts: 42.0,
    ..SERIES_2400
};

const fn smu_4200(model: &'static str, is_high_power: bool, has_preamplifier: bool) -> DcProfile {
    let (top, amps, knees): (_, _, &[Knee]) = match is_high_power {
        true => (13, 1.05, &[Knee { volts: 21.0, amps: 0.105 }]),
        false => (12, 0.105, &[Knee { volts: 21.0, amps: 0.0105 }]),
    };
    let ranges = AMPS_4200.split_at(top).0.split_at(if has_preamplifier { 0 } else { 5 }).1;
    DcProfile {
        model,
        model_4200: Some(if is_high_power { "KI4210" } else { "KI4200" }),
        voltage: scale(VOLTS_200, 0.02, 210.0),
        current: scale(ranges, ranges[0].full_scale / 10.0, amps),
        knees,
        floor_amps: 1e-9,
        ..PLAIN
    }
}

/// The first is the default.
#[rustfmt::skip]
pub static SMUS: &[DcProfile] = &[
    DcProfile { model: "2636B", channels: 2, ..SERIES_263X },
    DcProfile { model: "2635B", ..SERIES_263X },
    DcProfile { model: "2634B", channels: 2, has_tsp_link: false, current: scale(AMPS_2636.split_at(1).1, 1e-10, 1.5), ..SERIES_263X },
    DcProfile { model: "2611B", ..SERIES_261X },
    DcProfile { model: "2612B", channels: 2, ..SERIES_261X },
    DcProfile { model: "2614B", channels: 2, has_tsp_link: false, ..SERIES_261X },
    DcProfile { model: "2601B", ..SERIES_260X },
    DcProfile { model: "2602B", channels: 2, ..SERIES_260X },
    DcProfile { model: "2604B", channels: 2, has_tsp_link: false, ..SERIES_260X },
    DcProfile { model: "2636A", channels: 2, ..SERIES_263X },
    DcProfile { model: "2635A", ..SERIES_263X },
    DcProfile { model: "2611A", ..SERIES_261X },
    DcProfile { model: "2612A", channels: 2, ..SERIES_261X },
    DcProfile { model: "2601A", ..SERIES_260X },
    DcProfile { model: "2602A", channels: 2, ..SERIES_260X },
    DcProfile { model: "2400", ..SERIES_2400 },
    DcProfile { model: "2401", voltage: scale(VOLTS_200.split_at(3).0, 200e-6, 21.0), knees: &[], ..SERIES_2400 },
    DcProfile {
        model: "2410",
        voltage: scale(VOLTS_1000, 200e-6, 1100.0),
        current: scale(AMPS_2410, 1e-9, 1.05),
        knees: &[Knee { volts: 20.0, amps: 0.02 }],
        ..SERIES_2400
    },
    DcProfile { model: "2450", ..SERIES_2450 },
    DcProfile {
        model: "2460",
        voltage: scale(VOLTS_2460, 0.2, 105.0),
        current: scale(AMPS_2460, 1e-6, 7.35),
        knees: &[Knee { volts: 7.0, amps: 5.0 }, Knee { volts: 10.0, amps: 4.0 }, Knee { volts: 20.0, amps: 1.0 }],
        reset_limits: [7.35, 105e-6],
        ..SERIES_2450
    },
    DcProfile {
        model: "2470",
        voltage: scale(VOLTS_2470, 0.2, 1100.0),
        knees: &[Knee { volts: 20.0, amps: 0.1 }, Knee { volts: 200.0, amps: 0.01 }],
        ..SERIES_2450
    },
    DcProfile {
        model: "2657A",
        voltage: scale(VOLTS_3000, 0.02, 3030.0),
        current: scale(AMPS_2657, 1e-10, 0.1212),
        knees: &[Knee { volts: 1500.0, amps: 0.02 }],
        is_high_voltage: true,
        reset_limits: [20.0, 1e-3],
        resets_to_auto_delay: true,
        ..SERIES_261X
    },
    smu_4200("4200-SMU", false, false),
    smu_4200("4201-SMU", false, false),
    smu_4200("4210-SMU", true, false),
    smu_4200("4211-SMU", true, false),
    smu_4200("4200-SMU+PA", false, true),
    smu_4200("4201-SMU+PA", false, true),
    smu_4200("4210-SMU+PA", true, true),
    smu_4200("4211-SMU+PA", true, true),
];

const DMM7510: DcProfile =
    DcProfile { model: "DMM7510", driver: Some(Driver::Dmm7510), shortest_pulse: f64::INFINITY, ..PLAIN };

pub static VOLTMETER: DcProfile =
    DcProfile { role: Role::Voltmeter, voltage: scale(VOLTS_DMM, 0.0, 1010.0), ..DMM7510 };
pub static AMMETER: DcProfile =
    DcProfile { role: Role::Ammeter, current: scale(AMPS_DMM, 0.0, 3.03), ..DMM7510 };

#[rustfmt::skip]
pub static CAP_METERS: &[CapProfile] = &[
    CapProfile { model: "4210-CVU", driver: None,                   hertz: [1e3, 10e6], ac_volts: [0.01, 0.1], bias_volts: [30.0, 30.0], reading_seconds: [5.6e-3, 0.088, 0.22], cvu: Some(("KICVU4210", Frequencies::ByDecade)) },
    CapProfile { model: "4215-CVU", driver: None,                   hertz: [1e3, 10e6], ac_volts: [0.01, 1.0], bias_volts: [30.0, 30.0], reading_seconds: [5.6e-3, 0.088, 0.22], cvu: Some(("KICVU4215", Frequencies::EveryKilohertz)) },
    CapProfile { model: "E4980A",   driver: Some(Driver::LcrE4980), hertz: [20.0, 2e6], ac_volts: [1e-4, 2.0], bias_volts: [40.0, 0.0],  reading_seconds: [5.6e-3, 0.088, 0.22], cvu: None },
    CapProfile { model: "E4980AL",  driver: Some(Driver::LcrE4980), hertz: [20.0, 1e6], ac_volts: [1e-4, 2.0], bias_volts: [2.0, 0.0],   reading_seconds: [0.012, 0.118, 0.343], cvu: None },
    CapProfile { model: "4284A",    driver: Some(Driver::Lcr4284),  hertz: [20.0, 1e6], ac_volts: [5e-3, 2.0], bias_volts: [40.0, 0.0],  reading_seconds: [0.03, 0.18, 0.82], cvu: None },
];

#[rustfmt::skip]
pub static PULSERS: &[PulserProfile] = &[
    PulserProfile {
        model: "4220-PGU",
        driver: None,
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
        driver: Some(Driver::Pulser81110),
        ranges: &[PulseRange { volts: 10.0, amps: 0.4, shortest_period: 20e-9, shortest_width: 10e-9, shortest_edge: 2e-9 }],
        longest_period: 999.0,
        longest_edge: 0.2,
        longest_burst: u32::MAX as u64,
    },
];

pub static ANALYZERS: &[AnalyzerProfile] = &[
    AnalyzerProfile { model: "4200-SCP2HR", driver: None, hertz: [1.0, 100e6] },
    AnalyzerProfile { model: "SCPI-analyzer", driver: Some(Driver::Analyzer), hertz: [9e3, 6.2e9] },
    AnalyzerProfile { model: "RSA306B", driver: None, hertz: [9e3, 6.2e9] },
];

pub static PMU: CardProfile =
    CardProfile { model: "4225-PMU", model_4200: "KIPMU4225", measures: true, has_rpm: true };
pub static BARE_PMU: CardProfile = CardProfile { has_rpm: false, ..PMU };
pub static VPU: CardProfile =
    CardProfile { model: "4220-PGU", model_4200: "KIVPU4220", measures: false, has_rpm: false };
