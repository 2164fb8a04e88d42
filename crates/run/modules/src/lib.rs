//! Memory and code that the engine shares with C. All of the engine's `unsafe` is here.
//!
//! No pointer into that memory leaves this crate in a form that safe code could follow or forge: the engine reads
//! and writes plain values. Users' code is trusted to leave each link and each pool pointer null or valid, as it is
//! trusted in everything, and one thread at a time runs the engine.

mod annotations;
mod buffer;
pub mod constants;
mod function;
pub mod items;
mod library;
pub mod mirror;
mod node;
pub mod plan;
pub mod process;
mod statics;
pub mod types;
pub mod wdf_types;

pub use annotations::registers_scan;
pub use buffer::{Buffer, View};
pub use function::{Function, Interface, Kind, Uncallable, Word};
pub use library::{Library, LibraryError};
pub use node::Shared;
pub use statics::{Image, Memory};
