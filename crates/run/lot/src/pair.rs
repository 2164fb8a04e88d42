//! Runs a macro, on two dies at once where the tester has two sites.
//!
//! The lot is the same as with one site: dies are logged in the schedule's order, and each sees the pool as it
//! would have. Pairing only measures a later die, the partner, ahead of its turn, and only ever the macro that is
//! next in the partner's own queue. That macro's code runs for the partner at once, so that any call which differs
//! is made before the probes move on. Its effects are undone, and done again in the partner's turn if all that
//! it read still holds. Where that is not safe, the code runs in the partner's turn against a tape of the readings.

use std::collections::HashMap;

use crate::schedule::same_die;
use crate::{Die, Entanglement, Floor, Lot, Name, Notice, Outcome, Pairing, Pass, Result, Run, Step, TapeOf};

/// A step that was measured before its die's turn.
struct Ahead<F: Floor> {
    step: Step,
    /// The die that was under the first site, and the pass that measures this step's die from there.
    touchdown: (Die, Pass),
    tape: F::Tape,
    run: Option<(Run, F::Effects)>,
}

struct Partner {
    die: Die,
    /// The partner is under the first site, and the die under test under the second.
    leads: bool,
}

/// What this wafer has shown of a macro.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// Its last run could have been kept apart from another die's.
    SelfContained,
    Entangled,
    /// A run of it that was made ahead did not hold in its turn.
    Barred,
}

pub(crate) struct Pairs<F: Floor> {
    pairing: Option<Pairing>,
    /// Of the die under test, while more macros may be measured with it.
    partner: Option<Partner>,
    ahead: Vec<Ahead<F>>,
    standings: HashMap<Name, Standing>,
}

impl<F: Floor> Pairs<F> {
    pub fn new(pairing: Option<Pairing>) -> Self {
        Self { pairing, partner: None, ahead: Vec::new(), standings: HashMap::new() }
    }

    /// Nothing is carried over, so that a wafer is measured alike whichever wafers came before it.
    pub fn begin_wafer(&mut self) {
        *self = Self::new(self.pairing);
    }

    pub fn end_die(&mut self, die: &Die) {
        self.partner = None;
        self.ahead.retain(|ahead| ahead.step.die != *die);
    }

    pub fn has_run_ahead(&self) -> bool {
        !self.ahead.is_empty()
    }

    fn follows_first_release(&self) -> bool {
        self.pairing.is_some_and(|pairing| pairing.follows_first_release)
    }

    fn of_die<'a>(&'a self, die: &'a Die) -> impl Iterator<Item = &'a Ahead<F>> {
        self.ahead.iter().filter(move |ahead| ahead.step.die == *die)
    }

    fn position(&self, step: &Step) -> Option<usize> {
        self.ahead.iter().position(|ahead| ahead.step.die == step.die && ahead.step.is_like(step))
    }

    /// The partner's step that may be measured with the first of `steps`, and whether the partner leads.
    fn partner_step(&self, steps: &[Step]) -> Option<(Step, bool)> {
        let (own, partner) = (steps.first()?, self.partner.as_ref()?);
        let start = steps.iter().position(|step| step.die == partner.die)?;
        let mut queue = same_die(&steps[start..]).iter().filter(|step| step.is_on());
        if self.follows_first_release() {
            let step = queue.find(|step| step.is_like(own) && self.position(step).is_none())?;
            return Some((step.clone(), false));
        }
        let is_in_order = self.of_die(&partner.die).all(|ahead| queue.next() == Some(&ahead.step));
        let next = queue.next().filter(|next| is_in_order && next.is_like(own))?;
        // A partner that leads runs first, before the die under test has shown how the macro behaves.
        let standing = self.standings.get(&own.macro_file);
        let may_pair = standing.map_or(!partner.leads, |&standing| standing == Standing::SelfContained);
        may_pair.then(|| (next.clone(), partner.leads))
    }
}

fn unreached(cause: String) -> Run {
    Run { results: Vec::new(), outcome: Outcome::Failed(cause), entanglement: None, asks_for_abort: false }
}

impl<F: Floor> Lot<F> {
    /// Finds a later die that shares a touchdown with the die whose first step is `first`.
    pub(crate) fn choose_partner(&mut self, first: usize) {
        let Some(Pairing { offset: (dx, dy), follows_first_release }) = self.pairs.pairing else { return };
        let schedule = &self.state.schedule;
        let (own, later) = (&self.step(first).die, &schedule.steps()[schedule.rest_of_die(first).end..]);
        let is_free = |die: &Die| self.pairs.of_die(die).next().is_none();
        let find = |leads: bool, candidates: &[Step]| {
            let sign = if leads { -1.0 } else { 1.0 };
            let (x, y) = (own.x + sign * dx as f32, own.y + sign * dy as f32);
            let step = candidates.iter().find(|step| step.is_on() && step.die.is_at(x, y))?;
            Some(Partner { die: step.die.clone(), leads })
        };
        self.pairs.partner = if follows_first_release {
            find(false, same_die(later))
        } else {
            let candidates = [false, true].into_iter().filter_map(|leads| find(leads, later));
            candidates.filter(|_| is_free(own)).find(|partner| is_free(&partner.die))
        };
    }

    /// Gets the probes ready for a step. Returns the cause if they cannot get there.
    pub(crate) fn reach(&mut self, index: usize) -> Result<Option<String>> {
        let step = self.step(index).clone();
        let is_ready = match self.pairs.position(&step).map(|at| &self.pairs.ahead[at]) {
            Some(ahead) if ahead.run.is_some() => true,
            Some(ahead) => self.floor.try_touch_down(&ahead.touchdown.0, step.offset),
            None => match self.pairs.partner_step(&self.state.schedule.steps()[index..]) {
                Some((partner, true)) => self.floor.try_touch_down(&partner.die, step.offset),
                _ => return self.floor.touch_down(&step.die, step.offset, &mut self.state),
            },
        };
        if !is_ready {
            self.pairs.end_die(&step.die);
            return self.floor.touch_down(&step.die, step.offset, &mut self.state);
        }
        if !self.pairs.follows_first_release() {
            self.floor.promise_touchdown(&step.die, step.offset);
        }
        Ok(None)
    }

    /// Runs a step's macro, and leaves the tester reset.
    pub(crate) fn measure(&mut self, index: usize) -> Result<Run> {
        let step = self.step(index).clone();
        self.floor.prepare_macro(&step, &mut self.state)?;
        if self.pairs.pairing.is_none() {
            return self.measure_alone(&step);
        }
        if self.floor.take_use_by_hooks() && !self.pairs.follows_first_release() {
            // The access point has prepared the tester, or done something to this die alone.
            if self.pairs.partner.is_some() {
                self.floor.notify(Notice::OneDieAtATime(&step, &Entanglement::Hook), &self.state);
            }
            self.pairs.end_die(&step.die);
            return self.measure_on_own_pads(&step);
        }
        // An access point may have changed which die the probes have to be on.
        if let Some(cause) = self.reach(index)? {
            return Ok(unreached(cause));
        }
        if let Some(at) = self.pairs.position(&step) {
            let ahead = self.pairs.ahead.remove(at);
            return self.take_turn(ahead);
        }
        match self.pairs.partner_step(&self.state.schedule.steps()[index..]) {
            Some((partner, false)) => self.measure_ahead_of(&step, partner),
            Some((partner, true)) => self.measure_behind(&step, partner),
            None => self.measure_alone(&step),
        }
    }

    fn measure_alone(&mut self, step: &Step) -> Result<Run> {
        let run = self.run_own(step)?;
        self.floor.reset_tester()?;
        self.check_hardware(run, None)
    }

    /// As [`Self::measure_alone`], when the probes may be on another die.
    fn measure_on_own_pads(&mut self, step: &Step) -> Result<Run> {
        match self.floor.touch_down(&step.die, step.offset, &mut self.state)? {
            None => self.measure_alone(step),
            Some(cause) => Ok(unreached(cause)),
        }
    }

    fn run_own(&mut self, step: &Step) -> Result<Run> {
        let run = self.floor.run(&mut self.state)?;
        self.note_standing(step, run.entanglement.as_ref());
        Ok(run)
    }

    fn note_standing(&mut self, step: &Step, entanglement: Option<&Entanglement>) {
        if self.pairs.pairing.is_none_or(|pairing| pairing.follows_first_release) {
            return;
        }
        let standing = match entanglement {
            None => Standing::SelfContained,
            Some(Entanglement::Stale) => Standing::Barred,
            Some(_) => Standing::Entangled,
        };
        let known = self.pairs.standings.entry(step.macro_file.clone()).or_insert(standing);
        if *known != Standing::Barred {
            *known = standing;
        }
        entanglement.inspect(|why| self.floor.notify(Notice::OneDieAtATime(step, why), &self.state));
    }

    /// The turn of a step that was measured ahead.
    fn take_turn(&mut self, Ahead { step, touchdown: (die, pass), tape, run }: Ahead<F>) -> Result<Run> {
        if let Some((run, effects)) = run {
            // What these did could not be undone, so it must not be done twice.
            let lasting = run.entanglement.as_ref().filter(|it| {
                matches!(it, Entanglement::Prober | Entanglement::Nested | Entanglement::Pointer(_))
            });
            let must = lasting.is_some() || self.pairs.follows_first_release();
            // The lot file did not have the earlier die yet.
            let is_stale = !must && run.entanglement == Some(Entanglement::LotFile);
            if !is_stale && self.floor.commit(effects, must, &mut self.state)? {
                if let Some(why) = lasting.filter(|_| !self.pairs.follows_first_release()) {
                    self.pairs.standings.insert(step.macro_file.clone(), Standing::Barred);
                    self.floor.notify(Notice::RanAhead(&step, why), &self.state);
                }
                return Ok(run);
            }
            self.note_standing(&step, Some(&Entanglement::Stale));
        }
        if !self.floor.try_touch_down(&die, step.offset) {
            return self.measure_on_own_pads(&step);
        }
        self.floor.begin_pass(pass)?;
        self.floor.serve(tape);
        let run = self.run_own(&step)?;
        self.floor.begin_pass(Pass::First)?;
        self.floor.promise_touchdown(&step.die, step.offset);
        self.check_hardware(run, None)
    }

    /// The die under test is under the first site.
    fn measure_ahead_of(&mut self, step: &Step, partner: Step) -> Result<Run> {
        self.floor.begin_pass(Pass::Both)?;
        let own = self.run_own(step)?;
        let (touchdown, is_first_release) =
            ((step.die.clone(), Pass::Second), self.pairs.follows_first_release());
        let ahead = if own.outcome == Outcome::Done && (own.entanglement.is_none() || is_first_release) {
            self.floor.begin_pass(Pass::Second)?;
            Some(self.run_ahead(partner, touchdown))
        } else if is_first_release || own.entanglement == Some(Entanglement::Prober) {
            // The second site's readings may be from anywhere.
            None
        } else {
            Some(Ahead {
                step: partner,
                touchdown,
                tape: self.floor.take_tape(TapeOf::SecondSite),
                run: None,
            })
        };
        self.end_pair(own, ahead)
    }

    /// The die under test is under the second site.
    fn measure_behind(&mut self, step: &Step, partner: Step) -> Result<Run> {
        self.floor.begin_pass(Pass::Both)?;
        let touchdown = (partner.die.clone(), Pass::First);
        let ahead = self.run_ahead(partner, touchdown);
        self.floor.begin_pass(Pass::Second)?;
        let own = self.run_own(step)?;
        self.end_pair(own, Some(ahead))
    }

    fn run_ahead(&mut self, step: Step, touchdown: (Die, Pass)) -> Ahead<F> {
        let earlier: Vec<_> =
            self.pairs.of_die(&step.die).filter_map(|it| Some(&it.run.as_ref()?.1)).collect();
        let run = self.floor.run_ahead(&step.die, &earlier, &mut self.state);
        Ahead { step, touchdown, tape: self.floor.take_tape(TapeOf::Code), run: Some(run) }
    }

    fn end_pair(&mut self, own: Run, mut ahead: Option<Ahead<F>>) -> Result<Run> {
        self.floor.begin_pass(Pass::First)?;
        let own = self.check_hardware(own, ahead.as_mut())?;
        // The partner's next macro may be measured only if it is sure to run, and after this one's last call.
        let goes_on = |(run, _): &(Run, F::Effects)| {
            run.outcome == Outcome::Done
                && run.entanglement.is_none()
                && !run.asks_for_abort
                && !self.would_abort(&run.results)
        };
        if !ahead.as_ref().and_then(|it| it.run.as_ref()).is_some_and(goes_on)
            && !self.pairs.follows_first_release()
        {
            self.pairs.partner = None;
        }
        // A tape of an instrument's failure is of no use.
        self.pairs.ahead.extend(ahead.filter(|ahead| ahead.run.is_some() || own.outcome == Outcome::Done));
        Ok(own)
    }

    /// No result of a touchdown counts if the tester failed in it. Old modules compute on with 1e23.
    fn check_hardware(&mut self, mut own: Run, ahead: Option<&mut Ahead<F>>) -> Result<Run> {
        if let Some(cause) = self.floor.take_hardware_fault()? {
            let other = ahead.and_then(|ahead| ahead.run.as_mut()).map(|(run, _)| run);
            for run in other.into_iter().chain([&mut own]).filter(|run| run.outcome == Outcome::Done) {
                run.outcome = Outcome::Failed(cause.clone());
            }
        }
        Ok(own)
    }
}
