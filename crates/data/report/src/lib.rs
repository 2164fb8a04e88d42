//! What people make of a lot file: summaries, the HTML report, exports and comparisons. Also plots.
//!
//! Every output reads the same stream of judged results from a [`Lot`], so they all agree on what passed.
#![forbid(unsafe_code)]

mod analysis;
pub mod diff;
pub mod export;
mod gate;
mod layout;
mod lot;
pub mod output;
pub mod page;
pub mod plot;
mod spell;
mod statistics;
pub mod summary;

pub use analysis::{Analysis, Detail};
pub use gate::Shortfall;
pub use lot::{Lot, Overrides};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Lot(#[from] lpt_kdf::Error),
    #[error(transparent)]
    WaferDescription(#[from] lpt_plan::Fault),
    #[error("cannot write: {0}")]
    Write(#[from] std::io::Error),
    #[error("cannot write Parquet: {0}")]
    Parquet(#[from] parquet::errors::ParquetError),
}

/// How every output says that its data is not measured.
const SIMULATED: &str = "SIMULATED DATA: this lot holds simulated readings";

/// How every output says that it shows less than a whole run.
fn unfinished_notice(cause: &lpt_kdf::judge::Unfinished) -> String {
    format!("UNFINISHED LOT: {cause}")
}
