//! Lot files (`.kdf`) and limits files (`.klf`).
//!
//! [`Reader`] streams a lot and [`Writer`] logs one; [`open_lot`] holds the one writer that the engine and
//! the C functions share. [`nodes`] has the C structures, [`limits`] the limits and their checks, and
//! [`judge`] the verdicts on values, dies and lots. [`find`] finds the files that plans and headers name, and
//! [`locate`] turns the C library's ids into paths.
#![forbid(unsafe_code)]

pub mod beside;
mod checksum;
mod convert;
pub mod edit;
mod error;
mod extent;
mod field;
pub mod find;
pub mod guest;
mod header;
pub mod index;
pub mod judge;
mod kind;
mod ledger;
pub mod limits;
mod lines;
pub mod locate;
pub mod merge;
pub mod nodes;
pub mod number;
pub mod open_lot;
mod part;
pub mod query;
mod reader;
mod record;
mod recover;
mod site_order;
pub mod sites;
mod source;
mod start_time;
mod store;
mod syntax;
pub mod wildcard;
mod writer;

pub use checksum::Checksum;
pub use error::{Error, Result, Warning, Warnings};
pub use extent::Extent;
pub use field::TextField;
pub use header::Header;
pub use ledger::{Fact, Gap, Ledger, Mark, Run, Visit, Why};
pub use lpt_special::{NOT_MEASURED, Special};
pub use nodes::{LIMIT, LIMITCODE, LOT, PARAM, SITE, SUBSITE, WAFER};
pub use part::Part;
pub use reader::Reader;
pub use record::{Name, Record, Site, Tag, Wafer};
pub use recover::LoggedWafer;
pub use site_order::SiteOrder;
pub use start_time::{parse_start_time, start_time_now};
pub use writer::{Mode, Writer};
