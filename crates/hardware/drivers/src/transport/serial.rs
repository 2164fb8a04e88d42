//! Serial ports.

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serialport::{ClearBuffer, DataBits, SerialPort, StopBits, TTYPort};

use super::{Fault, Received, Result, Transport};

/// What instruments leave the factory with.
const DEFAULT_BAUD_RATE: u32 = 9600;
/// How long a port that is being closed may take to send what it still holds.
const LONGEST_DRAIN: Duration = Duration::from_secs(1);
/// A write of more than the port has room for would wait without a bound.
const BYTES_PER_WRITE: usize = 64;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Parity {
    #[default]
    None,
    Odd,
    Even,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum FlowControl {
    #[default]
    None,
    XonXoff,
    RtsCts,
}

impl TryFrom<String> for Parity {
    type Error = &'static str;
    fn try_from(name: String) -> std::result::Result<Self, Self::Error> {
        match name.trim().to_ascii_lowercase().as_str() {
            "none" => Ok(Self::None),
            "odd" => Ok(Self::Odd),
            "even" => Ok(Self::Even),
            _ => Err("`parity` must be none, odd or even"),
        }
    }
}

impl TryFrom<String> for FlowControl {
    type Error = &'static str;
    fn try_from(name: String) -> std::result::Result<Self, Self::Error> {
        match name.to_ascii_lowercase().replace([' ', '-', '/', '_'], "").as_str() {
            "none" => Ok(Self::None),
            "xonxoff" | "software" => Ok(Self::XonXoff),
            "rtscts" | "hardware" => Ok(Self::RtsCts),
            _ => Err("`flow_control` must be none, xon-xoff or rts-cts"),
        }
    }
}

/// A serial port's keys in `tester.toml`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
pub struct Framing {
    pub baud_rate: Option<u32>,
    pub data_bits: Option<u8>,
    pub parity: Option<Parity>,
    pub stop_bits: Option<u8>,
    pub flow_control: Option<FlowControl>,
}

impl Framing {
    pub const KEYS: &[&str] = &["baud_rate", "data_bits", "parity", "stop_bits", "flow_control"];

    pub fn problem(&self) -> Option<&'static str> {
        if self.baud_rate.is_some_and(|rate| !(50..=4_000_000).contains(&rate)) {
            Some("`baud_rate` must be from 50 to 4000000")
        } else if !matches!(self.data_bits, None | Some(7 | 8)) {
            Some("`data_bits` must be 7 or 8")
        } else if !matches!(self.stop_bits, None | Some(1 | 2)) {
            Some("`stop_bits` must be 1 or 2")
        } else {
            None
        }
    }

    /// Takes from `other` the settings that this lacks.
    pub fn or(self, other: Self) -> Self {
        Self {
            baud_rate: self.baud_rate.or(other.baud_rate),
            data_bits: self.data_bits.or(other.data_bits),
            parity: self.parity.or(other.parity),
            stop_bits: self.stop_bits.or(other.stop_bits),
            flow_control: self.flow_control.or(other.flow_control),
        }
    }

    /// How long this many bytes take on the wire, at 11 bits each.
    pub fn transfer_time(&self, bytes: usize) -> Duration {
        Duration::from_secs_f64(
            11.0 * bytes as f64 / f64::from(self.baud_rate.unwrap_or(DEFAULT_BAUD_RATE).max(1)),
        )
    }
}

/// Such as `9600 baud, 8N1`.
impl fmt::Display for Framing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parity = ['N', 'O', 'E'][self.parity.unwrap_or_default() as usize];
        let (data_bits, stop_bits) = (self.data_bits.unwrap_or(8), self.stop_bits.unwrap_or(1));
        write!(out, "{} baud, {data_bits}{parity}{stop_bits}", self.baud_rate.unwrap_or(DEFAULT_BAUD_RATE))
    }
}

struct Serial(TTYPort);

fn lost(error: impl fmt::Display) -> Fault {
    Fault::Lost(format!("the serial port failed: {error}"))
}

fn is_idle(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

pub fn open(path: &str, framing: Framing) -> Result<Box<dyn Transport>> {
    let port = serialport::new(path, framing.baud_rate.unwrap_or(DEFAULT_BAUD_RATE))
        .data_bits(if framing.data_bits == Some(7) { DataBits::Seven } else { DataBits::Eight })
        .stop_bits(if framing.stop_bits == Some(2) { StopBits::Two } else { StopBits::One })
        .parity(match framing.parity.unwrap_or_default() {
            Parity::None => serialport::Parity::None,
            Parity::Odd => serialport::Parity::Odd,
            Parity::Even => serialport::Parity::Even,
        })
        .flow_control(match framing.flow_control.unwrap_or_default() {
            FlowControl::None => serialport::FlowControl::None,
            FlowControl::XonXoff => serialport::FlowControl::Software,
            FlowControl::RtsCts => serialport::FlowControl::Hardware,
        })
        // An emergency stop opens the port a second time. The claim keeps other programs of ours away.
        .exclusive(false)
        .open_native();
    match port {
        Ok(port) => Ok(Box::new(Serial(port))),
        Err(error) if error.kind() == serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
            Err(Fault::Lost(format!(
                "cannot open {path}: {error} (is this user in the port's group, such as dialout?)"
            )))
        }
        Err(error) => Err(Fault::Lost(format!("cannot open {path}: {error}"))),
    }
}

impl Transport for Serial {
    fn write(&mut self, mut bytes: &[u8], timeout: Duration) -> Result<()> {
        self.0.set_timeout(timeout).map_err(lost)?;
        while !bytes.is_empty() {
            match self.0.write(&bytes[..bytes.len().min(BYTES_PER_WRITE)]) {
                Ok(count) => bytes = &bytes[count..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if is_idle(&error) => return Err(Fault::Timeout),
                Err(error) => return Err(lost(error)),
            }
        }
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], _terminator: Option<u8>, timeout: Duration) -> Result<Received> {
        self.0.set_timeout(timeout).map_err(lost)?;
        match self.0.read(buffer) {
            Ok(0) => Err(lost("it has been unplugged")),
            Ok(count) => Ok(Received { count, end: false }),
            Err(error) if is_idle(&error) => Ok(Received::default()),
            Err(error) => Err(lost(error)),
        }
    }

    /// Only our end can be cleared. A backlog of commands goes too, so that an emergency stop need not wait
    /// behind it. That may cut a line, which then fails together with the next.
    fn clear(&mut self, _timeout: Duration) -> Result<()> {
        let has_backlog = self.0.bytes_to_write().is_ok_and(|count| count > BYTES_PER_WRITE as u32);
        self.0.clear(if has_backlog { ClearBuffer::All } else { ClearBuffer::Input }).map_err(lost)
    }

    fn has_closed(&mut self) -> bool {
        self.0.bytes_to_read().is_err()
    }
}

impl Drop for Serial {
    /// The system would wait half a minute for a device that holds the flow up.
    fn drop(&mut self) {
        let start = Instant::now();
        while self.0.bytes_to_write().is_ok_and(|count| count > 0) {
            if start.elapsed() > LONGEST_DRAIN {
                let _ = self.0.clear(ClearBuffer::Output);
                return;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}
