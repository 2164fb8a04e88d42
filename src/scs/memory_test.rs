//! The parts of the vendor's memory-test library that modules use without its waveform layer.

use std::ffi::{c_char, c_int, c_long};

use lpt_tester::CardSetting::{Clamp, NoClamp};

use super::glue::{set, set_card};

/// The fields that modules are known to use. liblpt does not read them.
#[repr(C)]
pub struct NVMS {
    pub init: c_int,
    pub total_time: f64,
}

unsafe extern "C" {
    /// Writes a line to standard error, as `printf` formats it.
    pub fn nlog(format: *const c_char, ...);

    /// As `nlog`, marked as an error.
    pub fn nlogErr(format: *const c_char, ...);
}

export_variadic!("nlog" => lpt_collect_nlog);
export_variadic!("nlogErr" => lpt_collect_nlog_error);

/// Returns the process's one `NVMS`, which the caller does not free. It sets up no instrument, whatever `cards` is.
#[unsafe(no_mangle)]
pub extern "C" fn initNVMST(cards: c_int) -> *mut NVMS {
    static mut STATE: NVMS = NVMS { init: 1, total_time: 0.0 };
    let _ = cards;
    &raw mut STATE
}

/// Has a channel's RPM clamp the current in both directions, until `OpenLimit` or `devint`. 0 A, or a clamp at or
/// above the current range, is none. With no RPM it gives -837.
///
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn Set_RPM_ICompliance(id: c_int, channel: c_long, amps: f64) -> c_int {
    set(Clamp, id, channel, amps)
}

/// Lifts the current clamps of both of a card's channels.
///
/// Back ends: simulator.
#[unsafe(no_mangle)]
pub extern "C" fn OpenLimit(id: c_int) -> c_int {
    set_card(NoClamp, id, 0)
}
