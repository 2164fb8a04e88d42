/* Two tests of one wafer id, in different slots. */
#include "lot.h"

static LOT lot = { "R" };
static SITE site = { "1" };

static void log_wafer(int slot)
{
    WAFER wafer = { "W1" };
    PARAM param = { "r" };

    wafer.slot = param.value = slot;
    PutWafer(&lot, &wafer);
    PutSite(&lot, &wafer, &site);
    PutParam(&lot, &wafer, &site, &param);
    EndSite();
    EndWafer();
}

int main(void)
{
    WAFER named = { "W1" };
    PARAM got;

    PutLot(&lot, CREATELOT);
    log_wafer(1);
    log_wafer(3);
    CHECK_EQ(EndLot(), OK);

    CHECK_EQ(GetParam(&lot, &named, &site, NULL, &got), 2);
    named.slot = 7;
    CHECK_EQ(GetParam(&lot, &named, &site, NULL, &got), 2);
    named.slot = 3;
    CHECK(GetParam(&lot, &named, &site, NULL, &got) == 1 && got.value == 3);
    CHECK_EQ(DeleteWafer(&lot, &named), OK);
    named.slot = 0;
    CHECK(GetParam(&lot, &named, &site, NULL, &got) == 1 && got.value == 1);
    return check_summary();
}
