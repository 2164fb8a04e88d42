/* Caps, and instruments that are cabled to matrix rows. Runs on caps.toml. */
#include "parts.h"

int main(void)
{
    across(R1M);
    OK(forcev(SMU1, 50));
    FAILS(forcev(SMU1, -51), -200);
    FAILS(limitv(SMU1, 51), -206);

    across(R1K);
    FAILS(forcev(SMU1, 6), -200);
    across(R1K);
    FAILS(sweepv(SMU1, 0, 6, 6, 0), -200);
    across(R1K);
    FAILS(forcei(SMU1, 3e-3), -200);
    across(R1K);
    FAILS(limiti(SMU1, 3e-3), -203);

    /* A limit that was set before the pin was reached comes down to its cap. */
    limiti(SMU1, 0.1);
    setmode(SMU1, KI_LIM_MODE, KI_VALUE);
    conpin(SMU1, R1K, 0);
    conpin(GND, R1K + 1, 0);
    forcev(SMU1, 5);
    CHECK_NEAR(amps(SMU1), 2e-3, 1e-6);
    conpin(SMU1, TOP, 0);
    conpin(GND, TAP, 0);
    forcev(SMU1, 50);
    CHECK_NEAR(amps(SMU1), 50e-3, 1e-6);

    conpin(CMTR1H, R1K, 0);
    FAILS(forcev(CMTR1, 1), -200);
    conpin(CMTR1H, R1K, 0);
    insbind(SMU2, CMTR1);
    FAILS(forcev(SMU2, 6), -200);
    /* 3 V meant for 50 ohms is 6 V into an open circuit. */
    conpin(PGU1, R1K, 0);
    pgu_height(PGU1, 3);
    FAILS(pgu_trig(PGU1), -200);

    /* Two rows meet on a pin, and deleting one leaves the other. */
    OK(conpin(SMU1, SMU2, TOP, 0));
    OK(conpin(GND, TAP, 0));
    setvmtr(SMU2);
    forcev(SMU1, 2);
    CHECK_NEAR(volts(SMU2), 2, 1e-6);
    OK(delcon(SMU1, 0));
    forcev(SMU1, 2);
    CHECK_WITHIN(volts(SMU2), 0, 1e-6);

    devint();
    FAILS(conpin(SMU1, SMU2, 0), -105);
    FAILS(conpth(2, 1, 2, 0), -105);
    FAILS(conpth(1, 1, 2, 0), -106);
    OK(conpin(1, 2, 0));
    FAILS(conpin(3, 4, 0), -107);
    return check_summary();
}
