//! How `vtati` and `vt14` dealt with a large gate in the first revision, whose traces hold these calls.
//! Nothing but the replay of such a trace comes here.

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_tester::{Call, ScanEntry};

use crate::Span;
use crate::charging::plain;
use crate::report::Result;
use crate::session::{AT_LIMIT, Search, Session, Smu};

/// Whether the gate is still at its limit half a search's `delay` after any of three steps.
pub(crate) fn gate_lags(
    session: &mut Session,
    gate: Smu,
    Span(start, stop): Span,
    delay: f64,
) -> Result<bool> {
    let middle = (start + stop) / 2.0;
    let gentler = (middle + if start.abs() < stop.abs() { start } else { stop }) / 2.0;
    session.wait(delay)?;
    session.clear_tables()?;
    session.run(Call::Scan(ScanEntry::Reading(plain(gate, Current))))?;
    let levels = vec![middle, gentler, middle];
    let outcome =
        session.call(Call::ArraySweep { quantity: Voltage, id: gate.id, delay: delay / 2.0, levels })?;
    Ok(outcome.array(0).iter().any(|amps| amps.abs() >= AT_LIMIT * gate.limit))
}

/// A bisection that waits at each step for the gate to come out of compliance.
pub(crate) fn search_slowly(session: &mut Session, search: &Search) -> Result<f64> {
    let Span(mut before, mut past) = search.span;
    for _ in 0..search.iterations {
        let middle = (before + past) / 2.0;
        session.slew(search.source, middle)?;
        let id = session.glance(search.sensor, Current)?;
        let is_past = if search.rises { id >= search.target } else { id <= search.target };
        *(if is_past { &mut past } else { &mut before }) = middle;
    }
    let level = (before + past) / 2.0;
    session.slew(search.source, level).map(|()| level)
}
