//! Connection lists to nets to crosspoints.
#![forbid(unsafe_code)]

mod pathways;

use lpt_instrument::{Attachment, Code, Crosspoint, Inventory, Lead, Result, Terminal, ids};

/// Terminals that are joined.
#[derive(Debug, Clone, Default, PartialEq)]
struct Net {
    terminals: Vec<Terminal>,
    /// Pathways that the program chose, or that its instruments are cabled to.
    fixed: Vec<u8>,
    /// The pathway that we chose, if it has no fixed one.
    assigned: Option<u8>,
}

/// One site's connections. Edits return a new value, so a refused call changes nothing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Connections {
    nets: Vec<Net>,
}

/// The terminal that stands for all that is permanently cabled to this one.
#[inline]
fn canonical(inventory: &Inventory, terminal: Terminal) -> Terminal {
    let terminal = match inventory.attachment(terminal) {
        Attachment::Column => terminal,
        Attachment::Pin(pin) => Terminal::Pin(pin),
        row => inventory.cabled().into_iter().find(|other| other.1 == row).map_or(terminal, |other| other.0),
    };
    match terminal {
        Terminal::Pin(pin) if inventory.grounded_pins.contains(&pin) => Terminal::Ground,
        other => other,
    }
}

impl Connections {
    /// Joins `items` and the nets that they are in, on `pathway` if one is given.
    pub fn joined(
        &self,
        inventory: &Inventory,
        site: usize,
        items: &[Terminal],
        pathway: Option<i32>,
    ) -> Result<Self> {
        let mut net = Net::default();
        if let Some(pathway) = pathway {
            net.fixed.push(pathways::chosen(inventory, site, pathway)?);
        }
        let items: Vec<_> = items.iter().map(|&item| canonical(inventory, item)).collect();
        let mut nets = Vec::with_capacity(self.nets.len() + 1);
        for old in &self.nets {
            if items.iter().any(|item| old.terminals.contains(item)) {
                net.terminals.extend(&old.terminals);
                net.fixed.extend(&old.fixed);
                net.assigned = net.assigned.or(old.assigned);
            } else {
                nets.push(old.clone());
            }
        }
        net.terminals.extend(items);
        net.terminals.sort_unstable();
        net.terminals.dedup();
        if net.terminals.len() < 2 {
            return Ok(self.clone());
        }
        check_not_shorted(inventory, &net)?;
        nets.push(net);
        pathways::route(inventory, site, &mut nets)?;
        Ok(Self { nets })
    }

    /// Removes every connection of each item.
    pub fn without(&self, inventory: &Inventory, site: usize, items: &[Terminal]) -> Result<Self> {
        let mut nets = self.nets.clone();
        for &item in items {
            let item = canonical(inventory, item);
            for net in &mut nets {
                net.terminals.retain(|&terminal| terminal != item);
                // A row cannot let go of the instrument cabled to it, so the rest of the net must leave the row.
                net.fixed.retain(|&pathway| inventory.attachment(item) != Attachment::Row(pathway));
            }
        }
        nets.retain(|net| net.terminals.len() > 1);
        if !nets.is_empty() {
            pathways::route(inventory, site, &mut nets)?;
        }
        Ok(Self { nets })
    }

    /// The relays that make these connections.
    pub fn crosspoints<'a>(&'a self, inventory: &'a Inventory) -> impl Iterator<Item = Crosspoint> + 'a {
        self.nets.iter().flat_map(move |net| {
            let on_columns = net.terminals.iter().filter(|&&t| inventory.attachment(t) == Attachment::Column);
            on_columns.flat_map(|&terminal| {
                net.fixed.iter().chain(&net.assigned).map(move |&pathway| Crosspoint { pathway, terminal })
            })
        })
    }

    /// Whether two terminals are joined, by relays or by cables.
    pub fn joins(&self, inventory: &Inventory, a: Terminal, b: Terminal) -> bool {
        let [a, b] = [a, b].map(|terminal| canonical(inventory, terminal));
        a == b || self.net_of(a).is_some_and(|net| net.terminals.contains(&b))
    }

    /// Whether a terminal is joined to anything.
    pub fn is_connected(&self, inventory: &Inventory, terminal: Terminal) -> bool {
        matches!(inventory.attachment(terminal), Attachment::Pin(_))
            || self.net_of(canonical(inventory, terminal)).is_some()
    }

    /// The most volts that the pathways of a terminal's net allow.
    pub fn rating(&self, inventory: &Inventory, terminal: Terminal) -> f64 {
        let net = self.net_of(canonical(inventory, terminal));
        let pathways = net.into_iter().flat_map(|net| net.fixed.iter().chain(&net.assigned));
        pathways.map(|&pathway| inventory.pathway_rating(pathway)).fold(f64::INFINITY, f64::min)
    }

    /// The units' terminals that are in some net.
    pub fn units(&self) -> impl Iterator<Item = (usize, Lead)> + '_ {
        let terminals = self.nets.iter().flat_map(|net| &net.terminals);
        terminals.filter_map(|terminal| {
            if let Terminal::Unit(unit, lead) = *terminal { Some((unit, lead)) } else { None }
        })
    }

    fn net_of(&self, terminal: Terminal) -> Option<&Net> {
        self.nets.iter().find(|net| net.terminals.contains(&terminal))
    }
}

fn check_not_shorted(inventory: &Inventory, net: &Net) -> Result<()> {
    if !net.terminals.contains(&Terminal::Ground) {
        return Ok(());
    }
    for (index, unit) in inventory.units.iter().enumerate().filter(|(_, unit)| unit.profile.is_source()) {
        if net.terminals.contains(&canonical(inventory, Terminal::Unit(index, Lead::High))) {
            let name = ids::label(unit.id);
            return Err(Code::DangerousConnection.with(format!("This would tie {name} straight to ground.")));
        }
    }
    Ok(())
}
