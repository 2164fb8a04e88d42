/*
 * The sizes, modes and status codes of the execution engine.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_ktxe_defs_h
#define LPT_ktxe_defs_h

#include "lpt_common.h"

#define MAXFILENAMESIZE 256

#define MAXKTMNAMESIZE 256

#define MAXCOMMENTSTRSIZE 256

#define MAXENGNAMESTRSIZE 256

#define MAXUAPARGLISTSIZE 256

#define MAXUPDATEMSG 256

#define LONGSTRING 256

#define WDF_LINE_LENGTH 256

#define MAXIDSIZE 128

#define DOC_OPTION_LEN 128

#define MAXWAFPATNAMESIZE 64

#define MAXSITEPLANNAMESIZE 64

#define MAXVERSIZE 32

#define MAXUAPNAMESIZE 32

#define MAXPRJNAMESIZE 32

#define MAXPINDESCSIZE 32

#define HASHSIZE 103

#define MAXDATESTRSIZE 100

#define SLOTNAMESIZE 7

#define ALL_MODE 1

#define OPR_MODE 2

#define ABS_MODE 3

#define REL_MODE 4

#define OK_KTXE 1

#define NO_KTM -10

#define NO_KULT_PATH -11

#define NO_USRLIB -12

#define INVLD_TECH -13

#define KTM_FAILED -14

#define SINGLEPROJ 1

#define MULTIPROJ 2

#define FLAT 1

#define NOTCH 2

#define EXECKTXE_KTM 1

#define EXECKTXE_COMMAND 2

#define EXECKTXE_KTM_wRESULTS 3

#define EXECKTXE_KTM_SYNTAX 4

#define EXECKTXE_COMMAND_SYNTAX 5

#define EXECKTXE_KTM_wRESULTS_SYNTAX 6

/* What a failed limit or the pool's UAP_abort_level gives up. */
typedef enum abort_level_t {
  NOABORT = 0,
  LOTABORT = 1,
  WAFERABORT = 2,
  SITEABORT = 3,
  SUBSITEABORT = 4,
  SUBSITEIDABORT = 5
} abort_level_t;

#endif
