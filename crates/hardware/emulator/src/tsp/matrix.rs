//! A 707B or 708B switching mainframe.

use std::collections::{BTreeMap, BTreeSet};

use lpt_instrument::Crosspoint;

use super::binding::{Arguments, Binder, bounded, flag, nothing, one_of};
use crate::device::Context;
use crate::layout::{CARD_COLUMNS, CARD_ROWS, Card, Mainframe};
use crate::status::{Verdict, refuse};

const BREAK_BEFORE_MAKE: u8 = 1;
const MAKE_BEFORE_BREAK: u8 = 2;
const PSEUDOCARDS: [u32; 5] = [0, 7072, 70721, 7173, 7174];

/// The slot, the row and the column, each counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Relay(usize, usize, usize);

impl Relay {
    fn parse(text: &str) -> Option<Self> {
        let &[slot @ b'1'..=b'9', row, tens @ b'0'..=b'9', units @ b'0'..=b'9'] = text.trim().as_bytes()
        else {
            return None;
        };
        let row = usize::from(row.checked_sub(b'A')?) + 1;
        let column = usize::from((tens - b'0') * 10 + units - b'0');
        let exists = row <= CARD_ROWS && (1..=CARD_COLUMNS).contains(&column);
        exists.then_some(Self((slot - b'0').into(), row, column))
    }

    fn name(self) -> String {
        format!("{}{}{:02}", self.0, char::from(b'@' + self.1 as u8), self.2)
    }
}

type Relays = BTreeSet<Relay>;

pub(super) struct Matrix {
    context: Context,
    node: usize,
    frame: Mainframe,
    pseudocards: BTreeMap<usize, u32>,
    closed: Relays,
    forbidden: Relays,
    delays: BTreeMap<Relay, f64>,
    rule: u8,
    is_sequential: bool,
}

impl Matrix {
    pub fn new(context: &Context, node: usize, frame: &Mainframe) -> Verdict<Self> {
        let mut matrix = Self {
            context: context.clone(),
            node,
            frame: frame.clone(),
            pseudocards: BTreeMap::new(),
            closed: Relays::new(),
            forbidden: Relays::new(),
            delays: BTreeMap::new(),
            rule: BREAK_BEFORE_MAKE,
            is_sequential: false,
        };
        matrix.reset()?;
        Ok(matrix)
    }

    pub fn reset(&mut self) -> Verdict {
        (self.rule, self.is_sequential) = (BREAK_BEFORE_MAKE, false);
        self.forbidden.clear();
        self.delays.clear();
        self.set(Relays::new())
    }

    fn card(&self, slot: usize) -> Option<&Card> {
        self.frame.cards.get(slot.checked_sub(1)?)
    }

    fn relays_of(&self, slot: usize) -> impl Iterator<Item = Relay> + use<> {
        let is_fitted = self.card(slot).is_some() || self.pseudocards.contains_key(&slot);
        let rows = if is_fitted { CARD_ROWS } else { 0 };
        (1..=rows).flat_map(move |row| (1..=CARD_COLUMNS).map(move |column| Relay(slot, row, column)))
    }

    /// Reads a channel list. One bad item spoils it all.
    fn list(&self, text: &str, allows_slots: bool) -> Verdict<Relays> {
        let mut relays = Relays::new();
        for item in text.split([',', ';']).map(str::trim) {
            let slot = item.strip_prefix("slot").and_then(|number| number.parse().ok());
            if (item == "allslots" || slot.is_some()) && !allows_slots {
                return refuse(1115, "Parameter error: no slot specifier accepted");
            }
            let found: Vec<Relay> = match (item, slot) {
                ("allslots", _) => (1..=self.frame.slots).flat_map(|slot| self.relays_of(slot)).collect(),
                (_, Some(slot)) => self.relays_of(slot).collect(),
                _ => {
                    let (first, last) = item.split_once(':').unwrap_or((item, item));
                    let ends = Relay::parse(first).zip(Relay::parse(last)).filter(|(a, b)| a.0 == b.0);
                    let between =
                        |(a, b): (Relay, Relay)| self.relays_of(a.0).filter(move |r| (a..=b).contains(r));
                    ends.into_iter().flat_map(between).collect()
                }
            };
            if found.is_empty() {
                return refuse(1115, format!("Parameter error: invalid specified channel `{item}'"));
            }
            relays.extend(found);
        }
        Ok(relays)
    }

    fn crosspoint(&self, Relay(slot, row, column): Relay) -> Option<Crosspoint> {
        let card = self.card(slot)?;
        Some(Crosspoint { pathway: card.rows[row - 1]?, terminal: card.columns[column - 1]? })
    }

    fn set(&mut self, closed: Relays) -> Verdict {
        let node = if self.node == 1 { String::new() } else { format!("{}:", self.node) };
        let relays = closed.iter().map(|&relay| (format!("{node}{}", relay.name()), self.crosspoint(relay)));
        let delays = closed.symmetric_difference(&self.closed).filter_map(|relay| self.delays.get(relay));
        let delay =
            delays.fold(0.0, |sum, &next| if self.is_sequential { sum + next } else { next.max(sum) });
        self.context.run(|state| state.switch(self.node, relays.collect()));
        self.closed = closed;

        self.context.wait(delay)
    }

    /// Closes the listed relays, and opens those that `stays` rejects.
    fn close(&mut self, text: &str, stays: impl Fn(&Relays, &Relay) -> bool) -> Verdict {
        let wanted = self.list(text, false)?;
        if !wanted.is_disjoint(&self.forbidden) {
            return refuse(1115, "Parameter error: forbidden channel");
        }
        if self.rule == MAKE_BEFORE_BREAK {
            self.set(&self.closed | &wanted)?;
        }
        self.set(self.closed.iter().filter(|relay| stays(&wanted, relay)).chain(&wanted).copied().collect())
    }

    fn identify(&self, slot: usize) -> String {
        match (self.card(slot), self.pseudocards.get(&slot)) {
            (Some(card), _) => format!("{},8x12 Matrix Card,01.00a,EMULATED", card.model),
            (None, Some(model)) => format!("{model},Pseudo 8x12 Matrix Card,00.00a,????????"),
            (None, None) => "Empty Slot".to_owned(),
        }
    }

    fn set_pseudocard(&mut self, slot: usize, value: f64) -> Verdict {
        match PSEUDOCARDS.into_iter().find(|&model| f64::from(model) == value) {
            _ if self.card(slot).is_some() => {
                return refuse(-221, "Settings conflict: the slot is not empty");
            }
            None => return refuse(1115, "Parameter error: invalid pseudocard"),
            Some(0) => self.pseudocards.remove(&slot),
            Some(model) => self.pseudocards.insert(slot, model),
        };
        self.set(self.closed.iter().filter(|relay| relay.0 != slot).copied().collect())
    }
}

fn names(arguments: &Arguments, relays: Relays) -> super::binding::Outcome {
    let names: Vec<_> = relays.into_iter().map(Relay::name).collect();
    arguments.answer((!names.is_empty()).then(|| names.join(";")))
}

pub(super) fn bind(node: &Binder<Matrix>, slots: usize) -> mlua::Result<()> {
    let with_list = |name: &str, body: fn(&mut Matrix, &str) -> Verdict| {
        node.function(&format!("channel.{name}"), move |matrix, arguments| {
            body(matrix, &arguments.text(0)?)?;
            nothing()
        })
    };
    with_list("close", |matrix, text| matrix.close(text, |_, _| true))?;
    with_list("open", |matrix, text| matrix.set(&matrix.closed - &matrix.list(text, true)?))?;
    with_list("exclusiveclose", |matrix, text| match text.trim() {
        "" => matrix.set(Relays::new()),
        _ => matrix.close(text, |_, _| false),
    })?;
    with_list("exclusiveslotclose", |matrix, text| {
        matrix.close(text, |wanted, relay| wanted.iter().all(|other| other.0 != relay.0))
    })?;
    with_list("reset", |matrix, text| {
        let list = matrix.list(text, true)?;
        matrix.delays.retain(|relay, _| !list.contains(relay));
        matrix.set(&matrix.closed - &list)
    })?;
    with_list("setforbidden", |matrix, text| {
        matrix.list(text, true).map(|list| matrix.forbidden.extend(list))
    })?;
    with_list("clearforbidden", |matrix, text| {
        matrix.list(text, true).map(|list| matrix.forbidden = &matrix.forbidden - &list)
    })?;
    node.function("channel.getclose", |matrix, arguments| {
        names(&arguments, &matrix.closed & &matrix.list(&arguments.text(0)?, true)?)
    })?;
    node.function("channel.getforbidden", |matrix, arguments| {
        names(&arguments, &matrix.forbidden & &matrix.list(&arguments.text(0)?, true)?)
    })?;
    node.function("channel.setdelay", |matrix, arguments| {
        let (list, seconds) = (matrix.list(&arguments.text(0)?, true)?, arguments.number(1)?);
        let seconds = bounded(seconds, [0.0, 60.0])?;
        matrix.delays.extend(list.into_iter().map(|relay| (relay, seconds)));
        nothing()
    })?;
    node.attribute(
        "channel.connectrule",
        |matrix| matrix.rule.into(),
        |matrix, value| one_of(value, &[0, 1, 2]).map(|rule| matrix.rule = rule),
    )?;
    node.attribute(
        "channel.connectsequential",
        |matrix| matrix.is_sequential.into(),
        |matrix, value| flag(value).map(|on| matrix.is_sequential = on),
    )?;
    node.constants(&[
        ("channel.OFF", 0),
        ("channel.ON", 1),
        ("channel.BREAK_BEFORE_MAKE", BREAK_BEFORE_MAKE.into()),
        ("channel.MAKE_BEFORE_BREAK", MAKE_BEFORE_BREAK.into()),
        ("slot.PSEUDO_NONE", 0),
    ])?;
    for slot in 1..=slots {
        node.read_only(&format!("slot.{slot}.idn"), move |matrix| Ok(matrix.identify(slot)))?;
        node.constants(&[
            (&format!("slot.{slot}.rows.matrix"), CARD_ROWS as i32),
            (&format!("slot.{slot}.columns.matrix"), CARD_COLUMNS as i32),
        ])?;
        node.attribute(
            &format!("slot.{slot}.pseudocard"),
            move |matrix| matrix.pseudocards.get(&slot).map_or(0.0, |&model| model.into()),
            move |matrix, value| matrix.set_pseudocard(slot, value),
        )?;
    }
    Ok(())
}
