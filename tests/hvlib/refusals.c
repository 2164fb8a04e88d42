/* None of these may source anything. Pin 9 is capped at 500 V, pin 10 at 8 V, and pin 5 at 50 uA. */
#include "common.h"

static double a[100], b[100], c[100], d[100], e[100], x, y, z, w, u, v;

#define SWEEP(high, low, stop, step, delay, trigger, limit, ratio, size) \
    hv_bvsweep(PAIR(high, low), 0, stop, step, delay, trigger, limit, ratio, &x, &y, a, size, b, 100)
#define CHARGE(gate, drain, source, vds, limit, amps, vgs, timeout, size) \
    gate_charge(gate, drain, source, vds, limit, amps, vgs, timeout, 0, a, 100, b, 100, c, size, d, 100, e, 100, 0, \
                &x, &y, &z, &w, &u, &v)
#define TEST(high, low, dut, mode, comp, hertz, volts) hvcv_test(PAIR(high, low), dut, mode, comp, 0, hertz, volts, &x, &y, &z, &w)
#define THREE(drain, source, gate, vgs, stop, mode, size) \
    hvcv_3term_basic(drain, source, gate, vgs, 0, stop, mode, 1e5, 0, a, size, b, size, c, size, d, size, e, size)

static void breakdown(void)
{
    x = a[0] = 7;
    CHECK(SWEEP(NONE, 2, 900, 10, 0, 1e-6, 1e-4, 0.8, 100) == -1 && x == 0 && a[0] == 7);
    CHECK_EQ(SWEEP(NOT_A_PIN, 2, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -1);
    CHECK_EQ(SWEEP(SMU1, 2, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -1);
    CHECK_EQ(SWEEP(1, 0, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -2);
    CHECK_EQ(SWEEP(1, NOT_A_PIN, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -2);
    CHECK_EQ(SWEEP(1, 1, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -2);
    CHECK_EQ(SWEEP(1, 2, 3001, 100, 0, 1e-6, 1e-4, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, NAN, 10, 0, 1e-6, 1e-4, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, 900, 0, 0, 1e-6, 1e-4, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, 900, 10, -1, 1e-6, 1e-4, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, 900, 10, 0, 1e-4, 1e-6, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, 2000, 100, 0, 1e-6, 0.05, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, 900, 10, 0, 1e-6, 1e-4, 1, 100), -3);
    CHECK_EQ(SWEEP(DRAIN, 2, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -3);
    CHECK_EQ(SWEEP(5, 6, 900, 10, 0, 1e-6, 1e-4, 0.8, 100), -3);
    CHECK_EQ(SWEEP(1, 2, 1000, 10, 0, 1e-6, 1e-4, 0.8, 100), -4);
    CHECK_EQ(SWEEP(1, 2, 900, 10, 0, 1e-6, 1e-4, 0.8, 99), -4);
    CHECK_EQ(hv_bvsweep(PAIR(1, 2), 0, 900, 10, 0, 1e-6, 1e-4, 0.8, NULL, &y, a, 100, b, 100), -4);
}

static void charge(void)
{
    CHECK_EQ(CHARGE(NOT_A_PIN, 12, 14, 400, 0.05, 1e-7, 10, 1, 100), -1);
    CHECK_EQ(CHARGE(13, 12, 12, 400, 0.05, 1e-7, 10, 1, 100), -2);
    CHECK_EQ(CHARGE(13, 12, 14, 4000, 0.01, 1e-7, 10, 1, 100), -3);
    CHECK_EQ(CHARGE(13, 12, 14, 400, 1, 1e-7, 10, 1, 100), -3);
    CHECK_EQ(CHARGE(13, 12, 14, 400, 0.05, -1e-7, 10, 1, 100), -3);
    CHECK_EQ(CHARGE(13, 12, 14, 10, 0.05, 1e-7, 400, 1, 100), -3);
    CHECK_EQ(CHARGE(13, 12, 14, 400, 0.05, 1e-7, 10, 0, 100), -3);
    CHECK_EQ(CHARGE(GATE, DRAIN, SOURCE, 400, 0.05, 1e-7, 10, 1, 100), -3);
    CHECK_EQ(CHARGE(13, 12, 14, 400, 0.05, 1e-7, 10, 1, 50), -4);
}

static void capacitance(void)
{
    CHECK_EQ(TEST(NOT_A_PIN, 2, "dut", "CompNone", 0, 1e5, 100), -1);
    CHECK_EQ(TEST(1, NOT_A_PIN, "dut", "CompNone", 0, 1e5, 100), -2);
    CHECK_EQ(TEST(1, 2, "dut", "CompNone", 0, 100, 1e5), -3);
    CHECK_EQ(TEST(1, 2, "dut", "CompNone", 0, 9e3, 100), -3);
    CHECK_EQ(TEST(1, 2, "dut", "CompNone", 2, 1e5, 100), -3);
    CHECK_EQ(TEST(DRAIN, 2, "dut", "CompNone", 0, 1e5, 600), -3);
    CHECK_EQ(TEST(1, 2, NULL, "CompNone", 0, 1e5, 100), -4);
    CHECK_EQ(TEST(1, 2, "wafer", "CompNone", 0, 1e5, 100), -5);
    CHECK_EQ(TEST(1, 2, "dut", "CompAll", 0, 1e5, 100), -5);
    CHECK_EQ(TEST(1, 2, "dut", "CompShort", 0, 1e5, 100), -6);

    CHECK_EQ(THREE(0, SOURCE, GATE, 0, 400, "Ciss", 5), -1);
    CHECK_EQ(THREE(DRAIN, GATE, GATE, 0, 400, "Ciss", 5), -2);
    CHECK_EQ(THREE(12, 14, 13, 400, 0, "Ciss", 5), -3);
    CHECK_EQ(THREE(DRAIN, SOURCE, GATE, -5, 600, "Ciss", 5), -3);
    /* The drain and the gate have changed places. */
    CHECK_EQ(THREE(GATE, SOURCE, DRAIN, -5, 400, "Ciss", 5), -3);
    CHECK_EQ(THREE(DRAIN, SOURCE, GATE, 0, 400, "Ciss", 0), -4);
    CHECK_EQ(THREE(DRAIN, SOURCE, GATE, 0, 400, "Cgs", 5), -5);

    CHECK_EQ(hvcv_genCompData(1, 2, 2, 2, 1e5, 0, 0), -2);
    CHECK_EQ(hvcv_genCompData(LOAD, SPARE, 3, 1e5, 0, 0), -3);
    CHECK_EQ(hvcv_genCompFreq(LOAD, SPARE, 1, 0, 0), -3);
    CHECK_EQ(hvcv_measure(CMTR2, "dut", "2term", 1e5, 100, 1, 0, &x, &y, &z), -3);
    CHECK_EQ(hvcv_storeData("", 0, 0), -4);
    CHECK_EQ(hvcv_storeData("a label that is a good deal longer than the fifty-five bytes allowed", 0, 0), -4);
}

int main(void)
{
    breakdown();
    charge();
    capacitance();
    CHECK_EQ(getlpterr(), 0);
    return check_summary();
}
