#include "ohm.h"

int trap23_address_of_an_array()
{
    double amps[3], volts[3] = { 1, 2, 4 };
    connect_resistor();
    smeasi(SMU1, &amps);
    asweepv(SMU1, 3, 0.0, &volts);
    CHECK_NEAR(amps[2], 4e-3, 1e-5);
    return check_summary();
}
