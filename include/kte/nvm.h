/*
 * The vendor's memory-test library: its logging, its current clamp and its constants.
 *
 * Its waveform layer (getPMU, initSEGS, pulse_test, dcSweep and the like) is not supported, and `kte build` says so.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_nvm_h
#define LPT_nvm_h

#include "lpt_common.h"
#include "keithley.h"

/*
 The fields that modules are known to use. liblpt does not read them.
 */
typedef struct NVMS {
  int init;
  double total_time;
} NVMS;

#ifdef __cplusplus
extern "C" {
#endif

/*
 Writes a line to standard error, as `printf` formats it.
 */
extern void nlog(const char * /* format */, ...);

/*
 As `nlog`, marked as an error.
 */
extern void nlogErr(const char * /* format */, ...);

/*
 Returns the process's one `NVMS`, which the caller does not free. It sets up no instrument, whatever `cards` is.
 */
struct NVMS *initNVMST(int /* cards */);

/*
 Has a channel's RPM clamp the current in both directions, until `OpenLimit` or `devint`. 0 A, or a clamp at or
 above the current range, is none. With no RPM it gives -837.

 Back ends: simulator.
 */
int Set_RPM_ICompliance(int /* id */, long /* channel */, double /* amps */);

/*
 Lifts the current clamps of both of a card's channels.

 Back ends: simulator.
 */
int OpenLimit(int /* id */);

#ifdef __cplusplus
}
#endif

/* The vendor's values are not known, except that success is 1. */
#ifndef TEST_SUCCESS
#define TEST_SUCCESS 1
#endif
#ifndef MAX_OUT_PTS
#define MAX_OUT_PTS 30000
#endif
#ifndef NVM_MIN_RATE
#define NVM_MIN_RATE 1000
#endif
#ifndef SLEW_RATE_ERROR
#define SLEW_RATE_ERROR (-18001)
#endif
#ifndef RISE_WIDTH_ERROR
#define RISE_WIDTH_ERROR (-18002)
#endif
#ifndef NVM_INITIALIZE_ERROR
#define NVM_INITIALIZE_ERROR (-18003)
#endif
#ifndef PULSE_TEST_FAILED
#define PULSE_TEST_FAILED (-18004)
#endif
#ifndef MIN_RATE_ERROR
#define MIN_RATE_ERROR (-18005)
#endif
#ifndef NUMBER_OF_POINTS_ERROR
#define NUMBER_OF_POINTS_ERROR (-18006)
#endif
#ifndef DC_SWEEP_FAILED
#define DC_SWEEP_FAILED (-18007)
#endif
#ifndef ARRAY_SIZE_ERROR
#define ARRAY_SIZE_ERROR (-18008)
#endif
#ifndef ARRAY_SIZES_DIFFERENT
#define ARRAY_SIZES_DIFFERENT (-18009)
#endif

#endif
