#include <lptdef.h>
#include "check.h"

static void dirty_the_stack()
{
    volatile double junk[64];
    for (int n = 0; n < 64; n++)
        junk[n] = 1e30;
}

static double unset_sum()
{
    double sum;
    for (int n = 1; n <= 4; n++)
        sum += n;
    return sum;
}

int trap10_undefined_behaviour()
{
    struct { int used[4], spare; } overrun;
    char text[32] = "a", line[16];
    FILE *file = tmpfile();
    int n;

    sprintf(text, "%s,%d", text, 1);
    CHECK_TEXT(text, "a,1");

    fputs("short\n", file);
    rewind(file);
    CHECK_TEXT(fgets(line, 256, file), "short\n");
    fclose(file);

    dirty_the_stack();
    CHECK_EQ(unset_sum(), 10);

    /* An optimiser takes this loop to be endless. */
    for (n = 0; n <= 4; n++)
        overrun.used[n] = n;
    CHECK_EQ(n, 5);
    return check_summary();
}
