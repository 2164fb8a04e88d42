//! The engine's own reasons to refuse or give up a run.

use std::path::PathBuf;

use lpt_instrument::prober::ProberError;
use lpt_prober::PrError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Flags(#[from] crate::options::FlagError),
    #[error(transparent)]
    Safety(#[from] lpt_safety::Error),
    #[error(transparent)]
    Tester(#[from] lpt_instrument::Error),
    #[error("the tester cannot be reset: {0}")]
    Reset(lpt_instrument::Error),
    #[error(transparent)]
    Prober(#[from] PrError),
    #[error("the wafer's diameter or flat: {0}")]
    Geometry(ProberError),
    #[error("the prober ended the lot before {0}")]
    ProberEndedLot(String),
    #[error("{0} was not loaded")]
    NotLoaded(String),
    #[error("cannot write {}: {source}", path.display())]
    Log { path: PathBuf, source: std::io::Error },
    #[error("the plan has {0} error{s}", s = if *.0 == 1 { "" } else { "s" })]
    Plan(usize),
    #[error("{0} cannot be used")]
    Unusable(String),
    #[error("a module has removed the wafer plan or its description from the pool")]
    PlanRemoved,
    #[error("`{0}` is not a slot")]
    NotASlot(String),
    #[error("slot {0} has no wafer to choose")]
    NothingToChoose(i32),
    #[error("no slots were chosen")]
    NoSlotsChosen,
    #[error("the operator left the lot dialog")]
    LotDialogLeft,
    #[error("the operator asked for it")]
    OperatorAborted,
    #[error("it has no id; give one with -i")]
    NoLotId,
    #[error("{} has no --append run to resume", .0.display())]
    NoAppendRun(PathBuf),
    #[error("{} was begun by `{begun}`, not `{now}`", path.display())]
    OtherPlan { path: PathBuf, begun: String, now: String },
    #[error("a module set UAP_abort_level to {0}")]
    AbortLevel(String),
    #[error("no site was tested")]
    NothingTested,
    #[error("an internal error")]
    Internal,
    /// What a statement at an access point failed with, or what an abort or a question was about.
    #[error("{0}")]
    Because(String),
}

impl From<Error> for lpt_lot::Stop {
    fn from(error: Error) -> Self {
        Self::Floor(Box::new(error))
    }
}
