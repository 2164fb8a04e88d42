/*
 * Stands in for the Solaris header, which old modules include without using it.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_thread_h
#define LPT_thread_h

#include "lpt_common.h"

#endif
