//! Works out which islands a wiring makes of the circuit. Plans repeat their wirings on every die, so the
//! results are kept.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::groups::Groups;
use super::island::Island;
use super::stability::has_feedback;
use super::system::{Part, System};
use super::terminal::Terminal;
use crate::build::Circuit;
use crate::models::{Element, LEAST_OHMS, Model};
use crate::{Node, Passive, SolveError, Wiring};

/// The most unknowns that one island may have.
const MAX_UNKNOWNS: usize = 1500;
/// Past these, everything kept is dropped, so that memory stays flat.
const MAX_LAYOUTS: usize = 1024;
const MAX_CELLS: usize = 8_000_000;

/// What an island is made of, in the whole circuit's numbering.
#[derive(Debug, Default, Clone, PartialEq, Eq, Hash)]
struct Blueprint {
    /// The unknowns that are shorted together. Any other that a part touches is grounded.
    nets: Vec<Vec<usize>>,
    elements: Vec<usize>,
    /// Each passive's kind and pins.
    passives: Vec<(u64, Vec<usize>)>,
    ports: Vec<(usize, usize, usize)>,
}

/// A connected part of the circuit that some layout has. Its island is built when it is first needed.
pub(super) struct Partition {
    blueprint: Blueprint,
    pub island: Option<Box<Island>>,
    /// The values of its passives when it was woken, and the load whose elements it has.
    values: Vec<Passive>,
    generation: u64,
    pub is_awake: bool,
}

/// An island's part in one wiring.
pub(super) struct Member {
    pub partition: usize,
    /// Indices into the wiring's passives.
    passives: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub members: Vec<Member>,
    /// Where each unknown is. One that the circuit gained later is in no island.
    pub homes: Vec<Home>,
    /// The members with ports, then those with sources of their own.
    pub active: Vec<usize>,
    pub ported: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Home {
    Grounded,
    Member(usize),
}

/// Wirings are not chosen by an adversary, and are hashed at every change.
#[derive(Default)]
struct QuickHasher(u64);

impl Hasher for QuickHasher {
    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.0 = (self.0.rotate_left(5) ^ u64::from_le_bytes(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
    }
}

#[derive(Default)]
pub(super) struct LayoutCache {
    pub layouts: Vec<Layout>,
    pub partitions: Vec<Partition>,
    by_wiring: HashMap<Vec<u64>, usize, BuildHasherDefault<QuickHasher>>,
    by_blueprint: HashMap<Blueprint, usize, BuildHasherDefault<QuickHasher>>,
    key: Vec<u64>,
    cells: usize,
}

fn kind(passive: Passive) -> u64 {
    match passive {
        Passive::Resistor(_) => 1,
        Passive::Capacitor(_) => 2,
        Passive::Inductor(_) => 3,
    }
}

fn model(passive: Passive) -> Model {
    match passive {
        Passive::Resistor(ohms) => Model::Conductor(1.0 / ohms.max(LEAST_OHMS)),
        Passive::Capacitor(farads) => Model::Capacitor(farads),
        Passive::Inductor(henries) => Model::Branch { henries, copies: 1.0 },
    }
}

/// The currents of the wiring's inductors, by their ends and their rank among those in parallel.
pub(super) type Coils = HashMap<(usize, usize, usize), usize>;

impl LayoutCache {
    pub fn is_full(&self) -> bool {
        self.layouts.len() >= MAX_LAYOUTS || self.cells >= MAX_CELLS
    }

    /// The layout of a wiring, whatever its passives' values. The circuit gains the nodes that it lacks.
    pub fn layout(&mut self, wiring: &Wiring, circuit: &mut Circuit, coils: &mut Coils) -> usize {
        let code = |node| match node {
            Node::Ground => 0,
            Node::Chuck => 1,
            Node::Pad(number) => 1 << 16 | u64::from(number),
            Node::Fixture(number) => 2 << 16 | u64::from(number),
        };
        let ends = |a, b| code(a) << 18 | code(b);
        self.key.clear();
        self.key.extend(wiring.shorts.iter().map(|&(a, b)| ends(a, b)));
        self.key.extend(wiring.passives.iter().map(|&(a, b, passive)| kind(passive) << 36 | ends(a, b)));
        self.key
            .extend(wiring.ports.iter().map(|port| (4 + port.id as u64) << 36 | ends(port.high, port.low)));
        if let Some(&index) = self.by_wiring.get(&self.key) {
            return index;
        }
        let layout = self.survey(wiring, circuit, coils);
        self.cells += layout.homes.len();
        self.layouts.push(layout);
        self.by_wiring.insert(self.key.clone(), self.layouts.len() - 1);
        self.layouts.len() - 1
    }

    fn survey(&mut self, wiring: &Wiring, circuit: &mut Circuit, coils: &mut Coils) -> Layout {
        let mut ends = |a, b| [circuit.tester_node(a), circuit.tester_node(b)];
        let shorts: Vec<_> = wiring.shorts.iter().map(|&(a, b)| ends(a, b)).collect();
        let ports: Vec<_> = wiring.ports.iter().map(|port| ends(port.high, port.low)).collect();
        let mut passives: Vec<_> = wiring.passives.iter().map(|&(a, b, _)| ends(a, b).to_vec()).collect();
        for (index, &(a, b, passive)) in wiring.passives.iter().enumerate() {
            if let Passive::Inductor(_) = passive {
                let is_parallel = |other: &&(Node, Node, Passive)| {
                    (other.0, other.1, kind(other.2)) == (a, b, kind(passive))
                };
                let key = (
                    passives[index][0],
                    passives[index][1],
                    wiring.passives[..index].iter().filter(is_parallel).count(),
                );
                passives[index].push(*coils.entry(key).or_insert_with(|| circuit.unknown(true)));
            }
        }

        let count = circuit.is_branch.len();
        let mut nets = Groups::new(count);
        shorts.iter().for_each(|&[a, b]| nets.join(a, b));
        let net: Vec<_> = (0..count).map(|unknown| nets.find(unknown)).collect();
        let mut islands = Groups(net.clone());
        let first_live = |pins: &[usize]| pins.iter().copied().find(|&pin| net[pin] != 0);
        let groups = circuit
            .elements
            .iter()
            .map(|element| &element.pins[..])
            .chain(passives.iter().map(Vec::as_slice));
        for pins in groups.chain(ports.iter().map(|pins| &pins[..])) {
            let mut live = pins.iter().filter(|&&pin| net[pin] != 0);
            live.next()
                .into_iter()
                .for_each(|&first| live.by_ref().for_each(|&pin| islands.join(first, pin)));
        }

        // The first draft takes the ports that are shorted out.
        let mut drafts = vec![(Blueprint::default(), Vec::new())];
        let (mut draft_of, mut place) = (vec![0; count], vec![0; count]);
        for unknown in (1..count).filter(|&unknown| net[unknown] != 0) {
            let root = islands.find(unknown);
            draft_of[unknown] = if root == unknown { drafts.len() } else { draft_of[root] };
            drafts.resize_with(drafts.len().max(draft_of[unknown] + 1), Default::default);
            let nets = &mut drafts[draft_of[unknown]].0.nets;
            if net[unknown] == unknown {
                place[unknown] = nets.len();
                nets.push(Vec::new());
            }
            nets[place[net[unknown]]].push(unknown);
        }
        for (index, element) in circuit.elements.iter().enumerate() {
            first_live(&element.pins)
                .into_iter()
                .for_each(|pin| drafts[draft_of[pin]].0.elements.push(index));
        }
        for (index, pins) in passives.into_iter().enumerate() {
            let Some(pin) = first_live(&pins) else { continue };
            drafts[draft_of[pin]].0.passives.push((kind(wiring.passives[index].2), pins));
            drafts[draft_of[pin]].1.push(index);
        }
        for (port, pins) in wiring.ports.iter().zip(ports) {
            drafts[first_live(&pins).map_or(0, |pin| draft_of[pin])]
                .0
                .ports
                .push((port.id, pins[0], pins[1]));
        }

        let home =
            |unknown: usize| if net[unknown] == 0 { Home::Grounded } else { Home::Member(draft_of[unknown]) };
        let mut layout = Layout { homes: (0..count).map(home).collect(), ..Layout::default() };
        let is_live = |blueprint: &Blueprint| {
            blueprint.elements.iter().any(|&index| circuit.elements[index].model.is_live())
        };
        layout.active.extend((0..drafts.len()).filter(|&index| !drafts[index].0.ports.is_empty()));
        layout.ported = layout.active.len();
        layout.active.extend(
            (0..drafts.len()).filter(|&index| drafts[index].0.ports.is_empty() && is_live(&drafts[index].0)),
        );
        layout.members = drafts
            .into_iter()
            .map(|(blueprint, passives)| Member { partition: self.partition(blueprint), passives })
            .collect();
        layout
    }

    fn partition(&mut self, blueprint: Blueprint) -> usize {
        *self.by_blueprint.entry(blueprint).or_insert_with_key(|blueprint| {
            self.cells += 30 + 10 * blueprint.nets.len() + 2 * blueprint.elements.len();
            let blueprint = blueprint.clone();
            self.partitions.push(Partition {
                blueprint,
                island: None,
                values: Vec::new(),
                generation: 0,
                is_awake: false,
            });
            self.partitions.len() - 1
        })
    }

    /// The member's island, with the values that the wiring and load number `generation` give it.
    pub fn instantiate(
        &mut self,
        (layout, member): (usize, usize),
        wiring: &Wiring,
        circuit: &Circuit,
        generation: u64,
    ) -> Result<&mut Island, SolveError> {
        let member = &self.layouts[layout].members[member];
        let Partition { blueprint, island, values, generation: instantiated, .. } =
            &mut self.partitions[member.partition];
        values.clear();
        values.extend(member.passives.iter().map(|&index| wiring.passives[index].2));
        let island = match island {
            Some(island) => island,
            None => {
                let size = blueprint.nets.len();
                self.cells +=
                    3 * size * size + 60 * (size + blueprint.elements.len() + blueprint.passives.len());
                island.insert(Box::new(blueprint.build(circuit, values)?))
            }
        };
        let (elements, passives) = island.system.parts.split_at_mut(blueprint.elements.len());
        if std::mem::replace(instantiated, generation) != generation {
            for (part, &index) in elements.iter_mut().zip(&blueprint.elements) {
                part.model = circuit.elements[index].model.clone();
            }
        }
        passives.iter_mut().zip(values.iter()).for_each(|(part, &value)| part.model = model(value));
        Ok(island)
    }
}

impl Partition {
    /// Whether the island, as it was woken, is also this member of another wiring.
    pub fn continues_as(&self, index: usize, member: &Member, wiring: &Wiring) -> bool {
        member.partition == index && member.passives.iter().map(|&at| &wiring.passives[at].2).eq(&self.values)
    }

    pub fn first_unknown(&self) -> Option<usize> {
        self.blueprint.nets.first().map(|net| net[0])
    }
}

impl Blueprint {
    fn build(&self, circuit: &Circuit, values: &[Passive]) -> Result<Island, SolveError> {
        if self.nets.len() > MAX_UNKNOWNS {
            let count = self.nets.len();
            return Err(SolveError::Netlist(format!(
                "{count} nodes are connected together; the limit is {MAX_UNKNOWNS}"
            )));
        }
        let passives = self
            .passives
            .iter()
            .zip(values)
            .map(|((_, pins), &value)| Element { model: model(value), pins: pins.clone() });
        let whole: Vec<_> =
            self.elements.iter().map(|&index| circuit.elements[index].clone()).chain(passives).collect();

        // Eliminating the least connected nodes first keeps the matrix sparse. Among equals the order is that
        // of first use, so that rounding does not depend on what other wirings have gone before.
        let mut uses = vec![(0, usize::MAX); circuit.is_branch.len()];
        let touches =
            whole.iter().flat_map(|element| element.pins.iter().map(|&pin| (pin, element.pins.len())));
        for (rank, (pin, links)) in
            touches.chain(self.ports.iter().flat_map(|port| [(port.1, 0), (port.2, 0)])).enumerate()
        {
            uses[pin] = (uses[pin].0 + links, uses[pin].1.min(rank));
        }
        let mut members = self.nets.clone();
        members.iter_mut().for_each(|net| net.sort_by_key(|&pin| uses[pin].1));
        members.sort_by_cached_key(|net| {
            (!circuit.is_branch[net[0]], net.iter().map(|&pin| uses[pin].0).sum::<usize>(), uses[net[0]].1)
        });
        let first_voltage = 1 + members.iter().filter(|net| circuit.is_branch[net[0]]).count();
        members.insert(0, Vec::new());
        let mut local = vec![0; uses.len()];
        members.iter().enumerate().for_each(|(at, net)| net.iter().for_each(|&unknown| local[unknown] = at));

        let renumbered = |element: &Element| Element {
            model: element.model.clone(),
            pins: element.pins.iter().map(|&pin| local[pin]).collect(),
        };
        let elements: Vec<_> = whole.iter().map(renumbered).collect();
        let ports: Vec<_> =
            self.ports.iter().map(|&(id, high, low)| Terminal::new(id, local[high], local[low])).collect();
        let has_feedback = has_feedback(&elements, &ports, members.len());
        let parts = Part::list(whole.into_iter().zip(elements.into_iter().map(|element| element.pins)));
        Ok(Island::new(System::new(parts, ports, members.len(), first_voltage), members, has_feedback))
    }
}
