/* Every routine that searches or sweeps must give a slow device's true value, wherever its range begins and ends.
   The arguments are the MOSFET's threshold, a range's two ends as shares of the room on either side, and whether
   the tester is noisy. */
#include <stdlib.h>

#include "common.h"

#define MOSFET 1, 2, 3, NONE
#define JFET 4, 5, 6, NONE
#define NPN 7, 8, 9, NONE
#define ZENER 10, 11, 11, NONE

int main(int count, char **arguments)
{
    const double vt = atof(arguments[1]), below = atof(arguments[2]), above = atof(arguments[3]);
    const double low = vt - 0.3 - below * (vt - 0.3), high = vt + 0.5 + 10 * above, step = (high - low) / 4096;
    double a, b, c, id[11], vg[11], found;
    const int noisy = atoi(arguments[4]);
    int flag;

    (void)count;
    /* Id = (Vgs - Vt)^2 in saturation, and 2 Vds (Vgs - Vt - Vds / 2) below it. */
    CHECK_WITHIN(vtati(MOSFET, low, high, 5, 0, 250e-6, 12), vt + sqrt(250e-6), step);
    CHECK_WITHIN(vtati(MOSFET, high, low, 5, 0, 250e-6, 12), vt + sqrt(250e-6), step);
    CHECK_WITHIN(vt14(MOSFET, low, high, 5, 0, 250e-6, 12), vt, 2 * step);
    CHECK_EQ(vtati(MOSFET, low, vt - 0.1, 5, 0, 250e-6, 12), AT_STOP);
    CHECK_WITHIN(vg2(MOSFET, 'N', 1e-4, 2, 5, 0, low, high, 30, &a, &flag), vt + sqrt(1e-4), 2e-4);
    CHECK_WITHIN(vtext(MOSFET, 'N', low, high, 1e-3, 0, 1e-5, 0.05, 20, &a, &flag), vt + 5e-4, 2e-3);
    CHECK_WITHIN(vtext2(MOSFET, 'N', low, high, 1e-3, 0, 1e-5, 0.1, 20, &a, &flag), vt + 5e-4, 2e-3);
    vtext3(MOSFET, low, high + 2, 1e-3, 0, 40, &a, &found, &flag);
    /* The steepest of many equal slopes is the noisiest, and it is extrapolated over up to 16 V. */
    CHECK_WITHIN(found, vt + 5e-4, noisy ? 5e-2 : 5e-3);
    idvsvg(MOSFET, vt + 1, high + 2, 1e-3, 0, 11, id, vg);
    for (int point = 0; point < 11; point++)
        CHECK_NEAR(id[point], 2e-3 * (vg[point] - vt - 5e-4), 5e-3);

    /* Id = 1 mA (Vgs + 2)^2 */
    CHECK_WITHIN(vp(JFET, 5, 0.1, 0.04, -2 - 8 * below, -1.5 * above, &a, &b, &flag), -1.6, 3e-3);
    vp1(JFET, 4e-5, 5, -1.5 * above, -2 - 8 * below, 1e-5, &a, &found);
    CHECK_WITHIN(found, -1.8, 3e-3);
    CHECK_NEAR(gm(JFET, 5, 0.1, -1, 0.01 + 0.1 * above, 1e-5, &flag), 2e-3, 5e-3);

    CHECK_NEAR(beta3a(NPN, 1e-4, 5, 9e-7 * below, 2e-6 + 1e-4 * above, 0, &a, &b, &c), 100, 5e-3);
    CHECK_NEAR(b, 1e-4, 5e-3);
    CHECK_NEAR(beta2a(NPN, 1e-4, 5, -9e-5 * below, -2e-4 - 1e-3 * above, 0, &a, &b, &c), 100, 5e-3);
    CHECK_NEAR(a, 1e-4, 5e-3);

    /* The first step that reaches 30 V. */
    found = bvdss1(ZENER, 25 * below, 35 + 60 * above, 101, 1e-6, 1e-3, 'N');
    CHECK(found >= 30 - 1e-3 && found <= 30 + (35 + 60 * above - 25 * below) / 100);
    return check_summary();
}
