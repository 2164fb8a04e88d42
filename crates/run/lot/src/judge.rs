//! Logs a macro's results, and acts on their limits. The verdicts are `lpt_kdf`'s, on the values as logged.

use lpt_kdf::TextField;
use lpt_kdf::judge::as_logged;
use lpt_kdf::limits::NO_LIMIT;
use lpt_plan::access::AccessPoint;

use crate::{Failure, Floor, Level, Lot, Notice, Result, Switch, Value};

impl<F: Floor> Lot<F> {
    /// Works on the results as the modules have left them.
    pub(crate) fn log_and_judge(&mut self) -> Result {
        if !self.floor.is_set(Switch::DisableLogging) {
            let mut logged = self.state.results.iter().filter(|result| result.is_logged);
            self.floor
                .log(|writer| logged.try_for_each(|result| writer.put_result(&result.id, result.value)))?;
        }
        for index in 0..self.state.results.len() {
            self.judge(&self.state.results[index].clone());
        }
        self.judge_modules_results();
        if self.state.abort.is_none() {
            return Ok(());
        }
        self.hook(AccessPoint::HandleAbort)?;
        if self.floor.is_set(Switch::LogAborts) && !self.state.abort.is_none() {
            self.floor.log(|writer| writer.put_tag("abort", &self.state.abort.cause))?;
        }
        Ok(())
    }

    /// Judges what modules have logged with `PutParam`, unless they do so in the engine's place.
    pub(crate) fn judge_modules_results(&mut self) {
        let added = self.floor.take_modules_results();
        if !added.is_empty() && !self.floor.is_set(Switch::DisableLogging) {
            for (id, value) in added {
                self.judge(&Value { id: id.into(), value, is_logged: true, is_for_user: false });
            }
        }
    }

    /// Whether one of these would set off its limit's abort.
    pub(crate) fn would_abort(&self, results: &[Value]) -> bool {
        results.iter().any(|result| {
            let limit = self.floor.limit(&result.id);
            limit.is_some_and(|limit| limit.abort_for(as_logged(result.value.into()) as f32).is_some())
        })
    }

    fn judge(&mut self, result: &Value) {
        let (limit, value) = (self.floor.limit(&result.id), as_logged(result.value.into()) as f32);
        let failed = limit.as_ref().map(|limit| limit.failed_pair(value));
        if result.is_logged {
            self.tally(|tally| tally.result(result.id.as_bytes(), failed.map(|pair| pair.is_none())));
        }
        let Some(limit) = limit else { return self.floor.notify(Notice::NoLimits(result), &self.state) };
        let abort = limit.abort_for(value);
        if let Some(pair) = abort.map(|abort| abort.pair).or(failed.flatten()) {
            let bounds = limit.bounds(pair);
            self.state.failures.edit().push(Failure {
                id: result.id.clone(),
                value: result.value,
                pair,
                low: bounds.low().unwrap_or(-NO_LIMIT),
                high: bounds.high().unwrap_or(NO_LIMIT),
                abort_action: limit.abortaction.text(),
            });
        }
        if let Some((abort, level)) =
            abort.and_then(|abort| Some((abort, Level::from_code(abort.action as i32)?)))
        {
            let (id, pair, site) = (&result.id, abort.pair.tag(), &self.state.site.id);
            let cause = format!("{id} = {value:e} is outside its {pair} limits at site {site}");
            self.floor.notify(Notice::Event(format_args!("{level:?} abort: {cause}")), &self.state);
            self.state.abort.request(level, || cause);
        }
    }
}
