/*
 * LPTLib as S400 code calls it. lptdef.h includes this if LPT_S400 is defined.
 *
 * Every `double *` is a `float *`. A measured current, and the level of trigig and trigil, have the sign opposite to
 * KTE's: current out of an SMU is negative.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_s400_h
#define LPT_lpt_s400_h

#include "lpt_common.h"
#include "lptdef.h"
#include "lpt_s400_support.h"

#ifdef __cplusplus
extern "C" {
#endif
int lpt_s400_measv(int /* id */, float * /* result */);
int lpt_s400_measi(int /* id */, float * /* result */);
int lpt_s400_measc(int /* id */, float * /* result */);
int lpt_s400_measg(int /* id */, float * /* result */);
int lpt_s400_meascg(int /* id */, float * /* c */, float * /* g */);
int lpt_s400_intgv(int /* id */, float * /* result */);
int lpt_s400_intgi(int /* id */, float * /* result */);
int lpt_s400_intgc(int /* id */, float * /* result */);
int lpt_s400_intgg(int /* id */, float * /* result */);
int lpt_s400_intgcg(int /* id */, float * /* c */, float * /* g */);
int lpt_s400_avgv(int /* id */, float * /* result */, unsigned int /* count */, double /* interval */);
int lpt_s400_avgi(int /* id */, float * /* result */, unsigned int /* count */, double /* interval */);
int lpt_s400_avgc(int /* id */, float * /* result */, unsigned int /* count */, double /* interval */);
int lpt_s400_avgg(int /* id */, float * /* result */, unsigned int /* count */, double /* interval */);
int lpt_s400_avgcg(int /* id */, float * /* c */, float * /* g */, unsigned int /* count */, double /* interval */);
int lpt_s400_ssmeasv(int /* id */, float * /* result */, double /* percent */, unsigned int /* most */, double /* interval */);
int lpt_s400_bmeasv(int /* id */, float * /* results */, unsigned int /* count */, double /* interval */, int /* timer */, float * /* times */);
int lpt_s400_ssmeasi(int /* id */, float * /* result */, double /* percent */, unsigned int /* most */, double /* interval */);
int lpt_s400_bmeasi(int /* id */, float * /* results */, unsigned int /* count */, double /* interval */, int /* timer */, float * /* times */);
int lpt_s400_mpulse(int /* id */, double /* volts */, double /* seconds */, float * /* v */, float * /* i */);
int lpt_s400_imeast(int /* timer */, float * /* seconds */);
int lpt_s400_meast(int /* timer */, float * /* seconds */);
int lpt_s400_smeasv(int /* id */, float * /* results */);
int lpt_s400_smeasi(int /* id */, float * /* results */);
int lpt_s400_smeasc(int /* id */, float * /* results */);
int lpt_s400_smeasg(int /* id */, float * /* results */);
int lpt_s400_smeascg(int /* id */, float * /* c */, float * /* g */);
int lpt_s400_sintgv(int /* id */, float * /* results */);
int lpt_s400_sintgi(int /* id */, float * /* results */);
int lpt_s400_sintgc(int /* id */, float * /* results */);
int lpt_s400_sintgg(int /* id */, float * /* results */);
int lpt_s400_sintgcg(int /* id */, float * /* c */, float * /* g */);
int lpt_s400_savgv(int /* id */, float * /* results */, unsigned int /* count */, double /* interval */);
int lpt_s400_savgi(int /* id */, float * /* results */, unsigned int /* count */, double /* interval */);
int lpt_s400_savgc(int /* id */, float * /* results */, unsigned int /* count */, double /* interval */);
int lpt_s400_savgg(int /* id */, float * /* results */, unsigned int /* count */, double /* interval */);
int lpt_s400_savgcg(int /* id */, float * /* c */, float * /* g */, unsigned int /* count */, double /* interval */);
int lpt_s400_smeast(int /* timer */, float * /* results */);
int lpt_s400_rtfary(float * /* levels */);
int lpt_s400_rttrigary(float * /* readings */);
int lpt_s400_asweepv(int /* id */, unsigned int /* points */, double /* delay */, float * /* levels */);
int lpt_s400_bsweepv(int /* id */, double /* start */, double /* end */, unsigned int /* points */, double /* delay */, float * /* result */);
int lpt_s400_searchv(int /* id */, double /* min */, double /* max */, unsigned int /* iterations */, double /* delay */, float * /* result */);
int lpt_s400_asweepi(int /* id */, unsigned int /* points */, double /* delay */, float * /* levels */);
int lpt_s400_bsweepi(int /* id */, double /* start */, double /* end */, unsigned int /* points */, double /* delay */, float * /* result */);
int lpt_s400_searchi(int /* id */, double /* min */, double /* max */, unsigned int /* iterations */, double /* delay */, float * /* result */);
int lpt_s400_adelay(unsigned int /* points */, float * /* delays */);
int lpt_s400_trigig(int /* id */, double /* value */);
int lpt_s400_trigil(int /* id */, double /* value */);
int lpt_s400_getstatus(int /* id */, unsigned int /* parameter */, float * /* result */);
#ifdef __cplusplus
}
#endif

#ifdef LPT_S400
#define measv lpt_s400_measv
#define measi lpt_s400_measi
#define measc lpt_s400_measc
#define measg lpt_s400_measg
#define meascg lpt_s400_meascg
#define intgv lpt_s400_intgv
#define intgi lpt_s400_intgi
#define intgc lpt_s400_intgc
#define intgg lpt_s400_intgg
#define intgcg lpt_s400_intgcg
#define avgv lpt_s400_avgv
#define avgi lpt_s400_avgi
#define avgc lpt_s400_avgc
#define avgg lpt_s400_avgg
#define avgcg lpt_s400_avgcg
#define ssmeasv lpt_s400_ssmeasv
#define bmeasv lpt_s400_bmeasv
#define ssmeasi lpt_s400_ssmeasi
#define bmeasi lpt_s400_bmeasi
#define mpulse lpt_s400_mpulse
#define imeast lpt_s400_imeast
#define meast lpt_s400_meast
#define smeasv lpt_s400_smeasv
#define smeasi lpt_s400_smeasi
#define smeasc lpt_s400_smeasc
#define smeasg lpt_s400_smeasg
#define smeascg lpt_s400_smeascg
#define sintgv lpt_s400_sintgv
#define sintgi lpt_s400_sintgi
#define sintgc lpt_s400_sintgc
#define sintgg lpt_s400_sintgg
#define sintgcg lpt_s400_sintgcg
#define savgv lpt_s400_savgv
#define savgi lpt_s400_savgi
#define savgc lpt_s400_savgc
#define savgg lpt_s400_savgg
#define savgcg lpt_s400_savgcg
#define smeast lpt_s400_smeast
#define rtfary lpt_s400_rtfary
#define rttrigary lpt_s400_rttrigary
#define asweepv lpt_s400_asweepv
#define bsweepv lpt_s400_bsweepv
#define searchv lpt_s400_searchv
#define asweepi lpt_s400_asweepi
#define bsweepi lpt_s400_bsweepi
#define searchi lpt_s400_searchi
#define adelay lpt_s400_adelay
#define trigig lpt_s400_trigig
#define trigil lpt_s400_trigil
#define getstatus lpt_s400_getstatus
#endif

#endif
