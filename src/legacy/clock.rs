//! The tester's clock, for code that times itself.

use parking_lot::Mutex;

use crate::lptlib::time::rdelay;
use crate::state::tester;

/// This many equal readings in a row can only be a loop that waits for the clock.
const WAITING_AFTER: u32 = 10;
/// How long each further reading then takes, in seconds.
const TICK: f64 = 1e-3;

struct Watch {
    last: f64,
    repeats: u32,
    /// The ticks that the tester refused, as it does after an error.
    owed: f64,
}

/// Seconds on the tester's clock. A simulated one moves only when told to, so it is moved for a waiting loop.
pub fn seconds() -> f64 {
    static WATCH: Mutex<Watch> = Mutex::new(Watch { last: f64::NAN, repeats: 0, owed: 0.0 });
    let mut watch = WATCH.lock();
    let found = tester().now();
    watch.repeats = if found == watch.last { watch.repeats.saturating_add(1) } else { 0 };
    watch.last = found;
    if watch.repeats >= WAITING_AFTER {
        rdelay(TICK);
        watch.last = tester().now();
        if watch.last == found {
            watch.owed += TICK;
        }
    }
    watch.last + watch.owed
}
