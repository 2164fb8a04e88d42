//! A connection to one device. Once a reply is late or wrong, the link is out of step and stays closed until
//! it is opened again, so that no later query can get an earlier one's answer.

mod reading;

use std::fmt;
use std::net::{SocketAddr, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use lpt_instrument::{Code, Error};
use parking_lot::Mutex;

use self::reading::Availability;
use crate::address::{Address, Target};
use crate::transport::{self, Fault, Framing, Kind, Result, Transport};

const LONGEST_WAIT_SECONDS: f64 = 1e9;
/// A thread that holds an endpoint's lock for this long has been halted.
const LOCK_PATIENCE: Duration = Duration::from_millis(100);
pub const REQUESTING_SERVICE: u8 = 0x40;

/// A wait that arithmetic on instants cannot overflow.
pub fn seconds(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.min(LONGEST_WAIT_SECONDS)).unwrap_or_default()
}

/// A number that an earlier connection is unlikely to have used.
pub fn nonce() -> u32 {
    use std::hash::BuildHasher;
    #[cfg(feature = "offline")]
    if crate::offline::redirection().is_some() {
        return 100_000;
    }
    100_000 + (std::hash::RandomState::new().hash_one(Instant::now()) % 900_000) as u32
}

/// The start of a reply, fit for a message.
pub fn excerpt(reply: &str) -> String {
    format!("\"{}\"", reply.chars().take(80).flat_map(char::escape_debug).collect::<String>())
}

/// Where a device is, and what an emergency stop needs to know about its link.
pub struct Endpoint {
    /// The instruments there, for messages.
    pub name: String,
    pub address: Address,
    pub key: String,
    pub transport: Option<Kind>,
    pub timeout: Duration,
    pub dead_socket_port: Option<u16>,
    pub framing: Framing,
    /// The device has shown itself to be the configured model, so it may be sent that model's commands.
    pub identified: AtomicBool,
    pub halted: AtomicBool,
    /// A second handle on the open connection.
    socket: Mutex<Option<TcpStream>>,
    /// The IP address that first answered. Looking a name up needs `malloc` and a name server, and an emergency
    /// stop can count on neither.
    host_number: OnceLock<String>,
    process: u32,
}

impl Endpoint {
    pub fn new(name: String, address: Address, transport: Option<Kind>, timeout: Duration) -> Self {
        Self {
            name,
            key: address.device_key(),
            address,
            transport,
            timeout,
            dead_socket_port: None,
            framing: Framing::default(),
            identified: AtomicBool::new(false),
            halted: AtomicBool::new(false),
            socket: Mutex::new(None),
            host_number: OnceLock::new(),
            process: std::process::id(),
        }
    }

    /// The same device, for a connection of its own.
    pub fn twin(&self, timeout: Duration) -> Self {
        Self {
            name: self.name.clone(),
            address: self.address.clone(),
            key: self.key.clone(),
            timeout,
            identified: AtomicBool::new(false),
            halted: AtomicBool::new(false),
            socket: Mutex::new(None),
            host_number: self.host_number.clone(),
            ..*self
        }
    }

    /// Returns the handle that was kept before.
    pub fn replace_socket(&self, socket: Option<TcpStream>) -> Option<TcpStream> {
        std::mem::replace(&mut *self.socket.try_lock_for(LOCK_PATIENCE)?, socket)
    }

    /// The same device, for a forked child that has to stop it.
    pub fn adopted(&self) -> Self {
        let identified = AtomicBool::new(self.identified.load(Ordering::SeqCst));
        Self { identified, process: std::process::id(), ..self.twin(self.timeout) }
    }

    /// False in a forked child, which shares its parent's connections.
    pub fn is_ours(&self) -> bool {
        self.process == std::process::id()
    }

    pub fn error(&self, fault: &Fault) -> Error {
        let code = match fault {
            Fault::Timeout => Code::MeasurementTimeout,
            Fault::Lost(_) | Fault::Unavailable(_) => Code::Network,
            Fault::Garbled(_) => Code::Protocol,
            Fault::InUse(_) => Code::InUse,
        };
        if self.address.is_serial() && matches!(fault, Fault::Timeout | Fault::Garbled(_)) {
            return code.with(format!("{self}: {fault} (is it set to RS-232 at {}?).", self.framing));
        }
        code.with(format!("{self}: {fault}."))
    }

    /// Frees the instrument of a connection that a dead program left, if the configuration allows that.
    pub fn drop_dead_sockets(&self) -> bool {
        let (Target::Socket { host, .. }, Some(port)) = (&self.address.target, self.dead_socket_port) else {
            return false;
        };
        log::warn!("{self} does not answer: dropping its other connections through port {port}");
        transport::drop_dead_sockets(host, port, self.timeout).is_ok()
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} at {}", self.name, self.address.text)
    }
}

pub struct Link {
    pub endpoint: Arc<Endpoint>,
    /// The connection, or why there is none.
    transport: Result<Box<dyn Transport>>,
    inbox: Vec<u8>,
    availability: Availability,
    /// On a serial line, the byte that would be the second half of the last line's ending.
    rest_of_line_end: Option<u8>,
    /// When a serial port will have sent all that it has been given.
    drained_at: Instant,
    /// Something was sent after the last reply.
    pub unconfirmed: bool,
    pub last_heard: Instant,
}

impl Link {
    pub fn new(endpoint: Endpoint) -> Self {
        Self {
            endpoint: Arc::new(endpoint),
            transport: Err(Fault::Lost("it is not connected".into())),
            inbox: Vec::new(),
            availability: Availability::NotReported,
            rest_of_line_end: None,
            drained_at: Instant::now(),
            unconfirmed: false,
            last_heard: Instant::now(),
        }
    }

    pub fn is_open(&self) -> bool {
        self.transport.is_ok() && !self.endpoint.halted.load(Ordering::SeqCst)
    }

    fn check_allowed(&self) -> Result<()> {
        if !self.endpoint.is_ours() {
            Err(Fault::InUse("it belongs to the process that this one was forked from"))
        } else if self.endpoint.halted.load(Ordering::SeqCst) {
            Err(Fault::Lost("an emergency stop has closed the link; devint starts again".into()))
        } else {
            Ok(())
        }
    }

    /// Replaces any connection with a new one.
    pub fn open(&mut self) -> Result<()> {
        self.check_allowed()?;
        self.close(Fault::Lost("it is not connected".into()));
        let Endpoint { address, transport, timeout, framing, host_number, .. } = &*self.endpoint;
        self.transport =
            transport::open(address, host_number.get().map(String::as_str), *transport, *timeout, *framing);
        self.availability = Availability::NotReported;
        let opened = self.transport.as_ref().map_err(Fault::clone)?;
        match opened.peer() {
            // A link-local address means nothing without its interface.
            Some(SocketAddr::V6(peer)) if peer.scope_id() != 0 => {}
            Some(peer) => _ = host_number.set(peer.ip().to_string()),
            None => {}
        }
        self.endpoint.replace_socket(opened.socket());
        Ok(())
    }

    /// Ends the connection. Later calls fail with this `fault`, which is also returned.
    pub fn close(&mut self, fault: Fault) -> Fault {
        self.transport = Err(fault.clone());
        self.endpoint.replace_socket(None);
        self.inbox.clear();
        self.unconfirmed = false;
        fault
    }

    pub fn garbled(&mut self, reply: &str) -> Fault {
        self.close(Fault::Garbled(excerpt(reply)))
    }

    /// Runs one operation of the transport, and closes the link if it fails.
    pub fn with<T>(&mut self, operation: impl FnOnce(&mut dyn Transport) -> Result<T>) -> Result<T> {
        self.check_allowed()?;
        let transport = self.transport.as_mut().map_err(|fault| fault.clone())?;
        operation(transport.as_mut()).map_err(|fault| match fault {
            Fault::Unavailable(_) => fault,
            _ => self.close(fault),
        })
    }

    pub fn clear(&mut self) -> Result<()> {
        let timeout = self.endpoint.timeout;
        self.inbox.clear();
        self.with(|transport| transport.clear(timeout))
    }

    /// Fails if the other end is known to have gone.
    pub fn check_alive(&mut self) -> Result<()> {
        self.with(|transport| match transport.has_closed() {
            true => Err(Fault::Lost("the other end closed the connection".into())),
            false => Ok(()),
        })
    }

    pub fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        log::trace!("{} <- {}", self.endpoint.name, bytes.escape_ascii());
        if self.endpoint.address.is_serial() {
            self.drained_at =
                self.drained_at.max(Instant::now()) + self.endpoint.framing.transfer_time(bytes.len());
        }
        let timeout = timeout + self.drained_at.saturating_duration_since(Instant::now());
        self.with(|transport| transport.write(bytes, timeout))?;
        self.unconfirmed = true;
        Ok(())
    }

    pub fn write_line(&mut self, line: &str) -> Result<()> {
        // Some serial instruments wait for a CR, and others for an LF.
        let end = if self.endpoint.address.is_serial() { "\r\n" } else { "\n" };
        self.write(format!("{line}{end}").as_bytes(), self.endpoint.timeout)
    }

    /// When a reply is due that the device needs `work` seconds for.
    pub fn deadline(&self, work: f64) -> Instant {
        Instant::now().max(self.drained_at) + self.endpoint.timeout + seconds(work)
    }
}
