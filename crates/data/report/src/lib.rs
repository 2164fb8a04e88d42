//! What people make of a lot file: summaries, the HTML report, exports and comparisons. Also plots.
//!
//! Every output reads the same stream of judged results from a [`Lot`], so they all agree on what passed.
#![forbid(unsafe_code)]

mod analysis;
pub mod diff;
pub mod export;
mod judge;
mod lot;
pub mod output;
pub mod page;
pub mod plot;
mod spell;
mod statistics;
pub mod summary;

pub use analysis::{Analysis, Detail};
pub use lot::Lot;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Lot(#[from] lpt_kdf::Error),
    #[error("cannot write: {0}")]
    Write(#[from] std::io::Error),
    #[error("cannot write Parquet: {0}")]
    Parquet(#[from] parquet::errors::ParquetError),
}

/// How every output says that its data is not measured.
const SIMULATED: &str = "SIMULATED DATA: this lot holds simulated readings";
