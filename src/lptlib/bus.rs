//! GPIB. `primary` is 0 to 30, `secondary` 1 to 30 or -1 for none, and `timeout` counts tenths of a second.

use std::ffi::{c_char, c_int, c_uint};

use lpt_tester::{BusCall, Call, MOST_BUS_BYTES};

use super::glue::{Input, delivering, integer, status, unless_null};
use crate::boundary::store;

/// Sends exactly `length` bytes, with EOI on the last. `timeout` counts tenths of a second.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibsnd(
    primary: c_int,
    secondary: c_int,
    timeout: c_uint,
    length: c_uint,
    buffer: *mut c_char,
) -> c_int {
    // SAFETY: the caller's buffer holds `length` bytes.
    unsafe {
        sending("kibsnd", buffer, length, 5, |bytes| BusCall::Send { primary, secondary, timeout, bytes })
    }
}

/// Reads until EOI, the terminator (which is stored) or `size` bytes. A NUL follows if there is room.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibrcv(
    primary: c_int,
    secondary: c_int,
    terminator: c_char,
    timeout: c_uint,
    size: c_uint,
    length: *mut c_uint,
    buffer: *mut c_char,
) -> c_int {
    let terminator = u8::from_ne_bytes(terminator.to_ne_bytes());
    let call = Call::Bus(BusCall::Receive { primary, secondary, terminator, timeout, size });
    delivering(unless_null(call, &[(length.cast(), 6), (buffer, 7)]), |outcome| {
        let room = if buffer.is_null() { 0 } else { size as usize };
        // SAFETY: the caller's buffer holds `size` bytes, and its length is null or writable.
        unsafe {
            outcome
                .bytes
                .iter()
                .chain(&[0])
                .take(room)
                .enumerate()
                .for_each(|(at, &byte)| store(buffer.add(at).cast(), byte));
            store(length, outcome.bytes.len().min(room) as c_uint);
        }
    })
}

/// Serial polls a device at once.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibspl(
    primary: c_int,
    secondary: c_int,
    timeout: c_uint,
    status_byte: *mut c_int,
) -> c_int {
    // SAFETY: the pointer is the caller's, valid or null.
    unsafe {
        integer(
            Call::Bus(BusCall::Poll { await_srq: false, primary, secondary, timeout }),
            (status_byte, 4),
            0,
        )
    }
}

/// Waits until some device asks for service, then serial polls this one.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibsplw(
    primary: c_int,
    secondary: c_int,
    timeout: c_uint,
    status_byte: *mut c_int,
) -> c_int {
    // SAFETY: the pointer is the caller's, valid or null.
    unsafe {
        integer(
            Call::Bus(BusCall::Poll { await_srq: true, primary, secondary, timeout }),
            (status_byte, 4),
            0,
        )
    }
}

/// Copies a message to be sent whenever the sources are zeroed, followed by a wait in seconds.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibdefclr(
    primary: c_int,
    secondary: c_int,
    timeout: c_uint,
    wait: f64,
    length: c_uint,
    buffer: *mut c_char,
) -> c_int {
    let call = |bytes| BusCall::Define { at_devint: false, primary, secondary, timeout, wait, bytes };
    // SAFETY: the caller's buffer holds `length` bytes.
    unsafe { sending("kibdefclr", buffer, length, 6, call) }
}

/// Copies a message to be sent at every `devint`, followed by a wait in seconds.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibdefint(
    primary: c_int,
    secondary: c_int,
    timeout: c_uint,
    wait: f64,
    length: c_uint,
    buffer: *mut c_char,
) -> c_int {
    let call = |bytes| BusCall::Define { at_devint: true, primary, secondary, timeout, wait, bytes };
    // SAFETY: the caller's buffer holds `length` bytes.
    unsafe { sending("kibdefint", buffer, length, 6, call) }
}

/// Forgets every `kibdefclr` and `kibdefint` message.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn kibdefdelete() -> c_int {
    status(Call::Bus(BusCall::Forget))
}

/// Sends bus commands: bytes with ATN asserted.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kibcmd(timeout: c_uint, length: c_uint, buffer: *mut c_char) -> c_int {
    // SAFETY: the caller's buffer holds `length` bytes.
    unsafe { sending("kibcmd", buffer, length, 3, |bytes| BusCall::Command { timeout, bytes }) }
}

/// `position` is the buffer's; its length comes just before it.
unsafe fn sending(
    name: &str,
    buffer: *const c_char,
    length: c_uint,
    position: usize,
    call: impl FnOnce(Vec<u8>) -> BusCall,
) -> c_int {
    let input = Input { array: (buffer.cast::<u8>(), position), count: (length as usize, position - 1) };
    // SAFETY: the caller's buffer holds `length` bytes.
    let bytes = unsafe { input.copy(name, MOST_BUS_BYTES) };
    status(bytes.map_or_else(|refusal| refusal, |bytes| Call::Bus(call(bytes))))
}
