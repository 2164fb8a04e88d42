/*
 * What the ktxe and kte programs run, for a program of your own.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_programs_h
#define LPT_lpt_programs_h

#include "lpt_common.h"

/*
 Receives one output array. `axis` is 1 for `PLOT_X`, 2 for `PLOT_Y` and otherwise 0.
 */
typedef void (*lpt_array_fn)(void *context, const char *name, const double *values, int count, int axis);

#ifdef __cplusplus
extern "C" {
#endif

/*
 Runs a plan as `ktxe` does, once in a process, and takes over its signals. Returns 0 when the lot is complete,
 1 when it was aborted and 2 when nothing was run. A signal, a crash or a hang ends the process.
 */
int lpt_ktxe_main(int /* argc */, const char *const * /* argv */);

/*
 Lists every fault of the plan that the same arguments would run, and opens no instrument. Returns 0 for no
 errors, 1 for some and 2 for bad arguments.
 */
int lpt_ktxe_check(int /* argc */, const char *const * /* argv */);

/*
 Runs `call` of the library `target`, or with a null `call` the macro file `target`, once in a process. Prints
 the outputs and the tester time, and hands each output array to `on_array` unless that is null. Returns as
 `lpt_ktxe_main` does.
 */
int lpt_ktxe_call(const char * /* target */, const char * /* call */, lpt_array_fn /* on_array */, void * /* context */);

#ifdef __cplusplus
}
#endif

#endif
