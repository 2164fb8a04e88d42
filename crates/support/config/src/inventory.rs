//! Turns the file's tables into a checked inventory.

use std::path::Path;

use lpt_instrument::ids::{self, Family};
use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, Cap, DualSite, Inventory, Lead, MatrixLayout, Terminal, Unit};

use crate::{Config, ConfigError, Connection, Section, schema};

const MOST_PINS: u16 = 4095;
const MOST_PATHWAYS: u8 = 26;
const MOST_TABLES: usize = 256;

/// What a simulated tester has when the file lists no instruments.
const FULL_SET: [(Family, i32); 12] = [
    (Family::Smu, 8),
    (Family::HvSmu, 2),
    (Family::CapMeter, 4),
    (Family::Voltmeter, 4),
    (Family::Ammeter, 4),
    (Family::PulseSource, 4),
    (Family::PulserA, 4),
    (Family::PulserB, 4),
    (Family::ScopeA, 1),
    (Family::ScopeB, 1),
    (Family::Analyzer, 1),
    (Family::BiasTee, 3),
];
/// Its 4200 instruments, which the two sites share.
const CHASSIS: [(Family, i32); 3] = [(Family::Pmu1, 2), (Family::Vpu1, 1), (Family::Cviv, 1)];

pub(crate) fn build(mut document: Section, path: &Path) -> Result<Config, ConfigError> {
    let tester = document.take_table("tester")?;
    let mut matrix = document.take_table("matrix")?.map(connection).transpose()?;
    let prober = document.take_table("prober")?.map(connection).transpose()?;
    let gpib = document.take_table("gpib")?.map(connection).transpose()?;
    let simulation = document.take_table("simulation")?;
    let wafer = document.take_table("wafer")?;
    let dual_site = document.take_table("dual_site")?;
    let instruments = document.take_tables("instrument")?;
    let caps = document.take_tables("cap")?;
    document.refuse_rest()?;
    if let Some(extra) = instruments.iter().chain(&caps).nth(MOST_TABLES) {
        return Err(extra.error(format!("more than {MOST_TABLES} [[instrument]] and [[cap]] tables")));
    }

    let keys: schema::Tester = tester.as_ref().map(Section::parse).transpose()?.unwrap_or_default();
    let simulated = keys.simulated;
    let mut inventory = frame(keys, tester.as_ref(), dual_site.as_ref())?;
    let instruments = instruments.into_iter().map(connection).collect::<Result<Vec<_>, _>>()?;
    let has_address = instruments.iter().any(|instrument| instrument.address.is_some());
    inventory.matrix = match &mut matrix {
        Some(Connection { model: Some(model), .. }) if model.eq_ignore_ascii_case("none") => None,
        Some(matrix) => {
            Some(layout(matrix.options.take(schema::Matrix::KEYS)?, &inventory, &matrix.options)?)
        }
        None if has_address => None,
        None => Some(layout(schema::Matrix::default(), &inventory, &document)?),
    };
    for section in caps {
        add_caps(section, &mut inventory)?;
    }
    let matrix = matrix.filter(|_| inventory.matrix.is_some());
    let mut config = Config {
        path: path.to_owned(),
        simulated,
        inventory,
        instruments,
        matrix,
        prober,
        gpib,
        simulation,
        wafer,
    };
    for instrument in &mut config.instruments {
        let unit = unit(instrument, &config.inventory)?;
        config.inventory.units.push(unit);
    }
    check_back_end(&config, &document)?;
    if !config.is_bench() {
        config.simulated = true;
        config.inventory.matrix.iter_mut().for_each(|matrix| matrix.ground_bus = true);
        if config.instruments.is_empty() {
            add_full_set(&mut config);
        }
        complete_cards(&mut config);
    }
    Ok(config)
}

fn connection(mut options: Section) -> Result<Connection, ConfigError> {
    let schema::Link { model, address } = options.take(schema::Link::KEYS)?;
    Ok(Connection { model, address, options })
}

/// An inventory with pins and sites, but nothing connected.
fn frame(
    keys: schema::Tester,
    tester: Option<&Section>,
    dual_site: Option<&Section>,
) -> Result<Inventory, ConfigError> {
    let schema::Tester { pins, line_frequency, grounded_pins, .. } = keys;
    let mut inventory = Inventory {
        units: Vec::new(),
        pins,
        grounded_pins,
        pin_caps: Vec::new(),
        matrix: None,
        pathway_ratings: Vec::new(),
        dual_site: None,
        line_frequency,
    };
    if let Some(section) = tester {
        if !(1..=MOST_PINS).contains(&pins) {
            return Err(section.error(format!("`pins` must be from 1 to {MOST_PINS}")));
        }
        if line_frequency != 50.0 && line_frequency != 60.0 {
            return Err(section.error("`line_frequency` must be 50 or 60"));
        }
        for &pin in &inventory.grounded_pins {
            check_pin(pin, &inventory, section)?;
        }
    }
    if let Some(section) = dual_site {
        let schema::DualSite { pin_offset, die_offset } = section.parse()?;
        if !(1..pins).contains(&pin_offset) || die_offset == (0, 0) {
            return Err(section.error("the second site needs a `pin_offset` below `pins` and a `die_offset`"));
        }
        inventory.dual_site = Some(DualSite { pin_offset, die_offset });
    }
    Ok(inventory)
}

fn check_pin(pin: u16, inventory: &Inventory, section: &Section) -> Result<u16, ConfigError> {
    if (1..=inventory.pins).contains(&pin) {
        return Ok(pin);
    }
    Err(section.error(format!("there is no pin {pin}: the tester has pins 1 to {}", inventory.pins)))
}

fn attachment(
    (pin, row): (Option<u16>, Option<char>),
    pathways: u8,
    inventory: &Inventory,
    section: &Section,
) -> Result<Attachment, ConfigError> {
    let rows = pathways * if inventory.dual_site.is_some() { 2 } else { 1 };
    match (pin, row) {
        (None, None) => Ok(Attachment::Column),
        (Some(pin), None) => check_pin(pin, inventory, section).map(Attachment::Pin),
        (None, Some(row)) => (1..=rows)
            .zip('A'..='Z')
            .find(|(_, letter)| letter.eq_ignore_ascii_case(&row))
            .map(|(number, _)| Attachment::Row(number))
            .ok_or_else(|| section.error(format!("there is no matrix row {row}"))),
        (Some(_), Some(_)) => Err(section.error("a terminal is cabled to a pin or to a row, not to both")),
    }
}

fn layout(
    keys: schema::Matrix,
    inventory: &Inventory,
    section: &Section,
) -> Result<MatrixLayout, ConfigError> {
    let pathways = keys.pathways.unwrap_or(8);
    if !(1..=MOST_PATHWAYS).contains(&pathways) {
        return Err(section.error(format!("`pathways` must be from 1 to {MOST_PATHWAYS}")));
    }
    Ok(MatrixLayout {
        pathways,
        remote_sense: keys.remote_sense,
        ground_bus: false,
        ground: attachment((None, keys.ground_row), pathways, inventory, section)?,
        chuck: attachment((keys.chuck_pin, keys.chuck_row), pathways, inventory, section)?,
    })
}

fn take_cap(section: &mut Section) -> Result<Cap, ConfigError> {
    let caps: schema::Caps = section.take(schema::Caps::KEYS)?;
    caps.cap().ok_or_else(|| section.error("`max_voltage` and `max_current` must be above 0"))
}

fn add_caps(mut section: Section, inventory: &mut Inventory) -> Result<(), ConfigError> {
    let cap = take_cap(&mut section)?;
    let schema::CappedPins { pins, chuck } = section.parse()?;
    if cap == Cap::NONE || (pins.is_empty() && !chuck) {
        return Err(section.error("a [[cap]] needs `pins` or `chuck`, and `max_voltage` or `max_current`"));
    }
    for pin in pins {
        inventory.pin_caps.push((Terminal::Pin(check_pin(pin, inventory, &section)?), cap));
    }
    inventory.pin_caps.extend(chuck.then_some((Terminal::Chuck, cap)));
    Ok(())
}

fn unit(instrument: &mut Connection, inventory: &Inventory) -> Result<Unit, ConfigError> {
    let section = &mut instrument.options;
    let keys: schema::Instrument = section.take(schema::Instrument::KEYS)?;
    let cap = take_cap(section)?;
    let name = keys.id.trim();
    let decoded = ids::by_name(name)
        .and_then(ids::decode)
        .filter(|decoded| decoded.lead == Lead::High && decoded.family != Family::Timer)
        .ok_or_else(|| section.error(format!("`{name}` is not an instrument ID such as SMU1 or CMTR1")))?;
    let choices = Profile::choices(decoded.family);
    let is_wanted = |profile: &&Profile| {
        instrument.model.as_ref().is_none_or(|model| profile.model().eq_ignore_ascii_case(model.trim()))
    };
    let profile = *choices.iter().find(is_wanted).ok_or_else(|| {
        let models: Vec<_> = choices.iter().map(Profile::model).collect();
        section.error(format!("the `model` of {name} must be one of {}", models.join(", ")))
    })?;
    let profile = match (keys.rpm, profile.without_rpm()) {
        (Some(_), None) => return Err(section.error("only a 4225-PMU's channel has an `rpm`")),
        (Some(false), Some(bare)) => bare,
        _ => profile,
    };
    if profile.needs_chassis() && (instrument.address.is_some() || keys.site > 0) {
        let model = profile.model();
        return Err(section.error(format!(
            "{name} is a {model}, which is only simulated: it takes no `address` or `site`"
        )));
    }
    if keys.site > usize::from(inventory.dual_site.is_some()) {
        return Err(section.error("`site` must be 0, or 1 with a [dual_site] table"));
    }
    if inventory.find(decoded.unit_id(), keys.site).is_some() {
        return Err(section.error(format!("{name} is listed twice")));
    }
    let pathways = inventory.matrix.map_or(0, |matrix| matrix.pathways);
    let high = attachment((keys.pin, keys.row), pathways, inventory, section)?;
    let low = attachment((keys.low_pin, keys.low_row), pathways, inventory, section)?;
    if low != Attachment::Column && !profile.leads().contains(&Lead::Low) {
        return Err(section.error(format!("{name} has no low terminal of its own to cable")));
    }
    if high != Attachment::Column && profile.leads().is_empty() {
        return Err(section
            .error(format!("{name} is not cabled itself: its channels go to the pins of SMU1 to SMU4")));
    }
    let is_grounded = match high {
        Attachment::Pin(pin) => inventory.grounded_pins.contains(&pin),
        Attachment::Row(_) => high == inventory.attachment(Terminal::Ground),
        Attachment::Column => false,
    };
    if is_grounded && profile.is_source() {
        return Err(section.error(format!("{name} is cabled straight to ground")));
    }
    Ok(Unit { id: decoded.unit_id(), site: keys.site, profile, high, low, cap })
}

/// A forgotten address must not turn a real instrument into a simulated one.
fn check_back_end(config: &Config, document: &Section) -> Result<(), ConfigError> {
    if !config.is_bench() {
        if config.simulation.is_none() && config.wafer.is_none() {
            return Err(document.error(
                "nothing to measure with: give the instruments an `address`, or add a [simulation] or [wafer] table",
            ));
        }
        return Ok(());
    }
    let powered = config.instruments.iter().zip(&config.inventory.units);
    let powered =
        powered.filter(|(_, unit)| unit.profile != Profile::BiasTee).map(|(instrument, _)| instrument);
    match powered.chain(&config.matrix).find(|device| device.address.is_none()) {
        Some(device) => {
            Err(device.options.error("no `address`: real and simulated instruments cannot be mixed"))
        }
        None => Ok(()),
    }
}

/// Adds a simulated instrument of its family's default model, on a matrix column.
fn add_unit(config: &mut Config, id: i32, family: Family, site: usize) {
    let (high, low, profile) = (Attachment::Column, Attachment::Column, Profile::choices(family)[0]);
    config.inventory.units.push(Unit { id, site, profile, high, low, cap: Cap::NONE });
    let options = Section::document("", &config.path);
    config.instruments.push(Connection { model: None, address: None, options });
}

fn add_full_set(config: &mut Config) {
    let sites = if config.inventory.dual_site.is_some() { 2 } else { 1 };
    let rack = (0..sites).flat_map(|site| FULL_SET.map(|entry| (site, entry)));
    for (site, (family, count)) in rack.chain(CHASSIS.map(|entry| (0, entry))) {
        (1..=count).for_each(|number| add_unit(config, family.id(number), family, site));
    }
}

/// A pulse card has both its channels, even if only one is cabled.
fn complete_cards(config: &mut Config) {
    let listed: Vec<_> = config.inventory.units.iter().filter_map(|unit| ids::decode(unit.id)).collect();
    for card in listed {
        for id in card.card_channels().into_iter().flatten() {
            if config.inventory.find(id, 0).is_none() {
                add_unit(config, id, card.family, 0);
            }
        }
    }
}
