//! The same eight list functions for six types, written out because cbindgen expands no macros.

pub mod limit;
pub mod limit_code;
pub mod lot;
pub mod param;
pub mod site;
pub mod wafer;
