/*
 * The scope card and the spectrum analyzer. Levels are dBm across 50 ohms.
 *
 * PROVISIONAL: the names are the vendor's, but the argument lists are our guesses.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_analyzer_h
#define LPT_lpt_analyzer_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Opens the scope with its default scan, 100 kHz to 100 MHz.
 */
int scp_init(int /* id */);

/*
 Sets the frequencies to scan and the resolution, in hertz.
 */
int scp_setup(int /* id */, double /* start */, double /* stop */, double /* step */);

/*
 Scans, and gives the strongest signal. Both results are 0 if none reaches -60 dBm.
 */
int scp_measure(int /* id */, double * /* hertz */, double * /* dbm */);

/*
 Gives the next strongest signal of the last scan, or 0 when none is left.
 */
int scp_measure_next(int /* id */, double * /* hertz */, double * /* dbm */);

/*
 Scans from `low` to `high`, and fills the arrays with the peaks of at least `min_dbm`, strongest first,
 then with 0.
 */
int scp_detect_peaks(int /* id */, double /* min_dbm */, double /* low */, double /* high */, double * /* hertz */, int /* hertz_count */, double * /* dbm */, int /* dbm_count */);

/*
 Has the scope test itself.
 */
int scp_selftest(int /* id */);

/*
 Closes the scope until `scp_init` or `devint`.
 */
int scp_close(int /* id */);

/*
 Opens the analyzer with its default scan, 100 kHz to 100 MHz.
 */
int rsa_init(int /* id */);

/*
 Sets the frequencies to scan and the resolution, in hertz.
 */
int rsa_setup(int /* id */, double /* start */, double /* stop */, double /* step */);

/*
 Scans, and gives the strongest signal. Both results are 0 if none reaches -60 dBm.
 */
int rsa_measure(int /* id */, double * /* hertz */, double * /* dbm */);

/*
 Gives the next strongest signal of the last scan, or 0 when none is left.
 */
int rsa_measure_next(int /* id */, double * /* hertz */, double * /* dbm */);

/*
 Scans from `low` to `high`, and fills the arrays with the peaks of at least `min_dbm`, strongest first,
 then with 0.
 */
int rsa_detect_peaks(int /* id */, double /* min_dbm */, double /* low */, double /* high */, double * /* hertz */, int /* hertz_count */, double * /* dbm */, int /* dbm_count */);

/*
 Has the analyzer test itself.
 */
int rsa_selftest(int /* id */);

/*
 Closes the analyzer until `rsa_init` or `devint`.
 */
int rsa_close(int /* id */);

#ifdef __cplusplus
}
#endif

#endif
