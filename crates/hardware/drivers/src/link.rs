//! A connection to one device. Once a reply is late or wrong, the link is out of step and stays closed until
//! it is opened again, so that no later query can get an earlier one's answer.

use std::fmt;
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lpt_instrument::{Code, Error};
use parking_lot::Mutex;

use crate::address::{Address, Target};
use crate::transport::{self, Fault, Kind, Result, Transport};

/// A long wait is made of reads this long, so that it lets go of a bus and notices an emergency stop.
const READ_SLICE: Duration = Duration::from_secs(1);
/// How often a status byte is polled for when no service request is reported.
const POLL_INTERVAL: Duration = Duration::from_millis(30);
const LONGEST_LINE: usize = 4 << 20;
const LONGEST_WAIT_SECONDS: f64 = 1e9;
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
    /// The device has shown itself to be the configured model, so it may be sent that model's commands.
    pub identified: AtomicBool,
    pub halted: AtomicBool,
    pub socket: Mutex<Option<TcpStream>>,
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
            identified: AtomicBool::new(false),
            halted: AtomicBool::new(false),
            socket: Mutex::new(None),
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
            ..*self
        }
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
            Err(Fault::Lost("an emergency stop has turned the outputs off; devint starts again".into()))
        } else {
            Ok(())
        }
    }

    /// Replaces any connection with a new one.
    pub fn open(&mut self) -> Result<()> {
        self.check_allowed()?;
        self.close(Fault::Lost("it is not connected".into()));
        let Endpoint { address, transport, timeout, .. } = &*self.endpoint;
        self.transport = transport::open(address, *transport, *timeout);
        let socket = self.transport.as_ref().map_err(Fault::clone)?.socket();
        *self.endpoint.socket.lock() = socket;
        Ok(())
    }

    /// Ends the connection. Later calls fail with this `fault`, which is also returned.
    pub fn close(&mut self, fault: Fault) -> Fault {
        self.transport = Err(fault.clone());
        *self.endpoint.socket.lock() = None;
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
        self.with(|transport| transport.write(bytes, timeout))?;
        self.unconfirmed = true;
        Ok(())
    }

    pub fn write_line(&mut self, line: &str) -> Result<()> {
        self.write(format!("{line}\n").as_bytes(), self.endpoint.timeout)
    }

    /// When a reply is due that the device needs `work` seconds for.
    pub fn deadline(&self, work: f64) -> Instant {
        Instant::now() + self.endpoint.timeout + seconds(work)
    }

    /// Adds at most `most` bytes to the inbox, and says whether they ended a message. A timeout leaves
    /// the link open.
    fn fill(&mut self, most: usize, terminator: Option<u8>, deadline: Instant) -> Result<bool> {
        let mut buffer = [0; 4096];
        let buffer = &mut buffer[..most.min(4096)];
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() {
                return Err(Fault::Timeout);
            }
            let received = self.with(|transport| transport.read(buffer, terminator, left.min(READ_SLICE)))?;
            if received.count > 0 {
                log::trace!("{} -> {}", self.endpoint.name, buffer[..received.count].escape_ascii());
                self.inbox.extend(&buffer[..received.count]);
                (self.unconfirmed, self.last_heard) = (false, Instant::now());
                return Ok(received.end);
            }
        }
    }

    fn fill_or_close(&mut self, most: usize, terminator: Option<u8>, deadline: Instant) -> Result<bool> {
        self.fill(most, terminator, deadline).map_err(|fault| match fault {
            Fault::Timeout => self.close(fault),
            _ => fault,
        })
    }

    /// The next byte, which stays unread.
    pub fn peek(&mut self, deadline: Instant) -> Result<u8> {
        if self.inbox.is_empty() {
            self.fill_or_close(usize::MAX, Some(b'\n'), deadline)?;
        }
        Ok(self.inbox[0])
    }

    /// The next line, without its ending.
    pub fn read_line(&mut self, deadline: Instant) -> Result<String> {
        let mut searched = 0;
        loop {
            if let Some(offset) = self.inbox[searched..].iter().position(|&byte| byte == b'\n') {
                let line: Vec<u8> = self.inbox.drain(..=searched + offset).collect();
                return Ok(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).to_owned());
            }
            searched = self.inbox.len();
            if searched > LONGEST_LINE {
                return Err(self.close(Fault::Garbled("a line is longer than 4 MiB".into())));
            }
            self.fill_or_close(usize::MAX, Some(b'\n'), deadline)?;
        }
    }

    /// Discards lines until `pick` accepts one.
    pub fn read_until<T>(&mut self, deadline: Instant, mut pick: impl FnMut(&str) -> Option<T>) -> Result<T> {
        loop {
            if let Some(found) = pick(&self.read_line(deadline)?) {
                return Ok(found);
            }
        }
    }

    /// Reads by count, so that any byte may be among the data.
    pub fn read_exact(&mut self, count: usize, deadline: Instant) -> Result<Vec<u8>> {
        while self.inbox.len() < count {
            self.fill_or_close(count - self.inbox.len(), None, deadline)?;
        }
        Ok(self.inbox.drain(..count).collect())
    }

    /// Reads for a program that speaks the device's own protocol: until the message ends, `terminator`
    /// has come `count` times or `most` bytes are in. A timeout leaves the link open.
    pub fn read_raw(
        &mut self,
        most: usize,
        terminator: u8,
        count: u32,
        deadline: Instant,
    ) -> Result<Vec<u8>> {
        let mut has_ended = false;
        loop {
            let mut ends =
                (1..).zip(&self.inbox).filter(|(_, byte)| **byte == terminator).map(|(end, _)| end);
            let end = count.checked_sub(1).and_then(|skipped| ends.nth(skipped as usize));
            if end.is_some() || has_ended || self.inbox.len() >= most {
                return Ok(self.inbox.drain(..end.unwrap_or(self.inbox.len()).min(most)).collect());
            }
            // Stopping at an earlier terminator would hide whether the message ended with it.
            has_ended = self.fill(most - self.inbox.len(), (count == 1).then_some(terminator), deadline)?;
        }
    }

    pub fn serial_poll(&mut self) -> Result<u8> {
        let timeout = self.endpoint.timeout;
        self.with(|transport| transport.serial_poll(timeout))
    }

    /// The next status byte that requests service. A reported request may be another device's, and a real
    /// one may go unreported, so only the byte counts. A timeout leaves the link open.
    pub fn await_status(&mut self, deadline: Instant) -> Result<u8> {
        loop {
            let status_byte = self.serial_poll()?;
            if status_byte & REQUESTING_SERVICE != 0 {
                log::trace!("{} -> status byte {status_byte}", self.endpoint.name);
                return Ok(status_byte);
            }
            if Instant::now() >= deadline {
                return Err(Fault::Timeout);
            }
            self.with(|transport| transport.await_srq(POLL_INTERVAL))?;
        }
    }
}
