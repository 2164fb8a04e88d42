/* Accretech's protocol through PrWriteRead. Runs on wafer.toml. */
#include "ohms.h"

static char reply[128];

static const char *query(char *line)
{
    CHECK_EQ(PrWriteRead(line, strlen(line), reply, sizeof reply, 10, 1), PR_OK);
    return reply;
}

static int act(char *line)
{
    int status_byte = -1;

    CHECK_EQ(PrWriteReadSRQ(line, strlen(line), reply, sizeof reply, 5, &status_byte), PR_OK);
    return status_byte;
}

int main(void)
{
    char small[6] = "#####";
    int x, y;

    PrInit(PR_MODE_EXTERNAL, 10, 8, 1, 1, PR_METRIC, 0);
    CHECK_TEXT(query("ms\r\n"), "msI\r\n");
    CHECK_EQ(act("Z\r\n"), 76);
    CHECK_TEXT(query("E\r\n"), "EO0661\r\n");
    CHECK_EQ(act("es\r\n"), 119);
    CHECK_EQ(act("j2105\r\n"), 70);
    CHECK_TEXT(query("b\r\n"), "bSIM-05\r\n");
    CHECK_TEXT(query("X\r\n"), "X051\r\n");
    CHECK_TEXT(query("w\r\n"), "w21111311111111111111111111\r\n");

    /* Y comes before X, and the native commands move the same prober as PRBLib does. */
    CHECK_EQ(act("JY-002X0003\r\n"), 66);
    PrStatus(NULL, &x, &y, NULL, NULL);
    CHECK(x == 3 && y == -2);
    CHECK_TEXT(query("Q\r\n"), "QY-02X003\r\n");
    CHECK_EQ(act("JY0000X0009\r\n"), 74);
    CHECK_EQ(act("Z\r\n"), 67);
    CHECK_EQ(act("AY-001270X+002540\r\n"), 67);
    CHECK_NEAR(ohms(), 200, 1e-4);
    query("S1\r\n");
    CHECK(reply[3] == '1' && reply[5] == '1' && reply[7] == '0');
    CHECK_EQ(act("D\r\n"), 68);
    act("JY0000X0005\r\n");
    CHECK_EQ(act("J\r\n"), 66);
    CHECK_TEXT(query("Q\r\n"), "QY001X-04\r\n");
    act("JY0006X0001\r\n");
    CHECK_EQ(act("J\r\n"), 81);

    CHECK_EQ(act("h0850\r\n"), 93);
    CHECK_TEXT(query("f\r\n"), "f08500850\r\n");
    CHECK_EQ(PrWriteRead("ku\r\n", 4, reply, sizeof reply, 10, 2), PR_OK);
    CHECK(strncmp(reply + 18, "1000008000", 10) == 0);
    CHECK_EQ(act("frobnicate\r\n"), 76);
    CHECK_EQ(PrError(), -2160);

    CHECK_EQ(PrWriteRead("b\r\n", 3, small, 4, 10, 1), PR_OK);
    CHECK(memcmp(small, "bSI\0#", 5) == 0);
    CHECK_EQ(PrWriteRead(NULL, 0, reply, sizeof reply, '-', 1), PR_OK);
    CHECK_TEXT(reply, "M-");
    CHECK_EQ(PrWriteRead(NULL, 3, reply, sizeof reply, 10, 1), INVAL_PARAM);
    CHECK_EQ(PrWriteRead("b\r\n", 3, reply, -1, 10, 1), INVAL_PARAM);

    CHECK_EQ(PrWriteReadSRQ("Q\r\n", 3, reply, sizeof reply, 1, &x), NO_SRQ_FOUND);
    PrWriteRead("STB091\r\nSTB092\r\nSTB093\r\n", 24, NULL, 0, 10, 1);
    CHECK_EQ(PrSerialPoll(), 91);
    CHECK_EQ(prquerygpib(1), 92);
    CHECK_EQ(prwaitsrqclear(), PR_OK);
    CHECK_EQ(PrSerialPoll(), 0);
    CHECK_EQ(act("j2999\r\n"), 94);
    return check_summary();
}
