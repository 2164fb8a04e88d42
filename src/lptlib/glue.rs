//! How LPTLib's exports hand calls to the tester and results to C.

use std::ffi::c_int;

use lpt_instrument::special::NOT_MEASURED;
use lpt_tester::{Call, Outcome, ScanEntry, Sink};

use crate::boundary::{self, guard, store};
use crate::state::tester;

/// An output pointer, and its position among the C arguments.
pub type Target<T> = (*mut T, usize);

/// Makes a call that has no output.
#[inline]
pub fn status(call: Call) -> c_int {
    guard(|| tester().call(call).status())
}

fn rejected(name: String, position: usize, is_count: bool) -> Call {
    Call::Rejected { name, position, is_count }
}

/// Fails the function `name` for a null pointer.
pub fn refuse_null(name: &str, position: usize) -> c_int {
    status(rejected(name.to_owned(), position, false))
}

/// `call`, or its refusal if one of `targets` is null.
#[inline]
pub fn unless_null<T>(call: Call, targets: &[Target<T>]) -> Call {
    match targets.iter().find(|target| target.0.is_null()) {
        Some(&(_, position)) => rejected(call.name(), position, false),
        None => call,
    }
}

/// Makes a call, and lets `deliver` store its outputs, good or bad.
#[inline]
pub fn delivering(call: Call, deliver: impl FnOnce(&Outcome)) -> c_int {
    guard(|| {
        let mut tester = tester();
        let outcome = tester.call(call);
        deliver(outcome);
        outcome.status()
    })
}

/// Makes a call that gives readings. One that was not made is stored as 1e23.
///
/// # Safety
/// Each target is null or writable.
#[inline]
pub unsafe fn readings<const N: usize>(call: Call, targets: [Target<f64>; N]) -> c_int {
    delivering(unless_null(call, &targets), |outcome| {
        for (index, (target, _)) in targets.into_iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { store(target, outcome.value(index)) };
        }
    })
}

/// Makes a call that gives one integer, and stores `fallback` if it fails.
///
/// # Safety
/// The target is null or writable.
pub unsafe fn integer(call: Call, target: Target<c_int>, fallback: c_int) -> c_int {
    delivering(unless_null(call, &[target]), |outcome| {
        // SAFETY: the caller's promise.
        unsafe { store(target.0, outcome.results.values.first().map_or(fallback, |&value| value as c_int)) }
    })
}

/// Stores exactly `count` values, with `filler` after the last of `values`.
///
/// # Safety
/// `array` is null or has room for `count`.
pub unsafe fn fill(array: *mut f64, count: usize, values: &[f64], filler: f64) {
    for index in 0..if array.is_null() { 0 } else { count } {
        // SAFETY: the caller's promise.
        unsafe { store(array.add(index), values.get(index).copied().unwrap_or(filler)) };
    }
}

/// As [`fill`], for readings.
///
/// # Safety
/// As for [`fill`].
pub unsafe fn fill_readings(array: *mut f64, count: usize, values: &[f64]) {
    // SAFETY: the caller's promise.
    unsafe { fill(array, count, values, NOT_MEASURED) }
}

/// An input array with its count, and their positions among the C arguments.
pub struct Input<T> {
    pub array: (*const T, usize),
    pub count: (usize, usize),
}

impl<T: Copy> Input<T> {
    /// A copy, or the refusal of the function `name` if the array is null or longer than `most`.
    ///
    /// # Safety
    /// The array is null, or holds the count if that is at most `most`.
    pub unsafe fn copy(&self, name: &str, most: usize) -> Result<Vec<T>, Call> {
        if self.count.0 > most {
            return Err(rejected(name.to_owned(), self.count.1, true));
        }
        // SAFETY: the caller's promise.
        let items = unsafe { boundary::array(self.array.0, self.count.0) };
        items.map(<[T]>::to_vec).ok_or_else(|| rejected(name.to_owned(), self.array.1, false))
    }
}

/// A caller's array, and how much of it is filled.
pub struct Cursor {
    start: *mut f64,
    filled: usize,
}

impl Cursor {
    /// # Safety
    /// The array has room for all that is appended.
    pub unsafe fn new(start: *mut f64) -> Self {
        Self { start, filled: 0 }
    }
}

// SAFETY: only the thread that holds the tester lock uses the pointer.
unsafe impl Send for Cursor {}

impl Sink for Cursor {
    fn append(&mut self, values: &[f64]) {
        // SAFETY: whoever registers an array promises room for every sweep until it is dropped.
        unsafe { fill_readings(self.start.add(self.filled), values.len(), values) };
        self.filled += values.len();
    }

    fn address(&self) -> usize {
        self.start.addr()
    }
}

/// Adds an entry to the scan table.
///
/// # Safety
/// Each target is null, or has room for every point of every sweep until `clrscn` or `devint`.
pub unsafe fn scan<const N: usize>(entry: ScanEntry, targets: [Target<f64>; N]) -> c_int {
    scan_into(entry, targets, |(start, _)| Box::new(Cursor { start, filled: 0 }))
}

/// Adds an entry to the scan table, with a sink of the caller's making for each array.
pub fn scan_into<T, const N: usize>(
    entry: ScanEntry,
    targets: [Target<T>; N],
    sink: impl FnMut(Target<T>) -> Box<dyn Sink>,
) -> c_int {
    guard(|| match unless_null(Call::Scan(entry), &targets) {
        Call::Scan(_) => tester().register(entry, targets.map(sink).into()).status(),
        refusal => status(refusal),
    })
}
