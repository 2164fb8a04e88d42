//! How HVLib's exports check their pointers and report to C.

use std::ffi::{c_char, c_int};

use lpt_parlib::hv::{Failure, Result, Status};

use crate::boundary::{self, guard};
use crate::parlib::glue::fill;

const SUCCESS: c_int = 1;

/// An output array and its size.
pub type Array = (*mut f64, c_int);

/// Where a routine's results go.
pub struct Outputs<'a> {
    pub scalars: &'a [*mut f64],
    pub arrays: &'a [Array],
}

/// What a routine has for its [`Outputs`], in their order. It may have failed after finding some.
#[derive(Default)]
pub struct Found {
    pub scalars: Vec<f64>,
    pub arrays: Vec<Vec<f64>>,
    pub shortfall: Option<Failure>,
}

impl<const N: usize> From<[f64; N]> for Found {
    fn from(scalars: [f64; N]) -> Self {
        Self { scalars: scalars.into(), ..Self::default() }
    }
}

impl Outputs<'_> {
    pub const NONE: Self = Self { scalars: &[], arrays: &[] };

    /// The arrays' one size, or 1 if there are none.
    fn size(&self) -> Result<usize> {
        let size = self.arrays.first().map_or(1, |array| array.1);
        if self
            .scalars
            .iter()
            .chain(self.arrays.iter().map(|array| &array.0))
            .any(|pointer| pointer.is_null())
        {
            Err(Status::BadArray.because("an output is a null pointer"))
        } else if size < 1 || self.arrays.iter().any(|array| array.1 != size) {
            Err(Status::BadArray.because("the arrays must have one size, of at least 1"))
        } else {
            Ok(size as usize)
        }
    }

    /// Runs the routine `name`, which is told whether the outputs are usable and their size, and stores all
    /// that it finds. The rest of an array is 0.
    ///
    /// # Safety
    /// Each pointer is null or has room for its size.
    pub unsafe fn of(&self, name: &str, routine: impl FnOnce(Result<usize>) -> Result<Found>) -> c_int {
        guard(|| {
            let outcome = guard(|| Some(routine(self.size())));
            let (found, filler) =
                match outcome.unwrap_or_else(|| Err(Status::Tester.because("liblpt has failed"))) {
                    Ok(found) => (found, 0.0),
                    Err(failure) => {
                        let filler = failure.status.filler();
                        (Found { shortfall: Some(failure), ..Found::default() }, filler)
                    }
                };
            let status = found.shortfall.as_ref().map(|failure| failure.status);
            // Refused arguments may be in the wrong order, and then the sizes mean nothing.
            let has_arrays = !found.arrays.is_empty() || status == Some(Status::Tester);
            // SAFETY: the caller's promise.
            unsafe {
                for (index, &scalar) in self.scalars.iter().enumerate() {
                    fill(scalar, 1, found.scalars.get(index).copied(), filler);
                }
                for (index, &(array, size)) in self.arrays.iter().enumerate().filter(|_| has_arrays) {
                    fill(array, size, found.arrays.get(index).into_iter().flatten().copied(), filler);
                }
            }
            found.shortfall.inspect(|failure| log::warn!("{name}: {failure}"));
            status.map_or(SUCCESS, |status| status as c_int)
        })
    }
}

/// A string argument.
///
/// # Safety
/// `pointer` is null or ends with a NUL.
pub unsafe fn text(pointer: *const c_char) -> Result<String> {
    // SAFETY: the caller's promise.
    unsafe { boundary::text(pointer) }.ok_or_else(|| Status::BadArray.because("a string is a null pointer"))
}
