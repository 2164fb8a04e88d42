/*
 * Another name for HVLib_proto.h.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#include "HVLib_proto.h"
