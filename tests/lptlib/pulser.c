/* Runs on pulser.cir. */
#include "parts.h"

enum { LOAD = 1, PUMP = 3, HELD = 4, PUMP_LOW = 5, RC = 6, RC_CAP = 7, RC_LOW = 8 };

/* The pulser on `input`, and SMU1 as a voltmeter on `output`. */
static void hook_up(int channel, int input, int output, int ground)
{
    devint();
    OK(conpin(channel, input, 0));
    OK(conpin(SMU1, output, 0));
    OK(conpin(GND, ground, 0));
    setvmtr(SMU1);
    rangev(SMU1, 20);
    OK(pgu_init(channel));
}

static void shape(int id, double period, double width)
{
    OK(pgu_period(id, period));
    OK(pgu_width(id, width));
    OK(pgu_rise(id, 50e-9));
    OK(pgu_fall(id, 50e-9));
}

static void impedance(void)
{
    hook_up(PGU1, LOAD, LOAD, LOAD + 1);
    OK(pgu_offset(PGU1, 0, 2));
    CHECK_NEAR(volts(SMU1), 2, 1e-4);
    OK(pgu_current_limit(PGU1, 0.01));
    pgu_offset(PGU1, 0, 2);
    CHECK_NEAR(volts(SMU1), 0.5, 1e-3);
    devclr();
    CHECK_WITHIN(volts(SMU1), 0, 1e-6);

    /* A level meant for 50 ohms doubles into an open circuit. */
    hook_up(PGU1B, OPEN, OPEN, LOAD);
    pgu_offset(PGU1B, 0, 2);
    CHECK_NEAR(volts(SMU1), 4, 1e-4);
    OK(pgu_load(PGU1B, 1e6));
    pgu_offset(PGU1B, 0, 2);
    CHECK_NEAR(volts(SMU1), 2, 1e-4);
}

/* The capacitor's voltage after `seconds` of pulses with this mean. */
static double charged(double mean, double seconds)
{
    return mean * (1 - exp(-seconds / (100050 * 1e-6)));
}

static void rc_bursts(void)
{
    double start;

    hook_up(PGU1, RC, RC_CAP, RC_LOW);
    pgu_load(PGU1, 1e7);
    OK(pgu_height(PGU1, 8));
    shape(PGU1, 1e-4, 25e-6);
    OK(pgu_trig_burst(PGU1, 500));
    CHECK_NEAR(volts(SMU1), charged(2, 0.05), 0.01);

    /* A million pulses, through the selected channel. */
    delay(5000);
    OK(pgu_select(PGU1A));
    shape(0, 2e-7, 1e-7);
    start = lpt_tester_time();
    OK(pgu_trig_burst(0, 1000000));
    CHECK_WITHIN(lpt_tester_time() - start, 0.2, 0.005);
    CHECK_NEAR(volts(SMU1), charged(4, 0.2), 0.01);

    /* A free-running train under a long wait, until it is halted. */
    OK(pgu_mode(PGU1, LPT_PGU_CONTINUOUS));
    shape(PGU1, 1e-6, 0.75e-6);
    OK(pgu_trig(PGU1));
    delay(60000);
    CHECK_NEAR(volts(SMU1), 6, 0.01);
    pgu_height(PGU1, 0);
    pgu_trig(PGU1);
    delay(5000);
    CHECK_WITHIN(volts(SMU1), 0, 1e-3);
    pgu_height(PGU1, 8);
    pgu_trig(PGU1);
    delay(100);
    CHECK_NEAR(volts(SMU1), charged(6, 0.1), 0.02);
    OK(pgu_halt(PGU1));
    delay(5000);
    CHECK_WITHIN(volts(SMU1), 0, 1e-3);
}

static void two_cards(void)
{
    /* One pulse from each card, on opposite ends of the RC. They cancel only if they start together. */
    int card, late;

    for (late = 0; late < 2; late++) {
        hook_up(PGU1, RC, RC_CAP, LOAD);
        OK(addcon(PGU2, RC_LOW, 0));
        for (card = PGU1; card <= PGU2; card++) {
            pgu_load(card, 1e7);
            pgu_height(card, 5);
            shape(card, 0.2, 0.1);
        }
        OK(pgu_delay(PGU2, late ? 0.1 : 0));
        OK(pgu_trig_unit(12));
        /* Late: charged for one time constant, driven the other way for one, then left for one. */
        CHECK_WITHIN(volts(SMU1), late ? (charged(5, 0.1) * exp(-1) - charged(5, 0.1)) * exp(-1) : 0, 0.02);
        devclr();
        delay(5000);
    }
}

static void diode_pump(void)
{
    /* V rises as Vmax (1 - exp(-n Cfly / Chold)), where Vmax is the swing less two diode drops. */
    double once, twice;

    hook_up(PGU1, PUMP, HELD, PUMP_LOW);
    pgu_load(PGU1, 1e7);
    OK(pgu_range(PGU1, 20));
    pgu_height(PGU1, 15);
    shape(PGU1, 2e-6, 1e-6);
    pgu_trig_burst(PGU1, 5000);
    once = volts(SMU1);
    pgu_mode(PGU1, LPT_PGU_BURST);
    pgu_trig(PGU1);
    delay(1000);
    twice = volts(SMU1);
    CHECK_NEAR(once, (15 - 2 * 0.57) * (1 - exp(-0.5)), 0.02);
    CHECK_NEAR(twice / once, 1 + exp(-0.5), 0.01);
}

static void limits(void)
{
    devint();
    FAILS(pgu_period(PGU1, 1e-9), -122);
    FAILS(pgu_period(PGU1, 2), -122);
    FAILS(pgu_width(PGU1, 1e-9), -122);
    FAILS(pgu_rise(PGU1, 1), -122);
    FAILS(pgu_fall(PGU1, NAN), -122);
    FAILS(pgu_delay(PGU1, -1), -122);
    FAILS(pgu_load(PGU1, 0), -122);
    FAILS(pgu_current_limit(PGU1, 1), -122);
    FAILS(pgu_range(PGU1, 21), -122);
    FAILS(pgu_mode(PGU1, 3), -122);
    FAILS(pgu_trig_burst(PGU1, 0), -122);
    FAILS(pgu_trig_unit(-1), -122);
    FAILS(pgu_height(PGU1, 41), -200);
    FAILS(pgu_init(SMU1), -152);
    FAILS(conpin(PGU1, GND, 0), -103);
    pgu_height(PGU1, 6);
    FAILS(pgu_trig(PGU1), -200);
    pgu_height(PGU1, 1);
    pgu_width(PGU1, 2e-6);
    FAILS(pgu_trig(PGU1), -191);
}

int main(void)
{
    impedance();
    rc_bursts();
    two_cards();
    diode_pump();
    limits();
    return check_summary();
}
