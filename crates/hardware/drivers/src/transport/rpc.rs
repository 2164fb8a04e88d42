//! As much of ONC RPC over TCP (RFC 5531) and of its data format (RFC 4506) as a VXI-11 client needs.

use std::io::{ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use super::tcp::{self, SHORTEST_WAIT};
use super::{Fault, Result};

const RPC_VERSION: u32 = 2;
const LAST_FRAGMENT: u32 = 1 << 31;
/// Well above the 4 KiB that a read asks for.
const LONGEST_REPLY: usize = 1 << 20;
const PROGRAM_UNAVAILABLE: u32 = 1;

/// A program's number and version.
pub type Program = [u32; 2];

/// The unread part of a reply.
pub struct Fields<'a>(&'a [u8]);

fn malformed() -> Fault {
    Fault::Garbled("it is not a VXI-11 reply".into())
}

impl<'a> Fields<'a> {
    pub fn word(&mut self) -> Result<u32> {
        let (word, rest) = self.0.split_first_chunk().ok_or_else(malformed)?;
        self.0 = rest;
        Ok(u32::from_be_bytes(*word))
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let count = self.word()? as usize;
        let bytes = self.0.get(..count).ok_or_else(malformed)?;
        self.0 = self.0.get(count.next_multiple_of(4)..).unwrap_or_default();
        Ok(bytes)
    }
}

/// The results in a reply to call `id`, or `None` if the server lacks the program.
fn results(record: &[u8], id: u32) -> Result<Option<Fields<'_>>> {
    let mut fields = Fields(record);
    // It is a reply, and the call was accepted.
    if [fields.word()?, fields.word()?, fields.word()?] != [id, 1, 0] {
        return Err(malformed());
    }
    let _verifier = (fields.word()?, fields.bytes()?);
    match fields.word()? {
        0 => Ok(Some(fields)),
        PROGRAM_UNAVAILABLE => Ok(None),
        status => Err(Fault::Lost(format!("the VXI-11 server refused a call (RPC status {status})"))),
    }
}

pub struct Client {
    stream: TcpStream,
    id: u32,
    /// The call being sent, and then its reply.
    record: Vec<u8>,
}

impl Client {
    pub fn connect(host: &str, port: u16, timeout: Duration) -> Result<Self> {
        let stream = tcp::connect(host, port, timeout)
            .map_err(|error| Fault::Lost(format!("cannot connect to port {port}: {error}")))?;
        Ok(Self { stream, id: 0, record: Vec::with_capacity(8192) })
    }

    pub fn peer(&self) -> Option<SocketAddr> {
        self.stream.peer_addr().ok()
    }

    pub fn has_closed(&self) -> bool {
        tcp::has_closed(&self.stream)
    }

    /// Adds exactly `count` bytes to the record.
    fn receive(&mut self, count: usize, deadline: Instant) -> Result<()> {
        let mut filled = self.record.len();
        if filled + count > LONGEST_REPLY {
            return Err(malformed());
        }
        self.record.resize(filled + count, 0);
        while filled < self.record.len() {
            // A timeout here leaves the connection out of step, unlike one that the server reports.
            let left = deadline.checked_duration_since(Instant::now());
            let left = left.ok_or_else(|| Fault::Lost("its VXI-11 server does not answer".into()))?;
            self.stream.set_read_timeout(Some(left.max(SHORTEST_WAIT))).map_err(tcp::lost)?;
            match self.stream.read(&mut self.record[filled..]) {
                Ok(0) => return Err(Fault::Lost("the other end closed the connection".into())),
                Ok(count) => filled += count,
                Err(error) if tcp::is_timeout(&error) || error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(tcp::lost(error)),
            }
        }
        Ok(())
    }

    /// Calls a procedure whose arguments are `words` and then any `bytes`. `None` if there is no such program.
    pub fn call(
        &mut self,
        [program, version]: Program,
        procedure: u32,
        words: &[u32],
        bytes: Option<&[u8]>,
        timeout: Duration,
    ) -> Result<Option<Fields<'_>>> {
        self.id = self.id.wrapping_add(1);
        // The record's mark comes first, and two empty credentials last.
        let header = [0, self.id, 0, RPC_VERSION, program, version, procedure, 0, 0, 0, 0];
        let count = bytes.map(|bytes| bytes.len() as u32);
        self.record.clear();
        self.record.extend(header.iter().chain(words).chain(&count).flat_map(|word| word.to_be_bytes()));
        self.record.extend(bytes.unwrap_or_default());
        self.record.resize(self.record.len().next_multiple_of(4), 0);
        let mark = LAST_FRAGMENT | (self.record.len() - 4) as u32;
        self.record[..4].copy_from_slice(&mark.to_be_bytes());
        self.stream.set_write_timeout(Some(timeout.max(SHORTEST_WAIT))).map_err(tcp::lost)?;
        self.stream.write_all(&self.record).map_err(tcp::lost)?;

        let deadline = Instant::now() + timeout;
        self.record.clear();
        loop {
            let start = self.record.len();
            self.receive(4, deadline)?;
            let mark = Fields(&self.record[start..]).word()?;
            self.record.truncate(start);
            self.receive((mark & !LAST_FRAGMENT) as usize, deadline)?;
            if mark & LAST_FRAGMENT != 0 {
                return results(&self.record, self.id);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    /// RFC 5531's accepted reply to call 7, with the five bytes `hello` and the number 9 as its results.
    const REPLY: &[u8] =
        b"\0\0\0\x07\0\0\0\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x05hello\0\0\0\0\0\0\x09";

    fn read(record: &[u8], id: u32) -> Option<(Vec<u8>, u32)> {
        let mut fields = results(record, id).ok()??;
        Some((fields.bytes().ok()?.to_vec(), fields.word().ok()?))
    }

    #[test]
    fn a_reply_must_answer_its_own_call() {
        assert_eq!(read(REPLY, 7), Some((b"hello".to_vec(), 9)));
        assert_eq!(read(REPLY, 8), None);
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn a_cut_reply_is_refused_and_a_damaged_one_stays_in_bounds(at in 0..REPLY.len(), byte: u8) {
            prop_assert_eq!(read(&REPLY[..at], 7), None);
            let mut damaged = REPLY.to_vec();
            damaged[at] = byte;
            prop_assert!(read(&damaged, 7).is_none_or(|(bytes, _)| bytes.len() <= 8));
        }
    }
}
