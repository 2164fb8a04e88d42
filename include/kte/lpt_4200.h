/*
 * The 4200's constants, its capacitance calls, and the results that its modules post.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_4200_h
#define LPT_lpt_4200_h

#include "lpt_common.h"
#include "lptdef.h"

/*
 Modes of `pg2_init`.
 */
#define PULSE_MODE_PULSE 0

#define PULSE_MODE_SARB 1

#define PULSE_MODE_ARB 2

/*
 Modes of `pulse_exec`.
 */
#define PULSE_MODE_SIMPLE 0

#define PULSE_MODE_ADVANCED 1

/*
 Modes of `pulse_trig`.
 */
#define PULSE_MODE_BURST 0

#define PULSE_MODE_CONTINUOUS 1

/*
 Values of `pulse_output` and `pulse_output_mode`.
 */
#define PULSE_OUTPUT_OFF 0

#define PULSE_OUTPUT_ON 1

#define PULSE_OUTPUT_NORMAL 0

#define PULSE_OUTPUT_COMPLEMENT 1

/*
 Range types of `pulse_ranges`.
 */
#define PULSE_MEAS_AUTO 0

#define PULSE_MEAS_LTD_AUTO 1

#define PULSE_MEAS_FIXED 2

/*
 What a segment measures.
 */
#define PULSE_MEAS_NONE 0

#define PULSE_MEAS_SMEAN_PER 1

#define PULSE_MEAS_WFM_PER 2

#define PULSE_MEAS_SMEAN_BURST 3

#define PULSE_MEAS_WFM_BURST 4

/*
 Readings for each pulse, or their mean.
 */
#define PULSE_ACQ_PPERIOD 0

#define PULSE_ACQ_PBURST 1

/*
 What a sweep or a step changes.
 */
#define PULSE_NONE_SP 0

#define PULSE_BASE_SP 1

#define PULSE_AMPLITUDE_SP 2

#define PULSE_DC_SP 3

#define PULSE_PERIOD_SP 4

#define PULSE_WIDTH_SP 5

#define PULSE_RISE_SP 6

#define PULSE_FALL_SP 7

#define PULSE_DUAL_BASE_SP 8

#define PULSE_DUAL_AMPLITUDE_SP 9

#define PULSE_DUAL_DC_SP 10

/*
 What `pulse_exec_status` returns.
 */
#define PMU_TEST_STATUS_IDLE 0

#define PMU_TEST_STATUS_RUNNING 1

/*
 The modifier of `rpm_config`, and its values.
 */
#define KI_RPM_PATHWAY 0

#define KI_RPM_PULSE 0

#define KI_RPM_CV_2W 1

#define KI_RPM_CV_4W 2

#define KI_RPM_SMU 3

/*
 `setmode` modifiers for pulse cards.
 */
#define KI_PXU_LLC_MAX_ITERATIONS 13171

#define KI_PXU_CH1_LLC_TOLERANCE 13172

#define KI_PXU_CH2_LLC_TOLERANCE 13173

#define KI_PXU_CH1_LLC_OFFSET 13176

#define KI_PXU_CH2_LLC_OFFSET 13177

/*
 More of them, whose numbers are ours.
 */
#define KI_PXU_CH1_EXECUTE_STANDBY 13900

#define KI_PXU_CH2_EXECUTE_STANDBY 13901

#define KI_PMU_CH1_OFFSET_CURR_COMP 13902

#define KI_PMU_CH2_OFFSET_CURR_COMP 13903

/*
 `getstatus` codes for pulse cards.
 */
#define KI_VPU_PERIOD 13001

#define KI_VPU_TRIG_POLARITY 13002

#define KI_VPU_CARD_STATUS 13003

#define KI_VPU_TRIG_SOURCE 13004

#define KI_VPU_CH1_RANGE 13100

#define KI_VPU_CH2_RANGE 13101

#define KI_VPU_CH1_RISE 13102

#define KI_VPU_CH2_RISE 13103

#define KI_VPU_CH1_FALL 13104

#define KI_VPU_CH2_FALL 13105

#define KI_VPU_CH1_WIDTH 13106

#define KI_VPU_CH2_WIDTH 13107

#define KI_VPU_CH1_VHIGH 13108

#define KI_VPU_CH2_VHIGH 13109

#define KI_VPU_CH1_VLOW 13110

#define KI_VPU_CH2_VLOW 13111

#define KI_VPU_CH1_DELAY 13112

#define KI_VPU_CH2_DELAY 13113

#define KI_VPU_CH1_ILIMIT 13114

#define KI_VPU_CH2_ILIMIT 13115

#define KI_VPU_CH1_BURST_COUNT 13116

#define KI_VPU_CH2_BURST_COUNT 13117

#define KI_VPU_CH1_TEST_STATUS 13118

#define KI_VPU_CH2_TEST_STATUS 13119

#define KI_VPU_CH1_DC_OUTPUT 13120

#define KI_VPU_CH2_DC_OUTPUT 13121

#define KI_VPU_CH1_LOAD 13122

#define KI_VPU_CH2_LOAD 13123

/*
 `setmode` modifiers that take an SMU off its node with 0, and put it back with 1.
 */
#define KI_OUTP_RELAY_STATE 10042

#define KI_SHIELD_RELAY_STATE 10043

/*
 Values of `KI_OUTP_RELAY_STATE`.
 */
#define KI_OUTP_HIZ 0

#define KI_OUTP_NORM 1

/*
 Admittance and its phase, as a value of `KI_CVU_MEASURE_MODEL`.
 */
#define KI_CVU_TYPE_YTH 7

/*
 `setmode` modifiers for the capacitance unit. The number of the last is ours.
 */
#define KI_CVU_DC_SRC_HI 14009

#define KI_CVU_DC_SRC_LO 14010

#define KI_CVU_AC_SRC_HI 14011

#define KI_CVU_AC_MEAS_LO 14012

#define KI_CVU_SET_CONSTANT_FILE 14018

#define KI_CVU_DCV_OFFSET 15007

#define KI_CVU_FREQ_STEPSIZE 14900

/*
 `getstatus` codes for the capacitance unit.
 */
#define KI_CVU_MEASURE_STATUS 15000

#define KI_CVU_MEASURE_TSTAMP 15001

#define KI_CVU_FREQUENCY 15002

#define KI_CVU_ACI_RANGE 15003

#define KI_CVU_ACI_PRESENT_RANGE 15004

#define KI_CVU_ACV_LEVEL 15005

#define KI_CVU_DCV_LEVEL 15006

/*
 Where `cviv_config` switches a channel.
 */
#define KI_CVIV_OPEN 0

#define KI_CVIV_SMU 1

#define KI_CVIV_CVH 2

#define KI_CVIV_CVL 3

#define KI_CVIV_CV_GRD 4

#define KI_CVIV_GNDU 5

#define KI_CVIV_AC_COUPLED_AC_GND 6

#define KI_CVIV_BT_CVH 7

#define KI_CVIV_BT_CVL 8

#define KI_CVIV_BT_LOI_CVH 9

#define KI_CVIV_BT_LOI_CVL 10

#define KI_CVIV_BT_AC_GND 11

/*
 The channel that stands for all four, and its modes.
 */
#define KI_CVIV_CHANNEL_ALL 5

#define KI_CVIV_CVU_4WIRE 0

#define KI_CVIV_CVU_2WIRE 1

#ifdef __cplusplus
extern "C" {
#endif

/*
 Sets a capacitance meter's frequency to the nearest that it has.
 */
int setfreq(int /* id */, double /* hertz */);

/*
 Sets the rms level of a capacitance meter's signal.
 */
int setlevel(int /* id */, double /* volts */);

/*
 Reads the two values of a `KI_CVU_TYPE_*` model at a `KI_CVU_SPEED_*` speed, which then stays set. A phase is
 in degrees.
 */
int measz(int /* id */, int /* model */, int /* speed */, double * /* first */, double * /* second */);

/*
 Has each point of later sweeps append what `measz` would give.
 */
int smeasz(int /* id */, long /* model */, long /* speed */, double * /* first */, double * /* second */);

/*
 Gives a capacitance meter's frequency.
 */
int measf(int /* id */, double * /* result */);

/*
 Has each point of later sweeps append what `measf` would give.
 */
int smeasf(int /* id */, double * /* results */);

/*
 Gives the status word of a capacitance meter's last reading: its range in bits 1 and 0, and an overflow in
 bits 16 and 24.
 */
int meass(int /* id */, double * /* result */);

/*
 Has each point of later sweeps append what `meass` would give.
 */
int smeass(int /* id */, double * /* results */);

/*
 As `smeasz`, and also posts each value to the named column.
 */
int smeaszRT(int /* id */, long /* model */, long /* speed */, double * /* first */, char * /* first_name */, double * /* second */, char * /* second_name */);

/*
 As `smeasf`, and also posts each value to the named column.
 */
int smeasfRT(int /* id */, double * /* results */, char * /* name */);

/*
 As `smeasv`, and also posts each value to the named column.
 */
int smeasvRT(int /* id */, double * /* results */, char * /* name */);

/*
 As `smeast`, and also posts each value to the named column.
 */
int smeastRT(int /* id */, double * /* results */, char * /* name */);

/*
 Sweeps the voltage out and back with `steps` points each way, up to 4096, so the far end comes twice.
 */
int dsweepv(int /* id */, double /* start */, double /* stop */, long /* steps */, double /* delay */);

/*
 As `dsweepv`, for an SMU's current.
 */
int dsweepi(int /* id */, double /* start */, double /* stop */, long /* steps */, double /* delay */);

/*
 Measures a CVU's cables. Simulated ones have no delay and no fault, so it returns 0.

 Back ends: simulator.
 */
int cvu_custom_cable_comp(int /* id */);

/*
 Switches channel 1 to 4 of a CVIV as a `KI_CVIV_*` says, until `clrcon` or `devint`. A channel ends at the pin
 of the SMU of its number, or else at the pin of that number. Channel 5 chooses two or four wires.

 Back ends: simulator.
 */
int cviv_config(int /* id */, int /* channel */, int /* mode */);

/*
 Labels a channel on the CVIV's display. A simulated one has none, so it only checks `id` and `channel`.

 Back ends: simulator.
 */
int cviv_display_config(int /* id */, int /* channel */, int /* kind */, char * /* text */);

/*
 Turns the CVIV's display on or off. A simulated one has none, so it only checks `id`.

 Back ends: simulator.
 */
int cviv_display_power(int /* id */, int /* on */);

/*
 Appends a row to a column of the module's results. A column that is named as one of its outputs fills that
 output. Past 65 535 rows it gives -138.

 Prototype: seen in use.
 */
int PostDataDouble(char * /* column */, double /* value */);

/*
 As `PostDataDouble`, for a whole number.

 Prototype: seen in use.
 */
int PostDataInt(char * /* column */, int /* value */);

/*
 As `PostDataDouble`, for text, which is copied.
 */
int PostDataString(char * /* column */, char * /* value */);

/*
 Appends `count` rows, which are copied.
 */
int PostDataDoubleBuffer(char * /* column */, double * /* values */, int /* count */);

/*
 Appends `count` whole numbers, which are copied.
 */
int PostDataIntBuffer(char * /* column */, int * /* values */, int /* count */);

/*
 Returns the number of the site that `ktxe` is testing, or 1 if it has none.
 */
int GetKiteSite(void);

/*
 Returns 1, since nothing here cycles a subsite.
 */
int GetKiteCycle(void);

/*
 Copies into a buffer of `size` bytes the name of the running module. It is empty if there is none.
 */
int GetKiteTest(char * /* text */, int /* size */);

/*
 Copies into a buffer of `size` bytes the wafer's id, in place of a device's name. It is empty if there is
 none.
 */
int GetKiteDevice(char * /* text */, int /* size */);

/*
 Copies into a buffer of `size` bytes the site's id, in place of a subsite's name. It is empty if there is
 none.
 */
int GetKiteSubsite(char * /* text */, int /* size */);

/*
 Lists the levels of a sweep of 1 to 4 straight legs, for `asweepv`, and stores their number in `count`. `stops`
 and `steps` hold `legs` values, and `list` holds `size`. A step with the wrong sign, or too small a list, gives
 -122.
 */
int segment_sweepv_list(double /* start */, double * /* stops */, double * /* steps */, int /* legs */, double * /* list */, int /* size */, int * /* count */);

/*
 The same as `segment_sweepv_list`, for `asweepi`.
 */
int segment_sweepi_list(double /* start */, double * /* stops */, double * /* steps */, int /* legs */, double * /* list */, int /* size */, int * /* count */);

#ifdef __cplusplus
}
#endif

#endif
