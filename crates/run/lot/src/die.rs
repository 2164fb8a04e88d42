//! One die: its subsites and their macros.

use lpt_kdf::{Gap, NOT_MEASURED, Why, Writer};
use lpt_plan::access::AccessPoint;

use crate::{Die, Floor, Level, Lot, Name, Notice, Outcome, Result, Stage, Step, StepState, Stop, Switch};

/// Why a step that an abort on an earlier die switched off did not run.
pub(crate) fn given_up(step: &Step) -> String {
    format!("subsite {} was given up for the rest of the wafer", step.subsite)
}

/// The test of one die.
struct DieRun {
    die: Die,
    /// The subsite that has been entered and not left.
    subsite: Option<Name>,
    /// The first reason for which the die is not whole.
    gap: Option<Why>,
}

impl DieRun {
    fn note_gap(&mut self, gap: Gap, cause: &str) {
        self.gap.get_or_insert_with(|| Why::new(gap, cause));
    }
}

impl<F: Floor> Lot<F> {
    pub(crate) fn step(&self, index: usize) -> &Step {
        &self.state.schedule.steps()[index]
    }

    /// Tests the die whose steps begin at `start`, from its first that is on. Returns the step that follows it.
    pub(crate) fn test_die(&mut self, start: usize, first: usize) -> Result<usize> {
        let planned = self.step(first).die.clone();
        self.state.stage = Stage::OnDie;
        self.state.schedule.current = Some(first);
        self.enter(first);
        if let Some(cause) = self.reach(first)? {
            self.miss_die(&planned, Gap::Unreached, &cause)?;
            return self.leave(&planned, self.state.schedule.rest_of_die(first).end, false);
        }
        let mut run = self.open_site(first)?;
        if let Some(step) =
            self.state.schedule.steps()[start..first].iter().find(|it| it.state == StepState::Aborted)
        {
            run.note_gap(Gap::Aborted, &given_up(step));
        }
        let end = self.test_subsites(first, &mut run)?;
        // The site is whole, so it is kept even if its last call stops the lot.
        let ended = self.hook(AccessPoint::SiteEnd);
        // A module may have taken out some of the steps that were passed over.
        let current = self.state.schedule.current.unwrap_or(first);
        let end = end.min(self.state.schedule.rest_of_die(current).end);
        self.close_site(run.gap)?;
        let next = self.leave(&planned, end, true)?;
        ended.map(|()| next)
    }

    fn enter(&mut self, first: usize) {
        *self.state.site.edit() = self.step(first).die.site();
        self.choose_partner(first);
    }

    pub(crate) fn miss_die(&mut self, die: &Die, gap: Gap, cause: &str) -> Result {
        self.note_limits()?;
        self.tally(|tally| tally.note_missed_site(&die.site()));
        self.log(|writer| writer.note_missed_site(&die.site(), gap, cause))
    }

    pub(crate) fn note_limits(&mut self) -> Result {
        self.floor
            .take_limits_used(&self.state)
            .map_or(Ok(()), |used| self.log(|writer| writer.set_limits(used)))
    }

    fn open_site(&mut self, first: usize) -> Result<DieRun> {
        let (planned, opened) = (self.step(first).die.clone(), self.state.site.clone());
        self.log(|writer| writer.put_site(&opened))?;
        self.state.failures.edit().clear();
        self.hook(AccessPoint::SiteChange)?;
        let die = self.step(first).die.clone();
        if die != planned {
            self.enter(first);
        }
        let site = self.state.site.clone();
        if site != opened {
            self.log(|writer| writer.discard_site().and_then(|()| writer.put_site(&site)))?;
        }
        self.tally(|tally| _ = tally.begin_site(&site));
        Ok(DieRun { die, subsite: None, gap: None })
    }

    fn close_site(&mut self, gap: Option<Why>) -> Result {
        self.judge_modules_results();
        self.note_limits()?;
        if let Some(Why { gap, cause }) = &gap {
            self.log(|writer| writer.mark_site(*gap, cause))?;
        }
        self.log(Writer::end_site)?;
        self.tally(|tally| _ = tally.end_site(gap.map(|why| why.gap)));
        self.state.counts.sites_tested += 1;
        self.totals.sites += 1;
        Ok(())
    }

    /// Takes over all edits of the schedule, and records the place. Returns the step to go on from.
    fn leave(&mut self, die: &Die, end: usize, is_logged: bool) -> Result<usize> {
        self.floor.read_schedule(&mut self.state)?;
        let next = end.min(self.state.schedule.steps().len());
        self.pairs.end_die(die);
        self.state.stage = Stage::OnWafer;
        self.state.abort.clear_below(Level::Wafer);
        self.record_die(is_logged.then(|| die.clone()), next)?;
        Ok(next)
    }

    /// Returns the step that follows the die.
    fn test_subsites(&mut self, first: usize, run: &mut DieRun) -> Result<usize> {
        let mut index = first;
        // An abort at the start of the site concerns its first subsite.
        self.apply_abort(first, &self.step(first).subsite.clone(), run)?;
        loop {
            let is_own = |step: &&Step| index == first || step.die == run.die;
            let step = self.state.schedule.steps().get(index).filter(is_own).cloned();
            let is_leaving = step
                .as_ref()
                .is_none_or(|step| self.may_run(step) && run.subsite.as_ref() != Some(&step.subsite));
            if let Some(left) = run.subsite.take_if(|_| is_leaving) {
                self.hook(AccessPoint::SubsiteEnd)?;
                self.apply_abort(index, &left, run)?;
                // A module may have changed what comes next.
                continue;
            }
            let Some(step) = step else { return Ok(index) };
            if self.may_run(&step) && run.subsite.is_none() {
                self.enter_subsite(index, &step, run)?;
            }
            if !self.test_step(index, run)? {
                self.note_skipped(index, run);
            }
            index += 1;
            if let Some(subsite) = run.subsite.clone() {
                self.apply_abort(index, &subsite, run)?;
            }
        }
    }

    fn may_run(&self, step: &Step) -> bool {
        step.is_on() && !self.state.abort.gives_up(Level::Site)
    }

    fn note_skipped(&self, index: usize, run: &mut DieRun) {
        match self.step(index).state {
            StepState::On if self.state.abort.gives_up(Level::Site) => {
                run.note_gap(Gap::Aborted, &self.state.abort.cause);
            }
            StepState::Aborted => run.note_gap(Gap::Aborted, &given_up(self.step(index))),
            _ => {}
        }
    }

    /// Carries out a pending abort of a subsite, on the steps from `start` on.
    fn apply_abort(&mut self, start: usize, subsite: &str, run: &mut DieRun) -> Result {
        let Some(level @ (Level::Subsite | Level::SubsiteId)) = self.state.abort.level else { return Ok(()) };
        self.state.abort.level = None;
        self.floor.read_schedule(&mut self.state)?;
        let steps = self.state.schedule.steps();
        let own = steps.iter().skip(start).take_while(|step| step.die == run.die);
        let end = if level == Level::Subsite { start + own.clone().count() } else { steps.len() };
        if own.into_iter().any(|step| step.is_on() && *step.subsite == *subsite) {
            run.note_gap(Gap::Aborted, &self.state.abort.cause);
        }
        self.state.schedule.abort_subsite(start..end, subsite);
        Ok(())
    }

    /// A failure to get there gives up the rest of the die.
    fn reach_or_give_up(&mut self, index: usize, run: &mut DieRun) -> Result<bool> {
        let Some(cause) = self.reach(index)? else { return Ok(true) };
        run.note_gap(Gap::Unreached, &cause);
        self.state.abort.request(Level::Site, || cause);
        Ok(false)
    }

    fn enter_subsite(&mut self, index: usize, step: &Step, run: &mut DieRun) -> Result {
        *self.state.subsite.edit() = (step.subsite.clone(), step.offset);
        self.state.schedule.current = Some(index);
        self.floor.reclaim_probes();
        if self.reach_or_give_up(index, run)? {
            run.subsite = Some(step.subsite.clone());
            self.hook(AccessPoint::SubsiteChange)?;
            self.apply_abort(index, &step.subsite, run)?;
        }
        Ok(())
    }

    /// Returns whether the macro ran.
    fn test_step(&mut self, index: usize, run: &mut DieRun) -> Result<bool> {
        if !self.may_run(self.step(index)) {
            return Ok(false);
        }
        self.state.schedule.current = Some(index);
        self.state.results.edit().clear();
        self.hook(AccessPoint::TestBegin)?;
        self.apply_abort(index, &self.step(index).subsite.clone(), run)?;
        if !self.may_run(self.step(index))
            || self.floor.is_set(Switch::DisableMacros)
            || !self.reach_or_give_up(index, run)?
        {
            return Ok(false);
        }
        let mut measured = self.measure(index)?;
        self.state.schedule.note_run(index, measured.outcome == Outcome::Done);
        match measured.outcome {
            Outcome::Done => {}
            Outcome::Abort(module) => return Err(Stop::Module(module)),
            Outcome::Failed(cause) => {
                // None of its results can be trusted.
                for result in &mut measured.results {
                    result.value = NOT_MEASURED as f32;
                }
                self.floor.notify(Notice::MacroFailed(&cause), &self.state);
                self.totals.failed_macros += 1;
                run.note_gap(Gap::Failed, &cause);
            }
        }
        self.floor.take_abort_request(&mut self.state)?;
        *self.state.results.edit() = measured.results;
        self.hook(AccessPoint::TestEnd)?;
        self.hook(AccessPoint::TestDataLog)?;
        self.log_and_judge()?;
        Ok(true)
    }
}
