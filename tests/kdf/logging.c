/* What the Put functions write, and what they refuse. */
#include "lot.h"
#include <locale.h>
#include <time.h>

static LOT lot = {"A1", "cmos", "finch", "pcm", "bench2", 2, "night", "03-Mar-2025 09:15", "", "k1", "k2", "k3",
                  "lim", "warm, dry", 0, "w.wdf"};
static WAFER wafer = {"W01", "hot", 1, 7};
static SITE site = {"S1", 2.5f, -3};

static void writes_the_format(void)
{
    PARAM third = {"inf", INFINITY}, second = {"i", -1.23456e-12f}, first = {"r", 312.5f};
    first.next = &second;
    second.next = &third;
    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    CHECK_EQ(PutSite(&lot, &wafer, &site), OK);
    CHECK_EQ(PutParam(&lot, &wafer, &site, &first), OK);
    CHECK_EQ(PutParamList(&lot, &wafer, &site, &second), OK);
    CHECK_EQ(EndSite(), OK);
    CHECK_EQ(EndWafer(), OK);
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(slurp("data/A1.kdf"),
               "TYP,KDF V1.2\nLOT,A1\nPRC,cmos\nDEV,finch\nTST,pcm\nSYS,bench2\nTSN,2\nOPR,night\n"
               "STT,03-Mar-2025 09:15\nSK1,k1\nSK2,k2\nSK3,k3\nLMT,lim\nWDF,w.wdf\nCOM,warm, dry\n"
               "SIM,This lot holds simulated readings\nORD,id,y,x\n<EOH>\n"
               "W01,hot,1,7\nS1,2.5,-3\nr,3.1250e+02\ni,-1.2346e-12\ninf,1.0000e+23\n<EOS>\n<EOW>\n");
}

static void appends_and_backs_up(void)
{
    strcpy(lot.operator, "day");
    CHECK_EQ(PutLot(&lot, APPENDLOT), OK);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    CHECK_EQ(PutSite(&lot, &wafer, &site), OK);
    CHECK_EQ(EndLot(), OK);
    CHECK(strstr(slurp("data/A1.kdf"), "OPR,night\n"));
    CHECK(strstr(body("data/A1.kdf"), "<EOW>\nW01,hot,1,7\nS1,2.5,-3\n<EOS>\n<EOW>\n"));

    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(body("data/A1.kdf"), "");
    CHECK(strstr(slurp("data/A1.kdf%"), "r,3.1250e+02"));
}

static void spells_numbers_as_printf_does(const char *decimals)
{
    static char expected[1 << 15];
    char *end = expected + sprintf(expected, "W01,hot,1,7\n");
    int i;
    setenv("LPT_KDF_DECIMALS", decimals, 1);
    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    for (i = 0; i < 400; i++) {
        /* The eighths are exact ties. */
        float value = i < 200 ? (i - 100) / 8.0f : (float)(sin(i) * pow(10, i % 55 - 36));
        CHECK_EQ(log_site(i, value), OK);
        end += sprintf(end, "%d,0,0\nv,%.*e\n<EOS>\n", i, atoi(decimals), value);
    }
    strcpy(end, "<EOW>\n");
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(body("data/A1.kdf"), expected);
    unsetenv("LPT_KDF_DECIMALS");
}

static void refuses_calls_out_of_order(void)
{
    SITE other = {"S2"};
    PARAM param = {"v"};
    CHECK_EQ(PutWafer(&lot, &wafer), BAD_CALL_ORDER);
    CHECK_EQ(EndLot(), BAD_CALL_ORDER);
    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(PutLot(&lot, CREATELOT), BAD_CALL_ORDER);
    CHECK_EQ(PutSite(&lot, &wafer, &site), BAD_CALL_ORDER);
    CHECK_EQ(EndWafer(), BAD_CALL_ORDER);
    CHECK_EQ(PutWafer(&lot, NULL), BAD_CALL_ORDER);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    CHECK_EQ(PutWafer(&lot, &wafer), BAD_CALL_ORDER);
    CHECK_EQ(PutParam(&lot, &wafer, &site, &param), BAD_CALL_ORDER);
    CHECK_EQ(EndSite(), BAD_CALL_ORDER);
    CHECK_EQ(PutSite(&lot, &wafer, &site), OK);
    CHECK_EQ(PutSite(&lot, &wafer, &other), BAD_CALL_ORDER);
    CHECK_EQ(PutParam(&lot, &wafer, &other, &param), BAD_CALL_ORDER);
    CHECK_EQ(EndWafer(), BAD_CALL_ORDER);
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(body("data/A1.kdf"), "W01,hot,1,7\nS1,2.5,-3\n<EOS>\n<EOW>\n");
}

static void refuses_bad_text(void)
{
    LOT blank = {" "}, escaping = {"../out"}, wild = {"A*"}, two_lines = {"B", "x\ny"};
    WAFER comma = {"W,1"}, marker = {"<EOW>"};
    PARAM bad = {"a\rb"}, good = {"v"};
    good.next = &bad;
    CHECK_EQ(PutLot(&blank, CREATELOT), EMPTY_LOTID);
    CHECK_EQ(PutLot(&lot, 2), BAD_LOTADD);
    CHECK_EQ(PutLot(&escaping, CREATELOT), INVALID_CHAR);
    CHECK_EQ(DeleteLot(&escaping), INVALID_CHAR);
    CHECK_EQ(FileExist("out.kdf"), 0);
    CHECK_EQ(PutLot(&wild, APPENDLOT), INVALID_CHAR);
    CHECK_EQ(PutLot(&two_lines, CREATELOT), INVALID_CHAR);
    CHECK_EQ(LotExist(&two_lines), 0);
    setenv("LPT_KDF_DECIMALS", "many", 1);
    CHECK_EQ(PutLot(&lot, CREATELOT), ERR_OPEN_FILE);
    unsetenv("LPT_KDF_DECIMALS");

    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(PutWafer(&lot, &comma), INVALID_CHAR);
    CHECK_EQ(PutWafer(&lot, &marker), INVALID_CHAR);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    CHECK_EQ(PutSite(&lot, &wafer, &site), OK);
    CHECK_EQ(PutParamList(&lot, &wafer, &site, &good), INVALID_CHAR);
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(body("data/A1.kdf"), "W01,hot,1,7\nS1,2.5,-3\n<EOS>\n<EOW>\n");
}

static void tells_the_local_time(void)
{
    char before[21], after[21], told[21];
    LOT untimed = {"T.kdf"};
    time_t now = time(NULL);
    strftime(before, sizeof before, "%d-%b-%Y %H:%M", localtime(&now));
    GetStartTime(told);
    now = time(NULL) + 1;
    strftime(after, sizeof after, "%d-%b-%Y %H:%M", localtime(&now));
    CHECK(strcmp(told, before) == 0 || strcmp(told, after) == 0);
    CHECK_EQ(PutLot(&untimed, APPENDLOT), OK);
    CHECK_EQ(EndLot(), OK);
    CHECK(strstr(slurp("data/T.kdf"), "\nSTT,"));
}

static void ignores_the_locale(void)
{
    char half[8];
    CHECK(setlocale(LC_NUMERIC, "comma"));
    sprintf(half, "%.1f", 0.5);
    CHECK_TEXT(half, "0,5");
    strcpy(lot.operator, "night");
    writes_the_format();
    CHECK_EQ(GetLotData(&lot), OK);
    CHECK_EQ(lot.wafers->sites->row, 2.5);
    CHECK_EQ(lot.wafers->sites->params->value, 312.5);
    free_data(&lot);
}

int main(void)
{
    writes_the_format();
    appends_and_backs_up();
    spells_numbers_as_printf_does("4");
    spells_numbers_as_printf_does("1");
    spells_numbers_as_printf_does("0");
    spells_numbers_as_printf_does("9");
    refuses_calls_out_of_order();
    refuses_bad_text();
    tells_the_local_time();
    ignores_the_locale();
    return check_summary();
}
