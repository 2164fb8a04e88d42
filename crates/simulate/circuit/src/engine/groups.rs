//! Disjoint sets (union-find, with path halving), and the groups of nodes that current can flow between.

use super::system::Part;
use super::terminal::Terminal;
use crate::models::Model;

/// Sets that can be joined. Each is named by its least member.
pub(super) struct Groups(pub Vec<usize>);

impl Groups {
    /// Each of `count` members by itself.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn find(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// The sets of pins that an element conducts between, as against those that only control it.
pub(super) fn conducting<'a>(model: &Model, pins: &'a [usize]) -> [&'a [usize]; 2] {
    match model {
        Model::Behavioural(_) | Model::Switch(_) => [&pins[..2], &[]],
        Model::Foreign(device) => pins.split_at(device.terminals).into(),
        _ => [pins, &[]],
    }
}

/// One node of each group that no element and no port joins to ground.
pub(super) fn adrift(parts: &[Part], ports: &[Terminal], size: usize, first_voltage: usize) -> Vec<usize> {
    let mut groups = Groups::new(size);
    for part in parts {
        for pins in conducting(&part.model, &part.pins) {
            // A branch's current is a pin too, and the ground beside it only marks its equation.
            let mut nodes = pins.iter().copied().filter(|&pin| pin == 0 || pin >= first_voltage);
            let Some(first) = nodes.next() else { continue };
            nodes.for_each(|node| groups.join(first, node));
        }
    }
    for port in ports {
        groups.join(port.high, 0);
        groups.join(port.low, 0);
    }
    (first_voltage..size).filter(|&node| groups.find(node) == node).collect()
}
