//! The status line, and the operator's pause and abort.

use lpt_kdf::TextField;
use lpt_kui::{RunState, Status};
use lpt_lot::{Result, State};
use lpt_plan::access::AccessPoint;

use super::TestFloor;
use crate::Host;
use crate::error::Error;
use crate::session::Session;

/// Puts a module's message on the status line. Returns false if the operator has asked for an abort, which
/// the engine carries out before the next macro.
pub fn show_status(host: &'static dyn Host, message: &str) -> bool {
    let status = Status { message: message.to_owned(), ..Session::of(host).status.lock().clone() };
    host.operator().refresh(&status) != RunState::Abort
}

impl TestFloor {
    pub fn show_progress(&mut self, message: &str, state: &mut State) -> Result {
        lpt_safety::checkpoint();
        let (operator, fields) = (self.host.operator(), self.mirror.user_fields.get());
        let pairs = fields.chunks(2).filter(|pair| pair[1][0] != 0);
        let status = Status {
            lot: self.mirror.lot.get().id.text(),
            wafer: state.wafer.id.clone(),
            site: state.site.id.clone(),
            subsite: state.subsite.0.to_string(),
            wafers_tested: state.counts.wafers_tested,
            total_wafers: state.counts.total_wafers,
            sites_tested: state.counts.sites_tested,
            total_sites: state.counts.total_sites,
            notes: pairs.map(|pair| format!("{} {}", pair[0].text(), pair[1].text())).collect(),
            message: message.to_owned(),
        };
        let mut wish = operator.refresh(&status);
        *self.session.status.lock() = status;
        if wish == RunState::Pause {
            self.run_hooks(AccessPoint::StatusChange, state)?;
            wish = operator.wait_while_paused();
            self.run_hooks(AccessPoint::StatusChange, state)?;
        }
        if wish == RunState::Abort { Err(Error::OperatorAborted.into()) } else { Ok(()) }
    }
}
