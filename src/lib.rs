//! The C boundary: a module for each library checks pointers, calls safe Rust and maps the result.
//!
//! Unless a function says otherwise, a pointer is null or valid for what it names, an array holds the
//! stated count, and a string ends with a NUL.
// The exported names are the vendor's, and the one safety rule above serves them all.
#![allow(non_snake_case, non_camel_case_types, non_upper_case_globals)]
#![allow(clippy::missing_safety_doc, clippy::too_many_arguments, clippy::upper_case_acronyms)]

#[macro_use]
pub mod boundary;
pub mod hvlib;
pub mod kdf;
pub mod ktxe;
pub mod kui;
pub mod legacy;
pub mod lptlib;
pub mod parlib;
pub mod pool;
pub mod prblib;
pub mod s400;
pub mod scs;
pub mod state;

#[global_allocator]
static HEAP: lpt_safety::Heap = lpt_safety::Heap;
