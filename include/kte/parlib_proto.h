/*
 * PARLib: parametric test routines.
 *
 * A routine that measures makes its own connections and ends with devint(). A substrate pin below 1 floats.
 * `type` is 'N' or 'P'. After an LPTLib error every result is 1e23, and a flag reports a failure.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_parlib_proto_h
#define LPT_parlib_proto_h

#include "lpt_common.h"

/* In S400 code this name stands for the single-precision form. */
#pragma push_macro("vtext3")
#undef vtext3

#ifdef __cplusplus
extern "C" {
#endif

/*
 The common-base gain at emitter current `ie`.

 Returns -1 for a bad type, -2 if the base or collector is at its limit, -3 for a gain below 0.01, -4 for
 one above 10000 or a reversed base current, and -5 if the emitter is at 3 V.
 */
double beta1(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ie */, double /* vcb */, char /* type */);

/*
 The gain at collector current `ice` and `vce`, with the Vbe and Ic that were reached.

 Returns -1 to -4 as `beta1` does, -5 if 20 passes do not reach `ice`, and -6 if the emitter is at 3 V.
 */
double beta2(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice */, double /* vce */, double * /* vbeout */, double * /* icout */, char /* type */);

/*
 The common-base gain at `ice`, by a search of the emitter current, which is negative for an NPN. `error`
 is the percentage by which Ic missed.

 Returns -1 if `ice` is 0, -2 if the collector or base is at its limit, and -3 if the emitter is at 3 V.
 */
double beta2a(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice */, double /* vcb */, double /* ie1 */, double /* ie2 */, double /* vsub */, double * /* icmeas */, double * /* ieout */, double * /* error */);

/*
 The common-emitter gain at `ice`, by a search of the base current. `error` is the percentage by which Ic
 missed.

 Returns -1 if `ice` is 0, -2 if the base is at 3 V, and 4e21 if the collector is at 200 mA.
 */
double beta3a(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice */, double /* vce */, double /* ibe1 */, double /* ibe2 */, double /* vsub */, double * /* ibe */, double * /* icmeas */, double * /* error */);

/*
 Sweeps Vbe, and gives `npts` collector currents and gains, the largest gain, and Ic at that point. The
 gain is 0 where a current is at its limit, and a collector current there is 4e21.
 */
void bice(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vce */, double /* vbe1 */, double /* vbe2 */, double /* vsub */, int /* npts */, double * /* ice_last */, double * /* beta_last */, double * /* beta_max */, double * /* ic_max */);

/*
 Ib, Ic and the gain at one bias. A current at 200 mA is given as 4e21, and the gain is then 0.
 */
void ibic1(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vce */, double /* vbe */, double /* vsub */, double * /* ibe */, double * /* ice */, double * /* beta */);

/*
 The Early voltage: where the line of Ic against Vce crosses zero, which is negative for an NPN.

 `iflag` is 0 if good, 1 without usable data, 2 for a zero slope, and 3 if the base is at 3 V.
 */
void ev(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ibe */, double /* vstart */, double /* vstop */, int /* npts */, double /* vsub */, double * /* slope */, double * /* iflag */, double * /* r */, double * /* early */);

/*
 The slope of Vce against Ic in saturation, at a forced gain of `beta`.

 `iflag` is 0 if good, 1 with too few points, and 2 for a zero slope.
 */
double rcsat(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ice1 */, double /* ice2 */, double /* beta */, double /* vsub */, int /* npts */, double * /* r */, int * /* iflag */);

/*
 The emitter resistance: the slope of the open collector's voltage against Ib.

 `iflag` is 0 if good, 1 with too few points, 2 for a zero slope, and 3 if `logstp` refuses the range.
 */
double re(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ib1 */, double /* ib2 */, double /* vsub */, int /* npts */, int * /* iflag */, double * /* r */);

/*
 The base-emitter junction's forward voltage, which is positive for both types, with the collector
 grounded.

 Returns -1 for a bad type, and 2e21 at 3 V.
 */
double vbes(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, char /* type */);

/*
 The voltage at current `ipgm`, or 2e21 at `vlim`.
 */
double bkdn(int /* hi */, int /* lo */, int /* sub */, double /* ipgm */, double /* vlim */);

/*
 The collector-base breakdown voltage with the emitter open; -1 for a bad type, 2e21 at `vlim`.
 */
double bvcbo(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The collector-emitter breakdown voltage with the base open; -1 for a bad type, 2e21 at `vlim`.
 */
double bvceo(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The collector-emitter breakdown voltage with the base grounded; -1 for a bad type, 2e21 at `vlim`.
 */
double bvces(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The emitter-base breakdown voltage with the collector open; -1 for a bad type, 2e21 at `vlim`.
 */
double bvebo(int /* e */, int /* b */, int /* c */, int /* sub */, double /* ipgm */, double /* vlim */, char /* type */);

/*
 The drain-source breakdown voltage with the gate grounded, or 2e21 at `vlim`. `ipgm` is negative for a P
 channel.
 */
double bvdss(int /* d */, int /* g */, int /* s */, int /* sub */, double /* ipgm */, double /* vlim */);

/*
 As `bvcbo`, by a voltage sweep that stops at `ipgm`.

 Returns -1 for a bad type, 1e21 if it stops at `vcbmin`, and 2e21 if it reaches `vcbmax`.

 Prototype: seen in use.
 */
double bvcbo1(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcbmin */, double /* vcbmax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 As `bvceo`, by a voltage sweep that stops at `ipgm`.

 Returns -1 for a bad type, 1e21 if it stops at `vcemin`, and 2e21 if it reaches `vcemax`.
 */
double bvceo2(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcemin */, double /* vcemax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 As `bvces`, by a voltage sweep that stops at `ipgm`.

 Returns -1 for a bad type, 1e21 if it stops at `vcemin`, and 2e21 if it reaches `vcemax`.
 */
double bvces1(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcemin */, double /* vcemax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 As `bvdss`, by a voltage sweep that stops at `ipgm`.

 Returns -1 for a bad type, 1e21 if it stops at `vdsmin`, and 2e21 if it reaches `vdsmax`.
 */
double bvdss1(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vdsmin */, double /* vdsmax */, int /* nstep */, double /* ipgm */, double /* udelay */, char /* type */);

/*
 The collector-base leakage with the emitter open. The limit is 10 mA.
 */
double icbo(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vcbo */, double /* vsub */);

/*
 The collector-emitter leakage with the base open. The limit is 10 mA.
 */
double iceo(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vce */, double /* vsub */);

/*
 The collector-emitter leakage with the base grounded. The limit is 10 mA.
 */
double ices(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vces */, double /* vsub */);

/*
 The emitter-base leakage with the collector open, or 4e21 at 1 mA.
 */
double iebo(int /* e */, int /* b */, int /* c */, int /* sub */, double /* vebo */, double /* vsub */);

/*
 The drain current at one bias. The limit is 10 mA.
 */
double id1(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vgs */, double /* vds */, double /* vbs */);

/*
 The drain current with the gate tied to the drain. The limit is 10 mA.
 */
double idsat(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* vbs */);

/*
 The drain current divided by `vds`, or 0 if that is 0. The limit is 10 mA.
 */
double gd(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* vgs */, double /* vbs */, double * /* ids */);

/*
 Sweeps the gate, and gives `npts` drain currents and programmed gate voltages. The limit is 200 mA.
 */
void idvsvg(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, int /* npts */, double * /* id */, double * /* vg */);

/*
 Sweeps the drain, and gives `npts` drain currents and programmed drain voltages. The limit is 200 mA.

 Prototype: provisional.
 */
void idvsvd(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vgs */, double /* vbs */, int /* npts */, double * /* id */, double * /* vd */);

/*
 The peak substrate current over 2 to 100 gate voltages, and the gate voltage there.

 `ismax` is -1 without a substrate pin, and 4e21 if the drain is at 200 mA or the substrate at 10 mA.
 */
void isubmx(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* vbs */, double /* vlow */, double /* vhigh */, int /* npts */, double * /* ismax */, double * /* vgmax */);

/*
 The voltage at current `ipgm` with the gate tied to the drain, or 2e21 at `vlim`.
 */
double vgsat(int /* d */, int /* g */, int /* s */, int /* sub */, double /* ipgm */, double /* vlim */, double /* vsub */);

/*
 The gate voltage at which the drain current is within `errpct` percent of `idspec`.

 `istat` is the number of passes, or -1 for a bad type, -2 unless `vglo` is nearer to 0 than `vghi`, -3 if
 the passes ran out, -4 for an empty current window, -5 for a negative `maxitr`, and -6 after an LPTLib
 error.
 */
double vg2(int /* d */, int /* g */, int /* s */, int /* sub */, char /* type */, double /* idspec */, double /* errpct */, double /* vds */, double /* vbs */, double /* vglo */, double /* vghi */, int /* maxitr */, double * /* idmeas */, int * /* istat */);

/*
 The gate voltage at which the drain current is `ithr`, by 2 to 16 bisections.

 Returns 1e21 if the search ends on `vlow`, 2e21 on `vhigh`, and 4e21 if the gate draws 10 uA.
 */
double vtati(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, int /* niter */);

/*
 The threshold in saturation, from the square root of the current at `ithr` and at four times `ithr`. The
 sentinels are those of `vtati`.
 */
double vt14(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* niter */);

/*
 The threshold by maximum slope, in at most `nmax` steps from where the current is `ithr`. Vds/2 is not
 subtracted.

 `kflag` is 0 if good, 1 if the slope only fell, 2 if it only rose, 3 if `ithr` was not found, 4 for a bad
 type, and 5 if `vstep` is 0.
 */
double vtext(int /* d */, int /* g */, int /* s */, int /* sub */, char /* type */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* nmax */, double * /* slope */, int * /* kflag */);

/*
 As `vtext`, with one sweep of 5 to 101 points. `type` sets only the signs of `vds` and `ithr`. A call
 without `type` goes to `vtext2_400`.
 */
double vtext2(int /* d */, int /* g */, int /* s */, int /* sub */, char /* type */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, double * /* slope */, int * /* kflag */);

/*
 The threshold by maximum slope over a whole gate sweep. Vds/2 is not subtracted.

 `flag` is 0 if good, 1 for bad data, and 2 for a zero slope.
 */
void vtext3(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vg1 */, double /* vg2 */, double /* vds */, double /* vbs */, int /* npts */, double * /* slope */, double * /* vt */, int * /* flag */);

/*
 The body-effect coefficient, negative for a P channel, from the thresholds at two substrate biases. `phip`
 is the surface potential.

 `kflag` is 0 if good, or 1 or 2 for the threshold that failed.
 */
double gamma1(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs1 */, double /* vbs2 */, double /* phip */, double /* ithr */, double /* vstep */, int /* npts */, int * /* kflag */);

/*
 The drawn channel length less the effective one, from the slopes of two transistors.

 `kflag` is 0 if good, or 1 or 2 for the transistor that failed.
 */
double deltl1(int /* d1 */, int /* g1 */, int /* s1 */, int /* sub1 */, double /* l1 */, int /* d2 */, int /* g2 */, int /* s2 */, int /* sub2 */, double /* l2 */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, int * /* kflag */);

/*
 The drawn channel width less the effective one, from the slopes of two transistors.

 `kflag` is 0 if good, or 1 or 2 for the transistor that failed.
 */
double deltw1(int /* d1 */, int /* g1 */, int /* s1 */, int /* sub1 */, double /* w1 */, int /* d2 */, int /* g2 */, int /* s2 */, int /* sub2 */, double /* w2 */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, int * /* kflag */);

/*
 `vtext2` without `type`: the caller gives every sign, and `kflag` is 4 if `vstep` is 0.

 Prototype: seen in use.
 */
double vtext2_400(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vlow */, double /* vhigh */, double /* vds */, double /* vbs */, double /* ithr */, double /* vstep */, int /* npts */, double * /* slope */, int * /* kflag */);

/*
 The transconductance, from five gate voltages around `vgs`.

 `iflag` is 0 if good, 1 with too little data, and 2 if a current is at its limit.
 */
double gm(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vds */, double /* idlim */, double /* vgs */, double /* vgstep */, double /* iglim */, int * /* iflag */);

/*
 The drain current with the gate grounded. `idsat` is `f` times that, and `vdsat` is the drain voltage at
 `idsat`.

 Returns 0 unless 0 < `f` <= 1, 2e21 if `vdsat` is at 30 V, and 4e21 at `idlim`.
 */
double idss(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vdss */, double /* idlim */, double /* f */, double * /* idsat */, double * /* vdsat */);

/*
 The pinch-off voltage: the gate voltage at which the drain current is `ip`, which is `factor` times Idss.

 `iflag` is 0 if good, 1 without a current, 2 at `idlim`, 4 unless 0 < `factor` <= 1, 5 if the search ends
 on `v1`, and 6 on `v2`.
 */
double vp(int /* d */, int /* g */, int /* s */, int /* sub */, double /* vdss */, double /* idlim */, double /* factor */, double /* v1 */, double /* v2 */, double * /* idss */, double * /* ip */, int * /* iflag */);

/*
 The gate voltage at which a drain current of `ids` needs `vdlim`. The channel must conduct at `vg1`.

 `iflag` is 0 if good, 1 if the result is 0, 2 if the search ends on `vg1`, and 3 on `vg2`.
 */
void vp1(int /* d */, int /* g */, int /* s */, int /* sub */, double /* ids */, double /* vdlim */, double /* vg1 */, double /* vg2 */, double /* iglim */, double * /* iflag */, double * /* vp */);

/*
 The resistance at current `itest`; 0 if that is 0, and 2e21 at 30 V.
 */
double res(int /* hi */, int /* lo */, int /* sub */, double /* itest */);

/*
 The resistance at current `itest`; 0 below 2 mV, and 2e21 at `vlim`.
 */
double res2(int /* hi */, int /* lo */, int /* sub */, double /* itest */, double /* vlim */);

/*
 The four-wire resistance; 0 below 2 mV, and 2e21 at 40 V or for an open pin. The pins are force high,
 sense high, force low and sense low.
 */
double res4(int /* his */, int /* him */, int /* los */, int /* lom */, int /* sub */, double /* itest */);

/*
 The resistance at voltage `v`; 1e20 below 10 pA, and 4e21 at 200 mA.
 */
double resv(int /* hi */, int /* lo */, int /* sub */, double /* v */);

/*
 The van der Pauw sheet resistance in ohms per square; 0 below 2 mV, and 2e21 at 20 V. The pins run round
 the sample. `ratio` compares the two orientations.
 */
double rvdp(int /* pin1 */, int /* pin2 */, int /* pin3 */, int /* pin4 */, int /* sub */, double /* itest */, double * /* ratio */);

/*
 A diode's forward voltage, with `hi` the anode, or 2e21 at 3 V.
 */
double vf(int /* hi */, int /* lo */, int /* sub */, double /* itest */);

/*
 The current at voltage `v`, or 4e21 at `ilim`.
 */
double leak(int /* hi */, int /* lo */, int /* sub */, double /* v */, double /* ilim */);

/*
 The parallel capacitance at `vbias`, or 1e22 if the meter is overloaded.
 */
double cap(int /* hi */, int /* lo */, int /* sub */, double /* vbias */);

/*
 The oxide thickness in angstroms, for an `area` in square centimetres; 4e21 if it leaks 1 uA, and 0
 without a capacitance.
 */
double tox(int /* hi */, int /* lo */, int /* sub */, double /* vbias */, double /* area */);

/*
 Forces `i` from the high pins to the low ones, and gives the voltage; 0 if a side has no pin above 0, and
 2e21 at 20 V.

 Prototype: seen in use.
 */
double fimv(int /* h1 */, int /* h2 */, int /* h3 */, int /* h4 */, int /* l1 */, int /* l2 */, int /* l3 */, int /* l4 */, double * /* v */, double /* i */);

/*
 Forces `v` between the high pins and the low ones, and gives the current; 0 if a side has no pin above 0,
 and 4e21 at 10 mA.

 Prototype: seen in use.
 */
double fvmi(int /* h1 */, int /* h2 */, int /* h3 */, int /* h4 */, int /* l1 */, int /* l2 */, int /* l3 */, int /* l4 */, double /* v */, double * /* i */);

/*
 Waits for the time that `tdelay` gives.
 */
void kdelay(int /* npin */, double /* i */, double /* v */);

/*
 The seconds, from 0.001 to 30, in which current `i` charges `npin` pins of 100 pF to `v`.
 */
double tdelay(int /* npin */, double /* i */, double /* v */);

/*
 Fills `steps` with `npts` values in equal ratios. Returns 1, or 0 if an end is 0, their signs differ or
 there are no points.
 */
int logstp(double /* xstart */, double /* xstop */, double * /* steps */, int /* npts */);

/*
 1 if a search from `low` to `high` needs `trigig`, and 0 if it needs `trigil`.

 Prototype: seen in use.
 */
int fndtrg(double /* low */, double /* high */);

/*
 Copies the pairs whose x (`code` 'X') or y ('Y') lies from `x1` to `x2`, as far as there is room, and
 counts them in `np`.

 Prototype: seen in use.
 */
void fnddat(double * /* x */, int /* npts */, double * /* y */, int /* npts1 */, double /* x1 */, double /* x2 */, double * /* xnew */, int /* np1 */, double * /* ynew */, int /* np2 */, int * /* np */, char /* code */);

#ifdef __cplusplus
}
#endif

#pragma pop_macro("vtext3")

/* Older modules call vtext2 without `type`. A call with 13 arguments goes to vtext2_400. */
#pragma GCC system_header
#define LPT_FIFTEENTH(a, b, c, d, e, f, g, h, i, j, k, l, m, n, chosen, ...) chosen
#define vtext2(...) \
    LPT_FIFTEENTH(__VA_ARGS__, vtext2, vtext2_400, vtext2, vtext2, vtext2, vtext2, vtext2, vtext2, vtext2, \
                  vtext2, vtext2, vtext2, vtext2, vtext2, vtext2)(__VA_ARGS__)

#endif
