/*
 * The pulse generator. An id is PGUn, PGUnA, PGUnB, or 0 for the unit of pgu_select().
 *
 * PROVISIONAL: the names are the vendor's, but the argument lists are our guesses.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_pulser_h
#define LPT_lpt_pulser_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Stops both channels of the card, and restores their defaults.
 */
int pgu_init(int /* id */);

/*
 Chooses the channel that an `id` of 0 stands for.
 */
int pgu_select(int /* id */);

/*
 Sets what a trigger gives: 0 one pulse, 1 a free-running train, 2 a burst as long as the last
 `pgu_trig_burst`.
 */
int pgu_mode(int /* id */, int /* mode */);

/*
 Selects the range that holds this level into 50 ohms.
 */
int pgu_range(int /* id */, double /* volts */);

/*
 Sets the pulse's height above the offset, across the declared load. It may be negative.
 */
int pgu_height(int /* id */, double /* volts */);

/*
 Declares the load, 1 ohm to 10 megohms. The default is 50 ohms, with which an open circuit gets twice
 the level.
 */
int pgu_load(int /* id */, double /* ohms */);

/*
 Bounds the channel's current.
 */
int pgu_current_limit(int /* id */, double /* amps */);

/*
 Sets the period of both channels of the card.
 */
int pgu_period(int /* id */, double /* seconds */);

/*
 Sets the width at half height.
 */
int pgu_width(int /* id */, double /* seconds */);

/*
 Sets the leading edge's time, from 0 to 100 %.
 */
int pgu_rise(int /* id */, double /* seconds */);

/*
 Sets the trailing edge's time, from 100 to 0 %.
 */
int pgu_fall(int /* id */, double /* seconds */);

/*
 Sets the time from the trigger to the first edge.
 */
int pgu_delay(int /* id */, double /* seconds */);

/*
 Sets the pulse's height and the level between pulses, which goes on at once and stops a running train.
 */
int pgu_offset(int /* id */, double /* height */, double /* offset */);

/*
 Starts the card's channels with their present settings, and returns when counted pulses are done.
 Settings that do not fit together give -191.
 */
int pgu_trig(int /* id */);

/*
 Gives `count` pulses on the card's channels, and returns when they are done.
 */
int pgu_trig_burst(int /* id */, int /* count */);

/*
 Starts cards together. `units` is an ID, or card numbers as digits: 12 is cards 1 and 2.
 */
int pgu_trig_unit(int /* units */);

/*
 Stops both channels of the card at 0 V.
 */
int pgu_halt(int /* id */);

#ifdef __cplusplus
}
#endif

#endif
