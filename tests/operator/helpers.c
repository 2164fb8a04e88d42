/* GetProgramArgs and SSMove. */
#include <kui_proto.h>

#include "../prober/ohms.h"

static void arguments(void)
{
    char *argv[] = {"test", "-cpf", "plan.cpf", "-iLOT1", "-o", "night shift", "-p", "CMOS", "-d", "lark", "-c",
                    "-a comment", "-k", "2", "blue", "-s", "S1", "-t", "3", "-t", "9", "-l", "lark.klf", "-w",
                    "lark.wdf", "-e", "2", "errors.log", "-r", "-s", "-x", "4", "-g", "5", "-u", "zone=2", "-i"};
    char *log = NULL, *options = NULL, *wdf = NULL, user[USER_ARG_LENGTH];
    int level = 0, mode = 0, look = 0;
    LOT *lot = NULL;

    GetProgramArgs(sizeof argv / sizeof *argv, argv, &level, &mode, &log, &look, &lot, &options, &wdf, user);
    CHECK(level == 4 && mode == 2 && look == 5 && lot->teststation == 3);
    CHECK_TEXT(lot->id, "LOT1");
    CHECK_TEXT(lot->operator, "night shift");
    CHECK_TEXT(lot->process, "CMOS");
    CHECK_TEXT(lot->device, "lark");
    CHECK_TEXT(lot->comment, "-a comment");
    CHECK_TEXT(lot->sk2, "blue");
    CHECK_TEXT(lot->system, "S1");
    CHECK_TEXT(lot->limitcode, "lark.klf");
    CHECK_TEXT(wdf, "lark.wdf");
    CHECK_TEXT(log, "errors.log");
    CHECK_TEXT(options, "-s");
    CHECK_TEXT(user, "zone=2");
    GetProgramArgs(sizeof argv / sizeof *argv, argv, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    free(lot);
}

static void subsites(void)
{
    SUBSITE poly = {"poly", 0, 0}, metal = {"metal", 2.54f, -1.27f};

    poly.next = &metal;
    metal.prev = &poly;
    CHECK(SSMove(&poly, "metal") == NULL);
    PrLoad();
    PrMove(-1, -1, 0);
    PrChuck(PR_CHUCK_UP);
    CHECK(SSMove(&poly, "metal") == &metal && SSMove(&poly, "metal") == &metal);
    CHECK_NEAR(ohms(), 200, 1e-4);
    CHECK(SSMove(&metal, "poly") == &poly);
    CHECK_NEAR(ohms(), 1000, 1e-4);
    CHECK(SSMove(&poly, "via") == NULL);
}

int main(void)
{
    arguments();
    subsites();
    return check_summary();
}
