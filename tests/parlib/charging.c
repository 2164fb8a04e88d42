/* A reading taken on a charging ramp must never pass for a result. */
#include "common.h"

#define NMOS 9, 10, 11, NONE
#define PMOS 12, 13, 14, NONE

int main(void)
{
    CHECK_EQ(bkdn(1, 2, NONE, 100e-9, 20), VOLTAGE_LIMIT);
    CHECK_EQ(bkdn(1, 2, NONE, -10e-9, 20), VOLTAGE_LIMIT);
    CHECK_EQ(fimv(1, 3, NONE, NONE, 2, NONE, NONE, NONE, NULL, 100e-9), VOLTAGE_LIMIT);
    CHECK_NEAR(bkdn(3, 4, NONE, 100e-9, 20), 12, 1e-3);
    CHECK_NEAR(res(5, 6, NONE, 100e-9), 100e6, 2e-3);
    CHECK_NEAR(vgsat(NMOS, 100e-9, 15, 0), 3 + sqrt(100e-9 / 0.25), 1e-4);
    /* 100 nA takes 200 s to bring 1 uF to the limit. */
    CHECK_EQ(bkdn(7, 8, NONE, 100e-9, 20), FAILED);

    CHECK_WITHIN(vtati(NMOS, 0, 10, 5, 0, 1e-3, 12), 3 + sqrt(1e-3 / 0.25), 10 / 4096.0);
    CHECK_WITHIN(vtati(PMOS, 0, -20, -5, 0, -1e-3, 12), -3 - sqrt(1e-3 / 0.25), 20 / 4096.0);
    CHECK_WITHIN(vt14(PMOS, 0, -10, -5, 0, -250e-6, 14), -3, 2e-3);
    return check_summary();
}
