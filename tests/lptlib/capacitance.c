#include "parts.h"

#define OMEGA (2 * M_PI * 100e3)

static void meter_across(int pin)
{
    OK(devint());
    OK(conpin(CMTR1H, pin, 0));
    OK(conpin(CMTR1L, pin + 1, 0));
}

/* The abrupt junction's law, for a reverse bias. */
static double junction(double reverse)
{
    return 10e-12 / sqrt(1 + reverse / 0.8);
}

static void single_readings(void)
{
    double c, g, d = 1e-7 / (OMEGA * 10e-12);

    meter_across(LOSSY);
    OK(measc(CMTR1, &c)); CHECK_NEAR(c, 10e-12, 1e-4);
    OK(measg(CMTR1, &g)); CHECK_NEAR(g, 1e-7, 1e-4);
    OK(intgc(CMTR1, &c)); CHECK_NEAR(c, 10e-12, 1e-4);
    OK(intgg(CMTR1, &g)); CHECK_NEAR(g, 1e-7, 1e-4);
    OK(avgc(CMTR1, &c, 2, 0)); CHECK_NEAR(c, 10e-12, 1e-4);
    OK(avgg(CMTR1, &g, 2, 0)); CHECK_NEAR(g, 1e-7, 1e-4);
    OK(meascg(CMTR1, &c, &g)); CHECK_NEAR(c / g, 1e-4, 1e-4);
    OK(intgcg(CMTR1, &c, &g)); CHECK_NEAR(c / g, 1e-4, 1e-4);
    OK(avgcg(CMTR1, &c, &g, 2, 0)); CHECK_NEAR(c / g, 1e-4, 1e-4);

    OK(setmode(CMTR1, KI_CVU_MEASURE_MODEL, KI_CVU_TYPE_CSRS));
    meascg(CMTR1, &c, &g);
    CHECK_NEAR(c, 10e-12 * (1 + d * d), 1e-4);
    CHECK_NEAR(g, 1e7 * d * d / (1 + d * d), 1e-3);
    setmode(CMTR1, KI_CVU_MEASURE_MODEL, KI_CVU_TYPE_CPD);
    OK(setmode(CMTR1, KI_CVU_FREQ, 1e6));
    meascg(CMTR1, &c, &g);
    CHECK_NEAR(g, d / 10, 1e-3);

    meter_across(C100P);
    OK(rangec(CMTR1, 5e-12));
    CHECK_EQ(status_of(CMTR1, KI_CPRANGE), 10e-12);
    OK(meascg(CMTR1, &c, &g));
    CHECK(c == 1e22 && g == 1e22);
    setauto(CMTR1);
    measc(CMTR1, &c); CHECK_NEAR(c, 100e-12, 1e-4);
    FAILS(measc(SMU1, &c), -152);
    FAILS(measv(CMTR1, &c), -152);
    FAILS(rangec(CMTR1, 1), -235);
    FAILS(forcev(CMTR1, 100), -200);
}

static void bias_sweep(void)
{
    double c[6][5], g[6][5];
    int k, n;

    meter_across(VARACTOR);
    OK(smeasc(CMTR1, c[0])); OK(smeasg(CMTR1, g[0]));
    OK(sintgc(CMTR1, c[1])); OK(sintgg(CMTR1, g[1]));
    OK(savgc(CMTR1, c[2], 2, 0)); OK(savgg(CMTR1, g[2], 2, 0));
    OK(smeascg(CMTR1, c[3], g[3]));
    OK(sintgcg(CMTR1, c[4], g[4]));
    OK(savgcg(CMTR1, c[5], g[5], 2, 0));
    OK(sweepv(CMTR1, 0, -4, 4, 0));
    for (n = 0; n < 6; n++)
        for (k = 0; k < 5; k++) {
            CHECK_NEAR(c[n][k], junction(k), 1e-3);
            CHECK_WITHIN(g[n][k], 0, 1e-10);
        }
    OK(forcev(CMTR1, -9));
    measc(CMTR1, &c[0][0]); CHECK_NEAR(c[0][0], junction(9), 1e-3);
    devclr();
    measc(CMTR1, &c[0][0]); CHECK_NEAR(c[0][0], junction(0), 1e-3);
}

int main(void)
{
    single_readings();
    bias_sweep();
    return check_summary();
}
