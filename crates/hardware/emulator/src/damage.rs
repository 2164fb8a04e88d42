//! Faults in the rack's relays and cables, which its instruments know nothing of.

use std::collections::BTreeMap;

use lpt_instrument::{Attachment, Crosspoint, Inventory, Terminal};

/// A short is a pathway that no card has. The simulator has room for these.
const SHORT_PATHWAYS: std::ops::Range<u8> = 64..128;
const HIGHEST_PIN: u16 = 4095;

#[derive(Default)]
pub(crate) struct Damage {
    /// Whether each stuck relay is closed.
    pub stuck: BTreeMap<Crosspoint, bool>,
    /// Pairs whose cables are in each other's places.
    pub swapped: Vec<[Terminal; 2]>,
    pub unplugged: Vec<Terminal>,
    pub shorted: Vec<[Terminal; 2]>,
}

impl Damage {
    /// What is really joined when these relays have been told to close.
    pub fn apply(&self, inventory: &Inventory, mut closed: Vec<Crosspoint>) -> Vec<Crosspoint> {
        closed.retain(|relay| !self.stuck.contains_key(relay));
        closed.extend(self.stuck.iter().filter(|(_, is_closed)| **is_closed).map(|(relay, _)| *relay));
        for relay in &mut closed {
            for &[a, b] in &self.swapped {
                match [a, b].map(|terminal| inventory.attachment(terminal)) {
                    [Attachment::Row(a), Attachment::Row(b)] => exchange(&mut relay.pathway, a, b),
                    _ => exchange(&mut relay.terminal, a, b),
                }
            }
        }
        // A column whose cable is out still joins rows, as a pin with nothing on it would.
        for (spare_pin, &terminal) in (0..=HIGHEST_PIN).rev().zip(&self.unplugged) {
            closed
                .iter_mut()
                .for_each(|relay| exchange(&mut relay.terminal, terminal, Terminal::Pin(spare_pin)));
        }
        for (pathway, pair) in SHORT_PATHWAYS.zip(&self.shorted) {
            closed.extend(pair.map(|terminal| Crosspoint { pathway, terminal }));
        }
        closed.sort_unstable();
        closed
    }
}

fn exchange<T: PartialEq>(value: &mut T, a: T, b: T) {
    if *value == a {
        *value = b;
    } else if *value == b {
        *value = a;
    }
}
