/*
 * Included by many modules. What the vendor's declares is not known, so this has only `secnds`.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_par_util_h
#define LPT_par_util_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 The seconds since midnight, less `since`; so `secnds(start)` is the time since `start = secnds(0.0)`.
 From its first call it follows the tester's clock, and it counts on past the next midnight.
 */
double secnds(double /* since */);

#ifdef __cplusplus
}
#endif

#endif
