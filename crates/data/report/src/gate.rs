//! Whether a lot reaches a yield. It does only if nothing that is missing or in doubt could change the answer.

use crate::Analysis;
use crate::spell::counted;

/// Why a lot does not pass a yield gate.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Shortfall {
    #[error("the yield is below {0}%")]
    Yield(f64),
    #[error("the yield would be below {least}% if the {} that the run left untested failed", counted(*untested as usize, "die"))]
    Untested { least: f64, untested: u64 },
    #[error("no wafer was tested to its end, so any number of dies may be untested")]
    NoWholeWafer,
    #[error("the lot is unfinished")]
    Unfinished,
    #[error("these may not be the limits that judged the run; choose limits with --limits")]
    OtherLimits,
    #[error("some of the limits cannot be read")]
    BrokenLimits,
}

impl Analysis {
    /// What keeps the lot from a yield of `least` percent. `None` means that no die is judged.
    pub fn shortfalls(&self, least: f64) -> Option<Vec<Shortfall>> {
        let (dies, untested) = (self.dies.last, self.untested);
        let reaches = |share: f64| share * 100.0 + 1e-9 >= least;
        let by_count = match reaches(dies.yield_fraction()?) {
            false => Some(Shortfall::Yield(least)),
            true if least > 0.0 && self.wafers.iter().all(|wafer| wafer.gap.is_some()) => {
                Some(Shortfall::NoWholeWafer)
            }
            true if reaches(dies.passed as f64 / (dies.judged() + untested) as f64) => None,
            true => Some(Shortfall::Untested { least, untested }),
        };
        let doubts = [
            self.unfinished.is_some().then_some(Shortfall::Unfinished),
            (self.has_other_limits && !self.has_chosen_limits).then_some(Shortfall::OtherLimits),
            self.has_broken_limits.then_some(Shortfall::BrokenLimits),
        ];
        Some(by_count.into_iter().chain(doubts.into_iter().flatten()).collect())
    }
}
