#include "ohm.h"

int trap21_search_then_sweep()
{
    double volts, swept[3], held[3];

    conpin(SMU1, 1, 0);
    conpin(SMU2, 3, 0);
    conpin(GND, 2, 4, 0);
    CHECK_EQ(limiti(SMU1, -5e-3), 0);
    CHECK_EQ(rangei(SMU1, -1e-2), 0);
    forcev(SMU2, -1.0);
    trigil(SMU1, -1.5e-3);
    searchv(SMU1, 0.0, -4.0, 14, 0.0, &volts);
    CHECK_WITHIN(volts, -1.5, 1e-3);

    setauto(SMU1);
    clrtrg();
    smeasi(SMU1, swept);
    smeasi(SMU2, held);
    sweepv(SMU1, -1.0, -3.0, 2, 0.0);
    CHECK_NEAR(swept[2], -3e-3, 1e-5);
    CHECK_NEAR(held[2], -0.5e-3, 1e-5);
    return check_summary();
}
