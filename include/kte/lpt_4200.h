/*
 * The 4200's constants, its capacitance calls, and the results that its modules post.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_4200_h
#define LPT_lpt_4200_h

#include "lpt_common.h"
#include "lptdef.h"

enum {
  PMU1CH1 = 4304, PMU1 = 4304, PMU2CH1 = 4306, PMU2 = 4306, PMU3CH1 = 4308, PMU3 = 4308,
  PMU4CH1 = 4310, PMU4 = 4310, PMU5CH1 = 4312, PMU5 = 4312, PMU6CH1 = 4314, PMU6 = 4314,
  PMU7CH1 = 4316, PMU7 = 4316, PMU8CH1 = 4318, PMU8 = 4318, PMU9CH1 = 4320, PMU9 = 4320,
  PMU10CH1 = 4322, PMU10 = 4322, PMU11CH1 = 4324, PMU11 = 4324, PMU12CH1 = 4326, PMU12 = 4326,
  PMU13CH1 = 4328, PMU13 = 4328, PMU14CH1 = 4330, PMU14 = 4330, PMU15CH1 = 4332, PMU15 = 4332,
  PMU16CH1 = 4334, PMU16 = 4334, PMU1CH2 = 4305, PMU2CH2 = 4307, PMU3CH2 = 4309, PMU4CH2 = 4311,
  PMU5CH2 = 4313, PMU6CH2 = 4315, PMU7CH2 = 4317, PMU8CH2 = 4319, PMU9CH2 = 4321, PMU10CH2 = 4323,
  PMU11CH2 = 4325, PMU12CH2 = 4327, PMU13CH2 = 4329, PMU14CH2 = 4331, PMU15CH2 = 4333, PMU16CH2 = 4335,
  VPU1CH1 = 4272, VPU1 = 4272, VPU2CH1 = 4274, VPU2 = 4274, VPU3CH1 = 4276, VPU3 = 4276,
  VPU4CH1 = 4278, VPU4 = 4278, VPU5CH1 = 4280, VPU5 = 4280, VPU6CH1 = 4282, VPU6 = 4282,
  VPU7CH1 = 4284, VPU7 = 4284, VPU8CH1 = 4286, VPU8 = 4286, VPU9CH1 = 4288, VPU9 = 4288,
  VPU10CH1 = 4290, VPU10 = 4290, VPU11CH1 = 4292, VPU11 = 4292, VPU12CH1 = 4294, VPU12 = 4294,
  VPU13CH1 = 4296, VPU13 = 4296, VPU14CH1 = 4298, VPU14 = 4298, VPU15CH1 = 4300, VPU15 = 4300,
  VPU16CH1 = 4302, VPU16 = 4302, VPU1CH2 = 4273, VPU2CH2 = 4275, VPU3CH2 = 4277, VPU4CH2 = 4279,
  VPU5CH2 = 4281, VPU6CH2 = 4283, VPU7CH2 = 4285, VPU8CH2 = 4287, VPU9CH2 = 4289, VPU10CH2 = 4291,
  VPU11CH2 = 4293, VPU12CH2 = 4295, VPU13CH2 = 4297, VPU14CH2 = 4299, VPU15CH2 = 4301, VPU16CH2 = 4303,
  CVU1 = 4375, CVU1HPOT = 4375, CVU1HCUR = 4376, CVU1LCUR = 4377, CVU1LPOT = 4378, CVU2 = 4379,
  CVU2HPOT = 4379, CVU2HCUR = 4380, CVU2LCUR = 4381, CVU2LPOT = 4382, CVU3 = 4383, CVU3HPOT = 4383,
  CVU3HCUR = 4384, CVU3LCUR = 4385, CVU3LPOT = 4386, CVU4 = 4387, CVU4HPOT = 4387, CVU4HCUR = 4388,
  CVU4LCUR = 4389, CVU4LPOT = 4390, CVIV1 = 4415, pmu1ch1 = PMU1CH1, pmu1 = PMU1, pmu2ch1 = PMU2CH1,
  pmu2 = PMU2, pmu3ch1 = PMU3CH1, pmu3 = PMU3, pmu4ch1 = PMU4CH1, pmu4 = PMU4, pmu5ch1 = PMU5CH1,
  pmu5 = PMU5, pmu6ch1 = PMU6CH1, pmu6 = PMU6, pmu7ch1 = PMU7CH1, pmu7 = PMU7, pmu8ch1 = PMU8CH1,
  pmu8 = PMU8, pmu9ch1 = PMU9CH1, pmu9 = PMU9, pmu10ch1 = PMU10CH1, pmu10 = PMU10, pmu11ch1 = PMU11CH1,
  pmu11 = PMU11, pmu12ch1 = PMU12CH1, pmu12 = PMU12, pmu13ch1 = PMU13CH1, pmu13 = PMU13, pmu14ch1 = PMU14CH1,
  pmu14 = PMU14, pmu15ch1 = PMU15CH1, pmu15 = PMU15, pmu16ch1 = PMU16CH1, pmu16 = PMU16, pmu1ch2 = PMU1CH2,
  pmu2ch2 = PMU2CH2, pmu3ch2 = PMU3CH2, pmu4ch2 = PMU4CH2, pmu5ch2 = PMU5CH2, pmu6ch2 = PMU6CH2, pmu7ch2 = PMU7CH2,
  pmu8ch2 = PMU8CH2, pmu9ch2 = PMU9CH2, pmu10ch2 = PMU10CH2, pmu11ch2 = PMU11CH2, pmu12ch2 = PMU12CH2, pmu13ch2 = PMU13CH2,
  pmu14ch2 = PMU14CH2, pmu15ch2 = PMU15CH2, pmu16ch2 = PMU16CH2, vpu1ch1 = VPU1CH1, vpu1 = VPU1, vpu2ch1 = VPU2CH1,
  vpu2 = VPU2, vpu3ch1 = VPU3CH1, vpu3 = VPU3, vpu4ch1 = VPU4CH1, vpu4 = VPU4, vpu5ch1 = VPU5CH1,
  vpu5 = VPU5, vpu6ch1 = VPU6CH1, vpu6 = VPU6, vpu7ch1 = VPU7CH1, vpu7 = VPU7, vpu8ch1 = VPU8CH1,
  vpu8 = VPU8, vpu9ch1 = VPU9CH1, vpu9 = VPU9, vpu10ch1 = VPU10CH1, vpu10 = VPU10, vpu11ch1 = VPU11CH1,
  vpu11 = VPU11, vpu12ch1 = VPU12CH1, vpu12 = VPU12, vpu13ch1 = VPU13CH1, vpu13 = VPU13, vpu14ch1 = VPU14CH1,
  vpu14 = VPU14, vpu15ch1 = VPU15CH1, vpu15 = VPU15, vpu16ch1 = VPU16CH1, vpu16 = VPU16, vpu1ch2 = VPU1CH2,
  vpu2ch2 = VPU2CH2, vpu3ch2 = VPU3CH2, vpu4ch2 = VPU4CH2, vpu5ch2 = VPU5CH2, vpu6ch2 = VPU6CH2, vpu7ch2 = VPU7CH2,
  vpu8ch2 = VPU8CH2, vpu9ch2 = VPU9CH2, vpu10ch2 = VPU10CH2, vpu11ch2 = VPU11CH2, vpu12ch2 = VPU12CH2, vpu13ch2 = VPU13CH2,
  vpu14ch2 = VPU14CH2, vpu15ch2 = VPU15CH2, vpu16ch2 = VPU16CH2, cvu1 = CVU1, cvu1hpot = CVU1HPOT, cvu1hcur = CVU1HCUR,
  cvu1lcur = CVU1LCUR, cvu1lpot = CVU1LPOT, cvu2 = CVU2, cvu2hpot = CVU2HPOT, cvu2hcur = CVU2HCUR, cvu2lcur = CVU2LCUR,
  cvu2lpot = CVU2LPOT, cvu3 = CVU3, cvu3hpot = CVU3HPOT, cvu3hcur = CVU3HCUR, cvu3lcur = CVU3LCUR, cvu3lpot = CVU3LPOT,
  cvu4 = CVU4, cvu4hpot = CVU4HPOT, cvu4hcur = CVU4HCUR, cvu4lcur = CVU4LCUR, cvu4lpot = CVU4LPOT, cviv1 = CVIV1
};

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
