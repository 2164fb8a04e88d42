//! Reads C declarations and module blocks, and finds built user libraries and their settings.
#![forbid(unsafe_code)]

mod block;
pub mod c;
pub mod directory;
mod locate;
mod proto;
mod settings;
mod signature;

pub use block::{Block, BlockFault, read_blocks, write_block};
pub use locate::{Built, KultPath, LocateError};
pub use proto::{Prototypes, read_prototypes};
pub use settings::{Dialect, Settings};
pub use signature::{Argument, Base, CType, Direction, Signature};

/// The largest source, header or settings file that is read.
pub const FILE_LIMIT: u64 = 64 << 20;
