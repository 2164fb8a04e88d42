//! Runs a macro, on two dies at once where the tester has two sites.
//!
//! The second die's results are kept until the walk over the wafer reaches its node, which is next. So its
//! access points, limits and aborts work as they do for any site.

use lpt_kdf::Site;

use super::wwp::{self, Node};
use super::{Lot, Step};
use crate::Pass;
use crate::plan::macros::Test;
use crate::program::{Frame, Outcome};

/// What a macro gave on the second die, for a node that was then at `site`.
struct Kept {
    node: Node,
    site: Site,
    run: (Frame, Outcome),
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
            return Ok(self.second_site.0.swap_remove(index).run);
        }
        let run = || {
            let mut frame = Frame::default();
            let outcome = test.program.run(&mut frame);
            (frame, outcome)
        };
        let Some(partner) = self.partner(node) else {
            let only = run();
            self.host.reset()?;
            return Ok(only);
        };
        self.host.begin_pass(Pass::Both)?;
        let first = run();
        if first.1 == Outcome::Done {
            let (shown, site) = (Site::from(&*self.shared.site), partner.site());
            self.host.begin_pass(Pass::Second)?;
            self.enter_site(&site);
            wwp::publish_current(Some(partner));
            self.second_site.0.push(Kept { node: partner, site, run: run() });
            self.enter_site(&shown);
            wwp::publish_current(Some(node));
        }
        self.host.begin_pass(Pass::First)?;
        Ok(first)
    }
}
