/*
 * KTXE_RP, zone-based testing. Only the routines' names are documented; their use is provisional.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_KTXE_RP_proto_h
#define LPT_KTXE_RP_proto_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 For `UAP_PROGRAM_ARGS`. Reads `sites=N`, `ZONE=N` and `seed=TEXT` from the text of `ktxe -u`.
 */
void KTXE_RP_GetUsrArgs(void);

/*
 For `UAP_WAFER_PREPARE`. Draws this wafer's sites from each pattern, and puts a wafer description that holds
 only them in the pool's `wdfptr`.
 */
void KTXE_RP_CreateRandomWDF(void);

/*
 For `UAP_WAFER_PREPARE`. Draws the sites if that is not done yet, and puts a wafer plan in the pool's `wpf_info`
 that has only the lines of zones in which there are some.
 */
void KTXE_RP_CreateWPF(void);

/*
 For `UAP_WAFER_END`. Discards the drawn wafer description, and puts the plan's own back.
 */
void KTXE_RP_CleanUpWDF(void);

/*
 For `UAP_LOT_END`. Discards the wafer plan that `KTXE_RP_CreateWPF` made, and puts the plan's own back.
 */
void KTXE_RP_RemoveWPF(void);

#ifdef __cplusplus
}
#endif

#endif
