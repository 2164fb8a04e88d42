//! Sorts a tester's units into instruments, and cables them to a matrix.

use lpt_instrument::ids::{self, Family};
use lpt_instrument::profile::{DcProfile, Driver, Profile};
use lpt_instrument::{Attachment, Crosspoint, Inventory, Terminal};

use crate::Error;
use crate::probers::ProberModel;

pub(crate) const CARD_ROWS: usize = 8;
pub(crate) const CARD_COLUMNS: usize = 12;
/// The mainframes, with their slots, and the cards. The first of each is the default.
pub(crate) const MAINFRAMES: [(&str, usize); 2] = [("707B", 6), ("708B", 1)];
pub(crate) const CARDS: [&str; 5] = [HIGH_VOLTAGE_CARD.0, "7174A", "7072", "7072-HV", "7530"];
/// No real card that we know takes a 2657A's voltage, so the default is one of our own, with these volts.
/// A written file that is copied to a real rack then fails its check of the cards' models.
pub(crate) const HIGH_VOLTAGE_CARD: (&str, f64) = ("EMULATED-3KV", 3030.0);
const MOST_NODES: usize = 32;

/// The choices that the inventory does not hold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Equipment {
    pub mainframe: (&'static str, usize),
    pub card: &'static str,
    pub prober: Option<ProberModel>,
}

/// What each row and column is cabled to. Sense lines and spare ones have nothing.
#[derive(Debug, Clone)]
pub(crate) struct Card {
    pub model: &'static str,
    pub first_pathway: usize,
    pub rows: [Option<u8>; CARD_ROWS],
    pub columns: [Option<Terminal>; CARD_COLUMNS],
}

#[derive(Debug, Clone)]
pub(crate) struct Mainframe {
    pub model: &'static str,
    pub slots: usize,
    pub cards: Vec<Card>,
}

#[derive(Debug, Clone)]
pub(crate) enum TspNode {
    Smu { profile: &'static DcProfile, units: Vec<usize> },
    Matrix(Mainframe),
}

impl TspNode {
    pub fn model(&self) -> &'static str {
        match self {
            Self::Smu { profile, .. } => profile.model,
            Self::Matrix(frame) => frame.model,
        }
    }

    /// Whether it is of the newer generation, whose event log replaces the error queue.
    pub fn has_event_log(&self) -> bool {
        matches!(self, Self::Smu { profile, .. } if profile.driver != Some(Driver::Tsp2600))
    }

    pub fn has_tsp_link(&self) -> bool {
        !matches!(self, Self::Smu { profile, .. } if !profile.has_tsp_link)
    }

    pub fn units(&self) -> &[usize] {
        if let Self::Smu { units, .. } = self { units } else { &[] }
    }
}

/// What answers at one address.
#[derive(Debug, Clone)]
pub(crate) enum Plan {
    Tsp(Vec<TspNode>),
    /// A SCPI instrument with one unit.
    Single(usize),
    Pulser([Option<usize>; 2]),
    Prober(ProberModel),
}

impl Plan {
    pub fn units(&self) -> Vec<usize> {
        match self {
            Self::Tsp(nodes) => nodes.iter().flat_map(TspNode::units).copied().collect(),
            Self::Single(unit) => vec![*unit],
            Self::Pulser(units) => units.iter().flatten().copied().collect(),
            Self::Prober(_) => Vec::new(),
        }
    }

    /// The mainframes, if this is the matrix.
    pub fn mainframes(&self) -> impl Iterator<Item = &Mainframe> {
        let nodes = if let Self::Tsp(nodes) = self { &nodes[..] } else { &[] };
        nodes.iter().filter_map(|node| if let TspNode::Matrix(frame) = node { Some(frame) } else { None })
    }
}

pub(crate) struct Layout {
    pub plans: Vec<Plan>,
    /// What is on each matrix column.
    columns: Vec<Option<Terminal>>,
}

impl Layout {
    pub fn new(inventory: &Inventory, equipment: Equipment, uses_tsp_link: bool) -> Result<Self, Error> {
        let (linked, alone): (Vec<_>, Vec<_>) =
            tsp_boxes(inventory).into_iter().partition(|node| uses_tsp_link && node.has_tsp_link());
        // Each family has a link of its own, since the master's commands serve the whole link.
        let families: (Vec<_>, Vec<_>) = linked.into_iter().partition(|node| !node.has_event_log());
        let links = families.0.chunks(MOST_NODES).chain(families.1.chunks(MOST_NODES));
        let mut plans: Vec<_> = links.map(|nodes| Plan::Tsp(nodes.to_vec())).collect();
        plans.extend(alone.into_iter().map(|node| Plan::Tsp(vec![node])));
        plans.extend(scpi_boxes(inventory));
        let columns = columns(inventory);
        let frames = mainframes(inventory, &columns, equipment);
        if frames.len() > MOST_NODES {
            let (count, model) = (frames.len(), equipment.mainframe.0);
            return Err(Error::Rack(format!(
                "the matrix needs {count} {model}s, and TSP-Link joins {MOST_NODES}"
            )));
        }
        plans.extend((!frames.is_empty()).then_some(Plan::Tsp(frames)));
        plans.extend(equipment.prober.map(Plan::Prober));
        Ok(Self { plans, columns })
    }

    /// What the relay of this name joins, such as `1A05`, or `2:1A05` on the second mainframe.
    pub fn crosspoint(&self, name: &str) -> Option<Crosspoint> {
        let (node, name) = name.split_once(':').unwrap_or(("1", name));
        let frame =
            self.plans.iter().flat_map(Plan::mainframes).nth(node.parse::<usize>().ok()?.checked_sub(1)?)?;
        let ([slot, row], column) = (*name.as_bytes().first_chunk()?, name.get(2..)?.parse::<usize>().ok()?);
        let card = frame.cards.get(usize::from(slot.checked_sub(b'1')?))?;
        let pathway = (*card.rows.get(usize::from(row.to_ascii_uppercase().checked_sub(b'A')?))?)?;
        Some(Crosspoint { pathway, terminal: (*card.columns.get(column.checked_sub(1)?)?)? })
    }

    /// Counted from 1.
    pub fn column(&self, terminal: Terminal) -> Option<usize> {
        self.columns.iter().position(|&column| column == Some(terminal)).map(|index| index + 1)
    }
}

/// Fills the two-channel models in the order of the units.
fn tsp_boxes(inventory: &Inventory) -> Vec<TspNode> {
    let mut nodes = Vec::new();
    for (unit, entry) in inventory.units.iter().enumerate() {
        let Profile::Dc(profile @ DcProfile { driver: Some(Driver::Tsp2600 | Driver::Tsp2450), .. }) =
            entry.profile
        else {
            continue;
        };
        match nodes.iter_mut().find(|node: &&mut TspNode| {
            node.model() == profile.model && node.units().len() < profile.channels
        }) {
            Some(TspNode::Smu { units, .. }) => units.push(unit),
            _ => nodes.push(TspNode::Smu { profile, units: vec![unit] }),
        }
    }
    nodes
}

fn scpi_boxes(inventory: &Inventory) -> impl Iterator<Item = Plan> {
    inventory.units.iter().enumerate().filter_map(|(unit, entry)| match entry.profile {
        Profile::Dc(DcProfile { driver: Some(Driver::Tsp2600 | Driver::Tsp2450), .. }) | Profile::BiasTee => {
            None
        }
        Profile::Pulser(_) => {
            let number = ids::decode(entry.id)?.number;
            let outputs = [Family::PulserA, Family::PulserB]
                .map(|family| inventory.find(family.id(number), entry.site));
            (outputs.iter().flatten().next() == Some(&unit)).then_some(Plan::Pulser(outputs))
        }
        _ => Some(Plan::Single(unit)),
    })
}

/// The pins come first, so that pin n is on column n. With remote sense every terminal takes two.
fn columns(inventory: &Inventory) -> Vec<Option<Terminal>> {
    let Some(matrix) = inventory.matrix else { return Vec::new() };
    let others =
        inventory.terminals().filter(|&terminal| inventory.attachment(terminal) == Attachment::Column);
    let terminals = (1..=inventory.pins).map(Terminal::Pin).chain(others);
    terminals
        .flat_map(|terminal| [Some(terminal), None].into_iter().take(1 + usize::from(matrix.remote_sense)))
        .collect()
}

/// Every eight pathways get a bank of cards that has all the columns.
fn mainframes(inventory: &Inventory, columns: &[Option<Terminal>], equipment: Equipment) -> Vec<TspNode> {
    let Some(matrix) = inventory.matrix else { return Vec::new() };
    let pathways = usize::from(matrix.pathways) * if inventory.dual_site.is_some() { 2 } else { 1 };
    let pathway = |number: usize| {
        (number <= pathways && (!matrix.remote_sense || number % 2 == 1)).then_some(number as u8)
    };
    let card = |first_pathway: usize, cabled: &[Option<Terminal>]| Card {
        model: equipment.card,
        first_pathway,
        rows: std::array::from_fn(|row| pathway(first_pathway + row)),
        columns: std::array::from_fn(|column| cabled.get(column).copied().flatten()),
    };
    let banks = (1..=pathways).step_by(CARD_ROWS);
    let cards: Vec<_> =
        banks.flat_map(|first| columns.chunks(CARD_COLUMNS).map(move |cabled| card(first, cabled))).collect();
    let (model, slots) = equipment.mainframe;
    cards
        .chunks(slots)
        .map(|cards| TspNode::Matrix(Mainframe { model, slots, cards: cards.to_vec() }))
        .collect()
}
