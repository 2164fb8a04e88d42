/* Adds an empty wafer to lark.kdf. */
#include "lot.h"

int main(void)
{
    LOT lot = {"lark"};
    WAFER wafer = {"W03", "", 1, 9};
    CHECK_EQ(PutLot(&lot, APPENDLOT), OK);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    CHECK_EQ(EndLot(), OK);
    return check_summary();
}
