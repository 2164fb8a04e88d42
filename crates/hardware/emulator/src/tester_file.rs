//! Writes the `tester.toml` that drives an emulated rack.

use std::fmt::{Result, Write};
use std::net::SocketAddr;

use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, BusAddress, Cap, Lead, Terminal, ids};

use crate::Emulator;
use crate::layout::{HIGH_VOLTAGE_CARD, Plan, TspNode};
use crate::link::{Member, Variant};
use crate::probers::{NO_WAFER_ERROR, ProberModel};
use crate::rack::Rack;

pub(crate) const HEADING: &str = "# A rack served by `kte emulate`.";

fn socket_address(socket: SocketAddr) -> String {
    format!("TCPIP0::{}::{}::SOCKET", socket.ip(), socket.port())
}

fn row_letter(row: u8) -> char {
    char::from(b'@' + row)
}

struct Writer<'a> {
    rack: &'a Rack,
    members: Vec<Member>,
    /// The server, if the addresses are to be VXI-11 ones.
    vxi11: Option<SocketAddr>,
    out: String,
}

impl Writer<'_> {
    fn vxi11_address(&self, device: &str) -> Option<String> {
        self.vxi11.map(|server| format!("TCPIP0::{},{}::{device}::INSTR", server.ip(), server.port()))
    }

    /// The members of the bus start with one for each plan.
    fn link(&mut self, plan: usize, model: &str) -> Result {
        let member = &self.members[plan];
        let is_prober = matches!(self.rack.layout.plans[plan], Plan::Prober(_));
        let address = match (&member.serial, member.address.filter(|_| member.is_reached_by_gpib)) {
            (Some(cable), _) => format!("ASRL{}::INSTR", cable.path),
            (_, Some(BusAddress { primary, .. })) => {
                self.vxi11_address(&format!("gpib0,{primary}")).unwrap_or(format!("GPIB0::{primary}::INSTR"))
            }
            _ => self
                .vxi11_address(&format!("inst{plan}"))
                .filter(|_| !is_prober)
                .unwrap_or(socket_address(member.socket)),
        };
        writeln!(self.out, "model = \"{model}\"\naddress = \"{address}\"")?;
        member.serial.iter().try_for_each(|cable| writeln!(self.out, "baud_rate = {}", cable.baud_rate))
    }

    fn cap(&mut self, cap: Cap) -> Result {
        let limits = [("max_voltage", cap.volts), ("max_current", cap.amps)];
        limits
            .iter()
            .filter(|limit| limit.1.is_finite())
            .try_for_each(|(key, most)| writeln!(self.out, "{key} = {most:e}"))
    }

    /// Where a terminal's cable ends. `prefix` starts the key.
    fn cable(&mut self, prefix: &str, terminal: Terminal) -> Result {
        match (self.rack.bench.inventory.attachment(terminal), self.rack.layout.column(terminal)) {
            (Attachment::Pin(pin), _) => writeln!(self.out, "{prefix}pin = {pin}"),
            (Attachment::Row(row), _) => writeln!(self.out, "{prefix}row = \"{}\"", row_letter(row)),
            (Attachment::Column, Some(column)) => writeln!(self.out, "{prefix}column = {column}"),
            (Attachment::Column, None) => Ok(()),
        }
    }

    fn tester(&mut self) -> Result {
        let inventory = &self.rack.bench.inventory;
        writeln!(self.out, "\n[tester]\nsimulated = true\npins = {}", inventory.pins)?;
        writeln!(self.out, "line_frequency = {:.1}", inventory.line_frequency)?;
        if !inventory.grounded_pins.is_empty() {
            writeln!(self.out, "grounded_pins = {:?}", inventory.grounded_pins)?;
        }
        if let Some(dual) = inventory.dual_site {
            let (pins, (x, y)) = (dual.pin_offset, dual.die_offset);
            writeln!(self.out, "\n[dual_site]\npin_offset = {pins}\ndie_offset = [{x}, {y}]")?;
        }
        for &(terminal, cap) in &inventory.pin_caps {
            match terminal {
                Terminal::Pin(pin) => writeln!(self.out, "\n[[cap]]\npins = [{pin}]")?,
                _ => writeln!(self.out, "\n[[cap]]\nchuck = true")?,
            }
            self.cap(cap)?;
        }
        Ok(())
    }

    fn instrument(&mut self, index: usize) -> Result {
        let (inventory, plans) = (&self.rack.bench.inventory, &self.rack.layout.plans);
        let unit = &inventory.units[index];
        writeln!(self.out, "\n[[instrument]]\nid = \"{}\"", ids::label(unit.id))?;
        if unit.site != 0 {
            writeln!(self.out, "site = {}", unit.site)?;
        }
        if let Some(plan) = plans.iter().position(|plan| plan.units().contains(&index)) {
            self.link(plan, unit.profile.model())?;
            let has_jacks = matches!(unit.profile, Profile::Dc(smu) if smu.has_rear_terminals);
            if has_jacks && self.members[plan].port.is(Variant::RearCables) {
                writeln!(self.out, "terminals = \"rear\"")?;
            }
            let nodes: &[TspNode] = if let Plan::Tsp(nodes) = &plans[plan] { nodes } else { &[] };
            for (number, node) in (1..).zip(nodes) {
                let Some(channel) = node.units().iter().position(|&own| own == index) else { continue };
                writeln!(self.out, "channel = \"{}\"", ["a", "b"][channel])?;
                if number > 1 {
                    writeln!(self.out, "node = {number}")?;
                }
            }
        }
        let is_smu = unit.profile.is_source() && matches!(unit.profile, Profile::Dc(_));
        if is_smu && inventory.matrix.is_some_and(|matrix| matrix.remote_sense) {
            writeln!(self.out, "four_wire = true")?;
        }
        for &lead in unit.profile.leads() {
            let prefix = match lead {
                Lead::High => "",
                Lead::Low => "low_",
                Lead::Bias => "bias_",
                Lead::Signal => "signal_",
            };
            self.cable(prefix, Terminal::Unit(index, lead))?;
        }
        self.cap(unit.cap)
    }

    fn matrix(&mut self, index: usize, plan: &Plan) -> Result {
        let (Some(first), Some(matrix)) = (plan.mainframes().next(), self.rack.bench.inventory.matrix) else {
            return Ok(());
        };
        writeln!(self.out, "\n[matrix]")?;
        self.link(index, first.model)?;
        writeln!(self.out, "pathways = {}\nremote_sense = {}", matrix.pathways, matrix.remote_sense)?;
        self.cable("ground_", Terminal::Ground)?;
        self.cable("chuck_", Terminal::Chuck)?;
        writeln!(self.out, "cards = [")?;
        for (node, frame) in (1..).zip(plan.mainframes()) {
            for (slot, card) in (1..).zip(&frame.cards) {
                let unless_first = |key: &str, value: usize| {
                    if value == 1 { String::new() } else { format!(", {key} = {value}") }
                };
                let (node, bank) =
                    (unless_first("node", node), unless_first("first_pathway", card.first_pathway));
                let (own_model, volts) = HIGH_VOLTAGE_CARD;
                let rating =
                    if card.model == own_model { format!(", max_voltage = {volts}") } else { String::new() };
                writeln!(
                    self.out,
                    "    {{ slot = {slot}, model = \"{}\"{rating}{node}{bank} }},",
                    card.model
                )?;
            }
        }
        writeln!(self.out, "]")
    }

    fn all(&mut self, [control, gateway, vxi11]: [SocketAddr; 3]) -> Result {
        writeln!(self.out, "{HEADING} These addresses last until that process ends.")?;
        writeln!(self.out, "# control = {control}\n# gpib = {gateway}\n# vxi11 = {vxi11}")?;
        self.tester()?;
        (0..self.rack.bench.inventory.units.len()).try_for_each(|unit| self.instrument(unit))?;
        let plans = &self.rack.layout.plans;
        for (index, plan) in plans.iter().enumerate() {
            self.matrix(index, plan)?;
            if let Plan::Prober(model) = plan {
                writeln!(self.out, "\n[prober]")?;
                self.link(index, model.name())?;
                writeln!(self.out, "cassettes = {}", self.rack.cassettes())?;
                if *model == ProberModel::Electroglas {
                    writeln!(self.out, "end_of_cassette_error = {NO_WAFER_ERROR}")?;
                }
            }
        }
        writeln!(self.out, "\n[gpib]")?;
        // A board needs a GPIB library, which a rack that is all sockets must do without.
        if let Some(gateway) = self.vxi11_address("gpib0") {
            writeln!(self.out, "address = \"{gateway}\"")?;
        } else if self.members.iter().any(|member| member.is_reached_by_gpib) {
            writeln!(self.out, "address = \"GPIB0::INTFC\"")?;
        }
        let scripted = self.members[plans.len()..].iter().filter(|member| !member.is_reached_by_gpib);
        let routes: Vec<_> = scripted
            .filter_map(|member| {
                Some(format!("{} = \"{}\"", member.address?.primary, socket_address(member.socket)))
            })
            .collect();
        if routes.is_empty() { Ok(()) } else { writeln!(self.out, "devices = {{ {} }}", routes.join(", ")) }
    }
}

pub(crate) fn write(emulator: &Emulator) -> String {
    let servers = [emulator.control_address(), emulator.gpib_address(), emulator.vxi11_address()];
    let (rack, vxi11) = (&*emulator.rack, emulator.prefers_vxi11.then_some(emulator.vxi11_address()));
    let mut writer = Writer { rack, members: rack.bus.members(), vxi11, out: String::new() };
    writer.all(servers).expect("writing to a string cannot fail");
    writer.out
}
