//! A device's raw socket, and the port that drops its dead connections.

use std::io::{self, BufReader};
use std::sync::Arc;
use std::time::Instant;

use super::{Listener, Port, read_line};

pub(crate) fn listen(port: Arc<Port>) -> io::Result<Listener> {
    Listener::start(move |client| {
        let mut reader = BufReader::with_capacity(64 << 10, &**client);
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
