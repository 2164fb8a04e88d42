//! One site: its subsites and their macros.

use std::sync::Arc;

use lpt_instrument::Code;
use lpt_kdf::{SITE, Site, TextField};
use lpt_kui::Button;
use lpt_plan::access::AccessPoint;

use super::notes::{self, Note};
use super::wwp::{self, Node};
use super::{Lot, Step, Stop, level, log};
use crate::constants::{KTM_FAILED, OK_KTXE};
use crate::messages::Channel;
use crate::native::Live;
use crate::plan::Named;
use crate::plan::macros::Test;
use crate::program::Outcome;
use crate::{faults, items};

/// Switches off the nodes that belong to one subsite.
pub(super) fn skip_subsite(nodes: impl Iterator<Item = Node>, id: &str) {
    nodes.filter(|node| node.ssid.holds(id)).for_each(|mut node| node.testenabled = 0);
}

impl Lot {
    /// Tests the site that begins at `first`, and returns the node that follows it.
    pub(super) fn test_site(&mut self, first: Node) -> Step<Option<Node>> {
        let mut site = first.site();
        self.enter_site(&site);
        wwp::publish_current(Some(first));
        if !self.reach(first)? {
            return Ok(wwp::next_site(first));
        }
        let opened = site.clone();
        log(|writer| writer.put_site(&opened))?;
        self.results.begin_site();
        self.hook(AccessPoint::SiteChange)?;
        if !first.is_at(&site) {
            site = first.site();
            self.enter_site(&site);
        }
        let edited = Site::from(&*self.shared.site);
        if edited != opened {
            log(|writer| writer.discard_site().and_then(|()| writer.put_site(&edited)))?;
        }
        let last = self.test_subsites(first, &site)?;
        // The site is whole, so it is kept even if its last call stops the lot.
        let ended = self.hook(AccessPoint::SiteEnd);
        self.finish_site(last)?;
        ended.map(|()| last.following())
    }

    pub(super) fn enter_site(&mut self, site: &Site) {
        *self.shared.site = SITE::from(site);
        faults::set_place(|place| place.site.clone_from(&site.id));
    }

    /// Returns the site's last node.
    fn test_subsites(&mut self, first: Node, site: &Site) -> Step<Node> {
        let (mut last, mut next, mut subsite) = (first, Some(first), None);
        while let Some(node) = next.filter(|node| *node == first || node.is_at(site)) {
            self.apply_abort(node, subsite.as_deref().unwrap_or(&first.ssid.text()));
            if self.may_run(node) && subsite.as_ref().is_none_or(|id: &String| !node.ssid.holds(id)) {
                if subsite.take().is_some() {
                    self.hook(AccessPoint::SubsiteEnd)?;
                }
                if self.may_run(node) && self.enter_subsite(node)? {
                    subsite = Some(node.ssid.text());
                    self.hook(AccessPoint::SubsiteChange)?;
                    self.apply_abort(node, &node.ssid.text());
                }
            }
            if self.may_run(node) {
                self.test_node(node)?;
            }
            (last, next) = (node, node.following());
        }
        if let Some(id) = subsite {
            self.hook(AccessPoint::SubsiteEnd)?;
            if let (Some(rest), level::SUBSITE_ID) = (last.following(), *self.shared.abort_level) {
                self.apply_abort(rest, &id);
            }
        }
        Ok(last)
    }

    fn may_run(&self, node: Node) -> bool {
        node.testenabled != 0 && !(level::LOT..=level::SITE).contains(&*self.shared.abort_level)
    }

    /// Carries out a pending abort of a subsite, on the nodes from `next` on.
    fn apply_abort(&mut self, next: Node, subsite: &str) {
        match *self.shared.abort_level {
            level::SUBSITE => skip_subsite(wwp::rest_of_site(next), subsite),
            level::SUBSITE_ID => {
                skip_subsite(Live::list(next.pointer()), subsite);
                notes::add(Note::SkipSubsite(subsite.to_owned()));
            }
            _ => return,
        }
        *self.shared.abort_level = level::NONE;
    }

    /// Moves to a node's pads, unless they were measured as the second site of the last touchdown.
    fn reach(&mut self, node: Node) -> Step<bool> {
        Ok(self.second_site.has(node) || self.touch_down(node)?)
    }

    /// As [`Self::reach`], within a site. A failure gives up the rest of it.
    fn reach_or_abandon(&mut self, node: Node) -> Step<bool> {
        let reached = self.reach(node)?;
        if !reached {
            self.request_abort(level::SITE, String::new);
            self.results.site_passed = Some(false);
        }
        Ok(reached)
    }

    fn enter_subsite(&mut self, node: Node) -> Step<bool> {
        let subsite = &mut *self.shared.subsite;
        (subsite.id, subsite.x_coord, subsite.y_coord) = (node.ssid, node.ssitex, node.ssitey);
        wwp::publish_current(Some(node));
        self.reclaim_probes();
        self.reach_or_abandon(node)
    }

    fn macro_of(&mut self, node: Node) -> Step<Arc<Test>> {
        let name = node.ssktm.text();
        if let Some(test) = self.plan.loader.loaded_test(&name) {
            return Ok(test);
        }
        let test = self.plan.loader.test(Named::beside(&name, &self.plan.path));
        self.require_no_faults()?;
        test.ok_or_else(|| format!("{name} cannot be read").into())
    }

    fn test_node(&mut self, mut node: Node) -> Step {
        wwp::publish_current(Some(node));
        self.results.withdraw();
        self.hook(AccessPoint::TestBegin)?;
        self.apply_abort(node, &node.ssid.text());
        if !self.may_run(node) || items::is_set("ktxe_disable_ktm") || !self.reach_or_abandon(node)? {
            return Ok(());
        }
        let test = self.macro_of(node)?;
        self.show_progress(&test.name)?;
        faults::set_place(|place| place.activity.clone_from(&test.name));
        self.warn_if_displaced(&test.name);
        let (frame, outcome) = self.measure(node, &test)?;
        node.testStatus = OK_KTXE;
        match &outcome {
            Outcome::Done => {}
            Outcome::Abort(module) => return Err(Stop::Module(module.clone())),
            Outcome::Failed(cause) => {
                Channel::Error.send(format_args!("{cause}{}", faults::whereabouts()));
                (node.testStatus, self.results.site_passed) = (KTM_FAILED, Some(false));
                self.summary.failed_macros += 1;
            }
        }
        self.take_abort_request(false)?;
        self.results.publish(test.results(&frame, &outcome));
        self.hook(AccessPoint::TestEnd)?;
        self.hook(AccessPoint::TestDataLog)?;
        self.log_and_judge()
    }

    /// Why a macro's results cannot count, if an instrument failed in it. Old modules compute on with 1e23.
    pub(super) fn hardware_fault(&mut self, name: &str) -> Step<Option<String>> {
        let Some(fault) = self.host.take_hardware_fault() else { return Ok(None) };
        let cause = format!("{name}: the tester failed: {}", fault.text);
        // It would fail every die, for good.
        if fault.is(Code::SourceNotOperating) {
            let question = format!("{} Abort, to resume at this site later?", fault.text);
            self.continue_or_abort(&question, Button::Abort, cause.as_str())?;
        }
        Ok(Some(cause))
    }

    fn finish_site(&mut self, last: Node) -> Step {
        self.judge_modules_results();
        let mut new_notes = notes::take();
        if new_notes.iter().any(Note::changes_sites) {
            *self.shared.total_sites =
                *self.shared.sites_tested + 1 + wwp::count_sites(last.following()) as i32;
        }
        match *self.shared.abort_level {
            level::WAFER => new_notes.push(Note::AbandonWafer),
            level::LOT => {}
            _ => *self.shared.abort_level = level::NONE,
        }
        faults::poll();
        self.progress.count_site();
        self.progress.record(new_notes)?;
        log(lpt_kdf::Writer::end_site)?;
        *self.shared.sites_tested += 1;
        self.summary.count_site(self.results.site_passed);
        faults::set_place(|place| {
            place.site.clear();
            place.activity.clear();
        });
        Ok(())
    }
}
