/*
 * Another name for prb.h.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#include "prb.h"
