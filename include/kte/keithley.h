/*
 * The umbrella header of 4200-SCS modules.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_keithley_h
#define LPT_keithley_h

#include "lpt_common.h"
#include "lptdef.h"
#include "Windows.h"

#include <math.h>

#ifndef __declspec
#define __declspec(attribute)
#endif

typedef int INSTR_ID;

/* What the 4200 stores where it has no number. */
#define DBL_NAN (__builtin_nan(""))

#endif
