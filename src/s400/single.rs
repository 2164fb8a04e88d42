//! Between the tester's doubles and S400 code's floats.

use std::ffi::c_int;

use lpt_instrument::Quantity;
use lpt_instrument::special::{self, NOT_MEASURED};
use lpt_tester::{Call, MOST_POINTS, Probe, ScanEntry, Sink, What};

use crate::boundary::store;
use crate::lptlib::glue::{Input, Target, delivering, scan_into, status, unless_null};

/// What S400 code is given for one of the tester's values.
pub type Convert = fn(f64) -> f32;

pub const AS_IS: Convert = |value| value as f32;
pub const NEGATED: Convert = |value| special::negated(value) as f32;

pub fn conversion(what: What) -> Convert {
    if what == What::Dc(Quantity::Current) { NEGATED } else { AS_IS }
}

/// Makes a call that gives one value for each target.
///
/// # Safety
/// Each target is null or writable.
pub unsafe fn values<const N: usize>(call: Call, targets: [Target<f32>; N], convert: [Convert; N]) -> c_int {
    delivering(unless_null(call, &targets), |outcome| {
        for (index, (target, _)) in targets.into_iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { store(target, convert[index](outcome.value(index))) };
        }
    })
}

/// # Safety
/// As for [`values`].
pub unsafe fn measure<const N: usize>(probe: Probe, targets: [Target<f32>; N]) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { values(Call::Measure(probe), targets, [conversion(probe.what); N]) }
}

/// # Safety
/// The array is null or has room for the values.
pub unsafe fn fill(array: *mut f32, values: impl Iterator<Item = f32>) {
    for (index, value) in values.enumerate().filter(|_| !array.is_null()) {
        // SAFETY: the caller's promise.
        unsafe { store(array.add(index), value) };
    }
}

/// A caller's array, and how much of it is filled.
struct Cursor {
    start: *mut f32,
    filled: usize,
    convert: Convert,
}

// SAFETY: only the thread that holds the tester lock uses the pointer.
unsafe impl Send for Cursor {}

impl Sink for Cursor {
    fn append(&mut self, values: &[f64]) {
        // SAFETY: whoever registers an array promises room for every sweep until it is dropped.
        unsafe { fill(self.start.add(self.filled), values.iter().copied().map(self.convert)) };
        self.filled += values.len();
    }

    fn address(&self) -> usize {
        self.start.addr()
    }
}

/// # Safety
/// Each target is null, or has room for every point of every sweep until `clrscn` or `devint`.
pub unsafe fn scan<const N: usize>(entry: ScanEntry, targets: [Target<f32>; N]) -> c_int {
    let convert = if let ScanEntry::Reading(probe) = entry { conversion(probe.what) } else { AS_IS };
    scan_into(entry, targets, |(start, _)| Box::new(Cursor { start, filled: 0, convert }))
}

/// Makes a call that gives an array for each target: readings of `quantity`, then times.
///
/// # Safety
/// Each target is null or has room for `count`.
pub unsafe fn block(call: Call, quantity: Quantity, count: usize, targets: &[Target<f32>]) -> c_int {
    // A count that is refused says nothing about the arrays' size.
    let slots = if count <= MOST_POINTS { count } else { 0 };
    delivering(unless_null(call, targets), |outcome| {
        for (index, target) in targets.iter().enumerate() {
            let values = outcome.array(index).iter().copied().chain(std::iter::repeat(NOT_MEASURED));
            // SAFETY: the caller's promise.
            unsafe { fill(target.0, values.take(slots).map([conversion(What::Dc(quantity)), AS_IS][index])) };
        }
    })
}

/// Makes the call that `with` builds from an input array.
///
/// # Safety
/// The array is null or holds its count.
pub unsafe fn with_input(name: &str, input: Input<f32>, with: impl FnOnce(Vec<f64>) -> Call) -> c_int {
    // SAFETY: the caller's promise.
    let copy = unsafe { input.copy(name, MOST_POINTS) };
    status(copy.map_or_else(|refusal| refusal, |singles| with(singles.into_iter().map(f64::from).collect())))
}
