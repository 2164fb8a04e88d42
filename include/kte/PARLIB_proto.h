/*
 * The S600 PARLIB, whose routines share names with PARLib's but take other arguments.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_PARLIB_proto_h
#define LPT_PARLIB_proto_h

#include "lpt_common.h"

#error "PARLIB_proto.h belongs to the S600 PARLIB, which liblpt does not support. Its routines take other arguments than those of parlib_proto.h (S530) and PARLIB400_proto.h (S400). If this module calls none of them, remove the #include."

#endif
