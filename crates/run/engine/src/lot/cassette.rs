//! Turns the plan's slot lines into the list of wafers to test.

use lpt_instrument::prober::SlotState;
use lpt_kdf::TextField;
use lpt_kui::{Button, WaferEntry};
use lpt_plan::access::AccessPoint;
use lpt_plan::cassette::{MAX_SLOT, Slots};

use super::{Lot, Step};
use crate::native::{Live, link};
use crate::types::slot_list_t;

/// The engine probes the first cassette.
pub(super) const CASSETTE: i32 = 1;

type Node = Live<slot_list_t>;

/// What the slot list does not say about its nodes.
pub(super) struct Cassette {
    /// Each node that the engine made, with its line and the number that it was given.
    origins: Vec<(Node, Slots, i32)>,
    head: *mut slot_list_t,
    /// The prober cannot tell which slots are filled, so `ALL` means wafer after wafer until there is none.
    pub is_unmapped: bool,
}

impl Cassette {
    /// A node that a module has added or renumbered names its slot outright.
    fn origin(&self, node: Node) -> Option<Slots> {
        let found = self
            .origins
            .iter()
            .find(|&&(known, _, number)| known == node && Some(number) == slot_number(node));
        found.map(|&(_, slots, _)| slots)
    }

    /// Whether the node stands for whichever wafer comes next.
    pub fn takes_next_wafer(&self, node: Node) -> bool {
        self.is_unmapped && self.origin(node) == Some(Slots::All)
    }
}

pub(super) fn slot_number(node: Node) -> Option<i32> {
    node.slot.text().trim().parse().ok()
}

fn numbered(mut node: Node, number: i32) -> Node {
    node.slot.set_text(&number.to_string());
    node
}

impl Lot {
    pub(super) fn current_slot(&self) -> Option<Node> {
        Live::at(*self.shared.current_slot)
    }

    fn set_slot_list(&mut self, nodes: impl IntoIterator<Item = Node>) -> *mut slot_list_t {
        let head = link(nodes);
        (self.plan.info.slot_list, *self.shared.current_slot) = (head, head);
        *self.shared.total_wafers = Live::list(head).count() as i32;
        head
    }

    /// The list as it is before the cassette is mapped: `ALL` and `OPR` stand for every slot.
    pub(super) fn list_slots(&mut self) -> Cassette {
        let mut origins = Vec::new();
        for &(slots, line) in &self.plan.slot_lines {
            let numbers = match slots {
                Slots::All | Slots::Operator => 1..=MAX_SLOT,
                Slots::Absolute(number) | Slots::Relative(number) => number..=number,
            };
            origins.extend(
                numbers.map(i32::from).map(|number| (numbered(Live::new(*line), number), slots, number)),
            );
        }
        let head = self.set_slot_list(origins.iter().map(|&(node, ..)| node));
        Cassette { origins, head, is_unmapped: false }
    }

    /// The filled slots, or `None` if the prober cannot say.
    fn occupied_slots(&mut self) -> Step<Option<Vec<i32>>> {
        if !self.uses_prober() {
            return Ok(None);
        }
        let on_chuck = self.clear_chuck()?;
        let map = self.optional(|prober| prober.cassette_map(CASSETTE))?.unwrap_or_default();
        let is_filled = |state: &SlotState| {
            !matches!(state, SlotState::Empty | SlotState::Unmapped | SlotState::Unscheduled)
        };
        let filled = (1..)
            .zip(&map)
            .filter(|&(slot, state)| is_filled(state) || Some(slot) == on_chuck)
            .map(|(slot, _)| slot);
        Ok(map.iter().any(|&state| state != SlotState::Unmapped).then(|| filled.collect()))
    }

    /// Keeps the nodes that have a wafer and are wanted, with their final numbers.
    pub(super) fn map_cassette(&mut self, cassette: &mut Cassette) -> Step {
        let occupied = self.occupied_slots()?;
        cassette.is_unmapped = occupied.is_none();
        let cursor = *self.shared.current_slot;
        let head = if cursor == cassette.head { self.plan.info.slot_list } else { cursor };
        let nodes: Vec<(Node, Option<Slots>)> =
            Live::list(head).map(|node| (node, cassette.origin(node))).collect();
        let is_filled = |slot: i32| occupied.as_ref().is_none_or(|occupied| occupied.contains(&slot));
        let (mut named, mut missing) = (Vec::new(), Vec::new());
        for &(node, origin) in
            nodes.iter().filter(|(_, origin)| !matches!(origin, Some(Slots::All | Slots::Operator)))
        {
            let slot = match (origin, &occupied) {
                (Some(Slots::Relative(place)), Some(occupied)) => {
                    occupied.get(usize::from(place) - 1).copied()
                }
                (Some(Slots::Relative(_)), None) => {
                    return Err("relative slots need a prober that maps its cassette".into());
                }
                _ => slot_number(node).filter(|&slot| is_filled(slot)),
            };
            match slot {
                Some(slot) => named.push(numbered(node, slot)),
                None => missing.push(format!(
                    "{}{}",
                    if let Some(Slots::Relative(_)) = origin { "R" } else { "" },
                    node.slot.text()
                )),
            }
        }
        let is_free =
            |slot: i32| is_filled(slot) && !named.iter().any(|&node| slot_number(node) == Some(slot));
        let offered = nodes.iter().filter(|&&(node, origin)| {
            origin == Some(Slots::Operator) && slot_number(node).is_some_and(is_free)
        });
        let chosen = self.ask_for_slots(offered.map(|&(node, _)| node).collect())?;
        let is_taken = |slot: i32| chosen.iter().any(|&node| slot_number(node) == Some(slot));
        let kept = nodes.iter().filter(|&&(node, origin)| match (origin, slot_number(node)) {
            (Some(Slots::All), Some(slot)) if self.uses_prober() => is_free(slot) && !is_taken(slot),
            // With no prober to change wafers, there is one.
            (Some(Slots::All), slot) => slot == Some(1),
            _ => named.contains(&node) || chosen.contains(&node),
        });
        let wanted = |node: &Node| {
            self.options
                .slots
                .as_ref()
                .is_none_or(|slots| slot_number(*node).is_some_and(|slot| slots.contains(&slot)))
        };
        let kept: Vec<Node> = kept.map(|&(node, _)| node).filter(wanted).collect();
        self.set_slot_list(kept);
        // Slots that the user names are loaded by number, even without a map.
        cassette.is_unmapped &= self.options.slots.is_none();
        if missing.is_empty() { Ok(()) } else { self.handle_missing_wafers(&missing.join(", ")) }
    }

    fn ask_for_slots(&mut self, offered: Vec<Node>) -> Step<Vec<Node>> {
        if offered.is_empty() {
            return Ok(offered);
        }
        let entry = |&node: &Node| {
            let slot = slot_number(node).unwrap_or_default();
            WaferEntry { cassette: CASSETTE, slot, id: node.wafer_id.text(), split: node.split_id.text() }
        };
        let known: Vec<WaferEntry> = offered.iter().map(entry).collect();
        let answer =
            self.host.operator().wafers(&known, CASSETTE, true).map_err(|_| "no slots were chosen")?;
        let choose = |wafer: &WaferEntry| {
            let found = offered.iter().find(|&&node| slot_number(node) == Some(wafer.slot));
            let mut node = *found.ok_or_else(|| format!("slot {} has no wafer to choose", wafer.slot))?;
            node.wafer_id.set_text(&wafer.id);
            node.split_id.set_text(&wafer.split);
            Ok(node)
        };
        answer.iter().map(choose).collect()
    }

    fn handle_missing_wafers(&mut self, slots: &str) -> Step {
        let message = format!("the plan names slot {slots}, where the cassette has no wafer");
        self.report_problem(message.clone());
        self.hook(AccessPoint::WaferMismatch)?;
        self.continue_or_abort(&format!("Test the other wafers? ({message})"), Button::Continue, message)
    }
}
