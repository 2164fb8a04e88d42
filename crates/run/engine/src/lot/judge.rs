//! Publishes a macro's results, logs them and checks them against the limits.

use lpt_kdf::limits::Pair;
use lpt_kdf::{LIMIT, TextField};
use lpt_plan::access::AccessPoint;

use super::{Lot, Step, level, log};
use crate::items;
use crate::messages::Channel;
use crate::native::{Live, Owned, link};
use crate::plan::limits::LimitTable;
use crate::types::{failed_result_list_t, result_list_t};

pub(super) struct Results {
    /// Reused from macro to macro.
    nodes: Owned<result_list_t>,
    /// The site's so far.
    failed: Owned<failed_result_list_t>,
    /// `None` until a logged result has been judged.
    pub site_passed: Option<bool>,
}

impl Default for Results {
    fn default() -> Self {
        Self { nodes: Owned::new(), failed: Owned::new(), site_passed: None }
    }
}

impl Results {
    pub fn begin_site(&mut self) {
        items::publish::<failed_result_list_t>("failed_result_list", std::ptr::null_mut());
        (self.failed, self.site_passed) = (Owned::new(), None);
    }

    pub fn withdraw(&self) {
        items::publish::<result_list_t>("result_list", std::ptr::null_mut());
    }

    pub fn publish(&mut self, results: impl ExactSizeIterator<Item = result_list_t>) {
        while self.nodes.nodes().len() < results.len() {
            self.nodes.keep(Live::zeroed());
        }
        let filled = self.nodes.nodes().iter().zip(results).map(|(&(mut node), result)| {
            *node = result;
            node
        });
        items::publish("result_list", link(filled));
    }

    fn add_failure(&mut self, result: &result_list_t, limit: &LIMIT, pair: Pair) {
        let (last, bounds) = (self.failed.nodes().last().copied(), limit.bounds(pair));
        let node = self.failed.keep(Live::<failed_result_list_t>::with(|node| {
            (node.id, node.value, node.abortflag) = (result.id, result.value, limit.abortaction);
            (node.low, node.high) = (
                bounds.low().unwrap_or(-lpt_kdf::limits::NO_LIMIT),
                bounds.high().unwrap_or(lpt_kdf::limits::NO_LIMIT),
            );
            node.abortfield.set_text(pair.tag());
        }));
        match last {
            Some(last) => last.join(Some(node)),
            None => items::publish("failed_result_list", node.pointer()),
        }
    }
}

/// The results of a list that fail their valid or spec limits.
pub(crate) fn failures(head: *mut result_list_t) -> impl Iterator<Item = (Live<result_list_t>, Live<LIMIT>)> {
    let limits = LimitTable::current();
    let judged = Live::list(head).filter_map(move |result| Some((result, limits?.get(&result.id)?)));
    judged.filter(|(result, limit)| limit.failed_pair(result.value).is_some())
}

impl Lot {
    /// Works on the pool's list as the modules have left it.
    pub(super) fn log_and_judge(&mut self) -> Step {
        let head = Live::or_null(items::fetch::<result_list_t>("result_list"));
        if !items::is_set("ktxe_disable_kdf") {
            let mut logged = Live::list(head).filter(|result| result.log != 0);
            log(|writer| logged.try_for_each(|result| writer.put_result(&result.id.text(), result.value)))?;
        }
        let (limits, reports_no_limit) = (LimitTable::current(), items::is_set("ktxe_report_no_klf"));
        for result in Live::list(head) {
            match limits.and_then(|limits| limits.get(&result.id)) {
                Some(limit) => self.judge(&result, &limit),
                None if reports_no_limit
                    && result.log != 0
                    && self.summary.unlimited.insert(result.id.text()) =>
                {
                    Channel::Error.send(format_args!("{} has no limits", result.id.text()));
                }
                None if *self.shared.sites_tested == 0 => self.warn_of_other_case(&result.id.text()),
                None => {}
            }
            self.summary.results += u64::from(result.log != 0);
        }
        self.judge_modules_results();
        if *self.shared.abort_level == level::NONE {
            return Ok(());
        }
        self.hook(AccessPoint::HandleAbort)?;
        if items::is_set("ktxe_abort_logging") && *self.shared.abort_level != level::NONE {
            log(|writer| writer.put_tag("abort", &self.abort_cause))?;
        }
        Ok(())
    }

    /// A limit whose id is in the wrong case would let every die pass.
    fn warn_of_other_case(&mut self, id: &str) {
        let limits = Live::list(Live::or_null(items::fetch::<LIMIT>("limit_list")));
        let similar = limits.map(|limit| limit.id.text()).find(|other| other.eq_ignore_ascii_case(id));
        if let Some(other) = similar.filter(|_| self.summary.unlimited.insert(id.to_owned())) {
            self.report_problem(format!("{id} has no limits: the limits file spells it {other}"));
        }
    }

    /// Judges what modules have logged with `PutParam`, unless they do so in the engine's place.
    pub(super) fn judge_modules_results(&mut self) {
        let added = lpt_kdf::guest::take_added();
        if added.is_empty() || items::is_set("ktxe_disable_kdf") {
            return;
        }
        for (id, value) in added {
            let value = if value.is_finite() { value } else { lpt_kdf::NOT_MEASURED as f32 };
            let mut result = result_list_t { id: [0; _], value, log: 1, user: 0, next: std::ptr::null_mut() };
            result.id.set_text(&id);
            if let Some(limit) = LimitTable::current().and_then(|limits| limits.get(&result.id)) {
                self.judge(&result, &limit);
            }
            self.summary.results += 1;
        }
    }

    fn judge(&mut self, result: &result_list_t, limit: &LIMIT) {
        let (failed, abort) = (limit.failed_pair(result.value), limit.abort_for(result.value));
        if let Some(pair) = abort.map(|abort| abort.pair).or(failed) {
            self.results.add_failure(result, limit, pair);
        }
        // The summary has to agree with a report made from the lot file.
        if result.log != 0 {
            *self.results.site_passed.get_or_insert(true) &= failed.is_none();
            failed.inspect(|_| self.summary.count_failure(result.id.text()));
        }
        if let Some(abort) = abort {
            let (id, value, site) = (result.id.text(), result.value, self.shared.site.id.text());
            let cause = format!("{id} = {value:e} is outside its {} limits at site {site}", abort.pair.tag());
            Channel::Event.send(format_args!("{:?} abort: {cause}", abort.action));
            self.request_abort(abort.action as i32, || cause);
        }
    }
}
