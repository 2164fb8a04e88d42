//! LPTLib's error numbers.

use serde::{Deserialize, Serialize};

/// The error numbers that this library raises. C callers get them negated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Code {
    Skipped = 20,
    Fatal = 21,
    SolverFailed = 22,
    TooManyArguments = 24,
    InUse = 25,
    BadConfiguration = 88,
    ConnectionCount = 100,
    NotAPin = 101,
    DangerousConnection = 103,
    NotOnMatrix = 104,
    NoPathway = 105,
    PathwayTaken = 106,
    OutOfPathways = 107,
    NotConfigured = 108,
    BadStation = 109,
    GroundMissing = 110,
    NoMatrix = 113,
    ConnectionNotAllowed = 114,
    LiveSwitching = 118,
    TooManyTriggers = 121,
    BadParameter = 122,
    ScanTableFull = 124,
    TimerNotEnabled = 129,
    BadModifierValue = 137,
    TooManyPoints = 138,
    NothingToTimestamp = 141,
    CannotBind = 142,
    BindUnavailable = 143,
    Unsupported = 152,
    UnitNotConfigured = 153,
    UnknownName = 154,
    UnknownId = 155,
    /// Also raised for an open interlock.
    SourceNotOperating = 160,
    ConflictingModes = 191,
    LevelTooLarge = 200,
    CurrentLimitTooSmall = 202,
    CurrentLimitTooLarge = 203,
    CurrentRangeTooLarge = 204,
    VoltageLimitTooLarge = 206,
    VoltageRangeTooLarge = 207,
    SafeAreaExceeded = 218,
    ThermalShutdown = 221,
    VoltageLimitTooSmall = 230,
    RangeTooSmall = 231,
    CapacitanceRangeTooLarge = 235,
    MeasurementTimeout = 239,
    BusTimeout = 250,
    NoBus = 252,
    BadSecondaryAddress = 253,
    BadPrimaryAddress = 254,
    Internal = 601,
    /// The link to an instrument failed.
    Network = 611,
    /// An instrument reported an error, or its reply made no sense.
    Protocol = 612,
    /// A replayed run made a call that the trace does not have.
    ReplayDiverged = 613,
    WrongPulseMode = 804,
    TooManyPulsePoints = 805,
    TooFewPulsePoints = 806,
    SegmentJump = 820,
    WindowPastSegment = 821,
    SequenceJump = 822,
    WindowWithoutType = 823,
    /// Also raised for a two-level pulse whose times do not fit together.
    BadWindow = 824,
    RealTimeFetch = 825,
    NoPulseChannel = 826,
    BadPulseTiming = 827,
    TooManySegments = 828,
    SpanTooLarge = 829,
    TooManySamples = 831,
    SlewTooSlow = 832,
    BadTriggerSource = 833,
    SegmentUnsampled = 835,
    NoRpm = 837,
    PulseUnsampled = 838,
    WindowUnsampled = 839,
    RelayOpenOnRpm = 840,
    BadTimeStep = 843,
    BadSweepStep = 844,
    NoSweep = 845,
    LevelOutOfReach = 846,
    OutputNotSetUp = 847,
    SweepLengthsDiffer = 848,
    SampleRatesDiffer = 850,
    BadStepMix = 851,
}

impl Code {
    /// An error with this number.
    #[cold]
    pub fn with(self, text: impl Into<String>) -> Error {
        Error { number: self as i32, text: text.into().into_boxed_str() }
    }
}

/// An LPTLib error: a number and a sentence for the error log.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("E{number:04}: {text}")]
pub struct Error {
    pub number: i32,
    pub text: Box<str>,
}

impl Error {
    /// The status that C callers get.
    pub fn status(&self) -> i32 {
        -self.number
    }

    pub fn is(&self, code: Code) -> bool {
        self.number == code as i32
    }

    /// Argument number `position`, counted from 1, is not what `expected` says.
    #[cold]
    pub fn bad_parameter(position: usize, expected: &str) -> Self {
        Code::BadParameter.with(format!("Illegal value for parameter #{position}: expected {expected}."))
    }
}

pub type Result<T> = std::result::Result<T, Error>;
