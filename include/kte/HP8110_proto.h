/*
 * The HP 8110 pulse generator. It is driven through LPTLib's pgu_* calls. The vendor driver's own calls are not
 * known, and `kte build` names any that a module uses.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_HP8110_proto_h
#define LPT_HP8110_proto_h

#include "lpt_common.h"
#include "lptdef.h"
#include "pulsestruct.h"

#endif
