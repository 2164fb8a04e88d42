#include <sys/mman.h>
#include "ohm.h"

int trap18_short_lived_scan_arrays()
{
    /* Unlike free, munmap makes any later touch a crash. */
    double *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    double *forced = page, *triggers = page + 16, *amps = page + 32, result;

    connect_resistor();
    rtfary(forced);
    rttrigary(triggers);
    smeasi(SMU1, amps);
    trigig(SMU1, 1.0);
    bsweepv(SMU1, 0.0, 2.0, 5, 0.0, &result);
    CHECK_EQ(forced[4], 2.0);
    CHECK_NEAR(triggers[4], 2e-3, 1e-5);
    CHECK_NEAR(amps[2], 1e-3, 1e-5);
    munmap(page, 4096);
    CHECK_EQ(devint(), 0);
    return check_summary();
}
