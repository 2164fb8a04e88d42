/*
 * Another name for parlib_proto.h.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#include "parlib_proto.h"
