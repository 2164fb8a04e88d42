/* With LPT_DUT the probes start in contact, yet a loading loop still finds all 25 wafers. */
#include "ohms.h"

int main(void)
{
    char id[32], expected[32];
    int wafers = 0;

    CHECK_NEAR(ohms(), 1000, 1e-4);
    PrInit(PR_MODE_EXTERNAL, 12.5, 14, 4, 4, PR_METRIC, 0);
    PrChuck(PR_CHUCK_DOWN);
    while (PrLoad() == PR_WAFERCOMPLETE && wafers < 99) {
        sprintf(expected, "SIM-%02d", ++wafers);
        PrReadId(id);
        CHECK_TEXT(id, expected);
        PrMove(wafers % 9, 3, 0);
        PrRelMove(1.25, -0.4);
        PrChuck(PR_CHUCK_UP);
        CHECK_NEAR(ohms(), 1000, 1e-4);
        CHECK_EQ(PrMove(100, 100, 0), MOVE_FAIL);
    }
    CHECK_EQ(wafers, 25);
    return check_summary();
}
