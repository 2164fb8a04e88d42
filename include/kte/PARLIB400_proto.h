/*
 * PARLIB400: the S400's routines. parlib_proto.h describes them under their plain names.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_PARLIB400_proto_h
#define LPT_PARLIB400_proto_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 The same as `beta1`.
 */
double beta1_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ie */, double /* vcb */, char /* type */);

/*
 The same as `beta2`.
 */
double beta2_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice */, double /* vce */, double * /* vbeout */, double * /* icout */, char /* type */);

/*
 The same as `beta2a`.
 */
double beta2a_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice */, double /* vcb */, double /* ie1 */, double /* ie2 */, double /* vsub */, double * /* icmeas */, double * /* ieout */, double * /* error */);

/*
 The same as `beta3a`.
 */
double beta3a_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice */, double /* vce */, double /* ibe1 */, double /* ibe2 */, double /* vsub */, double * /* ibe */, double * /* icmeas */, double * /* error */);

/*
 The same as `ibic1`.
 */
void ibic1_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vce */, double /* vbe */, double /* vsub */, double * /* ibe */, double * /* ice */, double * /* beta */);

/*
 The same as `ev`.
 */
void ev_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ibe */, double /* vstart */, double /* vstop */, int /* npts */, double /* vsub */, double * /* slope */, double * /* iflag */, double * /* r */, double * /* early */);

/*
 The same as `rcsat`.
 */
double rcsat_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice1 */, double /* ice2 */, double /* beta */, double /* vsub */, int /* npts */, double * /* r */, int * /* iflag */);

/*
 The same as `re`.
 */
double re_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ib1 */, double /* ib2 */, double /* vsub */, int /* npts */, int * /* iflag */, double * /* r */);

/*
 The same as `vbes`.
 */
double vbes_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, char /* type */);

/*
 The same as `bkdn`.
 */
double bkdn_400(int /* hi */, int /* lo */, int /* sub */, double /* ipgm */, double /* vlim */);

/*
 The same as `bvcbo`.
 */
double bvcbo_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The same as `bvceo`.
 */
double bvceo_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The same as `bvces`.
 */
double bvces_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The same as `bvebo`.
 */
double bvebo_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The same as `bvdss`.
 */
double bvdss_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* ipgm */, double /* vlim */);

/*
 The same as `bvcbo1`.
 */
double bvcbo1_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcbmin */, double /* vcbmax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 The same as `bvceo2`.
 */
double bvceo2_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcemin */, double /* vcemax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 The same as `bvces1`.
 */
double bvces1_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcemin */, double /* vcemax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 The same as `bvdss1`.
 */
double bvdss1_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vdsmin */, double /* vdsmax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 The same as `icbo`.
 */
double icbo_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcbo */, double /* vsub */);

/*
 The same as `iceo`.
 */
double iceo_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vce */, double /* vsub */);

/*
 The same as `ices`.
 */
double ices_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vces */, double /* vsub */);

/*
 The same as `iebo`.
 */
double iebo_400(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vebo */, double /* vsub */);

/*
 The same as `gm`.
 */
double gm_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* idlim */, double /* vgs */, double /* vgstep */, double /* iglim */, int * /* iflag */);

/*
 The same as `idss`.
 */
double idss_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vdss */, double /* idlim */, double /* f */, double * /* idsat */, double * /* vdsat */);

/*
 The same as `vp`.
 */
double vp_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vdss */, double /* idlim */, double /* factor */, double /* v1 */, double /* v2 */, double * /* idss */, double * /* ip */, int * /* iflag */);

/*
 The same as `vp1`.
 */
void vp1_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* ids */, double /* vdlim */, double /* vg1 */, double /* vg2 */, double /* iglim */, double * /* iflag */, double * /* vp */);

/*
 The same as `id1`.
 */
double id1_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vgs */, double /* vds */, double /* vbs */);

/*
 The same as `idsat`.
 */
double idsat_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* vbs */);

/*
 The same as `gd`.
 */
double gd_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* vgs */, double /* vbs */, double * /* ids */);

/*
 The same as `vgsat`.
 */
double vgsat_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* ipgm */, double /* vlim */, double /* vsub */);

/*
 The same as `vg2`.
 */
double vg2_400(int /* d */, int /* g */, int /* s */, int /* sub */, char /* type */, double /* idspec */, double /* errpct */, double /* vds */, double /* vbs */, double /* vglo */, double /* vghi */, int /* maxitr */, double * /* idmeas */, int * /* istat */);

/*
 `isubmx` with a drain limit of 10 mA.
 */
void isubmx_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* vbs */, double /* vlow */, double /* vhigh */, int /* npts */, double * /* ismax */, double * /* vgmax */);

/*
 `resv` with a limit of 10 mA.
 */
double resv_400(int /* hi */, int /* lo */, int /* sub */, double /* v */);

/*
 `vg2` from 0 V to `vlim`, to within 1 % of `id` in at most 20 passes. That behaviour is our guess.
 */
double vg2a_400(int /* d */, int /* g */, int /* s */, int /* sub */, char /* type */, double /* id */, double /* vlim */, double /* vds */, double /* vbs */, double * /* ids */, int * /* istat */);

/*
 The index, from 0, of the value nearest to `target`; 0 if there is none.
 */
void fndpt_400(double * /* values */, int /* npts */, double /* target */, int * /* j */);

/*
 At each of `npts` points, the slope, intercept and correlation of the line through the five points around
 it.
 */
void fndslp_400(double * /* x */, double * /* y */, int /* npts */, double * /* slope */, double * /* yinter */, double * /* r */);

/*
 The least and the greatest of `n` values. Returns their difference.
 */
double linmmx_400(double * /* a */, int /* n */, double * /* amin */, double * /* amax */);

/*
 Fits y = a + b x by least squares, with correlation `r`. All are 0 without two different values of x.
 */
void llsq_400(double * /* x */, double * /* y */, int /* npts */, double * /* a */, double * /* b */, double * /* r */);

/*
 The same as `res`.
 */
double res_400(int /* hi */, int /* lo */, int /* sub */, double /* itest */);

/*
 The same as `res2`.
 */
double res2_400(int /* hi */, int /* lo */, int /* sub */, double /* itest */, double /* vlim */);

/*
 The same as `res4`.
 */
double res4_400(int /* his */, int /* him */, int /* los */, int /* lom */, int /* sub */, double /* itest */);

/*
 The same as `rvdp`.
 */
double rvdp_400(int /* pin1 */, int /* pin2 */, int /* pin3 */, int /* pin4 */, int /* sub */, double /* itest */, double * /* ratio */);

/*
 The same as `vf`.
 */
double vf_400(int /* hi */, int /* lo */, int /* sub */, double /* itest */);

/*
 The same as `leak`.
 */
double leak_400(int /* hi */, int /* lo */, int /* sub */, double /* v */, double /* ilim */);

/*
 The same as `cap`.
 */
double cap_400(int /* hi */, int /* lo */, int /* sub */, double /* vbias */);

/*
 The same as `tox`.
 */
double tox_400(int /* hi */, int /* lo */, int /* sub */, double /* vbias */, double /* area */);

/*
 The same as `fimv`.
 */
double fimv_400(int /* h1 */, int /* h2 */, int /* h3 */, int /* h4 */, int /* l1 */, int /* l2 */, int /* l3 */, int /* l4 */, double * /* v */, double /* i */);

/*
 The same as `fvmi`.
 */
double fvmi_400(int /* h1 */, int /* h2 */, int /* h3 */, int /* h4 */, int /* l1 */, int /* l2 */, int /* l3 */, int /* l4 */, double /* v */, double * /* i */);

/*
 The same as `kdelay`.
 */
void kdelay_400(int /* npin */, double /* i */, double /* v */);

/*
 The same as `tdelay`.
 */
double tdelay_400(int /* npin */, double /* i */, double /* v */);

/*
 The same as `logstp`.
 */
int logstp_400(double /* xstart */, double /* xstop */, double * /* steps */, int /* npts */);

/*
 The same as `fndtrg`.
 */
int fndtrg_400(double /* low */, double /* high */);

/*
 The same as `fnddat`.
 */
void fnddat_400(double * /* x */, int /* npts */, double * /* y */, int /* npts1 */, double /* x1 */, double /* x2 */, double * /* xnew */, int /* np1 */, double * /* ynew */, int /* np2 */, int * /* np */, char /* code */);

/*
 The same as `vtati`.
 */
double vtati_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, int /* niter */);

/*
 The same as `vt14`.
 */
double vt14_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* niter */);

/*
 The same as `vtext`.
 */
double vtext_400(int /* d */, int /* g */, int /* s */, int /* sub */, char /* type */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* nmax */, double * /* slope */, int * /* kflag */);

/*
 The same as `gamma1`.
 */
double gamma1_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs1 */, double /* vbs2 */, double /* phip */, double /* ithr */, double /* vstep */, int /* npts */, int * /* kflag */);

/*
 The same as `deltl1`.
 */
double deltl1_400(int /* d1 */, int /* g1 */, int /* s1 */, int /* sub1 */, double /* l1 */, int /* d2 */, int /* g2 */, int /* s2 */, int /* sub2 */, double /* l2 */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, int * /* kflag */);

/*
 The same as `deltw1`.
 */
double deltw1_400(int /* d1 */, int /* g1 */, int /* s1 */, int /* sub1 */, double /* w1 */, int /* d2 */, int /* g2 */, int /* s2 */, int /* sub2 */, double /* w2 */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, int * /* kflag */);

/*
 `vtext2` without `type`: the caller gives every sign, and `kflag` is 4 if `vstep` is 0.

 Prototype: seen in use.
 */
double vtext2_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, double * /* slope */, int * /* kflag */);

#ifdef __cplusplus
}
#endif

/* Modules that include this header also call these two by their plain names. */
#ifdef __cplusplus
extern "C" {
#endif
double tdelay(int /* npin */, double /* i */, double /* v */);
int fndtrg(double /* low */, double /* high */);
#ifdef __cplusplus
}
#endif

#endif
