/*
 * The Windows timing calls that 4200-SCS modules use, on the tester's clock.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_Windows_h
#define LPT_Windows_h

#include "lpt_common.h"

#ifndef __declspec
#define __declspec(x)
#endif
#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

typedef int BOOL;
typedef unsigned int DWORD;
typedef long long LONGLONG;
typedef union {
  struct {
    DWORD LowPart;
    int HighPart;
  };
  LONGLONG QuadPart;
} LARGE_INTEGER;

#ifdef __cplusplus
extern "C" {
#endif

/*
 Waits, as `delay` does.
 */
void Sleep(unsigned int /* milliseconds */);

/*
 The tester's clock in milliseconds, which wrap at 32 bits.
 */
unsigned int GetTickCount(void);

/*
 Stores the tester's clock in counts. Returns 0 for a null pointer, and otherwise 1.
 */
int QueryPerformanceCounter(LARGE_INTEGER * /* count */);

/*
 Stores the counts in a second. Returns 0 for a null pointer, and otherwise 1.
 */
int QueryPerformanceFrequency(LARGE_INTEGER * /* rate */);

#ifdef __cplusplus
}
#endif

#endif
