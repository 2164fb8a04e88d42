//! The support routines that S400 code calls by their plain names.

use std::ffi::c_int;

use lpt_parlib::maths::slope::WINDOW;
use lpt_parlib::maths::{fit, smooth as filter};

use super::single::{AS_IS, fill};
use crate::boundary::{array, guard, store};
use crate::parlib::threshold::vtext3;

/// A copy of an input array, so that an output may overwrite it. `None` for a null pointer.
unsafe fn doubles(first: *const f32, count: c_int) -> Option<Vec<f64>> {
    // SAFETY: the caller's promise.
    unsafe { array(first, count.max(0) as usize) }
        .map(|singles| singles.iter().copied().map(f64::from).collect())
}

/// Smooths `n` evenly spaced values into `output`, which also holds `n`. The vendor's filter is not known. Ours is
/// the five-point quadratic of Savitzky and Golay, which leaves a line or a parabola as it is, ends included.
/// Returns 0, or -1 if `input` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smooth(input: *mut f32, output: *mut f32, n: c_int) -> c_int {
    // SAFETY: each array is null or holds `n` values.
    guard(|| unsafe {
        let Some(values) = doubles(input, n) else { return -1 };
        fill(output, filter::savitzky_golay(&values).map(AS_IS));
        0
    })
}

/// At each of `n` points, the slope, intercept and correlation of the line through the five nearest points. Every
/// array holds `n` values, and the ends are written too. Returns 0, or -1 if `x` or `y` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fndslp(
    x: *mut f32,
    y: *mut f32,
    n: c_int,
    slope: *mut f32,
    intercept: *mut f32,
    r: *mut f32,
) -> c_int {
    // SAFETY: each array is null or holds `n` values.
    guard(|| unsafe {
        let Some((x, y)) = doubles(x, n).zip(doubles(y, n)) else { return -1 };
        let lines: Vec<_> = fit::sliding(&Vec::from_iter(x.into_iter().zip(y)), WINDOW).collect();
        fill(slope, lines.iter().map(|line| line.slope as f32));
        fill(intercept, lines.iter().map(|line| line.intercept as f32));
        fill(r, lines.iter().map(|line| line.r as f32));
        0
    })
}

/// What S400 code calls as `vtext3`: PARLib's routine with `float` results. Returns 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_s400_vtext3(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vg1: f64,
    vg2: f64,
    vds: f64,
    vbs: f64,
    npts: c_int,
    slope: *mut f32,
    vt: *mut f32,
    flag: *mut c_int,
) -> c_int {
    let (mut gain, mut threshold) = (0.0, 0.0);
    // SAFETY: the pointers are to locals, or the caller's, valid or null.
    unsafe {
        vtext3(d, g, s, sub, vg1, vg2, vds, vbs, npts, &mut gain, &mut threshold, flag);
        store(slope, gain as f32);
        store(vt, threshold as f32);
    }
    0
}
