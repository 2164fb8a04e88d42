//! Describing the wafer, setting the prober up and asking how it is.

use std::ffi::{c_char, c_int};

use lpt_prober::constants::PR_OK;
use lpt_prober::errors::PROBER_ERROR_OFFSET;

use super::{call, query, query_name, required};
use crate::boundary::{store, text};

/// Sets the probing mode, the die size, the coordinates of the reference die and the units (0 mil, 1 mm).
/// Sizes of 0 keep the prober's own. `subtype` is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn PrInit(
    mode: c_int,
    x_die_size: f64,
    y_die_size: f64,
    x_start: c_int,
    y_start: c_int,
    units: c_int,
    subtype: c_int,
) -> c_int {
    let _ = subtype;
    call(|prober| prober.init(mode, (x_die_size, y_die_size), (x_start, y_start), units))
}

/// Chooses the units of later calls: `PR_ENGLISH` (mil) or `PR_METRIC` (mm, the default).
#[unsafe(no_mangle)]
pub extern "C" fn PrSetUnits(units: c_int) -> c_int {
    call(|prober| prober.set_units(units))
}

/// Sets the probing mode, a `PR_MODE_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetMode(mode: c_int) -> c_int {
    call(|prober| prober.set_mode(mode))
}

/// Sets the distance from one die to the next.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetDieSize(x_die_size: f64, y_die_size: f64) -> c_int {
    call(|prober| prober.set_die_size(x_die_size, y_die_size))
}

/// Gives coordinates to the die under the probes, and to the reference die of later wafers.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetRefDie(x: c_int, y: c_int) -> c_int {
    call(|prober| prober.set_reference_die(x, y))
}

/// Sets the directions of the axes, 1 to 4: +x is to the right in 1 and 4, and +y is up in 1 and 2. Any
/// subsite move is undone first.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetQuadrant(quadrant: c_int) -> c_int {
    call(|prober| prober.set_quadrant(quadrant))
}

/// Sets the wafer's diameter in mm; a value up to 12 is in inches.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetDiam(diameter: c_int) -> c_int {
    call(|prober| prober.set_diameter(diameter))
}

/// Sets the angle of the flat or notch: 0 bottom, 90 left, 180 top, 270 right.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetFlat(degrees: c_int) -> c_int {
    call(|prober| prober.set_flat(degrees))
}

/// Sets how long to wait for the prober.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetTime(seconds: c_int) -> c_int {
    call(|prober| prober.set_timeout(seconds))
}

/// Selects a recipe that is stored on the prober. `drive` may be NULL or empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrLoadProduct(name: *mut c_char, drive: *mut c_char) -> c_int {
    call(|prober| {
        // SAFETY: each is null or a string.
        let [name, drive] = [name, drive].map(|string| unsafe { text(string) }.unwrap_or_default());
        prober.load_product(&name, &drive)
    })
}

/// Writes the recipe's name: at most 32 bytes with the NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrGetProduct(name: *mut c_char) -> c_int {
    // SAFETY: passed on.
    unsafe { query_name("PrGetProduct", name, |prober| prober.product()) }
}

/// Sets the chuck temperature in degrees Celsius. It does not wait for a real chuck to get there.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetChuckTemp(celsius: f64) -> c_int {
    call(|prober| prober.set_temperature(celsius))
}

/// Reads the chuck temperature in degrees Celsius.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrQueryChuckTemp(celsius: *mut f64) -> c_int {
    // SAFETY: passed on.
    unsafe { query("PrQueryChuckTemp", celsius, |prober| prober.temperature()) }
}

/// Writes 1 for each piece of equipment that the prober has, and 0 for the rest. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrCheckOptions(
    id_reader: *mut c_int,
    auto_align: *mut c_int,
    profiler: *mut c_int,
    hot_chuck: *mut c_int,
    handler: *mut c_int,
    probe_to_pad: *mut c_int,
) -> c_int {
    call(|prober| {
        let has = prober.options()?;
        let flags =
            [has.id_reader, has.auto_align, has.profiler, has.hot_chuck, has.handler, has.probe_to_pad];
        for (target, flag) in
            [id_reader, auto_align, profiler, hot_chuck, handler, probe_to_pad].into_iter().zip(flags)
        {
            // SAFETY: null or an output.
            unsafe { store(target, flag.into()) };
        }
        Ok(())
    })
}

/// Writes whether a wafer is ready to probe, the present die, the chuck position and the probing mode. Any
/// output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrStatus(
    ready: *mut c_int,
    x: *mut c_int,
    y: *mut c_int,
    chuck: *mut c_int,
    mode: *mut c_int,
) -> c_int {
    call(|prober| {
        let status = prober.status()?;
        let values =
            [status.ready.into(), status.die.0, status.die.1, status.in_contact.into(), prober.mode()];
        for (target, value) in [ready, x, y, chuck, mode].into_iter().zip(values) {
            // SAFETY: null or an output.
            unsafe { store(target, value) };
        }
        Ok(())
    })
}

/// Returns -1500 minus the prober's own error number, and clears that error; or `PR_OK` if it has none.
#[unsafe(no_mangle)]
pub extern "C" fn PrError() -> c_int {
    call(|prober| {
        Ok(prober
            .take_fault()?
            .map_or(PR_OK, |(number, _)| PROBER_ERROR_OFFSET.saturating_sub(number.saturating_abs())))
    })
}

/// Resumes probing after `PrStop`.
#[unsafe(no_mangle)]
pub extern "C" fn PrStart() -> c_int {
    call(|prober| prober.start())
}

/// Halts probing until `PrStart`.
#[unsafe(no_mangle)]
pub extern "C" fn PrStop() -> c_int {
    call(|prober| prober.stop())
}

/// Names the lot, which seeds the simulated wafers and gives them their ids. `ktxe` does this itself, and a
/// real prober ignores it.
/// Prototype: extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_prober_name_lot(lot: *const c_char) -> c_int {
    call(|prober| {
        required(prober, "lpt_prober_name_lot", lot.cast_mut())?;
        // SAFETY: a string.
        prober.name_lot(&unsafe { text(lot) }.unwrap_or_default())
    })
}
