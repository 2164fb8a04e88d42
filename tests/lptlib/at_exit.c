/* Old programs clean up from atexit, which runs after the thread's own storage has been destroyed. */
#include <unistd.h>

#include "parts.h"

static void finish(void)
{
    across(R1K);
    forcev(SMU1, 2);
    CHECK_NEAR(amps(SMU1), 2e-3, 1e-6);
    FAILS(forcev(SMU1, 1e6), -200);
    if (check_summary() != 0)
        _exit(1);
}

int main(void)
{
    atexit(finish);
    across(R1K);
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);
    FAILS(forcev(SMU1, 1e6), -200);
    return 0;
}
