/* Deletions, comments, tags and limits files. Starts with lark.kdf and lark.klf. */
#include "lot.h"
#include <sys/stat.h>

static LOT lot = {"lark"};
static WAFER w01 = {"W01"}, w02 = {"W02"};
static SITE first = {"1"}, second = {"2"};
static char expected[4096];

/* Checks that the file is what it was, with `from` replaced by `to`. */
static void check_edit(const char *path, const char *from, const char *to)
{
    char *at = strstr(expected, from);
    if (!CHECK(at))
        return;
    memmove(at + strlen(to), at + strlen(from), strlen(at + strlen(from)) + 1);
    memcpy(at, to, strlen(to));
    CHECK_TEXT(slurp(path), expected);
}

static void edits_a_lot(void)
{
    PARAM vt_n = {"vt_n"}, wild = {"*"}, got;
    struct stat status;
    chmod("lark.kdf", 0640);
    strcpy(expected, slurp("lark.kdf"));
    CHECK_EQ(GetParam(&lot, &w01, &first, &vt_n, &got), 1);
    CHECK_EQ(DeleteParam(&lot, &w01, &first, &wild), OK);
    CHECK_EQ(DeleteParam(&lot, &w01, &first, &vt_n), OK);
    check_edit("lark.kdf", "vt_n,4.6120e-01\n", "");
    CHECK_EQ(GetParam(&lot, &w01, &first, &vt_n, &got), 0);
    CHECK_EQ(DeleteSite(&lot, &w01, &first), OK);
    check_edit("lark.kdf", "1,2,3\nr_poly,3.1250e+02\nvt_p,-5.0000e-01\n<EOS>\n", "");
    CHECK_EQ(DeleteWafer(&lot, &w02), OK);
    check_edit("lark.kdf", "W02,B,1,7\n1,2,3\nw_\302\265m,1.2500e-12\n<EOS>\n<EOW>\n", "");
    CHECK_EQ(PutComment(&lot, "two\nlines"), INVALID_CHAR);
    CHECK_EQ(PutComment(&lot, "retested"), OK);
    check_edit("lark.kdf", "first pass, warm", "retested");
    CHECK(stat("lark.kdf", &status) == 0 && (status.st_mode & 0777) == 0640);

    CHECK_EQ(DeleteLot(&lot), OK);
    CHECK_EQ(LotExist(&lot), 0);
    CHECK_TEXT(slurp("lark.kdf%"), expected);
    CHECK_EQ(DeleteLot(&lot), ERR_OPEN_FILE);
}

static void logs_tags(void)
{
    char text[USR_TAG_STR_MAX_LEN + 1] = "", comment[LOT_COMMENT_LENGTH];
    tagList *tags;
    CHECK_EQ(PutTag("early", "x"), BAD_CALL_ORDER);
    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(PutTag("card", "C12, cleaned"), OK);
    CHECK_EQ(PutWafer(&lot, &w01), OK);
    CHECK_EQ(PutTag("chuck", "25"), OK);
    CHECK_EQ(PutSite(&lot, &w01, &second), OK);
    CHECK_EQ(PutTag("touch1", "a"), OK);
    CHECK_EQ(PutComment(&lot, "in mid-site"), OK);
    CHECK_EQ(DeleteWafer(&lot, &w01), ERR_OPEN_FILE);
    CHECK_EQ(PutTag("touch2", "b"), OK);
    CHECK_EQ(PutTag("a,b", "x"), ILLEGAL_TAG);
    CHECK_EQ(PutTag("a", "x\n<EOS>"), INVALID_CHAR);
    memset(text, 'x', USR_TAG_STR_MAX_LEN);
    CHECK_EQ(PutTag("a", text), TAG_STR_LEN_ERR);
    text[USR_TAG_NAM_MAX_LEN] = 0;
    CHECK_EQ(PutTag(text, "x"), TAG_NAM_LEN_ERR);
    CHECK_EQ(GetTag(&lot, &w01, &second, "touch?", &tags), 2);
    PrintTagList(tags);
    ClearTagList(&tags);
    CHECK(tags == NULL);
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(body("lark.kdf"), "<TAG>card,C12, cleaned\nW01,,0,0\n<TAG>chuck,25\n2,0,0\n"
                                 "<TAG>touch1,a\n<TAG>touch2,b\n<EOS>\n<EOW>\n");
    CHECK_EQ(GetComment(&lot, comment), OK);
    CHECK_TEXT(comment, "in mid-site");

    CHECK_EQ(GetTag(&lot, &w01, NULL, "*", &tags), 1);
    CHECK_TEXT(tags->tagName, "chuck");
    ClearTagList(&tags);
    CHECK_EQ(GetTag(&lot, NULL, NULL, NULL, &tags), 1);
    CHECK_TEXT(tags->tagString, "C12, cleaned");
    ClearTagList(&tags);
    CHECK_EQ(GetTag(&lot, NULL, NULL, "chuck", &tags), 0);
}

static void edits_limits(void)
{
    LIMITCODE code = {"lark"}, blank = {""}, elsewhere = {"lark", "other"}, any = {"l*"}, found;
    LIMIT poly, vt_n = {"vt_n"};
    strcpy(expected, slurp("lark.klf"));
    CHECK_EQ(GetLimit(&code, &poly), OK);
    CHECK_EQ(DeleteLimit(&code, &vt_n), OK);
    check_edit("lark.klf", "ID,vt_n\nSPC, 4.0000e-01, 5.0000e-01\n<EOL>\n", "");

    poly.spechigh = 340.125f;
    CHECK_EQ(PutLimit(&blank, &poly), EMPTY_CODEID);
    CHECK_EQ(PutLimit(&code, &poly), OK);
    CHECK_TEXT(slurp("lark.klf%"), expected);
    CHECK(strstr(slurp("lark.klf"), "#Keithley Parameter Limits File\nVersion,1.0\nFile,lark.klf\nDate,"));
    CHECK(strstr(slurp("lark.klf"), "Comment,finch limits\nRevID,17\n<EOH>\nID,r_poly\nNAM,Poly sheet\n"));
    CHECK(strstr(slurp("lark.klf"), "CRT,4\nTAR, 3.1000e+02\nAF,SS\nAL,SPC\nVAL, 1.0000e+00, 1.0000e+06\n"
                                    "SPC, 2.8000e+02, 3.40125e+02\n"));
    CHECK(strstr(slurp("lark.klf"), "ena,1\nusr1,keep me\n<EOL>\nID,vt_n\n"));

    mkdir("other", 0777);
    CHECK_EQ(DeleteLimitCode(&elsewhere), ERR_OPEN_FILE);
    CHECK_EQ(PutLimit(&elsewhere, poly.next), OK);
    CHECK_EQ(FileExist("other/lark.klf"), 1);
    FREE_LIST(poly.next)
    strcpy(elsewhere.path, "other/lark.klf");
    CHECK_EQ(GetLimit(&elsewhere, &poly), OK);
    CHECK_TEXT(poly.id, "vt_n");

    CHECK_EQ(GetLimitCode(&any, &found), 1);
    CHECK(!strcmp(found.id, "lark") && !strcmp(found.comment, "finch limits"));
    CHECK_EQ(LimitExist(&found), 1);
    CHECK_EQ(DeleteLimitCode(&found), OK);
    CHECK_EQ(LimitExist(&code), 0);
    CHECK_EQ(GetLimit(&code, &poly), ERR_OPEN_FILE);
}

static void matches_results_to_limits(void)
{
    LIMIT unused = {"c"}, limit = {"a"};
    PARAM unlimited = {"A"}, param = {"a"};
    limit.next = &unused;
    param.next = &unlimited;
    unused.params = &param;
    unlimited.lim = &limit;
    CHECK_EQ(MatchParam2Limit(&param, &limit), OK);
    CHECK(param.lim == &limit && limit.params == &param && unlimited.lim == NULL && unused.params == NULL);
}

int main(void)
{
    edits_a_lot();
    logs_tags();
    edits_limits();
    matches_results_to_limits();
    return check_summary();
}
