//! Sweeps, searches and their triggers.

use std::ffi::{c_int, c_long, c_uint};

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_tester::{Call, MOST_POINTS};

use super::glue::{Input, readings, status};

/// Sweeps the voltage over `steps` + 1 points, waiting `delay` seconds and measuring the scan table at
/// each. A trigger freezes the level.
#[unsafe(no_mangle)]
pub extern "C" fn sweepv(id: c_int, start: f64, end: f64, steps: c_long, delay: f64) -> c_int {
    status(Call::Sweep { quantity: Voltage, id, start, end, steps, delay })
}

/// Sweeps the voltage through a list of levels, with any further waits from `adelay`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn asweepv(id: c_int, points: c_uint, delay: f64, levels: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { array_sweep("asweepv", Voltage, id, points, delay, levels) }
}

/// Sweeps the voltage over `points` points, both ends included, until a trigger is true. Then zeroes all
/// sources. The result is the last level forced.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bsweepv(
    id: c_int,
    start: f64,
    end: f64,
    points: c_uint,
    delay: f64,
    result: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(Call::BreakdownSweep { quantity: Voltage, id, start, end, points, delay }, [(result, 6)])
    }
}

/// Bisects the voltage 1 to 16 times, toward `min` when a trigger is true and toward `max` when none is.
/// The result is half a step past the last level tested, and stays on.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn searchv(
    id: c_int,
    min: f64,
    max: f64,
    iterations: c_uint,
    delay: f64,
    result: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Search { quantity: Voltage, id, min, max, iterations, delay }, [(result, 6)]) }
}

/// Sweeps the current over `steps` + 1 points, waiting `delay` seconds and measuring the scan table at
/// each. A trigger freezes the level.
#[unsafe(no_mangle)]
pub extern "C" fn sweepi(id: c_int, start: f64, end: f64, steps: c_long, delay: f64) -> c_int {
    status(Call::Sweep { quantity: Current, id, start, end, steps, delay })
}

/// Sweeps the current through a list of levels, with any further waits from `adelay`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn asweepi(id: c_int, points: c_uint, delay: f64, levels: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { array_sweep("asweepi", Current, id, points, delay, levels) }
}

/// Sweeps the current over `points` points, both ends included, until a trigger is true. Then zeroes all
/// sources. The result is the last level forced.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bsweepi(
    id: c_int,
    start: f64,
    end: f64,
    points: c_uint,
    delay: f64,
    result: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(Call::BreakdownSweep { quantity: Current, id, start, end, points, delay }, [(result, 6)])
    }
}

/// Bisects the current 1 to 16 times, toward `min` when a trigger is true and toward `max` when none is.
/// The result is half a step past the last level tested, and stays on.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn searchi(
    id: c_int,
    min: f64,
    max: f64,
    iterations: c_uint,
    delay: f64,
    result: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Search { quantity: Current, id, min, max, iterations, delay }, [(result, 6)]) }
}

/// Gives later `asweepX` calls a further wait for each point, in seconds, to the nearest millisecond. The
/// array is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn adelay(points: c_uint, delays: *mut f64) -> c_int {
    let input = Input { array: (delays, 2), count: (points as usize, 1) };
    // SAFETY: the pointers are the caller's, valid or null.
    let delays = unsafe { input.copy("adelay", MOST_POINTS) };
    status(delays.map_or_else(|refusal| refusal, |delays| Call::Adelay { delays }))
}

/// Adds a trigger that is true while the voltage is at least `value`.
#[unsafe(no_mangle)]
pub extern "C" fn trigvg(id: c_int, value: f64) -> c_int {
    status(Call::Trigger { quantity: Some(Voltage), at_least: true, id, value })
}

/// Adds a trigger that is true while the voltage is below `value`.
#[unsafe(no_mangle)]
pub extern "C" fn trigvl(id: c_int, value: f64) -> c_int {
    status(Call::Trigger { quantity: Some(Voltage), at_least: false, id, value })
}

/// Adds a trigger that is true while the current is at least `value`.
#[unsafe(no_mangle)]
pub extern "C" fn trigig(id: c_int, value: f64) -> c_int {
    status(Call::Trigger { quantity: Some(Current), at_least: true, id, value })
}

/// Adds a trigger that is true while the current is below `value`.
#[unsafe(no_mangle)]
pub extern "C" fn trigil(id: c_int, value: f64) -> c_int {
    status(Call::Trigger { quantity: Some(Current), at_least: false, id, value })
}

/// Adds a trigger that is true while the timer is at least `value`.
#[unsafe(no_mangle)]
pub extern "C" fn trigtg(id: c_int, value: f64) -> c_int {
    status(Call::Trigger { quantity: None, at_least: true, id, value })
}

/// Adds a trigger that is true while the timer is below `value`.
#[unsafe(no_mangle)]
pub extern "C" fn trigtl(id: c_int, value: f64) -> c_int {
    status(Call::Trigger { quantity: None, at_least: false, id, value })
}

/// Adds a trigger that is true while the SMU is in compliance (`mode` 1) or out of it (0).
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn trigcomp(id: c_int, mode: c_int) -> c_int {
    status(Call::Trigcomp { id, mode })
}

/// Empties the trigger table.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn clrtrg() -> c_int {
    status(Call::Clrtrg)
}

unsafe fn array_sweep(
    name: &str,
    quantity: Quantity,
    id: c_int,
    points: c_uint,
    delay: f64,
    levels: *mut f64,
) -> c_int {
    let input = Input { array: (levels, 4), count: (points as usize, 2) };
    // SAFETY: the caller's array holds `points` levels.
    let levels = unsafe { input.copy(name, MOST_POINTS) };
    status(levels.map_or_else(|refusal| refusal, |levels| Call::ArraySweep { quantity, id, delay, levels }))
}
