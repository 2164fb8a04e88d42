//! The keys of `tester.toml` that only the bench has, checked before anything is connected.

mod matrix;

use lpt_config::{Config, ConfigError, Connection, Section};
use lpt_instrument::ids::{self, Family};
use lpt_instrument::profile::{Driver, Profile};
use lpt_instrument::{Attachment, Lead, Terminal, Unit};
use serde::Deserialize;

use crate::address::Address;
use crate::device::{Channel, Device, Terminals};
use crate::link::{Endpoint, Link, seconds};
use crate::scpi::{Analyzer, Dmm, Lcr, Pulser, Smu2400};
use crate::transport::{Framing, Kind};
use crate::tsp::{Mainframes, TspDevice};
use crate::wiring::Wiring;

pub const DEFAULT_TIMEOUT: f64 = 10.0;
const LONGEST_TIMEOUT: f64 = 86_400.0;

pub type Result<T> = std::result::Result<T, ConfigError>;

#[derive(Deserialize)]
struct LinkKeys {
    timeout: Option<f64>,
    transport: Option<Kind>,
    dead_socket_port: Option<u16>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct InstrumentKeys {
    channel: Option<String>,
    node: Option<u8>,
    four_wire: Option<bool>,
    terminals: Option<Terminals>,
    column: Option<u16>,
    low_column: Option<u16>,
    bias_column: Option<u16>,
    signal_column: Option<u16>,
}

pub fn check_timeout(key: &str, timeout: Option<f64>, section: &Section) -> Result<Option<f64>> {
    match timeout {
        Some(timeout) if !(timeout > 0.0 && timeout <= LONGEST_TIMEOUT) => {
            Err(section.error(format!("`{key}` must be above 0 and at most {LONGEST_TIMEOUT} seconds")))
        }
        _ => Ok(timeout),
    }
}

/// What one table says about a link.
#[derive(Clone, Default)]
pub struct LinkSettings {
    pub address: Option<Address>,
    pub timeout: Option<f64>,
    pub transport: Option<Kind>,
    pub framing: Framing,
    dead_socket_port: Option<u16>,
}

impl LinkSettings {
    /// Also returns the table's other keys.
    pub fn take(connection: &Connection) -> Result<(Self, Section)> {
        let mut section = connection.options.clone();
        let keys: LinkKeys = section.take(&["timeout", "transport", "dead_socket_port"])?;
        let address = connection.address.as_deref().map(Address::parse).transpose();
        let address = address.map_err(|error| section.error(error.to_string()))?;
        if address.as_ref().zip(keys.transport).is_some_and(|(address, kind)| !kind.serves(&address.target)) {
            return Err(section.error("this `transport` cannot reach this kind of `address`"));
        }
        let framing: Framing = section.take(Framing::KEYS)?;
        if let Some(problem) = framing.problem() {
            return Err(section.error(problem));
        }
        // A prober's `baud_rate` has always been allowed beside any address.
        let is_framed = Framing { baud_rate: None, ..framing } != Framing::default();
        if is_framed && address.as_ref().is_some_and(|address| !address.is_serial() && !address.is_board()) {
            return Err(
                section.error("the keys of a serial port need an `address` such as ASRL/dev/ttyUSB0::INSTR")
            );
        }
        let timeout = check_timeout("timeout", keys.timeout, &section)?;
        Ok((
            Self {
                address,
                timeout,
                transport: keys.transport,
                framing,
                dead_socket_port: keys.dead_socket_port,
            },
            section,
        ))
    }

    pub fn endpoint(&self, name: String, address: Address) -> Endpoint {
        let timeout = seconds(self.timeout.unwrap_or(DEFAULT_TIMEOUT));
        let mut endpoint = Endpoint::new(name, address, self.transport, timeout);
        endpoint.dead_socket_port = self.dead_socket_port;
        endpoint.framing = self.framing;
        endpoint
    }
}

/// The driver of a unit's model. The error names the models that have one.
fn driver(unit: &Unit, section: &Section) -> Result<Driver> {
    unit.profile.driver().ok_or_else(|| {
        let choices = ids::decode(unit.id).map(|id| Profile::choices(id.family)).unwrap_or_default();
        let models: Vec<_> =
            choices.iter().filter(|choice| choice.driver().is_some()).map(Profile::model).collect();
        let (model, models) = (unit.profile.model(), models.join(" or "));
        section.error(format!("there is no bench driver for the {model}: set `model` to {models}"))
    })
}

/// The tables that share one address.
struct Group {
    key: String,
    address: Address,
    link: LinkSettings,
    driver: Driver,
    channels: Vec<Channel>,
    matrix: Option<Mainframes>,
}

impl Group {
    fn into_device(self) -> Box<dyn Device> {
        let mut names: Vec<&str> = self.channels.iter().map(|channel| channel.name.as_str()).collect();
        names.extend(self.matrix.is_some().then_some("the matrix"));
        let name = match names[..] {
            [first, _, _, _, ..] => format!("{first} and {} others", names.len() - 1),
            _ => names.join(", "),
        };
        let link = Link::new(self.link.endpoint(name, self.address));
        match self.driver {
            Driver::Tsp2600 | Driver::Tsp2450 => {
                Box::new(TspDevice::new(link, self.driver, self.channels, self.matrix))
            }
            Driver::Scpi2400 => Box::new(Smu2400::new(link, self.channels)),
            Driver::Dmm7510 => Box::new(Dmm::new(link, self.channels)),
            Driver::Lcr4284 | Driver::LcrE4980 => Box::new(Lcr::new(link, self.channels)),
            Driver::Pulser81110 => Box::new(Pulser::new(link, self.channels)),
            Driver::Analyzer => Box::new(Analyzer::new(link, self.channels)),
        }
    }
}

/// The group at the table's address, which takes on any link setting that it lacks so far.
fn join<'a>(
    groups: &'a mut Vec<Group>,
    link: LinkSettings,
    driver: Driver,
    section: &Section,
) -> Result<&'a mut Group> {
    let address = link.address.clone().filter(|address| !address.is_board());
    let address = address.ok_or_else(|| section.error("`address` must name a device"))?;
    let key = address.device_key();
    let index = groups.iter().position(|group| group.key == key).unwrap_or_else(|| {
        groups.push(Group { key, address, link: link.clone(), driver, channels: Vec::new(), matrix: None });
        groups.len() - 1
    });
    let group = &mut groups[index];
    if group.driver != driver {
        return Err(section.error("an instrument of another kind has this `address`"));
    }
    group.link.timeout = [group.link.timeout, link.timeout].into_iter().flatten().reduce(f64::max);
    if group.link.framing.or(link.framing) != link.framing.or(group.link.framing) {
        return Err(section.error("another table sets this serial port differently"));
    }
    group.link.framing = group.link.framing.or(link.framing);
    group.link.transport = group.link.transport.or(link.transport);
    group.link.dead_socket_port = group.link.dead_socket_port.or(link.dead_socket_port);
    Ok(group)
}

fn check_node(node: Option<u8>, section: &Section) -> Result<Option<u8>> {
    match node {
        Some(0 | 65..) => Err(section.error("`node` must be from 1 to 64")),
        _ => Ok(node),
    }
}

fn channel(
    config: &Config,
    unit: usize,
    driver: Driver,
    keys: &InstrumentKeys,
    section: &Section,
) -> Result<Channel> {
    let listed = &config.inventory.units[unit];
    if !driver.is_tsp() && (keys.channel.is_some() || keys.node.is_some()) {
        return Err(section.error("`channel` and `node` are for the 2600 and 2450 series only"));
    }
    if keys.terminals.is_some() && !matches!(listed.profile, Profile::Dc(smu) if smu.has_rear_terminals) {
        return Err(
            section.error(format!("the {} has no `terminals` to choose from", listed.profile.model()))
        );
    }
    if keys.four_wire.is_some() && !(driver.is_tsp() || driver == Driver::Scpi2400) {
        return Err(section.error("`four_wire` is for SMUs only"));
    }
    let index = match keys.channel.as_ref().map(|name| name.trim().to_ascii_lowercase()).as_deref() {
        None => usize::from(ids::decode(listed.id).is_some_and(|id| id.family == Family::PulserB)),
        Some("a") => 0,
        Some("b") if driver == Driver::Tsp2450 => {
            return Err(section.error("this model has only channel \"a\""));
        }
        Some("b") => 1,
        Some(_) => return Err(section.error("`channel` must be \"a\" or \"b\"")),
    };
    let site = if listed.site > 0 { " of site 1" } else { "" };
    Ok(Channel {
        unit,
        name: format!("{}{site}", ids::label(listed.id)),
        profile: listed.profile,
        node: check_node(keys.node, section)?,
        index,
        terminals: keys.terminals,
        four_wire: keys
            .four_wire
            .unwrap_or(config.inventory.matrix.is_some_and(|matrix| matrix.remote_sense)),
    })
}

/// A rack's devices, not yet connected.
pub struct Layout {
    pub devices: Vec<Box<dyn Device>>,
    /// The matrix's place among the devices, and its cabling.
    pub matrix: Option<(usize, Wiring)>,
}

pub fn layout(config: &Config) -> Result<Layout> {
    let mut groups = Vec::new();
    let mut cabling =
        config.matrix.as_ref().map(|connection| matrix::read(config, connection, &mut groups)).transpose()?;
    for (unit, connection) in config.instruments.iter().enumerate() {
        let (link, section) = LinkSettings::take(connection)?;
        let keys: InstrumentKeys = section.parse()?;
        let profile = config.inventory.units[unit].profile;
        for (lead, key, column) in [
            (Lead::High, "column", keys.column),
            (Lead::Low, "low_column", keys.low_column),
            (Lead::Bias, "bias_column", keys.bias_column),
            (Lead::Signal, "signal_column", keys.signal_column),
        ] {
            let (terminal, has_lead) = (Terminal::Unit(unit, lead), profile.leads().contains(&lead));
            match (column, &mut cabling) {
                (Some(column), Some(cabling)) if has_lead => cabling.cable(terminal, column, &section)?,
                (Some(_), Some(_)) => return Err(section.error(format!("this instrument has no `{key}`"))),
                (Some(_), None) => return Err(section.error(format!("`{key}` needs a [matrix] table"))),
                (None, Some(_))
                    if has_lead && config.inventory.attachment(terminal) == Attachment::Column =>
                {
                    return Err(
                        section.error(format!("say where this instrument is cabled: `{key}` is missing"))
                    );
                }
                (None, _) => {}
            }
        }
        if profile == Profile::BiasTee {
            continue;
        }
        let driver = driver(&config.inventory.units[unit], &section)?;
        let channel = channel(config, unit, driver, &keys, &section)?;
        let group = join(&mut groups, link, driver, &section)?;
        let is_same = |other: &&Channel| (other.node, other.index) == (channel.node, channel.index);
        if let Some(other) = group.channels.iter().find(is_same).filter(|_| driver != Driver::Analyzer) {
            return Err(section.error(format!("{} and {} are the same channel", other.name, channel.name)));
        }
        group.channels.push(channel);
    }
    // The matrix was the first to join.
    let matrix = cabling.map(|cabling| (0, cabling.wiring));
    Ok(Layout { devices: groups.into_iter().map(Group::into_device).collect(), matrix })
}
