#include "ohm.h"

int trap17_conpin_after_conpth()
{
    CHECK_EQ(conpth(1, VIMS1H, 1, 0), 0);
    CHECK_EQ(conpin(VIMS1L, 2, 0), 0);
    CHECK_NEAR(amps_at_one_volt(), 1e-3, 1e-5);
    return check_summary();
}
