//! The `vtext2` of 13 arguments, which both headers declare.

use std::ffi::c_int;

use lpt_parlib::{Fet, threshold};

use crate::parlib::glue::{Deliver, extrapolation, measuring};

/// `vtext2` without `type`: the caller gives every sign, and `kflag` is 4 if `vstep` is 0.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vtext2_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    vstep: f64,
    npts: c_int,
    slope: *mut f64,
    kflag: *mut c_int,
) -> f64 {
    let plan = extrapolation([vlow, vhigh], [vds, vbs], ithr, vstep, npts);
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| threshold::vtext2_untyped(tester, Fet { d, g, s, sub }, plan))
            .deliver([slope])
            .flag_to(kflag)
            .value
    }
}
