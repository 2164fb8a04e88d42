#include "ohm.h"

int trap20_exact_comparisons()
{
    double amps, status, volts;

    connect_resistor();
    limiti(SMU1, 1e-3);
    forcev(SMU1, 5.0);
    measi(SMU1, &amps);
    getstatus(SMU1, KI_COMPLNC, &status);
    CHECK(amps == 7.0e22 && status == 2.0);
    setmode(SMU1, KI_LIM_MODE, KI_VALUE);
    measi(SMU1, &amps);
    CHECK_NEAR(amps, 1e-3, 1e-3);
    devint();

    /* 2 V cannot drive 5 mA, so neither call finds it. */
    connect_resistor();
    trigig(SMU1, 5e-3);
    searchv(SMU1, 0.0, 2.0, 12, 0.0, &volts);
    CHECK_WITHIN(volts, 2.0, 1e-3);
    bsweepv(SMU1, 0.0, 2.0, 9, 0.0, &volts);
    CHECK_WITHIN(volts, 2.0, 1e-3);
    return check_summary();
}
