/*
 * Dual site. A tester with one site answers -152.
 *
 * PROVISIONAL: the names are the vendor's, but the argument lists are our guesses.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_KI_MultiSite_proto_h
#define LPT_KI_MultiSite_proto_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Makes `SITE0` or `SITE1` live. With both live every call is mirrored, and the caller's variables get the
 first site's results. It opens the matrix.
 */
int site_enable(int /* site */);

/*
 Takes a site out of use, and opens the matrix. One site must stay live.
 */
int site_disable(int /* site */);

/*
 Gives 1 if the site is live, else 0.
 */
int site_status(int /* site */, int * /* state */);

/*
 Lists the site's own pins for the program's pins 1, 2, 3 and so on. It opens the matrix.
 */
int site_mapping(int /* site */, int * /* pins */, int /* count */);

/*
 Pairs each listed pin of the first site with one of the second. It opens the matrix.
 */
int multi_site_mapping(int * /* first */, int /* first_count */, int * /* second */, int /* second_count */);

/*
 Restores the configured pins of both sites. It opens the matrix.
 */
int multi_site_clear_mapping(void);

/*
 Gives what the latest measuring call found at a site, in the order of that call's outputs. `count`
 says how many there are, and the rest of the `size` values are 1e23.

 Prototype: extension.
 */
int lpt_site_values(int /* site */, double * /* values */, int /* size */, int * /* count */);

/*
 As `lpt_site_values`, for the latest sweep's or block's part of an array. Arrays count from 0, in the
 order in which they were registered.

 Prototype: extension.
 */
int lpt_site_array(int /* site */, int /* array */, double * /* values */, int /* size */, int * /* count */);

#ifdef __cplusplus
}
#endif

#endif
