/* Opens the tester and the prober, and fails if either cannot be used. */
#include <lptdef.h>
#include <prbgen_proto.h>

int main(void)
{
    int has[6];
    double amps;

    conpin(SMU1, 1, 0);
    forcev(SMU1, 1.0);
    measi(SMU1, &amps);
    return getlpterr() != 0 || PrCheckOptions(has, has + 1, has + 2, has + 3, has + 4, has + 5) < 0;
}
