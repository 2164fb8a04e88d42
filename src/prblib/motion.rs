//! Moving the chuck. Every source is zeroed first, with a warning if one was on.

use std::ffi::c_int;

use lpt_prober::constants::PR_MOVECOMPLETE;

use super::{call, query};

/// Raises the wafer to the probes (`PR_CHUCK_UP`) or lowers it (`PR_CHUCK_DOWN`).
#[unsafe(no_mangle)]
pub extern "C" fn PrChuck(position: c_int) -> c_int {
    call(|prober| prober.chuck(position))
}

/// Goes to a die's origin, and leaves the chuck up or down as it was. `ink` is ignored. Returns
/// `PR_MOVECOMPLETE`; `PR_WAFERCOMPLETE` if a real prober says that its own map has ended; or `MOVE_FAIL`,
/// without moving, for a die that is off the wafer.
#[unsafe(no_mangle)]
pub extern "C" fn PrMove(x: c_int, y: c_int, ink: c_int) -> c_int {
    let _ = ink;
    call(|prober| prober.move_to_die(x, y))
}

/// Goes to a position measured from the reference die's origin. Returns `PR_MOVECOMPLETE`.
#[unsafe(no_mangle)]
pub extern "C" fn PrAbsMove(x: f64, y: f64) -> c_int {
    call(|prober| prober.move_to(x, y).map(|()| PR_MOVECOMPLETE))
}

/// Moves the probes by a distance, as to a subsite. Returns `PR_MOVECOMPLETE`.
#[unsafe(no_mangle)]
pub extern "C" fn PrRelMove(x: f64, y: f64) -> c_int {
    call(|prober| prober.move_by(x, y).map(|()| PR_MOVECOMPLETE))
}

/// Undoes every `PrRelMove` since the last `PrMove`, `PrAbsMove` or load. Returns `PR_MOVECOMPLETE`.
#[unsafe(no_mangle)]
pub extern "C" fn PrRelReturn() -> c_int {
    call(|prober| prober.return_to_die().map(|()| PR_MOVECOMPLETE))
}

/// Aligns the wafer, which leaves the chuck down at the reference die.
#[unsafe(no_mangle)]
pub extern "C" fn PrAutoAlign() -> c_int {
    call(|prober| prober.align())
}

/// Measures the wafer's height profile.
#[unsafe(no_mangle)]
pub extern "C" fn PrProfile() -> c_int {
    call(|prober| prober.profile())
}

/// Cleans the needles by a `PR_CLEAN_` method.
#[unsafe(no_mangle)]
pub extern "C" fn PrNeedleClean(method: c_int) -> c_int {
    call(|prober| prober.clean_needles(method))
}

/// Sets the height that a `PR_Z_` selector names, in the prober's own unit.
#[unsafe(no_mangle)]
pub extern "C" fn PrZParams(selector: c_int, value: c_int) -> c_int {
    call(|prober| prober.set_z_parameter(selector, value))
}

/// Chooses what ends the chuck's upward travel, a `PR_Z_TRAVEL_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn PrZTravel(mode: c_int) -> c_int {
    call(|prober| prober.set_z_travel(mode))
}

/// Reads the contact height in micrometres. Real probers give `FEAT_NOT_SUPPORT`.
/// Prototype: provisional.
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrQueryZHeight(height: *mut f64) -> c_int {
    // SAFETY: passed on.
    unsafe { query("PrQueryZHeight", height, |prober| prober.contact_height()) }
}

/// Sets the contact height in micrometres. Real probers give `FEAT_NOT_SUPPORT`.
/// Prototype: provisional.
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetZHeight(height: f64) -> c_int {
    call(|prober| prober.set_contact_height(height))
}

/// Raises the contact height by `change` micrometres. Real probers give `FEAT_NOT_SUPPORT`.
/// Prototype: provisional.
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn PrAdjustZHeight(change: f64) -> c_int {
    call(|prober| prober.adjust_contact_height(change))
}
