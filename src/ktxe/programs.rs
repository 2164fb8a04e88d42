//! What `ktxe` and `kte` run. They reach the engine here, so that it shares one state with the modules.

use std::ffi::{CString, c_char, c_int, c_void};

use lpt_engine::trial;

use super::host::ThisLibrary;
use crate::boundary::{array, guard, text};

/// Receives one output array. `axis` is 1 for `PLOT_X`, 2 for `PLOT_Y` and otherwise 0.
pub type lpt_array_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        name: *const c_char,
        values: *const f64,
        count: c_int,
        axis: c_int,
    ),
>;

/// The arguments after the program's name.
unsafe fn arguments(argc: c_int, argv: *const *const c_char) -> Vec<String> {
    // SAFETY: `argv` holds `argc` strings.
    let given = unsafe { array(argv, argc.max(0) as usize) }.unwrap_or_default();
    // SAFETY: as above.
    given.iter().skip(1).filter_map(|&argument| unsafe { text(argument) }).collect()
}

/// Runs a plan as `ktxe` does, once in a process, and takes over its signals. Returns 0 when the lot is complete,
/// 1 when it was aborted and 2 when nothing was run. A signal, a crash or a hang ends the process.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_ktxe_main(argc: c_int, argv: *const *const c_char) -> c_int {
    // SAFETY: passed on.
    guard(|| lpt_engine::run(&ThisLibrary, &unsafe { arguments(argc, argv) }))
}

/// Lists every fault of the plan that the same arguments would run, and opens no instrument. Returns 0 for no
/// errors, 1 for some and 2 for bad arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_ktxe_check(argc: c_int, argv: *const *const c_char) -> c_int {
    // SAFETY: passed on.
    guard(|| lpt_engine::check(&ThisLibrary, &unsafe { arguments(argc, argv) }))
}

/// Runs `call` of the library `target`, or with a null `call` the macro file `target`, once in a process. Prints
/// the outputs and the tester time, and hands each output array to `on_array` unless that is null. Returns as
/// `lpt_ktxe_main` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_ktxe_call(
    target: *const c_char,
    call: *const c_char,
    on_array: lpt_array_fn,
    context: *mut c_void,
) -> c_int {
    guard(|| {
        // SAFETY: each is null or a string.
        let (target, call) = unsafe { (text(target).unwrap_or_default(), text(call)) };
        let (status, arrays) = trial::run(&ThisLibrary, &target, call.as_deref());
        for (deliver, series) in on_array.iter().cycle().zip(arrays) {
            let name = CString::new(series.name).unwrap_or_default();
            // SAFETY: the name and the values outlive the call.
            unsafe {
                deliver(
                    context,
                    name.as_ptr(),
                    series.values.as_ptr(),
                    series.values.len() as c_int,
                    series.plot as c_int,
                )
            };
        }
        status
    })
}
