//! Builds user libraries from C modules, and reads the signatures of built ones.
#![forbid(unsafe_code)]

mod block;
pub mod build;
mod c;
mod locate;
mod proto;
mod settings;
mod signature;

pub use block::{Block, BlockFault, read_blocks};
pub use locate::{Built, KultPath, LocateError};
pub use proto::{Prototypes, read_prototypes};
pub use settings::Settings;
pub use signature::{Argument, Base, CType, Direction, Signature};

/// The largest source, header or settings file that is read.
pub const FILE_LIMIT: u64 = 64 << 20;
