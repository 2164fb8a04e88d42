/* Runs on realism.toml. */
#include "parts.h"

static double scatter(double range, double plc)
{
    double x, sum = 0, squares = 0;
    int k, count = 400;

    rangei(SMU1, range);
    setmode(SMU1, KI_INTGPLC, plc);
    for (k = 0; k < count; k++) {
        intgi(SMU1, &x);
        sum += x;
        squares += x * x;
    }
    return sqrt(squares / count - sum * sum / count / count);
}

int main(void)
{
    double x, v[2], t[2];

    /* 10 ppm of the range at one cycle, falling with the root of the aperture. */
    across(R1M);
    CHECK_NEAR(scatter(1e-2, 1), 1e-7, 0.15);
    CHECK_NEAR(scatter(1e-2, 9), 1e-7 / 3, 0.15);
    CHECK_NEAR(scatter(1e-3, 1), 1e-8, 0.15);

    /* A short aperture sees the mains' rms, and a whole cycle none of it. */
    CHECK_NEAR(scatter(1e-6, 0.01), 1e-9 / sqrt(2), 0.15);
    CHECK_NEAR(scatter(1e-6, 1), 1e-11, 0.15);

    across(OPEN);
    forcev(SMU1, 100);
    intgi(SMU1, &x);
    CHECK_NEAR(x, 100e-12, 1e-3);
    printf("%.17g\n", x);

    across(OPEN);
    enable(TIMER1);
    rangev(SMU1, 20);
    forcei(SMU1, 1e-8);
    bmeasv(SMU1, v, 2, 0.1, TIMER1, t);
    CHECK_NEAR((v[1] - v[0]) / (t[1] - t[0]), 100, 0.01);

    /* The meter is blind to the pins' capacitance to ground, but not to its own stray. */
    devint();
    conpin(CMTR1H, C100P, 0);
    conpin(CMTR1L, C100P + 1, 0);
    intgc(CMTR1, &x);
    CHECK_NEAR(x, 102e-12, 1e-3);
    OK(setmode(CMTR1, KI_CVU_OPEN_COMPENSATE, 1));
    intgc(CMTR1, &x);
    CHECK_NEAR(x, 100e-12, 1e-3);
    return check_summary();
}
