//! What the pulse cards' exports share.
//!
//! The 4200's `long` has 32 bits, so only that much of a `long` argument counts.

use std::ffi::{c_int, c_long, c_void};

use lpt_tester::{Call, CardCall, CardSetting};

use crate::boundary::store;
use crate::lptlib::glue::{Input, status};

/// Longer than any array that a card takes.
pub const MOST_ELEMENTS: usize = 1 << 20;

pub fn card(call: CardCall) -> c_int {
    status(Call::Card(call))
}

pub fn set(setting: CardSetting, id: c_int, channel: c_long, value: impl Into<f64>) -> c_int {
    card(CardCall::Set { setting, id, channel: Some(channel as c_int), value: value.into() })
}

pub fn set_card(setting: CardSetting, id: c_int, value: impl Into<f64>) -> c_int {
    card(CardCall::Set { setting, id, channel: None, value: value.into() })
}

/// A caller's array that the vendor declares as `long`, with the true size of its elements.
#[derive(Clone, Copy)]
pub struct Integers(pub *mut c_void, pub c_int);

impl Integers {
    fn is_narrow(self) -> bool {
        self.1 as usize == size_of::<i32>()
    }

    /// # Safety
    /// The array is null or has this element.
    pub unsafe fn store(self, index: usize, value: i64) {
        if !self.0.is_null() {
            // SAFETY: the caller's promise.
            unsafe {
                match self.is_narrow() {
                    true => store(self.0.cast::<i32>().add(index), value as i32),
                    false => store(self.0.cast::<i64>().add(index), value),
                }
            }
        }
    }
}

/// The input arrays of one call, which all have one count.
pub struct Inputs {
    pub name: &'static str,
    /// With its position among the C arguments.
    pub count: (c_long, usize),
}

impl Inputs {
    /// # Safety
    /// The array is null or holds the count.
    pub unsafe fn copy<T: Copy>(&self, first: *const T, position: usize) -> Result<Vec<T>, Call> {
        let input = Input {
            array: (first, position),
            count: ((self.count.0 as c_int).max(0) as usize, self.count.1),
        };
        // SAFETY: the caller's promise.
        unsafe { input.copy(self.name, MOST_ELEMENTS) }
    }

    /// # Safety
    /// As for [`Inputs::copy`].
    pub unsafe fn integers(&self, array: Integers, position: usize) -> Result<Vec<i64>, Call> {
        // SAFETY: the caller's promise.
        unsafe {
            match array.is_narrow() {
                true => Ok(self.copy(array.0.cast::<i32>(), position)?.into_iter().map(i64::from).collect()),
                false => self.copy(array.0.cast::<i64>(), position),
            }
        }
    }
}

/// Makes the call that was put together, or the refusal that came in its place.
pub fn card_or_refusal(call: Result<CardCall, Call>) -> c_int {
    status(call.map_or_else(|refusal| refusal, Call::Card))
}
