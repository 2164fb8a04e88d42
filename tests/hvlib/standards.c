/* Device-level compensation, through uncalibrated tees and probes of 300 ohms and 8 pF. */
#include <COM_usrlib.h>

#include "common.h"

#define HERTZ 1e6

static double cp, gp, d, leakage;

static int test(int high, char *dut, char *mode, int retest)
{
    return hvcv_test(PAIR(high, high + 1), dut, mode, 0, retest, HERTZ, 500, &cp, &gp, &d, &leakage);
}

static void two_terminals(void)
{
    double raw_cp, raw_gp, open_cp, v[2], i[2], c[2], ds[2], g[2];

    CHECK_EQ(test(26, "dut", "CompNone", 0), 1);
    raw_cp = cp, raw_gp = gp;
    CHECK(cp > 1.1 * 33e-12);
    CHECK(test(26, "dut", "CompOpen", 0) == -6 && cp == 0);

    CHECK_EQ(test(20, "open", "CompNone", 0), 1);
    open_cp = cp;
    /* A standard gets no bias, or this one would be at the limit. */
    CHECK(test(22, "SHORT", "CompNone", 0) == 1 && fabs(leakage) < 1e-9);
    CHECK_EQ(test(24, "load", "CompNone", 0), 1);
    CHECK_EQ(test(26, "dut", "CompShortOpenLoad", 0), -6);
    CHECK_EQ(hvcv_storeData("loadEx_2term_1000000", 220e-12, 0), 1);

    CHECK_EQ(test(26, "dut", "CompShortOpenLoad", 0), 1);
    CHECK_NEAR(cp, 33e-12, 0.001);
    CHECK_NEAR(gp, 1e-8, 0.01);
    CHECK_NEAR(leakage, 500 / 100e6, 0.001);
    CHECK_EQ(hvcv_comp("2term", "compshortopenload", HERTZ, raw_cp, raw_gp, &cp, &gp), 1);
    CHECK_NEAR(cp, 33e-12, 0.001);
    CHECK_EQ(hvcv_sweep(PAIR(26, 27), "dut", "CompShortOpenLoad", 0, 0, HERTZ, 100, -100, ARRAY(v), ARRAY(i), ARRAY(c),
                        ARRAY(ds), ARRAY(g)), 1);
    CHECK(v[0] == 100 && v[1] == -100);
    CHECK_NEAR(c[1], 33e-12, 0.001);
    CHECK_NEAR(g[1], 1e-8, 0.01);
    CHECK_NEAR(ds[1], 1e-8 / (2 * M_PI * HERTZ * 33e-12), 0.01);
    CHECK_NEAR(i[1], -1e-6, 0.001);
    CHECK_EQ(test(26, "dut", "CompOpen", 0), 1);
    CHECK_NEAR(cp, raw_cp - open_cp, 1e-6);

    CHECK(test(24, "open", "CompNone", 0) == 1 && cp == open_cp);
    CHECK(test(24, "open", "CompNone", 1) == 1 && cp > 100e-12);
    /* The open is now the load, which corrects nothing. */
    CHECK_EQ(hvcv_getData("load_2term_1000000", &cp, &gp), 1);
    CHECK_EQ(hvcv_storeData("open_2term_1000000", cp, gp), 1);
    CHECK_EQ(test(26, "dut", "CompOpenLoad", 0), -6);

    /* The low-voltage meter reads a reference without the tees. */
    CHECK_EQ(test(1, "loadEx", "CompNone", 1), 1);
    CHECK_NEAR(cp, 100e-12, 1e-6);
}

static int crss(int drain, int gate, char *dut, char *mode)
{
    double v;
    return hvcv_3term(drain, SOURCE, gate, 0, 600, 600, "Crss", dut, mode, 1e5, 0, 0, &v, 1, &leakage, 1, &cp, 1, &d, 1, &gp, 1);
}

static void three_terminals(void)
{
    CHECK_EQ(crss(DRAIN, GATE, "dut", "CompOpenLoad"), -6);
    CHECK_EQ(crss(OPEN1, OPEN2, "open", "CompNone"), 1);
    CHECK_EQ(crss(SHORTED, "short", "CompNone"), 1);
    CHECK_EQ(crss(LOAD, "load", "CompNone"), 1);
    CHECK_EQ(crss(LOAD, "loadEx", "CompNone"), 1);
    CHECK_EQ(crss(DRAIN, GATE, "dut", "CompShortOpenLoad"), 1);
    CHECK_NEAR(cp, 50e-12, 0.01);
}

/* With the short as a conductance, every mode is real arithmetic: 1/(1/Y - 1/Ys), less the open, times the gain. */
static void modes(void)
{
    struct { char *mode; double siemens; } cases[] = {
        { "CompNone", 4 }, { "CompOpen", 2 }, { "CompShort", 6 }, { "CompLoad", 8 }, { "CompOpenLoad", 6 },
        { "CompShortOpen", 3.6 }, { "CompShortLoad", 6 }, { "CompShortOpenLoad", 4.5 },
    };
    int k;

    hvcv_storeData("open_sums_10000", 0, 2);
    hvcv_storeData("short_sums_10000", 0, 12);
    hvcv_storeData("load_sums_10000", 0, 6);
    hvcv_storeData("LOADEX_SUMS_10000", 0, 12);
    devint();
    for (k = 0; k < 8; k++) {
        CHECK_EQ(hvcv_comp("sums", cases[k].mode, 1e4, 0, 4, &cp, &gp), 1);
        CHECK_NEAR(gp, cases[k].siemens, 1e-12);
    }
    CHECK_EQ(hvcv_comp("sums", "CompOpen", 2e4, 0, 4, &cp, &gp), -6);
    CHECK(hvcv_comp("sums", "CompOpen", 1e4, 1e22, 1e22, &cp, &gp) == 1 && cp == 1e22);
    CHECK(hvcv_getData("unknown", &cp, &gp) == -6 && cp == 0);
    CHECK_EQ(*(double *)dpGetDataPtr("hvcv_short_sums_10000_Gp", DOUBLE), 12);
}

int main(void)
{
    two_terminals();
    three_terminals();
    modes();
    return check_summary();
}
