//! Wafer probers, set up from `tester.toml` and from whatever a `prbcnfg` file adds to it.

mod accretech;
mod cassettes;
mod dialect;
mod driver;
mod electroglas;
mod sentio;
mod stage;
mod tel;
mod velox;
mod wire;

use std::collections::{BTreeMap, VecDeque};

use lpt_config::Connection;
use lpt_instrument::Code;
use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply, ProberSettings};
use serde::Deserialize;

use crate::address::Address;
use crate::claim::Claim;
use crate::device::Finding;
use crate::link::{Link, excerpt};
use crate::settings::{self, LinkSettings, check_timeout};
use cassettes::Cassettes;
use dialect::Dialect;
use driver::Driver;
use stage::{Stage, signs};
use wire::Wire;

type Result<T> = std::result::Result<T, ProberError>;

const DEFAULT_MOTION_TIMEOUT: f64 = 300.0;
const DEFAULT_SLOTS: u8 = 25;
const MODELS: &str = "UF, P8, EG40, Velox or SENTIO";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Keys {
    motion_timeout: Option<f64>,
    slots: Option<u8>,
    cassettes: Option<u8>,
    die_quadrant: Option<u8>,
    move_quadrant: Option<u8>,
    move_unit_um: Option<f64>,
    end_of_cassette_error: Option<i32>,
    status_bytes: BTreeMap<String, u8>,
}

impl Keys {
    fn dialect(&self, model: &str) -> Option<Box<dyn Dialect>> {
        Some(match model.trim().to_ascii_uppercase().as_str() {
            "UF" | "TSK9" => Box::new(accretech::Accretech),
            "P8" | "P12" => Box::<tel::Tel>::default(),
            "EG" | "EG40" | "EG2X" => Box::new(electroglas::Electroglas::new(
                self.move_unit_um.unwrap_or(1.0),
                self.end_of_cassette_error,
            )),
            "VELOX" => Box::<velox::Velox>::default(),
            "SENTIO" => Box::<sentio::Sentio>::default(),
            _ => return None,
        })
    }

    fn problem(&self) -> Option<&'static str> {
        if [self.die_quadrant, self.move_quadrant]
            .into_iter()
            .flatten()
            .any(|quadrant| signs(quadrant).is_none())
        {
            Some("a quadrant is from 1 to 4")
        } else if self.move_unit_um.is_some_and(|unit| !(1e-3..=1e3).contains(&unit)) {
            Some("`move_unit_um` must be from 0.001 to 1000")
        } else if self.slots == Some(0) || self.cassettes == Some(0) {
            Some("`slots` and `cassettes` must be at least 1")
        } else if self.status_bytes.keys().any(|byte| byte.parse::<u8>().is_err()) {
            Some("the keys of `status_bytes` are numbers from 0 to 255")
        } else {
            None
        }
    }
}

#[derive(Default)]
pub struct BenchProber {
    model: Option<String>,
    link: LinkSettings,
    keys: Keys,
    /// From a `prbcnfg` file. Our own keys win.
    file: ProberSettings,
    /// From `PrSetTime`, which wins over both.
    timeout: Option<f64>,
    driver: Option<Driver>,
}

impl BenchProber {
    pub fn new(connection: Option<&Connection>) -> settings::Result<Self> {
        let Some(connection) = connection else { return Ok(Self::default()) };
        let (link, section) = LinkSettings::take(connection)?;
        let keys: Keys = section.parse()?;
        check_timeout("motion_timeout", keys.motion_timeout, &section)?;
        if let Some(problem) = keys.problem() {
            return Err(section.error(problem));
        }
        if connection.model.as_ref().map_or(link.address.is_some(), |model| keys.dialect(model).is_none()) {
            return Err(section.error(format!("the `model` of a bench prober must be {MODELS}")));
        }
        Ok(Self { model: connection.model.clone(), link, keys, ..Self::default() })
    }

    fn motion_timeout(&self) -> f64 {
        self.timeout
            .or(self.keys.motion_timeout)
            .or(self.file.timeout_seconds)
            .unwrap_or(DEFAULT_MOTION_TIMEOUT)
    }

    fn build(&self) -> lpt_instrument::Result<Driver> {
        let (keys, file) = (&self.keys, &self.file);
        let bad = |cause: String| Code::BadConfiguration.with(cause);
        let model = self.model.as_ref().or(file.driver.as_ref());
        let model = model.ok_or_else(|| bad("the configuration has no [prober] table".into()))?;
        let dialect = keys.dialect(model).ok_or_else(|| {
            bad(format!("real instruments need a real prober ({MODELS}), not {}", excerpt(model)))
        })?;
        let address = match (&self.link.address, &file.address) {
            (Some(address), _) => address.clone(),
            (None, Some(address)) => Address::parse(address).map_err(|error| bad(error.to_string()))?,
            (None, None) => return Err(bad("the prober has no address".into())),
        };
        let mut link = self.link.clone();
        link.timeout = link.timeout.or(file.short_timeout_seconds);
        link.framing.baud_rate = link.framing.baud_rate.or(file.baud_rate);
        let endpoint = link.endpoint("The prober".into(), address);
        let axes = |quadrant: Option<u8>| quadrant.and_then(signs).unwrap_or([1, 1]);
        let translation =
            keys.status_bytes.iter().filter_map(|(from, to)| Some((from.parse().ok()?, *to))).collect();
        Ok(Driver {
            _claim: Claim::take(&endpoint)?,
            wire: Wire {
                link: Link::new(endpoint),
                line_end: dialect.line_end(),
                motion_timeout: self.motion_timeout(),
                translation,
                kept: VecDeque::new(),
            },
            dialect,
            stage: Stage::new(axes(keys.die_quadrant), axes(keys.move_quadrant)),
            cassettes: Cassettes::new(
                keys.cassettes.or(file.cassettes).unwrap_or(1),
                keys.slots.or(file.slots).unwrap_or(DEFAULT_SLOTS),
            ),
            options: file.options,
            was_raw: false,
        })
    }

    /// Reserves a prober that has an address. It is connected at its first command.
    pub fn claim(&mut self) -> lpt_instrument::Result<()> {
        if self.link.address.is_some() {
            self.driver = Some(self.build()?);
        }
        Ok(())
    }

    pub fn is_claimed(&self) -> bool {
        self.driver.is_some()
    }

    pub fn inspect(&mut self) -> Option<Finding> {
        let mut finding = Finding::new("prober", self.model.as_deref()?, &self.link.address.as_ref()?.text);
        match self
            .build()
            .map_err(|error| error.text.into_string())
            .and_then(|mut driver| driver.connect().map_err(|error| error.to_string()))
        {
            Ok(identity) => finding.identify(&identity, true),
            Err(problem) => finding.problem = Some(problem),
        }
        Some(finding)
    }

    pub fn execute(&mut self, command: &ProberCommand) -> Result<ProberReply> {
        match command {
            ProberCommand::NameLot(_) => return Ok(ProberReply::Done),
            ProberCommand::SetTimeout { seconds } => self.timeout = Some(*seconds),
            ProberCommand::Configure(settings) => {
                self.file = settings.clone();
                // The old claim must go before the new one is made.
                if self.driver.take().is_some() {
                    self.claim().map_err(|error| ProberError::Link(error.text.into()))?;
                }
            }
            _ => {
                let driver = match self.driver.take() {
                    Some(driver) => driver,
                    None => self.build().map_err(|error| ProberError::Link(error.text.into()))?,
                };
                let timeout = self.motion_timeout();
                let driver = self.driver.insert(driver);
                driver.wire.motion_timeout = timeout;
                return driver.execute(command);
            }
        }
        Ok(ProberReply::Done)
    }
}
