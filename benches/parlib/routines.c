/* Prints, for each routine on the demo wafer's first NMOS: its name, CPU seconds a call, and result. */
#include <stdio.h>
#include <time.h>

#include <parlib_proto.h>

#define LEAST_SECONDS 1.0

static double run_vtext2(void) { return vtext2(1, 2, 3, 4, 'N', 0, 2, 0.1, 0, 1e-7, 0.05, 20, NULL, NULL); }
static double run_vtati(void) { return vtati(1, 2, 3, 4, 0, 2, 0.1, 0, 1e-6, 12); }
static double run_bvdss1(void) { return bvdss1(1, 2, 3, 4, 5.05, 20.05, 151, 1e-6, 1e-3, 'N'); }

static void time_routine(const char *name, double (*routine)(void))
{
    /* The first call opens the tester and loads the solver. */
    double result = routine(), seconds;
    clock_t start = clock();
    long calls = 0;

    do {
        result = routine();
        calls++;
        seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    } while (seconds < LEAST_SECONDS);
    printf("%s %g %g\n", name, seconds / calls, result);
}

int main(void)
{
    time_routine("vtext2", run_vtext2);
    time_routine("vtati", run_vtati);
    time_routine("bvdss1", run_bvdss1);
    return 0;
}
