//! The prober's native protocol. Any message may move the chuck, so every source is zeroed first.

use std::ffi::{c_char, c_int};
use std::slice;

use lpt_prober::errors::{INVAL_PARAM, NO_SRQ_FOUND, UNKNOWN_SRQ_FOUND};
use lpt_prober::{Result, Session};

use super::call;
use crate::boundary::{store, store_text};

/// More status bytes than any prober queues.
const MAX_POLLS: usize = 64;

/// Runs `send` with the message and the room for a reply, and stores the reply.
unsafe fn exchange(
    name: &'static str,
    (message, length): (*mut c_char, c_int),
    (reply, size): (*mut c_char, c_int),
    send: impl FnOnce(&mut Session, &[u8], usize) -> Result<Vec<u8>>,
) -> c_int {
    call(|prober| {
        let fits =
            |buffer: *mut c_char, count| usize::try_from(count).ok().filter(|&n| n == 0 || !buffer.is_null());
        let (Some(length), Some(size)) = (fits(message, length), fits(reply, size)) else {
            return Err(prober.fail(name, INVAL_PARAM, "a buffer is NULL or its length is negative"));
        };
        let message = match length {
            0 => &[][..],
            // SAFETY: `length` bytes are readable, or a NUL comes first.
            _ => unsafe { slice::from_raw_parts(message.cast(), libc::strnlen(message, length)) },
        };
        let answer = send(prober, message, size.saturating_sub(1));
        // SAFETY: the reply has room for `size` bytes, and the message is no longer borrowed.
        unsafe { store_text(reply, size, answer.as_deref().unwrap_or_default()) };
        answer.map(drop)
    })
}

/// Sends `length` bytes of `message`, or as far as a NUL, adding no line ending. Then reads the reply until
/// it ends, the byte `terminator` has come `count` times or `reply` is full. The reply ends with a NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrWriteRead(
    message: *mut c_char,
    length: c_int,
    reply: *mut c_char,
    size: c_int,
    terminator: c_int,
    count: c_int,
) -> c_int {
    // SAFETY: passed on.
    unsafe {
        exchange("PrWriteRead", (message, length), (reply, size), |prober, bytes, room| {
            prober.write_read(bytes, room, terminator, count)
        })
    }
}

/// Sends as `PrWriteRead` does, waits up to `seconds` for a service request, and stores its status byte and
/// any reply. Returns `NO_SRQ_FOUND` if none comes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrWriteReadSRQ(
    message: *mut c_char,
    length: c_int,
    reply: *mut c_char,
    size: c_int,
    seconds: c_int,
    status_byte: *mut c_int,
) -> c_int {
    // SAFETY: the buffers are passed on, and `status_byte` is null or an output.
    unsafe {
        exchange("PrWriteReadSRQ", (message, length), (reply, size), |prober, bytes, room| {
            let (answer, byte) = prober.write_await_srq(bytes, room, seconds)?;
            store(status_byte, byte.into());
            Ok(answer)
        })
    }
}

/// Returns the prober's status byte, which is 0 if it has requested no service.
#[unsafe(no_mangle)]
pub extern "C" fn PrSerialPoll() -> c_int {
    call(|prober| prober.serial_poll().map(c_int::from))
}

/// Waits up to `seconds` for a service request. Returns its status byte, or `NO_SRQ_FOUND`, which is not
/// logged as an error.
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub extern "C" fn prquerygpib(seconds: c_int) -> c_int {
    call(|prober| prober.await_srq(seconds).map(|byte| byte.map_or(NO_SRQ_FOUND, c_int::from)))
}

/// Discards status bytes until the prober requests no more service.
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub extern "C" fn prwaitsrqclear() -> c_int {
    call(|prober| {
        for _ in 0..MAX_POLLS {
            if prober.serial_poll()? == 0 {
                return Ok(());
            }
        }
        Err(prober.fail("prwaitsrqclear", UNKNOWN_SRQ_FOUND, "the prober keeps requesting service"))
    })
}
