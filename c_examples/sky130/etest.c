/*
 * Five electrical test parameters of SkyWater's SKY130 process, beside the limits that it publishes for
 * sky130_fd_pr__nfet_01v8. docs/reference/parlib.md tells how to run this.
 */
#include <stdio.h>

#include <lptdef.h>
#include <parlib_proto.h>

#define VDD 1.8
#define VDS_LINEAR 0.1
#define NOT_MEASURED 1e23

/* Each transistor's drain pin. Its gate, source and body follow. */
enum { LARGE = 1, NARROW = 5, SHORT = 9, SMALL = 13 };

static int unmeasured;

/* By maximum slope, in steps of 10 mV. */
static double threshold(int drain)
{
    double slope, intercept;
    int flag;

    vtext3(drain, drain + 1, drain + 2, drain + 3, 0.0, VDD, VDS_LINEAR, 0.0, 181, &slope, &intercept, &flag);
    return flag == 0 ? intercept - VDS_LINEAR / 2 : NOT_MEASURED;
}

static double milliamps(int drain)
{
    return 1e3 * idsat(drain, drain + 1, drain + 2, drain + 3, VDD, 0.0);
}

static void report(const char *name, const char *size, double value, const char *unit, double low, double high)
{
    const char *verdict = value < low ? "low" : value > high ? "high" : "pass";

    if (value >= NOT_MEASURED) {
        verdict = "not measured";
        unmeasured++;
    }
    printf("%-9s %-10s %7.4g %-3s %5.3f to %5.3f  %s\n", name, size, value, unit, low, high, verdict);
}

int main(void)
{
    printf("%-9s %-10s %7s     %s\n", "Name", "W/L, um", "Value", "Limits");
    report("VTXNL", "7/8", threshold(LARGE), "V", 0.515, 0.567);
    report("VTXNN42", "0.42/1", threshold(NARROW), "V", 0.510, 0.590);
    report("VTXNS15", "7/0.15", threshold(SHORT), "V", 0.661, 0.739);
    report("VTSNSN15", "0.42/0.15", threshold(SMALL), "V", 0.625, 0.852);
    report("IDSNS15", "7/0.15", milliamps(SHORT), "mA", 3.039, 3.981);
    return unmeasured > 0;
}
