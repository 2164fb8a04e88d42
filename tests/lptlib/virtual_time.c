/* The virtual clock, and the circuit that evolves on it. */
#include "parts.h"

static double elapsed(void)
{
    double seconds;
    OK(imeast(TIMER1, &seconds));
    return seconds;
}

static void timers(void)
{
    double x, stamp;

    across(R1K);
    forcev(SMU1, 5);
    OK(enable(TIMER1));
    OK(delay(3600000));
    OK(rdelay(0.5));
    CHECK_WITHIN(elapsed(), 3600.5, 1e-9);
    CHECK(lpt_tester_time() > 3600.5);

    enable(TIMER1);
    setmode(SMU1, KI_INTGPLC, 6);
    intgi(SMU1, &x);
    delay(1000);
    OK(meast(TIMER1, &stamp));
    CHECK_WITHIN(stamp, 6 / 60.0, 1e-3);

    /* n readings have n - 1 waits. */
    enable(TIMER1);
    avgi(SMU1, &x, 5, 0.1);
    CHECK_WITHIN(elapsed(), 0.4, 5e-3);
    setmode(SMU1, KI_AVGMODE, KI_INTEGRATE);
    enable(TIMER1);
    avgi(SMU1, &x, 5, 0);
    CHECK_WITHIN(elapsed(), 5 * 6 / 60.0, 5e-3);
    OK(disable(TIMER1));
    FAILS(imeast(TIMER1, &x), -129);
}

/* How many one-cycle apertures an integrated reading takes, with the automatic delays off. */
static double trials(double level)
{
    double x;
    forcev(SMU1, level);
    enable(TIMER1);
    intgi(SMU1, &x);
    CHECK_NEAR(x, level / 1e3, 1e-6);
    return floor(elapsed() * 60);
}

static void ranging(void)
{
    double x;

    across(R1K);
    setmode(SMU1, KI_MEAS_DELAY, KI_DELAY_OFF);
    CHECK_EQ(trials(5), 1);
    CHECK_EQ(trials(5e-4), 2);  /* straight down to 1 uA */
    CHECK_EQ(trials(6e-4), 1);  /* sticky */
    CHECK_EQ(trials(5e-3), 2);  /* up one */
    CHECK_EQ(trials(0.5), 4);   /* up one, to the top, and down to the range that fits */

    /* The 1 nA range settles in 360 ms. */
    across(R1G);
    forcev(SMU1, 0.5);
    measi(SMU1, &x);
    enable(TIMER1);
    measi(SMU1, &x);
    CHECK_WITHIN(elapsed(), 0.36, 1e-3);

    /* A block stays on the present range. */
    forcev(SMU1, 15);
    bmeasi(SMU1, &x, 1, 0, 0, NULL);
    CHECK_EQ(x, INST_OVERRANGE);
}

static void charging(void)
{
    double v[3], t[3], x;

    /* 1 nA into 100 pF ramps at 10 V/s, up to the limit. */
    across(C100P);
    rangev(SMU1, 20);
    enable(TIMER1);
    forcei(SMU1, 1e-9);
    bmeasv(SMU1, v, 3, 0.25, TIMER1, t);
    CHECK_NEAR((v[2] - v[1]) / (t[2] - t[1]), 10, 1e-3);
    CHECK_NEAR(v[2], 5, 0.01);
    delay(2000);
    CHECK_EQ(volts(SMU1), SOURCE_LIMIT);

    /* devint drains it, and a current pulse leaves Q / C. */
    across(C100P);
    OK(pulsei(SMU1, 1e-8, 0.02));
    CHECK_NEAR(volts(SMU1), 2, 0.01);

    /* A reading taken too early is wrong. */
    devint();
    conpin(SMU1, SLOW, 0);
    conpin(SMU2, SLOW_CAP, 0);
    conpin(GND, SLOW_LOW, 0);
    setvmtr(SMU2);
    OK(pulsev(SMU1, 10, 1));
    CHECK_NEAR(volts(SMU2), 10 * (1 - exp(-1)), 0.01);
    delay(1000);
    CHECK_NEAR(volts(SMU2), 10 * (1 - exp(-1)) * exp(-1), 0.01);

    forcev(SMU1, 10);
    OK(ssmeasv(SMU2, &x, 0.01, 3, 0.5));
    CHECK_EQ(x, MEAS_NOT_PERFORMED);
    OK(ssmeasv(SMU2, &x, 0.01, 100, 0.5));
    CHECK_NEAR(x, 10, 1e-3);
}

/* Relays never move on a charged node. */
static void draining(void)
{
    across(C100P);
    forcei(SMU1, 1e-6);
    delay(10);
    CHECK_EQ(volts(SMU1), SOURCE_LIMIT);
    OK(addcon(SMU2, R1K, 0));
    CHECK_WITHIN(volts(SMU1), 0, 1e-3);
    CHECK_EQ(status_of(SMU1, KI_IPVALUE), 0);

    /* 1 nA would take a day to drain 100 V from 1 uF. devint lifts the limit; addcon can only refuse. */
    across(SLOW_CAP);
    forcev(SMU1, 100);
    delay(100);
    limiti(SMU1, 1e-9);
    FAILS(addcon(SMU2, R1K, 0), -118);
    conpin(VMTR1, SLOW_CAP, 0);
    conpin(GND, SLOW_LOW, 0);
    CHECK_WITHIN(volts(VMTR1), 0, 0.5);
}

int main(void)
{
    timers();
    ranging();
    charging();
    draining();
    return check_summary();
}
