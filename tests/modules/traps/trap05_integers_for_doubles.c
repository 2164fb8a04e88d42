#include <lptdef.h>
#include "check.h"

int trap05_integers_for_doubles()
{
    double amps;
    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
    CHECK_EQ(setmode(SMU1, KI_INTGPLC, 0.5), 0);
    CHECK_EQ(setmode(SMU1, KI_LIM_MODE, KI_VALUE), 0);
    limiti(SMU1, 1e-3);
    forcev(SMU1, 2);
    rdelay(1);
    intgi(SMU1, &amps);
    CHECK_NEAR(amps, 1e-3, 1e-3);
    return check_summary();
}
