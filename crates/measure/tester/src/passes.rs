//! Serves a macro's run for one die from what that die gave while it was measured beside another.

use std::collections::VecDeque;

use lpt_trace::Outcome;

use crate::rig::Rig;
use crate::{Call, Pass, SiteCall};

/// One die's calls and their outcomes, cut at each reset. Every part starts from the same state, so it can be
/// redone alone.
#[derive(Default)]
pub struct Tape(VecDeque<Vec<(Call, Outcome)>>);

impl Tape {
    fn new() -> Self {
        Self([Vec::new()].into())
    }

    fn push(&mut self, call: &Call, outcome: Outcome) {
        match self.0.back_mut() {
            Some(part) if !call.resets() => part.push((call.clone(), outcome)),
            _ => self.0.push_back(Vec::new()),
        }
    }
}

struct Serving {
    tape: Tape,
    /// Counts the calls answered from the tape's first part; `None` once they are made for real.
    served: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Passes {
    /// What the running code has been given. `None` outside a pair.
    given: Option<Tape>,
    /// What the second site has measured while both are live.
    second_site: Option<Tape>,
    serving: Option<Serving>,
}

impl Passes {
    #[inline]
    pub fn execute(&mut self, rig: &mut Rig, call: &Call, outcome: &mut Outcome) {
        if self.given.is_none() && !matches!(call, Call::Site(_)) {
            return rig.execute(call, outcome);
        }
        if !self.serving.as_mut().is_some_and(|serving| serving.answer(rig, call, outcome)) {
            rig.execute(call, outcome);
        }
        self.note(rig, call, outcome);
    }

    pub fn take_tape(&mut self, of_second_site: bool) -> Tape {
        let tape = if of_second_site { &mut self.second_site } else { &mut self.given };
        tape.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn serve(&mut self, tape: Tape) {
        self.given = Some(Tape::new());
        self.serving = Some(Serving { tape, served: Some(0) });
    }

    fn note(&mut self, rig: &Rig, call: &Call, outcome: &Outcome) {
        if let Call::Site(SiteCall::BeginPass { pass }) = call {
            match (pass, std::mem::take(self).second_site) {
                (Pass::Both, _) => (self.given, self.second_site) = (Some(Tape::new()), Some(Tape::new())),
                (Pass::Second, tape) => self.serve(tape.unwrap_or_default()),
                (Pass::First, _) => {}
            }
            return;
        }
        let alone = |results| Outcome { results, second_site: None, ..outcome.clone() };
        if let Some(tape) = &mut self.given {
            tape.push(call, alone(outcome.results.clone()));
        }
        if let Some(tape) = self.second_site.as_mut().filter(|_| call.resets() || rig.is_mirroring()) {
            tape.push(call, alone(outcome.second_site.clone().unwrap_or_default()));
        }
    }
}

impl Serving {
    /// Returns false if the call has to be made for real. The calls since the last reset have been then.
    fn answer(&mut self, rig: &mut Rig, call: &Call, outcome: &mut Outcome) -> bool {
        if call.resets() {
            self.tape.0.pop_front();
            self.served = Some(0);
            return false;
        }
        let Some(count) = self.served.filter(|_| !matches!(call, Call::Site(SiteCall::BeginPass { .. })))
        else {
            return false;
        };
        let part = self.tape.0.front().map_or(&[][..], Vec::as_slice);
        if let Some((_, kept)) = part.get(count).filter(|(recorded, _)| recorded == call) {
            self.served = Some(count + 1);
            outcome.clone_from(kept);
            return true;
        }
        self.served = None;
        let mut unused = Outcome::default();
        for (earlier, _) in part[..count].iter().filter(|(call, _)| !matches!(call, Call::Prober(_))) {
            unused.clear();
            rig.execute(earlier, &mut unused);
        }
        false
    }
}
