//! Ways in which one owner's instrument differs from the usual one: its options, panel settings and cables.

use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variant {
    /// An SMU's cables are in its rear jacks.
    RearCables,
    /// A 2400's GPIB protocol is 488.1, which wants each query alone on its line.
    Protocol4881,
    /// A 2400 of 1998, which has no choice of protocol.
    OldFirmware,
    /// A 2450 is set to the SCPI command set.
    ScpiMode,
    /// A DMM7510 is set to the TSP command set.
    TspMode,
    /// A TSP instrument loses the messages that closely follow `abort`.
    SlowAbort,
    /// An 81110A lacks its second output.
    OneOutput,
    /// An LCR meter lacks option 001.
    NoBiasOption,
    /// A serial port ends its lines with CR, LF, CR LF or LF CR.
    LineEnd(&'static str),
    NoLoader,
    NoIdReader,
    /// The only cassette is in a SENTIO's second station.
    SecondStation,
    /// A SENTIO's route starts away from the reference die.
    RouteElsewhere,
    /// A SENTIO's subsite 0 is disabled.
    FirstSubsiteOff,
    /// A Velox leaves out the colon before an empty value.
    Terse,
    /// A Velox answers `ProcessWafer` at once, and goes on aligning for a while.
    SlowRecipe,
    /// Replies have no line end.
    Unterminated,
    /// A UF sends notices ahead of the status byte that ends a load or a step.
    Notices,
}

const NAMES: [(&str, Variant); 20] = [
    ("rear-cables", Variant::RearCables),
    ("488.1", Variant::Protocol4881),
    ("old-firmware", Variant::OldFirmware),
    ("scpi-mode", Variant::ScpiMode),
    ("tsp-mode", Variant::TspMode),
    ("slow-abort", Variant::SlowAbort),
    ("one-output", Variant::OneOutput),
    ("no-bias-option", Variant::NoBiasOption),
    ("cr", Variant::LineEnd("\r")),
    ("cr-lf", Variant::LineEnd("\r\n")),
    ("lf-cr", Variant::LineEnd("\n\r")),
    ("no-loader", Variant::NoLoader),
    ("no-id-reader", Variant::NoIdReader),
    ("second-station", Variant::SecondStation),
    ("route-elsewhere", Variant::RouteElsewhere),
    ("first-subsite-off", Variant::FirstSubsiteOff),
    ("terse", Variant::Terse),
    ("slow-recipe", Variant::SlowRecipe),
    ("unterminated", Variant::Unterminated),
    ("notices", Variant::Notices),
];

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not one of the variants {names}", names = NAMES.map(|entry| entry.0).join(", "))]
pub(crate) struct UnknownVariant(String);

impl FromStr for Variant {
    type Err = UnknownVariant;

    fn from_str(word: &str) -> Result<Self, UnknownVariant> {
        NAMES
            .iter()
            .find(|entry| entry.0 == word)
            .map(|entry| entry.1)
            .ok_or_else(|| UnknownVariant(word.into()))
    }
}
