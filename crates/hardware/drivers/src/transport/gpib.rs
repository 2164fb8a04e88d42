//! linux-gpib, loaded at run time.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_long, c_void};
use std::sync::OnceLock;
use std::time::Duration;

use libloading::Library;

use super::{Fault, Received, Result, Transport};
use crate::address::Target;

/// Names another file than `libgpib.so.0`.
const LIBRARY_VARIABLE: &str = "LPT_GPIB_LIBRARY";

const ERR: c_int = 0x8000;
const TIMO: c_int = 0x4000;
const END: c_int = 0x2000;
const SRQI: c_int = 0x1000;
const RQS: c_int = 0x0800;
const EABO: c_int = 6;
/// The library's queue of status bytes overflowed.
const ESTB: c_int = 15;
/// The option of `ibconfig` that bounds a serial poll, which ignores `ibtmo`.
const SERIAL_POLL_TIME: c_int = 0x18;
/// Stop reading at the end-of-string byte, comparing all 8 bits.
const REOS_BIN: c_int = 0x1400;
/// Secondary addresses are passed as their bus codes.
const SECONDARY_BASE: c_int = 0x60;
/// The library takes a timeout as a code: 5 is the first of these, in milliseconds.
const TIMEOUTS_MS: [u128; 13] =
    [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000];
const FIRST_TIMEOUT_CODE: usize = 5;

type Send = unsafe extern "C" fn(c_int, *const c_void, c_long) -> c_int;
type Set = unsafe extern "C" fn(c_int, c_int) -> c_int;

struct Calls {
    ibdev: unsafe extern "C" fn(c_int, c_int, c_int, c_int, c_int, c_int) -> c_int,
    ibonl: Set,
    ibtmo: Set,
    ibeos: Set,
    ibwait: Set,
    ibconfig: Option<unsafe extern "C" fn(c_int, c_int, c_int) -> c_int>,
    ibwrt: Send,
    ibcmd: Send,
    ibrd: unsafe extern "C" fn(c_int, *mut c_void, c_long) -> c_int,
    ibrsp: unsafe extern "C" fn(c_int, *mut c_char) -> c_int,
    ibclr: unsafe extern "C" fn(c_int) -> c_int,
    count: unsafe extern "C" fn() -> c_long,
    error: unsafe extern "C" fn() -> c_int,
    _library: Library,
}

fn load() -> std::result::Result<Calls, libloading::Error> {
    let name = std::env::var_os(LIBRARY_VARIABLE).unwrap_or_else(|| "libgpib.so.0".into());
    // SAFETY: the types are those of linux-gpib's header, and the library lives as long as its pointers.
    unsafe {
        let library = Library::new(name)?;
        Ok(Calls {
            ibdev: *library.get(b"ibdev")?,
            ibonl: *library.get(b"ibonl")?,
            ibtmo: *library.get(b"ibtmo")?,
            ibeos: *library.get(b"ibeos")?,
            ibwait: *library.get(b"ibwait")?,
            ibconfig: library.get(b"ibconfig").ok().map(|symbol| *symbol),
            ibwrt: *library.get(b"ibwrt")?,
            ibcmd: *library.get(b"ibcmd")?,
            ibrd: *library.get(b"ibrd")?,
            ibrsp: *library.get(b"ibrsp")?,
            ibclr: *library.get(b"ibclr")?,
            count: *library.get(b"ThreadIbcntl")?,
            error: *library.get(b"ThreadIberr")?,
            _library: library,
        })
    }
}

impl Calls {
    fn fault(&self) -> Fault {
        // SAFETY: it only reads this thread's status.
        let code = unsafe { (self.error)() };
        let meaning = match code {
            EABO => return Fault::Timeout,
            0 => "the driver failed",
            1 => "the board is not the controller",
            2 => "no device listens at this address",
            4 => "an argument is invalid",
            7 => "there is no such board",
            11 => "the board cannot do this",
            14 => "the bus failed",
            _ => "the call failed",
        };
        Fault::Lost(format!("linux-gpib error {code}: {meaning}"))
    }

    fn check(&self, status: c_int) -> Result<c_int> {
        if status & ERR == 0 { Ok(status) } else { Err(self.fault()) }
    }
}

/// The shortest timeout that is long enough. Code 0, which waits for ever, is never given.
fn timeout_code(timeout: Duration) -> c_int {
    let index = TIMEOUTS_MS.iter().position(|&ms| ms >= timeout.as_millis());
    (FIRST_TIMEOUT_CODE + index.unwrap_or(TIMEOUTS_MS.len() - 1)) as c_int
}

struct Gpib {
    calls: &'static Calls,
    descriptor: c_int,
    is_board: bool,
}

pub fn open(target: &Target) -> Result<Box<dyn Transport>> {
    static CALLS: OnceLock<std::result::Result<Calls, String>> = OnceLock::new();
    let calls =
        CALLS.get_or_init(|| load().map_err(|error| format!("linux-gpib cannot be loaded ({error})")));
    let calls = calls.as_ref().map_err(|cause| Fault::Unavailable(cause.clone()))?;
    let (descriptor, is_board) = match *target {
        // A board's index is its descriptor.
        Target::GpibBoard(board) => (board.into(), true),
        Target::Gpib { board, primary, secondary } => {
            let secondary = secondary.map_or(0, |secondary| SECONDARY_BASE + c_int::from(secondary));
            let timeout = timeout_code(Duration::from_secs(1));
            // SAFETY: the call takes only numbers.
            (unsafe { (calls.ibdev)(board.into(), primary.into(), secondary, timeout, 1, 0) }, false)
        }
        _ => return Err(Fault::Unavailable("linux-gpib serves only GPIB addresses".into())),
    };
    if descriptor < 0 {
        return Err(calls.fault());
    }
    Ok(Box::new(Gpib { calls, descriptor, is_board }))
}

impl Gpib {
    fn call(&self, call: Set, value: c_int) -> Result<c_int> {
        // SAFETY: the descriptor is open, and the call takes only numbers.
        self.calls.check(unsafe { call(self.descriptor, value) })
    }

    fn set_timeout(&self, timeout: Duration) -> Result<()> {
        self.call(self.calls.ibtmo, timeout_code(timeout)).map(drop)
    }

    fn send(&self, call: Send, bytes: &[u8], timeout: Duration) -> Result<()> {
        self.set_timeout(timeout)?;
        // SAFETY: the pointer and the count are one slice's.
        self.calls
            .check(unsafe { call(self.descriptor, bytes.as_ptr().cast(), bytes.len() as c_long) })
            .map(drop)
    }
}

impl Transport for Gpib {
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        self.send(self.calls.ibwrt, bytes, timeout)
    }

    fn read(&mut self, buffer: &mut [u8], terminator: Option<u8>, timeout: Duration) -> Result<Received> {
        self.set_timeout(timeout)?;
        self.call(self.calls.ibeos, terminator.map_or(0, |byte| REOS_BIN | c_int::from(byte)))?;
        // SAFETY: the pointer and the size are one slice's, and the count is this thread's.
        let (status, count) = unsafe {
            (
                (self.calls.ibrd)(self.descriptor, buffer.as_mut_ptr().cast(), buffer.len() as c_long),
                (self.calls.count)(),
            )
        };
        match self.calls.check(status) {
            Ok(_) | Err(Fault::Timeout) => {}
            Err(fault) => return Err(fault),
        }
        let count = usize::try_from(count).unwrap_or(0).min(buffer.len());
        // The library also reports END for the terminator.
        let at_terminator = terminator.is_some() && buffer[..count].last() == terminator.as_ref();
        Ok(Received { count, end: status & END != 0 && !at_terminator })
    }

    fn clear(&mut self, timeout: Duration) -> Result<()> {
        self.set_timeout(timeout)?;
        // SAFETY: the descriptor is open.
        self.calls.check(unsafe { (self.calls.ibclr)(self.descriptor) }).map(drop)
    }

    fn serial_poll(&mut self, timeout: Duration) -> Result<u8> {
        if let Some(ibconfig) = self.calls.ibconfig {
            // SAFETY: the descriptor is open, and the call takes only numbers. If it fails, the poll has 1 s.
            unsafe { ibconfig(self.descriptor, SERIAL_POLL_TIME, timeout_code(timeout)) };
        }
        let mut status_byte = 0u8;
        // SAFETY: the pointer is to a local byte.
        let mut poll = || unsafe { (self.calls.ibrsp)(self.descriptor, (&raw mut status_byte).cast()) };
        let mut status = poll();
        // SAFETY: it only reads this thread's status.
        if status & ERR != 0 && unsafe { (self.calls.error)() } == ESTB {
            log::warn!("linux-gpib has lost some of a device's status bytes");
            status = poll();
        }
        self.calls.check(status).map(|_| status_byte)
    }

    fn await_srq(&mut self, timeout: Duration) -> Result<bool> {
        self.set_timeout(timeout)?;
        let request = if self.is_board { SRQI } else { RQS };
        match self.call(self.calls.ibwait, request | TIMO) {
            Ok(status) => Ok(status & request != 0),
            Err(Fault::Timeout) => Ok(false),
            // Without automatic polling the wait fails at once. The caller's own poll shows a real fault.
            Err(_) => {
                std::thread::sleep(timeout);
                Ok(false)
            }
        }
    }

    fn is_bus(&self) -> bool {
        true
    }

    fn command(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        self.send(self.calls.ibcmd, bytes, timeout)
    }
}

impl Drop for Gpib {
    fn drop(&mut self) {
        if !self.is_board {
            let _ = self.call(self.calls.ibonl, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timeouts_round_up_to_the_documented_codes() {
        let codes =
            [0, 1, 100, 101, 1000, 10_000, 5_000_000].map(|ms| timeout_code(Duration::from_millis(ms)));
        assert_eq!(codes, [5, 5, 9, 10, 11, 13, 17]);
    }
}
