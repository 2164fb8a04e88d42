//! A server on a free loopback port, with a thread for each client.

use std::io::{self, BufRead, Read};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread::{self, JoinHandle};
use std::time::Duration;

pub(crate) const LONGEST_LINE: usize = 1 << 20;
const MOST_CLIENTS: usize = 256;
/// A client that reads nothing for this long is dropped, so that it cannot hold up a device.
const WRITE_TIMEOUT: Duration = Duration::from_secs(60);

/// Stops, and drops its clients, when it is dropped.
pub(crate) struct Listener {
    pub address: SocketAddr,
    is_stopping: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Listener {
    pub fn start(
        serve: impl Fn(&Arc<TcpStream>) -> io::Result<()> + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let address = socket.local_addr()?;
        let is_stopping = Arc::new(AtomicBool::new(false));
        let (stop, serve) = (is_stopping.clone(), Arc::new(serve));
        let thread = thread::Builder::new().spawn(move || {
            let mut clients: Vec<Weak<TcpStream>> = Vec::new();
            for client in socket.incoming().take_while(|_| !stop.load(Ordering::SeqCst)) {
                clients.retain(|client| client.strong_count() > 0);
                let Some(client) = client.ok().filter(|_| clients.len() < MOST_CLIENTS) else {
                    // Running out of descriptors must not become a busy loop.
                    thread::sleep(Duration::from_millis(10));
                    continue;
                };
                let (client, serve) = (Arc::new(client), serve.clone());
                clients.push(Arc::downgrade(&client));
                let _ = thread::Builder::new().spawn(move || {
                    let ready = client.set_nodelay(true).and(client.set_write_timeout(Some(WRITE_TIMEOUT)));
                    if let Err(error) = ready.and_then(|()| serve(&client)) {
                        log::debug!("a client of {address} left: {error}");
                    }
                    let _ = client.shutdown(Shutdown::Both);
                });
            }
            for client in clients.iter().filter_map(Weak::upgrade) {
                let _ = client.shutdown(Shutdown::Both);
            }
        })?;
        Ok(Self { address, is_stopping, thread: Some(thread) })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.is_stopping.store(true, Ordering::SeqCst);
        // Only a connection wakes the thread.
        if let (Ok(_), Some(thread)) = (TcpStream::connect(self.address), self.thread.take()) {
            let _ = thread.join();
        }
    }
}

/// The next line without its end, or `None` when the client has gone. Of a line that is too long, one
/// byte more than [`LONGEST_LINE`] is kept.
pub(crate) fn read_line(reader: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    reader.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line)?;
    if line.pop_if(|last| *last == b'\n').is_some() {
        line.pop_if(|last| *last == b'\r');
        return Ok(Some(line));
    }
    Ok((line.len() > LONGEST_LINE && reader.skip_until(b'\n')? > 0).then_some(line))
}
