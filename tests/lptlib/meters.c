/* Instruments that a bench rack does not have. */
#include "parts.h"

int main(void)
{
    double c;

    conpin(SMU1, R1K, 0);
    conpin(IMTR1H, R1K + 1, 0);
    conpin(IMTR1L, GND, 0);
    forcev(SMU1, 2);
    CHECK_NEAR(amps(IMTR1), 2e-3, 1e-6);

    /* The two terminals' biases add up across the junction. */
    devint();
    conpin(CMTR1H, VARACTOR, 0);
    conpin(CMTR1L, VARACTOR + 1, 0);
    OK(forcev(CMTR1H, -30));
    OK(forcev(CMTR1L, 30));
    measc(CMTR1, &c);
    CHECK_NEAR(c, 10e-12 / sqrt(1 + 60 / 0.8), 1e-3);
    forcev(CMTR1L, 0);
    forcev(CMTR1H, 1.5);
    measc(CMTR1, &c);
    CHECK_EQ(c, INST_OVERRANGE);

    /* A bound SMU takes the bias past the meter's own 30 V. */
    OK(insbind(CMTR1, SMU3));
    OK(forcev(SMU3, -100));
    measc(CMTR1, &c);
    CHECK_NEAR(c, 10e-12 / sqrt(1 + 100 / 0.8), 1e-3);
    OK(forcev(CMTR1, -50));
    CHECK_NEAR(volts(SMU3), -50, 1e-6);
    OK(insbind(CMTR1, SMU4));
    CHECK_EQ(status_of(SMU3, KI_VPVALUE), 0);
    FAILS(addcon(CMTR1H, GND, 0), -103);
    FAILS(forcev(CMTR1, -50), -200);
    FAILS(insbind(SMU1, SMU2), -142);

    /* Eight SMUs and ground at once. */
    {
        int n;
        for (n = 0; n < 8; n++)
            OK(conpin(SMU1 + 2 * n, n == 7 ? R1K : 40 + n, 0));
        OK(conpin(GND, R1K + 1, 0));
        forcev(SMU8, 1);
        CHECK_NEAR(amps(SMU8), 1e-3, 1e-6);
    }
    return check_summary();
}
