//! VISA-style resource names.

use std::net::{IpAddr, ToSocketAddrs};

const LONGEST_NAME: usize = 255;
/// The raw socket of a LAN instrument, which reaches the same instrument as its VXI-11 name.
const INSTRUMENT_PORT: u16 = 5025;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Target {
    Socket {
        host: String,
        port: u16,
    },
    Gpib {
        board: u8,
        primary: u8,
        secondary: Option<u8>,
    },
    GpibBoard(u8),
    /// VXI-11 or HiSLIP. `port` is that of the port mapper or of the server itself, where it is not the usual one.
    Lan {
        host: String,
        port: Option<u16>,
        device: String,
    },
    /// A serial port. Without a path it has one of VISA's numbers.
    Serial(Option<String>),
    /// USB and the like, which only VISA understands.
    Other,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Address {
    pub text: String,
    pub target: Target,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text:.80}` is not an address: {cause}")]
pub struct AddressError {
    text: String,
    cause: &'static str,
}

/// Splits at `::`, except inside the brackets of an IPv6 host.
fn fields(text: &str) -> Vec<&str> {
    match (text.split_once("::["), text.split_once(']')) {
        (Some((interface, rest)), Some((_, tail))) if !interface.contains(']') => {
            let host = rest.split(']').next().unwrap_or_default();
            [interface, host].into_iter().chain(tail.split("::").skip(1)).collect()
        }
        _ => text.split("::").collect(),
    }
}

fn gpib(board: &str, fields: &[&str]) -> Result<Target, &'static str> {
    let board = if board.is_empty() { 0 } else { board.parse().map_err(|_| "the board is not a number")? };
    let number = |field: &str| {
        field.parse().ok().filter(|number| *number <= 30).ok_or("a GPIB address is from 0 to 30")
    };
    match fields {
        [] | ["INTFC"] => Ok(Target::GpibBoard(board)),
        [primary] | [primary, "INSTR"] => {
            Ok(Target::Gpib { board, primary: number(primary)?, secondary: None })
        }
        [primary, secondary] | [primary, secondary, "INSTR"] => {
            Ok(Target::Gpib { board, primary: number(primary)?, secondary: Some(number(secondary)?) })
        }
        _ => Err("expected GPIB0::26::INSTR"),
    }
}

fn port_number(text: &str) -> Result<u16, &'static str> {
    text.parse().ok().filter(|port| *port > 0).ok_or("a port is from 1 to 65535")
}

fn lan_device(host: &str, device: &str) -> Result<Target, &'static str> {
    let (host, port) = match host.split_once(',') {
        Some((host, port)) => (host, Some(port_number(port)?)),
        None => (host, None),
    };
    if host.is_empty() || device.is_empty() {
        return Err("the host or the device is missing");
    }
    Ok(Target::Lan { host: host.to_owned(), port, device: device.to_ascii_lowercase() })
}

/// `name` is what follows `ASRL`, in its own letter case.
fn serial(name: &str) -> Result<Target, &'static str> {
    match name.split_once("::").unwrap_or((name, "INSTR")) {
        (_, class) if !class.eq_ignore_ascii_case("INSTR") => Err("expected ASRL/dev/ttyUSB0::INSTR"),
        (path, _) => Ok(Target::Serial(path.starts_with('/').then(|| path.to_owned()))),
    }
}

fn lan(fields: &[&str]) -> Result<Target, &'static str> {
    let [host, rest @ ..] = fields else { return Err("the host is missing") };
    if host.is_empty() {
        return Err("the host is missing");
    }
    let host = host.to_ascii_lowercase();
    match rest {
        [port, "SOCKET"] => Ok(Target::Socket { host, port: port_number(port)? }),
        ["SOCKET"] => Err("the port is missing"),
        [] | ["INSTR"] => lan_device(&host, "inst0"),
        [device, "INSTR" | "INTFC"] => lan_device(&host, device),
        _ => Err("expected TCPIP0::host::5025::SOCKET or TCPIP0::host::inst0::INSTR"),
    }
}

/// Two names of one host give the same text.
fn resolved(host: &str) -> String {
    let addresses = (host, 0).to_socket_addrs().into_iter().flatten().map(|address| address.ip());
    addresses.min().as_ref().map_or_else(|| host.to_owned(), IpAddr::to_string)
}

impl Address {
    pub fn parse(text: &str) -> Result<Self, AddressError> {
        let text = text.trim();
        let upper = text.to_ascii_uppercase();
        let fields = fields(&upper);
        let (interface, rest) = (fields[0], &fields[1..]);
        let target = if text.len() > LONGEST_NAME || !text.bytes().all(|byte| byte.is_ascii_graphic()) {
            Err("it must be at most 255 printable characters, without spaces")
        } else if let Some(board) = interface.strip_prefix("GPIB") {
            gpib(board, rest)
        } else if interface.starts_with("TCPIP") {
            lan(rest)
        } else if interface.starts_with("ASRL") {
            serial(&text["ASRL".len()..])
        } else if ["USB", "VXI", "PXI"].iter().any(|kind| interface.starts_with(kind)) {
            Ok(Target::Other)
        } else {
            Err("expected a VISA name such as TCPIP0::host::5025::SOCKET or GPIB0::26::INSTR")
        };
        match target {
            Ok(target) => Ok(Self { text: text.to_owned(), target }),
            Err(cause) => Err(AddressError { text: text.to_owned(), cause }),
        }
    }

    fn gpib(board: u8, primary: u8, secondary: Option<u8>) -> Self {
        let extension = secondary.map(|secondary| format!("::{secondary}")).unwrap_or_default();
        Self {
            text: format!("GPIB{board}::{primary}{extension}::INSTR"),
            target: Target::Gpib { board, primary, secondary },
        }
    }

    pub fn is_serial(&self) -> bool {
        matches!(self.target, Target::Serial(_))
    }

    /// Whether the device is on a GPIB bus: a board's in this computer, or a LAN gateway's.
    pub fn is_on_gpib(&self) -> bool {
        match &self.target {
            Target::Lan { device, .. } => device.contains(',') && !device.starts_with("hislip"),
            target => matches!(target, Target::Gpib { .. }),
        }
    }

    /// Whether this is a bus's controller, and not a device on it.
    pub fn is_board(&self) -> bool {
        match &self.target {
            Target::Lan { device, .. } => device.get(1..4) == Some("pib") && !device.contains(','),
            target => matches!(target, Target::GpibBoard(_)),
        }
    }

    /// A board may be given as `GPIB0`, which VISA would not take.
    pub fn named_as_board(&self) -> Self {
        match self.target {
            Target::GpibBoard(board) => {
                Self { text: format!("GPIB{board}::INTFC"), target: self.target.clone() }
            }
            _ => self.clone(),
        }
    }

    /// A device on the bus of this board.
    pub fn on_bus(&self, primary: u8, secondary: Option<u8>) -> Self {
        match &self.target {
            Target::Lan { host, port, device: board } => {
                let extension = secondary.map(|secondary| format!(",{secondary}")).unwrap_or_default();
                let device = format!("{board},{primary}{extension}");
                let gateway = self.text.rsplitn(3, "::").last().unwrap_or_default();
                let text = format!("{gateway}::{device}::INSTR");
                Self { text, target: Target::Lan { host: host.clone(), port: *port, device } }
            }
            &Target::GpibBoard(board) => Self::gpib(board, primary, secondary),
            _ => self.clone(),
        }
    }

    /// The same for every way of naming one device, as far as this computer can tell.
    pub fn device_key(&self) -> String {
        match &self.target {
            Target::Socket { host, port: INSTRUMENT_PORT } => resolved(host),
            Target::Socket { host, port } => format!("{}/{port}", resolved(host)),
            Target::Lan { host, port: None, device } if device == "inst0" || device == "hislip0" => {
                resolved(host)
            }
            Target::Lan { host, port: None, device } => {
                format!("{}/{}", resolved(host), device.to_ascii_uppercase())
            }
            Target::Lan { host, port: Some(port), device } => format!("{}/{port}/{device}", resolved(host)),
            // The names under /dev/serial are links.
            Target::Serial(Some(path)) => {
                std::fs::canonicalize(path).map_or_else(|_| path.clone(), |path| path.display().to_string())
            }
            &Target::Gpib { board, primary, secondary } => Self::gpib(board, primary, secondary).text,
            Target::GpibBoard(board) => format!("GPIB{board}"),
            Target::Serial(None) | Target::Other => self.text.to_ascii_uppercase(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    fn target(text: &str) -> Target {
        Address::parse(text).unwrap().target
    }

    #[test]
    fn reads_each_kind_in_any_case() {
        assert_eq!(
            target(" tcpip::Smu.lab::5025::socket "),
            Target::Socket { host: "smu.lab".into(), port: 5025 }
        );
        assert_eq!(target("TCPIP0::[::1]::80::SOCKET"), Target::Socket { host: "::1".into(), port: 80 });
        assert_eq!(target("GPIB1::26::3::INSTR"), Target::Gpib { board: 1, primary: 26, secondary: Some(3) });
        assert_eq!(target("gpib::5"), Target::Gpib { board: 0, primary: 5, secondary: None });
        assert_eq!(target("GPIB0::INTFC"), Target::GpibBoard(0));
        assert_eq!(target("asrl/dev/ttyS0::instr"), Target::Serial(Some("/dev/ttyS0".into())));
        assert_eq!(target("ASRL1::INSTR"), Target::Serial(None));
        assert_eq!(
            target("TCPIP::gate,1024::GPIB0,5::INSTR"),
            Target::Lan { host: "gate".into(), port: Some(1024), device: "gpib0,5".into() }
        );
    }

    #[test]
    fn refuses_what_is_not_an_address() {
        for text in
            ["", "10.0.0.1:5025", "GPIB0::31", "TCPIP::::1::SOCKET", "TCPIP::a::SOCKET", "TCPIP::a\n::1"]
        {
            assert!(Address::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn one_instrument_has_one_key() {
        let key = |text| Address::parse(text).unwrap().device_key();
        assert_eq!(key("TCPIP0::127.0.0.1::5025::SOCKET"), key("tcpip::127.0.0.1::inst0::INSTR"));
        assert_eq!(key("GPIB::7"), key("GPIB0::07::INSTR"));
        assert_ne!(key("TCPIP0::127.0.0.1::1::SOCKET"), key("TCPIP0::127.0.0.1::2::SOCKET"));
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn an_accepted_name_is_safe_to_pass_on(text in "(TCPIP0?|GPIB0?|USB|ASRL|,|::|\\[|\\]|INSTR|SOCKET|[0-9]|.){0,9}") {
            if let Ok(address) = Address::parse(&text) {
                prop_assert!(address.text.bytes().all(|byte| byte.is_ascii_graphic()));
                prop_assert_eq!(Address::parse(&address.text), Ok(address));
            }
        }
    }
}
