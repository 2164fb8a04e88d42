//! A device that answers from the input, in place of every transport.
//!
//! The input's first line is a model. A line of `>` and a letter then picks a call, and the lines up to the
//! next such line are the replies to it. `@` and a number is a status byte.

use std::collections::VecDeque;
use std::io::Read;
use std::time::Duration;

use lpt_drivers::offline::{self, Fault, Received, Transport};
use parking_lot::{Mutex, MutexGuard};

pub type Replies = VecDeque<Vec<u8>>;
/// What a device puts out at once when it is sent a message.
pub type Responder = fn(&str, &mut Replies) -> Option<Vec<u8>>;

struct Device {
    respond: Responder,
    replies: Replies,
}

static DEVICE: Mutex<Device> = Mutex::new(Device { respond: |_, _| None, replies: VecDeque::new() });

/// The sole use of the device.
pub struct Session {
    _turn: MutexGuard<'static, ()>,
}

impl Session {
    pub fn start(respond: Responder) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let session = Self { _turn: TURN.lock() };
        offline::redirect(|| Box::<Connection>::default());
        *DEVICE.lock() = Device { respond, replies: Replies::new() };
        session
    }

    pub fn queue(&self, replies: Replies) {
        DEVICE.lock().replies = replies;
    }
}

/// The model, and each call's place in the alphabet with its replies.
pub fn parse(bytes: &[u8]) -> (&[u8], Vec<(usize, Replies)>) {
    let mut lines = bytes.strip_suffix(b"\n").unwrap_or(bytes).split(|&byte| byte == b'\n');
    let (model, mut calls) = (lines.next().unwrap_or_default(), Vec::<(usize, Replies)>::new());
    for line in lines {
        match (line, calls.last_mut()) {
            (&[b'>', letter, ..], _) => calls.push((letter.wrapping_sub(b'A').into(), Replies::new())),
            (_, Some((_, replies))) => replies.push_back(line.to_vec()),
            (_, None) => {}
        }
    }
    (model, calls)
}

#[derive(Default)]
struct Connection {
    output: VecDeque<u8>,
    /// Something has been sent since the last status byte.
    is_busy: bool,
}

impl Transport for Connection {
    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), Fault> {
        let Device { respond, replies } = &mut *DEVICE.lock();
        if let Some(reply) = respond(String::from_utf8_lossy(bytes).trim_end(), replies) {
            self.output.extend(reply.into_iter().chain([b'\n']));
        }
        self.is_busy = true;
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], _: Option<u8>, _: Duration) -> Result<Received, Fault> {
        if self.output.is_empty() {
            let reply = DEVICE.lock().replies.pop_front().ok_or(Fault::Timeout)?;
            self.output.extend(reply.into_iter().chain([b'\n']));
        }
        self.is_busy = false;
        let count = self.output.read(buffer).expect("reading memory");
        Ok(Received { count, end: self.output.is_empty() })
    }

    fn serial_poll(&mut self, _: Duration) -> Result<u8, Fault> {
        let replies = &mut DEVICE.lock().replies;
        let Some(line) = replies.pop_front_if(|line| self.is_busy && line.starts_with(b"@")) else {
            return Ok(0);
        };
        // A status byte with a `+` after it is followed by another.
        let text = String::from_utf8_lossy(&line[1..]);
        self.is_busy = text.ends_with('+');
        Ok(text.trim_end_matches('+').parse().unwrap_or(u8::MAX))
    }

    fn await_srq(&mut self, _: Duration) -> Result<bool, Fault> {
        Err(Fault::Timeout)
    }
}
