//! How PARLib's exports reach the tester and hand results to C.

use std::ffi::c_int;
use std::iter::repeat;

use lpt_instrument::special::NOT_MEASURED;
use lpt_parlib::mosfet::{Bias, Curve};
use lpt_parlib::threshold::{Crossing, Extrapolation};
use lpt_parlib::{Fet, Report, Span};
use lpt_tester::Tester;

use crate::boundary::{self, Fallback, guard, store};
use crate::state::tester;

impl<const N: usize> Fallback for Report<N> {
    const FALLBACK: Self = Self::all(NOT_MEASURED, c_int::FALLBACK);
}

impl Fallback for (Report<1>, [Vec<f64>; 2]) {
    const FALLBACK: Self = (Report::FALLBACK, [Vec::new(), Vec::new()]);
}

impl Fallback for Result<Vec<f64>, f64> {
    const FALLBACK: Self = Err(NOT_MEASURED);
}

/// Runs a routine, which has the tester to itself from its first connection to its `devint`.
pub fn measuring<T: Fallback>(routine: impl FnOnce(&mut Tester) -> T) -> T {
    guard(|| routine(&mut tester()))
}

/// Stores the parts of a report. Each target is null or writable.
pub trait Deliver<const N: usize> {
    unsafe fn deliver(self, targets: [*mut f64; N]) -> Self;
    unsafe fn flag_to<T: From<c_int>>(self, target: *mut T) -> Self;
    unsafe fn value_to(self, target: *mut f64);
}

impl<const N: usize> Deliver<N> for Report<N> {
    unsafe fn deliver(self, targets: [*mut f64; N]) -> Self {
        // SAFETY: the caller's promise.
        targets.into_iter().zip(self.outputs).for_each(|(target, value)| unsafe { store(target, value) });
        self
    }

    unsafe fn flag_to<T: From<c_int>>(self, target: *mut T) -> Self {
        // SAFETY: the caller's promise.
        unsafe { store(target, self.flag.into()) };
        self
    }

    unsafe fn value_to(self, target: *mut f64) {
        // SAFETY: the caller's promise.
        unsafe { store(target, self.value) }
    }
}

/// Stores exactly `count` values, with `filler` after the last of `values`.
///
/// # Safety
/// `array` is null or has room for `count`.
pub unsafe fn fill(array: *mut f64, count: c_int, values: impl IntoIterator<Item = f64>, filler: f64) {
    let count = if array.is_null() { 0 } else { count.max(0) as usize };
    for (index, value) in values.into_iter().chain(repeat(filler)).take(count).enumerate() {
        // SAFETY: the caller's promise.
        unsafe { store(array.add(index), value) };
    }
}

/// An input array, which is empty for a null pointer.
///
/// # Safety
/// `first` is null or points to `count` values that outlive the result.
pub unsafe fn input<'a>(first: *const f64, count: c_int) -> &'a [f64] {
    // SAFETY: the caller's promise.
    unsafe { boundary::array(first, count.max(0) as usize) }.unwrap_or_default()
}

/// A copy of two input arrays, so that outputs may overwrite them.
///
/// # Safety
/// As for [`input`].
pub unsafe fn pairs(x: *const f64, y: *const f64, count: c_int) -> Vec<(f64, f64)> {
    // SAFETY: the caller's promise.
    let (x, y) = unsafe { (input(x, count), input(y, count)) };
    x.iter().copied().zip(y.iter().copied()).collect()
}

/// Measures a curve into the caller's arrays.
///
/// # Safety
/// Each array is null or has room for the curve's points.
pub unsafe fn trace(device: Fet, curve: Curve, currents: *mut f64, levels: *mut f64) {
    let (values, filler) = match measuring(|tester| curve.currents(tester, device)) {
        Ok(values) => (values, NOT_MEASURED),
        Err(special) => (Vec::new(), special),
    };
    // SAFETY: the caller's promise.
    unsafe {
        fill(currents, curve.npts, values, filler);
        fill(levels, curve.npts, curve.levels(), filler);
    }
}

pub fn extrapolation(
    [vlow, vhigh]: [f64; 2],
    [vds, vbs]: [f64; 2],
    ithr: f64,
    vstep: f64,
    count: c_int,
) -> Extrapolation {
    Extrapolation {
        crossing: Crossing { span: Span(vlow, vhigh), bias: Bias { vds, vbs }, ithr },
        vstep,
        count,
    }
}
