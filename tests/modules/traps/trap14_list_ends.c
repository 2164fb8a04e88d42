#include "ohm.h"

int trap14_list_ends()
{
    CHECK_EQ(KI_EOC, 0);
    conpin(SMU1, 1, KI_EOC);
    conpin(GND, 2, 0);
    CHECK_NEAR(amps_at_one_volt(), 1e-3, 1e-5);
    return check_summary();
}
