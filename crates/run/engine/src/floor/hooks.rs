//! Runs the calls at an access point.

use std::sync::Arc;

use lpt_kui::RunState;
use lpt_lot::{Level, Outcome, Result, Stage, State, Stop};
use lpt_macros::{Frame, Runtime, Test};
use lpt_modules::items;
use lpt_modules::plan::LimitTable;
use lpt_plan::access::AccessPoint;

use super::TestFloor;
use crate::error::Error;
use crate::messages::Channel;

impl TestFloor {
    fn tests_at(&self, point: AccessPoint) -> Vec<Arc<Test>> {
        self.plan.hooks.iter().filter(|hook| hook.point == point).map(|hook| hook.test.clone()).collect()
    }

    pub(super) fn share_abort_handlers(&self) {
        *self.session.closing.handlers.lock() = self.tests_at(AccessPoint::AbortExitHandler);
    }

    /// Shows the state to the code that is about to run, and says where that is.
    pub(super) fn show(&mut self, activity: &str, state: &mut State) {
        self.mirror.show(state);
        let mut place = self.session.place.lock();
        activity.clone_into(&mut place.activity);
        match state.stage {
            Stage::Starting | Stage::BetweenWafers => place.wafer.clear(),
            Stage::Preparing => place.wafer = format!("in slot {}", state.wafer.slot),
            Stage::OnWafer | Stage::OnDie => place.wafer.clone_from(&state.wafer.id),
        }
        if state.stage == Stage::OnDie { place.site.clone_from(&state.site.id) } else { place.site.clear() }
    }

    /// Takes over what that code has changed.
    pub(super) fn read_back(&mut self, state: &mut State) -> Result {
        self.limits.table = LimitTable::current();
        self.mirror.read(state, || format!("a module asked for it{}", self.session.whereabouts()))
    }

    pub(super) fn run_hooks(&mut self, point: AccessPoint, state: &mut State) -> Result {
        let tests = self.tests_at(point);
        if tests.is_empty() {
            return Ok(());
        }
        Channel::Debug.send(point.name());
        for test in tests {
            self.show(point.name(), state);
            let (session, uses) = (self.session, self.session.tester_uses());
            let outcome = self.with_promise(|| test.program.run(&mut Frame::new(session)))?;
            self.hooks_have_used_tester |= session.tester_uses() != uses;
            self.read_back(state)?;
            match outcome {
                Outcome::Done => self.act_on_abort_level(point == AccessPoint::HandleAbort, state)?,
                Outcome::Abort(module) => return Err(Stop::Module(module)),
                Outcome::Failed(cause) => return Err(Error::Because(cause).into()),
            }
        }
        self.session.place.lock().activity.clear();
        // Within a die the points come too often to compare the list at each.
        if state.stage != Stage::OnDie && self.plan.rebind_hooks() {
            self.share_abort_handlers();
            self.require_no_faults()?;
        }
        Ok(())
    }

    /// Acts on `UAP_abort_level`. Only the handler of an abort may make it milder.
    pub(super) fn act_on_abort_level(&mut self, overrides: bool, state: &mut State) -> Result {
        let code = items::int("UAP_abort_level");
        if code == 0 {
            return Ok(());
        }
        let spelling =
            || if code == RunState::Abort as i32 { "KI_ABORT".to_owned() } else { code.to_string() };
        let level = Level::from_code(code).ok_or_else(|| Error::AbortLevel(spelling()))?;
        state.abort.level.take_if(|_| overrides);
        state.abort.request(level, || format!("a module asked for it{}", self.session.whereabouts()));
        items::set_int("UAP_abort_level", 0);
        Ok(())
    }
}
