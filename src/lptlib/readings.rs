//! Single and block readings.

use std::ffi::{c_int, c_uint};

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_tester::Style::{Averaged, Integrated, Plain};
use lpt_tester::What::{Both, Capacitance, Conductance, Dc};
use lpt_tester::{Call, MOST_POINTS, Probe};

use super::glue::{delivering, fill_readings, readings, status, unless_null};

/// Reads the voltage once, as fast as possible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn measv(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Dc(Voltage), style: Plain }), [(result, 2)]) }
}

/// Reads the current once, as fast as possible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn measi(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Dc(Current), style: Plain }), [(result, 2)]) }
}

/// Reads the capacitance once, as fast as possible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn measc(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Capacitance, style: Plain }), [(result, 2)]) }
}

/// Reads the conductance once, as fast as possible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn measg(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Conductance, style: Plain }), [(result, 2)]) }
}

/// Reads the capacitance and the conductance once, as fast as possible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meascg(id: c_int, c: *mut f64, g: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Both, style: Plain }), [(c, 2), (g, 3)]) }
}

/// Reads the voltage over the aperture that `setmode` sets, by default one power-line cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn intgv(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Dc(Voltage), style: Integrated }), [(result, 2)]) }
}

/// Reads the current over the aperture that `setmode` sets, by default one power-line cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn intgi(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Dc(Current), style: Integrated }), [(result, 2)]) }
}

/// Reads the capacitance at the speed that `setmode` sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn intgc(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Capacitance, style: Integrated }), [(result, 2)]) }
}

/// Reads the conductance at the speed that `setmode` sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn intgg(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Conductance, style: Integrated }), [(result, 2)]) }
}

/// Reads the capacitance and the conductance at the speed that `setmode` sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn intgcg(id: c_int, c: *mut f64, g: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(Probe { id, what: Both, style: Integrated }), [(c, 2), (g, 3)]) }
}

/// Reads the voltage as the mean of 1 to 32767 readings, `interval` seconds apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn avgv(id: c_int, result: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Measure(Probe { id, what: Dc(Voltage), style: Averaged { count, interval } }),
            [(result, 2)],
        )
    }
}

/// Reads the current as the mean of 1 to 32767 readings, `interval` seconds apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn avgi(id: c_int, result: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Measure(Probe { id, what: Dc(Current), style: Averaged { count, interval } }),
            [(result, 2)],
        )
    }
}

/// Reads the capacitance as the mean of 1 to 32767 readings, `interval` seconds apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn avgc(id: c_int, result: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Measure(Probe { id, what: Capacitance, style: Averaged { count, interval } }),
            [(result, 2)],
        )
    }
}

/// Reads the conductance as the mean of 1 to 32767 readings, `interval` seconds apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn avgg(id: c_int, result: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Measure(Probe { id, what: Conductance, style: Averaged { count, interval } }),
            [(result, 2)],
        )
    }
}

/// Reads the capacitance and the conductance as the mean of 1 to 32767 readings, `interval` seconds apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn avgcg(id: c_int, c: *mut f64, g: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Measure(Probe { id, what: Both, style: Averaged { count, interval } }),
            [(c, 2), (g, 3)],
        )
    }
}

/// Reads the voltage until two readings in a row agree within `percent`. After `most` readings without
/// that, the result is 1e23.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ssmeasv(
    id: c_int,
    result: *mut f64,
    percent: f64,
    most: c_uint,
    interval: f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Steady { quantity: Voltage, id, percent, most, interval }, [(result, 2)]) }
}

/// Takes `count` voltage readings on the present range, `interval` seconds apart. Unless `timer` is 0,
/// `times` gets its time for each.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmeasv(
    id: c_int,
    results: *mut f64,
    count: c_uint,
    interval: f64,
    timer: c_int,
    times: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { block(Voltage, id, results, count, interval, timer, times) }
}

/// Reads the current until two readings in a row agree within `percent`. After `most` readings without
/// that, the result is 1e23.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ssmeasi(
    id: c_int,
    result: *mut f64,
    percent: f64,
    most: c_uint,
    interval: f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Steady { quantity: Current, id, percent, most, interval }, [(result, 2)]) }
}

/// Takes `count` current readings on the present range, `interval` seconds apart. Unless `timer` is 0,
/// `times` gets its time for each.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmeasi(
    id: c_int,
    results: *mut f64,
    count: c_uint,
    interval: f64,
    timer: c_int,
    times: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { block(Current, id, results, count, interval, timer, times) }
}

/// Turns an SMU's automatic reference measurements on (`REF_ON`) or off (`REF_OFF`).
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub extern "C" fn refctrl(id: c_int, mode: c_int) -> c_int {
    status(Call::Refctrl { id, mode })
}

unsafe fn block(
    quantity: Quantity,
    id: c_int,
    results: *mut f64,
    count: c_uint,
    interval: f64,
    timer: c_int,
    times: *mut f64,
) -> c_int {
    let targets = &[(results, 2), (times, 6)][..1 + usize::from(timer != 0)];
    // A count that is refused says nothing about the arrays' size.
    let slots = if count as usize <= MOST_POINTS { count as usize } else { 0 };
    delivering(unless_null(Call::Block { quantity, id, count, interval, timer }, targets), |outcome| {
        for (index, target) in targets.iter().enumerate() {
            // SAFETY: the caller's arrays hold `count` values.
            unsafe { fill_readings(target.0, slots, outcome.array(index)) };
        }
    })
}
