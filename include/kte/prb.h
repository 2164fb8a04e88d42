/*
 * All of PRBLib, with the constants that have no prefix.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_prb_h
#define LPT_prb_h

#include "lpt_common.h"
#include "kdf.h"
#include "prbgen_proto.h"

#define MAXERRMESSAGESIZE 255
#define NOTCFIG (-1)
#define GPIBCT 256

/* A module may have its own of these. */
#ifndef BUFFER_SIZE
#define BUFFER_SIZE 1024
#endif
#ifndef SERIAL
#define SERIAL 232
#endif
#ifndef GPIB
#define GPIB 488
#endif
#ifndef NO
#define NO 0
#endif
#ifndef YES
#define YES 1
#endif

#endif
