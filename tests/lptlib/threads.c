/* Threads share the tester, each with an SMU of its own. */
#include <pthread.h>
#include "parts.h"

static const int pins[] = { R1K, R1M, R10, TOP };
static const double ohms[] = { 1e3, 1e6, 10, 1e3 };

static void *work(void *argument)
{
    long n = (long)argument, wrong = 0;
    int k;

    for (k = 1; k <= 200; k++) {
        double i, v = k * 1e-4;
        wrong += forcev(SMU1 + 2 * n, v) || measi(SMU1 + 2 * n, &i) || fabs(i * ohms[n] / v - 1) > 1e-5;
    }
    return (void *)wrong;
}

int main(void)
{
    pthread_t threads[4];
    long n;
    void *wrong;

    for (n = 0; n < 4; n++) {
        conpin(SMU1 + 2 * n, pins[n], 0);
        conpin(GND, pins[n] + 1, 0);
    }
    for (n = 0; n < 4; n++)
        OK(pthread_create(&threads[n], NULL, work, (void *)n));
    for (n = 0; n < 4; n++) {
        pthread_join(threads[n], &wrong);
        CHECK(wrong == NULL);
    }
    return check_summary();
}
