//! A serial cable to a device: a pseudo-terminal, joined to the device's raw socket.

use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;
use serialport::{SerialPort, TTYPort};

use super::{Port, Variant};

/// How often the cable looks whether the rack has stopped, or its device is back.
const PACE: Duration = Duration::from_millis(20);
const LINE_ENDS: [&str; 3] = ["\r", "\r\n", "\n\r"];

#[derive(Debug, Clone)]
pub(crate) struct Cable {
    pub path: String,
    pub baud_rate: u32,
}

type Socket = Arc<Mutex<Option<TcpStream>>>;

/// Either line end finishes a message. At another speed than the device's, nothing is understood.
fn carry_commands(mut master: TTYPort, slave: TTYPort, baud_rate: u32, socket: Socket, port: &Port) {
    let (mut buffer, mut is_in_line) = ([0; 4096], false);
    while !port.is_closed() {
        let Ok(count) = master.read(&mut buffer) else { continue };
        let mut bytes = Vec::with_capacity(count);
        for &byte in &buffer[..count] {
            let ends_line = matches!(byte, b'\r' | b'\n');
            if std::mem::replace(&mut is_in_line, !ends_line) || !ends_line {
                bytes.push(if ends_line { b'\n' } else { byte });
            }
        }
        if let Some(mut socket) = socket.lock().as_ref().filter(|_| slave.baud_rate().ok() == Some(baud_rate))
        {
            let _ = socket.write_all(&bytes);
        }
    }
}

fn carry_replies(master: &mut TTYPort, mut socket: &TcpStream, port: &Port) {
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = socket.read(&mut buffer) {
        let end = LINE_ENDS.into_iter().find(|end| port.is(Variant::LineEnd(end))).unwrap_or("\n");
        let lines: Vec<&[u8]> = buffer[..count].split(|byte| *byte == b'\n').collect();
        // What nobody reads is lost, as on a real line.
        let _ = master.write_all(&lines.join(end.as_bytes()));
    }
}

fn connect(address: SocketAddr, shared: &Socket) -> io::Result<TcpStream> {
    let socket = TcpStream::connect(address)?;
    socket.set_nodelay(true)?;
    *shared.lock() = Some(socket.try_clone()?);
    Ok(socket)
}

/// The cable's threads end when the port closes.
pub(crate) fn plug_in(port: Arc<Port>, address: SocketAddr, baud_rate: u32) -> io::Result<Cable> {
    let (mut master, slave) = TTYPort::pair()?;
    let path = slave.name().ok_or_else(|| io::Error::other("the pseudo-terminal has no name"))?;
    let (mut reply_end, shared) = (master.try_clone_native()?, Socket::default());
    master.set_timeout(PACE)?;
    reply_end.set_timeout(Duration::from_secs(5))?;
    let mut socket = connect(address, &shared);
    let (command_port, command_socket) = (port.clone(), shared.clone());
    thread::Builder::new()
        .spawn(move || carry_commands(master, slave, baud_rate, command_socket, &command_port))?;
    thread::Builder::new().spawn(move || {
        while !port.is_closed() {
            if let Ok(socket) = &socket {
                carry_replies(&mut reply_end, socket, &port);
                let _ = socket.shutdown(Shutdown::Both);
            }
            if socket.is_err() || port.probe(|probe| probe.offline) {
                thread::sleep(PACE);
            }
            socket = if port.is_closed() { break } else { connect(address, &shared) };
        }
    })?;
    Ok(Cable { path, baud_rate })
}
