//! The engine's side of the data pool.

use std::ffi::c_int;

use lpt_plan::{Scalar, Value};
use lpt_pool::{Element, Tag, pool};

use crate::node::{Node, Plain};
use crate::{Shared, View};

// The pool refuses only names that are blank or too long. The engine's are fixed, and the parsers check
// those of plans, so its refusals are not passed on here.

/// Publishes a structure, or the head of a list.
pub(crate) fn publish<T>(name: &str, pointer: *mut T) {
    let _ = pool().set_pointer(name, Tag::LONG_P, pointer.cast());
}

/// The structure that an item points to now, which a module may have replaced.
pub(crate) fn fetch<T: Plain>(name: &str) -> Option<Node<T>> {
    Node::at(pool().pointer(name, Tag::LONG_P).cast())
}

/// The same for a routine that acts as a module does, and may edit it.
pub(crate) fn borrow<T: Plain>(name: &str) -> Option<Node<T>> {
    pool().lend(name);
    fetch(name)
}

/// Whether a module has ever had one of these items, and so may have edited what it points to.
pub(crate) fn is_exposed(names: &[&str]) -> bool {
    let pool = pool();
    names.iter().any(|name| pool.is_exposed(name))
}

/// A new `INT_P` item.
pub(crate) fn counter(name: &str, value: c_int) -> Shared<c_int> {
    let counter = Node::new(value);
    let _ = pool().set_pointer(name, Tag::INT_P, counter.pointer().cast());
    Shared(counter)
}

pub fn set_text(name: &str, text: &str) {
    let _ = pool().copy_text(name, text.as_bytes());
}

pub fn text(name: &str) -> Option<String> {
    View::of_item(name).filter(|view| view.scalar() == Scalar::Char).map(View::text)
}

pub fn set_int(name: &str, value: i32) {
    let _ = pool().set_scalar(name, lpt_pool::Scalar::Int(value));
}

/// The number in an item of any type, or 0 if there is none.
pub fn int(name: &str) -> i32 {
    View::of_item(name).and_then(|view| view.get(0)).unwrap_or(0.0) as i32
}

pub fn is_set(switch: &str) -> bool {
    int(switch) != 0
}

/// Removes the items of this name, whatever their types.
pub fn remove(name: &str) {
    pool().remove_all(name);
}

/// Adds a value from a plan file. It replaces any item of its name, except that a switch which the engine
/// shares by pointer is set in place.
pub fn define(name: &str, value: &Value) {
    if let (Value::Number(_, number) | Value::Pointer(_, number), Some(shared)) = (value, shared_switch(name))
    {
        return shared.set(*number as c_int);
    }
    let element = |scalar: Scalar| match scalar {
        Scalar::Char => Element::Char,
        Scalar::Int => Element::Int,
        Scalar::Long => Element::Long,
        Scalar::Float => Element::Float,
        Scalar::Double => Element::Double,
    };
    let mut pool = pool();
    pool.remove_all(name);
    let (_, numbers) = match value {
        Value::Number(scalar, number) => {
            (pool.set_scalar(name, lpt_pool::Scalar::from_f64(element(*scalar), *number)), vec![*number])
        }
        Value::Pointer(scalar, number) => {
            (pool.copy_array(name, Tag::Pointer(element(*scalar)), &[*number]), vec![*number])
        }
        Value::Array(scalar, numbers) => {
            (pool.copy_array(name, Tag::Array(element(*scalar)), numbers), numbers.clone())
        }
        Value::Text(text) => (pool.copy_text(name, text.as_bytes()), Vec::new()),
    };
    for number in numbers {
        pool.state(name, number);
    }
}

fn shared_switch(name: &str) -> Option<Node<c_int>> {
    let is_switch = ["display_lotdlg", "prober_has_id_reader", "lotadd"].contains(&name);
    Node::at(pool().pointer(name, Tag::INT_P).cast()).filter(|_| is_switch)
}
