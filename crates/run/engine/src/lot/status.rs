//! The status line, and the operator's pause and abort.

use lpt_kdf::TextField;
use lpt_kui::{RunState, Status};
use lpt_plan::access::AccessPoint;
use parking_lot::Mutex;

use super::{Lot, Step};
use crate::{Host, faults};

static STATUS: Mutex<Option<Status>> = Mutex::new(None);

/// Puts a module's message on the status line. Returns false if the operator has asked for an abort, which
/// the engine carries out before the next macro.
pub fn show_status(host: &dyn Host, message: &str) -> bool {
    let status = Status { message: message.to_owned(), ..STATUS.lock().clone().unwrap_or_default() };
    host.operator().refresh(&status) != RunState::Abort
}

impl Lot {
    pub(super) fn show_progress(&mut self, message: &str) -> Step {
        faults::poll();
        let (shared, operator) = (&self.shared, self.host.operator());
        let pairs = shared.user_fields.chunks(2).filter(|pair| pair[1][0] != 0);
        let status = Status {
            lot: shared.lot.id.text(),
            wafer: shared.wafer.id.text(),
            site: shared.site.id.text(),
            subsite: shared.subsite.id.text(),
            wafers_tested: *shared.wafers_tested,
            total_wafers: *shared.total_wafers,
            sites_tested: *shared.sites_tested,
            total_sites: *shared.total_sites,
            notes: pairs.map(|pair| format!("{} {}", pair[0].text(), pair[1].text())).collect(),
            message: message.to_owned(),
        };
        let mut state = operator.refresh(&status);
        *STATUS.lock() = Some(status);
        if state == RunState::Pause {
            self.hook(AccessPoint::StatusChange)?;
            state = operator.wait_while_paused();
            self.hook(AccessPoint::StatusChange)?;
        }
        if state == RunState::Abort { Err("the operator asked for it".into()) } else { Ok(()) }
    }
}
