/*
 * PRBLib's error numbers.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_prb_msg_h
#define LPT_prb_msg_h

#include "lpt_common.h"

/*
 Errors count down from here.
 */
#define PR_ERROR_OFFSET -1000

/*
 `PrError` gives this minus the prober's own error number.
 */
#define PROBER_ERROR_OFFSET -1500

/*
 The test station number is not 1 to 4.
 */
#define BAD_TST_NUM -1001

/*
 The configuration file is malformed.
 */
#define BAD_CONFIG_DAT -1002

/*
 This prober lacks the function.
 */
#define FEAT_NOT_SUPPORT -1003

#define PORT_ASS_FAIL -1004

/*
 The units could not be set.
 */
#define SET_UNITS_FAIL -1005

/*
 The probing mode could not be set.
 */
#define SET_MODE_FAIL -1006

#define CLR_WAF_MAP -1007

/*
 There is no such probing mode.
 */
#define INVAL_MODE -1008

/*
 The die size could not be set.
 */
#define SET_DIE_FAIL -1009

#define SET_PRESET_FAIL -1010

#define BAD_MODE -1011

#define TST_COMPL_FAIL -1012

/*
 The prober gave no usable answer.
 */
#define UNINTEL_RESP -1013

/*
 The move failed.
 */
#define MOVE_FAIL -1014

/*
 The operation failed.
 */
#define UNEXPE_ERROR -1015

/*
 A wafer could not be loaded or unloaded.
 */
#define LOAD_ERROR -1016

/*
 The chuck could not be raised or lowered.
 */
#define BAD_CHUCK -1017

#define CHUCK_NOT_UP -1018

#define INK_FAIL -1019

/*
 The prober did not answer in time.
 */
#define TIME_GONE -1020

#define BAD_LEARN_FUNCT -1021

/*
 The wafer diameter could not be set.
 */
#define SET_DIAM_FAIL -1022

#define SET_MATRIX_FAIL -1023

/*
 There is no such Z parameter.
 */
#define BAD_Z_PARAM -1024

#define NO_RESPONSE -1025

#define TOO_MANY_NAKS -1026

/*
 An argument is out of range or NULL.
 */
#define INVAL_PARAM -1027

/*
 The prober could not load the recipe.
 */
#define ERR_LOAD_FILE -1028

/*
 The wafer could not be aligned.
 */
#define ALIGN_FAIL -1029

/*
 The link to the prober failed.
 */
#define GPIB_ERROR -1030

#define CHK_PORT_ASS -1031

#define CHK_DEV_PROT -1032

#define PR_MEM_ALLOC_ERR -1033

/*
 There is no such cassette.
 */
#define PR_NO_CASSETTE -1034

/*
 The flat angle could not be set.
 */
#define SET_FLAT_FAIL -1035

/*
 The reference die could not be set.
 */
#define SET_REF_DIE_FAIL -1036

/*
 The Z setting was refused.
 */
#define Z_PARAM_FAIL -1037

/*
 The configuration file could not be read.
 */
#define ERR_OPEN_PRBCNFG -1038

/*
 The configuration file says nothing about this station.
 */
#define NO_CNFG_DATA -1039

/*
 The configuration file gives no `PROBTYPE`.
 */
#define NO_PRB_TYPE -1040

/*
 `IO_MODE` is invalid.
 */
#define INVAL_PRB_MODE -1041

/*
 `OPTIONS` is invalid, or the options could not be read.
 */
#define INVAL_PRB_OPTIONS -1042

/*
 `DEVICE_NAME` is invalid.
 */
#define INVAL_DEVICE_NAME -1043

/*
 `DEVICE_IRQ` is invalid.
 */
#define INVAL_DEVICE_IRQ -1044

/*
 `BAUDRATE` is invalid.
 */
#define INVAL_BAUD_RATE -1045

/*
 A timeout is invalid.
 */
#define INVAL_TIMEOUT -1046

/*
 `GPIB_UNIT` is invalid.
 */
#define INVAL_GPIB_UNIT -1047

/*
 `GPIB_SLOT` is invalid.
 */
#define INVAL_GPIB_SLOT -1048

/*
 `GPIB_ADDRESS` is invalid.
 */
#define INVAL_GPIB_ADDRESS -1049

/*
 `GPIB_WRITEMODE` is invalid.
 */
#define INVAL_GPIB_WRITE_MODE -1050

/*
 `GPIB_READMODE` is invalid.
 */
#define INVAL_GPIB_READ_MODE -1051

/*
 `GPIB_TERMINATOR` is invalid.
 */
#define INVAL_GPIB_TERMINATOR -1052

#define INVAL_KULT_PATH -1053

#define INVAL_PRB_LIB -1054

#define INVAL_PRB_CNFG_FUNC -1055

/*
 `MAX_SLOT` is invalid.
 */
#define INVAL_PRB_MAX_SLOTS -1056

/*
 `MAX_CASSETTE` is invalid.
 */
#define INVAL_PRB_MAX_CASSETTES -1057

/*
 The quadrant could not be set.
 */
#define SET_QUAD_FAIL -1058

/*
 The cassette has no wafer to load.
 */
#define NO_UNPROBED_WAFERS -1059

/*
 The chuck temperature could not be set.
 */
#define SET_TEMPERATURE_FAIL -1060

/*
 The chuck temperature could not be read.
 */
#define QUERY_TEMPERATURE_FAIL -1061

/*
 The pod could not be locked or clamped.
 */
#define SMIF_LOCK_FAIL -1062

/*
 The array is too small.
 */
#define INVALID_ARRAY_SIZE -1063

/*
 No service request came in time.
 */
#define NO_SRQ_FOUND -1064

#define UNKNOWN_SRQ_FOUND -1065

#define INVALID_SRQ_FILE -1066

#endif
