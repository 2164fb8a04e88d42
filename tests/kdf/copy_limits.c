/* Copies lark's limits under another name, with one of them edited, and logs a site at x = 3, y = 2. */
#include <kdf.h>

int main(void)
{
    LIMITCODE from = {"lark"}, to = {"copy"};
    LIMIT *limits = CreateNewLimit();
    LOT lot = {"new"};
    WAFER wafer = {"W1"};
    SITE site = {"s", 2, 3};

    if (GetLimit(&from, limits) < 0)
        return 1;
    limits->speclow = 2;
    return PutLimit(&to, limits) < 0 || PutLot(&lot, CREATELOT) < 0 || PutWafer(&lot, &wafer) < 0
        || PutSite(&lot, &wafer, &site) < 0 || EndLot() < 0;
}
