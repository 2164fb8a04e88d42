//! A wafer prober, as one stream of commands and replies that can be traced and replayed.
//!
//! Lengths are millimetres and temperatures degrees Celsius, whatever units the test program chose.
//! Cassettes and slots count from 1. Die coordinates are the program's: the reference die and the
//! quadrant define them.

use serde::{Deserialize, Serialize};

/// Something that puts wafers under the probes.
pub trait Prober: Send {
    /// Carries out one command and waits for it to finish.
    ///
    /// A command that the prober lacks gives [`ProberError::Unsupported`] and does nothing. A motion is
    /// never repeated after a timeout.
    fn execute(&mut self, command: &ProberCommand) -> Result<ProberReply, ProberError>;
}

/// What a prober can be asked. The reply is [`ProberReply::Done`] unless the command names another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProberCommand {
    /// Passes on the settings of a `prbcnfg` file, before any other command. The tester's own
    /// configuration wins where it gives the same setting.
    Configure(ProberSettings),
    /// Sets the time that a long operation may take.
    SetTimeout {
        seconds: f64,
    },
    /// Names the lot, which seeds simulated wafers. Real probers accept and ignore it.
    NameLot(String),
    /// Replies [`ProberReply::Options`].
    Options,
    /// Replies [`ProberReply::Status`].
    Status,
    /// Replies [`ProberReply::Fault`], and clears the prober's error.
    LastError,

    SetMode(ProbingMode),
    SetDieSize {
        x_mm: f64,
        y_mm: f64,
    },
    /// Gives coordinates to the die under the probes, and to the first die of later wafers.
    SetReferenceDie {
        x: i32,
        y: i32,
    },
    /// Sets the axis directions, 1 to 4: +x is right in 1 and 4, +y is up in 1 and 2.
    SetQuadrant(u8),
    SetDiameter {
        mm: f64,
    },
    /// Sets the angle of the flat or notch: 0 bottom, 90 left, 180 top, 270 right.
    SetFlat {
        degrees: i32,
    },
    /// Selects a recipe stored on the prober. `drive` may be empty.
    LoadProduct {
        name: String,
        drive: String,
    },
    /// Replies [`ProberReply::Text`] with the recipe's name.
    Product,

    /// Raises the chuck until the probes touch the wafer.
    Contact,
    /// Lowers the chuck.
    Separate,
    /// Goes to a die's origin, dropping any subsite offset. A chuck that was up ends up.
    MoveToDie {
        x: i32,
        y: i32,
    },
    /// Moves the probes over the wafer, along the die axes. A chuck that was up ends up.
    MoveBy {
        x_mm: f64,
        y_mm: f64,
    },
    /// Goes to a position measured from the reference die's origin. A chuck that was up ends up.
    MoveTo {
        x_mm: f64,
        y_mm: f64,
    },
    Align,
    Profile,
    /// Cleans the needles by a `PR_CLEAN_*` method, 1 to 6.
    CleanNeedles {
        method: u8,
    },
    /// Sets a height, in the prober's own Z unit.
    SetZParameter {
        parameter: ZParameter,
        value: i32,
    },
    SetZTravel(ZTravel),
    /// Sets the contact height, in micrometres.
    SetContactHeight {
        um: f64,
    },
    /// Replies [`ProberReply::Number`], in micrometres.
    ContactHeight,
    /// Sets the target without waiting for the chuck to reach it.
    SetTemperature {
        celsius: f64,
    },
    /// Replies [`ProberReply::Number`] with the present temperature.
    Temperature,
    Start,
    Stop,

    /// Unloads, then loads and aligns the next unprobed wafer of one cassette or of any. The chuck ends
    /// down at the reference die. Replies [`ProberReply::Loaded`] or [`ProberReply::NoMoreWafers`].
    LoadNext {
        cassette: Option<u8>,
    },
    /// As [`Self::LoadNext`], for one slot.
    LoadSlot(Slot),
    /// Returns the wafer on the chuck to where it came from.
    Unload,
    /// Puts the wafer in a slot, or in the cassette's first free one. `rejected` marks it as a problem.
    UnloadTo {
        cassette: u8,
        slot: Option<u8>,
        rejected: bool,
    },
    /// Returns every wafer to its cassette.
    UnloadAll,
    /// Turns pre-staging of the next wafer on or off.
    SetPipeline(bool),
    /// Returns the pre-staged wafer.
    ClearPipeline,
    /// Replies [`ProberReply::Text`] with the id of the wafer on the chuck.
    WaferId,
    /// Replies [`ProberReply::Slot`] with where the wafer on the chuck came from.
    WaferSlot,
    /// Replies [`ProberReply::Map`].
    CassetteMap {
        cassette: u8,
    },
    /// Chooses the slots to probe, slot 1 first.
    CassetteMask {
        cassette: u8,
        probe: Vec<bool>,
    },
    /// Marks a wafer [`SlotState::Unprobed`], [`SlotState::Probed`] or [`SlotState::Unscheduled`].
    SetSlotState {
        slot: Slot,
        state: SlotState,
    },
    /// Lowers a pod's cassette into the loader.
    LowerCassette {
        cassette: u8,
    },
    ClampPod {
        pod: u8,
        clamped: bool,
    },
    LockPod {
        pod: u8,
        locked: bool,
    },
    /// Replies [`ProberReply::Pod`].
    PodStatus {
        pod: u8,
    },

    /// Sends bytes unchanged, then reads until the message ends, `terminator` has come `count` times or
    /// `max_reply` bytes are in. Reads nothing if `max_reply` is 0. Replies [`ProberReply::Raw`].
    WriteRead {
        bytes: Vec<u8>,
        max_reply: usize,
        terminator: u8,
        count: u32,
    },
    /// Sends bytes (there may be none) unchanged, waits for a service request, then reads any reply.
    /// Replies [`ProberReply::Raw`] with the status byte.
    WriteAwaitSrq {
        bytes: Vec<u8>,
        max_reply: usize,
        timeout_seconds: f64,
    },
    /// Replies [`ProberReply::StatusByte`]: 0 if there is no service request.
    SerialPoll,
}

impl ProberCommand {
    /// Whether the chuck or the wafer may move, so that sources must be off first.
    pub fn moves(&self) -> bool {
        use ProberCommand::*;
        match self {
            Contact | Separate | MoveToDie { .. } | MoveBy { .. } | MoveTo { .. } | Align | Profile => true,
            CleanNeedles { .. } | SetZParameter { .. } | SetContactHeight { .. } | Start | Stop => true,
            LoadProduct { .. } | LoadNext { .. } | LoadSlot(_) | Unload | UnloadTo { .. } | UnloadAll => true,
            WriteRead { bytes, .. } | WriteAwaitSrq { bytes, .. } => !bytes.is_empty(),
            Configure(_) | SetTimeout { .. } | NameLot(_) | Options | Status | LastError => false,
            SetMode(_) | SetDieSize { .. } | SetReferenceDie { .. } | SetQuadrant(_) => false,
            SetDiameter { .. } | SetFlat { .. } | Product | SetZTravel(_) | ContactHeight => false,
            SetTemperature { .. } | Temperature | SetPipeline(_) | ClearPipeline | WaferId => false,
            WaferSlot | CassetteMap { .. } | CassetteMask { .. } | SetSlotState { .. } => false,
            LowerCassette { .. } | ClampPod { .. } | LockPod { .. } | PodStatus { .. } | SerialPoll => false,
        }
    }
}

/// A prober's answer to a command that succeeded.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProberReply {
    Done,
    /// A wafer is on the chuck, aligned.
    Loaded,
    /// A wafer could not be aligned. Unless `next_loaded`, the caller must load another.
    Rejected {
        next_loaded: bool,
    },
    /// No unprobed wafer is left, and the chuck is empty.
    NoMoreWafers,
    /// The prober answered a die move by reporting the end of its own wafer map.
    EndOfWafer,
    Text(String),
    Number(f64),
    Options(ProberOptions),
    Status(ProberStatus),
    /// The prober's own error number and text, if it has an error.
    Fault(Option<(i32, String)>),
    Slot(Slot),
    /// One state for each slot, slot 1 first.
    Map(Vec<SlotState>),
    Pod(PodStatus),
    Raw {
        bytes: Vec<u8>,
        status_byte: Option<u8>,
    },
    StatusByte(u8),
}

/// Why a command failed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum ProberError {
    #[error("the prober does not support this")]
    Unsupported,
    /// The connection could not be made, or broke.
    #[error("the link to the prober failed: {0}")]
    Link(String),
    /// No answer came in time. The prober may or may not have acted.
    #[error("the prober did not answer in time: {0}")]
    Timeout(String),
    #[error("the prober's reply was not understood: {0}")]
    BadReply(String),
    #[error("invalid argument: {0}")]
    InvalidArgument(String),
    #[error("the position is off the wafer")]
    OffWafer,
    #[error("there is no wafer on the chuck")]
    NoWafer,
    #[error("there is no such cassette in the loader")]
    NoCassette,
    /// Any other refusal, in the prober's words where it has some.
    #[error("the prober refused: {0}")]
    Refused(String),
}

/// What a `prbcnfg` file says about one station's prober. `None` means that it is silent.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ProberSettings {
    /// The driver's name in upper case, such as `TSK9`, `P8`, `EG40` or `FAKE`.
    pub driver: Option<String>,
    /// A VISA-style address: `GPIB0::5::INSTR` or `ASRL/dev/ttyS0::INSTR`.
    pub address: Option<String>,
    pub baud_rate: Option<u32>,
    pub terminator: Option<u8>,
    pub timeout_seconds: Option<f64>,
    pub short_timeout_seconds: Option<f64>,
    pub slots: Option<u8>,
    pub cassettes: Option<u8>,
    pub options: Option<ProberOptions>,
}

/// The equipment that a prober has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProberOptions {
    pub id_reader: bool,
    pub auto_align: bool,
    pub profiler: bool,
    pub hot_chuck: bool,
    pub handler: bool,
    pub probe_to_pad: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProberStatus {
    /// A wafer is on the chuck and no alarm is raised.
    pub ready: bool,
    pub die: (i32, i32),
    pub in_contact: bool,
}

/// A place in a cassette.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Slot {
    pub cassette: u8,
    pub slot: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SlotState {
    Unmapped,
    InProcess,
    Empty,
    Unprobed,
    Probed,
    Problem,
    Unscheduled,
}

/// The state of a SMIF pod.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PodStatus {
    pub present: bool,
    pub clamped: bool,
    pub locked: bool,
    /// The cassette is in its pod, not lowered into the loader.
    pub cassette_home: bool,
}

/// Who chooses the next die.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProbingMode {
    Manual,
    External,
    Edge,
    Matrix,
    Circular,
    Auto,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ZParameter {
    Overtravel,
    Clearance,
    UpLimit,
    DownLimit,
    AlignHeight,
}

/// What ends the chuck's upward travel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ZTravel {
    Limits,
    Edge,
    Profile,
}
