/* The resistance between pins 1 and 2, which is how these tests see what is under the probes. */
#include <lptdef.h>
#include <prb.h>

#include "check.h"

#define IS_OPEN(resistance) (fabs(resistance) > 1e9)

static __inline__ double ohms(void)
{
    double amps = 0;

    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
    forcev(SMU1, 1.0);
    delay(10);
    measi(SMU1, &amps);
    devint();
    return 1.0 / amps;
}
