/*
 * The HP 8110 driver's state. Its fields are not known, so a module can pass the pointer but not follow it.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_pulsestruct_h
#define LPT_pulsestruct_h

#include "lpt_common.h"

typedef struct pulse_struct pulse_struct;

#endif
