#include <ktxe_types.h>
#include <COM_usrlib.h>
#include "check.h"

void trap24_structures_as_strings()
{
    LOT *lot = dpGetPointer("lot", LONG_P);
    slot_list_t **slot = dpGetPointer("current_slot_list", LONG_P);
    char text[128] = "";
    CHECK_TEXT(strcat(text, lot), "TRAP7");
    CHECK_EQ(atoi(*slot), 2);
    check_summary();
}
