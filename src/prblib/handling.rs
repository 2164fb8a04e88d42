//! Wafers, cassettes and pods, all numbered from 1.

use std::ffi::{c_char, c_int};

use lpt_instrument::prober::SlotState;
use lpt_prober::constants::*;
use lpt_prober::errors::{INVAL_PARAM, INVALID_ARRAY_SIZE};

use super::{call, query, query_name};
use crate::boundary::array;

const SLOTS: usize = MAXSLOTCOUNT as usize;

fn slot_status(state: Option<&SlotState>) -> c_int {
    match state {
        Some(SlotState::Unmapped) => PR_SLOT_STATUS_UNMAPPED,
        Some(SlotState::InProcess) => PR_SLOT_STATUS_INPROCESS,
        Some(SlotState::Empty) | None => PR_SLOT_STATUS_EMPTY,
        Some(SlotState::Unprobed) => PR_SLOT_STATUS_UNPROBED,
        Some(SlotState::Probed) => PR_SLOT_STATUS_PROBED,
        Some(SlotState::Problem) => PR_SLOT_STATUS_PROBLEM,
        Some(SlotState::Unscheduled) => PR_SLOT_STATUS_UNSCHEDULED,
    }
}

/// Unloads the wafer, then loads and aligns the next unprobed one, leaving the chuck down at the reference
/// die. Returns `PR_WAFERCOMPLETE` if one was loaded, `PR_CASSETTECOMPLETE` if none is left, or a
/// `PR_WAFER_REJECT_` result if one could not be aligned.
#[unsafe(no_mangle)]
pub extern "C" fn PrLoad() -> c_int {
    call(|prober| prober.load_next())
}

/// As `PrLoad`, from one cassette.
#[unsafe(no_mangle)]
pub extern "C" fn PrGetNxtWafer(cassette: c_int) -> c_int {
    call(|prober| prober.load_next_of(cassette))
}

/// As `PrLoad`, from one slot, whether or not its wafer has been probed.
#[unsafe(no_mangle)]
pub extern "C" fn PrGetWafer(cassette: c_int, slot: c_int) -> c_int {
    call(|prober| prober.load_slot(cassette, slot))
}

/// Returns the wafer to its slot without loading another.
#[unsafe(no_mangle)]
pub extern "C" fn PrUnLoad() -> c_int {
    call(|prober| prober.unload())
}

/// Unloads the wafer to a free slot. `reason` is `PR_NORMAL_UNLOAD`, `PR_PROFILE_FAIL` or `PR_ALIGN_FAIL`.
#[unsafe(no_mangle)]
pub extern "C" fn PrPutWafer(cassette: c_int, slot: c_int, reason: c_int) -> c_int {
    call(|prober| prober.unload_to(cassette, Some(slot), reason))
}

/// As `PrPutWafer`, to the cassette's first free slot.
#[unsafe(no_mangle)]
pub extern "C" fn PrPutNxtSlot(cassette: c_int, reason: c_int) -> c_int {
    call(|prober| prober.unload_to(cassette, None, reason))
}

/// Returns every wafer to its cassette.
#[unsafe(no_mangle)]
pub extern "C" fn PrClearAll() -> c_int {
    call(|prober| prober.unload_all())
}

/// Turns pre-staging of the next wafer on (1) or off (0).
#[unsafe(no_mangle)]
pub extern "C" fn PrSetPipeline(on: c_int) -> c_int {
    call(|prober| prober.set_pipeline(on))
}

/// Returns the pre-staged wafer to its cassette.
#[unsafe(no_mangle)]
pub extern "C" fn PrClearPipeline() -> c_int {
    call(|prober| prober.clear_pipeline())
}

/// Writes the loaded wafer's id: at most 32 bytes with the NUL, and an empty string on failure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrReadId(id: *mut c_char) -> c_int {
    // SAFETY: passed on.
    unsafe { query_name("PrReadId", id, |prober| prober.wafer_id()) }
}

/// Writes 25 `PR_SLOT_STATUS_` values, slot 1 first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrCassetteMap(cassette: c_int, map: *mut c_int) -> c_int {
    let codes = |states: Vec<SlotState>| std::array::from_fn(|index| slot_status(states.get(index)));
    // SAFETY: null, or room for 25 values.
    unsafe {
        query("PrCassetteMap", map.cast::<[c_int; SLOTS]>(), |prober| {
            prober.cassette_map(cassette).map(codes)
        })
    }
}

/// Chooses the wafers that `PrLoad` takes: 25 values, slot 1 first, nonzero to probe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrCassetteMask(cassette: c_int, slots: *mut c_int) -> c_int {
    call(|prober| {
        // SAFETY: null, or 25 values.
        let slots = unsafe { array(slots, SLOTS) };
        let slots = slots.ok_or_else(|| prober.fail("PrCassetteMask", INVAL_PARAM, "the list is NULL"))?;
        prober.mask_cassette(cassette, slots.iter().map(|&flag| flag != 0).collect())
    })
}

/// Marks a wafer `PR_SLOT_SKIP`, `PR_SLOT_PROBED` or `PR_SLOT_UNPROBED`.
#[unsafe(no_mangle)]
pub extern "C" fn PrSetSlotStatus(cassette: c_int, slot: c_int, status: c_int) -> c_int {
    call(|prober| prober.set_slot_status(cassette, slot, status))
}

/// Lowers a pod's cassette into the loader.
#[unsafe(no_mangle)]
pub extern "C" fn PrLowerBoat(cassette: c_int) -> c_int {
    call(|prober| prober.lower_cassette(cassette))
}

/// Clamps (1) or releases (0) a pod.
#[unsafe(no_mangle)]
pub extern "C" fn PrSmifClamp(pod: c_int, state: c_int) -> c_int {
    call(|prober| prober.clamp_pod(pod, state))
}

/// Locks (0) or unlocks (1) a pod.
#[unsafe(no_mangle)]
pub extern "C" fn PrSmifLock(pod: c_int, state: c_int) -> c_int {
    call(|prober| prober.lock_pod(pod, state))
}

/// Writes a pod's state at the `SMIF_` offsets of an array of at least `MAX_SMIF_STATUS_ITEMS` values. The
/// first value is the pod's number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrSmifStatus(pod: c_int, status: *mut c_int, size: c_int) -> c_int {
    let ask = |prober: &mut lpt_prober::Session| {
        if size < MAX_SMIF_STATUS_ITEMS {
            return Err(prober.fail("PrSmifStatus", INVALID_ARRAY_SIZE, "the array needs 6 elements"));
        }
        let state = prober.pod_status(pod)?;
        let latch = if state.locked { SMIF_LATCH_STATUS_LATCH } else { SMIF_LATCH_STATUS_UNLATCH };
        Ok([
            pod,
            SMIF_NORMAL_OPER_MODE,
            latch,
            state.cassette_home.into(),
            state.present.into(),
            state.clamped.into(),
        ])
    };
    // SAFETY: null, or room for `size` values.
    unsafe { query("PrSmifStatus", status.cast(), ask) }
}
