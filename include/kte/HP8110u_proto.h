/*
 * Another name for HP8110_proto.h.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#include "HP8110_proto.h"
