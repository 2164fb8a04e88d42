//! The numbers that C code passes to `setmode`, `getstatus` and the like. `lptdef.h` declares them all.

/// Ends a connection list.
pub const KI_EOC: i32 = 0;
pub const SITE0: i32 = 0;
pub const SITE1: i32 = 1;
pub const REF_OFF: i32 = 0;
pub const REF_ON: i32 = 1;

/// `pgu_mode` values.
pub const LPT_PGU_SINGLE: i32 = 0;
pub const LPT_PGU_CONTINUOUS: i32 = 1;
pub const LPT_PGU_BURST: i32 = 2;

/// `setmode` modifiers for `KI_SYSTEM`.
pub const KI_TRIGMODE: u32 = 10001;
pub const KI_AVGNUMBER: u32 = 10002;
pub const KI_AVGTIME: u32 = 10003;
pub const KI_CC_AUTO: u32 = 10030;
pub const KI_CC_SRC_DLY: u32 = 10031;
pub const KI_CC_COMP_DLY: u32 = 10032;
pub const KI_CC_MEAS_DLY: u32 = 10033;
pub const KI_MX_DEFMODE: u32 = 10037;
pub const KI_HICURRENT: u32 = 10038;

/// `setmode` modifiers for SMUs and meters.
pub const KI_INTGPLC: u32 = 10028;
pub const KI_AVGMODE: u32 = 10029;
pub const KI_LIM_INDCTR: u32 = 10036;
pub const KI_IMTR: u32 = 10039;
pub const KI_VMTR: u32 = 10040;
pub const KI_LIM_MODE: u32 = 10041;
pub const KI_DELAY_FACTOR: u32 = 10054;
pub const KI_MEAS_DELAY: u32 = 10101;
pub const KI_MEAS_DELAY_FACTOR: u32 = 10102;
pub const KI_SENSE: u32 = 10103;
pub const KI_SETTLE_MODE: u32 = 10104;
pub const KI_MAX_VOLTAGE: u32 = 10105;

/// `setmode` modifiers for capacitance meters.
pub const KI_CVU_FREQ: u32 = 10110;
pub const KI_CVU_ACV: u32 = 10111;
pub const KI_CVU_SPEED: u32 = 10112;
pub const KI_CVU_MODEL: u32 = 10113;
pub const KI_CVU_LENGTH: u32 = 10114;
pub const KI_CVU_CORRECT: u32 = 10115;
pub const KI_CVU_MEASURE_MODEL: u32 = 14000;
pub const KI_CVU_MEASURE_SPEED: u32 = 14001;
pub const KI_CVU_DELAY_FACTOR: u32 = 14002;
pub const KI_CVU_FILTER_FACTOR: u32 = 14003;
pub const KI_CVU_APERTURE: u32 = 14004;
pub const KI_CVU_CABLE_CORRECT: u32 = 14005;
pub const KI_CVU_OPEN_COMPENSATE: u32 = 14006;
pub const KI_CVU_SHORT_COMPENSATE: u32 = 14007;
pub const KI_CVU_LOAD_COMPENSATE: u32 = 14008;

/// `setmode` values.
pub const KI_OFF: f64 = 1.0;
pub const KI_ON: f64 = 2.0;
pub const KI_ABSOLUTE: f64 = 22.0;
pub const KI_NORMAL: f64 = 23.0;
pub const KI_INTEGRATE: f64 = 24.0;
pub const KI_AVERAGE: f64 = 25.0;
pub const KI_MEASX: f64 = 26.0;
pub const KI_VALUE: f64 = 34.0;
pub const KI_INDICATOR: f64 = 35.0;
pub const KI_HIGH: f64 = 36.0;
pub const KI_LOW: f64 = 37.0;
pub const KI_S400: f64 = 38.0;
pub const KI_DMM: f64 = 39.0;
pub const KI_ELECTROMETER: f64 = 40.0;

/// The same values as integers.
pub const KI_IOFF: i32 = 1;
pub const KI_ION: i32 = 2;
pub const KI_IABSOLUTE: i32 = 22;
pub const KI_INORMAL: i32 = 23;
pub const KI_IINTEGRATE: i32 = 24;
pub const KI_IAVERAGE: i32 = 25;
pub const KI_IMEASX: i32 = 26;
pub const KI_IVALUE: i32 = 34;
pub const KI_IINDICATOR: i32 = 35;
pub const KI_IHIGH: i32 = 36;
pub const KI_ILOW: i32 = 37;
pub const KI_IS400: i32 = 38;
pub const KI_IDMM: i32 = 39;
pub const KI_IELECTROMETER: i32 = 40;

/// Values of `KI_MEAS_DELAY`.
pub const KI_DELAY_OFF: f64 = 0.0;
pub const KI_DELAY_AUTO: f64 = -1.0;

/// Values of `KI_SETTLE_MODE`.
pub const KI_SETTLE_SMOOTH: i32 = 0;
pub const KI_SETTLE_FAST_RANGE: i32 = 1;
pub const KI_SETTLE_FAST_POLARITY: i32 = 2;
pub const KI_SETTLE_DIRECT_IRANGE: i32 = 3;
pub const KI_SETTLE_FAST_ALL: i32 = 128;

/// Values of `KI_CVU_MEASURE_MODEL`.
pub const KI_CVU_TYPE_ZTH: i32 = 0;
pub const KI_CVU_TYPE_RJX: i32 = 1;
pub const KI_CVU_TYPE_CPGP: i32 = 2;
pub const KI_CVU_TYPE_CSRS: i32 = 3;
pub const KI_CVU_TYPE_CPD: i32 = 4;
pub const KI_CVU_TYPE_CSD: i32 = 5;
pub const KI_CVU_TYPE_RAW: i32 = 6;

/// Values of `KI_CVU_MEASURE_SPEED`.
pub const KI_CVU_SPEED_FAST: i32 = 0;
pub const KI_CVU_SPEED_NORMAL: i32 = 1;
pub const KI_CVU_SPEED_QUIET: i32 = 2;
pub const KI_CVU_SPEED_CUSTOM: i32 = 3;

/// `getstatus` codes.
pub const KI_IPVALUE: u32 = 12001;
pub const KI_VPVALUE: u32 = 12002;
pub const KI_CPRANGE: u32 = 12003;
pub const KI_GPRANGE: u32 = 12004;
pub const KI_IPRANGE: u32 = 12005;
pub const KI_VPRANGE: u32 = 12006;
pub const KI_CARANGE: u32 = 12007;
pub const KI_GARANGE: u32 = 12008;
pub const KI_IARANGE: u32 = 12009;
pub const KI_VARANGE: u32 = 12010;
pub const KI_CMRANGE: u32 = 12013;
pub const KI_GMRANGE: u32 = 12014;
pub const KI_IMRANGE: u32 = 12015;
pub const KI_VMRANGE: u32 = 12016;
pub const KI_COMPLNC: u32 = 12019;
pub const KI_RANGE_COMPLIANCE: u32 = 12022;
/// As `KI_COMPLNC`, but of the SMU's last reading and not of the present.
pub const LPT_READING_COMPLNC: u32 = 12900;

/// What `getstatus` returns for a code that the instrument lacks.
pub const UT_INVLDPRM: i32 = -122;

/// Values that stand in for a reading.
pub const INST_OVERRANGE: f64 = 1e22;
pub const LPT_CURRENT_OVERLOAD: f64 = 2e22;
pub const LPT_OSCILLATION: f64 = 3e22;
pub const LPT_THERMAL_SHUTDOWN: f64 = 4e22;
pub const LPT_SOA_EXCEEDED: f64 = 5e22;
pub const LPT_PULSE_TOO_SHORT: f64 = 6e22;
pub const SOURCE_LIMIT: f64 = 7e22;
pub const MEAS_NOT_PERFORMED: f64 = 1e23;

// The header generator needs literals, so the compiler holds them to the one definition.
const _: () = {
    use lpt_instrument::special::*;
    assert!(
        INST_OVERRANGE == OVERRANGE && LPT_CURRENT_OVERLOAD == OVERLOAD && LPT_OSCILLATION == OSCILLATION
    );
    assert!(LPT_THERMAL_SHUTDOWN == THERMAL_SHUTDOWN && LPT_SOA_EXCEEDED == SAFE_OPERATING_AREA);
    assert!(
        LPT_PULSE_TOO_SHORT == PULSE_TOO_SHORT
            && SOURCE_LIMIT == COMPLIANCE
            && MEAS_NOT_PERFORMED == NOT_MEASURED
    );
};
