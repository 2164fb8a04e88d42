/*
 * LPTLib: the matrix, sources, readings, sweeps and triggers.
 *
 * Functions return 0, or a negative error that is latched until devint(). A reading that was not made is 1e23.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lptdef_h
#define LPT_lptdef_h

#include "lpt_common.h"
#include "lpt_pulser.h"
#include "lpt_analyzer.h"
#include "KI_MultiSite_proto.h"

enum {
  GND = 4096, GNDU = 4096, CHUCK = 4098, KI_SYSTEM = 4099, HVGND = 4616, SMU1 = 4100,
  SMU1H = 4100, SMU1L = 4096, SMU2 = 4102, SMU2H = 4102, SMU2L = 4096, SMU3 = 4104,
  SMU3H = 4104, SMU3L = 4096, SMU4 = 4106, SMU4H = 4106, SMU4L = 4096, SMU5 = 4108,
  SMU5H = 4108, SMU5L = 4096, SMU6 = 4110, SMU6H = 4110, SMU6L = 4096, SMU7 = 4112,
  SMU7H = 4112, SMU7L = 4096, SMU8 = 4114, SMU8H = 4114, SMU8L = 4096, SMU9 = 4116,
  SMU9H = 4116, SMU9L = 4096, SMU10 = 4118, SMU10H = 4118, SMU10L = 4096, VIMS1 = 4100,
  VIMS1H = 4100, VIMS1L = 4096, VIMS2 = 4102, VIMS2H = 4102, VIMS2L = 4096, VIMS3 = 4104,
  VIMS3H = 4104, VIMS3L = 4096, VIMS4 = 4106, VIMS4H = 4106, VIMS4L = 4096, VIMS5 = 4108,
  VIMS5H = 4108, VIMS5L = 4096, VIMS6 = 4110, VIMS6H = 4110, VIMS6L = 4096, VIMS7 = 4112,
  VIMS7H = 4112, VIMS7L = 4096, VIMS8 = 4114, VIMS8H = 4114, VIMS8L = 4096, VIMS9 = 4116,
  VIMS9H = 4116, VIMS9L = 4096, VIMS10 = 4118, VIMS10H = 4118, VIMS10L = 4096, HVSMU1 = 4608,
  HVSMU1H = 4608, HVSMU1L = 4096, HVSMU2 = 4610, HVSMU2H = 4610, HVSMU2L = 4096, HVSMU3 = 4612,
  HVSMU3H = 4612, HVSMU3L = 4096, HVSMU4 = 4614, HVSMU4H = 4614, HVSMU4L = 4096, CMTR1 = 4136,
  CMTR1H = 4136, CMTR1L = 4137, CMTR2 = 4140, CMTR2H = 4140, CMTR2L = 4141, CMTR3 = 4144,
  CMTR3H = 4144, CMTR3L = 4145, CMTR4 = 4148, CMTR4H = 4148, CMTR4L = 4149, IMTR1 = 4152,
  IMTR1H = 4152, IMTR1L = 4153, IMTR2 = 4154, IMTR2H = 4154, IMTR2L = 4155, IMTR3 = 4156,
  IMTR3H = 4156, IMTR3L = 4157, IMTR4 = 4158, IMTR4H = 4158, IMTR4L = 4159, VMTR1 = 4160,
  VMTR1H = 4160, VMTR1L = 4161, VMTR2 = 4162, VMTR2H = 4162, VMTR2L = 4163, VMTR3 = 4164,
  VMTR3H = 4164, VMTR3L = 4165, VMTR4 = 4166, VMTR4H = 4166, VMTR4L = 4167, TIMER1 = 4208,
  TIMER2 = 4209, TIMER3 = 4210, TIMER4 = 4211, PSRC1 = 4476, PSRC2 = 4478, PSRC3 = 4480,
  PSRC4 = 4482, PGU1 = 4256, PGU2 = 4257, PGU3 = 4258, PGU4 = 4259, PGU5 = 4260,
  PGU6 = 4261, PGU7 = 4262, PGU8 = 4263, PGU9 = 4264, PGU10 = 4265, PGU11 = 4266,
  PGU12 = 4267, PGU13 = 4268, PGU14 = 4269, PGU15 = 4270, PGU16 = 4271, PGU1A = 4640,
  PGU2A = 4642, PGU3A = 4644, PGU4A = 4646, PGU5A = 4648, PGU6A = 4650, PGU7A = 4652,
  PGU8A = 4654, PGU9A = 4656, PGU10A = 4658, PGU11A = 4660, PGU12A = 4662, PGU13A = 4664,
  PGU14A = 4666, PGU15A = 4668, PGU16A = 4670, PGU1B = 4641, PGU2B = 4643, PGU3B = 4645,
  PGU4B = 4647, PGU5B = 4649, PGU6B = 4651, PGU7B = 4653, PGU8B = 4655, PGU9B = 4657,
  PGU10B = 4659, PGU11B = 4661, PGU12B = 4663, PGU13B = 4665, PGU14B = 4667, PGU15B = 4669,
  PGU16B = 4671, SCP1 = 4680, SCP1A = 4681, SCP1B = 4682, RSA1 = 4684, LPT_TEE1 = 4688,
  LPT_TEE1_DC = 4689, LPT_TEE1_AC = 4690, LPT_TEE2 = 4692, LPT_TEE2_DC = 4693, LPT_TEE2_AC = 4694, LPT_TEE3 = 4696,
  LPT_TEE3_DC = 4697, LPT_TEE3_AC = 4698, LPT_TEE4 = 4700, LPT_TEE4_DC = 4701, LPT_TEE4_AC = 4702
};

/*
 Ends a connection list.
 */
#define KI_EOC 0

#define SITE0 0

#define SITE1 1

#define REF_OFF 0

#define REF_ON 1

/*
 `pgu_mode` values.
 */
#define LPT_PGU_SINGLE 0

#define LPT_PGU_CONTINUOUS 1

#define LPT_PGU_BURST 2

/*
 `setmode` modifiers for `KI_SYSTEM`.
 */
#define KI_TRIGMODE 10001

#define KI_AVGNUMBER 10002

#define KI_AVGTIME 10003

#define KI_CC_AUTO 10030

#define KI_CC_SRC_DLY 10031

#define KI_CC_COMP_DLY 10032

#define KI_CC_MEAS_DLY 10033

#define KI_MX_DEFMODE 10037

#define KI_HICURRENT 10038

/*
 `setmode` modifiers for SMUs and meters.
 */
#define KI_INTGPLC 10028

#define KI_AVGMODE 10029

#define KI_LIM_INDCTR 10036

#define KI_IMTR 10039

#define KI_VMTR 10040

#define KI_LIM_MODE 10041

#define KI_DELAY_FACTOR 10054

#define KI_MEAS_DELAY 10101

#define KI_MEAS_DELAY_FACTOR 10102

#define KI_SENSE 10103

#define KI_SETTLE_MODE 10104

#define KI_MAX_VOLTAGE 10105

/*
 `setmode` modifiers for capacitance meters.
 */
#define KI_CVU_FREQ 10110

#define KI_CVU_ACV 10111

#define KI_CVU_SPEED 10112

#define KI_CVU_MODEL 10113

#define KI_CVU_LENGTH 10114

#define KI_CVU_CORRECT 10115

#define KI_CVU_MEASURE_MODEL 14000

#define KI_CVU_MEASURE_SPEED 14001

#define KI_CVU_DELAY_FACTOR 14002

#define KI_CVU_FILTER_FACTOR 14003

#define KI_CVU_APERTURE 14004

#define KI_CVU_CABLE_CORRECT 14005

#define KI_CVU_OPEN_COMPENSATE 14006

#define KI_CVU_SHORT_COMPENSATE 14007

#define KI_CVU_LOAD_COMPENSATE 14008

/*
 `setmode` values.
 */
#define KI_OFF 1.0

#define KI_ON 2.0

#define KI_ABSOLUTE 22.0

#define KI_NORMAL 23.0

#define KI_INTEGRATE 24.0

#define KI_AVERAGE 25.0

#define KI_MEASX 26.0

#define KI_VALUE 34.0

#define KI_INDICATOR 35.0

#define KI_HIGH 36.0

#define KI_LOW 37.0

#define KI_S400 38.0

#define KI_DMM 39.0

#define KI_ELECTROMETER 40.0

/*
 The same values as integers.
 */
#define KI_IOFF 1

#define KI_ION 2

#define KI_IABSOLUTE 22

#define KI_INORMAL 23

#define KI_IINTEGRATE 24

#define KI_IAVERAGE 25

#define KI_IMEASX 26

#define KI_IVALUE 34

#define KI_IINDICATOR 35

#define KI_IHIGH 36

#define KI_ILOW 37

#define KI_IS400 38

#define KI_IDMM 39

#define KI_IELECTROMETER 40

/*
 Values of `KI_MEAS_DELAY`.
 */
#define KI_DELAY_OFF 0.0

#define KI_DELAY_AUTO -1.0

/*
 Values of `KI_SETTLE_MODE`.
 */
#define KI_SETTLE_SMOOTH 0

#define KI_SETTLE_FAST_RANGE 1

#define KI_SETTLE_FAST_POLARITY 2

#define KI_SETTLE_DIRECT_IRANGE 3

#define KI_SETTLE_FAST_ALL 128

/*
 Values of `KI_CVU_MEASURE_MODEL`.
 */
#define KI_CVU_TYPE_ZTH 0

#define KI_CVU_TYPE_RJX 1

#define KI_CVU_TYPE_CPGP 2

#define KI_CVU_TYPE_CSRS 3

#define KI_CVU_TYPE_CPD 4

#define KI_CVU_TYPE_CSD 5

#define KI_CVU_TYPE_RAW 6

/*
 Values of `KI_CVU_MEASURE_SPEED`.
 */
#define KI_CVU_SPEED_FAST 0

#define KI_CVU_SPEED_NORMAL 1

#define KI_CVU_SPEED_QUIET 2

#define KI_CVU_SPEED_CUSTOM 3

/*
 `getstatus` codes.
 */
#define KI_IPVALUE 12001

#define KI_VPVALUE 12002

#define KI_CPRANGE 12003

#define KI_GPRANGE 12004

#define KI_IPRANGE 12005

#define KI_VPRANGE 12006

#define KI_CARANGE 12007

#define KI_GARANGE 12008

#define KI_IARANGE 12009

#define KI_VARANGE 12010

#define KI_CMRANGE 12013

#define KI_GMRANGE 12014

#define KI_IMRANGE 12015

#define KI_VMRANGE 12016

#define KI_COMPLNC 12019

#define KI_RANGE_COMPLIANCE 12022

/*
 As `KI_COMPLNC`, but of the SMU's last reading and not of the present.
 */
#define LPT_READING_COMPLNC 12900

/*
 What `getstatus` returns for a code that the instrument lacks.
 */
#define UT_INVLDPRM -122

/*
 Values that stand in for a reading.
 */
#define INST_OVERRANGE 1e22

#define LPT_CURRENT_OVERLOAD 2e22

#define LPT_OSCILLATION 3e22

#define LPT_THERMAL_SHUTDOWN 4e22

#define LPT_SOA_EXCEEDED 5e22

#define LPT_PULSE_TOO_SHORT 6e22

#define SOURCE_LIMIT 7e22

#define MEAS_NOT_PERFORMED 1e23

#ifdef __cplusplus
extern "C" {
#endif

/*
 Zeroes every source, in the reverse of the order in which they were forced. Connections and settings
 stay.

 Prototype: sibling.
 */
int devclr(void);

/*
 Zeroes the sources, opens the matrix, empties the scan and trigger tables, restores every default and
 clears the error latch.

 Prototype: sibling.
 */
int devint(void);

/*
 Does a `devint`, then forgets the `kibdefclr` and `kibdefint` strings.

 Prototype: sibling.
 */
int execut(void);

/*
 Keeps the instruments as they are, which every call does anyway. It is for S400 code.

 Prototype: sibling.
 */
int inshld(void);

/*
 Selects station 1, or with 0 releases it as `execut` does. Any other station gives -109.

 Prototype: sibling.
 */
int tstsel(int /* station */);

/*
 The same as `tstsel(0)`.

 Prototype: sibling.
 */
int tstdsl(void);

/*
 Returns the first error since `devint`, or 0. Until `devint`, most other calls are skipped and return
 -20.

 Prototype: sibling.
 */
int getlpterr(void);

/*
 Joins the pins and terminals of a list that ends with 0; -1 is skipped. The first `conpin` after any
 other call zeroes the sources and opens the matrix.

 Prototype: sibling.
 */
extern int conpin(int /* first */, int /* second */, ...);

/*
 As `conpin`, on a chosen pathway of the matrix.

 Prototype: sibling.
 */
extern int conpth(int /* pathway */, int /* first */, int /* second */, ...);

/*
 Zeroes the sources, and adds a list that ends with 0 to the present connections.
 */
extern int addcon(int /* first */, int /* second */, ...);

/*
 Zeroes the sources, and removes every connection of each item of a list that ends with 0.

 Prototype: sibling.
 */
extern int delcon(int /* first */, int /* second */, ...);

/*
 Zeroes the sources and opens the matrix.

 Prototype: sibling.
 */
int clrcon(void);

/*
 Makes an SMU a voltage source at this level. On `CMTRnH` or `CMTRnL` it sets that terminal's bias.
 */
int forcev(int /* id */, double /* value */);

/*
 Bounds the voltage while the SMU forces current. The sign is dropped. The default is 20 V.

 Prototype: sibling.
 */
int limitv(int /* id */, double /* limit */);

/*
 Fixes the voltage range that holds this value; 0 restores autoranging. A range below the limit acts as
 the limit.
 */
int rangev(int /* id */, double /* range */);

/*
 Sets the lowest voltage range that autoranging may use.

 Prototype: sibling.
 */
int lorangev(int /* id */, double /* range */);

/*
 Forces a voltage for a time, then returns to 0.

 Prototype: sibling.
 */
int pulsev(int /* id */, double /* value */, double /* seconds */);

/*
 Makes an SMU a voltmeter, by forcing 0 A.

 Prototype: provisional.
 */
int setvmtr(int /* id */);

/*
 Makes an SMU a current source at this level.
 */
int forcei(int /* id */, double /* value */);

/*
 Bounds the current while the SMU forces voltage. The sign is dropped. The default is 10 mA.

 Prototype: sibling.
 */
int limiti(int /* id */, double /* limit */);

/*
 Fixes the current range that holds this value; 0 restores autoranging. A range below the limit acts as
 the limit.
 */
int rangei(int /* id */, double /* range */);

/*
 Sets the lowest current range that autoranging may use.

 Prototype: sibling.
 */
int lorangei(int /* id */, double /* range */);

/*
 Forces a current for a time, then returns to 0.

 Prototype: sibling.
 */
int pulsei(int /* id */, double /* value */, double /* seconds */);

/*
 Makes an SMU an ammeter, by forcing 0 V.

 Prototype: sibling.
 */
int setimtr(int /* id */);

/*
 Fixes the capacitance range that holds this value; 0 restores autoranging.
 */
int rangec(int /* id */, double /* range */);

/*
 Restores autoranging for every quantity of the instrument.

 Prototype: sibling.
 */
int setauto(int /* id */);

/*
 Pulses a voltage, and reads the voltage and the current just before the end. Both read 6e22 if the SMU
 cannot make so short a pulse.

 Prototype: sibling.
 */
int mpulse(int /* id */, double /* volts */, double /* seconds */, double * /* v */, double * /* i */);

/*
 Makes an SMU the bias source of a capacitance meter's high terminal, until `devint`. The two may come in
 either order; both go to zero.

 Prototype: provisional.
 */
int insbind(int /* first */, int /* second */);

/*
 Reads the voltage once, as fast as possible.
 */
int measv(int /* id */, double * /* result */);

/*
 Reads the current once, as fast as possible.
 */
int measi(int /* id */, double * /* result */);

/*
 Reads the capacitance once, as fast as possible.
 */
int measc(int /* id */, double * /* result */);

/*
 Reads the conductance once, as fast as possible.
 */
int measg(int /* id */, double * /* result */);

/*
 Reads the capacitance and the conductance once, as fast as possible.
 */
int meascg(int /* id */, double * /* c */, double * /* g */);

/*
 Reads the voltage over the aperture that `setmode` sets, by default one power-line cycle.
 */
int intgv(int /* id */, double * /* result */);

/*
 Reads the current over the aperture that `setmode` sets, by default one power-line cycle.
 */
int intgi(int /* id */, double * /* result */);

/*
 Reads the capacitance at the speed that `setmode` sets.
 */
int intgc(int /* id */, double * /* result */);

/*
 Reads the conductance at the speed that `setmode` sets.
 */
int intgg(int /* id */, double * /* result */);

/*
 Reads the capacitance and the conductance at the speed that `setmode` sets.
 */
int intgcg(int /* id */, double * /* c */, double * /* g */);

/*
 Reads the voltage as the mean of 1 to 32767 readings, `interval` seconds apart.
 */
int avgv(int /* id */, double * /* result */, unsigned int /* count */, double /* interval */);

/*
 Reads the current as the mean of 1 to 32767 readings, `interval` seconds apart.
 */
int avgi(int /* id */, double * /* result */, unsigned int /* count */, double /* interval */);

/*
 Reads the capacitance as the mean of 1 to 32767 readings, `interval` seconds apart.
 */
int avgc(int /* id */, double * /* result */, unsigned int /* count */, double /* interval */);

/*
 Reads the conductance as the mean of 1 to 32767 readings, `interval` seconds apart.
 */
int avgg(int /* id */, double * /* result */, unsigned int /* count */, double /* interval */);

/*
 Reads the capacitance and the conductance as the mean of 1 to 32767 readings, `interval` seconds apart.
 */
int avgcg(int /* id */, double * /* c */, double * /* g */, unsigned int /* count */, double /* interval */);

/*
 Reads the voltage until two readings in a row agree within `percent`. After `most` readings without
 that, the result is 1e23.
 */
int ssmeasv(int /* id */, double * /* result */, double /* percent */, unsigned int /* most */, double /* interval */);

/*
 Takes `count` voltage readings on the present range, `interval` seconds apart. Unless `timer` is 0,
 `times` gets its time for each.

 Prototype: sibling.
 */
int bmeasv(int /* id */, double * /* results */, unsigned int /* count */, double /* interval */, int /* timer */, double * /* times */);

/*
 Reads the current until two readings in a row agree within `percent`. After `most` readings without
 that, the result is 1e23.
 */
int ssmeasi(int /* id */, double * /* result */, double /* percent */, unsigned int /* most */, double /* interval */);

/*
 Takes `count` current readings on the present range, `interval` seconds apart. Unless `timer` is 0,
 `times` gets its time for each.

 Prototype: sibling.
 */
int bmeasi(int /* id */, double * /* results */, unsigned int /* count */, double /* interval */, int /* timer */, double * /* times */);

/*
 Turns an SMU's automatic reference measurements on (`REF_ON`) or off (`REF_OFF`).

 Prototype: provisional.
 */
int refctrl(int /* id */, int /* mode */);

/*
 Waits. On the simulator it returns at once, having moved the tester's clock.

 Prototype: sibling.
 */
int delay(unsigned int /* milliseconds */);

/*
 As `delay`, in seconds.

 Prototype: sibling.
 */
int rdelay(double /* seconds */);

/*
 Starts a timer from 0.

 Prototype: sibling.
 */
int enable(int /* timer */);

/*
 Stops a timer.

 Prototype: sibling.
 */
int disable(int /* timer */);

/*
 Reads a timer now.

 Prototype: sibling.
 */
int imeast(int /* timer */, double * /* seconds */);

/*
 Reads what a timer showed at the latest measurement.

 Prototype: sibling.
 */
int meast(int /* timer */, double * /* seconds */);

/*
 Returns the seconds of tester time since the tester was opened. On the simulator that is a prediction.

 Prototype: extension.
 */
double lpt_tester_time(void);

/*
 Has each point of later sweeps append what `measv` would give.

 Prototype: sibling.
 */
int smeasv(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `measi` would give.

 Prototype: sibling.
 */
int smeasi(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `measc` would give.

 Prototype: provisional.
 */
int smeasc(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `measg` would give.

 Prototype: provisional.
 */
int smeasg(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `meascg` would give.

 Prototype: provisional.
 */
int smeascg(int /* id */, double * /* c */, double * /* g */);

/*
 Has each point of later sweeps append what `intgv` would give.

 Prototype: sibling.
 */
int sintgv(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `intgi` would give.

 Prototype: sibling.
 */
int sintgi(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `intgc` would give.

 Prototype: provisional.
 */
int sintgc(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `intgg` would give.

 Prototype: provisional.
 */
int sintgg(int /* id */, double * /* results */);

/*
 Has each point of later sweeps append what `intgcg` would give.

 Prototype: provisional.
 */
int sintgcg(int /* id */, double * /* c */, double * /* g */);

/*
 Has each point of later sweeps append what `avgv` would give.
 */
int savgv(int /* id */, double * /* results */, unsigned int /* count */, double /* interval */);

/*
 Has each point of later sweeps append what `avgi` would give.
 */
int savgi(int /* id */, double * /* results */, unsigned int /* count */, double /* interval */);

/*
 Has each point of later sweeps append what `avgc` would give.

 Prototype: provisional.
 */
int savgc(int /* id */, double * /* results */, unsigned int /* count */, double /* interval */);

/*
 Has each point of later sweeps append what `avgg` would give.

 Prototype: provisional.
 */
int savgg(int /* id */, double * /* results */, unsigned int /* count */, double /* interval */);

/*
 Has each point of later sweeps append what `avgcg` would give.

 Prototype: provisional.
 */
int savgcg(int /* id */, double * /* c */, double * /* g */, unsigned int /* count */, double /* interval */);

/*
 Has each point of later sweeps append the time of the reading before this entry.

 Prototype: sibling.
 */
int smeast(int /* timer */, double * /* results */);

/*
 Has each point of later sweeps and searches append the level that was forced.

 Prototype: sibling.
 */
int rtfary(double * /* levels */);

/*
 Has each point of later sweeps and searches append the first trigger's reading.

 Prototype: seen in use.
 */
int rttrigary(double * /* readings */);

/*
 Empties the scan table, without touching its arrays.

 Prototype: sibling.
 */
int clrscn(void);

/*
 Measures the scan table once, appending one value to each array.

 Prototype: sibling.
 */
int scnmeas(void);

/*
 Sweeps the voltage over `steps` + 1 points, waiting `delay` seconds and measuring the scan table at
 each. A trigger freezes the level.
 */
int sweepv(int /* id */, double /* start */, double /* end */, long /* steps */, double /* delay */);

/*
 Sweeps the voltage through a list of levels, with any further waits from `adelay`.
 */
int asweepv(int /* id */, unsigned int /* points */, double /* delay */, double * /* levels */);

/*
 Sweeps the voltage over `points` points, both ends included, until a trigger is true. Then zeroes all
 sources. The result is the last level forced.

 Prototype: sibling.
 */
int bsweepv(int /* id */, double /* start */, double /* end */, unsigned int /* points */, double /* delay */, double * /* result */);

/*
 Bisects the voltage 1 to 16 times, toward `min` when a trigger is true and toward `max` when none is.
 The result is half a step past the last level tested, and stays on.

 Prototype: sibling.
 */
int searchv(int /* id */, double /* min */, double /* max */, unsigned int /* iterations */, double /* delay */, double * /* result */);

/*
 Sweeps the current over `steps` + 1 points, waiting `delay` seconds and measuring the scan table at
 each. A trigger freezes the level.
 */
int sweepi(int /* id */, double /* start */, double /* end */, long /* steps */, double /* delay */);

/*
 Sweeps the current through a list of levels, with any further waits from `adelay`.
 */
int asweepi(int /* id */, unsigned int /* points */, double /* delay */, double * /* levels */);

/*
 Sweeps the current over `points` points, both ends included, until a trigger is true. Then zeroes all
 sources. The result is the last level forced.

 Prototype: sibling.
 */
int bsweepi(int /* id */, double /* start */, double /* end */, unsigned int /* points */, double /* delay */, double * /* result */);

/*
 Bisects the current 1 to 16 times, toward `min` when a trigger is true and toward `max` when none is.
 The result is half a step past the last level tested, and stays on.

 Prototype: sibling.
 */
int searchi(int /* id */, double /* min */, double /* max */, unsigned int /* iterations */, double /* delay */, double * /* result */);

/*
 Gives later `asweepX` calls a further wait for each point, in seconds, to the nearest millisecond. The
 array is copied.
 */
int adelay(unsigned int /* points */, double * /* delays */);

/*
 Adds a trigger that is true while the voltage is at least `value`.
 */
int trigvg(int /* id */, double /* value */);

/*
 Adds a trigger that is true while the voltage is below `value`.
 */
int trigvl(int /* id */, double /* value */);

/*
 Adds a trigger that is true while the current is at least `value`.
 */
int trigig(int /* id */, double /* value */);

/*
 Adds a trigger that is true while the current is below `value`.
 */
int trigil(int /* id */, double /* value */);

/*
 Adds a trigger that is true while the timer is at least `value`.
 */
int trigtg(int /* id */, double /* value */);

/*
 Adds a trigger that is true while the timer is below `value`.
 */
int trigtl(int /* id */, double /* value */);

/*
 Adds a trigger that is true while the SMU is in compliance (`mode` 1) or out of it (0).

 Prototype: sibling.
 */
int trigcomp(int /* id */, int /* mode */);

/*
 Empties the trigger table.

 Prototype: sibling.
 */
int clrtrg(void);

/*
 Sets a mode of an instrument or of `KI_SYSTEM`, until `devint`. An unknown modifier gives -122 and a bad
 value -137.

 Prototype: sibling.
 */
int setmode(int /* id */, unsigned int /* modifier */, double /* value */);

/*
 Gives one of an instrument's settings, or a fact about its last reading. `KI_COMPLNC` tells whether an SMU
 is at its limit now, whether or not it has been read. A code that the instrument lacks gives -122.
 */
int getstatus(int /* id */, unsigned int /* parameter */, double * /* result */);

/*
 Gives the ID of a configured instrument such as "SMU1". Otherwise it stores -1 and returns an error,
 which is not latched.

 Prototype: sibling.
 */
int getinstid(char * /* name */, int * /* id */);

/*
 Gives an instrument's name, in at most 16 bytes.

 Prototype: sibling.
 */
int getinstname(int /* id */, char * /* name */);

/*
 Gives an instrument's "MODELNUM" or "NAME", in at most 16 bytes. Any other attribute is empty.

 Prototype: sibling.
 */
int getinstattr(int /* id */, char * /* attribute */, char * /* value */);

/*
 Returns 1 if the tester has the named instrument, else 0.

 Prototype: seen in use.
 */
int LPTIsInCurrentConfiguration(char * /* name */);

/*
 Sends exactly `length` bytes, with EOI on the last. `timeout` counts tenths of a second.

 Prototype: sibling.
 */
int kibsnd(int /* primary */, int /* secondary */, unsigned int /* timeout */, unsigned int /* length */, char * /* buffer */);

/*
 Reads until EOI, the terminator (which is stored) or `size` bytes. A NUL follows if there is room.

 Prototype: sibling.
 */
int kibrcv(int /* primary */, int /* secondary */, char /* terminator */, unsigned int /* timeout */, unsigned int /* size */, unsigned int * /* length */, char * /* buffer */);

/*
 Serial polls a device at once.

 Prototype: sibling.
 */
int kibspl(int /* primary */, int /* secondary */, unsigned int /* timeout */, int * /* status_byte */);

/*
 Waits until some device asks for service, then serial polls this one.

 Prototype: sibling.
 */
int kibsplw(int /* primary */, int /* secondary */, unsigned int /* timeout */, int * /* status_byte */);

/*
 Copies a message to be sent whenever the sources are zeroed, followed by a wait in seconds.

 Prototype: sibling.
 */
int kibdefclr(int /* primary */, int /* secondary */, unsigned int /* timeout */, double /* wait */, unsigned int /* length */, char * /* buffer */);

/*
 Copies a message to be sent at every `devint`, followed by a wait in seconds.

 Prototype: sibling.
 */
int kibdefint(int /* primary */, int /* secondary */, unsigned int /* timeout */, double /* wait */, unsigned int /* length */, char * /* buffer */);

/*
 Forgets every `kibdefclr` and `kibdefint` message.

 Prototype: sibling.
 */
int kibdefdelete(void);

/*
 Sends bus commands: bytes with ATN asserted.

 Prototype: sibling.
 */
int kibcmd(unsigned int /* timeout */, unsigned int /* length */, char * /* buffer */);

#ifdef __cplusplus
}
#endif

#ifdef LPT_S400
#include "lpt_s400.h"
#endif

#endif
