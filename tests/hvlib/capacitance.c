/* System-level compensation. The meter has 2 pF of its own across its terminals. */
#include "common.h"

static double cp, gp, d, leakage;

static void two_terminals(void)
{
    double hertz[] = { 10e3, 20e3, 50e3, 100e3, 200e3, 500e3, 1e6, 2e6 }, v[5], i[5], c[5], ds[5], g[5];
    int k;

    for (k = 0; k < 8; k++) {
        CHECK_EQ(hvcv_test_basic(PAIR(3, 4), 1, hertz[k], 1000, &cp, &gp, &d, &leakage), 1);
        CHECK_NEAR(cp, 470e-12, 0.001);
        CHECK_NEAR(leakage, 1000 / 10e6, 0.001);
        CHECK_WITHIN(d, 1e-7 / (2 * M_PI * hertz[k] * 470e-12), 1e-4);
        CHECK_NEAR(d, gp / (2 * M_PI * hertz[k] * cp), 1e-9);
    }

    CHECK_EQ(hvcv_sweep_basic(PAIR(5, 6), 1, 1e5, 0, 2400, ARRAY(v), ARRAY(i), ARRAY(c), ARRAY(ds), ARRAY(g)), 1);
    for (k = 0; k < 5; k++) {
        CHECK_EQ(v[k], 600 * k);
        CHECK_NEAR(c[k], 1e-9 / sqrt(1 + v[k]), 0.001);
        CHECK_WITHIN(i[k], v[k] / 100e9, 1e-11);
    }

    CHECK(hvcv_test_basic(PAIR(5, 6), 1, 1e5, 2600, &cp, &gp, &d, &leakage) == 1 && leakage == 4e21);
    CHECK(hvcv_test_basic(PAIR(7, 8), 0, 1e5, -100, &cp, &gp, &d, &leakage) == 1 && leakage == 4e21);
}

static void three_terminals(void)
{
    double v[3], i[3], ciss[3], coss[3], crss[3], ds[3], g[3];
    int k;

#define MEASURE(mode, gate, c) \
    hvcv_3term_basic(DRAIN, SOURCE, GATE, gate, 0, 1200, mode, 1e5, 1, ARRAY(v), ARRAY(i), ARRAY(c), ARRAY(ds), ARRAY(g))
    CHECK_EQ(MEASURE("Ciss", 0, ciss), 1);
    CHECK_EQ(MEASURE("coss", -5, coss), 1);
    CHECK_EQ(MEASURE("CRSS", 0, crss), 1);
    for (k = 0; k < 3; k++) {
        CHECK_EQ(v[k], 600 * k);
        CHECK_NEAR(ciss[k], 1050e-12, 0.01);
        CHECK_NEAR(coss[k], 50e-12 + 500e-12 / sqrt(1 + v[k]), 0.01);
        CHECK_NEAR(crss[k], 50e-12, 0.01);
        CHECK_WITHIN(i[k], 0, 1e-10);
    }
    /* The gate is drained before it is let go. */
    CHECK_EQ(MEASURE("Ciss", -20, ciss), 1);
    setvmtr(SMU4);
    conpin(SMU4, GATE, 0);
    conpin(GND, SOURCE, 0);
    measv(SMU4, v);
    CHECK_WITHIN(v[0], 0, 0.01);
    devint();
    /* The gate's bias arrives: the channel conducts. */
    CHECK(MEASURE("Coss", 10, coss) == 1 && i[2] == 4e21);
}

static void building_blocks(void)
{
    double level;

    conpin(LPT_TEE1, 3, 0);
    conpin(LPT_TEE1_DC, HVSMU1, 0);
    conpin(LPT_TEE1_AC, CMTR2H, 0);
    conpin(LPT_TEE2, 4, 0);
    conpin(LPT_TEE2_DC, GND, 0);
    conpin(LPT_TEE2_AC, CMTR2L, 0);
    forcev(HVSMU1, 10);
    delay(100);
    CHECK_EQ(hvcv_measure(CMTR2, "dut", "mine", 5e5, 0.05, 2, 1, &cp, &gp, &d), 1);
    CHECK_NEAR(cp, 470e-12, 0.001);
    CHECK(hvcv_getData("dut_mine_500000", &level, &gp) == 1 && level == cp);
    CHECK(getstatus(CMTR2, KI_CVU_ACV, &level) == 0 && level == 0.05);
    hvcv_intgcg(CMTR2, 1, 5e5, &cp, &gp);
    CHECK_NEAR(cp, 470e-12, 0.001);
    intgcg(CMTR2, &level, &gp);
    hvcv_intgcg(CMTR2, 0, 5e5, &cp, &gp);
    CHECK_NEAR(cp, level, 1e-9);
    hvcv_intgcg(CMTR2, 1, 123456, &cp, &gp);
    CHECK_NEAR(cp, level, 1e-9);
    CHECK(getstatus(HVSMU1, KI_VPVALUE, &level) == 0 && level == 10);

    rangec(CMTR2, 1e-12);
    CHECK(hvcv_measure(CMTR2, "dut", "mine", 5e5, 0.05, 2, 1, &cp, &gp, &d) == 1 && cp == 1e22 && d == 1e22);
    CHECK_EQ(hvcv_measure(CMTR2, "open", "mine", 5e5, 0.05, 2, 1, &cp, &gp, &d), -9);
    hvcv_intgcg(SMU1, 0, 5e5, &cp, &gp);
    CHECK(cp == 1e23 && gp == 1e23);
    devint();
}

int main(void)
{
    /* Uncompensated, the tees lose more than 1 %. */
    CHECK_EQ(hvcv_test_basic(PAIR(3, 4), 0, 1e5, 0, &cp, &gp, &d, &leakage), 1);
    CHECK(cp < 0.99 * 470e-12 && cp > 0.9 * 470e-12);

    CHECK_EQ(hvcv_genCompFreq(LOAD, SPARE, 2, 0, 0), 1);
    /* A calibration that fails leaves the constants alone. */
    CHECK_EQ(hvcv_genCompFreq(OPEN1, OPEN2, SPARE, 1, 100e-12, 0), -9);
    CHECK_EQ(hvcv_genCompData(SHORTED, SPARE, 1, 1e5, 100e-12, 0), -9);
    /* The caller's word for the load is believed, and other frequencies are kept. */
    CHECK_EQ(hvcv_genCompData(LOAD, SPARE, 1, 3e5, 110e-12, 0), 1);
    CHECK_EQ(hvcv_test_basic(PAIR(3, 4), 1, 3e5, 0, &cp, &gp, &d, &leakage), 1);
    CHECK_NEAR(cp, 1.1 * 470e-12, 0.001);

    two_terminals();
    three_terminals();
    building_blocks();
    return check_summary();
}
