//! The simulated prober behind five makers' protocols.

mod electroglas;
mod sentio;
mod stage;
mod tel;
mod velox;

pub(crate) use self::electroglas::NO_WAFER_ERROR;
use self::stage::Stage;
use crate::device::{Context, Device};
use crate::link::{Dialect, Variant};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProberModel {
    Accretech,
    Electroglas,
    Tel,
    Velox,
    Sentio,
}

/// Each model's first name is the one that `tester.toml` gets.
const NAMES: [(ProberModel, &[&str]); 5] = [
    (ProberModel::Accretech, &["UF", "TSK9"]),
    (ProberModel::Electroglas, &["EG40", "EG2X", "EG"]),
    (ProberModel::Tel, &["P8"]),
    (ProberModel::Velox, &["Velox"]),
    (ProberModel::Sentio, &["SENTIO"]),
];

impl ProberModel {
    pub fn named(name: &str) -> Option<Self> {
        let is_meant = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        NAMES.iter().find(|entry| is_meant(entry.1)).map(|entry| entry.0)
    }

    pub fn names() -> [&'static str; 5] {
        NAMES.map(|entry| entry.1[0])
    }

    pub fn name(self) -> &'static str {
        Self::names()[self as usize]
    }

    pub fn needs_gpib(self) -> bool {
        !matches!(self, Self::Velox | Self::Sentio)
    }

    pub fn dialect(self) -> Dialect {
        Dialect::Coded { line_end: if self.needs_gpib() { "\r\n" } else { "\n" } }
    }

    pub fn start(self, context: &Context) -> Box<dyn Device> {
        let stage = Stage::new(context);
        match self {
            Self::Accretech => Box::new(Accretech(stage)),
            Self::Electroglas => Box::new(electroglas::Electroglas::new(stage)),
            Self::Tel => Box::new(tel::Tel::new(stage)),
            Self::Velox => Box::new(velox::Velox::new(stage)),
            Self::Sentio => Box::new(sentio::Sentio::new(stage)),
        }
    }
}

const LOADED: u8 = 70;
const WAFER_END: u8 = 81;
const CASSETTE_END: u8 = 82;
const LOADED_UNALIGNED: u8 = 118;

/// The simulated prober speaks this protocol itself.
struct Accretech(Stage);

impl Device for Accretech {
    fn execute(&mut self, message: &[u8]) {
        // With nothing to align, the prober fetches a wafer.
        let message = if message == b"N" && self.0.slot().is_none() { b"L" } else { message };
        let (text, code) = self.0.native(message);
        if self.0.is(Variant::Notices) {
            let notices: &[u8] = match (message, code) {
                ([b'L'] | [b'j', b'2', ..], Some(LOADED)) => &[CASSETTE_END, LOADED_UNALIGNED],
                ([b'J', b'Y', ..], _) => &[WAFER_END],
                _ => &[],
            };
            notices.iter().for_each(|&notice| self.0.context.port.request_service(notice));
        }
        text.into_iter().for_each(|text| self.0.context.port.reply(text));
        code.into_iter().for_each(|code| self.0.context.port.reply_with_code(code));
    }
}
