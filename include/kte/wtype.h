/*
 * Included by old modules, which are not known to use anything from it.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_wtype_h
#define LPT_wtype_h

#include "lpt_common.h"

#endif
