/*
 * What every liblpt header brings along.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_common_h
#define LPT_lpt_common_h

/* Old modules call libc without its headers, which truncates returned pointers on a 64-bit host. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Solaris has this in netdb.h. */
#ifndef MAXHOSTNAMELEN
#define MAXHOSTNAMELEN 64
#endif

#endif
