#include "ohm.h"

int trap19_point_counts()
{
    double amps[9] = { [8] = -1 }, forced[5] = { [4] = -1 }, result;

    connect_resistor();
    smeasi(SMU1, amps);
    sweepv(SMU1, 1.0, 4.0, 3, 0.0);
    sweepv(SMU1, 5.0, 8.0, 3, 0.0);
    for (int n = 0; n < 8; n++)
        CHECK_NEAR(amps[n], (n + 1) * 1e-3, 1e-5);
    CHECK_EQ(amps[8], -1);

    clrscn();
    rtfary(forced);
    trigig(SMU1, 1.0);
    bsweepv(SMU1, 1.0, 4.0, 4, 0.0, &result);
    CHECK(forced[0] == 1.0 && forced[3] == 4.0 && forced[4] == -1);
    return check_summary();
}
