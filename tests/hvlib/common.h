/* What the HVLib tests share. The netlist is devices.cir. */
#include <lptdef.h>
#include <HVLib_proto.h>

#include "check.h"

enum { NONE = -1, OPEN1 = 62, OPEN2, SPARE, NOT_A_PIN = 99 };

/* The high pins, then the low ones. */
#define PAIR(high, low) high, NONE, NONE, low, NONE, NONE
#define ARRAY(name) name, (int)(sizeof name / sizeof *name)

#define LOAD 1, 2
#define DIODE 5, 6
#define SHORTED 7, 8
#define DRAIN 9
#define GATE 10
#define SOURCE 11
