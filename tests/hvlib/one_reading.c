/* With an argument it calibrates first. Prints each status, and the picofarads of the 470 pF capacitor. */
#include "common.h"

int main(int argc, char **argv)
{
    double cp, gp, d, leakage;
    int status;

    if (argc > 1)
        printf("%d ", hvcv_genCompData(LOAD, SPARE, 2, 1e5, 0, 0));
    status = hvcv_test_basic(PAIR(3, 4), 1, 1e5, 100, &cp, &gp, &d, &leakage);
    printf("%d %.3g", status, cp * 1e12);
    return 0;
}
