/*
 * The 4200's pulse cards. `id` is a card such as PMU1, and `channel` is 1 or 2.
 *
 * An error of these calls is logged and returned, but does not block later calls.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_4200_pulse_h
#define LPT_lpt_4200_pulse_h

#include "lpt_common.h"
#include "lpt_4200.h"
#include "lpt_4200_widths.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Resets both channels of a card with their outputs off, and chooses `PULSE_MODE_PULSE`, `PULSE_MODE_SARB` or
 `PULSE_MODE_ARB`. What `rpm_config` and `setmode` have set stays.
 */
int pg2_init(int /* id */, long /* mode */);

/*
 As `pg2_init`, in the present mode.
 */
int pulse_init(int /* id */);

/*
 Has an RPM join its pulse channel, its SMU or the capacitance unit to the device, until `clrcon` or `devint`.
 `id` may be any of the three. With no RPM it does nothing.
 */
int rpm_config(int /* id */, long /* channel */, long /* modifier */, long /* value */);

/*
 States the load that levels are meant for, from 1 ohm to 10 megohms. The source is behind 50 ohms, so any
 other load sees other levels. It does not apply on the RPM's ranges of 1 mA and below.
 */
int pulse_load(int /* id */, long /* channel */, double /* ohms */);

/*
 Chooses the source range (5 or 10, or else 20 or 40) and the measure ranges. A current range that the channel
 lacks gives -122. Only an advanced two-level test autoranges.
 */
int pulse_ranges(int /* id */, int /* channel */, double /* source_volts */, int /* volts_type */, double /* volts */, int /* amps_type */, double /* amps */);

/*
 Sets a card's samples a second. The rate rounds up to 200e6 / n, with n from 1 to 200 000.
 */
int pulse_sample_rate(int /* id */, double /* rate */);

/*
 Sets how many times a waveform, or a triggered pulse, is played.
 */
int pulse_burst_count(int /* id */, long /* channel */, unsigned long /* count */);

/*
 Turns a channel's output on with 1. With 0 it stops and is open, unless `rpm_config` has connected it.
 */
int pulse_output(int /* id */, long /* channel */, long /* on */);

/*
 Sets the times of a two-level pulse, in seconds. The width is taken at half height, and the card's channels
 share the period. `pulse_exec` checks that they fit together.
 */
int pulse_source_timing(int /* id */, int /* channel */, double /* period */, double /* delay */, double /* width */, double /* rise */, double /* fall */);

/*
 Sets the base level. An output that is on goes to it at once.
 */
int pulse_vlow(int /* id */, long /* channel */, double /* volts */);

/*
 Sets the top level.
 */
int pulse_vhigh(int /* id */, long /* channel */, double /* volts */);

/*
 Has a channel hold a steady level in place of pulsing.
 */
int pulse_dc_output(int /* id */, long /* channel */, double /* volts */);

/*
 Has a channel give the same pulse at every point of the next test. Some channel must sweep.
 */
int pulse_train(int /* id */, int /* channel */, double /* base */, double /* top */);

/*
 Sweeps a level or a time, named by a `PULSE_*_SP`, in the next test. Equal ends give one point.
 */
int pulse_sweep_linear(int /* id */, int /* channel */, int /* what */, double /* start */, double /* stop */, double /* step */);

/*
 As `pulse_sweep_linear`, but as the outer loop around the other channels' sweeps.
 */
int pulse_step_linear(int /* id */, int /* channel */, int /* what */, double /* start */, double /* stop */, double /* step */);

/*
 Measures spot means of each pulse's top, its base, or both with the top first. A reading always has its
 voltage, its current and its time. `llec` turns on load-line compensation in an advanced test.
 */
int pulse_meas_sm(int /* id */, int /* channel */, int /* acquire */, int /* top_volts */, int /* base_volts */, int /* top_amps */, int /* base_amps */, int /* time */, int /* llec */);

/*
 Captures every sample of each pulse. `time` must be 1.
 */
int pulse_meas_wfm(int /* id */, int /* channel */, int /* acquire */, int /* volts */, int /* amps */, int /* time */, int /* llec */);

/*
 Sets the pulses at each point, and the window. For spot means `start` and `stop` are fractions of the top's
 time, and of the base's. For a waveform they are the extra capture before and after the pulse, as fractions of
 its length.
 */
int pulse_meas_timing(int /* id */, int /* channel */, double /* start */, double /* stop */, int /* pulses */);

/*
 Has an advanced test end a sweep after the point at which a spot mean reaches one of these. It does not
 protect the device.
 */
int pulse_limits(int /* id */, int /* channel */, double /* volts */, double /* amps */, double /* watts */);

/*
 Chooses the compensation for the cables. Simulated cables need none, so it only checks its arguments.
 */
int pulse_conncomp(int /* id */, int /* channel */, int /* kind */, int /* index */);

/*
 Measures a card's offset currents. A simulated card has none.
 */
int pmu_offset_current_comp(int /* id */);

/*
 Checks the set-up of every card, starts the test and returns at once. The test goes on as the tester's clock
 does. If the check fails, nothing runs.
 */
int pulse_exec(long /* mode */);

/*
 Returns 1 while the test runs and 0 when it is over, and stores the seconds since it began unless `elapsed` is
 null. Asking takes a millisecond of tester time, so a loop with no `Sleep` ends too.
 */
int pulse_exec_status(double * /* elapsed */);

/*
 Gives the number of readings that a channel has so far.
 */
int pulse_chan_status(int /* id */, int /* channel */, int * /* count */);

/*
 Has the next test post a channel's readings to these columns, in place of keeping them for `pulse_fetch`. A
 name that is null or empty is skipped. A column that is named as one of the module's outputs fills it.
 */
int pulse_measrt(int /* id */, int /* channel */, char * /* volts_name */, char * /* amps_name */, char * /* time_name */, char * /* status_name */);

/*
 Takes a channel out of the test. During a test it stays at `volts`, with its relay open (0) or closed (1).
 */
int pulse_remove(int /* id */, int /* channel */, double /* volts */, unsigned long /* relay */);

/*
 Ends the running test. The readings so far can be fetched. Pass null.
 */
int dev_abort(void * /* unused */);

/*
 Defines sequence 1 to 512 as `count` ramps, at least 3. Each array holds `count` elements, and is copied. A
 segment starts where the one before stops, and its time is rounded to 10 ns. Its measure type is a
 `PULSE_MEAS_*`, and its window is in seconds from its own start. `measures` may be null.
 */
int seg_arb_sequence(int /* id */, long /* channel */, long /* sequence */, long /* count */, double * /* starts */, double * /* stops */, double * /* seconds */, long * /* triggers */, long * /* relays */, long * /* measures */, double * /* window_starts */, double * /* window_stops */);

/*
 Has a channel play `count` sequences in the next test, each 1 to 1e12 times. Both arrays hold `count`
 elements, and are copied.
 */
int seg_arb_waveform(int /* id */, long /* channel */, long /* count */, long * /* sequences */, double * /* loops */);

/*
 Defines up to 1024 segments for `pulse_trig`. Each array holds `count` elements, and is copied.
 */
int seg_arb_define(int /* id */, long /* channel */, long /* count */, double * /* starts */, double * /* stops */, double * /* seconds */, long * /* triggers */, long * /* relays */);

/*
 Copies readings `first` to `last`, both included and counted from 0, to the start of each array that is not
 null. It copies only those that exist so far, and leaves the other slots alone. A reading that overflowed is
 1e22.
 */
int pulse_fetch(int /* id */, int /* channel */, int /* first */, int /* last */, double * /* volts */, double * /* amps */, double * /* seconds */, unsigned long * /* statuses */);

/*
 Measures the scan table at each frequency that a capacitance meter has from `start` to `stop`, and stores
 their number in `points`. `rtfary` gets the frequencies.

 Back ends: all.
 */
int sweepf(int /* id */, double /* start */, double /* stop */, long * /* points */, double /* delay */);

/*
 As `sweepf`, out and back, with the far end twice.

 Back ends: all.
 */
int dsweepf(int /* id */, double /* start */, double /* stop */, long * /* points */, double /* delay */);

/*
 As `sweepf`, at `*points` frequencies that are evenly spaced on a logarithmic axis. A 4210-CVU gives -152.

 Back ends: all.
 */
int sweepf_log(int /* id */, double /* start */, double /* stop */, long * /* points */, double /* delay */);

/*
 Sets the width at half height.
 */
int pulse_width(int /* id */, long /* channel */, double /* seconds */);

/*
 Sets the rise time, from 0 to 100 %.
 */
int pulse_rise(int /* id */, long /* channel */, double /* seconds */);

/*
 Sets the fall time, from 100 to 0 %.
 */
int pulse_fall(int /* id */, long /* channel */, double /* seconds */);

/*
 Sets the time from the start of a period to the rise.
 */
int pulse_delay(int /* id */, long /* channel */, double /* seconds */);

/*
 Chooses the source range: 5 or 20, which is its reach into 50 ohms.
 */
int pulse_range(int /* id */, long /* channel */, double /* volts */);

/*
 Holds the levels to this current times the stated load. It is no compliance: a lower load draws more.
 */
int pulse_current_limit(int /* id */, long /* channel */, double /* amps */);

/*
 Sets the period of both channels.
 */
int pulse_period(int /* id */, double /* seconds */);

/*
 Starts both channels and returns at once: a burst with 0 or 2, and without end with 1. Times or levels that do
 not fit go back to their defaults, and give an error.
 */
int pulse_trig(int /* id */, long /* mode */);

/*
 Chooses what starts a card. With anything but 0, `pulse_trig` only arms it. 5 is another card's trigger; no
 signal ever comes from the external sources 1 to 4.
 */
int pulse_trig_source(int /* id */, long /* source */);

/*
 Turns the trigger output on or off. Nothing is cabled to a simulated one.
 */
int pulse_trig_output(int /* id */, long /* on */);

/*
 Sets the trigger output's polarity: 1 is rising.
 */
int pulse_trig_polarity(int /* id */, long /* polarity */);

/*
 Stops both channels and turns their outputs off.
 */
int pulse_halt(int /* id */);

/*
 With 1, exchanges the base and the top of a triggered pulse.
 */
int pulse_output_mode(int /* id */, long /* channel */, long /* complement */);

/*
 Opens or closes a channel's fast relay if `control` is 1. With 0 or 2 the segments move it.
 */
int pulse_ssrc(int /* id */, long /* channel */, long /* closed */, long /* control */);

/*
 Accepts 0. A simulated card's ground cannot float, so 1 gives -152.
 */
int pulse_float(int /* id */, int /* on */);

/*
 Copies `count` levels, up to 262 144, that `pulse_trig` plays `interval` seconds apart. `name` is not used.
 */
int arb_array(int /* id */, long /* channel */, double /* interval */, long /* count */, double * /* levels */, char * /* name */);

/*
 Gives -152, since the format of the vendor's waveform files is not known.
 */
int arb_file(int /* id */, long /* channel */, char * /* file */);

/*
 Gives -152, since the format of the vendor's waveform files is not known.
 */
int seg_arb_file(int /* id */, long /* channel */, char * /* file */);

#ifdef __cplusplus
}
#endif

#ifndef __cplusplus
#define seg_arb_sequence(id, channel, sequence, count, starts, stops, seconds, triggers, relays, measures, from, to) \
    lpt_seg_arb_sequence(id, channel, sequence, count, starts, stops, seconds, LPT_SIZED(triggers), LPT_SIZED(relays), \
                         LPT_SIZED(measures), from, to)
#define seg_arb_waveform(id, channel, count, sequences, loops) \
    lpt_seg_arb_waveform(id, channel, count, LPT_SIZED(sequences), loops)
#define seg_arb_define(id, channel, count, starts, stops, seconds, triggers, relays) \
    lpt_seg_arb_define(id, channel, count, starts, stops, seconds, LPT_SIZED(triggers), LPT_SIZED(relays))
#define pulse_fetch(id, channel, first, last, volts, amps, seconds, statuses) \
    lpt_pulse_fetch(id, channel, first, last, volts, amps, seconds, LPT_SIZED(statuses))
#define sweepf(id, start, stop, points, delay) lpt_sweepf(0, id, start, stop, LPT_SIZED(points), delay)
#define dsweepf(id, start, stop, points, delay) lpt_sweepf(1, id, start, stop, LPT_SIZED(points), delay)
#define sweepf_log(id, start, stop, points, delay) lpt_sweepf(2, id, start, stop, LPT_SIZED(points), delay)
#endif

#endif
