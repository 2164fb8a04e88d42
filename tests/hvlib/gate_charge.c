/* The tester has 50 pF on each pin. */
#include "common.h"

#define CGS 1e-9
#define CGD 50e-12
#define CABLE 50e-12

static double times[1000], vg[1000], charge[1000], vd[1000], slope[1000], ceff, vpl, t1, t2, qgs, qgd;

static int run(int drain, double vds, double amps, double timeout, int size, double offset)
{
    return gate_charge(drain + 1, drain, drain + 2, vds, 0.05, amps, copysign(10, amps), timeout, 1, times, size, vg, size,
                       charge, size, vd, size, slope, size, offset, &ceff, &vpl, &t1, &t2, &qgs, &qgd);
}

/* The load's 50 mA flows at 1 V above the threshold. Cgd then takes the drain's whole swing. */
static void check_curve(double sign, double amps, int size)
{
    int last = size - 1, middle = 0;

    CHECK_NEAR(vpl, sign * 4, 0.005);
    CHECK_NEAR(qgs, sign * (CGS + CGD) * 4, 0.01);
    CHECK_NEAR(qgd, sign * CGD * 400, 0.01);
    CHECK_NEAR(t1, ((CGS + CGD + CABLE) * 4) / amps, 0.01);
    CHECK_NEAR(t2 - t1, CGD * 400 / amps, 0.01);
    CHECK_NEAR(ceff, ((CGS + CGD) * 10 + CGD * 400) / 10, 0.01);

    while (times[last] == 0)
        last--;
    while (times[middle] < (t1 + t2) / 2)
        middle++;
    CHECK(last >= size / 2 - 1 && sign * vg[last] >= 10 && sign * vg[last] < 10.1);
    CHECK_NEAR(vd[0], sign * 400, 1e-6);
    CHECK_WITHIN(vd[middle], sign * 400 * (t2 - times[middle]) / (t2 - t1), 5);
    CHECK_WITHIN(vd[last], 0, 0.1);
    CHECK_NEAR(slope[2], sign * amps / (CGS + CGD + CABLE), 0.01);
    CHECK_WITHIN(slope[middle], 0, 0.01 * fabs(slope[2]));
    CHECK_NEAR(charge[last], ceff * vg[last], 1e-9);
}

int main(void)
{
    double offset, level;

    /* Unconnected pins stand for lifted probes. */
    CHECK_EQ(run(40, 400, 1e-9, 10, 1000, 0), -9);
    CHECK_NEAR(offset = ceff, CABLE, 0.01);
    CHECK(vpl == 0 && qgd == 0);

    CHECK_EQ(run(DRAIN, 400, 50e-9, 10, 1000, offset), 1);
    check_curve(1, 50e-9, 1000);
    CHECK_EQ(run(12, -400, -50e-9, 10, 100, offset), 1);
    check_curve(-1, 50e-9, 100);

    CHECK_EQ(run(DRAIN, 400, 50e-9, 0.2, 1000, offset), -8);
    CHECK(qgs == 0 && ceff == 0 && vg[100] > 0);
    /* A gate that leaks 50 nA at 50 mV */
    CHECK_EQ(run(29, 400, 50e-9, 0.1, 1000, offset), -8);
    CHECK_EQ(run(DRAIN, 400, 50e-9, 10, 20, offset), -4);
    CHECK_EQ(run(DRAIN, 400, 1e-3, 10, 1000, offset), -9);
    /* Without a drain voltage there is no plateau. */
    CHECK_EQ(run(DRAIN, 0, 50e-9, 10, 1000, offset), -9);
    CHECK_NEAR(ceff, CGS + CGD, 0.01);
    CHECK(getstatus(HVSMU1, KI_VPVALUE, &level) == 0 && level == 0);
    return check_summary();
}
