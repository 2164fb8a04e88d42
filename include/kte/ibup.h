/*
 * An old GPIB header. Its calls are not known, and `kte build` names any that a module uses.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_ibup_h
#define LPT_ibup_h

#include "lpt_common.h"

#endif
