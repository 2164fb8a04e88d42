//! A VXI-11 server, with its port mapper on the same port.
//!
//! `inst0`, `inst1` and so on are the devices as LAN instruments. `gpib0` is the bus behind a gateway, and
//! `gpib0,26` a device on it.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use lpt_instrument::BusAddress;

use super::port::NoListener;
use super::{Bus, Listener, Port};

const PORT_MAPPER: [u32; 2] = [100_000, 2];
const CORE: [u32; 2] = [0x0607AF, 1];
const LAST_FRAGMENT: u32 = 1 << 31;
/// The least that the standard allows, so that clients have to split their longer messages.
const LONGEST_WRITE: u32 = 1024;
const LONGEST_CALL: usize = 1 << 20;
const MOST_LINKS: usize = 64;

/// RPC's reasons for not running a call.
const PROGRAM_UNAVAILABLE: u32 = 1;
const PROCEDURE_UNAVAILABLE: u32 = 3;
const GARBAGE_ARGUMENTS: u32 = 4;

/// VXI-11's errors.
const NOT_ACCESSIBLE: u32 = 3;
const INVALID_LINK: u32 = 4;
const NOT_SUPPORTED: u32 = 8;
const OUT_OF_RESOURCES: u32 = 9;
const IO_TIMEOUT: u32 = 15;
const IO_ERROR: u32 = 17;

/// The unread part of a call.
struct Arguments<'a>(&'a [u8]);

impl<'a> Arguments<'a> {
    fn words<const N: usize>(&mut self) -> Option<[u32; N]> {
        let (taken, rest) = self.0.split_at_checked(4 * N)?;
        self.0 = rest;
        Some(std::array::from_fn(|index| u32::from_be_bytes(taken.as_chunks().0[index])))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let count = self.words::<1>()?[0] as usize;
        let (padded, rest) = self.0.split_at_checked(count.next_multiple_of(4))?;
        self.0 = rest;
        Some(&padded[..count])
    }
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

fn words_and_bytes(head: &[u32], bytes: &[u8]) -> Vec<u8> {
    let padding = &[0; 3][..bytes.len().next_multiple_of(4) - bytes.len()];
    [&words(head), &words(&[bytes.len() as u32]), bytes, padding].concat()
}

struct Connection<'a> {
    bus: &'a Bus,
    own_port: u16,
    /// `None` is the gateway's own interface.
    links: BTreeMap<u32, Option<Arc<Port>>>,
    last_link: u32,
}

impl Connection<'_> {
    fn find(&self, name: &str) -> Option<Option<Arc<Port>>> {
        if let Some(number) = name.strip_prefix("inst") {
            return self
                .bus
                .members()
                .get(number.parse::<usize>().ok()?)
                .map(|member| Some(member.port.clone()));
        }
        let (primary, secondary) = match name.split(',').collect::<Vec<_>>()[..] {
            ["gpib0"] => return Some(None),
            ["gpib0", primary] => (primary, None),
            ["gpib0", primary, secondary] => (primary, Some(secondary.parse().ok()?)),
            _ => return None,
        };
        self.bus.at(BusAddress { primary: primary.parse().ok()?, secondary }).map(Some)
    }

    fn create_link(&mut self, name: &[u8]) -> Vec<u8> {
        let error = match self.find(&String::from_utf8_lossy(name).to_ascii_lowercase()) {
            None => NOT_ACCESSIBLE,
            Some(_) if self.links.len() == MOST_LINKS => OUT_OF_RESOURCES,
            Some(device) => {
                self.last_link = self.last_link.wrapping_add(1);
                self.links.insert(self.last_link, device);
                0
            }
        };
        words(&[error, self.last_link, 0, LONGEST_WRITE])
    }

    /// What `work` gives on a link's device, or an error number and an empty result.
    fn on_device<T: Default>(
        &self,
        link: u32,
        work: impl FnOnce(&Port) -> Result<T, NoListener>,
    ) -> (u32, T) {
        match self.links.get(&link) {
            None => (INVALID_LINK, T::default()),
            Some(None) => (NOT_SUPPORTED, T::default()),
            Some(Some(port)) => work(port).map_or((IO_ERROR, T::default()), |result| (0, result)),
        }
    }

    fn read(&self, [link, most, milliseconds, _, flags, byte]: [u32; 6]) -> Vec<u8> {
        let (timeout, terminator) =
            (Duration::from_millis(milliseconds.into()), (flags & 0x80 != 0).then_some(byte as u8));
        let (error, got) = self.on_device(link, |port| port.talk(timeout, most as usize, terminator));
        let reason = u32::from(got.bytes.len() == most as usize)
            | u32::from(got.saw_terminator) << 1
            | u32::from(got.saw_end) << 2;
        words_and_bytes(&[if got.timed_out { IO_TIMEOUT } else { error }, reason], &got.bytes)
    }

    /// A gateway sends bytes with ATN, and tells whether the SRQ line is asserted.
    fn gateway_command(&self, link: u32, command: u32, bytes: &[u8]) -> Vec<u8> {
        match (self.links.get(&link), command, bytes) {
            (None, ..) => words_and_bytes(&[INVALID_LINK], &[]),
            (Some(None), 0x2_0000, _) => {
                self.bus.command(bytes);
                words_and_bytes(&[0], bytes)
            }
            (Some(None), 0x2_0001, [0, 2]) => {
                let is_asserted = self.bus.named("all").iter().any(|port| port.is_requesting_service());
                words_and_bytes(&[0], &[0, is_asserted.into()])
            }
            // Its own bus address.
            (Some(None), 0x2_0001, [0, 8]) => words_and_bytes(&[0], &[0, 0]),
            _ => words_and_bytes(&[NOT_SUPPORTED], &[]),
        }
    }

    /// The results of a procedure of the core channel, or `None` if its arguments are cut short.
    fn core(&mut self, procedure: u32, mut arguments: Arguments) -> Option<Vec<u8>> {
        let [link] = Arguments(arguments.0).words()?;
        Some(match procedure {
            10 => self.create_link(arguments.words::<3>().and_then(|_| arguments.bytes())?),
            11 => {
                let ([_, _, _, flags], bytes) = (arguments.words()?, arguments.bytes()?);
                let (error, ()) = self.on_device(link, |port| port.listen(bytes, flags & 0x08 != 0));
                words(&[error, if error == 0 { bytes.len() as u32 } else { 0 }])
            }
            12 => self.read(arguments.words()?),
            13 => {
                let (error, status_byte) = self.on_device(link, Port::serial_poll);
                words(&[error, status_byte.into()])
            }
            14 => words(&[self.on_device(link, Port::trigger).0]),
            15 => words(&[self.on_device(link, Port::device_clear).0]),
            // There is no front panel to make remote or local.
            16 | 17 => words(&[self.on_device(link, |_| Ok(())).0]),
            22 => self.gateway_command(link, arguments.words::<7>()?[4], arguments.bytes()?),
            23 => words(&[if self.links.remove(&link).is_some() { 0 } else { INVALID_LINK }]),
            // Locks and the interrupt channel.
            _ => words(&[NOT_SUPPORTED]),
        })
    }

    /// `None` if the record is not a call.
    fn answer(&mut self, record: &[u8]) -> Option<Vec<u8>> {
        let mut arguments = Arguments(record);
        let [id, 0, 2, program, version, procedure] = arguments.words()? else { return None };
        for _credentials in 0..2 {
            arguments.words::<1>().and_then(|_| arguments.bytes())?;
        }
        let results = match ([program, version], procedure) {
            (PORT_MAPPER | CORE, 0) => Ok(Vec::new()),
            (PORT_MAPPER, 3) => {
                let is_served = arguments.words() == Some([CORE[0], CORE[1], 6]);
                Ok(words(&[if is_served { self.own_port.into() } else { 0 }]))
            }
            (CORE, 26) => Ok(words(&[NOT_SUPPORTED])),
            (CORE, 10..=20 | 22 | 23 | 25) => self.core(procedure, arguments).ok_or(GARBAGE_ARGUMENTS),
            (PORT_MAPPER | CORE, _) => Err(PROCEDURE_UNAVAILABLE),
            _ => Err(PROGRAM_UNAVAILABLE),
        };
        let (status, results) = results.map_or_else(|status| (status, Vec::new()), |results| (0, results));
        let head = [LAST_FRAGMENT | (24 + results.len() as u32), id, 1, 0, 0, 0, status];
        Some([words(&head), results].concat())
    }
}

fn read_record(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut record = Vec::new();
    loop {
        let mut mark = [0; 4];
        reader.read_exact(&mut mark)?;
        let (mark, start) = (u32::from_be_bytes(mark), record.len());
        let end = start + (mark & !LAST_FRAGMENT) as usize;
        if end > LONGEST_CALL {
            return Err(io::Error::other("a call is longer than 1 MiB"));
        }
        record.resize(end, 0);
        reader.read_exact(&mut record[start..])?;
        if mark & LAST_FRAGMENT != 0 {
            return Ok(record);
        }
    }
}

pub(crate) fn listen(bus: Arc<Bus>) -> io::Result<Listener> {
    Listener::start(move |client| {
        let own_port = client.local_addr()?.port();
        let mut connection = Connection { bus: &bus, own_port, links: BTreeMap::new(), last_link: 0 };
        let mut reader = BufReader::new(&**client);
        while let Some(reply) = connection.answer(&read_record(&mut reader)?) {
            (&**client).write_all(&reply)?;
        }
        Ok(())
    })
}
