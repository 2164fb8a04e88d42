/*
 * Solaris's `sysinfo`. Linux has another function of that name, so a macro chooses ours.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_sys_systeminfo_h
#define LPT_sys_systeminfo_h

#include "lpt_common.h"

#define SI_SYSNAME 1

#define SI_HOSTNAME 2

#define SI_RELEASE 3

#define SI_VERSION 4

#define SI_MACHINE 5

#define SI_ARCHITECTURE 6

#define SI_HW_SERIAL 7

#define SI_HW_PROVIDER 8

#define SI_SRPC_DOMAIN 9

#ifdef __cplusplus
extern "C" {
#endif

/*
 Copies an `SI_` fact into a buffer of `size` bytes, cutting it to fit. Returns its whole length with the NUL, or
 -1 for an unknown code.
 */
int lpt_solaris_sysinfo(int /* what */, char * /* buffer */, long /* size */);

#ifdef __cplusplus
}
#endif

#define sysinfo lpt_solaris_sysinfo

#endif
