//! PRBLib's error numbers, which `prb_msg.h` is generated from.
//!
//! Those without a description are never returned; they exist so that old code compiles.

/// Errors count down from here.
pub const PR_ERROR_OFFSET: i32 = -1000;
/// `PrError` gives this minus the prober's own error number.
pub const PROBER_ERROR_OFFSET: i32 = -1500;

/// The test station number is not 1 to 4.
pub const BAD_TST_NUM: i32 = -1001;
/// The configuration file is malformed.
pub const BAD_CONFIG_DAT: i32 = -1002;
/// This prober lacks the function.
pub const FEAT_NOT_SUPPORT: i32 = -1003;
pub const PORT_ASS_FAIL: i32 = -1004;
/// The units could not be set.
pub const SET_UNITS_FAIL: i32 = -1005;
/// The probing mode could not be set.
pub const SET_MODE_FAIL: i32 = -1006;
pub const CLR_WAF_MAP: i32 = -1007;
/// There is no such probing mode.
pub const INVAL_MODE: i32 = -1008;
/// The die size could not be set.
pub const SET_DIE_FAIL: i32 = -1009;
pub const SET_PRESET_FAIL: i32 = -1010;
pub const BAD_MODE: i32 = -1011;
pub const TST_COMPL_FAIL: i32 = -1012;
/// The prober gave no usable answer.
pub const UNINTEL_RESP: i32 = -1013;
/// The move failed.
pub const MOVE_FAIL: i32 = -1014;
/// The operation failed.
pub const UNEXPE_ERROR: i32 = -1015;
/// A wafer could not be loaded or unloaded.
pub const LOAD_ERROR: i32 = -1016;
/// The chuck could not be raised or lowered.
pub const BAD_CHUCK: i32 = -1017;
pub const CHUCK_NOT_UP: i32 = -1018;
pub const INK_FAIL: i32 = -1019;
/// The prober did not answer in time.
pub const TIME_GONE: i32 = -1020;
pub const BAD_LEARN_FUNCT: i32 = -1021;
/// The wafer diameter could not be set.
pub const SET_DIAM_FAIL: i32 = -1022;
pub const SET_MATRIX_FAIL: i32 = -1023;
/// There is no such Z parameter.
pub const BAD_Z_PARAM: i32 = -1024;
pub const NO_RESPONSE: i32 = -1025;
pub const TOO_MANY_NAKS: i32 = -1026;
/// An argument is out of range or NULL.
pub const INVAL_PARAM: i32 = -1027;
/// The prober could not load the recipe.
pub const ERR_LOAD_FILE: i32 = -1028;
/// The wafer could not be aligned.
pub const ALIGN_FAIL: i32 = -1029;
/// The link to the prober failed.
pub const GPIB_ERROR: i32 = -1030;
pub const CHK_PORT_ASS: i32 = -1031;
pub const CHK_DEV_PROT: i32 = -1032;
pub const PR_MEM_ALLOC_ERR: i32 = -1033;
/// There is no such cassette.
pub const PR_NO_CASSETTE: i32 = -1034;
/// The flat angle could not be set.
pub const SET_FLAT_FAIL: i32 = -1035;
/// The reference die could not be set.
pub const SET_REF_DIE_FAIL: i32 = -1036;
/// The Z setting was refused.
pub const Z_PARAM_FAIL: i32 = -1037;
/// The configuration file could not be read.
pub const ERR_OPEN_PRBCNFG: i32 = -1038;
/// The configuration file says nothing about this station.
pub const NO_CNFG_DATA: i32 = -1039;
/// The configuration file gives no `PROBTYPE`.
pub const NO_PRB_TYPE: i32 = -1040;
/// `IO_MODE` is invalid.
pub const INVAL_PRB_MODE: i32 = -1041;
/// `OPTIONS` is invalid, or the options could not be read.
pub const INVAL_PRB_OPTIONS: i32 = -1042;
/// `DEVICE_NAME` is invalid.
pub const INVAL_DEVICE_NAME: i32 = -1043;
/// `DEVICE_IRQ` is invalid.
pub const INVAL_DEVICE_IRQ: i32 = -1044;
/// `BAUDRATE` is invalid.
pub const INVAL_BAUD_RATE: i32 = -1045;
/// A timeout is invalid.
pub const INVAL_TIMEOUT: i32 = -1046;
/// `GPIB_UNIT` is invalid.
pub const INVAL_GPIB_UNIT: i32 = -1047;
/// `GPIB_SLOT` is invalid.
pub const INVAL_GPIB_SLOT: i32 = -1048;
/// `GPIB_ADDRESS` is invalid.
pub const INVAL_GPIB_ADDRESS: i32 = -1049;
/// `GPIB_WRITEMODE` is invalid.
pub const INVAL_GPIB_WRITE_MODE: i32 = -1050;
/// `GPIB_READMODE` is invalid.
pub const INVAL_GPIB_READ_MODE: i32 = -1051;
/// `GPIB_TERMINATOR` is invalid.
pub const INVAL_GPIB_TERMINATOR: i32 = -1052;
pub const INVAL_KULT_PATH: i32 = -1053;
pub const INVAL_PRB_LIB: i32 = -1054;
pub const INVAL_PRB_CNFG_FUNC: i32 = -1055;
/// `MAX_SLOT` is invalid.
pub const INVAL_PRB_MAX_SLOTS: i32 = -1056;
/// `MAX_CASSETTE` is invalid.
pub const INVAL_PRB_MAX_CASSETTES: i32 = -1057;
/// The quadrant could not be set.
pub const SET_QUAD_FAIL: i32 = -1058;
/// The cassette has no wafer to load.
pub const NO_UNPROBED_WAFERS: i32 = -1059;
/// The chuck temperature could not be set.
pub const SET_TEMPERATURE_FAIL: i32 = -1060;
/// The chuck temperature could not be read.
pub const QUERY_TEMPERATURE_FAIL: i32 = -1061;
/// The pod could not be locked or clamped.
pub const SMIF_LOCK_FAIL: i32 = -1062;
/// The array is too small.
pub const INVALID_ARRAY_SIZE: i32 = -1063;
/// No service request came in time.
pub const NO_SRQ_FOUND: i32 = -1064;
pub const UNKNOWN_SRQ_FOUND: i32 = -1065;
pub const INVALID_SRQ_FILE: i32 = -1066;
