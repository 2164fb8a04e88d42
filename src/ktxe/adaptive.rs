//! KTXE_AT: testing that depends on the results.

use std::ffi::{c_char, c_int};

use lpt_engine::adaptive::{self, conclude, made_up, results};
use lpt_kdf::{SITE, Site};
use lpt_lot::Die;
use lpt_modules::mirror;
use lpt_modules::types::{result_list_t, wwp_list_t};

use super::host::ThisLibrary;
use crate::boundary::{guard, store, text};

/// A count, or -1 once the error has aborted the lot.
fn counted(routine: &str, outcome: adaptive::Result<usize>) -> c_int {
    let count = outcome.as_ref().map_or(-1, |&count| count as c_int);
    conclude(routine, outcome.map(drop));
    count
}

/// For `UAP_WAFER_BEGIN`. Forgets any results still held from the last wafer.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_wafer_begin() {
    guard(results::begin_wafer);
}

/// For `UAP_TEST_END`. If the macro failed and an alternate site is free, keeps its results out of the lot file.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_alternate_site_test_end() {
    guard(|| conclude("KTXE_AT_alternate_site_test_end", results::hold_failed_macro()));
}

/// For `UAP_SITE_END`. Repeats the site's failed macros on the nearest free site of the pattern that the pool's
/// `KTXE_AT_alternate_pattern` names (`ALTERNATE` by default).
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_alternate_site_site_end() {
    guard(|| conclude("KTXE_AT_alternate_site_site_end", results::repeat_on_alternate()));
}

/// For `UAP_SITE_END`. If the site failed, also runs its macros on the pattern that the pool's
/// `KTXE_AT_more_pattern` names (`MORE` by default), at the end of this wafer.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_more_sites_cur_wafer_site_end() {
    guard(|| conclude("KTXE_AT_more_sites_cur_wafer_site_end", results::add_sites()));
}

/// For `UAP_WAFER_BEGIN`. Switches off the macros that the pool's `KTXE_AT_more_tests` lists.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_more_tests_curr_wafer_wafer_begin() {
    guard(|| conclude("KTXE_AT_more_tests_curr_wafer_wafer_begin", results::hold_off_extra_macros()));
}

/// For `UAP_SITE_END`. If the site failed, switches those macros on for the rest of this wafer.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_more_tests_curr_wafer_site_end() {
    guard(|| conclude("KTXE_AT_more_tests_curr_wafer_site_end", results::add_macros()));
}

/// For `UAP_SITE_END`. If the site failed, the next wafer gets the plan that the pool's `KTXE_AT_next_wpf` names.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_more_tests_next_wafer_site_end() {
    guard(|| conclude("KTXE_AT_more_tests_next_wafer_site_end", results::change_next_plan()));
}

/// For `UAP_SITE_END`, after the other routines. Logs the results that are still held, and frees them.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_cleanup_site() {
    guard(|| conclude("KTXE_AT_cleanup_site", results::release_held()));
}

/// Turns logging back on, by clearing the pool's `ktxe_disable_kdf`.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_enable_kdf() {
    guard(results::enable_logging);
}

/// Moves `first`, and the nodes of the same site that follow it, to the id and coordinates of `site`. Returns how
/// many nodes moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn KTXE_AT_AlterWWP(first: *mut wwp_list_t, site: *const SITE) -> c_int {
    guard(|| {
        // SAFETY: each is null or valid, and so are the node's links.
        unsafe {
            site.as_ref()
                .map_or(0, |site| mirror::schedule::move_die(first, &Die::from(&Site::from(site))) as c_int)
        }
    })
}

/// Fills in `found` with the site of the alternate pattern that is nearest to (x, y) and not yet in the wafer's
/// list. Returns 1, 0 if there is none, or -1 if there is no such pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn KTXE_AT_FindAltSite(x: f64, y: f64, found: *mut SITE) -> c_int {
    guard(|| {
        let nearest = results::find_alternate(x as f32, y as f32);
        // SAFETY: null or writable.
        let stored = nearest
            .map(|site| site.iter().map(|die| unsafe { store(found, SITE::from(&die.site())) }).count());
        counted("KTXE_AT_FindAltSite", stored)
    })
}

/// How many results of a list fail their valid or spec limits. With the pool's `KTXE_AT_critical_only` set, only
/// critical limits count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn KTXE_AT_CheckResWithLimits(list: *mut result_list_t) -> c_int {
    // SAFETY: null or a node, whose links are too.
    guard(|| results::count_failures(&unsafe { mirror::results::read(list) }) as c_int)
}

/// Logs the results of a list that have `log` set, at the open site. Returns how many, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn KTXE_AT_LogResultList(list: *mut result_list_t) -> c_int {
    // SAFETY: null or a node, whose links are too.
    guard(|| counted("KTXE_AT_LogResultList", results::log(&unsafe { mirror::results::read(list) })))
}

/// Prints a message if the pool's `KTXE_AT_debug` is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn KTXE_AT_debug_print(message: *const c_char) {
    // SAFETY: null or a string.
    guard(|| results::debug_print(&unsafe { text(message) }.unwrap_or_default()));
}

/// A made-up result, evenly spread from `low` to `high`, and the same in every run of a lot. On real instruments it
/// is 1e23.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_generate_val(low: f64, high: f64) -> f64 {
    guard(|| made_up::between(&ThisLibrary, low, high))
}

/// A made-up result that is `bad` with the given probability and otherwise `good`, and the same in every run of a
/// lot. On real instruments it is 1e23.
#[unsafe(no_mangle)]
pub extern "C" fn KTXE_AT_demo_data_func(good: f64, bad: f64, probability: f64) -> f64 {
    guard(|| made_up::good_or_bad(&ThisLibrary, good, bad, probability))
}
