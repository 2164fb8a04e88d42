//! The S400's dialect: single-precision pointers, and measured currents with the other sign.
//!
//! With `LPT_S400` defined, `lptdef.h` renames each such call to its `lpt_s400_` twin. No state says which dialect
//! is in force, so libraries of both work in one process.

mod calls;
mod single;
pub mod support;
