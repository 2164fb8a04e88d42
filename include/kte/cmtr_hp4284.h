/*
 * The HP 4284 capacitance meter. It is driven through LPTLib as CMTR1, and has no calls of its own here.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_cmtr_hp4284_h
#define LPT_cmtr_hp4284_h

#include "lpt_common.h"
#include "lptdef.h"

#endif
