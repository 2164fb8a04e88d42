/* Reads lark.kdf and lark.klf, in whatever form they were saved. */
#include "lot.h"

static LOT lot = {"lark"};
static WAFER w01 = {"W01"};
static SITE first = {"1"}, second = {"2"};

static void loads_the_tree(void)
{
    char comment[LOT_COMMENT_LENGTH];
    WAFER *wafer;
    CHECK_EQ(GetLotData(&lot), OK);
    CHECK_TEXT(lot.process, "cmos 0.18 \302\265m");
    CHECK_TEXT(lot.device, "finch");
    CHECK_TEXT(lot.testname, "pcm");
    CHECK_TEXT(lot.system, "bench2");
    CHECK_EQ(lot.teststation, 2);
    CHECK_TEXT(lot.operator, "night");
    CHECK_TEXT(lot.starttime, "03-Mar-2025 09:15");
    CHECK(!strcmp(lot.sk1, "one") && !strcmp(lot.sk2, "two") && !strcmp(lot.sk3, "three"));
    CHECK_TEXT(lot.limitcode, "lark");
    CHECK_TEXT(lot.waferdesc, "lark.wdf");
    CHECK_EQ(GetComment(&lot, comment), OK);
    CHECK_TEXT(comment, "first pass, warm");
    wafer = lot.wafers;
    CHECK(!strcmp(wafer->id, "W01") && !strcmp(wafer->split, "A") && wafer->boat == 1 && wafer->slot == 3);
    CHECK(wafer->sites->next->row == -4 && wafer->sites->next->column == 1.5);
    CHECK_EQ(wafer->sites->params->next->value, 0.4612f);
    CHECK_EQ(wafer->sites->next->params->next->value, 1e23f);
    CHECK(wafer->next->prev == wafer && wafer->next->next == NULL);
    CHECK_TEXT(wafer->next->sites->params->id, "w_\302\265m");
    CHECK_EQ(wafer->next->sites->params->value, 1.25e-12f);
    free_data(&lot);
}

static void finds_lots(void)
{
    LOT any = {""}, by_device = {"*", "", "f?n*"}, upper = {"LARK"}, missing = {"none"}, broken = {"broken"};
    LOT *got = CreateNewLot();
    spit("alpha.kdf", "LOT,alpha\nDEV,wren\n<EOH>\n", 25);
    spit("broken.kdf", "LOT,broken\nW1,,1,1\n", 19);
    CHECK_EQ(GetLot(&any, got), 2);
    CHECK(!strcmp(got->id, "alpha") && !strcmp(got->next->id, "lark") && got->next->prev == got);
    FREE_LIST(got->next)
    CHECK_EQ(GetLot(&by_device, got), 1);
    CHECK_TEXT(got->comment, "first pass, warm");
    CHECK_EQ(GetLot(&upper, got), 0);
    CHECK_TEXT(got->id, "");
    CHECK_EQ(GetLot(&broken, got), BAD_DATAFILE);
    CHECK_EQ(GetLotData(&broken), BAD_DATAFILE);
    CHECK_EQ(GetLotData(&missing), ERR_OPEN_FILE);
    CHECK(LotExist(&lot) == 1 && LotExist(&missing) == 0 && LotExist(NULL) == 0);
    CHECK(FileExist("lark.klf") == 1 && FileExist("lark") == 0 && FileExist(NULL) == 0);
    free(got);
}

static void finds_wafers_and_sites(void)
{
    WAFER all = {"W0?"}, by_slot = {"", "", 0, 7}, wafer;
    SITE any = {"*"}, by_row = {"", -4}, site;
    CHECK_EQ(GetWafer(&lot, &all, &wafer), 2);
    CHECK_TEXT(wafer.next->split, "B");
    FREE_LIST(wafer.next)
    CHECK_EQ(GetWafer(&lot, &by_slot, &wafer), 1);
    CHECK_TEXT(wafer.id, "W02");
    CHECK_EQ(GetSite(&lot, &wafer, &second, &site), 0);
    CHECK_EQ(GetSite(&lot, &w01, &any, &site), 2);
    FREE_LIST(site.next)
    CHECK_EQ(GetSite(&lot, &w01, &by_row, &site), 1);
    CHECK_TEXT(site.id, "2");
    CHECK_EQ(GetSite(&lot, &all, &any, &site), INVALID_CHAR);
}

static void finds_results(void)
{
    PARAM thresholds = {"vt_*"}, poly = {"r_poly"}, vt_p = {"vt_p"}, got;
    tagList *tags;
    CHECK_EQ(GetParam(&lot, &w01, &first, &thresholds, &got), 2);
    CHECK(got.value == 0.4612f && got.next->value == -0.5f);
    FREE_LIST(got.next)
    vt_p.next = &poly;
    CHECK_EQ(GetParam(&lot, &w01, &second, &vt_p, &got), 0);
    CHECK_EQ(GetParamList(&lot, &w01, &first, &vt_p, &got), 2);
    CHECK(!strcmp(got.id, "r_poly") && !strcmp(got.next->id, "vt_p"));
    FREE_LIST(got.next)
    CHECK_EQ(GetParam(&lot, &w01, &second, &poly, &poly), 1);
    CHECK_EQ(poly.value, 309.8f);
    CHECK_EQ(GetParam(&lot, &w01, &second, &poly, NULL), BAD_CALL_ORDER);
    CHECK_EQ(GetTag(&lot, &w01, &second, "note", &tags), 1);
    CHECK_TEXT(tags->tagString, "edge die");
    ClearTagList(&tags);
}

static void reads_limits(void)
{
    LIMITCODE code = {"lark"};
    LIMIT poly, *vt;
    CHECK_EQ(GetLimit(&code, &poly), OK);
    CHECK_TEXT(code.comment, "finch limits");
    CHECK(!strcmp(poly.id, "r_poly") && !strcmp(poly.name, "Poly sheet") && !strcmp(poly.category, "res"));
    CHECK_TEXT(poly.units, "\302\265ohm");
    CHECK(poly.report == 0 && poly.critical == 4 && poly.target == 310);
    CHECK(!strcmp(poly.abortaction, "SS") && !strcmp(poly.abortlimit, "SPC"));
    CHECK(poly.validlow == 1 && poly.validhigh == 1e6 && poly.speclow == 280 && poly.spechigh == 340);
    CHECK(poly.controllow == 290 && poly.controlhigh == 330);
    CHECK(isfinite(poly.engrhigh) && poly.engrhigh > 3e38 && poly.engrlow == -poly.engrhigh);
    vt = poly.next;
    CHECK(vt->report == TRUE && vt->validlow == -1e16f && vt->validhigh == 1e16f && vt->next == NULL);
    free(vt);
}

int main(void)
{
    loads_the_tree();
    finds_lots();
    finds_wafers_and_sites();
    finds_results();
    reads_limits();
    return check_summary();
}
