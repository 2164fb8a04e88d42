//! The scan table. An array must have room for every point of every sweep until `clrscn` or `devint`.

use std::ffi::{c_int, c_uint};

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_tester::Style::{Averaged, Integrated, Plain};
use lpt_tester::What::{Both, Capacitance, Conductance, Dc};
use lpt_tester::{Call, Probe, ScanEntry};

use super::glue::{scan, status};

/// Has each point of later sweeps append what `measv` would give.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasv(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Dc(Voltage), style: Plain }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `measi` would give.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasi(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Dc(Current), style: Plain }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `measc` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasc(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Capacitance, style: Plain }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `measg` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasg(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Conductance, style: Plain }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `meascg` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeascg(id: c_int, c: *mut f64, g: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Both, style: Plain }), [(c, 2), (g, 3)]) }
}

/// Has each point of later sweeps append what `intgv` would give.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sintgv(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Dc(Voltage), style: Integrated }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `intgi` would give.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sintgi(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Dc(Current), style: Integrated }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `intgc` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sintgc(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Capacitance, style: Integrated }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `intgg` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sintgg(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Conductance, style: Integrated }), [(results, 2)]) }
}

/// Has each point of later sweeps append what `intgcg` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sintgcg(id: c_int, c: *mut f64, g: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Reading(Probe { id, what: Both, style: Integrated }), [(c, 2), (g, 3)]) }
}

/// Has each point of later sweeps append what `avgv` would give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn savgv(id: c_int, results: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        scan(
            ScanEntry::Reading(Probe { id, what: Dc(Voltage), style: Averaged { count, interval } }),
            [(results, 2)],
        )
    }
}

/// Has each point of later sweeps append what `avgi` would give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn savgi(id: c_int, results: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        scan(
            ScanEntry::Reading(Probe { id, what: Dc(Current), style: Averaged { count, interval } }),
            [(results, 2)],
        )
    }
}

/// Has each point of later sweeps append what `avgc` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn savgc(id: c_int, results: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        scan(
            ScanEntry::Reading(Probe { id, what: Capacitance, style: Averaged { count, interval } }),
            [(results, 2)],
        )
    }
}

/// Has each point of later sweeps append what `avgg` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn savgg(id: c_int, results: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        scan(
            ScanEntry::Reading(Probe { id, what: Conductance, style: Averaged { count, interval } }),
            [(results, 2)],
        )
    }
}

/// Has each point of later sweeps append what `avgcg` would give.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn savgcg(id: c_int, c: *mut f64, g: *mut f64, count: c_uint, interval: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        scan(
            ScanEntry::Reading(Probe { id, what: Both, style: Averaged { count, interval } }),
            [(c, 2), (g, 3)],
        )
    }
}

/// Has each point of later sweeps append the time of the reading before this entry.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeast(timer: c_int, results: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Snapshot { timer }, [(results, 2)]) }
}

/// Has each point of later sweeps and searches append the level that was forced.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rtfary(levels: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::Level, [(levels, 1)]) }
}

/// Has each point of later sweeps and searches append the first trigger's reading.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rttrigary(readings: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { scan(ScanEntry::TriggerReading, [(readings, 1)]) }
}

/// Empties the scan table, without touching its arrays.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn clrscn() -> c_int {
    status(Call::Clrscn)
}

/// Measures the scan table once, appending one value to each array.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn scnmeas() -> c_int {
    status(Call::Scnmeas)
}
