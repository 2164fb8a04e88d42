//! Ways through the matrix from one place to another, which keep clear of what is known or suspected to be faulty.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use lpt_instrument::{Crosspoint, Terminal};

/// What a relay costs a route, beyond 1, for each failed test that it has been part of.
const DOUBT_COST: u32 = 4;
/// What a route pays to pass through a place that has an instrument or a stuck relay on it.
const SHUNNED_COST: u32 = 20;

/// A conductor of the matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Row(u8),
    Column(Terminal),
}

pub fn ends(relay: Crosspoint) -> [Place; 2] {
    [Place::Row(relay.pathway), Place::Column(relay.terminal)]
}

#[derive(Default)]
pub struct Routes {
    pub rows: Vec<u8>,
    pub columns: Vec<Terminal>,
    pub shunned: BTreeSet<Place>,
    pub faulty: BTreeSet<Crosspoint>,
    pub stuck_closed: Vec<Crosspoint>,
    doubts: BTreeMap<Crosspoint, u32>,
}

impl Routes {
    pub fn doubt(&mut self, route: &[Crosspoint]) {
        route.iter().for_each(|relay| *self.doubts.entry(*relay).or_default() += 1);
    }

    pub fn trust(&mut self, route: &[Crosspoint]) {
        route.iter().for_each(|relay| _ = self.doubts.remove(relay));
    }

    /// These places, and those that stuck relays join to them.
    pub fn with_stuck(&self, mut places: Vec<Place>) -> Vec<Place> {
        let is_half_in = |places: &[Place], [a, b]: &[Place; 2]| places.contains(a) != places.contains(b);
        while let Some(joined) =
            self.stuck_closed.iter().copied().map(ends).find(|ends| is_half_in(&places, ends))
        {
            places.extend(joined);
        }
        places
    }

    /// The relays at a place, each with its far end. `goal` need not be among the rows and columns in use.
    fn exits(&self, place: Place, goal: Place) -> Vec<(Crosspoint, Place)> {
        let rows = self.rows.iter().map(|&row| Place::Row(row));
        let far_ends = rows.chain(self.columns.iter().map(|&terminal| Place::Column(terminal))).chain([goal]);
        let exit = |far| match (place, far) {
            (Place::Row(pathway), Place::Column(terminal))
            | (Place::Column(terminal), Place::Row(pathway)) => Some((Crosspoint { pathway, terminal }, far)),
            _ => None,
        };
        far_ends.filter_map(exit).filter(|(relay, _)| !self.faulty.contains(relay)).collect()
    }

    /// The cheapest route that touches none of `avoided`, by Dijkstra's method.
    pub fn between(&self, from: Place, to: Place, avoided: &[Place]) -> Option<Vec<Crosspoint>> {
        let mut settled: BTreeSet<Place> = avoided.iter().copied().collect();
        let mut queue = BinaryHeap::from([Reverse((0, from != to, from, Vec::new()))]);
        while let Some(Reverse((cost, _, place, route))) = queue.pop() {
            if !settled.insert(place) {
                continue;
            }
            if place == to {
                return Some(route);
            }
            for (relay, far) in self.exits(place, to).into_iter().filter(|(_, far)| !settled.contains(far)) {
                let detour = if far != to && self.shunned.contains(&far) { SHUNNED_COST } else { 0 };
                let cost = cost + 1 + detour + DOUBT_COST * self.doubts.get(&relay).copied().unwrap_or(0);
                queue.push(Reverse((cost, far != to, far, [&route[..], &[relay]].concat())));
            }
        }
        None
    }

    /// The other relays of a route from `source` to `sink` that has no way round the relay between `near` and `far`.
    pub fn through(&self, source: Place, [near, far]: [Place; 2], sink: Place) -> Option<Vec<Crosspoint>> {
        let first = self.between(source, near, &[far, sink])?;
        let used: Vec<Place> = first.iter().copied().flat_map(ends).chain([source]).collect();
        Some([first, self.between(far, sink, &used)?].concat())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    fn joins(relays: &[Crosspoint], from: Place, to: Place) -> bool {
        let mut reached = BTreeSet::from([from]);
        for relay in relays.iter().cycle().take(relays.len().pow(2)) {
            if ends(*relay).iter().any(|end| reached.contains(end)) {
                reached.extend(ends(*relay));
            }
        }
        reached.contains(&to)
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn a_route_conducts_with_its_relay_and_not_without(
            places in prop::sample::subsequence((0..8u8).collect::<Vec<_>>(), 2).prop_shuffle(),
            (pathway, pin) in (0..4u8, 4..8u16),
        ) {
            let place = |number: u8| if number < 4 { Place::Row(number) } else { Place::Column(Terminal::Pin(number.into())) };
            let routes = Routes { rows: (0..4).collect(), columns: (4..8).map(Terminal::Pin).collect(), ..Routes::default() };
            let (source, sink, relay) = (place(places[0]), place(places[1]), Crosspoint { pathway, terminal: Terminal::Pin(pin) });
            let [row, column] = ends(relay);
            let found: Vec<_> = [[row, column], [column, row]].into_iter().filter_map(|ends| routes.through(source, ends, sink)).collect();
            prop_assert!(!found.is_empty());
            for others in found {
                prop_assert!(!joins(&others, source, sink));
                prop_assert!(joins(&[&others[..], &[relay]].concat(), source, sink));
            }
        }
    }
}
