//! The matrix: closed relays, cables and probes become the circuit's wiring.

use lpt_circuit::{Node, Passive, Port, Wiring};
use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, Code, Crosspoint, Inventory, Lead, Result, Switch, Terminal};
use lpt_wafer::Fault;

use crate::world::World;
use crate::{Simulator, Unit, bias_tee, timing};

/// Relays wait for the sources to come below this.
const COLD_VOLTS: f64 = 0.5;
const LONGEST_DISCHARGE: f64 = 10.0;
/// An estimate of the capacitor with which a CVIV grounds a pin for AC.
const BYPASS_FARADS: f64 = 1e-6;

// Fixture nodes: the pins keep their numbers, and the rest come after them.
const FIRST_PATHWAY: u16 = 4096;
const FIRST_LEAD: u16 = 4224;
const NODES_PER_UNIT: usize = 6;

/// The solver's port for a unit's first or second source.
#[inline]
pub(crate) fn port(unit: usize, terminal: usize) -> usize {
    2 * unit + terminal
}

fn unit_node(unit: usize, index: usize) -> Node {
    Node::Fixture(FIRST_LEAD + (unit * NODES_PER_UNIT + index) as u16)
}

fn pathway_node(pathway: u8) -> Node {
    Node::Fixture(FIRST_PATHWAY + u16::from(pathway))
}

fn node(terminal: Terminal) -> Node {
    match terminal {
        Terminal::Ground => Node::Ground,
        Terminal::Chuck => Node::Chuck,
        Terminal::Pin(pin) => Node::Fixture(pin),
        Terminal::Unit(unit, lead) => unit_node(unit, lead as usize),
    }
}

/// Only what is connected appears in it, so that the solver's work follows the connections.
pub(crate) fn wiring(Simulator { inventory, cabled, units, world, .. }: &Simulator) -> Wiring {
    let mut wiring = Wiring::default();
    let mut used: Vec<Terminal> = world.closed.iter().map(|relay| relay.terminal).collect();
    wiring
        .shorts
        .extend(world.closed.iter().map(|relay| (pathway_node(relay.pathway), node(relay.terminal))));
    let routing = &world.routing;
    used.retain(|terminal| !routing.detached.contains(terminal));
    for &(terminal, pin) in &routing.links {
        wiring.shorts.push((node(terminal), node(Terminal::Pin(pin))));
        used.extend([terminal, Terminal::Pin(pin)]);
    }
    for &pin in &routing.bypassed {
        wiring.passives.push((node(Terminal::Pin(pin)), Node::Ground, Passive::Capacitor(BYPASS_FARADS)));
        used.push(Terminal::Pin(pin));
    }
    for &(terminal, attachment) in cabled.iter().filter(|(terminal, _)| !routing.detached.contains(terminal))
    {
        let far = match attachment {
            Attachment::Row(row) if world.closed.iter().any(|relay| relay.pathway == row) => {
                pathway_node(row)
            }
            Attachment::Pin(pin) => {
                used.push(Terminal::Pin(pin));
                node(Terminal::Pin(pin))
            }
            _ => continue,
        };
        wiring.shorts.push((node(terminal), far));
        used.push(terminal);
    }
    for &pin in &inventory.grounded_pins {
        wiring.shorts.push((node(Terminal::Pin(pin)), Node::Ground));
        used.push(Terminal::Pin(pin));
    }
    used.sort_unstable();
    used.dedup();
    add_probes(&mut wiring, inventory, &used, world);
    add_instruments(&mut wiring, inventory, units, &used, world);
    wiring
}

fn add_probes(wiring: &mut Wiring, inventory: &Inventory, used: &[Terminal], world: &World) {
    let settings = &world.settings;
    for pin in
        used.iter().filter_map(|&terminal| if let Terminal::Pin(pin) = terminal { Some(pin) } else { None })
    {
        let probe = node(Terminal::Pin(pin));
        if settings.pin_capacitance > 0.0 {
            wiring.passives.push((probe, Node::Ground, Passive::Capacitor(settings.pin_capacitance)));
        }
        if settings.pin_leakage > 0.0 {
            wiring.passives.push((probe, Node::Ground, Passive::Resistor(1.0 / settings.pin_leakage)));
        }
        let offset =
            inventory.dual_site.map(|site| site.pin_offset).filter(|&offset| pin > offset).unwrap_or(0);
        let Some(contact) = world.contacts.iter().find(|contact| contact.pad_offset == offset) else {
            continue;
        };
        let ohms = contact.faults.iter().map(|fault| match *fault {
            Fault::Open { pin: faulty } if faulty + offset == pin => f64::INFINITY,
            Fault::Contact { pin: faulty, ohms } if faulty + offset == pin => ohms,
            _ => 0.0,
        });
        match ohms.sum() {
            0.0 => wiring.shorts.push((probe, Node::Pad(pin))),
            f64::INFINITY => {}
            ohms => wiring.passives.push((probe, Node::Pad(pin), Passive::Resistor(ohms))),
        }
    }
    for contact in &world.contacts {
        for fault in &contact.faults {
            if let Fault::Short { pins, ohms } = *fault {
                let [a, b] = pins.map(|pin| Node::Pad(pin + contact.pad_offset));
                if ohms > 0.0 {
                    wiring.passives.push((a, b, Passive::Resistor(ohms)))
                } else {
                    wiring.shorts.push((a, b))
                }
            }
        }
    }
}

fn add_instruments(
    wiring: &mut Wiring,
    inventory: &Inventory,
    units: &[Unit],
    used: &[Terminal],
    world: &World,
) {
    let is_used = |unit, lead| used.binary_search(&Terminal::Unit(unit, lead)).is_ok();
    let lead = |unit, lead| node(Terminal::Unit(unit, lead));
    let mut grounded_ports = Vec::new();
    let mut used_units: Vec<usize> = used
        .iter()
        .filter_map(|terminal| if let Terminal::Unit(unit, _) = *terminal { Some(unit) } else { None })
        .collect();
    used_units.dedup();
    for unit in used_units.into_iter().filter(|unit| !world.isolated.contains(unit)) {
        match (&units[unit], inventory.units[unit].profile) {
            (Unit::Cap(meter), _) => {
                match meter.setup.bias_unit.filter(|_| is_used(unit, Lead::High)) {
                    Some(smu) => {
                        wiring.shorts.push((lead(smu, Lead::High), lead(unit, Lead::High)));
                        grounded_ports.push((port(smu, 0), lead(smu, Lead::High)));
                    }
                    None if is_used(unit, Lead::High) => {
                        grounded_ports.push((port(unit, 0), lead(unit, Lead::High)))
                    }
                    None => {}
                }
                grounded_ports
                    .extend(is_used(unit, Lead::Low).then(|| (port(unit, 1), lead(unit, Lead::Low))));
            }
            _ if !is_used(unit, Lead::High) => {}
            (_, Profile::BiasTee) => {
                let [device, bias, signal] =
                    [Lead::High, Lead::Bias, Lead::Signal].map(|end| lead(unit, end));
                bias_tee::add(wiring, device, bias, signal, [unit_node(unit, 4), unit_node(unit, 5)]);
            }
            _ if is_used(unit, Lead::Low) => {
                wiring.ports.push(Port {
                    id: port(unit, 0),
                    high: lead(unit, Lead::High),
                    low: lead(unit, Lead::Low),
                });
            }
            // That goes for a meter whose low terminal is not connected, too.
            _ => grounded_ports.push((port(unit, 0), lead(unit, Lead::High))),
        }
    }
    grounded_ports.sort_unstable();
    grounded_ports.dedup();
    wiring.ports.extend(grounded_ports.into_iter().map(|(id, high)| Port { id, high, low: Node::Ground }));
}

impl Simulator {
    /// Moves relays whatever the sources are doing, as a real matrix would.
    pub fn throw_relays(&mut self, closed: &[Crosspoint]) {
        let world = &self.world;
        let opens = world.closed.iter().any(|relay| !closed.contains(relay));
        let closes = closed.iter().any(|relay| !world.closed.contains(relay));
        if !opens && !closes {
            return;
        }
        // The half-made circuits of a conpin sequence are cold, and not worth solving.
        if opens || !world.only_relays_owed {
            self.catch_up();
        }
        self.world.closed = closed.to_vec();
        self.world.rewire();
        self.world
            .spend(timing::RELAY * f64::from(u8::from(opens) + u8::from(closes)), |spent| &mut spent.relays);
        self.world.only_relays_owed = true;
    }

    /// Opens or closes a unit's own output relay.
    pub fn set_output(&mut self, unit: usize, is_closed: bool) -> Result<()> {
        if self.world.isolated.contains(&unit) == is_closed {
            self.catch_up();
            self.world.isolated.retain(|&other| other != unit);
            self.world.isolated.extend((!is_closed).then_some(unit));
            self.world.rewire();
        }
        Ok(())
    }

    /// Waits while an SMU at 0 V is still draining what it had charged, and tells whether it is done.
    pub(crate) fn wait_until_cold(&mut self) -> bool {
        let mut step = timing::RELAY;
        while step < LONGEST_DISCHARGE {
            self.catch_up();
            let is_draining = |unit: usize| {
                let state = self.world.solver.state(port(unit, 0));
                state.limited && state.volts.abs() > COLD_VOLTS && state.volts * state.amps < 0.0
            };
            if self.world.check().is_err()
                || !(0..self.units.len()).filter(|&unit| self.touched[unit]).any(is_draining)
            {
                return true;
            }
            self.world.spend(step, |spent| &mut spent.settling);
            step *= 2.0;
        }
        false
    }
}

impl Switch for Simulator {
    fn switch(&mut self, closed: &[Crosspoint]) -> Result<()> {
        if self.world.closed == closed {
            return Ok(());
        }
        if self.live.contains(&true) {
            return Err(Code::LiveSwitching.with("A relay may not move while a source is on."));
        }
        if !self.world.only_relays_owed && !self.wait_until_cold() {
            return Err(Code::LiveSwitching
                .with("A relay may not move: an SMU's limit is too low to drain its node."));
        }
        self.throw_relays(closed);
        Ok(())
    }
}
