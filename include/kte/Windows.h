/*
 * The Windows names that 4200-SCS modules use. Its timing calls are on the tester's clock.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_Windows_h
#define LPT_Windows_h

#include "lpt_common.h"

#include <strings.h>

#ifndef __declspec
#define __declspec(x)
#endif
#ifndef __stdcall
#define __stdcall
#endif
#ifndef __cdecl
#define __cdecl
#endif
#ifndef WINAPI
#define WINAPI
#endif
#ifndef __int64
#define __int64 long long
#endif
#ifndef MAX_PATH
#define MAX_PATH 260
#endif
#ifndef _stricmp
#define _stricmp strcasecmp
#endif
#ifndef _strnicmp
#define _strnicmp strncasecmp
#endif
#ifndef _strdup
#define _strdup strdup
#endif
#ifndef _snprintf
#define _snprintf snprintf
#endif
#ifndef _isnan
#define _isnan __builtin_isnan
#endif
#ifndef _finite
#define _finite __builtin_isfinite
#endif
#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

/* `kte build` defines LPT_LONG_SLEEP for a module that declares Sleep again as Win32 spells it. */
#ifdef LPT_LONG_SLEEP
#define LPT_SLEEP_INT long
#else
#define LPT_SLEEP_INT int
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

typedef unsigned char boolean;
typedef unsigned char BYTE;
typedef unsigned short WORD;
typedef unsigned int UINT;
typedef unsigned long long ULONGLONG;
typedef union _ULARGE_INTEGER {
  struct {
    DWORD LowPart;
    DWORD HighPart;
  };
  ULONGLONG QuadPart;
} ULARGE_INTEGER;

typedef struct SYSTEMTIME {
  unsigned short wYear;
  unsigned short wMonth;
  unsigned short wDayOfWeek;
  unsigned short wDay;
  unsigned short wHour;
  unsigned short wMinute;
  unsigned short wSecond;
  unsigned short wMilliseconds;
} SYSTEMTIME;

/*
 Units of 100 ns since 1601.
 */
typedef struct FILETIME {
  unsigned int dwLowDateTime;
  unsigned int dwHighDateTime;
} FILETIME;

#ifdef __cplusplus
extern "C" {
#endif

/*
 Waits, as `delay` does.
 */
void Sleep(unsigned LPT_SLEEP_INT /* milliseconds */);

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

/*
 Stores the date and time in UTC. From the first call it follows the tester's clock.
 */
void GetSystemTime(struct SYSTEMTIME * /* time */);

/*
 As `GetSystemTime`, in the local time zone.
 */
void GetLocalTime(struct SYSTEMTIME * /* time */);

/*
 As `GetSystemTime`, as a `FILETIME`.
 */
void GetSystemTimeAsFileTime(struct FILETIME * /* counts */);

/*
 Converts a date and time. Returns 0 for a null pointer, and otherwise 1.
 */
int SystemTimeToFileTime(const struct SYSTEMTIME * /* time */, struct FILETIME * /* counts */);

#ifdef __cplusplus
}
#endif

#endif
