/* A site's own wrapper around the adaptive routines. */
#include <KTXE_AT_proto.h>
#include <KTXE_RP_proto.h>

#define CALL(routine) if (!strcmp(name, #routine)) { routine(); return; }

void from_c(char *name)
{
    CALL(KTXE_AT_alternate_site_site_end)
    CALL(KTXE_AT_alternate_site_test_end)
    CALL(KTXE_AT_cleanup_site)
    CALL(KTXE_AT_more_sites_cur_wafer_site_end)
    CALL(KTXE_AT_more_tests_curr_wafer_site_end)
    CALL(KTXE_AT_more_tests_curr_wafer_wafer_begin)
    CALL(KTXE_AT_more_tests_next_wafer_site_end)
    CALL(KTXE_AT_wafer_begin)
    CALL(KTXE_RP_CleanUpWDF)
    CALL(KTXE_RP_CreateRandomWDF)
    CALL(KTXE_RP_CreateWPF)
    CALL(KTXE_RP_GetUsrArgs)
    CALL(KTXE_RP_RemoveWPF)
    abort();
}
