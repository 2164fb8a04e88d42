/* Cuts a lot at every byte, reads it, appends to it and reads it again. */
#include "lot.h"

/* Each line, and the word that `outline` gives for it. */
static const char *const lines[][2] = {
    {"TYP,KDF V1.2", ""},   {"LOT,C", ""},           {"<EOH>", ""},         {"W1,,1,12", "W1/12 "},
    {"1,2,34", "1/34 "},    {"a,4.6120e-01", "0.4612 "}, {"<TAG>t,text", ""},   {"b,-1.5000e+12", "-1.5e+12 "},
    {"<EOS>", ""},          {"2,5,67", "2/67 "},     {"a,2.5000e-10", "2.5e-10 "}, {"<EOS>", ""},
    {"<EOW>", ""},          {"W2,,1,13", "W2/13 "},  {"1,2,34", "1/34 "},   {"a,125", "125 "},
    {"<EOS>", ""},          {"<EOW>", ""},
};
enum { LINES = sizeof lines / sizeof *lines, HEADER_LINES = 3 };

static const char *outline(void)
{
    static char text[512];
    char *end = text;
    LOT lot = {"C"};
    WAFER *wafer;
    SITE *site;
    PARAM *param;
    *end = 0;
    if (GetLotData(&lot) == BAD_DATAFILE)
        return "bad";
    for (wafer = lot.wafers; wafer; wafer = wafer->next) {
        end += sprintf(end, "%s/%d ", wafer->id, wafer->slot);
        for (site = wafer->sites; site; site = site->next) {
            end += sprintf(end, "%s/%g ", site->id, site->column);
            for (param = site->params; param; param = param->next)
                end += sprintf(end, "%g ", param->value);
        }
    }
    free_data(&lot);
    return text;
}

/* `width` is 1, or 2 for UTF-16. */
static void cut_everywhere(const char *ending, size_t width)
{
    char text[512] = "", bytes[1024] = "", expected[512];
    size_t ends[LINES], length, i;
    LOT lot = {"C"};
    WAFER added = {"NEW", "", 1, 20};
    for (i = 0; i < LINES; i++) {
        ends[i] = strlen(strcat(text, lines[i][0]));
        strcat(text, ending);
    }
    for (i = 0; text[i]; i++)
        bytes[i * width] = text[i];
    for (length = width == 2 ? 4 : 0; length <= strlen(text) * width; length++) {
        spit("C.kdf", bytes, length);
        expected[0] = 0;
        for (i = 0; i < LINES && ends[i] < length / width; i++)
            strcat(expected, lines[i][1]);
        CHECK_TEXT(outline(), length / width < ends[HEADER_LINES - 1] ? "bad" : expected);
        CHECK_EQ(PutLot(&lot, APPENDLOT), OK);
        CHECK_EQ(PutWafer(&lot, &added), OK);
        CHECK_EQ(log_site(9, 7), OK);
        CHECK_EQ(EndLot(), OK);
        /* Nothing may be reported between these marks. */
        fputs("[[", stderr);
        CHECK_TEXT(outline(), strcat(expected, "NEW/20 9/0 7 "));
        fputs("]]", stderr);
        CHECK(strstr(slurp("C.kdf"), "simulated"));
    }
}

int main(void)
{
    cut_everywhere("\n", 1);
    cut_everywhere("\r\n", 1);
    cut_everywhere("\r\n", 2);
    return check_summary();
}
