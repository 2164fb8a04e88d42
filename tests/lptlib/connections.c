#include "parts.h"

static void lists(void)
{
    OK(conpin(R1K, -1, -1, SMU1, SMU1, 0));
    OK(conpin(R1K + 1, SMU1L, 0));
    OK(conpin(SMU2, -1, 0));
    OK(forcev(SMU1, 1));
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);

    /* 0 ends the list, so the second resistor stays out. */
    devint();
    OK(conpin(SMU1, R1K, 0, TOP, 0));
    OK(conpin(GND, R1K + 1, TAP, 0));
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);

    /* A connected item brings its net along. */
    across(R1K);
    OK(conpin(R1K, TOP, 0));
    OK(conpin(R1K + 1, TAP, 0));
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 2e-3, 1e-6);

    devint();
    OK(conpin(SMU1, TO_CHUCK, 0));
    OK(conpin(GND, CHUCK, 0));
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 0.5e-3, 1e-6);
}

static void sequences(void)
{
    /* getlpterr does not end a sequence, and a conpin may follow a conpth. */
    devint();
    OK(conpth(3, SMU1, R1K, 0));
    getlpterr();
    OK(conpin(GND, R1K + 1, 0));
    forcev(SMU1, 2);
    CHECK_NEAR(amps(SMU1), 2e-3, 1e-6);

    /* Any other call does: the next conpin zeroes the source and opens the matrix. */
    OK(conpin(SMU1, R1K, 0));
    CHECK_EQ(status_of(SMU1, KI_VPVALUE), 0);
    forcev(SMU1, 2);
    CHECK_WITHIN(amps(SMU1), 0, 1e-12);
}

static void edits(void)
{
    across(R1K);
    limiti(SMU1, 5e-3);
    forcev(SMU1, 1);
    OK(addcon(-1, SMU1, TOP, 0));
    OK(addcon(GND, TAP, 0));
    CHECK_WITHIN(amps(SMU1), 0, 1e-12);
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 2e-3, 1e-6);

    OK(delcon(R1K, 0));
    CHECK_WITHIN(volts(SMU1), 0, 1e-9);
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);
    forcev(SMU1, 6);
    CHECK_EQ(amps(SMU1), SOURCE_LIMIT);

    OK(clrcon());
    forcev(SMU1, 1);
    CHECK_WITHIN(amps(SMU1), 0, 1e-12);

    across(R1K);
    OK(delcon(GND, 0));
    FAILS(forcev(SMU1, 1), -110);
    across(R1K);
    OK(delcon(GND, 0));
    OK(addcon(GND, R1K + 1, 0));
    OK(forcev(SMU1, 1));
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);
}

static void refusals(void)
{
    int net, status = 0;

    devint();
    FAILS(conpin(SMU1, 0), -100);
    FAILS(conpin(0, SMU1, 1, 0), -100);
    FAILS(addcon(SMU1, -1, 0), -100);
    FAILS(delcon(0, 0), -100);
    FAILS(conpin(SMU1, 999, 0), -101);
    FAILS(conpin(SMU1, -2, 0), -101);
    FAILS(conpin(SMU1, GND, 0), -103);
    FAILS(conpin(TIMER1, 1, 0), -104);
    FAILS(conpin(SMU10, 1, 0), -108);
    FAILS(conpth(99, SMU1, 1, 0), -105);
    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
    FAILS(conpin(1, 2, 0), -103);
    conpth(1, 1, 2, 0);
    FAILS(conpth(1, 3, 4, 0), -106);
    for (net = 0; net < 30 && status == 0; net++)
        status = conpin(2 * net + 1, 2 * net + 2, 0);
    FAILS(status, -107);
    CHECK_EQ(net, 9);
}

int main(void)
{
    lists();
    sequences();
    edits();
    refusals();
    return check_summary();
}
