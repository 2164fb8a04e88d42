//! Levels, limits, ranges and pulses.

use std::ffi::c_int;

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_tester::Call;

use super::glue::{readings, status};

/// Makes an SMU a voltage source at this level. On `CMTRnH` or `CMTRnL` it sets that terminal's bias.
#[unsafe(no_mangle)]
pub extern "C" fn forcev(id: c_int, value: f64) -> c_int {
    status(Call::Force { quantity: Voltage, id, value })
}

/// Bounds the voltage while the SMU forces current. The sign is dropped. The default is 20 V.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn limitv(id: c_int, limit: f64) -> c_int {
    status(Call::Limit { quantity: Voltage, id, limit })
}

/// Fixes the voltage range that holds this value; 0 restores autoranging. A range below the limit acts as
/// the limit.
#[unsafe(no_mangle)]
pub extern "C" fn rangev(id: c_int, range: f64) -> c_int {
    status(Call::Range { quantity: Voltage, id, range })
}

/// Sets the lowest voltage range that autoranging may use.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn lorangev(id: c_int, range: f64) -> c_int {
    status(Call::LowRange { quantity: Voltage, id, range })
}

/// Forces a voltage for a time, then returns to 0.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn pulsev(id: c_int, value: f64, seconds: f64) -> c_int {
    status(Call::Pulse { quantity: Voltage, id, value, seconds })
}

/// Makes an SMU a voltmeter, by forcing 0 A.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub extern "C" fn setvmtr(id: c_int) -> c_int {
    status(Call::SetMeter { quantity: Voltage, id })
}

/// Makes an SMU a current source at this level.
#[unsafe(no_mangle)]
pub extern "C" fn forcei(id: c_int, value: f64) -> c_int {
    status(Call::Force { quantity: Current, id, value })
}

/// Bounds the current while the SMU forces voltage. The sign is dropped. The default is 10 mA.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn limiti(id: c_int, limit: f64) -> c_int {
    status(Call::Limit { quantity: Current, id, limit })
}

/// Fixes the current range that holds this value; 0 restores autoranging. A range below the limit acts as
/// the limit.
#[unsafe(no_mangle)]
pub extern "C" fn rangei(id: c_int, range: f64) -> c_int {
    status(Call::Range { quantity: Current, id, range })
}

/// Sets the lowest current range that autoranging may use.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn lorangei(id: c_int, range: f64) -> c_int {
    status(Call::LowRange { quantity: Current, id, range })
}

/// Forces a current for a time, then returns to 0.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn pulsei(id: c_int, value: f64, seconds: f64) -> c_int {
    status(Call::Pulse { quantity: Current, id, value, seconds })
}

/// Makes an SMU an ammeter, by forcing 0 V.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn setimtr(id: c_int) -> c_int {
    status(Call::SetMeter { quantity: Current, id })
}

/// Fixes the capacitance range that holds this value; 0 restores autoranging.
#[unsafe(no_mangle)]
pub extern "C" fn rangec(id: c_int, range: f64) -> c_int {
    status(Call::Rangec { id, range })
}

/// Restores autoranging for every quantity of the instrument.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn setauto(id: c_int) -> c_int {
    status(Call::Setauto { id })
}

/// Pulses a voltage, and reads the voltage and the current just before the end. Both read 6e22 if the SMU
/// cannot make so short a pulse.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mpulse(id: c_int, volts: f64, seconds: f64, v: *mut f64, i: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Mpulse { id, volts, seconds }, [(v, 4), (i, 5)]) }
}

/// Makes an SMU the bias source of a capacitance meter's high terminal, until `devint`. The two may come in
/// either order; both go to zero.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub extern "C" fn insbind(first: c_int, second: c_int) -> c_int {
    status(Call::Insbind { first, second })
}
