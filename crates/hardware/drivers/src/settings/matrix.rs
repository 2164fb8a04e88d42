//! The `[matrix]` table of a bench: its cards, and what is cabled to their columns.

use std::collections::BTreeMap;

use lpt_config::{Config, Connection, Section};
use lpt_instrument::profile::Driver;
use lpt_instrument::{Attachment, Terminal};
use serde::Deserialize;

use super::{Group, LinkSettings, Result, check_node, join};
use crate::tsp::Mainframes;
use crate::wiring::{CARD_COLUMNS, Card, Wiring, describe};

const MOST_CARDS: usize = 192;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MatrixKeys {
    cards: Vec<CardKeys>,
    ground_column: Option<u16>,
    chuck_column: Option<u16>,
    pin_columns: Option<Vec<u16>>,
    max_voltage: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CardKeys {
    slot: u8,
    node: Option<u8>,
    model: Option<String>,
    first_pathway: Option<u8>,
    max_voltage: Option<f64>,
}

fn cards(keys: Vec<CardKeys>, slots: u8, rating: Option<f64>, section: &Section) -> Result<Vec<Card>> {
    if !(1..=MOST_CARDS).contains(&keys.len()) {
        return Err(section.error(format!("`cards` must list from 1 to {MOST_CARDS} cards")));
    }
    let mut cards: Vec<Card> = Vec::new();
    for CardKeys { slot, node, model, first_pathway, max_voltage } in keys {
        let max_voltage = max_voltage.or(rating);
        if max_voltage.is_some_and(|volts| volts.is_nan() || volts <= 0.0) {
            return Err(section.error("`max_voltage` must be above 0"));
        }
        if !(1..=slots).contains(&slot) {
            return Err(section.error(format!("there is no slot {slot}: this model has {slots}")));
        }
        if cards.iter().any(|card| (card.node, card.slot) == (node, slot)) {
            return Err(section.error(format!("slot {slot} is listed twice")));
        }
        let first_pathway = first_pathway.unwrap_or(1);
        if first_pathway == 0 {
            return Err(section.error("`first_pathway` counts from 1"));
        }
        let before = cards.iter().filter(|card| card.first_pathway == first_pathway).count() as u16;
        let (node, first_column) = (check_node(node, section)?, 1 + before * CARD_COLUMNS);
        cards.push(Card { node, slot, model, max_voltage, first_pathway, first_column });
    }
    Ok(cards)
}

/// Cables terminals to columns, and refuses two of one site on the same column.
pub(super) struct Cabling<'a> {
    config: &'a Config,
    pub wiring: Wiring,
    taken: BTreeMap<(usize, u16), Terminal>,
}

impl Cabling<'_> {
    pub fn cable(&mut self, terminal: Terminal, column: u16, section: &Section) -> Result<()> {
        let inventory = &self.config.inventory;
        let name = describe(terminal, inventory);
        if inventory.attachment(terminal) != Attachment::Column {
            return Err(section.error(format!("{name} is cabled to a pin or a row, so it has no column")));
        }
        // Only a second site on cards of its own can use the first site's column numbers again.
        let has_banks = self.wiring.cards.iter().any(|card| card.first_pathway > 1);
        let sites = match (terminal, inventory.dual_site.filter(|_| has_banks)) {
            (_, None) => 0..=0,
            (Terminal::Unit(unit, _), _) => inventory.units[unit].site..=inventory.units[unit].site,
            (Terminal::Pin(pin), Some(dual)) => {
                usize::from(pin > dual.pin_offset)..=usize::from(pin > dual.pin_offset)
            }
            (Terminal::Ground | Terminal::Chuck, _) => 0..=1,
        };
        for lead in self.wiring.leads(column) {
            if !self.wiring.has_column(lead) {
                return Err(section.error(format!("{name} needs column {lead}, which no card has")));
            }
            for site in sites.clone() {
                if let Some(other) = self.taken.insert((site, lead), terminal) {
                    let other = describe(other, inventory);
                    return Err(section.error(format!("{name} and {other} are both on column {lead}")));
                }
            }
        }
        self.wiring.columns.insert(terminal, column);
        Ok(())
    }
}

pub(super) fn read<'a>(
    config: &'a Config,
    connection: &Connection,
    groups: &mut Vec<Group>,
) -> Result<Cabling<'a>> {
    let (link, section) = LinkSettings::take(connection)?;
    let keys: MatrixKeys = section.parse()?;
    let (model, slots) =
        match connection.model.as_ref().map(|model| model.trim().to_ascii_uppercase()).as_deref() {
            None | Some("707B") => ("707B", 6),
            Some("708B") => ("708B", 1),
            Some(_) => return Err(section.error("the `model` of a bench matrix must be 707B or 708B")),
        };
    let cards = cards(keys.cards, slots, keys.max_voltage, &section)?;
    join(groups, link, Driver::Tsp2600, &section)?.matrix = Some(Mainframes::new(model, cards.clone()));

    let remote_sense = config.inventory.matrix.is_some_and(|matrix| matrix.remote_sense);
    let wiring = Wiring { cards, columns: BTreeMap::new(), remote_sense };
    let mut cabling = Cabling { config, wiring, taken: BTreeMap::new() };
    let pins = 1..=config.inventory.pins;
    let columns = keys
        .pin_columns
        .unwrap_or_else(|| pins.clone().map(|pin| if remote_sense { 2 * pin - 1 } else { pin }).collect());
    if columns.len() != pins.len() {
        return Err(
            section.error(format!("`pin_columns` must have a column for each of the {} pins", pins.len()))
        );
    }
    let pins = pins.map(Terminal::Pin).zip(columns.into_iter().map(|column| (column > 0).then_some(column)));
    for (terminal, column) in
        pins.chain([(Terminal::Ground, keys.ground_column), (Terminal::Chuck, keys.chuck_column)])
    {
        column.map(|column| cabling.cable(terminal, column, &section)).transpose()?;
    }
    Ok(cabling)
}
