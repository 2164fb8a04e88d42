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
    /// VXI-11 or HiSLIP, through VISA.
    Lan {
        host: String,
        device: String,
    },
    /// USB, serial and the like, which only VISA understands.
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

fn lan(fields: &[&str]) -> Result<Target, &'static str> {
    let [host, rest @ ..] = fields else { return Err("the host is missing") };
    if host.is_empty() {
        return Err("the host is missing");
    }
    let host = host.to_ascii_lowercase();
    match rest {
        [port, "SOCKET"] => {
            let port = port.parse().ok().filter(|port| *port > 0).ok_or("a port is from 1 to 65535")?;
            Ok(Target::Socket { host, port })
        }
        ["SOCKET"] => Err("the port is missing"),
        [] | ["INSTR"] => Ok(Target::Lan { host, device: "INST0".into() }),
        [device, "INSTR"] => Ok(Target::Lan { host, device: (*device).into() }),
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
        } else if ["ASRL", "USB", "VXI", "PXI"].iter().any(|kind| interface.starts_with(kind)) {
            Ok(Target::Other)
        } else {
            Err("expected a VISA name such as TCPIP0::host::5025::SOCKET or GPIB0::26::INSTR")
        };
        match target {
            Ok(target) => Ok(Self { text: text.to_owned(), target }),
            Err(cause) => Err(AddressError { text: text.to_owned(), cause }),
        }
    }

    pub fn gpib(board: u8, primary: u8, secondary: Option<u8>) -> Self {
        let extension = secondary.map(|secondary| format!("::{secondary}")).unwrap_or_default();
        Self {
            text: format!("GPIB{board}::{primary}{extension}::INSTR"),
            target: Target::Gpib { board, primary, secondary },
        }
    }

    /// The same for every way of naming one device, as far as this computer can tell.
    pub fn device_key(&self) -> String {
        match &self.target {
            Target::Socket { host, port: INSTRUMENT_PORT } => resolved(host),
            Target::Socket { host, port } => format!("{}/{port}", resolved(host)),
            Target::Lan { host, device } if device == "INST0" || device == "HISLIP0" => resolved(host),
            Target::Lan { host, device } => format!("{}/{device}", resolved(host)),
            &Target::Gpib { board, primary, secondary } => Self::gpib(board, primary, secondary).text,
            Target::GpibBoard(board) => format!("GPIB{board}"),
            Target::Other => self.text.to_ascii_uppercase(),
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
        assert_eq!(target("ASRL/dev/ttyS0::INSTR"), Target::Other);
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
        fn an_accepted_name_is_safe_to_pass_on(text in "(TCPIP0?|GPIB0?|USB|::|\\[|\\]|INSTR|SOCKET|[0-9]|.){0,9}") {
            if let Ok(address) = Address::parse(&text) {
                prop_assert!(address.text.bytes().all(|byte| byte.is_ascii_graphic()));
                prop_assert_eq!(Address::parse(&address.text), Ok(address));
            }
        }
    }
}
