/* Cassettes, pods, ids and recipes. Runs on loader.toml. */
#include <prb.h>

#include "check.h"

/* The first eight slots as digits: 2 in process, 3 empty, 4 unprobed, 5 probed, 6 problem, 7 unscheduled. */
static const char *map(int cassette)
{
    static char digits[9];
    int states[MAXSLOTCOUNT], i;

    CHECK_EQ(PrCassetteMap(cassette, states), PR_OK);
    for (i = 0; i < 8; i++)
        digits[i] = '0' + states[i];
    return digits;
}

static const char *id(void)
{
    static char text[32];

    PrReadId(text);
    return text;
}

static void pods(void)
{
    int pod[MAX_SMIF_STATUS_ITEMS];

    CHECK_EQ(PrSmifStatus(1, pod, 6), PR_OK);
    CHECK(pod[SMIF_POD_PRESENT_OFFSET] == 1 && pod[SMIF_CASS_HOME_OFFSET] == 1);
    CHECK(pod[SMIF_CLAMP_STATUS_OFFSET] == 0 && pod[SMIF_LATCH_STATUS_OFFSET] == SMIF_LATCH_STATUS_UNLATCH);
    CHECK_EQ(PrLoad(), LOAD_ERROR);
    CHECK_EQ(PrLowerBoat(1), PR_NO_CASSETTE);
    CHECK_EQ(PrSmifClamp(1, PR_SMIF_CLAMP), PR_OK);
    CHECK_EQ(PrSmifLock(1, 0), PR_OK);
    CHECK_EQ(PrLowerBoat(1), PR_OK);
    PrSmifStatus(1, pod, 6);
    CHECK(pod[2] == SMIF_LATCH_STATUS_LATCH && pod[3] == 0 && pod[5] == SMIF_CLAMP_STATUS_CLAMPED);
    CHECK_EQ(PrSmifStatus(1, pod, 5), INVALID_ARRAY_SIZE);
    CHECK_EQ(PrSmifStatus(3, pod, 6), PR_NO_CASSETTE);
    CHECK_EQ(PrSmifLock(1, 2), INVAL_PARAM);
    PrSmifClamp(2, 1);
    PrLowerBoat(2);
}

static void loading(void)
{
    CHECK_TEXT(map(1), "44434343");
    CHECK_EQ(PrLoad(), PR_WAFERCOMPLETE);
    CHECK_TEXT(id(), "ALPHA");
    CHECK_EQ(PrSmifClamp(1, PR_SMIF_UNCLAMP), SMIF_LOCK_FAIL);
    CHECK_EQ(PrSetSlotStatus(1, 2, PR_SLOT_SKIP), PR_OK);
    CHECK_EQ(PrSetSlotStatus(1, 4, PR_SLOT_SKIP), INVAL_PARAM);
    CHECK_TEXT(map(1), "27434343");
    CHECK_EQ(PrLoad(), PR_WAFER_REJECT_LOAD);
    CHECK_TEXT(id(), "");
    CHECK_EQ(PrLoad(), PR_WAFERCOMPLETE);
    CHECK_TEXT(id(), "L7-05");
    CHECK_TEXT(map(1), "57632343");

    /* A load that cannot be done leaves the present wafer on the chuck. */
    CHECK_EQ(PrGetWafer(1, 4), LOAD_ERROR);
    CHECK_EQ(PrGetWafer(1, 26), LOAD_ERROR);
    CHECK_EQ(PrGetWafer(3, 1), PR_NO_CASSETTE);
    CHECK_EQ(lpt_prober_name_lot("A lot, whose name is far too long for an id"), PR_OK);
    CHECK_TEXT(id(), "A_lot__whose_name_is_far_too-05");
    lpt_prober_name_lot("L8");

    CHECK_EQ(PrPutWafer(1, 1, PR_NORMAL_UNLOAD), LOAD_ERROR);
    CHECK_EQ(PrPutWafer(1, 8, 1), INVAL_PARAM);
    CHECK_EQ(PrPutWafer(1, 8, PR_NORMAL_UNLOAD), PR_OK);
    CHECK_TEXT(map(1), "57633345");
    PrGetWafer(1, 8);
    CHECK_TEXT(id(), "L8-05");
    CHECK_EQ(PrPutNxtSlot(2, PR_PROFILE_FAIL), PR_OK);
    CHECK_TEXT(map(2), "44464343");
    CHECK_EQ(PrPutNxtSlot(2, PR_NORMAL_UNLOAD), LOAD_ERROR);
}

static void scheduling(void)
{
    int wanted[MAXSLOTCOUNT] = {0, 1, 0, 0, 1, 0, 1};

    CHECK_EQ(PrCassetteMask(2, wanted), PR_OK);
    CHECK_EQ(PrSetPipeline(PR_ENABLE_PIPELINE), PR_OK);
    CHECK_EQ(PrGetNxtWafer(2), PR_WAFERCOMPLETE);
    CHECK_TEXT(id(), "L8-27");
    CHECK_TEXT(map(2), "72762343");
    CHECK_EQ(PrClearPipeline(), PR_OK);
    CHECK_TEXT(map(2), "72764343");
    PrGetNxtWafer(2);
    CHECK_EQ(PrClearAll(), PR_OK);
    CHECK_TEXT(map(2), "75765343");
    PrSetSlotStatus(2, 7, PR_SLOT_PROBED);
    CHECK_EQ(PrGetNxtWafer(2), PR_CASSETTECOMPLETE);
    CHECK_EQ(PrLoad(), PR_WAFERCOMPLETE);
    CHECK_TEXT(id(), "L8-07");
    CHECK_EQ(PrLoad(), 8);
    CHECK_EQ(PrSmifClamp(1, PR_SMIF_UNCLAMP), PR_OK);
    PrSetSlotStatus(2, 1, PR_SLOT_UNPROBED);
    CHECK_EQ(PrLoad(), PR_WAFERCOMPLETE);
}

static void settings(void)
{
    char name[32];
    int ready, mode, has[6] = {0};

    CHECK_EQ(PrLoadProduct("WREN", NULL), PR_OK);
    CHECK_EQ(PrLoadProduct("CROW", "C"), ERR_LOAD_FILE);
    CHECK_EQ(PrLoadProduct("LARK\r\nZ", ""), ERR_LOAD_FILE);
    CHECK_EQ(PrGetProduct(name), PR_OK);
    CHECK_TEXT(name, "WREN");
    CHECK_EQ(PrCheckOptions(has, has + 1, has + 2, has + 3, has + 4, has + 5), PR_OK);
    CHECK_EQ(has[0] + has[1] + has[2] + has[3] + has[4] + has[5], 6);
    CHECK_EQ(PrSetTime(30), PR_OK);
    CHECK_EQ(PrSetTime(0), INVAL_TIMEOUT);
    CHECK_EQ(PrSetMode(PR_MODE_EDGE), PR_OK);
    CHECK_EQ(PrSetMode(7), INVAL_MODE);
    CHECK_EQ(PrInit(0, 5, 5, 0, 0, PR_METRIC, 0), SET_MODE_FAIL);
    CHECK_EQ(PrInit(PR_MODE_AUTO, 5, 5, 0, 0, 2, 0), SET_UNITS_FAIL);
    CHECK_EQ(PrInit(PR_MODE_AUTO, -5, 5, 0, 0, PR_METRIC, 0), SET_DIE_FAIL);

    CHECK_EQ(PrStop(), PR_OK);
    PrStatus(&ready, NULL, NULL, NULL, &mode);
    CHECK(ready == PR_NOT_READY && mode == PR_MODE_EDGE);
    CHECK_EQ(PrMove(1, 0, 0), MOVE_FAIL);
    CHECK_EQ(PrStart(), PR_OK);

    /* This wafer takes its sizes from the program: 4 in is 100 mm, and 400 mil is 10.16 mm. */
    CHECK_EQ(PrInit(PR_MODE_EXTERNAL, 400, 400, 0, 0, PR_ENGLISH, 0), PR_OK);
    CHECK_EQ(PrSetDiam(4), PR_OK);
    CHECK_EQ(PrMove(4, 0, 0), PR_MOVECOMPLETE);
    CHECK_EQ(PrMove(5, 0, 0), MOVE_FAIL);
    PrSetDiam(150);
    CHECK_EQ(PrMove(7, 0, 0), PR_MOVECOMPLETE);
    CHECK_EQ(PrSetDiam(0), SET_DIAM_FAIL);
}

int main(void)
{
    pods();
    loading();
    scheduling();
    settings();
    return check_summary();
}
