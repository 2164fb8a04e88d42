/* Measures, and then logs in a directory where the relative LPT_CONFIG no longer leads anywhere. */
#include <kdf.h>
#include <parlib_proto.h>
#include <unistd.h>

int main(void)
{
    LOT lot = { "L" };
    WAFER wafer = { "W", "", 1, 1 };
    SITE site = { "1" };
    PARAM ohms = { "r" };

    ohms.value = res(1, 2, -1, 1e-3);
    if (chdir("results"))
        return 1;
    PutLot(&lot, CREATELOT);
    PutWafer(&lot, &wafer);
    PutSite(&lot, &wafer, &site);
    PutParam(&lot, &wafer, &site, &ohms);
    EndSite();
    EndWafer();
    return EndLot() < 0;
}
