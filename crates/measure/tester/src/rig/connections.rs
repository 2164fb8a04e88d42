//! Connection lists, sequences and cold switching.

use lpt_instrument::ids::{self, CHUCK, GND, HVGND};
use lpt_instrument::{Code, Result, Terminal};
use lpt_matrix::Connections;

use super::{Rig, each};
use crate::ListOperation;

const LONGEST_LIST: usize = 256;
/// Stands for a pin that a device does not have.
const NO_PIN: i32 = -1;

fn check_count(operation: ListOperation, items: &[i32]) -> Result<()> {
    let real = items.iter().filter(|&&item| item != NO_PIN).count();
    let is_enough = match operation {
        ListOperation::Conpin | ListOperation::Conpth(_) => items.len() >= 2,
        ListOperation::Addcon => real >= 2,
        ListOperation::Delcon => !items.is_empty(),
    };
    if items.len() > LONGEST_LIST {
        return Err(Code::TooManyArguments
            .with(format!("A connection list holds {LONGEST_LIST} entries. Is its closing 0 missing?")));
    }
    if is_enough {
        Ok(())
    } else {
        Err(Code::ConnectionCount.with("The connection list has too few entries."))
    }
}

impl Rig {
    fn terminal(&self, item: i32, position: usize, site: usize) -> Result<Terminal> {
        if let Some(listing) = self.directory.get(item) {
            return Ok(Terminal::Unit(listing.twins[site], listing.lead));
        }
        let pin = self.sites.pin(&self.inventory, site, item);
        match (item, pin, ids::decode(item).map(|decoded| decoded.family)) {
            (GND | HVGND, ..) => Ok(Terminal::Ground),
            (CHUCK, ..) => Ok(Terminal::Chuck),
            (_, Some(pin), _) => Ok(Terminal::Pin(pin)),
            (..GND, ..) => Err(Code::NotAPin
                .with(format!("Argument #{position} is not a pin in the current configuration."))),
            (_, _, None | Some(ids::Family::Timer)) => {
                Err(Code::NotOnMatrix.with(format!("Argument #{position} is not a terminal on the matrix.")))
            }
            _ => Err(Code::NotConfigured
                .with(format!("Argument #{position} ({}) is not in the configuration.", ids::label(item)))),
        }
    }

    fn edited(
        &self,
        old: &Connections,
        operation: ListOperation,
        items: &[i32],
        site: usize,
    ) -> Result<Connections> {
        let pathway = if let ListOperation::Conpth(pathway) = operation { Some(pathway) } else { None };
        let numbered =
            items.iter().zip(1 + usize::from(pathway.is_some())..).filter(|&(&item, _)| item != NO_PIN);
        let terminals: Vec<_> =
            numbered.map(|(&item, position)| self.terminal(item, position, site)).collect::<Result<_>>()?;
        match operation {
            ListOperation::Delcon => old.without(&self.inventory, site, &terminals),
            _ => old.joined(&self.inventory, site, &terminals, pathway),
        }
    }

    /// Nothing is applied unless the whole call is good.
    pub(super) fn connect(&mut self, operation: ListOperation, items: &[i32]) -> Result<()> {
        check_count(operation, items)?;
        if self.is_mirroring() {
            for &item in items {
                self.directory.get(item).map(|_| self.claim(item)).transpose()?;
            }
        }
        let is_conpin = matches!(operation, ListOperation::Conpin | ListOperation::Conpth(_));
        let continues = is_conpin && self.session.in_sequence;
        let mut next = <[Connections; 2]>::default();
        for (lane, site) in each(self.lanes) {
            let old = if is_conpin && !continues { &next[site] } else { &self.session.connections[site] };
            let edited = self.edited(old, operation, items, site);
            let drives_chuck = |net: &Connections| {
                net.is_connected(&self.inventory, Terminal::Chuck)
                    && !net.joins(&self.inventory, Terminal::Chuck, Terminal::Ground)
            };
            match edited {
                Ok(net) if lane == 1 && drives_chuck(&net) => {
                    self.use_one_site("Both dies lie on the one chuck")?
                }
                edited => next[site] = edited?,
            }
        }
        let is_shared = |pin| next.iter().all(|nets| nets.is_connected(&self.inventory, Terminal::Pin(pin)));
        if let Some(pin) =
            self.is_mirroring().then(|| (1..=self.inventory.pins).find(|&pin| is_shared(pin))).flatten()
        {
            return Err(Code::ConnectionNotAllowed.with(format!("Pin {pin} is mapped to both sites.")));
        }
        for smu in self.meters.iter().filter_map(|meter| meter.bound) {
            self.check_not_grounded(&next, smu)?;
        }
        let deletes_ground =
            operation == ListOperation::Delcon && items.iter().any(|&item| item == GND || item == HVGND);
        let was_deleted = deletes_ground || (self.session.ground_deleted && !is_conpin);
        if !continues {
            self.devclr()?;
        }
        self.switch_to(next)?;
        let is_grounded =
            self.session.connections.iter().any(|nets| nets.is_connected(&self.inventory, Terminal::Ground));
        self.session.ground_deleted = was_deleted
            && !is_grounded
            && self.smus.iter().any(|unit| unit.is_connected && unit.require_source().is_ok());
        Ok(())
    }

    pub(super) fn clrcon(&mut self) -> Result<()> {
        self.devclr()?;
        self.session.ground_deleted = false;
        self.reset_switches()?;
        self.switch_to(Default::default())
    }

    /// The sources are at zero.
    fn switch_to(&mut self, connections: [Connections; 2]) -> Result<()> {
        let mut closed: Vec<_> =
            connections.iter().flat_map(|nets| nets.crosspoints(&self.inventory)).collect();
        closed.sort_unstable();
        closed.dedup();
        self.session.connections = connections;
        // Limits come down to the new pins' caps before those pins are reached.
        self.review_connections()?;
        self.while_drained(|rig| rig.rack.switch(&closed))
    }
}
