#include <keithley.h>
#include <lptdef.h>
#include <parlib_proto.h>
#include "check.h"

static double sum(double delay, int addcon, double bvdss, double cap, double enable)
{
    double tox = 32, vf = 64, gm = 128, tdelay = 256;
    return delay + addcon + bvdss + cap + enable + tox + vf + gm + tdelay;
}

int trap02_variables_named_as_functions()
{
    CHECK_EQ(sum(1, 2, 4, 8, 16), 511);
    return check_summary();
}
