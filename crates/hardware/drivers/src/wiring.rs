//! Which relay of which matrix card joins a terminal to a pathway.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, Code, Crosspoint, Inventory, Lead, Result, Terminal, ids};

pub const CARD_ROWS: u8 = 8;
pub const CARD_COLUMNS: u16 = 12;
/// The rating of the 7174A, 7072 and 7530, which is also taken for a card that we do not know.
const USUAL_VOLTS: f64 = 200.0;
/// The cards that allow more: the model, how many rows from A on, and the volts.
const HIGH_VOLTAGE_CARDS: [(&str, u8, f64); 2] = [("7072-HV", 2, 1300.0), ("70721", 2, 1300.0)];

#[derive(Debug, Clone)]
pub struct Card {
    pub node: Option<u8>,
    pub slot: u8,
    pub model: Option<String>,
    /// Replaces the rating of its model, on every row.
    pub max_voltage: Option<f64>,
    /// The pathway of its row A.
    pub first_pathway: u8,
    pub first_column: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Relay {
    pub node: Option<u8>,
    slot: u8,
    row: char,
    column: u16,
}

/// The channel's name in its mainframe, such as `1A05`.
impl fmt::Display for Relay {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}{:02}", self.slot, self.row, self.column)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Wiring {
    pub cards: Vec<Card>,
    pub columns: BTreeMap<Terminal, u16>,
    /// Each terminal has a sense lead on the next column, which uses the next row.
    pub remote_sense: bool,
}

pub fn describe(terminal: Terminal, inventory: &Inventory) -> String {
    match terminal {
        Terminal::Ground => "GND".into(),
        Terminal::Chuck => "CHUCK".into(),
        Terminal::Pin(pin) => format!("pin {pin}"),
        Terminal::Unit(unit, Lead::High) => ids::label(inventory.units[unit].id),
        Terminal::Unit(unit, lead) => ids::label(ids::terminal(inventory.units[unit].id, lead)),
    }
}

impl Card {
    /// The most volts on a row, counted from 0. No row allows more than the first.
    pub fn rating(&self, row: u8) -> f64 {
        let model = self.model.as_deref().unwrap_or_default().trim();
        let rated = HIGH_VOLTAGE_CARDS.iter().find(|card| card.0.eq_ignore_ascii_case(model) && row < card.1);
        self.max_voltage.unwrap_or(rated.map_or(USUAL_VOLTS, |card| card.2))
    }

    fn row(&self, pathway: u8) -> Option<u8> {
        pathway.checked_sub(self.first_pathway).filter(|row| *row < CARD_ROWS)
    }

    fn relay(&self, pathway: u8, column: u16) -> Option<Relay> {
        let row = self.row(pathway)?;
        let column = column.checked_sub(self.first_column).filter(|column| *column < CARD_COLUMNS)?;
        Some(Relay { node: self.node, slot: self.slot, row: char::from(b'A' + row), column: column + 1 })
    }
}

impl Wiring {
    /// The columns that a terminal on `column` takes.
    pub fn leads(&self, column: u16) -> impl Iterator<Item = u16> + use<> {
        column..=column.saturating_add(self.remote_sense.into())
    }

    pub fn has_column(&self, column: u16) -> bool {
        self.cards.iter().any(|card| card.relay(card.first_pathway, column).is_some())
    }

    /// A row runs through every card of its bank, so the weakest one counts. So does the row of its sense lead.
    fn pathway_rating(&self, pathway: u8) -> f64 {
        let rows = pathway..=pathway.saturating_add(self.remote_sense.into());
        let ratings = rows.flat_map(|pathway| {
            self.cards.iter().filter_map(move |card| Some(card.rating(card.row(pathway)?)))
        });
        ratings.fold(f64::INFINITY, f64::min)
    }

    /// The most volts on a terminal's own cable, which reaches a card whether or not a relay is closed.
    fn cable_rating(&self, inventory: &Inventory, unit: usize, pathways: u8) -> f64 {
        let terminal = match inventory.units[unit].high {
            Attachment::Row(row) => return self.pathway_rating(row),
            Attachment::Pin(pin) => Terminal::Pin(pin),
            Attachment::Column => Terminal::Unit(unit, Lead::High),
        };
        let first_pathway = 1 + inventory.units[unit].site as u8 * pathways;
        let column = self.columns.get(&terminal);
        let card = column
            .and_then(|&column| self.cards.iter().find(|card| card.relay(first_pathway, column).is_some()));
        card.map_or(f64::INFINITY, |card| card.rating(0))
    }

    /// Caps the sources that could exceed a card's rating.
    pub fn impose_ratings(&self, inventory: &mut Inventory) {
        let Some(matrix) = inventory.matrix else { return };
        let most_volts = |profile: Profile| match profile {
            Profile::Dc(dc) if profile.is_source() => dc.voltage.highest_level(),
            Profile::Cap(meter) => meter.bias_volts[0],
            // Into an open circuit it gives twice its range.
            Profile::Pulser(pulser) => {
                pulser.ranges.iter().map(|range| 2.0 * range.volts).fold(0.0, f64::max)
            }
            _ => 0.0,
        };
        let mut highest = 0f64;
        for index in 0..inventory.units.len() {
            let rating = self.cable_rating(inventory, index, matrix.pathways);
            let unit = &mut inventory.units[index];
            if most_volts(unit.profile) > rating {
                unit.cap.volts = unit.cap.volts.min(rating);
            }
            highest = highest.max(most_volts(unit.profile).min(unit.cap.volts));
        }
        let pathways = matrix.pathways * if inventory.dual_site.is_some() { 2 } else { 1 };
        let ratings: Vec<f64> = (1..=pathways).map(|pathway| self.pathway_rating(pathway)).collect();
        if ratings.iter().any(|rating| *rating < highest) {
            inventory.pathway_ratings = ratings;
        }
    }

    pub fn relays(&self, closed: &[Crosspoint], inventory: &Inventory) -> Result<BTreeSet<Relay>> {
        let mut relays = BTreeSet::new();
        for &Crosspoint { pathway, terminal } in closed {
            let name = || describe(terminal, inventory);
            let &column = self.columns.get(&terminal).ok_or_else(|| {
                Code::NotOnMatrix.with(format!("{} has no matrix column in the configuration.", name()))
            })?;
            for (pathway, column) in (pathway..).zip(self.leads(column)) {
                relays.insert(self.cards.iter().find_map(|card| card.relay(pathway, column)).ok_or_else(
                    || Code::NoPathway.with(format!("No matrix card joins {} to pathway {pathway}.", name())),
                )?);
            }
        }
        Ok(relays)
    }
}
