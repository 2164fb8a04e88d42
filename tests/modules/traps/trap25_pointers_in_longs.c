#include <ktxe_types.h>
#include <COM_usrlib.h>
#include "check.h"

void trap25_pointers_in_longs()
{
    long *address = (long *)dpGetPointer("current_slot_list", LONG_P);
    slot_list_t *slot = (slot_list_t *)*address;
    CHECK_EQ(atoi(slot->slot), 2);
    CHECK(strstr(slot->wpfname, "main.wpf"));
    check_summary();
}
