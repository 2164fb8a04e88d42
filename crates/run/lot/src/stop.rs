//! Why a lot has to be given up.

use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Stop {
    #[error(transparent)]
    LotFile(#[from] lpt_kdf::Error),
    #[error("cannot write {}: {source}", path.display())]
    Record { path: PathBuf, source: std::io::Error },
    #[error("{} was written by a later version of ktxe", .0.display())]
    LaterRecord(PathBuf),
    #[error("{0} returned KI_ABORT")]
    Module(String),
    #[error("wafer {id} is unfinished, but slot {slot} is empty or not in the plan")]
    UnfinishedWaferMissing { id: String, slot: i32 },
    #[error("site {0} is in the lot file, but not next in this plan")]
    SiteNotInPlan(String),
    #[error("the wafer plan has more than {} macro runs", crate::MAX_STEPS)]
    TooManySteps,
    #[error(transparent)]
    Layout(#[from] crate::layout::Error),
    #[error("relative slots need a prober that maps its cassette")]
    UnmappedCassette,
    /// The floor's own cause: the tester, the prober, the plan's files or the operator.
    #[error(transparent)]
    Floor(Box<dyn std::error::Error + Send + Sync>),
}

pub type Result<T = ()> = std::result::Result<T, Stop>;
