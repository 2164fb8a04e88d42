/*
 * The umbrella header of 4200-SCS modules.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_keithley_h
#define LPT_keithley_h

#include "lpt_common.h"
#include "lptdef.h"
#include "lptdef_lowercase.h"
#include "Windows.h"
#include "lpt_4200.h"
#include "lpt_4200_log.h"
#include "lpt_4200_pulse.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>

#ifndef __declspec
#define __declspec(attribute)
#endif

typedef int INSTR_ID;

/* What the 4200 stores where it has no number. */
#define DBL_NAN (__builtin_nan(""))

#ifndef OK
enum { OK = 0 };
#endif

/* The sense terminals. They are cabled with their units, and no call takes them. */
enum {
  GNDUS = 4097, SMU1S = 4101, SMU2S = 4103, SMU3S = 4105, SMU4S = 4107, SMU5S = 4109, SMU6S = 4111, SMU7S = 4113,
  SMU8S = 4115, SMU9S = 4117
};

#endif
