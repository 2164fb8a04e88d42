/*
 * The 4200's message log.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_4200_log_h
#define LPT_lpt_4200_log_h

#include "lpt_common.h"

/*
 Kinds of message. The numbers are ours.
 */
#define MF_Error 1

#define MF_Warning 2

#define MF_Info 3

/*
 The code that a string follows.
 */
#define ERROR_STRING 9999

#ifdef __cplusplus
extern "C" {
#endif

/*
 Writes a message of an `MF_` kind to standard error: the string that follows `ERROR_STRING`, or else what
 `logMsgGet` gives for the code. Returns 0.
 */
extern int logMsg(int /* kind */, int /* code */, ...);

/*
 Copies an error's text into a buffer of 100 bytes. Only the latest error has more than its number. Returns 0.
 */
int logMsgGet(char * /* text */, int /* code */);

#ifdef __cplusplus
}
#endif

#endif
