//! The slots as a `slot_list_t`.

use lpt_kdf::TextField;
use lpt_lot::cassette::Slot;
use lpt_lot::{Stage, State};

use super::Shown;
use crate::items;
use crate::node::{Node, link};
use crate::types::{cpf_info_t, slot_list_t};

/// A module's list that is longer than this runs in a circle.
const MOST_SLOTS: usize = 10_000;

pub(super) struct SlotList {
    /// What `current_slot_list` points to.
    cursor: Node<*mut slot_list_t>,
    cassette: Node<cpf_info_t>,
    /// The list as it was last written or read, with the slots' keys.
    nodes: Vec<(usize, Node<slot_list_t>)>,
    last_key: usize,
    shown: Shown,
    /// Whether `cpf_info` has been given the list of the mapped cassette, which it then keeps.
    is_mapped: bool,
}

fn write(slot: &Slot, node: &mut slot_list_t) {
    node.slot.set_text(&slot.label);
    node.wafer_id.set_text(&slot.wafer_id);
    node.split_id.set_text(&slot.split);
    node.wpfname.set_text(&slot.plan);
    node.plan_wpfname.set_text(&slot.original_plan);
}

fn read(node: &slot_list_t) -> Slot {
    Slot {
        label: node.slot.text(),
        wafer_id: node.wafer_id.text(),
        split: node.split_id.text(),
        plan: node.wpfname.text(),
        original_plan: node.plan_wpfname.text(),
        ..Slot::default()
    }
}

impl SlotList {
    pub fn new(cursor: Node<*mut slot_list_t>, cassette: Node<cpf_info_t>) -> Self {
        Self { cursor, cassette, nodes: Vec::new(), last_key: 0, shown: Shown::default(), is_mapped: false }
    }

    fn head(&self) -> *mut slot_list_t {
        Node::or_null(self.nodes.first().map(|&(_, node)| node))
    }

    pub fn show(&mut self, state: &State) {
        if !self.shown.catch_up(&state.slots) {
            return;
        }
        let node = |slot: &Slot| {
            let known = self.nodes.iter().find(|known| known.0 == slot.key);
            let node = known.map_or_else(|| Node::with(|_| {}), |known| known.1);
            node.edit(|node| write(slot, node));
            (slot.key, node)
        };
        self.nodes = state.slots.iter().map(node).collect();
        self.last_key = self.nodes.iter().map(|known| known.0).fold(self.last_key, usize::max);
        let head = link(self.nodes.iter().map(|&(_, node)| node));
        self.cursor.set(head);
        if !std::mem::replace(&mut self.is_mapped, state.stage != Stage::Starting) {
            self.cassette.edit(|info| info.slot_list = head);
        }
    }

    pub fn read(&mut self, state: &mut State) {
        if !items::is_exposed(&["current_slot_list", "cpf_info"]) {
            return;
        }
        let cursor = self.cursor.get();
        let is_from_plan = state.stage == Stage::Starting && cursor == self.head();
        let head = if is_from_plan { self.cassette.read(|info| info.slot_list) } else { cursor };
        let (mut nodes, mut slots) = (Vec::new(), Vec::new());
        for node in Node::list(head).take(MOST_SLOTS) {
            let mut slot = node.read(read);
            match self.nodes.iter().position(|known| known.1 == node).map(|at| &state.slots[at]) {
                Some(old) => {
                    (slot.key, slot.line) = (old.key, old.line.filter(|_| old.number() == slot.number()))
                }
                None => {
                    self.last_key += 1;
                    slot.key = self.last_key;
                }
            }
            nodes.push((slot.key, node));
            slots.push(slot);
        }
        self.nodes = nodes;
        if state.stage == Stage::Starting {
            self.cursor.set(head);
            self.cassette.edit(|info| info.slot_list = head);
        }
        if slots != *state.slots {
            self.shown.adopt(&mut state.slots, slots);
        }
    }
}

/// Gives the wafer after the present one another plan, as a module would. Returns its slot, if that is a change.
pub fn change_next_plan(plan: &str) -> Option<String> {
    let next = Node::at(items::borrow::<*mut slot_list_t>("current_slot_list")?.get())?.next()?;
    next.edit(|node| (!node.wpfname.holds(plan) && node.wpfname.set_text(plan)).then(|| node.slot.text()))
}
