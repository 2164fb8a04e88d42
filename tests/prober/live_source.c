/* No source stays on while the chuck moves, and a query leaves sources alone. Runs with LPT_DUT. */
#include "ohms.h"

static double amps(void)
{
    double reading = -1;

    measi(SMU1, &reading);
    return reading;
}

static void bias(void)
{
    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
    forcev(SMU1, 2.0);
    CHECK_NEAR(amps(), 2e-3, 1e-4);
}

int main(void)
{
    int ready;

    bias();
    PrStatus(&ready, NULL, NULL, NULL, NULL);
    CHECK_NEAR(amps(), 2e-3, 1e-4);
    CHECK_EQ(PrMove(1, 0, 0), PR_MOVECOMPLETE);
    CHECK_WITHIN(amps(), 0, 1e-9);

    bias();
    PrChuck(PR_CHUCK_DOWN);
    PrChuck(PR_CHUCK_UP);
    CHECK_WITHIN(amps(), 0, 1e-9);

    bias();
    PrWriteRead("JY0001X0001\r\n", 13, NULL, 0, 10, 1);
    CHECK_WITHIN(amps(), 0, 1e-9);
    return check_summary();
}
