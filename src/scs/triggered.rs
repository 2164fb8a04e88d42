//! The pulse cards' older calls, in which `pulse_trig` starts a card and nothing is measured.

use std::ffi::{c_char, c_int, c_long};

use lpt_tester::CardCall;
use lpt_tester::CardSetting::*;

use super::glue::{Inputs, card, card_or_refusal, set, set_card};

/// Sets the width at half height.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_width(id: c_int, channel: c_long, seconds: f64) -> c_int {
    set(Width, id, channel, seconds)
}

/// Sets the rise time, from 0 to 100 %.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_rise(id: c_int, channel: c_long, seconds: f64) -> c_int {
    set(Rise, id, channel, seconds)
}

/// Sets the fall time, from 100 to 0 %.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_fall(id: c_int, channel: c_long, seconds: f64) -> c_int {
    set(Fall, id, channel, seconds)
}

/// Sets the time from the start of a period to the rise.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_delay(id: c_int, channel: c_long, seconds: f64) -> c_int {
    set(Delay, id, channel, seconds)
}

/// Chooses the source range: 5 or 20, which is its reach into 50 ohms.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_range(id: c_int, channel: c_long, volts: f64) -> c_int {
    set(Range, id, channel, volts)
}

/// Holds the levels to this current times the stated load. It is no compliance: a lower load draws more.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_current_limit(id: c_int, channel: c_long, amps: f64) -> c_int {
    set(CurrentLimit, id, channel, amps)
}

/// Sets the period of both channels.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_period(id: c_int, seconds: f64) -> c_int {
    set_card(Period, id, seconds)
}

/// Starts both channels and returns at once: a burst with 0 or 2, and without end with 1. Times or levels that do
/// not fit go back to their defaults, and give an error.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_trig(id: c_int, mode: c_long) -> c_int {
    card(CardCall::Trigger { id, mode: mode as c_int })
}

/// Chooses what starts a card. With anything but 0, `pulse_trig` only arms it. 5 is another card's trigger; no
/// signal ever comes from the external sources 1 to 4.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_trig_source(id: c_int, source: c_long) -> c_int {
    set_card(TriggerSource, id, source as c_int)
}

/// Turns the trigger output on or off. Nothing is cabled to a simulated one.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_trig_output(id: c_int, on: c_long) -> c_int {
    set_card(TriggerOutput, id, on as c_int)
}

/// Sets the trigger output's polarity: 1 is rising.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_trig_polarity(id: c_int, polarity: c_long) -> c_int {
    set_card(TriggerPolarity, id, polarity as c_int)
}

/// Stops both channels and turns their outputs off.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_halt(id: c_int) -> c_int {
    card(CardCall::Halt { id })
}

/// With 1, exchanges the base and the top of a triggered pulse.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_output_mode(id: c_int, channel: c_long, complement: c_long) -> c_int {
    set(OutputMode, id, channel, complement as c_int)
}

/// Opens or closes a channel's fast relay if `control` is 1. With 0 or 2 the segments move it.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_ssrc(id: c_int, channel: c_long, closed: c_long, control: c_long) -> c_int {
    card(CardCall::Relay {
        id,
        channel: channel as c_int,
        closed: closed as c_int,
        control: control as c_int,
    })
}

/// Accepts 0. A simulated card's ground cannot float, so 1 gives -152.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_float(id: c_int, on: c_int) -> c_int {
    set_card(Float, id, on)
}

/// Copies `count` levels, up to 262 144, that `pulse_trig` plays `interval` seconds apart. `name` is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn arb_array(
    id: c_int,
    channel: c_long,
    interval: f64,
    count: c_long,
    levels: *mut f64,
    name: *mut c_char,
) -> c_int {
    let _ = name;
    // SAFETY: the array is null or holds `count` levels.
    let levels = unsafe { Inputs { name: "arb_array", count: (count, 4) }.copy(levels, 5) };
    card_or_refusal(levels.map(|levels| CardCall::Arbitrary {
        id,
        channel: channel as c_int,
        interval,
        levels,
    }))
}

/// Gives -152, since the format of the vendor's waveform files is not known.
#[unsafe(no_mangle)]
pub extern "C" fn arb_file(id: c_int, channel: c_long, file: *mut c_char) -> c_int {
    let _ = file;
    card(CardCall::File { has_segments: false, id, channel: channel as c_int })
}

/// Gives -152, since the format of the vendor's waveform files is not known.
#[unsafe(no_mangle)]
pub extern "C" fn seg_arb_file(id: c_int, channel: c_long, file: *mut c_char) -> c_int {
    let _ = file;
    card(CardCall::File { has_segments: true, id, channel: channel as c_int })
}
