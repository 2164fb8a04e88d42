//! The engine's side of the data pool.

use std::ffi::{c_char, c_int};

use lpt_plan::{Scalar, Value};
use lpt_pool::{Element, Tag, pool};

use crate::native::{Live, Plain, View};

// The pool refuses only names that are blank or too long. The engine's are fixed, and the parsers check
// those of plans, so its refusals are not passed on here.

/// Publishes a structure, or the head of a list.
pub(crate) fn publish<T>(name: &str, pointer: *mut T) {
    let _ = pool().set_pointer(name, Tag::LONG_P, pointer.cast());
}

/// The structure that an item points to now, which a module may have replaced.
pub(crate) fn fetch<T: Plain>(name: &str) -> Option<Live<T>> {
    Live::at(pool().pointer(name, Tag::LONG_P).cast())
}

/// A new `INT_P` item.
pub(crate) fn counter(name: &str, value: c_int) -> Live<c_int> {
    let counter = Live::new(value);
    let _ = pool().set_pointer(name, Tag::INT_P, counter.pointer().cast());
    counter
}

pub(crate) fn publish_text_at(name: &str, text: *mut c_char) {
    let _ = pool().set_pointer(name, Tag::CHAR_P, text.cast());
}

pub(crate) fn set_text(name: &str, text: &str) {
    let _ = pool().copy_text(name, text.as_bytes());
}

pub(crate) fn text(name: &str) -> Option<String> {
    View::of_item(name).filter(|view| view.scalar == Scalar::Char).map(View::text)
}

pub(crate) fn set_int(name: &str, value: i32) {
    let _ = pool().set_scalar(name, lpt_pool::Scalar::Int(value));
}

/// The number in an item of any type, or 0 if there is none.
pub(crate) fn int(name: &str) -> i32 {
    View::of_item(name).and_then(|view| view.get(0)).unwrap_or(0.0) as i32
}

pub(crate) fn is_set(switch: &str) -> bool {
    int(switch) != 0
}

/// Removes the items of this name, whatever their types.
pub(crate) fn remove(name: &str) {
    let mut pool = pool();
    for tag in pool.named(name).map(|(tag, _)| tag).collect::<Vec<_>>() {
        pool.remove(name, tag);
    }
}

/// Adds a value from a plan file. It replaces any item of its name, except that a switch which the engine
/// shares by pointer is set in place.
pub(crate) fn define(name: &str, value: &Value) {
    if let (Value::Number(_, number) | Value::Pointer(_, number), Some(mut shared)) =
        (value, shared_switch(name))
    {
        *shared = *number as c_int;
        return;
    }
    let element = |scalar: Scalar| match scalar {
        Scalar::Char => Element::Char,
        Scalar::Int => Element::Int,
        Scalar::Long => Element::Long,
        Scalar::Float => Element::Float,
        Scalar::Double => Element::Double,
    };
    remove(name);
    let _ = match *value {
        Value::Number(scalar, number) => {
            pool().set_scalar(name, lpt_pool::Scalar::from_f64(element(scalar), number))
        }
        Value::Pointer(scalar, number) => pool().copy_array(name, Tag::Pointer(element(scalar)), &[number]),
        Value::Array(scalar, ref numbers) => pool().copy_array(name, Tag::Array(element(scalar)), numbers),
        Value::Text(ref text) => pool().copy_text(name, text.as_bytes()),
    };
}

fn shared_switch(name: &str) -> Option<Live<c_int>> {
    let is_switch = ["display_lotdlg", "prober_has_id_reader", "lotadd"].contains(&name);
    Live::at(pool().pointer(name, Tag::INT_P).cast()).filter(|_| is_switch)
}
