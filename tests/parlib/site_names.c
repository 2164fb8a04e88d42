/* A site's own routines serve the site's calls, and never the library's. The netlist is mosfet.cir. */
#include <lptdef.h>
#include <PARLIB400_proto.h>
#include <PARLib_proto.h>

#include "check.h"

extern int fndtrg();

static int site_calls;

double vtati(int d, int g, int s, int sub, double vlow, double vhigh, double vds, double vbs, double ithr, int niter)
{
    return ++site_calls;
}

double tdelay(int npin, double i, double v) { return ++site_calls; }

int fndtrg(double low, double high) { return ++site_calls; }

int main(void)
{
    double bvdss = 3, vtext2 = 4, seconds;

    CHECK_EQ(vtati(1, 2, 3, 4, 0, 2, 3, 0, 5e-6, 16), 1);
    CHECK_EQ(tdelay(1, 1e-6, 30), 2);
    CHECK_EQ(fndtrg(0.0, 1.0), bvdss);

    CHECK_WITHIN(vtati_400(1, 2, 3, 4, 0, 2, 3, 0, 5e-6, 16), 0.8, 1e-4);
    CHECK_WITHIN(vt14(1, 2, 3, 4, 0, 2, 3, 0, 5e-6, 16), 0.7, 1e-4);
    CHECK_NEAR(tdelay_400(1, 1e-6, 30), vtext2 * 1e-3, 1e-5);
    CHECK_EQ(fndtrg_400(1, 0), 0);
    enable(TIMER1);
    kdelay(1, 1e-6, 30);
    imeast(TIMER1, &seconds);
    CHECK_NEAR(seconds, 4e-3, 1e-5);
    CHECK_EQ(site_calls, 3);
    return check_summary();
}
