#include "ohm.h"

int trap15_no_pin()
{
    CHECK_EQ(conpin(SMU1, -1, 1, -1, -1, 3, KI_EOC), 0);
    CHECK_EQ(conpin(GND, 2, -1, 4, KI_EOC), 0);
    CHECK_NEAR(amps_at_one_volt(), 1.5e-3, 1e-5);

    /* An unused pin of 0 ends the list, so pin 3 stays open. */
    conpin(SMU1, 1, 0, 3, KI_EOC);
    conpin(GND, 2, 4, KI_EOC);
    CHECK_NEAR(amps_at_one_volt(), 1e-3, 1e-5);
    return check_summary();
}
