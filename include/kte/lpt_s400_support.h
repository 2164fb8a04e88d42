/*
 * The support routines that S400 code calls by their plain names. `kte build` defines LPT_SITE_name for any that the
 * site has written itself.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_s400_support_h
#define LPT_lpt_s400_support_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Smooths `n` evenly spaced values into `output`, which also holds `n`. The vendor's filter is not known. Ours is
 the five-point quadratic of Savitzky and Golay, which leaves a line or a parabola as it is, ends included.
 Returns 0, or -1 if `input` is null.
 */
#ifndef LPT_SITE_smooth
int smooth(float * /* input */, float * /* output */, int /* n */);
#endif

/*
 At each of `n` points, the slope, intercept and correlation of the line through the five nearest points. Every
 array holds `n` values, and the ends are written too. Returns 0, or -1 if `x` or `y` is null.
 */
#ifndef LPT_SITE_fndslp
int fndslp(float * /* x */, float * /* y */, int /* n */, float * /* slope */, float * /* intercept */, float * /* r */);
#endif

/*
 What S400 code calls as `vtext3`: PARLib's routine with `float` results. Returns 0.
 */
int lpt_s400_vtext3(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vg1 */, double /* vg2 */, double /* vds */, double /* vbs */, int /* npts */, float * /* slope */, float * /* vt */, int * /* flag */);

#ifdef __cplusplus
}
#endif

#ifdef LPT_S400
#ifndef LPT_SITE_vtext3
#define vtext3 lpt_s400_vtext3
#endif
#ifdef __cplusplus
extern "C" {
#endif
#ifndef LPT_SITE_tdelay
double tdelay(int /* npin */, double /* i */, double /* v */);
#endif
#ifndef LPT_SITE_fndtrg
int fndtrg(double /* low */, double /* high */);
#endif
#ifdef __cplusplus
}
#endif
#endif

#endif
