/*
 * HVLib: breakdown, gate charge and capacitance at up to 3 kV.
 *
 * PROVISIONAL: the names are the vendor's, but the number and order of the arguments are unconfirmed.
 * Compare every existing call with these prototypes: a wrong order can put the drain's voltage on a gate.
 *
 * A routine returns 1, or one of these, and logs the reason:
 *   -1 bad high pin      -4 bad array or null pointer   -7 instrument missing, or an LPTLib error
 *   -2 bad low pin       -5 unknown dut or mode         -8 timed out
 *   -3 out of range      -6 no compensation data        -9 too little data
 * Its outputs are then 0, or 1e23 with -7. Pins below 1 are unused. A routine's arrays have one size.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_HVLib_proto_h
#define LPT_HVLib_proto_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Charges the gate with `gateCurrent` up to `VgsMax`, with the drain at `Vds` and limited to `drainLimitI`.

 Gives the plateau's voltage `Vpl`, its start and end times, the charge before and across it, and the total
 charge over the final voltage as `Ceff`. Pass the `Ceff` of a run with the probes up, which returns -9, as
 `Coffset`. The arrays hold the curve, then zeros.
 */
int gate_charge(int /* gate */, int /* drain */, int /* source */, double /* Vds */, double /* drainLimitI */, double /* gateCurrent */, double /* VgsMax */, double /* timeOut */, int /* measDrain */, double * /* timeArray */, int /* timeArraySize */, double * /* VgArray */, int /* VgArraySize */, double * /* VgCharge */, int /* VgChargeSize */, double * /* VdArray */, int /* VdArraySize */, double * /* Slope */, int /* SlopeSize */, double /* Coffset */, double * /* Ceff */, double * /* Vpl */, double * /* T1 */, double * /* T2 */, double * /* Qgs */, double * /* Qgd */);

/*
 Sweeps the high pins until the current reaches `trigCurrent`, then reads the leakage at `ratio` times that
 voltage.

 `bV` is 1e21 if the first point triggers and 2e21 if none does. The arrays must have room for the whole
 sweep; they hold the points that were made, then zeros.
 */
int hv_bvsweep(int /* high1 */, int /* high2 */, int /* high3 */, int /* low1 */, int /* low2 */, int /* low3 */, double /* vStart */, double /* vStop */, double /* vStep */, double /* stepDelay */, double /* trigCurrent */, double /* compliance */, double /* ratio */, double * /* bV */, double * /* leakR */, double * /* Vbias */, int /* VbiasPts */, double * /* Imeas */, int /* ImeasPts */);

/*
 The capacitance, conductance, dissipation factor and leakage at `biasV`; the leakage is 4e21 at 1 mA.

 `dut` is "dut", or the standard to read at 0 V and store: "open", "short", "load" or "loadEx". A stored
 one is read again only if `doRetest` is 1. `comp_mode` selects the standards that correct a "dut", as in
 "CompNone" or "CompShortOpenLoad". `doComp` = 1 first corrects for the bias tees.
 */
int hvcv_test(int /* high_pin1 */, int /* high_pin2 */, int /* high_pin3 */, int /* low_pin1 */, int /* low_pin2 */, int /* low_pin3 */, char * /* dut */, char * /* comp_mode */, int /* doComp */, int /* doRetest */, double /* freq */, double /* biasV */, double * /* Cp */, double * /* Gp */, double * /* D */, double * /* iCurr */);

/*
 `hvcv_test` of a device, without device-level compensation.
 */
int hvcv_test_basic(int /* high_pin1 */, int /* high_pin2 */, int /* high_pin3 */, int /* low_pin1 */, int /* low_pin2 */, int /* low_pin3 */, int /* doComp */, double /* freq */, double /* biasV */, double * /* Cp */, double * /* Gp */, double * /* D */, double * /* iCurr */);

/*
 `hvcv_test` from `startV` to `stopV`, at as many points as the arrays have.
 */
int hvcv_sweep(int /* high_pin1 */, int /* high_pin2 */, int /* high_pin3 */, int /* low_pin1 */, int /* low_pin2 */, int /* low_pin3 */, char * /* dut */, char * /* comp_mode */, int /* doComp */, int /* doRetest */, double /* freq */, double /* startV */, double /* stopV */, double * /* Vbias */, int /* VbiasPts */, double * /* Ileak */, int /* IleakPts */, double * /* Cp */, int /* CpPts */, double * /* D */, int /* DPts */, double * /* Gp */, int /* GpPts */);

/*
 `hvcv_sweep` of a device, without device-level compensation.
 */
int hvcv_sweep_basic(int /* high_pin1 */, int /* high_pin2 */, int /* high_pin3 */, int /* low_pin1 */, int /* low_pin2 */, int /* low_pin3 */, int /* doComp */, double /* freq */, double /* startV */, double /* stopV */, double * /* Vbias */, int /* VbiasPts */, double * /* Ileak */, int /* IleakPts */, double * /* Cp */, int /* CpPts */, double * /* D */, int /* DPts */, double * /* Gp */, int /* GpPts */);

/*
 A transistor's "Ciss", "Coss" or "Crss", as `mode` says, against the drain voltage with the gate at
 `gateV`. The rest is as for `hvcv_sweep`.
 */
int hvcv_3term(int /* drain */, int /* source */, int /* gate */, double /* gateV */, double /* startV */, double /* stopV */, char * /* mode */, char * /* dut */, char * /* comp_mode */, double /* freq */, int /* doComp */, int /* doRetest */, double * /* drainV */, int /* drainVPts */, double * /* drainI */, int /* drainIPts */, double * /* Cp */, int /* CpPts */, double * /* D */, int /* DPts */, double * /* Gp */, int /* GpPts */);

/*
 `hvcv_3term` of a device, without device-level compensation.
 */
int hvcv_3term_basic(int /* drain */, int /* source */, int /* gate */, double /* gateV */, double /* startV */, double /* stopV */, char * /* mode */, double /* freq */, int /* doComp */, double * /* drainV */, int /* drainVPts */, double * /* drainI */, int /* drainIPts */, double * /* Cp */, int /* CpPts */, double * /* D */, int /* DPts */, double * /* Gp */, int /* GpPts */);

/*
 `intgcg`, corrected for the bias tees at `freq` if `doComp` is 1 and there are constants for it. It makes
 no connections. Both outputs are 1e23 if it fails.
 */
void hvcv_intgcg(int /* instr */, int /* doComp */, double /* freq */, double * /* Cp */, double * /* Gp */);

/*
 Sets the meter's frequency, level and integration time, reads as `hvcv_intgcg` does, and stores the pair
 under the label `<dut>_<mode>_<freq>`. It makes no connections.
 */
int hvcv_measure(int /* instr */, char * /* dut */, char * /* mode */, double /* freq */, double /* acv */, double /* plc */, int /* doComp */, double * /* Cp */, double * /* Gp */, double * /* D */);

/*
 Corrects a reading with the stored standards that `comp_mode` selects. `label` is the `mode` in their
 labels, such as "2term".
 */
int hvcv_comp(char * /* label */, char * /* comp_mode */, double /* freq */, double /* CpInit */, double /* GpInit */, double * /* CpComp */, double * /* GpComp */);

/*
 Stores a pair in the data pool, under a label of 1 to 55 bytes in any letter case.
 */
int hvcv_storeData(char * /* label */, double /* Cp */, double /* Gp */);

/*
 Gives a stored pair, or returns -6.
 */
int hvcv_getData(char * /* label */, double * /* Cp */, double * /* Gp */);

/*
 Calibrates the bias tees at `freq`, and updates the file of constants.

 A load capacitor lies between `hpin` and `lpin`, and `epin` touches nothing. With `CMTRs` = 2 the load's
 true value is read with CMTR1; with 1 it is `CpCalc` and `GpCalc`.
 */
int hvcv_genCompData(int /* hpin */, int /* lpin */, int /* epin */, int /* CMTRs */, double /* freq */, double /* CpCalc */, double /* GpCalc */);

/*
 `hvcv_genCompData` at 10, 20, 50, 100, 200 and 500 kHz, and 1 and 2 MHz.
 */
int hvcv_genCompFreq(int /* hpin */, int /* lpin */, int /* epin */, int /* CMTRs */, double /* Cp */, double /* Gp */);

#ifdef __cplusplus
}
#endif

#endif
