/* What the PARLib tests share. Every netlist leaves OPEN1 to OPEN3 unconnected. */
#include <lptdef.h>
#include <parlib_proto.h>

#include "check.h"

#ifdef S400
#include "plain_names.h"
#endif

enum { NONE = -1, OPEN1 = 62, OPEN2, OPEN3, NOT_A_PIN = 99 };

/* kT/q at 27 C */
#define VT 0.0258649
#define AT_START 1e21
#define AT_STOP 2e21
#define VOLTAGE_LIMIT 2e21
#define CURRENT_LIMIT 4e21
#define FAILED 1e23

/* A routine's flag, after its call. */
#define CHECK_FLAG(call, flag, expected) (flag = 99, (void)(call), CHECK_EQ(flag, expected))
/* A failure that gives 0 and a flag. */
#define CHECK_REFUSED(call, flag, expected) (flag = 99, CHECK_EQ(call, 0), CHECK_EQ(flag, expected))
