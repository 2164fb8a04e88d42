#include "parts.h"

#define UNTOUCHED (-7.0)

static double *blank(int count)
{
    double *array = malloc(count * sizeof *array);
    while (count--)
        array[count] = UNTOUCHED;
    return array;
}

static void linear(void)
{
    double *i = blank(15), *v = blank(4), *levels = blank(15);
    double more[4][3];
    int k;

    across(R1K);
    OK(smeasi(SMU1, i));
    OK(rtfary(levels));
    CHECK_EQ(i[0], UNTOUCHED);
    OK(sweepv(SMU1, 0.1, 0.7, 10, 0));
    for (k = 0; k <= 10; k++) {
        CHECK_NEAR(levels[k], 0.1 + 0.06 * k, 1e-12);
        CHECK_NEAR(i[k], levels[k] / 1e3, 1e-6);
    }
    CHECK(levels[10] == 0.7);
    CHECK_EQ(i[11], UNTOUCHED);
    CHECK_NEAR(volts(SMU1), 0.7, 1e-6);

    /* A second sweep goes on after the first, and a later entry starts at its own slot 0. */
    OK(smeasv(SMU1, v));
    OK(sweepi(SMU1, 1e-3, 3e-3, 2, 0));
    CHECK_NEAR(i[13], 3e-3, 1e-6);
    CHECK_NEAR(v[0], 1, 1e-6);
    OK(scnmeas());
    CHECK_NEAR(v[3], 3, 1e-6);

    /* The arrays may be gone before the table is emptied. */
    free(i); free(v); free(levels);
    OK(clrscn());
    OK(sintgv(SMU1, more[0])); OK(sintgi(SMU1, more[1]));
    OK(savgv(SMU1, more[2], 2, 0)); OK(savgi(SMU1, more[3], 2, 0));
    OK(sweepv(SMU1, 3, 1, 2, 0));
    for (k = 0; k < 4; k++)
        CHECK_NEAR(more[k][1], k % 2 ? 2e-3 : 2, 1e-6);
}

static void listed(void)
{
    double levels[] = { 1, -2, 0.5 }, currents[] = { 1e-3, -2e-3 }, delays[] = { 0, 0.05 }, found[5], times[5];

    across(R1K);
    enable(TIMER1);
    smeasv(SMU1, found);
    OK(smeast(TIMER1, times));
    OK(adelay(2, delays));
    OK(asweepv(SMU1, 3, 0.01, levels));
    OK(asweepi(SMU1, 2, 0, currents));
    CHECK_NEAR(found[1], -2, 1e-6);
    CHECK_NEAR(found[2], 0.5, 1e-6);
    CHECK_NEAR(found[4], -2, 1e-6);
    CHECK(times[1] - times[0] >= 0.06 && times[2] - times[1] >= 0.01);
}

static void frozen(void)
{
    double i[11], levels[11], seen[11];
    int k;

    across(R1K);
    smeasi(SMU1, i);
    rtfary(levels);
    OK(rttrigary(seen));
    OK(trigig(SMU1, 3.5e-3));
    OK(trigvl(SMU1, -1));
    OK(sweepv(SMU1, 0, 10, 10, 0));
    for (k = 0; k <= 10; k++) {
        CHECK_EQ(levels[k], k < 4 ? k : 4);
        CHECK_WITHIN(i[k], levels[k] / 1e3, 1e-9);
        CHECK_WITHIN(seen[k], i[k], 1e-9);
    }
}

static void breakdown(void)
{
    double *levels = blank(41), result;

    across(ANODE);
    rtfary(levels);
    OK(trigil(SMU1, -1e-5));
    setmode(SMU1, KI_LIM_MODE, KI_VALUE);
    lorangei(SMU1, 1e-6);
    OK(bsweepv(SMU1, 0, -40, 41, 0, &result));
    CHECK_EQ(result, -31);
    CHECK_EQ(levels[31], -31);
    CHECK_EQ(levels[32], UNTOUCHED);
    CHECK_WITHIN(volts(SMU1), 0, 1e-6);

    clrscn();
    rtfary(levels);
    OK(bsweepv(SMU1, 0, -20.1, 41, 0, &result));
    CHECK(result == -20.1 && levels[40] == -20.1);
    free(levels);

    across(R1K);
    OK(trigvg(SMU1, 2.5));
    OK(bsweepi(SMU1, 1e-3, 5e-3, 5, 0, &result));
    CHECK_NEAR(result, 3e-3, 1e-12);

    /* In compliance the indicator satisfies any trigXg. */
    across(R1K);
    limiti(SMU1, 2.5e-3);
    trigig(SMU1, 1);
    bsweepv(SMU1, 1, 9, 9, 0, &result); CHECK_EQ(result, 3);
    OK(clrtrg());
    OK(trigcomp(SMU1, 0));
    bsweepv(SMU1, 9, 1, 9, 0, &result); CHECK_EQ(result, 2);

    clrtrg();
    trigig(SMU1, 1.5e-3);
    bsweepv(SMU1, 0, -2, 3, 0, &result); CHECK_EQ(result, -2);
    OK(setmode(KI_SYSTEM, KI_TRIGMODE, KI_ABSOLUTE));
    OK(setmode(KI_SYSTEM, KI_TRIGMODE, KI_AVERAGE));
    OK(setmode(KI_SYSTEM, KI_AVGNUMBER, 3));
    bsweepv(SMU1, 0, -2.4, 7, 0, &result); CHECK_NEAR(result, -1.6, 1e-12);

    clrtrg();
    enable(TIMER1);
    OK(trigtl(TIMER1, 1e5));
    bsweepv(SMU1, 1, 2, 3, 0, &result); CHECK_EQ(result, 1);
    clrtrg();
    OK(trigtg(TIMER1, 1e5));
    bsweepv(SMU1, 1, 2, 3, 0, &result); CHECK_EQ(result, 2);
}

static void searches(void)
{
    double *levels = blank(3), unused = UNTOUCHED, result;

    /* The manual's figure: 0 to 20 V in three steps. */
    across(R1M);
    rtfary(levels);
    smeasi(SMU1, &unused);
    trigig(SMU1, 1e-3);
    OK(searchv(SMU1, 0, 20, 3, 0, &result));
    CHECK(levels[0] == 10 && levels[1] == 15 && levels[2] == 17.5 && result == 18.75);
    CHECK_EQ(unused, UNTOUCHED);
    CHECK_NEAR(volts(SMU1), 18.75, 1e-6);
    free(levels);
    clrscn();
    trigig(SMU1, 0);
    searchv(SMU1, 0, 20, 3, 0, &result);
    CHECK_EQ(result, 1.25);

    across(R1K);
    trigvl(SMU1, -1.234);
    OK(searchi(SMU1, 0, -5e-3, 16, 0, &result));
    CHECK_WITHIN(result, -1.234e-3, 5e-3 / 65536);

    /* The gate voltage for 0.5 mA in saturation is vto + 1. */
    transistor();
    forcev(SMU1, 5);
    trigig(SMU1, 0.5e-3);
    searchv(SMU2, 0, 4, 16, 0, &result);
    CHECK_WITHIN(result, 1.7, 1e-4);
    clrtrg();
    FAILS(searchv(SMU2, 0, 4, 8, 0, &result), -122);
    CHECK_EQ(result, MEAS_NOT_PERFORMED);
}

int main(void)
{
    linear();
    listed();
    frozen();
    breakdown();
    searches();
    return check_summary();
}
