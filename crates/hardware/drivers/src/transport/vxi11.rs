//! VXI-11's core channel: LAN instruments, and the GPIB bus behind a LAN gateway.
//!
//! Service requests are found by polling, so no interrupt channel has to get through a firewall.

use std::net::SocketAddr;
use std::time::Duration;

use super::rpc::{Client, Fields, Program};
use super::{Fault, Received, Result, Transport};

const PORT_MAPPER_PORT: u16 = 111;
const PORT_MAPPER: Program = [100_000, 2];
const GET_PORT: u32 = 3;
const TCP: u32 = 6;

const CORE: Program = [0x0607AF, 1];
const CREATE_LINK: u32 = 10;
const WRITE: u32 = 11;
const READ: u32 = 12;
const READ_STATUS_BYTE: u32 = 13;
const CLEAR: u32 = 15;
const DO_COMMAND: u32 = 22;
const DESTROY_LINK: u32 = 23;

/// A gateway's commands, and the bus line that the second is asked about.
const SEND_COMMAND: u32 = 0x2_0000;
const BUS_STATUS: u32 = 0x2_0001;
const SRQ_LINE: u16 = 2;

const END_FLAG: u32 = 0x08;
const TERMINATOR_FLAG: u32 = 0x80;
const END_REASON: u32 = 0x04;
const IO_TIMEOUT: u32 = 15;

/// The server times an operation itself. Its answer may take this much longer.
const NETWORK_ALLOWANCE: Duration = Duration::from_secs(2);
/// Bounds on the size of write that a server says it takes.
const WRITE_SIZES: (usize, usize) = (64, 1 << 20);

struct Vxi11 {
    client: Client,
    link: u32,
    longest_write: usize,
    is_board: bool,
    /// A call is unanswered, so no other may follow.
    is_out_of_step: bool,
}

fn milliseconds(timeout: Duration) -> u32 {
    timeout.as_millis().clamp(1, i32::MAX as u128) as u32
}

fn check(error: u32) -> Result<()> {
    let meaning = match error {
        0 => return Ok(()),
        IO_TIMEOUT => return Err(Fault::Timeout),
        8 => return Err(Fault::Unavailable("the VXI-11 server lacks this operation".into())),
        11 => return Err(Fault::InUse("another controller has locked it")),
        1 | 3 | 21 => "there is no such device",
        4 => "the link is no longer valid",
        9 => "the server has no links left",
        17 => "the transfer failed, as when no device listens at the address",
        _ => "the call failed",
    };
    Err(Fault::Lost(format!("VXI-11 error {error}: {meaning}")))
}

fn no_server() -> Fault {
    Fault::Lost("the host has no VXI-11 server".into())
}

/// Connects to the core channel. A port that the address names may be that channel's own.
fn connect(host: &str, port: Option<u16>, timeout: Duration) -> Result<Client> {
    let first_port = port.unwrap_or(PORT_MAPPER_PORT);
    let mut client = Client::connect(host, first_port, timeout)?;
    let answer = client.call(PORT_MAPPER, GET_PORT, &[CORE[0], CORE[1], TCP, 0], None, timeout)?;
    match answer.map(|mut fields| fields.word()).transpose()?.map(u16::try_from) {
        Some(Ok(0) | Err(_)) => Err(no_server()),
        Some(Ok(core_port)) if core_port != first_port => Client::connect(host, core_port, timeout),
        _ => Ok(client),
    }
}

pub fn open(
    host: &str,
    port: Option<u16>,
    device: &str,
    is_board: bool,
    timeout: Duration,
) -> Result<Box<dyn Transport>> {
    let mut client = connect(host, port, timeout)?;
    // No lock is taken, since it would shut out our own emergency stop.
    let arguments = [std::process::id(), 0, 0];
    let reply = client.call(CORE, CREATE_LINK, &arguments, Some(device.as_bytes()), timeout)?;
    let mut reply = reply.ok_or_else(no_server)?;
    check(reply.word()?)?;
    let (link, _abort_port, longest_write) = (reply.word()?, reply.word()?, reply.word()? as usize);
    let longest_write = longest_write.clamp(WRITE_SIZES.0, WRITE_SIZES.1);
    Ok(Box::new(Vxi11 { client, link, longest_write, is_board, is_out_of_step: false }))
}

impl Vxi11 {
    /// The reply's error number, and its other fields.
    fn call(
        &mut self,
        procedure: u32,
        words: &[u32],
        bytes: Option<&[u8]>,
        timeout: Duration,
    ) -> Result<(u32, Fields<'_>)> {
        self.is_out_of_step = true;
        let reply = self.client.call(CORE, procedure, words, bytes, timeout + NETWORK_ALLOWANCE)?;
        self.is_out_of_step = false;
        let mut fields = reply.ok_or_else(no_server)?;
        Ok((fields.word()?, fields))
    }

    fn call_simply(&mut self, procedure: u32, timeout: Duration) -> Result<Fields<'_>> {
        let (error, fields) =
            self.call(procedure, &[self.link, 0, 0, milliseconds(timeout)], None, timeout)?;
        check(error).map(|()| fields)
    }

    fn gateway_command(
        &mut self,
        command: u32,
        item_size: u32,
        bytes: &[u8],
        timeout: Duration,
    ) -> Result<&[u8]> {
        let words = [self.link, 0, milliseconds(timeout), 0, command, 1, item_size];
        let (error, mut fields) = self.call(DO_COMMAND, &words, Some(bytes), timeout)?;
        check(error).and_then(|()| fields.bytes())
    }
}

impl Transport for Vxi11 {
    fn write(&mut self, mut bytes: &[u8], timeout: Duration) -> Result<()> {
        while !bytes.is_empty() {
            let part = &bytes[..bytes.len().min(self.longest_write)];
            let flags = if part.len() == bytes.len() { END_FLAG } else { 0 };
            let (error, mut fields) =
                self.call(WRITE, &[self.link, milliseconds(timeout), 0, flags], Some(part), timeout)?;
            check(error)?;
            match fields.word()? as usize {
                0 => return Err(Fault::Lost("the VXI-11 server took none of a message".into())),
                taken => bytes = &bytes[taken.min(part.len())..],
            }
        }
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], terminator: Option<u8>, timeout: Duration) -> Result<Received> {
        let (flags, byte) = terminator.map_or((0, 0), |byte| (TERMINATOR_FLAG, byte.into()));
        let words = [self.link, buffer.len() as u32, milliseconds(timeout), 0, flags, byte];
        let (error, mut fields) = self.call(READ, &words, None, timeout)?;
        if error != IO_TIMEOUT {
            check(error)?;
        }
        let (reason, bytes) = (fields.word()?, fields.bytes()?);
        let room = buffer.get_mut(..bytes.len());
        room.ok_or_else(|| Fault::Garbled("it has more bytes than were asked for".into()))?
            .copy_from_slice(bytes);
        Ok(Received { count: bytes.len(), end: reason & END_REASON != 0 })
    }

    fn clear(&mut self, timeout: Duration) -> Result<()> {
        match self.call_simply(CLEAR, timeout) {
            Ok(_) | Err(Fault::Unavailable(_)) => Ok(()),
            Err(fault) => Err(fault),
        }
    }

    fn serial_poll(&mut self, timeout: Duration) -> Result<u8> {
        Ok(self.call_simply(READ_STATUS_BYTE, timeout)?.word()? as u8)
    }

    fn await_srq(&mut self, timeout: Duration) -> Result<bool> {
        if self.is_board {
            match self.gateway_command(BUS_STATUS, 2, &SRQ_LINE.to_be_bytes(), timeout) {
                Ok(state) if state.iter().any(|byte| *byte != 0) => return Ok(true),
                Ok(_) | Err(Fault::Timeout | Fault::Unavailable(_)) => {}
                Err(fault) => return Err(fault),
            }
        }
        std::thread::sleep(timeout);
        Ok(false)
    }

    fn command(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        self.gateway_command(SEND_COMMAND, 1, bytes, timeout).map(drop)
    }

    fn is_bus(&self) -> bool {
        true
    }

    fn peer(&self) -> Option<SocketAddr> {
        self.client.peer()
    }

    fn has_closed(&mut self) -> bool {
        self.client.has_closed()
    }
}

impl Drop for Vxi11 {
    /// Servers have few links, and some free one only when they are told to.
    fn drop(&mut self) {
        if !self.is_out_of_step {
            let _ = self.client.call(CORE, DESTROY_LINK, &[self.link], None, Duration::from_millis(200));
        }
    }
}
