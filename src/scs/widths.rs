//! The calls of `arrays.rs`, with the size of each integer array's elements. The header's macros call these.

use std::ffi::{c_int, c_long, c_void};

use lpt_tester::{Call, CardCall, FrequencyOrder, Segments};

use super::glue::{Inputs, Integers, card_or_refusal};
use crate::boundary::guard;
use crate::lptlib::glue::{delivering, fill_readings, refuse_null, status};
use crate::state::tester;

/// The first five arrays of a sequence, of which the first is at `position` among the C arguments.
unsafe fn sources(
    inputs: &Inputs,
    position: usize,
    doubles: [*mut f64; 3],
    integers: [Integers; 2],
) -> Result<Segments, Call> {
    // SAFETY: each array is null or holds the count.
    unsafe {
        Ok(Segments {
            starts: inputs.copy(doubles[0], position)?,
            stops: inputs.copy(doubles[1], position + 1)?,
            seconds: inputs.copy(doubles[2], position + 2)?,
            triggers: inputs.integers(integers[0], position + 3)?,
            relays: inputs.integers(integers[1], position + 4)?,
            ..Segments::default()
        })
    }
}

/// `seg_arb_sequence`, with the bytes in an element after each integer array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_seg_arb_sequence(
    id: c_int,
    channel: c_long,
    sequence: c_long,
    count: c_long,
    starts: *mut f64,
    stops: *mut f64,
    seconds: *mut f64,
    triggers: *mut c_void,
    trigger_size: c_int,
    relays: *mut c_void,
    relay_size: c_int,
    measures: *mut c_void,
    measure_size: c_int,
    window_starts: *mut f64,
    window_stops: *mut f64,
) -> c_int {
    let inputs = Inputs { name: "seg_arb_sequence", count: (count, 4) };
    // SAFETY: each array is null or holds `count` elements of the stated size.
    let read = || unsafe {
        let integers = [Integers(triggers, trigger_size), Integers(relays, relay_size)];
        let mut segments = Box::new(sources(&inputs, 5, [starts, stops, seconds], integers)?);
        if !measures.is_null() {
            segments.measures = inputs.integers(Integers(measures, measure_size), 10)?;
            (segments.window_starts, segments.window_stops) =
                (inputs.copy(window_starts, 11)?, inputs.copy(window_stops, 12)?);
        }
        Ok(CardCall::Sequence { id, channel: channel as c_int, number: Some(sequence as c_int), segments })
    };
    card_or_refusal(read())
}

/// `seg_arb_define`, with the bytes in an element after each integer array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_seg_arb_define(
    id: c_int,
    channel: c_long,
    count: c_long,
    starts: *mut f64,
    stops: *mut f64,
    seconds: *mut f64,
    triggers: *mut c_void,
    trigger_size: c_int,
    relays: *mut c_void,
    relay_size: c_int,
) -> c_int {
    let inputs = Inputs { name: "seg_arb_define", count: (count, 3) };
    let integers = [Integers(triggers, trigger_size), Integers(relays, relay_size)];
    // SAFETY: each array is null or holds `count` elements of the stated size.
    let segments = unsafe { sources(&inputs, 4, [starts, stops, seconds], integers) }.map(Box::new);
    card_or_refusal(segments.map(|segments| CardCall::Sequence {
        id,
        channel: channel as c_int,
        number: None,
        segments,
    }))
}

/// `seg_arb_waveform`, with the bytes in an element of `sequences`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_seg_arb_waveform(
    id: c_int,
    channel: c_long,
    count: c_long,
    sequences: *mut c_void,
    size: c_int,
    loops: *mut f64,
) -> c_int {
    let inputs = Inputs { name: "seg_arb_waveform", count: (count, 3) };
    // SAFETY: each array is null or holds `count` elements of the stated size.
    let read = || unsafe {
        let (sequences, loops) = (inputs.integers(Integers(sequences, size), 4)?, inputs.copy(loops, 5)?);
        Ok(CardCall::Waveform { id, channel: channel as c_int, sequences, loops })
    };
    card_or_refusal(read())
}

/// `pulse_fetch`, with the bytes in an element of `statuses`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_pulse_fetch(
    id: c_int,
    channel: c_int,
    first: c_int,
    last: c_int,
    volts: *mut f64,
    amps: *mut f64,
    seconds: *mut f64,
    statuses: *mut c_void,
    size: c_int,
) -> c_int {
    // A trace is a user's file, so its arrays may be too long.
    let room = (i64::from(last) - i64::from(first) + 1).max(0) as usize;
    // SAFETY: each array is null or has room for the readings that exist from `first` to `last`.
    delivering(Call::Card(CardCall::Fetch { id, channel, first, last }), |outcome| unsafe {
        for (index, array) in [volts, amps, seconds].into_iter().enumerate() {
            fill_readings(array, outcome.array(index).len().min(room), outcome.array(index));
        }
        for (index, &word) in outcome.array(3).iter().take(room).enumerate() {
            Integers(statuses, size).store(index, word as i64);
        }
    })
}

/// `sweepf` if `kind` is 0, `dsweepf` if it is 1 and `sweepf_log` if it is 2, with the bytes in `*points`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_sweepf(
    kind: c_int,
    id: c_int,
    start: f64,
    stop: f64,
    points: *mut c_void,
    size: c_int,
    delay: f64,
) -> c_int {
    let points = Integers(points, size);
    let order = match kind {
        0 => FrequencyOrder::OneWay,
        1 => FrequencyOrder::OutAndBack,
        // SAFETY: `points` is null or one integer of the stated size.
        _ => match unsafe { Inputs { name: "sweepf_log", count: (1, 4) }.integers(points, 4) } {
            Ok(count) => FrequencyOrder::Logarithmic(count[0]),
            Err(_) => return refuse_null("sweepf_log", 4),
        },
    };
    guard(|| {
        let listed = tester()
            .call(Call::Frequencies { id, start, stop, order })
            .checked()
            .map(|listed| listed.array(0).to_vec());
        // SAFETY: as above.
        unsafe { points.store(0, listed.as_ref().map_or(0, Vec::len) as i64) };
        listed.map_or_else(
            |error| error.status(),
            |frequencies| status(Call::FrequencySweep { id, delay, frequencies }),
        )
    })
}
