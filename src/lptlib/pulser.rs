//! The pulse generator. `id` is `PGUn`, `PGUnA`, `PGUnB`, or 0 for the unit of `pgu_select`.

use std::ffi::c_int;

use lpt_tester::{Call, PulseSetting, PulserCall};

fn pulser(call: PulserCall) -> c_int {
    super::glue::status(Call::Pulser(call))
}

/// Stops both channels of the card, and restores their defaults.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_init(id: c_int) -> c_int {
    pulser(PulserCall::Init { id })
}

/// Chooses the channel that an `id` of 0 stands for.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_select(id: c_int) -> c_int {
    pulser(PulserCall::Select { id })
}

/// Sets what a trigger gives: 0 one pulse, 1 a free-running train, 2 a burst as long as the last
/// `pgu_trig_burst`.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_mode(id: c_int, mode: c_int) -> c_int {
    pulser(PulserCall::Mode { id, mode })
}

/// Selects the range that holds this level into 50 ohms.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_range(id: c_int, volts: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Range, id, value: volts })
}

/// Sets the pulse's height above the offset, across the declared load. It may be negative.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_height(id: c_int, volts: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Height, id, value: volts })
}

/// Declares the load, 1 ohm to 10 megohms. The default is 50 ohms, with which an open circuit gets twice
/// the level.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_load(id: c_int, ohms: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Load, id, value: ohms })
}

/// Bounds the channel's current.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_current_limit(id: c_int, amps: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::CurrentLimit, id, value: amps })
}

/// Sets the period of both channels of the card.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_period(id: c_int, seconds: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Period, id, value: seconds })
}

/// Sets the width at half height.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_width(id: c_int, seconds: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Width, id, value: seconds })
}

/// Sets the leading edge's time, from 0 to 100 %.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_rise(id: c_int, seconds: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Rise, id, value: seconds })
}

/// Sets the trailing edge's time, from 100 to 0 %.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_fall(id: c_int, seconds: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Fall, id, value: seconds })
}

/// Sets the time from the trigger to the first edge.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_delay(id: c_int, seconds: f64) -> c_int {
    pulser(PulserCall::Set { setting: PulseSetting::Delay, id, value: seconds })
}

/// Sets the pulse's height and the level between pulses, which goes on at once and stops a running train.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_offset(id: c_int, height: f64, offset: f64) -> c_int {
    pulser(PulserCall::Offset { id, height, offset })
}

/// Starts the card's channels with their present settings, and returns when counted pulses are done.
/// Settings that do not fit together give -191.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_trig(id: c_int) -> c_int {
    pulser(PulserCall::Trigger { id })
}

/// Gives `count` pulses on the card's channels, and returns when they are done.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_trig_burst(id: c_int, count: c_int) -> c_int {
    pulser(PulserCall::Burst { id, count })
}

/// Starts cards together. `units` is an ID, or card numbers as digits: 12 is cards 1 and 2.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_trig_unit(units: c_int) -> c_int {
    pulser(PulserCall::TriggerUnits { units })
}

/// Stops both channels of the card at 0 V.
#[unsafe(no_mangle)]
pub extern "C" fn pgu_halt(id: c_int) -> c_int {
    pulser(PulserCall::Halt { id })
}
