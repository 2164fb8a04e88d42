/* Written as S400 code is: no header of the tester's, floats, and current out of a source reading negative. */
#include <math.h>
#include <string.h>
#include "check.h"

static void across_resistor(void)
{
    conpin(VIMS1H, 1, 0);
    conpin(VIMS1L, GND, 2, 0);
}

static void readings(void)
{
    struct { float value, guard; } amps = { 0, 7 };
    float volts, block[3], times[3];
    across_resistor();
    forcev(VIMS1, 1);
    measi(VIMS1, &amps.value);
    CHECK_NEAR(amps.value, -2e-3, 1e-5);
    CHECK_EQ(amps.guard, 7);
    intgv(VIMS1, &volts);
    CHECK_NEAR(volts, 1, 1e-5);
    avgi(VIMS1, &amps.value, 3, 0);
    CHECK_NEAR(amps.value, -2e-3, 1e-5);
    enable(TIMER1);
    bmeasi(VIMS1, block, 3, 0.5, TIMER1, times);
    CHECK_NEAR(block[2], -2e-3, 1e-5);
    CHECK_NEAR(times[2] - times[1], 0.5, 1e-2);
    mpulse(VIMS1, 2, 0.01, &volts, &amps.value);
    CHECK_NEAR(amps.value, -4e-3, 1e-5);
    forcev(VIMS1, 10);
    measi(VIMS1, &amps.value);
    CHECK(amps.value == 7e22f);
    execut();
}

static void sweeps(void)
{
    float amps[7] = { 0, 0, 0, 0, 0, 0, 7 }, levels[6], ramp[3] = { 0.5, -1, 2 };
    across_resistor();
    smeasi(VIMS1, amps);
    rtfary(levels);
    sweepv(VIMS1, 0, 2, 2, 0);
    asweepv(VIMS1, 3, 1e-5, ramp);
    execut();
    CHECK_NEAR(amps[2], -4e-3, 1e-5);
    CHECK_NEAR(amps[4], 2e-3, 1e-5);
    CHECK_EQ(levels[3], 0.5);
    CHECK_EQ(amps[6], 7);
}

/* 5 uA flows 0.1 V past the threshold. The limit is low enough for the first trial to reach it. */
static float knee(int drain, float sign, int absolute, float *last_current)
{
    extern int fndtrg();
    float level, low = 0, high = 3 * sign, seen[12];
    conpin(VIMS1H, drain, 0);
    conpin(VIMS2H, drain + 1, 0);
    conpin(VIMS1L, VIMS2L, GND, drain + 2, -1, 0);
    limiti(VIMS1, 5e-5);
    forcev(VIMS1, 2 * sign);
    if (absolute) {
        setmode(KI_SYSTEM, KI_TRIGMODE, KI_ABSOLUTE);
        trigig(VIMS1, 5e-6);
    } else if (fndtrg(low, high))
        trigil(VIMS1, -5e-6);
    else
        trigig(VIMS1, 5e-6);
    rttrigary(seen);
    searchv(VIMS2, low, high, 12, tdelay(1, 5e-6, 3), &level);
    execut();
    *last_current = seen[11];
    return level;
}

static void thresholds(void)
{
    float amps, slope, vt;
    int flag = -1;
    CHECK_WITHIN(knee(3, 1, 0, &amps), 1.1, 1e-3);
    CHECK_NEAR(amps, -5e-6, 0.03);
    CHECK_WITHIN(knee(6, -1, 0, &amps), -1.1, 1e-3);
    CHECK_NEAR(amps, 5e-6, 0.03);
    CHECK_WITHIN(knee(3, 1, 1, &amps), 1.1, 1e-3);
    /* In the linear region the line meets zero at Vt + Vds / 2. */
    vtext3(3, 4, 5, -1, 0, 3, 0.1, 0, 31, &slope, &vt, &flag);
    CHECK_EQ(flag, 0);
    CHECK_WITHIN(vt, 1.05, 5e-3);
}

static void arithmetic(void)
{
    float x[9], y[9], z[9], m[9], b[9], r[9], spike[9] = { 0, 0, 0, 0, 35 };
    int k;
    for (k = 0; k < 9; k++)
        x[k] = k, y[k] = 3 * k + 2;
    smooth(y, z, 9);
    fndslp(x, z, 9, m, b, r);
    for (k = 0; k < 9; k++) {
        CHECK_NEAR(m[k], 3, 1e-5);
        CHECK_NEAR(b[k], 2, 1e-4);
        CHECK_NEAR(r[k], 1, 1e-5);
    }
    /* Savitzky and Golay's table: -3, 12, 17, 12, -3. */
    smooth(spike, spike, 9);
    CHECK_NEAR(spike[2], -3, 1e-6);
    CHECK_NEAR(spike[3], 12, 1e-6);
    CHECK_NEAR(spike[4], 17, 1e-6);
}

int routines(void)
{
    readings();
    sweeps();
    thresholds();
    arithmetic();
    return check_summary();
}
