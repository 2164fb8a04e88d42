//! The 4200's calls for its capacitance unit and the switch in front of it.

use std::ffi::{c_char, c_int, c_long};

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_tester::{Call, CardCall, MeterFact, Probe, ScanEntry, Style, What};

use super::columns::scan_and_post;
use super::glue::card;
use crate::lptlib::glue::{readings, scan, status};

/// The most points each way of a dual sweep.
const MOST_STEPS: c_int = 4096;

fn impedance(id: c_int, model: c_long, speed: c_long) -> Probe {
    Probe {
        id,
        what: What::Impedance { model: model as c_int, speed: speed as c_int },
        style: Style::Integrated,
    }
}

fn out_and_back(
    name: &str,
    quantity: Quantity,
    id: c_int,
    [start, stop]: [f64; 2],
    steps: c_int,
    delay: f64,
) -> c_int {
    if steps > MOST_STEPS {
        return status(Call::Rejected { name: name.to_owned(), position: 4, is_count: true });
    }
    let out =
        (0..steps).map(|index| start + (stop - start) * f64::from(index) / f64::from((steps - 1).max(1)));
    status(Call::ArraySweep { quantity, id, delay, levels: out.clone().chain(out.rev()).collect() })
}

/// Sets a capacitance meter's frequency to the nearest that it has.
#[unsafe(no_mangle)]
pub extern "C" fn setfreq(id: c_int, hertz: f64) -> c_int {
    status(Call::Setfreq { id, hertz })
}

/// Sets the rms level of a capacitance meter's signal.
#[unsafe(no_mangle)]
pub extern "C" fn setlevel(id: c_int, volts: f64) -> c_int {
    status(Call::Setlevel { id, volts })
}

/// Reads the two values of a `KI_CVU_TYPE_*` model at a `KI_CVU_SPEED_*` speed, which then stays set. A phase is
/// in degrees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn measz(
    id: c_int,
    model: c_int,
    speed: c_int,
    first: *mut f64,
    second: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Measure(impedance(id, model.into(), speed.into())), [(first, 4), (second, 5)]) }
}

/// Has each point of later sweeps append what `measz` would give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasz(
    id: c_int,
    model: c_long,
    speed: c_long,
    first: *mut f64,
    second: *mut f64,
) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe { scan(ScanEntry::Reading(impedance(id, model, speed)), [(first, 4), (second, 5)]) }
}

/// Gives a capacitance meter's frequency.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn measf(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::MeterFact { fact: MeterFact::Frequency, id }, [(result, 2)]) }
}

/// Has each point of later sweeps append what `measf` would give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasf(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe { scan(ScanEntry::Meter { id, fact: MeterFact::Frequency }, [(results, 2)]) }
}

/// Gives the status word of a capacitance meter's last reading: its range in bits 1 and 0, and an overflow in
/// bits 16 and 24.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meass(id: c_int, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::MeterFact { fact: MeterFact::Status, id }, [(result, 2)]) }
}

/// Has each point of later sweeps append what `meass` would give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeass(id: c_int, results: *mut f64) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe { scan(ScanEntry::Meter { id, fact: MeterFact::Status }, [(results, 2)]) }
}

/// As `smeasz`, and also posts each value to the named column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeaszRT(
    id: c_int,
    model: c_long,
    speed: c_long,
    first: *mut f64,
    first_name: *mut c_char,
    second: *mut f64,
    second_name: *mut c_char,
) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe {
        scan_and_post(
            ScanEntry::Reading(impedance(id, model, speed)),
            [(first, 4), (second, 6)],
            [first_name, second_name],
        )
    }
}

/// As `smeasf`, and also posts each value to the named column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasfRT(id: c_int, results: *mut f64, name: *mut c_char) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe { scan_and_post(ScanEntry::Meter { id, fact: MeterFact::Frequency }, [(results, 2)], [name]) }
}

/// As `smeasv`, and also posts each value to the named column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeasvRT(id: c_int, results: *mut f64, name: *mut c_char) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe {
        scan_and_post(
            ScanEntry::Reading(Probe { id, what: What::Dc(Voltage), style: Style::Plain }),
            [(results, 2)],
            [name],
        )
    }
}

/// As `smeast`, and also posts each value to the named column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smeastRT(id: c_int, results: *mut f64, name: *mut c_char) -> c_int {
    // SAFETY: each array is null, or has room for every point until `clrscn` or `devint`.
    unsafe { scan_and_post(ScanEntry::Snapshot { timer: id }, [(results, 2)], [name]) }
}

/// Sweeps the voltage out and back with `steps` points each way, up to 4096, so the far end comes twice.
#[unsafe(no_mangle)]
pub extern "C" fn dsweepv(id: c_int, start: f64, stop: f64, steps: c_long, delay: f64) -> c_int {
    out_and_back("dsweepv", Voltage, id, [start, stop], steps as c_int, delay)
}

/// As `dsweepv`, for an SMU's current.
#[unsafe(no_mangle)]
pub extern "C" fn dsweepi(id: c_int, start: f64, stop: f64, steps: c_long, delay: f64) -> c_int {
    out_and_back("dsweepi", Current, id, [start, stop], steps as c_int, delay)
}

/// Measures a CVU's cables. Simulated ones have no delay and no fault, so it returns 0.
///
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn cvu_custom_cable_comp(id: c_int) -> c_int {
    status(Call::CableCheck { id })
}

/// Switches channel 1 to 4 of a CVIV as a `KI_CVIV_*` says, until `clrcon` or `devint`. A channel ends at the pin
/// of the SMU of its number, or else at the pin of that number. Channel 5 chooses two or four wires.
///
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn cviv_config(id: c_int, channel: c_int, mode: c_int) -> c_int {
    card(CardCall::Cviv { id, channel, mode })
}

/// Labels a channel on the CVIV's display. A simulated one has none, so it only checks `id` and `channel`.
///
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn cviv_display_config(id: c_int, channel: c_int, kind: c_int, text: *mut c_char) -> c_int {
    let _ = (kind, text);
    card(CardCall::CvivDisplay { id, channel: Some(channel) })
}

/// Turns the CVIV's display on or off. A simulated one has none, so it only checks `id`.
///
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn cviv_display_power(id: c_int, on: c_int) -> c_int {
    let _ = on;
    card(CardCall::CvivDisplay { id, channel: None })
}
