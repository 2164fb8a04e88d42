//! Setting up and running a test on the pulse-measure cards. `id` is a card and `channel` is 1 or 2.

use std::ffi::{c_char, c_int, c_long, c_ulong, c_void};

use lpt_tester::CardSetting::*;
use lpt_tester::{Call, CardCall};

use super::columns;
use super::glue::{card, set, set_card};
use crate::boundary::{guard, store, text};
use crate::lptlib::glue::integer;
use crate::state::tester;

/// Resets both channels of a card with their outputs off, and chooses `PULSE_MODE_PULSE`, `PULSE_MODE_SARB` or
/// `PULSE_MODE_ARB`. What `rpm_config` and `setmode` have set stays.
#[unsafe(no_mangle)]
pub extern "C" fn pg2_init(id: c_int, mode: c_long) -> c_int {
    columns::rescue_real_time();
    card(CardCall::Init { id, mode: Some(mode as c_int) })
}

/// As `pg2_init`, in the present mode.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_init(id: c_int) -> c_int {
    columns::rescue_real_time();
    card(CardCall::Init { id, mode: None })
}

/// Has an RPM join its pulse channel, its SMU or the capacitance unit to the device, until `clrcon` or `devint`.
/// `id` may be any of the three. With no RPM it does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn rpm_config(id: c_int, channel: c_long, modifier: c_long, value: c_long) -> c_int {
    card(CardCall::Rpm { id, channel: channel as c_int, modifier: modifier as c_int, value: value as c_int })
}

/// States the load that levels are meant for, from 1 ohm to 10 megohms. The source is behind 50 ohms, so any
/// other load sees other levels. It does not apply on the RPM's ranges of 1 mA and below.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_load(id: c_int, channel: c_long, ohms: f64) -> c_int {
    set(Load, id, channel, ohms)
}

/// Chooses the source range (5 or 10, or else 20 or 40) and the measure ranges. A current range that the channel
/// lacks gives -122. Only an advanced two-level test autoranges.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_ranges(
    id: c_int,
    channel: c_int,
    source_volts: f64,
    volts_type: c_int,
    volts: f64,
    amps_type: c_int,
    amps: f64,
) -> c_int {
    card(CardCall::Ranges { id, channel, source_volts, volts_type, volts, amps_type, amps })
}

/// Sets a card's samples a second. The rate rounds up to 200e6 / n, with n from 1 to 200 000.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_sample_rate(id: c_int, rate: f64) -> c_int {
    set_card(SampleRate, id, rate)
}

/// Sets how many times a waveform, or a triggered pulse, is played.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_burst_count(id: c_int, channel: c_long, count: c_ulong) -> c_int {
    set(BurstCount, id, channel, count as u32)
}

/// Turns a channel's output on with 1. With 0 it stops and is open, unless `rpm_config` has connected it.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_output(id: c_int, channel: c_long, on: c_long) -> c_int {
    set(Output, id, channel, on as c_int)
}

/// Sets the times of a two-level pulse, in seconds. The width is taken at half height, and the card's channels
/// share the period. `pulse_exec` checks that they fit together.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_source_timing(
    id: c_int,
    channel: c_int,
    period: f64,
    delay: f64,
    width: f64,
    rise: f64,
    fall: f64,
) -> c_int {
    card(CardCall::Timing { id, channel, period, delay, width, rise, fall })
}

/// Sets the base level. An output that is on goes to it at once.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_vlow(id: c_int, channel: c_long, volts: f64) -> c_int {
    set(Low, id, channel, volts)
}

/// Sets the top level.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_vhigh(id: c_int, channel: c_long, volts: f64) -> c_int {
    set(High, id, channel, volts)
}

/// Has a channel hold a steady level in place of pulsing.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_dc_output(id: c_int, channel: c_long, volts: f64) -> c_int {
    set(DcOutput, id, channel, volts)
}

/// Has a channel give the same pulse at every point of the next test. Some channel must sweep.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_train(id: c_int, channel: c_int, base: f64, top: f64) -> c_int {
    card(CardCall::Train { id, channel, base, top })
}

/// Sweeps a level or a time, named by a `PULSE_*_SP`, in the next test. Equal ends give one point.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_sweep_linear(
    id: c_int,
    channel: c_int,
    what: c_int,
    start: f64,
    stop: f64,
    step: f64,
) -> c_int {
    card(CardCall::Sweep { is_step: false, id, channel, what, start, stop, step })
}

/// As `pulse_sweep_linear`, but as the outer loop around the other channels' sweeps.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_step_linear(
    id: c_int,
    channel: c_int,
    what: c_int,
    start: f64,
    stop: f64,
    step: f64,
) -> c_int {
    card(CardCall::Sweep { is_step: true, id, channel, what, start, stop, step })
}

/// Measures spot means of each pulse's top, its base, or both with the top first. A reading always has its
/// voltage, its current and its time. `llec` turns on load-line compensation in an advanced test.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_meas_sm(
    id: c_int,
    channel: c_int,
    acquire: c_int,
    top_volts: c_int,
    base_volts: c_int,
    top_amps: c_int,
    base_amps: c_int,
    time: c_int,
    llec: c_int,
) -> c_int {
    let _ = time;
    let (top, base) = (top_volts != 0 || top_amps != 0, base_volts != 0 || base_amps != 0);
    card(CardCall::SpotMeans { id, channel, acquire, top, base, llec: llec != 0 })
}

/// Captures every sample of each pulse. `time` must be 1.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_meas_wfm(
    id: c_int,
    channel: c_int,
    acquire: c_int,
    volts: c_int,
    amps: c_int,
    time: c_int,
    llec: c_int,
) -> c_int {
    card(CardCall::Capture {
        id,
        channel,
        acquire,
        any: volts != 0 || amps != 0,
        time: time != 0,
        llec: llec != 0,
    })
}

/// Sets the pulses at each point, and the window. For spot means `start` and `stop` are fractions of the top's
/// time, and of the base's. For a waveform they are the extra capture before and after the pulse, as fractions of
/// its length.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_meas_timing(
    id: c_int,
    channel: c_int,
    start: f64,
    stop: f64,
    pulses: c_int,
) -> c_int {
    card(CardCall::Window { id, channel, start, stop, pulses })
}

/// Has an advanced test end a sweep after the point at which a spot mean reaches one of these. It does not
/// protect the device.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_limits(id: c_int, channel: c_int, volts: f64, amps: f64, watts: f64) -> c_int {
    card(CardCall::Limits { id, channel, volts, amps, watts })
}

/// Chooses the compensation for the cables. Simulated cables need none, so it only checks its arguments.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_conncomp(id: c_int, channel: c_int, kind: c_int, index: c_int) -> c_int {
    card(CardCall::CableCompensation { id, channel, kind, index })
}

/// Measures a card's offset currents. A simulated card has none.
#[unsafe(no_mangle)]
pub extern "C" fn pmu_offset_current_comp(id: c_int) -> c_int {
    set_card(OffsetCompensation, id, 1)
}

/// Checks the set-up of every card, starts the test and returns at once. The test goes on as the tester's clock
/// does. If the check fails, nothing runs.
#[unsafe(no_mangle)]
pub extern "C" fn pulse_exec(mode: c_long) -> c_int {
    guard(|| {
        columns::collect_real_time();
        let status = card(CardCall::Exec { mode: mode as c_int });
        if status == 0 {
            columns::start_real_time();
        }
        status
    })
}

/// Returns 1 while the test runs and 0 when it is over, and stores the seconds since it began unless `elapsed` is
/// null. Asking takes a millisecond of tester time, so a loop with no `Sleep` ends too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pulse_exec_status(elapsed: *mut f64) -> c_int {
    guard(|| {
        let outcome = tester().call(Call::Card(CardCall::Status {})).clone();
        // SAFETY: the pointer is the caller's, valid or null.
        unsafe { store(elapsed, outcome.value(1)) };
        let status =
            outcome.checked().map_or_else(|error| error.status(), |outcome| outcome.value(0) as c_int);
        if status == 0 {
            columns::collect_real_time();
        }
        status
    })
}

/// Gives the number of readings that a channel has so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pulse_chan_status(id: c_int, channel: c_int, count: *mut c_int) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { integer(Call::Card(CardCall::Count { id, channel }), (count, 3), 0) }
}

/// Has the next test post a channel's readings to these columns, in place of keeping them for `pulse_fetch`. A
/// name that is null or empty is skipped. A column that is named as one of the module's outputs fills it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pulse_measrt(
    id: c_int,
    channel: c_int,
    volts_name: *mut c_char,
    amps_name: *mut c_char,
    time_name: *mut c_char,
    status_name: *mut c_char,
) -> c_int {
    guard(|| {
        let status = set(RealTime, id, channel.into(), 1);
        if status == 0 {
            // SAFETY: each name is null or a string.
            let names = [volts_name, amps_name, time_name, status_name]
                .map(|name| unsafe { text(name) }.unwrap_or_default());
            columns::divert(id, channel, names);
        }
        status
    })
}

/// Takes a channel out of the test. During a test it stays at `volts`, with its relay open (0) or closed (1).
#[unsafe(no_mangle)]
pub extern "C" fn pulse_remove(id: c_int, channel: c_int, volts: f64, relay: c_ulong) -> c_int {
    card(CardCall::Remove { id, channel, volts, relay: relay as c_int })
}

/// Ends the running test. The readings so far can be fetched. Pass null.
#[unsafe(no_mangle)]
pub extern "C" fn dev_abort(unused: *mut c_void) -> c_int {
    let _ = unused;
    card(CardCall::Abort {})
}
