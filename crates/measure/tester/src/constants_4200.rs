//! The numbers that only 4200 modules use. `lpt_4200.h` declares them all.

/// Modes of `pg2_init`.
pub const PULSE_MODE_PULSE: i32 = 0;
pub const PULSE_MODE_SARB: i32 = 1;
pub const PULSE_MODE_ARB: i32 = 2;

/// Modes of `pulse_exec`.
pub const PULSE_MODE_SIMPLE: i32 = 0;
pub const PULSE_MODE_ADVANCED: i32 = 1;

/// Modes of `pulse_trig`.
pub const PULSE_MODE_BURST: i32 = 0;
pub const PULSE_MODE_CONTINUOUS: i32 = 1;

/// Values of `pulse_output` and `pulse_output_mode`.
pub const PULSE_OUTPUT_OFF: i32 = 0;
pub const PULSE_OUTPUT_ON: i32 = 1;
pub const PULSE_OUTPUT_NORMAL: i32 = 0;
pub const PULSE_OUTPUT_COMPLEMENT: i32 = 1;

/// Range types of `pulse_ranges`.
pub const PULSE_MEAS_AUTO: i32 = 0;
pub const PULSE_MEAS_LTD_AUTO: i32 = 1;
pub const PULSE_MEAS_FIXED: i32 = 2;

/// What a segment measures.
pub const PULSE_MEAS_NONE: i32 = 0;
pub const PULSE_MEAS_SMEAN_PER: i32 = 1;
pub const PULSE_MEAS_WFM_PER: i32 = 2;
pub const PULSE_MEAS_SMEAN_BURST: i32 = 3;
pub const PULSE_MEAS_WFM_BURST: i32 = 4;

/// Readings for each pulse, or their mean.
pub const PULSE_ACQ_PPERIOD: i32 = 0;
pub const PULSE_ACQ_PBURST: i32 = 1;

/// What a sweep or a step changes.
pub const PULSE_NONE_SP: i32 = 0;
pub const PULSE_BASE_SP: i32 = 1;
pub const PULSE_AMPLITUDE_SP: i32 = 2;
pub const PULSE_DC_SP: i32 = 3;
pub const PULSE_PERIOD_SP: i32 = 4;
pub const PULSE_WIDTH_SP: i32 = 5;
pub const PULSE_RISE_SP: i32 = 6;
pub const PULSE_FALL_SP: i32 = 7;
pub const PULSE_DUAL_BASE_SP: i32 = 8;
pub const PULSE_DUAL_AMPLITUDE_SP: i32 = 9;
pub const PULSE_DUAL_DC_SP: i32 = 10;

/// What `pulse_exec_status` returns.
pub const PMU_TEST_STATUS_IDLE: i32 = 0;
pub const PMU_TEST_STATUS_RUNNING: i32 = 1;

/// The modifier of `rpm_config`, and its values.
pub const KI_RPM_PATHWAY: i32 = 0;
pub const KI_RPM_PULSE: i32 = 0;
pub const KI_RPM_CV_2W: i32 = 1;
pub const KI_RPM_CV_4W: i32 = 2;
pub const KI_RPM_SMU: i32 = 3;

/// `setmode` modifiers for pulse cards.
pub const KI_PXU_LLC_MAX_ITERATIONS: u32 = 13171;
pub const KI_PXU_CH1_LLC_TOLERANCE: u32 = 13172;
pub const KI_PXU_CH2_LLC_TOLERANCE: u32 = 13173;
pub const KI_PXU_CH1_LLC_OFFSET: u32 = 13176;
pub const KI_PXU_CH2_LLC_OFFSET: u32 = 13177;

/// More of them, whose numbers are ours.
pub const KI_PXU_CH1_EXECUTE_STANDBY: u32 = 13900;
pub const KI_PXU_CH2_EXECUTE_STANDBY: u32 = 13901;
pub const KI_PMU_CH1_OFFSET_CURR_COMP: u32 = 13902;
pub const KI_PMU_CH2_OFFSET_CURR_COMP: u32 = 13903;

/// `getstatus` codes for pulse cards.
pub const KI_VPU_PERIOD: u32 = 13001;
pub const KI_VPU_TRIG_POLARITY: u32 = 13002;
pub const KI_VPU_CARD_STATUS: u32 = 13003;
pub const KI_VPU_TRIG_SOURCE: u32 = 13004;
pub const KI_VPU_CH1_RANGE: u32 = 13100;
pub const KI_VPU_CH2_RANGE: u32 = 13101;
pub const KI_VPU_CH1_RISE: u32 = 13102;
pub const KI_VPU_CH2_RISE: u32 = 13103;
pub const KI_VPU_CH1_FALL: u32 = 13104;
pub const KI_VPU_CH2_FALL: u32 = 13105;
pub const KI_VPU_CH1_WIDTH: u32 = 13106;
pub const KI_VPU_CH2_WIDTH: u32 = 13107;
pub const KI_VPU_CH1_VHIGH: u32 = 13108;
pub const KI_VPU_CH2_VHIGH: u32 = 13109;
pub const KI_VPU_CH1_VLOW: u32 = 13110;
pub const KI_VPU_CH2_VLOW: u32 = 13111;
pub const KI_VPU_CH1_DELAY: u32 = 13112;
pub const KI_VPU_CH2_DELAY: u32 = 13113;
pub const KI_VPU_CH1_ILIMIT: u32 = 13114;
pub const KI_VPU_CH2_ILIMIT: u32 = 13115;
pub const KI_VPU_CH1_BURST_COUNT: u32 = 13116;
pub const KI_VPU_CH2_BURST_COUNT: u32 = 13117;
pub const KI_VPU_CH1_TEST_STATUS: u32 = 13118;
pub const KI_VPU_CH2_TEST_STATUS: u32 = 13119;
pub const KI_VPU_CH1_DC_OUTPUT: u32 = 13120;
pub const KI_VPU_CH2_DC_OUTPUT: u32 = 13121;
pub const KI_VPU_CH1_LOAD: u32 = 13122;
pub const KI_VPU_CH2_LOAD: u32 = 13123;

/// `setmode` modifiers that take an SMU off its node with 0, and put it back with 1.
pub const KI_OUTP_RELAY_STATE: u32 = 10042;
pub const KI_SHIELD_RELAY_STATE: u32 = 10043;

/// Values of `KI_OUTP_RELAY_STATE`.
pub const KI_OUTP_HIZ: i32 = 0;
pub const KI_OUTP_NORM: i32 = 1;

/// Admittance and its phase, as a value of `KI_CVU_MEASURE_MODEL`.
pub const KI_CVU_TYPE_YTH: i32 = 7;

/// `setmode` modifiers for the capacitance unit. The number of the last is ours.
pub const KI_CVU_DC_SRC_HI: u32 = 14009;
pub const KI_CVU_DC_SRC_LO: u32 = 14010;
pub const KI_CVU_AC_SRC_HI: u32 = 14011;
pub const KI_CVU_AC_MEAS_LO: u32 = 14012;
pub const KI_CVU_SET_CONSTANT_FILE: u32 = 14018;
pub const KI_CVU_DCV_OFFSET: u32 = 15007;
pub const KI_CVU_FREQ_STEPSIZE: u32 = 14900;

/// `getstatus` codes for the capacitance unit.
pub const KI_CVU_MEASURE_STATUS: u32 = 15000;
pub const KI_CVU_MEASURE_TSTAMP: u32 = 15001;
pub const KI_CVU_FREQUENCY: u32 = 15002;
pub const KI_CVU_ACI_RANGE: u32 = 15003;
pub const KI_CVU_ACI_PRESENT_RANGE: u32 = 15004;
pub const KI_CVU_ACV_LEVEL: u32 = 15005;
pub const KI_CVU_DCV_LEVEL: u32 = 15006;

/// Where `cviv_config` switches a channel.
pub const KI_CVIV_OPEN: i32 = 0;
pub const KI_CVIV_SMU: i32 = 1;
pub const KI_CVIV_CVH: i32 = 2;
pub const KI_CVIV_CVL: i32 = 3;
pub const KI_CVIV_CV_GRD: i32 = 4;
pub const KI_CVIV_GNDU: i32 = 5;
pub const KI_CVIV_AC_COUPLED_AC_GND: i32 = 6;
pub const KI_CVIV_BT_CVH: i32 = 7;
pub const KI_CVIV_BT_CVL: i32 = 8;
pub const KI_CVIV_BT_LOI_CVH: i32 = 9;
pub const KI_CVIV_BT_LOI_CVL: i32 = 10;
pub const KI_CVIV_BT_AC_GND: i32 = 11;

/// The channel that stands for all four, and its modes.
pub const KI_CVIV_CHANNEL_ALL: i32 = 5;
pub const KI_CVIV_CVU_4WIRE: i32 = 0;
pub const KI_CVIV_CVU_2WIRE: i32 = 1;
