#include <COM_usrlib.h>
#include "check.h"

int trap27_pointers_added_again()
{
    FILE *log = tmpfile();
    CHECK(dpGetPointer("log", LONG_P) == NULL);
    dpAddPointer("log", LONG_P, log);
    dpAddPointer("log", LONG_P, log);
    CHECK(dpGetPointer("log", LONG_P) == log);
    CHECK(fputs("still open", log) >= 0 && fclose(log) == 0);
    dpAddPointer("log", LONG_P, NULL);
    CHECK(dpGetPointer("log", LONG_P) == NULL);
    return check_summary();
}
