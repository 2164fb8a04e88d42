//! What clears what, and the error latch.

use std::ffi::c_int;

use lpt_tester::Call;

use super::glue::status;
use crate::boundary::guard;
use crate::state::tester;

/// Zeroes every source, in the reverse of the order in which they were forced. Connections and settings
/// stay.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn devclr() -> c_int {
    status(Call::Devclr)
}

/// Zeroes the sources, opens the matrix, empties the scan and trigger tables, restores every default and
/// clears the error latch.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn devint() -> c_int {
    crate::scs::columns::rescue_real_time();
    status(Call::Devint)
}

/// Does a `devint`, then forgets the `kibdefclr` and `kibdefint` strings.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn execut() -> c_int {
    crate::scs::columns::rescue_real_time();
    status(Call::Execut)
}

/// Keeps the instruments as they are, which every call does anyway. It is for S400 code.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn inshld() -> c_int {
    status(Call::Inshld)
}

/// Selects station 1, or with 0 releases it as `execut` does. Any other station gives -109.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn tstsel(station: c_int) -> c_int {
    status(Call::Tstsel { station })
}

/// The same as `tstsel(0)`.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn tstdsl() -> c_int {
    tstsel(0)
}

/// Returns the first error since `devint`, or 0. Until `devint`, most other calls are skipped and return
/// -20.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn getlpterr() -> c_int {
    guard(|| {
        let mut tester = tester();
        let latched = tester.call(Call::Getlpterr).results.values.first().map(|&status| status as c_int);
        latched.or_else(|| tester.failure().map(|error| error.status())).unwrap_or(0)
    })
}
