//! The calls that take a pointer to `long`. In C, macros of the same names first find what it really points to.

use std::ffi::{c_int, c_long, c_ulong};

use super::widths::*;

const LONG: c_int = size_of::<c_long>() as c_int;

/// Defines sequence 1 to 512 as `count` ramps, at least 3. Each array holds `count` elements, and is copied. A
/// segment starts where the one before stops, and its time is rounded to 10 ns. Its measure type is a
/// `PULSE_MEAS_*`, and its window is in seconds from its own start. `measures` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seg_arb_sequence(
    id: c_int,
    channel: c_long,
    sequence: c_long,
    count: c_long,
    starts: *mut f64,
    stops: *mut f64,
    seconds: *mut f64,
    triggers: *mut c_long,
    relays: *mut c_long,
    measures: *mut c_long,
    window_starts: *mut f64,
    window_stops: *mut f64,
) -> c_int {
    // SAFETY: passed on.
    unsafe {
        lpt_seg_arb_sequence(
            id,
            channel,
            sequence,
            count,
            starts,
            stops,
            seconds,
            triggers.cast(),
            LONG,
            relays.cast(),
            LONG,
            measures.cast(),
            LONG,
            window_starts,
            window_stops,
        )
    }
}

/// Has a channel play `count` sequences in the next test, each 1 to 1e12 times. Both arrays hold `count`
/// elements, and are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seg_arb_waveform(
    id: c_int,
    channel: c_long,
    count: c_long,
    sequences: *mut c_long,
    loops: *mut f64,
) -> c_int {
    // SAFETY: passed on.
    unsafe { lpt_seg_arb_waveform(id, channel, count, sequences.cast(), LONG, loops) }
}

/// Defines up to 1024 segments for `pulse_trig`. Each array holds `count` elements, and is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seg_arb_define(
    id: c_int,
    channel: c_long,
    count: c_long,
    starts: *mut f64,
    stops: *mut f64,
    seconds: *mut f64,
    triggers: *mut c_long,
    relays: *mut c_long,
) -> c_int {
    // SAFETY: passed on.
    unsafe {
        lpt_seg_arb_define(
            id,
            channel,
            count,
            starts,
            stops,
            seconds,
            triggers.cast(),
            LONG,
            relays.cast(),
            LONG,
        )
    }
}

/// Copies readings `first` to `last`, both included and counted from 0, to the start of each array that is not
/// null. It copies only those that exist so far, and leaves the other slots alone. A reading that overflowed is
/// 1e22.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pulse_fetch(
    id: c_int,
    channel: c_int,
    first: c_int,
    last: c_int,
    volts: *mut f64,
    amps: *mut f64,
    seconds: *mut f64,
    statuses: *mut c_ulong,
) -> c_int {
    // SAFETY: passed on.
    unsafe { lpt_pulse_fetch(id, channel, first, last, volts, amps, seconds, statuses.cast(), LONG) }
}

/// Measures the scan table at each frequency that a capacitance meter has from `start` to `stop`, and stores
/// their number in `points`. `rtfary` gets the frequencies.
///
/// Back ends: all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sweepf(id: c_int, start: f64, stop: f64, points: *mut c_long, delay: f64) -> c_int {
    // SAFETY: passed on.
    unsafe { lpt_sweepf(0, id, start, stop, points.cast(), LONG, delay) }
}

/// As `sweepf`, out and back, with the far end twice.
///
/// Back ends: all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dsweepf(id: c_int, start: f64, stop: f64, points: *mut c_long, delay: f64) -> c_int {
    // SAFETY: passed on.
    unsafe { lpt_sweepf(1, id, start, stop, points.cast(), LONG, delay) }
}

/// As `sweepf`, at `*points` frequencies that are evenly spaced on a logarithmic axis. A 4210-CVU gives -152.
///
/// Back ends: all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sweepf_log(
    id: c_int,
    start: f64,
    stop: f64,
    points: *mut c_long,
    delay: f64,
) -> c_int {
    // SAFETY: passed on.
    unsafe { lpt_sweepf(2, id, start, stop, points.cast(), LONG, delay) }
}
