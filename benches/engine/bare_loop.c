/* The benchmark's lot with no engine: the same moves and PARLib calls, and no limits or lot file. */
#include <lptdef.h>
#include <parlib_proto.h>
#include <prb.h>
#include <prb_proto.h>

int main(int argc, char **argv)
{
    int sites = atoi(argv[argc - 1]), slot, site;
    double x, y, sum = 0;
    int flag;

    lpt_prober_name_lot("BENCH");
    PrSetDiam(200);
    PrInit(PR_MODE_EXTERNAL, DIE_MM, DIE_MM, 0, 0, PR_METRIC, 0);
    for (slot = 1; slot <= WAFERS; slot++) {
        PrGetWafer(1, slot);
        for (site = 0; site < sites; site++) {
            PrMove(site % COLUMNS - COLUMNS / 2, site / COLUMNS - sites / COLUMNS / 2, 0);
            PrChuck(PR_CHUCK_UP);
#include "calls.h"
        }
        PrChuck(PR_CHUCK_DOWN);
    }
    printf("%g\n", sum);
    return 0;
}
