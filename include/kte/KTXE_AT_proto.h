/*
 * KTXE_AT, result-based testing. Only the routines' names are documented; their arguments are provisional.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_KTXE_AT_proto_h
#define LPT_KTXE_AT_proto_h

#include "lpt_common.h"
#include "ktxe_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 For `UAP_WAFER_BEGIN`. Forgets any results still held from the last wafer.
 */
void KTXE_AT_wafer_begin(void);

/*
 For `UAP_TEST_END`. If the macro failed and an alternate site is free, keeps its results out of the lot file.
 */
void KTXE_AT_alternate_site_test_end(void);

/*
 For `UAP_SITE_END`. Repeats the site's failed macros on the nearest free site of the pattern that the pool's
 `KTXE_AT_alternate_pattern` names (`ALTERNATE` by default).
 */
void KTXE_AT_alternate_site_site_end(void);

/*
 For `UAP_SITE_END`. If the site failed, also runs its macros on the pattern that the pool's
 `KTXE_AT_more_pattern` names (`MORE` by default), at the end of this wafer.
 */
void KTXE_AT_more_sites_cur_wafer_site_end(void);

/*
 For `UAP_WAFER_BEGIN`. Switches off the macros that the pool's `KTXE_AT_more_tests` lists.
 */
void KTXE_AT_more_tests_curr_wafer_wafer_begin(void);

/*
 For `UAP_SITE_END`. If the site failed, switches those macros on for the rest of this wafer.
 */
void KTXE_AT_more_tests_curr_wafer_site_end(void);

/*
 For `UAP_SITE_END`. If the site failed, the next wafer gets the plan that the pool's `KTXE_AT_next_wpf` names.
 */
void KTXE_AT_more_tests_next_wafer_site_end(void);

/*
 For `UAP_SITE_END`, after the other routines. Logs the results that are still held, and frees them.
 */
void KTXE_AT_cleanup_site(void);

/*
 Turns logging back on, by clearing the pool's `ktxe_disable_kdf`.
 */
void KTXE_AT_enable_kdf(void);

/*
 Moves `first`, and the nodes of the same site that follow it, to the id and coordinates of `site`. Returns how
 many nodes moved.
 */
int KTXE_AT_AlterWWP(wwp_list_t * /* first */, const SITE * /* site */);

/*
 Fills in `found` with the site of the alternate pattern that is nearest to (x, y) and not yet in the wafer's
 list. Returns 1, 0 if there is none, or -1 if there is no such pattern.
 */
int KTXE_AT_FindAltSite(double /* x */, double /* y */, SITE * /* found */);

/*
 How many results of a list fail their valid or spec limits. With the pool's `KTXE_AT_critical_only` set, only
 critical limits count.
 */
int KTXE_AT_CheckResWithLimits(result_list_t * /* list */);

/*
 Logs the results of a list that have `log` set, at the open site. Returns how many, or -1.
 */
int KTXE_AT_LogResultList(result_list_t * /* list */);

/*
 Prints a message if the pool's `KTXE_AT_debug` is set.
 */
void KTXE_AT_debug_print(const char * /* message */);

/*
 A made-up result, evenly spread from `low` to `high`, and the same in every run of a lot. On real instruments it
 is 1e23.
 */
double KTXE_AT_generate_val(double /* low */, double /* high */);

/*
 A made-up result that is `bad` with the given probability and otherwise `good`, and the same in every run of a
 lot. On real instruments it is 1e23.
 */
double KTXE_AT_demo_data_func(double /* good */, double /* bad */, double /* probability */);

#ifdef __cplusplus
}
#endif

#endif
