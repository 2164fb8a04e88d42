#include "ohm.h"

int trap16_long_lists()
{
    CHECK_EQ(conpin(35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57,
                    58, 59, 60, 61, 62, 1, 64, SMU1, KI_EOC), 0);
    CHECK_EQ(conpin(GND, CHUCK, KI_EOC), 0);
    CHECK_EQ(conpin(SMU1L, 2, KI_EOC), 0);
    CHECK_NEAR(amps_at_one_volt(), 1 / 1e3 + 1 / 4e3, 1e-5);
    return check_summary();
}
