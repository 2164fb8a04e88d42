//! A device's raw socket, and the port that drops its dead connections.

use std::io::{self, BufReader, Read};
use std::net::TcpStream;
use std::os::linux::net::TcpStreamExt;
use std::sync::Arc;
use std::time::Instant;

use super::{Listener, Port, read_line};

/// Acknowledges at once what it reads. Linux would wait 40 ms after a command that has no reply, and a
/// client that leaves Nagle's algorithm on, as PyVISA does, would hold its next one back that long.
struct Prompt<'a>(&'a TcpStream);

impl Read for Prompt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        // The option does not last, and failing to set it costs only time.
        let _ = self.0.set_quickack(true);
        Ok(count)
    }
}

pub(crate) fn listen(port: Arc<Port>) -> io::Result<Listener> {
    Listener::start(move |client| {
        let mut reader = BufReader::with_capacity(64 << 10, Prompt(client));
        let mut relay = || {
            let mut arrival = Instant::now();
            loop {
                // Lines that came in one packet share its latency.
                let has_arrived = reader.buffer().contains(&b'\n');
                let Some(line) = read_line(&mut reader)? else { return Ok(()) };
                if !has_arrived {
                    arrival = Instant::now();
                }
                port.receive(line, Some(client), arrival);
            }
        };
        let result = if port.connect(client) { relay() } else { Ok(()) };
        port.forget(client);
        result
    })
}

/// Closing a connection to this listener drops every client of the raw socket.
pub(crate) fn listen_for_dead_sockets(port: Arc<Port>) -> io::Result<Listener> {
    Listener::start(move |client| {
        let result = io::copy(&mut &**client, &mut io::sink());
        port.disconnect();
        result.map(drop)
    })
}
