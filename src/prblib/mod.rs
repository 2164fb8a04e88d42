//! PRBLib, the prober library.

pub mod handling;
pub mod motion;
pub mod raw;
pub mod setup;

use std::ffi::{c_char, c_int};

use lpt_prober::constants::PR_OK;
use lpt_prober::errors::INVAL_PARAM;
use lpt_prober::{Arrival, Load, Result, Session};

use crate::boundary::{guard, store, store_text};

/// The size of the buffers of `PrReadId` and `PrGetProduct`, which are not told it.
const NAME_SIZE: usize = 32;

/// A success, as C sees it.
pub(crate) trait Success {
    fn code(self) -> c_int;
}

impl Success for () {
    fn code(self) -> c_int {
        PR_OK
    }
}

impl Success for c_int {
    fn code(self) -> c_int {
        self
    }
}

impl Success for Load {
    fn code(self) -> c_int {
        Load::code(self)
    }
}

impl Success for Arrival {
    fn code(self) -> c_int {
        Arrival::code(self)
    }
}

/// Runs the body of an export with the tester's prober.
pub(crate) fn call<T: Success>(body: impl FnOnce(&mut Session) -> Result<T>) -> c_int {
    guard(|| {
        lpt_engine::note_prober_use();
        let mut tester = crate::state::tester();
        body(&mut lpt_prober::session(&mut *tester)).map_or_else(|error| error.code, T::code)
    })
}

fn required<T>(prober: &mut Session, name: &'static str, pointer: *mut T) -> Result<()> {
    if pointer.is_null() { Err(prober.fail(name, INVAL_PARAM, "an argument is NULL")) } else { Ok(()) }
}

/// Runs a query whose answer goes to `target`.
unsafe fn query<T>(name: &'static str, target: *mut T, ask: impl FnOnce(&mut Session) -> Result<T>) -> c_int {
    call(|prober| {
        required(prober, name, target)?;
        // SAFETY: the caller's output.
        ask(prober).map(|value| unsafe { store(target, value) })
    })
}

/// Runs a query whose answer goes to a buffer of [`NAME_SIZE`] bytes.
unsafe fn query_name(
    name: &'static str,
    buffer: *mut c_char,
    ask: impl FnOnce(&mut Session) -> Result<String>,
) -> c_int {
    call(|prober| {
        required(prober, name, buffer)?;
        let answer = ask(prober);
        // After a failure the buffer must not still hold the last wafer's id.
        let text = answer.as_deref().unwrap_or_default();
        if text.len() >= NAME_SIZE {
            log::warn!("{name}: {text:?} is cut to {} bytes", NAME_SIZE - 1);
        }
        // SAFETY: the caller's buffer.
        unsafe { store_text(buffer, NAME_SIZE, text.as_bytes()) };
        answer.map(drop)
    })
}
