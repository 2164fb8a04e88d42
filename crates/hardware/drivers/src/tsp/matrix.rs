//! The relays of 707B and 708B mainframes.

use std::collections::BTreeSet;

use lpt_instrument::{Code, Result};

use super::family::table;
use super::session::Session;
use crate::link::excerpt;
use crate::wiring::{Card, Relay};

const CHANNELS_PER_STATEMENT: usize = 100;
/// Seconds for the slowest card's relays to open and then close, with room to spare.
const SETTLING: f64 = 1.0;

pub struct Mainframes {
    pub model: &'static str,
    pub cards: Vec<Card>,
    pub nodes: BTreeSet<Option<u8>>,
    /// `None` when it is not known.
    pub closed: Option<BTreeSet<Relay>>,
}

fn names<'a>(relays: impl IntoIterator<Item = &'a Relay>, node: Option<u8>) -> Vec<String> {
    relays.into_iter().filter(|relay| relay.node == node).map(Relay::to_string).collect()
}

fn lists(names: &[String]) -> impl Iterator<Item = String> {
    names.chunks(CHANNELS_PER_STATEMENT).map(|chunk| format!("\"{}\"", chunk.join(",")))
}

impl Mainframes {
    pub fn new(model: &'static str, cards: Vec<Card>) -> Self {
        Self { model, nodes: cards.iter().map(|card| card.node).collect(), cards, closed: None }
    }

    /// Opens on every mainframe before closing on any, then reads back what is closed.
    pub fn switch(&mut self, session: &mut Session, wanted: &BTreeSet<Relay>) -> Result<()> {
        if self.closed.as_ref() == Some(wanted) {
            return Ok(());
        }
        let before = self.closed.take();
        let none = BTreeSet::new();
        let [mut statements, mut closing, mut checking]: [Vec<String>; 3] = Default::default();
        for &node in &self.nodes {
            let channel = table(node, "channel");
            match &before {
                None => statements.push(format!("{channel}.open(\"allslots\")")),
                Some(before) => {
                    statements.extend(
                        lists(&names(before.difference(wanted), node))
                            .map(|list| format!("{channel}.open({list})")),
                    );
                }
            }
            let added = names(wanted.difference(before.as_ref().unwrap_or(&none)), node);
            closing.extend(lists(&added).map(|list| format!("lpt.close({channel},{list})")));
            checking.push(format!("lpt.note_closed({channel})"));
        }
        statements.extend(closing.into_iter().chain(checking));
        let report = session.ask(&statements, SETTLING, 0)?.text;
        let found = report.split_terminator('/').map(|list| {
            list.split([';', ','])
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .map(str::to_owned)
                .collect::<BTreeSet<_>>()
        });
        if !found.eq(self.nodes.iter().map(|&node| BTreeSet::from_iter(names(wanted, node)))) {
            let endpoint = &session.link.endpoint;
            return Err(Code::Protocol
                .with(format!("{endpoint} closed other relays than asked: {}.", excerpt(&report))));
        }
        self.closed = Some(wanted.clone());
        Ok(())
    }
}
