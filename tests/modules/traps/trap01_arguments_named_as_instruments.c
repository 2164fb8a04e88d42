#include <lptdef.h>
#include <lptdef_lowercase.h>
#include "check.h"

static double probe(int smu1, int gnd, int CHUCK)
{
    double amps;
    conpin(SMU1, smu1, CHUCK, 0);
    conpin(GND, gnd, 0);
    forcev(SMU1, 1.0);
    measi(SMU1, &amps);
    devint();
    return amps;
}

int trap01_arguments_named_as_instruments()
{
    CHECK(smu1 == SMU1 && gnd == GND && smu2l == SMU2L);
    CHECK_NEAR(probe(1, 2, -1), 1e-3, 1e-5);
    return check_summary();
}
