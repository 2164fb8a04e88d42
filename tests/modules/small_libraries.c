/* secnds, the Windows clocks and the drivers' globals. The simulated tester's clock makes the times exact. */
#include <Windows.h>
#include <cmtr_hp4284.h>
#include <par_util.h>
#include <pulsestruct.h>
#include "check.h"

extern int debug, HP4284LibInit;
extern pulse_struct *currentpulse;

__declspec( dllexport ) BOOL small_libraries()
{
    LARGE_INTEGER rate, before, after;
    double start = secnds(0.0), waited;
    DWORD ticks = GetTickCount();

    CHECK(start >= 0 && start < 86401);
    CHECK(QueryPerformanceFrequency(&rate) && QueryPerformanceCounter(&before));
    Sleep(1500000);
    delay(500000);
    CHECK(QueryPerformanceCounter(&after));
    CHECK_WITHIN((double)(after.QuadPart - before.QuadPart) / rate.QuadPart, 2000, 0.01);
    CHECK_WITHIN(GetTickCount() - ticks, 2000e3, 10);
    CHECK_WITHIN(secnds(start), 2000, 0.01);
    CHECK(!QueryPerformanceCounter(NULL) && !QueryPerformanceFrequency(NULL));

    /* A loop that only watches the clock must end. */
    start = secnds(0.0);
    while ((waited = secnds(start)) < 0.05)
        continue;
    CHECK_WITHIN(waited, 0.05, 2e-3);

    /* Also after an error, when the tester takes no more calls. */
    CHECK(forcev(SMU1, 1e9) != 0);
    for (ticks = GetTickCount(); GetTickCount() - ticks < 20;)
        continue;
    devint();

    CHECK(debug == 0 && HP4284LibInit == 0 && currentpulse == NULL);
    return check_summary();
}
