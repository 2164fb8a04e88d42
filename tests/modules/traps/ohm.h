/* The devices of devices.cir, as the traps use them. */
#include <lptdef.h>
#include "check.h"

/* Puts SMU1 across the 1 kilohm resistor. */
static __inline__ void connect_resistor(void)
{
    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
}

/* The current that 1 V from SMU1 drives through the present connections, which it then clears. */
static __inline__ double amps_at_one_volt(void)
{
    double amps;
    forcev(SMU1, 1.0);
    measi(SMU1, &amps);
    devint();
    return amps;
}
