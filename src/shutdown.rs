//! Turns real outputs off when the process ends.

use std::sync::{Arc, OnceLock};

use lpt_instrument::EmergencyStop;

static STOP: OnceLock<Arc<dyn EmergencyStop>> = OnceLock::new();

/// Called once a rack with real outputs is open.
pub fn arm(stop: Arc<dyn EmergencyStop>) {
    STOP.get_or_init(|| stop);
}

/// Turns every real output off without the tester lock.
pub fn emergency_stop() {
    if let Some(stop) = STOP.get() {
        stop.stop();
    }
}
