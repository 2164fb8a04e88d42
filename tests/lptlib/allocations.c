/* Counts the library's allocations, by standing in for glibc's. */
#include "parts.h"

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
static long allocations;

void *malloc(size_t size) { allocations++; return __libc_malloc(size); }
void *calloc(size_t count, size_t size) { allocations++; return __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { allocations++; return __libc_realloc(old, size); }

static long sweep(int steps)
{
    static double currents[2001];
    long before = allocations;
    smeasi(SMU1, currents);
    OK(sweepv(SMU2, 0, 3, steps, 0));
    clrscn();
    return allocations - before;
}

int main(void)
{
    long before;
    int k;

    transistor();
    forcev(SMU1, 2);
    sweep(100);
    amps(SMU1);
    CHECK(sweep(10) > 0);
    CHECK_EQ(sweep(2000), sweep(10));
    before = allocations;
    for (k = 0; k < 2000; k++) {
        forcev(SMU2, k * 1.5e-3);
        amps(SMU1);
    }
    CHECK_EQ(allocations, before);
    return check_summary();
}
