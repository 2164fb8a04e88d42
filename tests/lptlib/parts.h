/* The pins of parts.cir. */
#ifndef PARTS_H
#define PARTS_H

#include <lptdef.h>
#include "check.h"

enum {
    R1K = 1, R1M = 3, R1G = 5, ANODE = 7, CATHODE = 8, DRAIN = 9, GATE = 10, SOURCE = 11, BODY = 12,
    C100P = 13, LOSSY = 15, TOP = 17, TAP = 18, BOTTOM = 19, SLOW = 20, SLOW_CAP = 21, SLOW_LOW = 22,
    R10 = 23, VARACTOR = 25, TO_CHUCK = 27, OPEN = 30
};

#define OK(call) CHECK_EQ(call, 0)
/* The call gives this error, which is then cleared. */
#define FAILS(call, status) do { CHECK_EQ(call, status); CHECK_EQ(getlpterr(), status); devint(); } while (0)

/* Starts afresh, with SMU1 across a part whose pins are `pin` and the next. */
static __inline__ void across(int pin)
{
    OK(devint());
    OK(conpin(SMU1, pin, 0));
    OK(conpin(GND, pin + 1, 0));
}

/* Starts afresh, with SMU1 on the drain and SMU2 on the gate. */
static __inline__ void transistor(void)
{
    OK(devint());
    OK(conpin(SMU1, DRAIN, 0));
    OK(conpin(SMU2, GATE, 0));
    OK(conpin(SMU1L, SMU2L, GND, SOURCE, BODY, KI_EOC));
}

static __inline__ double volts(int id) { double v = -1; OK(measv(id, &v)); return v; }
static __inline__ double amps(int id) { double i = -1; OK(measi(id, &i)); return i; }
static __inline__ double status_of(int id, unsigned code) { double x = -1; OK(getstatus(id, code, &x)); return x; }

#endif
