#include <keithley.h>
#include "check.h"

int trap22_return_values()
{
    double amps;
    CHECK(!conpin(SMU1, 1, 0) && !conpin(GND, 2, 0) && !limiti(SMU1, 1e-2) && !forcev(SMU1, 1.0));
    CHECK(!measi(SMU1, &amps) && !devint());

    /* Code that ignores a failure must not then get a reading that looks right. */
    CHECK(forcev(SMU1, 1e9) != 0);
    measi(SMU1, &amps);
    CHECK(amps >= 1e21);
    devint();
    return check_summary();
}
