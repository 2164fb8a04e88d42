//! The devices of the rack, by name and by GPIB address.

use std::fmt;
use std::net::SocketAddr;
use std::sync::Arc;

use lpt_instrument::BusAddress;
use parking_lot::Mutex;

use super::Port;
use super::serial::Cable;

const MOST_COMMAND_BYTES: usize = 1 << 16;

#[derive(Clone)]
pub(crate) struct Member {
    /// The IDs that it serves, or `matrix`, `prober` or a scripted device's name.
    pub names: Vec<String>,
    pub model: &'static str,
    pub port: Arc<Port>,
    pub socket: SocketAddr,
    pub dead_socket: Option<SocketAddr>,
    pub serial: Option<Cable>,
    /// `None` when the bus has no address left.
    pub address: Option<BusAddress>,
    /// Whether `tester.toml` gives its GPIB address, and not its socket.
    pub is_reached_by_gpib: bool,
}

impl fmt::Display for Member {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} model={} socket={}", self.names.join(","), self.model, self.socket)?;
        if let Some(BusAddress { primary, secondary }) = self.address {
            write!(out, " gpib={primary}")?;
            secondary.iter().try_for_each(|secondary| write!(out, ",{secondary}"))?;
        }
        self.serial.iter().try_for_each(|cable| write!(out, " serial={}", cable.path))?;
        self.dead_socket.iter().try_for_each(|socket| write!(out, " dead-socket={socket}"))
    }
}

#[derive(Default)]
pub(crate) struct Bus {
    members: Mutex<Vec<Member>>,
    /// The bytes sent with ATN.
    pub commands: Mutex<Vec<u8>>,
}

impl Bus {
    pub fn add(&self, member: Member) {
        self.members.lock().push(member);
    }

    /// Takes an address away from a device that does not need it. False if one does.
    pub fn vacate(&self, address: BusAddress, keeps: impl Fn(&Member) -> bool) -> bool {
        let mut members = self.members.lock();
        let Some(holder) = members.iter_mut().find(|member| member.address == Some(address)) else {
            return true;
        };
        let is_kept = keeps(holder);
        holder.address = holder.address.filter(|_| is_kept);
        !is_kept
    }

    pub fn members(&self) -> Vec<Member> {
        self.members.lock().clone()
    }

    /// The device with this name, in any letter case, or every one for `all`.
    pub fn named(&self, name: &str) -> Vec<Arc<Port>> {
        let is_meant = |member: &&Member| {
            name.eq_ignore_ascii_case("all") || member.names.iter().any(|own| own.eq_ignore_ascii_case(name))
        };
        self.members.lock().iter().filter(is_meant).map(|member| member.port.clone()).collect()
    }

    pub fn at(&self, address: BusAddress) -> Option<Arc<Port>> {
        let members = self.members.lock();
        members.iter().find(|member| member.address == Some(address)).map(|member| member.port.clone())
    }

    /// Obeys the addressing, clear and trigger commands among bytes sent with ATN.
    pub fn command(&self, bytes: &[u8]) {
        let mut record = self.commands.lock();
        record.extend(bytes);
        let excess = record.len().saturating_sub(MOST_COMMAND_BYTES);
        record.drain(..excess);
        drop(record);
        let mut listeners: Vec<BusAddress> = Vec::new();
        for byte in bytes.iter().map(|byte| byte & 0x7F) {
            let addressed = listeners.iter().filter_map(|&address| self.at(address));
            match byte {
                0x04 => addressed.for_each(|port| _ = port.device_clear()),
                0x08 => addressed.for_each(|port| _ = port.trigger()),
                0x14 => self.named("all").iter().for_each(|port| _ = port.device_clear()),
                0x20..0x3F => listeners.push(BusAddress { primary: byte - 0x20, secondary: None }),
                0x3F => listeners.clear(),
                0x60..0x7F => {
                    if let Some(last) = listeners.last_mut() {
                        last.secondary = Some(byte - 0x60);
                    }
                }
                _ => {}
            }
        }
    }
}
