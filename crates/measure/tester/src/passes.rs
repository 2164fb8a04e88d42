//! Serves a macro's second run from what the second site measured during its first.

use std::collections::VecDeque;

use lpt_trace::Outcome;

use crate::rig::Rig;
use crate::{Call, Pass, SiteCall};

/// The second site's calls between two resets. Each starts from the same state, so it can be redone alone.
type Stretch = Vec<(Call, Outcome)>;

#[derive(Default)]
pub(crate) enum Passes {
    #[default]
    Single,
    Recording(VecDeque<Stretch>),
    /// `served` counts the calls answered from the first stretch; `None` once they are made for real.
    Serving {
        stretches: VecDeque<Stretch>,
        served: Option<usize>,
    },
}

impl Passes {
    #[inline]
    pub fn execute(&mut self, rig: &mut Rig, call: &Call, outcome: &mut Outcome) {
        if matches!(self, Self::Single) && !matches!(call, Call::Site(_)) {
            return rig.execute(call, outcome);
        }
        if !self.serve(rig, call, outcome) {
            rig.execute(call, outcome);
            self.note(rig, call, outcome);
        }
    }

    fn serve(&mut self, rig: &mut Rig, call: &Call, outcome: &mut Outcome) -> bool {
        let Self::Serving { stretches, served } = self else { return false };
        let Some(count) = served.filter(|_| !call.resets()) else { return false };
        let stretch = stretches.front().map_or(&[][..], Vec::as_slice);
        if let Some((_, kept)) = stretch.get(count).filter(|(recorded, _)| recorded == call) {
            *served = Some(count + 1);
            outcome.clone_from(kept);
            return true;
        }
        *served = None;
        let mut unused = Outcome::default();
        for (earlier, _) in stretch[..count].iter().filter(|(call, _)| !matches!(call, Call::Prober(_))) {
            unused.clear();
            rig.execute(earlier, &mut unused);
        }
        false
    }

    fn note(&mut self, rig: &Rig, call: &Call, outcome: &Outcome) {
        if let Call::Site(SiteCall::BeginPass { pass }) = call {
            *self = match (pass, std::mem::take(self)) {
                (Pass::Both, _) => Self::Recording([Stretch::new()].into()),
                (Pass::Second, Self::Recording(stretches)) => Self::Serving { stretches, served: Some(0) },
                _ => Self::Single,
            };
            return;
        }
        match self {
            Self::Recording(stretches) if call.resets() => stretches.push_back(Stretch::new()),
            Self::Recording(stretches) if rig.is_mirroring() => {
                let results = outcome.second_site.clone().unwrap_or_default();
                let kept = Outcome { results, second_site: None, ..outcome.clone() };
                stretches
                    .back_mut()
                    .into_iter()
                    .for_each(|stretch| stretch.push((call.clone(), kept.clone())));
            }
            Self::Serving { stretches, served } if call.resets() => {
                stretches.pop_front();
                *served = Some(0);
            }
            _ => {}
        }
    }
}
