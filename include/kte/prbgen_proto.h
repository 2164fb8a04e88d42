/*
 * PRBLib's functions and errors. The generic names serve every prober.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_prbgen_proto_h
#define LPT_prbgen_proto_h

#include "lpt_common.h"
#include "prb_msg.h"
#include "prb_proto.h"

#endif
