#include "parts.h"

/* kT/q at 27 C. */
#define VT 0.025864186

static void levels(void)
{
    across(R1K);
    OK(forcev(SMU1, -2.5));
    CHECK_NEAR(amps(SMU1), -2.5e-3, 1e-6);
    CHECK_NEAR(volts(SMU1), -2.5, 1e-6);
    OK(forcei(SMU1, 3e-3));
    CHECK_NEAR(volts(SMU1), 3, 1e-6);
    OK(devclr());
    CHECK_WITHIN(volts(SMU1), 0, 1e-6);

    across(ANODE);
    forcei(SMU1, 1e-3);
    CHECK_NEAR(volts(SMU1), VT * log(1e-3 / 1e-14), 1e-3);
    limitv(SMU1, 50);
    forcei(SMU1, -1e-6);
    CHECK_NEAR(volts(SMU1), -30, 1e-3);

    transistor();
    forcev(SMU2, 2.7);
    forcev(SMU1, 5);
    CHECK_NEAR(amps(SMU1), 0.5e-3 * 2 * 2, 1e-4);
    forcev(SMU1, 0.5);
    CHECK_NEAR(amps(SMU1), 1e-3 * (2 - 0.25) * 0.5, 1e-4);
}

static void compliance(void)
{
    across(R1K);
    forcev(SMU1, 15);
    CHECK(amps(SMU1) == 7.0e22);
    CHECK(volts(SMU1) == 7.0e22);
    CHECK(status_of(SMU1, KI_COMPLNC) == 2.0);
    OK(setmode(SMU1, KI_LIM_INDCTR, 5));
    CHECK_EQ(amps(SMU1), 5);
    OK(setmode(SMU1, KI_LIM_MODE, KI_VALUE));
    CHECK_NEAR(amps(SMU1), 10e-3, 1e-6);
    OK(limiti(SMU1, -2e-3));
    CHECK_NEAR(volts(SMU1), 2, 1e-6);
    forcev(SMU1, 1);
    amps(SMU1);
    CHECK_EQ(status_of(SMU1, KI_COMPLNC), 0);

    /* A current into an open pin ends at the default 20 V. */
    across(OPEN);
    setmode(SMU1, KI_LIM_MODE, KI_VALUE);
    forcei(SMU1, -1e-6);
    CHECK_NEAR(volts(SMU1), -20, 1e-6);
    OK(limitv(SMU1, 3));
    CHECK_NEAR(volts(SMU1), -3, 1e-6);

    /* The limit holds at level 0 too, and only the limited unit shows it. */
    devint();
    conpin(SMU1, R1K, 0);
    conpin(SMU2, R1K + 1, 0);
    limiti(SMU2, 1e-3);
    forcev(SMU1, 5);
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);
    CHECK_EQ(amps(SMU2), SOURCE_LIMIT);

    /* Above 20 V the power envelope allows 100 mA. */
    across(R10);
    setmode(SMU1, KI_LIM_MODE, KI_VALUE);
    limiti(SMU1, 1);
    forcev(SMU1, 5);
    CHECK_NEAR(amps(SMU1), 0.5, 1e-6);
    forcev(SMU1, 50);
    CHECK_NEAR(amps(SMU1), 0.1, 1e-6);
}

static void ranges(void)
{
    across(R1K);
    OK(rangei(SMU1, -0.7e-3));
    CHECK_EQ(status_of(SMU1, KI_IPRANGE), 1e-3);
    forcev(SMU1, 5);
    CHECK(amps(SMU1) == 1.0e22);
    CHECK_EQ(status_of(SMU1, KI_COMPLNC), 4);
    CHECK_EQ(status_of(SMU1, KI_RANGE_COMPLIANCE), 1);
    setmode(SMU1, KI_LIM_MODE, KI_VALUE);
    CHECK_NEAR(volts(SMU1), 1, 1e-6);
    OK(rangei(SMU1, 0));
    CHECK_NEAR(amps(SMU1), 5e-3, 1e-6);
    CHECK_EQ(status_of(SMU1, KI_IPRANGE), 0);
    CHECK_EQ(status_of(SMU1, KI_IMRANGE), 1e-2);
    CHECK_EQ(status_of(SMU1, KI_VARANGE), 20);

    across(R1M);
    forcev(SMU1, 0.5);
    CHECK_NEAR(amps(SMU1), 0.5e-6, 1e-6);
    CHECK_EQ(status_of(SMU1, KI_IARANGE), 1e-6);
    OK(lorangei(SMU1, 1e-4));
    CHECK_EQ(status_of(SMU1, KI_IARANGE), 1e-4);
    devclr();
    amps(SMU1);
    CHECK_EQ(status_of(SMU1, KI_IMRANGE), 1e-4);
    OK(lorangev(SMU1, 10));
    CHECK_EQ(status_of(SMU1, KI_VARANGE), 20);

    across(R1M);
    OK(rangev(SMU1, 100));
    rangei(SMU1, 1e-3);
    forcev(SMU1, 1);
    CHECK_EQ(status_of(SMU1, KI_VPRANGE), 200);
    OK(setauto(SMU1));
    CHECK_EQ(status_of(SMU1, KI_VARANGE), 2);
    CHECK_EQ(status_of(SMU1, KI_IPRANGE), 0);

    rangev(SMU1, 2);
    FAILS(forcev(SMU1, 3), -231);
    across(R1M);
    forcev(SMU1, 3);
    FAILS(rangev(SMU1, 2), -231);
}

static void pulses_and_meters(void)
{
    double v, i;

    across(R1K);
    OK(mpulse(SMU1, 3, 0.01, &v, &i));
    CHECK_NEAR(v, 3, 1e-6);
    CHECK_NEAR(i, 3e-3, 1e-6);
    CHECK_WITHIN(volts(SMU1), 0, 1e-6);
    OK(mpulse(SMU1, 3, 1e-9, &v, &i));
    CHECK(v == 6e22 && i == 6e22);

    devint();
    conpin(SMU1, TOP, 0);
    conpin(SMU2, TAP, 0);
    conpin(GND, BOTTOM, 0);
    OK(setvmtr(SMU2));
    forcev(SMU1, 4);
    CHECK_NEAR(volts(SMU2), 3, 1e-6);
    OK(setimtr(SMU2));
    CHECK_NEAR(amps(SMU2), -4e-3, 1e-6);
    OK(setmode(SMU2, KI_VMTR, KI_DMM));
    CHECK_NEAR(volts(SMU2), 3, 1e-6);
}

int main(void)
{
    levels();
    compliance();
    ranges();
    pulses_and_meters();
    return check_summary();
}
