//! Ways of moving bytes to a device and back. Every call has a bound on its wait.

mod gpib;
mod rpc;
mod serial;
mod tcp;
mod visa;
mod vxi11;

use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use serde::Deserialize;

pub use serial::Framing;
pub use tcp::drop_dead_sockets;

use crate::address::{Address, Target};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("no answer came in time")]
    Timeout,
    /// The connection could not be made, or broke.
    #[error("{0}")]
    Lost(String),
    /// The transport's library is missing, or it lacks the operation.
    #[error("{0}")]
    Unavailable(String),
    #[error("the reply makes no sense: {0}")]
    Garbled(String),
    #[error("{0}")]
    InUse(&'static str),
}

pub type Result<T> = std::result::Result<T, Fault>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Kind {
    Socket,
    Visa,
    LinuxGpib,
    Serial,
    Vxi11,
}

impl TryFrom<String> for Kind {
    type Error = &'static str;
    fn try_from(name: String) -> std::result::Result<Self, Self::Error> {
        match name.trim().to_ascii_lowercase().as_str() {
            "socket" => Ok(Self::Socket),
            "visa" => Ok(Self::Visa),
            "linux-gpib" => Ok(Self::LinuxGpib),
            "serial" => Ok(Self::Serial),
            "vxi-11" | "vxi11" => Ok(Self::Vxi11),
            _ => Err("`transport` must be socket, serial, vxi-11, visa or linux-gpib"),
        }
    }
}

impl Kind {
    pub fn serves(self, target: &Target) -> bool {
        match self {
            Self::Socket => matches!(target, Target::Socket { .. }),
            Self::LinuxGpib => matches!(target, Target::Gpib { .. } | Target::GpibBoard(_)),
            Self::Serial => matches!(target, Target::Serial(Some(_))),
            Self::Vxi11 => matches!(target, Target::Lan { device, .. } if !device.starts_with("hislip")),
            Self::Visa => true,
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Received {
    pub count: usize,
    /// The device marked the last byte as the end of its message.
    pub end: bool,
}

fn needs_a_bus<T>() -> Result<T> {
    Err(Fault::Unavailable("this kind of link has no serial poll, service request or bus command".into()))
}

pub trait Transport: Send {
    /// Sends one whole message in one write.
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<()>;

    /// Reads what comes in time, which may be nothing. A bus stops early at `terminator`.
    fn read(&mut self, buffer: &mut [u8], terminator: Option<u8>, timeout: Duration) -> Result<Received>;

    /// Empties the device's input and output queues, where the transport can.
    fn clear(&mut self, _timeout: Duration) -> Result<()> {
        Ok(())
    }

    fn serial_poll(&mut self, _timeout: Duration) -> Result<u8> {
        needs_a_bus()
    }

    /// Whether a service request came. It may be another device's, and some adapters never report one.
    fn await_srq(&mut self, _timeout: Duration) -> Result<bool> {
        needs_a_bus()
    }

    /// Sends bytes with ATN asserted. Only a board can.
    fn command(&mut self, _bytes: &[u8], _timeout: Duration) -> Result<()> {
        needs_a_bus()
    }

    /// Whether a read is a request to the device, as on a bus, and not a look at bytes that have come by
    /// themselves. Such a read holds the bus while it waits, and may lose the reply if it times out.
    fn is_bus(&self) -> bool {
        false
    }

    /// Whether the other end is known to have gone. It never waits.
    fn has_closed(&mut self) -> bool {
        false
    }

    /// The other end of a network connection of our own.
    fn peer(&self) -> Option<SocketAddr> {
        None
    }

    /// A second handle, with which another thread can cut the connection.
    fn socket(&self) -> Option<TcpStream> {
        None
    }
}

/// Without a `kind`, GPIB goes through linux-gpib if that is installed, and VXI-11 through VISA if that is.
/// `host_number` saves our own transports from looking up the host's name.
pub fn open(
    address: &Address,
    host_number: Option<&str>,
    kind: Option<Kind>,
    timeout: Duration,
    framing: Framing,
) -> Result<Box<dyn Transport>> {
    #[cfg(feature = "offline")]
    if let Some(connect) = crate::offline::redirection() {
        return Ok(connect());
    }
    match (&address.target, kind) {
        (Target::Socket { host, port }, None | Some(Kind::Socket)) => tcp::open(host_number.unwrap_or(host), *port, timeout),
        (Target::Serial(Some(path)), None | Some(Kind::Serial)) => serial::open(path, framing),
        (target @ Target::Lan { host, port, device }, None | Some(Kind::Vxi11))
            if Kind::Vxi11.serves(target) && (kind.is_some() || port.is_some() || !visa::is_installed()) =>
        {
            vxi11::open(host_number.unwrap_or(host), *port, device, address.is_board(), timeout)
        }
        (target, Some(Kind::LinuxGpib)) => gpib::open(target),
        (target @ (Target::Gpib { .. } | Target::GpibBoard(_)), None) => match gpib::open(target) {
            Err(Fault::Unavailable(no_gpib)) => visa::open(address, timeout, framing).map_err(|fault| match fault {
                Fault::Unavailable(no_visa) => Fault::Unavailable(format!("{no_gpib}; {no_visa}")),
                other => other,
            }),
            opened => opened,
        },
        (Target::Serial(None), None) if !visa::is_installed() => Err(Fault::Unavailable(
            "VISA cannot be loaded, and only it knows ports by number: give the path, as in ASRL/dev/ttyS0::INSTR".into(),
        )),
        _ => visa::open(address, timeout, framing),
    }
}
