//! LPTLib's error numbers.

use serde::{Deserialize, Serialize};

/// The error numbers that this library raises. C callers get them negated. The manual lists them from here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Code {
    /// The call was skipped, because an earlier one has failed. `devint` clears the error.
    Skipped = 20,
    /// The simulator could not solve the circuit.
    SolverFailed = 22,
    /// A connection list has more than 256 entries.
    TooManyArguments = 24,
    /// Another process is using the instrument.
    InUse = 25,
    /// `tester.toml`, the netlist or a variable is bad. Every call fails, and `devint` tries again.
    BadConfiguration = 88,
    /// A connection list has too few entries.
    ConnectionCount = 100,
    /// An item of a connection list is not a pin.
    NotAPin = 101,
    /// An SMU or a pulser would be tied to ground.
    DangerousConnection = 103,
    /// An item of a connection list is not on the matrix.
    NotOnMatrix = 104,
    /// There is no such pathway.
    NoPathway = 105,
    /// The pathway is taken.
    PathwayTaken = 106,
    /// No pathway is left.
    OutOfPathways = 107,
    /// An item of a connection list is not configured.
    NotConfigured = 108,
    /// There is no such test station.
    BadStation = 109,
    /// `delcon` removed ground and left an SMU connected.
    GroundMissing = 110,
    /// The tester has no matrix.
    NoMatrix = 113,
    /// The connection would break a cap, or the call cannot be mirrored onto a second site.
    ConnectionNotAllowed = 114,
    /// A relay or the prober cannot move, because a source is not at zero.
    LiveSwitching = 118,
    /// There are more than 32 triggers.
    TooManyTriggers = 121,
    /// An argument is bad, such as a null pointer, NaN or a negative time.
    BadParameter = 122,
    /// The scan table has more than 256 entries.
    ScanTableFull = 124,
    /// The timer is not enabled.
    TimerNotEnabled = 129,
    /// A value for `setmode` is bad.
    BadModifierValue = 137,
    /// A sweep has more than 1 000 001 points.
    TooManyPoints = 138,
    /// There is no measurement to give the time of.
    NothingToTimestamp = 141,
    /// `insbind` needs one SMU and one capacitance meter.
    CannotBind = 142,
    /// `insbind` needs an SMU that is not bound yet.
    BindUnavailable = 143,
    /// The instrument does not have this function.
    Unsupported = 152,
    /// The instrument is not configured.
    UnitNotConfigured = 153,
    /// No instrument has this name.
    UnknownName = 154,
    /// No instrument has this ID.
    UnknownId = 155,
    /// A source is not working, or its interlock is open.
    SourceNotOperating = 160,
    /// Two settings contradict each other.
    ConflictingModes = 191,
    /// A level is past the top range or past a cap.
    LevelTooLarge = 200,
    /// A current limit is too small.
    CurrentLimitTooSmall = 202,
    /// A current limit is too large.
    CurrentLimitTooLarge = 203,
    /// No current range is that large.
    CurrentRangeTooLarge = 204,
    /// A voltage limit is too large.
    VoltageLimitTooLarge = 206,
    /// No voltage range is that large.
    VoltageRangeTooLarge = 207,
    /// A voltage limit is too small.
    VoltageLimitTooSmall = 230,
    /// A level is past the range that has been fixed.
    RangeTooSmall = 231,
    /// No capacitance range is that large.
    CapacitanceRangeTooLarge = 235,
    /// An instrument did not reply in time.
    MeasurementTimeout = 239,
    /// A GPIB transfer timed out.
    BusTimeout = 250,
    /// The configuration has no GPIB bus.
    NoBus = 252,
    /// A secondary GPIB address is bad.
    BadSecondaryAddress = 253,
    /// A primary GPIB address is bad.
    BadPrimaryAddress = 254,
    /// liblpt itself has failed. The sources are zeroed.
    Internal = 601,
    /// The link to an instrument could not be made or has broken, or the instrument has restarted.
    Network = 611,
    /// An instrument reported an error, or its reply made no sense.
    Protocol = 612,
    /// A replayed run made a call that the trace does not have.
    ReplayDiverged = 613,
    /// The call does not fit the mode of `pg2_init`.
    WrongPulseMode = 804,
    /// A waveform or a pulse sweep has too many points.
    TooManyPulsePoints = 805,
    /// A waveform or a sequence has too few points.
    TooFewPulsePoints = 806,
    /// The level jumps between two segments.
    SegmentJump = 820,
    /// A measure window ends after its segment.
    WindowPastSegment = 821,
    /// The level jumps between two sequences.
    SequenceJump = 822,
    /// A segment has a measure window but no measure type.
    WindowWithoutType = 823,
    /// A measure window is empty, or the times of a two-level pulse do not fit together.
    BadWindow = 824,
    /// The readings cannot be fetched, because they went to `pulse_measrt`.
    RealTimeFetch = 825,
    /// No pulse channel has been set up.
    NoPulseChannel = 826,
    /// The times of a pulse or a segment do not fit together.
    BadPulseTiming = 827,
    /// A channel has more than 2048 segments.
    TooManySegments = 828,
    /// A pulse's base and top are too far apart.
    SpanTooLarge = 829,
    /// A channel would take a million samples or more.
    TooManySamples = 831,
    /// An edge is too slow.
    SlewTooSlow = 832,
    /// There is no such trigger source.
    BadTriggerSource = 833,
    /// A segment gets no sample at this sample rate.
    SegmentUnsampled = 835,
    /// A current clamp needs an RPM.
    NoRpm = 837,
    /// A pulse gets no sample at this sample rate.
    PulseUnsampled = 838,
    /// A measure window gets no sample at this sample rate.
    WindowUnsampled = 839,
    /// A segment cannot open the relay on one of the RPM's ranges.
    RelayOpenOnRpm = 840,
    /// A time step is not a multiple of 10 ns.
    BadTimeStep = 843,
    /// A sweep's step does not lead from its start to its stop.
    BadSweepStep = 844,
    /// No channel sweeps.
    NoSweep = 845,
    /// A level is out of reach into the stated load.
    LevelOutOfReach = 846,
    /// `pulse_output` has not turned the channel on.
    OutputNotSetUp = 847,
    /// The channels' sweeps have different numbers of points.
    SweepLengthsDiffer = 848,
    /// The cards of one test have different sample rates.
    SampleRatesDiffer = 850,
    /// The channels' steps do not match, or a channel both sweeps and steps.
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
