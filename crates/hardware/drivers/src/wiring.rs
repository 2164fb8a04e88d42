//! Which relay of which matrix card joins a terminal to a pathway.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use lpt_instrument::{Code, Crosspoint, Inventory, Lead, Result, Terminal, ids};

pub const CARD_ROWS: u8 = 8;
pub const CARD_COLUMNS: u16 = 12;

#[derive(Debug, Clone)]
pub struct Card {
    pub node: Option<u8>,
    pub slot: u8,
    pub model: Option<String>,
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

#[derive(Debug, Clone)]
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
    fn relay(&self, pathway: u8, column: u16) -> Option<Relay> {
        let row = pathway.checked_sub(self.first_pathway).filter(|row| *row < CARD_ROWS)?;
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
