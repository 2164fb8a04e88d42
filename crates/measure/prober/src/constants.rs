//! PRBLib's constants, which `prb.h` is generated from.

/// Success. It is 1, not 0.
pub const PR_OK: i32 = 1;

/// Other results that are not errors.
pub const PR_MOVECOMPLETE: i32 = 2;
pub const PR_WAFERCOMPLETE: i32 = 4;
pub const PR_CASSETTECOMPLETE: i32 = 8;
pub const PR_LOTEND: i32 = 10;

/// A wafer was rejected, and the caller must load the next.
pub const PR_WAFER_REJECT_LOAD: i32 = 12;

/// A wafer was rejected, and the prober has loaded the next.
pub const PR_WAFER_REJECT_NOLOAD: i32 = 14;

/// Chuck positions. Down means that the probes are off the wafer.
pub const PR_CHUCK_DOWN: i32 = 0;
pub const PR_CHUCK_UP: i32 = 1;

/// Readiness, from `PrStatus`.
pub const PR_NOT_READY: i32 = 0;
pub const PR_READY: i32 = 1;

/// Units: mils or millimetres.
pub const PR_ENGLISH: i32 = 0;
pub const PR_METRIC: i32 = 1;

/// Probing modes.
pub const PR_MODE_MANUAL: i32 = 1;
pub const PR_MODE_EXTERNAL: i32 = 2;
pub const PR_MODE_EDGE: i32 = 3;
pub const PR_MODE_MATRIX: i32 = 4;
pub const PR_MODE_CIRCULAR: i32 = 5;
pub const PR_MODE_AUTO: i32 = 6;
pub const PR_MODE_LEARN: i32 = 6;

/// States for `PrSetSlotStatus`.
pub const PR_SLOT_SKIP: i32 = 1;
pub const PR_SLOT_PROBED: i32 = 2;
pub const PR_SLOT_UNPROBED: i32 = 3;

/// States from `PrCassetteMap`.
pub const PR_SLOT_STATUS_UNMAPPED: i32 = 1;
pub const PR_SLOT_STATUS_INPROCESS: i32 = 2;
pub const PR_SLOT_STATUS_EMPTY: i32 = 3;
pub const PR_SLOT_STATUS_UNPROBED: i32 = 4;
pub const PR_SLOT_STATUS_PROBED: i32 = 5;
pub const PR_SLOT_STATUS_PROBLEM: i32 = 6;
pub const PR_SLOT_STATUS_UNSCHEDULED: i32 = 7;

/// Modes for `PrZTravel`.
pub const PR_Z_TRAVEL_LIMITS: i32 = 0;
pub const PR_Z_TRAVEL_EDGE: i32 = 1;
pub const PR_Z_TRAVEL_PROFILE: i32 = 2;

/// Selectors for `PrZParams`.
pub const PR_Z_OVERTRAVEL: i32 = 1;
pub const PR_Z_CLEARANCE: i32 = 2;
pub const PR_Z_UP_LIMIT: i32 = 3;
pub const PR_Z_DOWN_LIMIT: i32 = 4;
pub const PR_Z_ALIGN_HEIGHT: i32 = 5;

/// Reasons for unloading a wafer.
pub const PR_NORMAL_UNLOAD: i32 = 0;
pub const PR_PROFILE_FAIL: i32 = 3;
pub const PR_ALIGN_FAIL: i32 = 4;

/// Arguments of `PrSetPipeline`.
pub const PR_DISABLE_PIPELINE: i32 = 0;
pub const PR_ENABLE_PIPELINE: i32 = 1;

/// Quadrants. The fourth keeps its traditional spelling.
pub const PR_FIRST_QUADRANT: i32 = 1;
pub const PR_SECOND_QUADRANT: i32 = 2;
pub const PR_THIRD_QUADRANT: i32 = 3;
pub const PR_FORTH_QUADRANT: i32 = 4;

/// Methods for `PrNeedleClean`.
pub const PR_CLEAN_NONE: i32 = 0;
pub const PR_CLEAN_BRUSH: i32 = 1;
pub const PR_CLEAN_FIBER: i32 = 2;
pub const PR_CLEAN_CERAMIC: i32 = 3;
pub const PR_CLEAN_METAL: i32 = 4;
pub const PR_CLEAN_STICKY: i32 = 5;
pub const PR_CLEAN_BLOW: i32 = 6;

/// Arguments of `PrSmifLock`. Locking is 0.
pub const PR_SMIF_LOCK: i32 = 0;
pub const PR_SMIF_UNLOCK: i32 = 1;

/// Arguments of `PrSmifClamp`.
pub const PR_SMIF_UNCLAMP: i32 = 0;
pub const PR_SMIF_CLAMP: i32 = 1;

/// Machine states, as the letters of an Accretech prober: `I`, `C`, `R`, `E`, `X`, `W` and a space.
pub const PR_SMIF_WAITING: i32 = 73;
pub const PR_SMIF_CARD_REPLACE: i32 = 67;
pub const PR_SMIF_LOT_PROCESS: i32 = 82;
pub const PR_SMIF_ERROR_STATE: i32 = 69;
pub const PR_SMIF_UNKNOWN: i32 = 88;
pub const PR_SMIF_TESTING: i32 = 87;
pub const PR_SMIF_NOT_TESTING: i32 = 32;

/// Other SMIF switches.
pub const PR_SMIF_NOT_SENSE_WAFER: i32 = 0;
pub const PR_SMIF_SENSE_WAFER: i32 = 1;
pub const PR_SMIF_STOP_PROBING: i32 = 0;
pub const PR_SMIF_RESUME_PROBING: i32 = 1;

/// Places in the array of `PrSmifStatus`, and its length.
pub const SMIF_OPER_MODE_OFFSET: i32 = 1;
pub const SMIF_LATCH_STATUS_OFFSET: i32 = 2;
pub const SMIF_CASS_HOME_OFFSET: i32 = 3;
pub const SMIF_POD_PRESENT_OFFSET: i32 = 4;
pub const SMIF_CLAMP_STATUS_OFFSET: i32 = 5;
pub const MAX_SMIF_STATUS_ITEMS: i32 = 6;

/// Values in that array.
pub const SMIF_NORMAL_OPER_MODE: i32 = 0;
pub const SMIF_GEM_OPER_MODE: i32 = 1;
pub const SMIF_EXTRERNAL_OPER_MODE: i32 = 2;
pub const SMIF_SORTLINK_OPER_MODE: i32 = 3;
pub const SMIF_LATCH_STATUS_UNKNOWN: i32 = 0;
pub const SMIF_LATCH_STATUS_UNLATCH: i32 = 1;
pub const SMIF_LATCH_STATUS_LATCH: i32 = 2;
pub const SMIF_CLAMP_STATUS_UNCLAMPED: i32 = 0;
pub const SMIF_CLAMP_STATUS_CLAMPED: i32 = 1;
pub const SMIF_CASSETTE_HOME: i32 = 1;
pub const SMIF_CASSETTE_PRESENT: i32 = 1;

/// Sizes.
pub const MAXSLOTCOUNT: i32 = 25;
pub const MAXPROBERS: i32 = 4;
