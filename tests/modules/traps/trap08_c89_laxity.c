#include <kdf.h>
#include "check.h"

static calls = 0;
count(step)
{
    calls += step;  // as C++ writes comments
    if (step == 0)
        return;
    return calls;
}
inline int three() { return 3; }

trap08_c89_laxity()
{
    char end = NULL, text[64] = "lot ";
    long nothing = NULL;
    int bool = 1, true = 2; /* not keywords before C23 */
    LOT lot;
    strcpy(lot.id, "A1");
    strcat(text, &lot);
    for (int step = 0; step <= three(); step++)
        count(step);
    CHECK_TEXT(text, "lot A1");
    CHECK_EQ(calls + end + nothing + bool + true, 9);
    later(2);
    CHECK_EQ(calls, 5);
    return check_summary();
}

static void later(double volts)
{
    calls = 2.5 * volts;
}
