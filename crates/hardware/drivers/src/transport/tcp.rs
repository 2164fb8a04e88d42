//! Raw sockets.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::os::linux::net::TcpStreamExt;
use std::time::Duration;

use super::{Fault, Received, Result, Transport};

/// The system reads a timeout of zero as none.
pub(super) const SHORTEST_WAIT: Duration = Duration::from_millis(1);

struct Tcp(TcpStream);

pub(super) fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}

pub(super) fn lost(error: io::Error) -> Fault {
    Fault::Lost(format!("the connection broke: {error}"))
}

pub(super) fn connect(host: &str, port: u16, timeout: Duration) -> io::Result<TcpStream> {
    let mut failure = io::Error::other("the host has no address");
    for address in (host, port).to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, timeout.max(SHORTEST_WAIT)) {
            // Nagle's algorithm merges messages, which some instruments' LAN ports do not survive.
            Ok(stream) => return stream.set_nodelay(true).map(|()| stream),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

pub fn open(host: &str, port: u16, timeout: Duration) -> Result<Box<dyn Transport>> {
    let stream =
        connect(host, port, timeout).map_err(|error| Fault::Lost(format!("cannot connect: {error}")))?;
    Ok(Box::new(Tcp(stream)))
}

/// Closing a connection to this port makes a Keithley instrument drop all of its others.
pub fn drop_dead_sockets(host: &str, port: u16, timeout: Duration) -> io::Result<()> {
    connect(host, port, timeout).map(drop)
}

pub(super) fn has_closed(stream: &TcpStream) -> bool {
    let peeked = stream.set_nonblocking(true).and_then(|()| stream.peek(&mut [0]));
    let has_closed = peeked.map_or_else(|error| !is_timeout(&error), |count| count == 0);
    stream.set_nonblocking(false).is_err() || has_closed
}

impl Transport for Tcp {
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        self.0.set_write_timeout(Some(timeout.max(SHORTEST_WAIT))).map_err(lost)?;
        self.0.write_all(bytes).map_err(|error| if is_timeout(&error) { Fault::Timeout } else { lost(error) })
    }

    fn read(&mut self, buffer: &mut [u8], _terminator: Option<u8>, timeout: Duration) -> Result<Received> {
        self.0.set_read_timeout(Some(timeout.max(SHORTEST_WAIT))).map_err(lost)?;
        // An instrument that uses Nagle's algorithm holds the end of a reply until its start is acknowledged.
        self.0.set_quickack(true).map_err(lost)?;
        match self.0.read(buffer) {
            Ok(0) => Err(Fault::Lost("the other end closed the connection".into())),
            Ok(count) => Ok(Received { count, end: false }),
            Err(error) if is_timeout(&error) || error.kind() == ErrorKind::Interrupted => {
                Ok(Received::default())
            }
            Err(error) => Err(lost(error)),
        }
    }

    fn has_closed(&mut self) -> bool {
        has_closed(&self.0)
    }

    fn peer(&self) -> Option<SocketAddr> {
        self.0.peer_addr().ok()
    }

    fn socket(&self) -> Option<TcpStream> {
        self.0.try_clone().ok()
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn trap_16_nagle_is_off() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let transport =
            open("127.0.0.1", listener.local_addr().unwrap().port(), Duration::from_secs(60)).unwrap();
        assert!(transport.socket().unwrap().nodelay().unwrap());
    }
}
