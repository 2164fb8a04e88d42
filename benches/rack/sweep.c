/* Times one kind of work on a 1 kohm resistor between SMU1 and SMU2. Each line of input starts a run,
 * which is answered with its seconds. */
#include <lptdef.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { POINTS = 101 };

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void)
{
    double first[POINTS], second[POINTS];
    char line[16];

    conpin(SMU1, 1, 0);
    conpin(SMU2, 2, 0);
    while (fgets(line, sizeof line, stdin)) {
        double start = now(), seconds;
        if (line[0] == 's') {
            clrscn();
            smeasi(SMU1, first);
            smeasi(SMU2, second);
            sweepv(SMU1, 0.01, 1.01, POINTS - 1, 0);
        } else {
            forcev(SMU1, 0.5);
            measi(SMU1, first);
        }
        seconds = now() - start;
        if (getlpterr() || (line[0] == 's' && (fabs(first[100] - 1.01e-3) > 1e-8 || fabs(second[100] + 1.01e-3) > 1e-8)))
            return 1;
        printf("%g\n", seconds);
        fflush(stdout);
    }
    return 0;
}
