/* Runs on bus.toml. */
#include "parts.h"

static int say(char *text) { return kibsnd(16, -1, 10, strlen(text), text); }

int main(void)
{
    char reply[32], listen_and_trigger[] = { 0x3F, 0x20 + 16, 0x08 }, text[] = "OFF";
    unsigned length;
    int byte;
    double start;

    OK(say("*idn?"));
    OK(kibrcv(16, -1, ';', 10, sizeof reply, &length, reply));
    CHECK_TEXT(reply, "ACME,OVEN;");
    CHECK_EQ(length, 10);
    OK(kibrcv(16, -1, '\n', 10, 1, &length, reply));
    CHECK(length == 1 && reply[0] == '1' && reply[1] == 'C');
    say("TEMP 85");
    say("TEMP?");
    kibrcv(16, -1, '\n', 10, sizeof reply, &length, reply);
    CHECK_TEXT(reply, "85\n");

    OK(kibcmd(10, 3, listen_and_trigger));
    start = lpt_tester_time();
    OK(kibspl(16, -1, 10, &byte)); CHECK_EQ(byte, 0);
    OK(kibsplw(16, -1, 30, &byte)); CHECK_EQ(byte, 65);
    CHECK_WITHIN(lpt_tester_time() - start, 2, 0.01);
    kibrcv(16, -1, '\n', 10, sizeof reply, &length, reply);
    CHECK_TEXT(reply, "first\n");

    /* Timeouts count tenths of a second. */
    start = lpt_tester_time();
    CHECK_EQ(kibrcv(16, -1, '\n', 15, sizeof reply, &length, reply), -250);
    CHECK_WITHIN(lpt_tester_time() - start, 1.5, 0.01);
    CHECK_EQ(length, 0);
    devint();
    FAILS(kibsnd(7, -1, 1, 1, "x"), -250);
    FAILS(kibsnd(31, -1, 1, 1, "x"), -254);
    FAILS(kibsnd(7, 31, 1, 1, "x"), -253);

    /* The test reads the order of these from the devices' log. */
    say("MARK");
    OK(kibdefint(7, 3, 10, 0, 5, "RESET"));
    OK(kibdefclr(16, -1, 10, 0.25, 3, text));
    text[0] = 'X';
    start = lpt_tester_time();
    devclr();
    CHECK_WITHIN(lpt_tester_time() - start, 0.25, 0.01);
    conpin(SMU1, R1K, 0);
    conpin(GND, R1K + 1, 0);
    devint();
    OK(kibdefdelete());
    devint();
    kibdefint(7, 3, 10, 0, 4, "LAST");
    execut();
    devint();
    return check_summary();
}
