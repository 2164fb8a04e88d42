//! What each instrument reaches, and so which caps bind it.

use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, Cap, Code, Inventory, Lead, Result, Terminal, Unit, ids};
use lpt_matrix::Connections;

use super::directory::Twins;
use super::{Rig, each};

fn stands_out(unit: &Unit) -> bool {
    unit.cap != Cap::NONE || unit.high != Attachment::Column || unit.low != Attachment::Column
}

/// Whether there are no caps and no cables, so that only relays connect anything.
pub(super) fn is_plain(inventory: &Inventory) -> bool {
    !inventory.has_caps_on_nets()
        && inventory.units.len() <= u64::BITS as usize
        && !inventory.units.iter().any(stands_out)
}

impl Rig {
    /// The terminals whose DC level follows this one's: itself, its bound meter's, and those beyond bias tees
    /// and ammeters.
    fn followers(&self, nets: &Connections, site: usize, unit: usize, lead: Lead) -> Vec<Terminal> {
        let bound = self
            .meters
            .iter()
            .filter(|meter| meter.bound.is_some_and(|smu| self.smus[smu].twins[site] == unit));
        let mut found = vec![Terminal::Unit(unit, lead)];
        found.extend(bound.map(|meter| Terminal::Unit(meter.twins[site], Lead::High)));
        if !self.inventory.has_caps_on_nets() {
            return found;
        }
        let mut passages = Vec::new();
        for (index, unit) in self.inventory.units.iter().enumerate() {
            let far = match unit.profile {
                Profile::BiasTee => Lead::Bias,
                Profile::Dc(profile) if profile.voltage.ranges.is_empty() => Lead::Low,
                _ => continue,
            };
            let [a, b] = [Lead::High, far].map(|lead| Terminal::Unit(index, lead));
            passages.extend([(a, b), (b, a)]);
        }
        while let Some(position) = passages
            .iter()
            .position(|&(near, _)| found.iter().any(|&known| nets.joins(&self.inventory, known, near)))
        {
            found.push(passages.swap_remove(position).1);
        }
        found
    }

    /// The cap on one terminal of an instrument, and whether it is connected to anything.
    #[inline]
    fn reach(&self, twins: Twins, lead: Lead, involved: &[bool]) -> (Cap, bool) {
        if involved[twins[0]] || involved[twins[1]] {
            self.trace_reach(twins, lead)
        } else {
            (Cap::NONE, false)
        }
    }

    /// By unit, whether it has a cap or may be joined to anything. Most need no closer look.
    fn involved(&self) -> Vec<bool> {
        let mut involved: Vec<bool> = self.inventory.units.iter().map(stands_out).collect();
        let bound = self.meters.iter().filter_map(|meter| meter.bound).flat_map(|smu| self.smus[smu].twins);
        self.session
            .connections
            .iter()
            .flat_map(Connections::units)
            .map(|(unit, _)| unit)
            .chain(bound)
            .for_each(|unit| involved[unit] = true);
        involved
    }

    pub(super) fn trace_reach(&self, twins: Twins, lead: Lead) -> (Cap, bool) {
        let (mut cap, mut is_connected) = (Cap::NONE, false);
        let may_reach_further =
            self.inventory.has_caps_on_nets() || self.meters.iter().any(|meter| meter.bound.is_some());
        for (_, site) in each(self.lanes) {
            let nets = &self.session.connections[site];
            cap = cap.min(self.inventory.units[twins[site]].cap);
            is_connected |= nets.is_connected(&self.inventory, Terminal::Unit(twins[site], lead));
            if may_reach_further {
                for terminal in self.followers(nets, site, twins[site], lead) {
                    is_connected |= nets.is_connected(&self.inventory, terminal);
                    let reached = self
                        .inventory
                        .pin_caps
                        .iter()
                        .filter(|(pin, _)| nets.joins(&self.inventory, terminal, *pin));
                    cap = reached.fold(cap, |cap, &(_, pin_cap)| cap.min(pin_cap));
                    cap.volts = cap.volts.min(nets.rating(&self.inventory, terminal));
                }
            }
        }
        (cap, is_connected)
    }

    /// All that changes on a plain tester. Every connection comes through here, so it is worth the short cut.
    fn note_connected(&mut self) {
        let mut connected = 0_u64;
        for (_, site) in each(self.lanes) {
            let high = self.session.connections[site].units().filter(|&(_, lead)| lead == Lead::High);
            high.for_each(|(unit, _)| connected |= 1 << unit);
        }
        let is_connected = |twins: Twins| connected & (1 << twins[0] | 1 << twins[1]) != 0;
        self.smus.iter_mut().for_each(|unit| unit.is_connected = is_connected(unit.twins));
        self.meters.iter_mut().for_each(|unit| unit.is_connected = is_connected(unit.twins));
        self.pulsers.iter_mut().for_each(|unit| unit.is_connected = is_connected(unit.twins));
    }

    /// Brings every instrument's caps up to date with the connections, lowering limits to fit.
    pub(super) fn review_connections(&mut self) -> Result<()> {
        let result = self.review_cables();
        self.note_routing();
        result
    }

    fn review_cables(&mut self) -> Result<()> {
        if self.is_plain && self.meters.iter().all(|meter| meter.bound.is_none()) {
            self.note_connected();
            return Ok(());
        }
        let (mut result, involved) = (Ok(()), self.involved());
        for index in 0..self.smus.len() {
            let (cap, is_connected) = self.reach(self.smus[index].twins, Lead::High, &involved);
            let unit = &mut self.smus[index];
            unit.is_connected = is_connected;
            if unit.cap != cap {
                unit.cap = cap;
                unit.derive_setup();
                result = result.and(self.send(index));
            }
        }
        for index in 0..self.meters.len() {
            let [high, low] =
                [Lead::High, Lead::Low].map(|lead| self.reach(self.meters[index].twins, lead, &involved));
            let meter = &mut self.meters[index];
            let signal = meter.ac_volts();
            (meter.caps, meter.is_connected) = ([high.0, low.0], high.1);
            if meter.ac_volts() != signal {
                result = result.and(self.send_meter(index));
            }
        }
        for index in 0..self.pulsers.len() {
            (self.pulsers[index].cap, self.pulsers[index].is_connected) =
                self.reach(self.pulsers[index].twins, Lead::High, &involved);
        }
        result
    }

    /// The matrix cannot see that a bound SMU drives its meter's high terminal.
    pub(super) fn check_not_grounded(&self, connections: &[Connections; 2], smu: usize) -> Result<()> {
        let is_grounded = |meter: Twins| {
            each(self.lanes).any(|(_, site)| {
                connections[site].joins(
                    &self.inventory,
                    Terminal::Unit(meter[site], Lead::High),
                    Terminal::Ground,
                )
            })
        };
        if self.meters.iter().any(|meter| meter.bound == Some(smu) && is_grounded(meter.twins)) {
            let name = ids::label(self.smus[smu].id);
            return Err(
                Code::DangerousConnection.with(format!("This would tie {name} to ground through its meter."))
            );
        }
        Ok(())
    }
}
