//! Lot files (`.kdf`) and limits files (`.klf`).
//!
//! [`Reader`] streams a lot and [`Writer`] logs one; [`open_lot`] holds the one writer that the engine and
//! the C functions share. [`nodes`] has the C structures, [`limits`] the limits and their checks, and
//! [`locate`] the rules that turn an id into a path.
#![forbid(unsafe_code)]

pub mod beside;
mod convert;
pub mod edit;
mod error;
mod field;
pub mod guest;
mod header;
pub mod index;
pub mod limits;
mod lines;
pub mod locate;
pub mod merge;
pub mod nodes;
pub mod number;
pub mod open_lot;
pub mod query;
mod reader;
mod record;
mod recover;
mod source;
mod special;
mod store;
mod syntax;
pub mod wildcard;
mod writer;

pub use error::{Error, Result, Warning, Warnings};
pub use field::TextField;
pub use header::{Header, parse_start_time, start_time_now};
pub use nodes::{LIMIT, LIMITCODE, LOT, PARAM, SITE, SUBSITE, WAFER};
pub use reader::Reader;
pub use record::{Name, Record, Site, Tag, Wafer};
pub use recover::LoggedWafer;
pub use special::{NOT_MEASURED, Special};
pub use writer::{Mode, Writer};
