#include "common.h"

static double volts[400], amps[400], bv, leakage;

static int sweep(int high, int low, double start, double stop, double step, double compliance)
{
    return hv_bvsweep(PAIR(high, low), start, stop, step, 0.1, 10e-6, compliance, 0.8, &bv, &leakage, ARRAY(volts),
                      ARRAY(amps));
}

int main(void)
{
    double level;

    volts[399] = amps[252] = 7;
    CHECK_EQ(sweep(DIODE, 0, 3000, 10, 100e-6), 1);
    CHECK_NEAR(bv, 2510, 1e-9);
    CHECK_NEAR(leakage, 0.8 * 2510 / 100e9, 1e-3);
    CHECK_NEAR(volts[100], 1000, 1e-9);
    CHECK_NEAR(amps[100], 1000 / 100e9, 1e-3);
    CHECK_NEAR(amps[251], 100e-6, 1e-3);
    CHECK(volts[251] == bv && volts[252] == 0 && amps[252] == 0 && volts[399] == 0);
    CHECK(getstatus(HVSMU1, KI_VPVALUE, &level) == 0 && level == 0);

    /* From the anode, with a jump to the start that takes 10 ms at the limit. The step's sign is ignored. */
    CHECK_EQ(sweep(6, 5, -2400, -2600, 5, 10e-6), 1);
    CHECK_NEAR(bv, -2505, 1e-9);
    CHECK_NEAR(leakage, -0.8 * 2505 / 100e9, 1e-3);

    /* A trigger at the last point is a result. The sweep never goes past its stop. */
    CHECK(sweep(DIODE, 2400, 2510, 10, 1e-4) == 1 && bv == 2510);
    CHECK(sweep(DIODE, 2400, 2509, 10, 1e-4) == 1 && bv == 2e21 && leakage == 0);
    CHECK(volts[10] == 2500 && volts[11] == 0);
    CHECK(sweep(OPEN1, OPEN2, 0, 3000, 100, 1e-4) == 1 && bv == 2e21);
    CHECK(sweep(SHORTED, 10, 3000, 10, 1e-4) == 1 && bv == 1e21 && leakage == 0);
    CHECK(sweep(6, 5, 10, 3000, 10, 1e-4) == 1 && bv == 1e21);

    /* Every listed pin counts: 10 megohms draw 10 uA at 100 V. */
    CHECK_EQ(hv_bvsweep(5, 0, 3, NONE, 6, 4, 5, 205, 10, 0.1, 10e-6, 1e-4, 0.5, &bv, &leakage, ARRAY(volts), ARRAY(amps)), 1);
    CHECK_NEAR(bv, 105, 1e-9);
    CHECK_NEAR(leakage, 52.5 / 10e6, 1e-3);
    return check_summary();
}
