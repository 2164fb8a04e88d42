//! Runs a macro, on two dies at once where the tester has two sites.
//!
//! The second die's results are kept until the walk over the wafer reaches its node, which is next. So its
//! access points, limits and aborts work as they do for any site.

use lpt_kdf::Site;
use lpt_kdf::guest::{self, Held};
use lpt_pool::{Snapshot, pool};

use super::wwp::{self, Node};
use super::{Lot, Step, level};
use crate::plan::macros::Test;
use crate::program::{Frame, Outcome};
use crate::{Pass, items};

/// What a macro gave on the second die, for a node that was then at `site`.
struct Kept {
    node: Node,
    site: Site,
    run: (Frame, Outcome),
    logged: Held,
    pool_changes: Snapshot,
}

#[derive(Default)]
pub(super) struct SecondSite(Vec<Kept>);

impl SecondSite {
    fn position(&self, node: Node) -> Option<usize> {
        self.0.iter().position(|kept| kept.node == node && node.is_at(&kept.site))
    }

    pub fn has(&self, node: Node) -> bool {
        self.position(node).is_some()
    }

    /// Runs a macro for the second die, with what that die's earlier macros put in the pool and log.
    /// The first die sees none of it.
    fn run_apart(&mut self, node: Node, site: Site, run: impl FnOnce() -> (Frame, Outcome)) {
        let first_die = pool().snapshot();
        self.0.iter().filter(|kept| kept.site == site).for_each(|kept| pool().apply(&kept.pool_changes));
        items::set_int("UAP_abort_level", level::NONE);
        let start = pool().snapshot();
        let (run, logged) = guest::holding(run);
        let pool_changes = pool().changes_since(&start);
        pool().restore(&first_die);
        self.0.push(Kept { node, site, run, logged, pool_changes });
    }

    /// No result of a touchdown counts if the tester failed in it.
    fn spoil(&mut self, node: Node, cause: &str) {
        for kept in self.0.iter_mut().filter(|kept| kept.node == node) {
            kept.run.1 = Outcome::Failed(cause.to_owned());
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl Lot {
    /// The node that runs the same macro on the die under the second site's probes.
    fn partner(&self, node: Node) -> Option<Node> {
        let (dx, dy) = self.host.second_site_offset()?;
        let first = wwp::next_site(node)?;
        let is_covered = (first.sitex, first.sitey) == (node.sitex + dx as f32, node.sitey + dy as f32);
        let is_same_test = |other: &Node| {
            (other.ssktm, other.ssitex, other.ssitey) == (node.ssktm, node.ssitex, node.ssitey)
        };
        let mut candidates = wwp::rest_of_site(first).filter(|_| is_covered).filter(is_same_test);
        candidates.find(|&other| other.testenabled != 0 && !self.second_site.has(other))
    }

    /// Leaves the tester reset. An error means that the tester itself has failed.
    pub(super) fn measure(&mut self, node: Node, test: &Test) -> Step<(Frame, Outcome)> {
        if let Some(index) = self.second_site.position(node) {
            let kept = self.second_site.0.remove(index);
            pool().apply(&kept.pool_changes);
            guest::release(kept.logged)?;
            return Ok(kept.run);
        }
        let run = || {
            let mut frame = Frame::default();
            let outcome = test.program.run(&mut frame);
            (frame, outcome)
        };
        // One from an access point is not this macro's.
        self.host.take_hardware_fault();
        let partner = self.partner(node);
        let (frame, mut outcome) = match partner {
            Some(partner) => self.measure_pair(node, partner, run)?,
            None => {
                let only = run();
                self.host.reset()?;
                only
            }
        };
        if let Some(cause) = self.hardware_fault(&test.name)?.filter(|_| outcome == Outcome::Done) {
            partner.inspect(|&partner| self.second_site.spoil(partner, &cause));
            outcome = Outcome::Failed(cause);
        }
        Ok((frame, outcome))
    }

    fn measure_pair(
        &mut self,
        node: Node,
        partner: Node,
        run: impl Fn() -> (Frame, Outcome),
    ) -> Step<(Frame, Outcome)> {
        self.host.begin_pass(Pass::Both)?;
        let first = run();
        if first.1 == Outcome::Done {
            let (shown, site) = (Site::from(&*self.shared.site), partner.site());
            self.host.begin_pass(Pass::Second)?;
            self.enter_site(&site);
            wwp::publish_current(Some(partner));
            self.second_site.run_apart(partner, site, run);
            self.enter_site(&shown);
            wwp::publish_current(Some(node));
        }
        self.host.begin_pass(Pass::First)?;
        Ok(first)
    }
}
