//! The simulated prober behind five makers' protocols.

mod electroglas;
mod sentio;
mod stage;
mod tel;
mod velox;

pub(crate) use self::electroglas::NO_WAFER_ERROR;
use self::stage::Stage;
use crate::device::{Context, Device};
use crate::link::Dialect;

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

/// The simulated prober speaks this protocol itself.
struct Accretech(Stage);

impl Device for Accretech {
    fn execute(&mut self, message: &[u8]) {
        let (text, code) = self.0.native(message);
        text.into_iter().for_each(|text| self.0.context.port.reply(text));
        code.into_iter().for_each(|code| self.0.context.port.reply_with_code(code));
    }
}
