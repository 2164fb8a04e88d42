//! KTXE_RP: random sites from each zone.

use lpt_engine::adaptive::{conclude, zones};

use crate::boundary::guard;

/// For `UAP_PROGRAM_ARGS`. Reads `sites=N`, `ZONE=N` and `seed=TEXT` from the text of `ktxe -u`.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_RP_GetUsrArgs() {
    guard(|| conclude("KTXE_RP_GetUsrArgs", zones::read_settings()));
}

/// For `UAP_WAFER_PREPARE`. Draws this wafer's sites from each pattern, and puts a wafer description that holds
/// only them in the pool's `wdfptr`.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_RP_CreateRandomWDF() {
    guard(|| conclude("KTXE_RP_CreateRandomWDF", zones::draw_sites()));
}

/// For `UAP_WAFER_PREPARE`. Draws the sites if that is not done yet, and puts a wafer plan in the pool's `wpf_info`
/// that has only the lines of zones in which there are some.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_RP_CreateWPF() {
    guard(|| conclude("KTXE_RP_CreateWPF", zones::narrow_plan()));
}

/// For `UAP_WAFER_END`. Discards the drawn wafer description, and puts the plan's own back.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_RP_CleanUpWDF() {
    guard(zones::restore_description);
}

/// For `UAP_LOT_END`. Discards the wafer plan that `KTXE_RP_CreateWPF` made, and puts the plan's own back.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_RP_RemoveWPF() {
    guard(zones::restore_plan);
}
