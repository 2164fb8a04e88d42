/*
 * The constants of the vendor's example pulse library, whose modules users copy.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_PMU_examples_ulib_internal_h
#define LPT_PMU_examples_ulib_internal_h

#include "lpt_common.h"
#include "keithley.h"

#ifndef ERR_PMU_EXAMPLES_WRONGCARDID
#define ERR_PMU_EXAMPLES_WRONGCARDID -17001
#endif
#ifndef ERR_PMU_EXAMPLES_CARDHANDLEFAIL
#define ERR_PMU_EXAMPLES_CARDHANDLEFAIL -17002
#endif
#ifndef ERR_PMU_EXAMPLES_MEAS_EARLY
#define ERR_PMU_EXAMPLES_MEAS_EARLY -17100
#endif
#ifndef ERR_PMU_EXAMPLES_OUTPUT_ARRAY_TOO_SMALL
#define ERR_PMU_EXAMPLES_OUTPUT_ARRAY_TOO_SMALL -17110
#endif
#ifndef PMU_MAX_SAMPLES_ERROR
#define PMU_MAX_SAMPLES_ERROR -831
#endif
#ifndef PMU_INVALID_START_STEP_STEP
#define PMU_INVALID_START_STEP_STEP -844
#endif
#ifndef MaxSamplesPerAtoD
#define MaxSamplesPerAtoD 1000000
#endif
#ifndef PulseAndSMUMode
#define PulseAndSMUMode 0
#endif
#ifndef PulseOnlyMode
#define PulseOnlyMode 1
#endif
#ifndef SMUOnlyMode
#define SMUOnlyMode 2
#endif

#endif
