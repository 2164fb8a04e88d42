#include "check.h"

int trap07_vendor_calls_without_headers()
{
    int status = PrChuck(1);
    CHECK(status >= 0 || PrError() != 0);
    PrLoadProduct("wren", "A");
    OkMsgDlg("no header");
    ScrollMsgDlgMsg("no header");
    /* These need the prototypes that the build supplies: whole numbers for doubles, and a double back. */
    CHECK(fndtrg(0, 5) && !fndtrg(5, 0));
    CHECK_NEAR(tdelay(1, 1e-6, 30), 4e-3, 1e-3);
    return check_summary();
}
