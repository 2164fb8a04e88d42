//! The trigger table.

use lpt_instrument::{Condition, Quantity, Result, Trigger};
use lpt_sweep::{Probe, Style, TriggerEntry, What};
use lpt_trace::Outcome;

use super::readings::Reader;
use super::{Rig, check, timers};

fn condition(at_least: bool, value: f64) -> Result<Condition> {
    let value = check::finite(value, 2)?;
    Ok(if at_least { Condition::AtLeast(value) } else { Condition::Below(value) })
}

/// The condition on a value that holds exactly when `condition` holds for its negative.
fn mirrored(condition: Condition) -> Condition {
    match condition {
        Condition::AtLeast(level) => Condition::Below((-level).next_up()),
        Condition::Below(level) => Condition::AtLeast((-level).next_up()),
        Condition::Compliance(_) => condition,
    }
}

impl Rig {
    pub(super) fn add_trigger(
        &mut self,
        id: i32,
        quantity: Option<Quantity>,
        at_least: bool,
        value: f64,
    ) -> Result<()> {
        let condition = condition(at_least, value)?;
        let entry = match quantity {
            Some(quantity) => {
                self.reader(Probe { id, what: What::Dc(quantity), style: Style::Plain })?;
                TriggerEntry::Reading { id, quantity, condition }
            }
            None => timers::index(id).map(|_| TriggerEntry::Time { timer: id, condition })?,
        };
        self.session.triggers.push(entry)
    }

    pub(super) fn add_compliance_trigger(&mut self, id: i32, mode: i32) -> Result<()> {
        let index = self.claim_dc(id)?;
        self.smus[index].require_source()?;
        let condition = Condition::Compliance(check::within(mode, 0..=1, 2)? == 1);
        // Either reading tells of compliance.
        self.session.triggers.push(TriggerEntry::Reading { id, quantity: Quantity::Current, condition })
    }

    pub(super) fn add_reversed_trigger(&mut self, id: i32, at_least: bool, value: f64) -> Result<()> {
        let condition = condition(at_least, value)?;
        self.reader(Probe { id, what: What::Dc(Quantity::Current), style: Style::Plain })?;
        self.session.triggers.push(TriggerEntry::ReversedCurrent { id, condition })
    }

    /// Each trigger for the first site, with its reader unless it is a time.
    pub(super) fn triggers(&mut self, out: &mut Outcome) -> Result<Vec<(Trigger, Option<Reader>)>> {
        let (entries, mode) = (self.session.triggers.entries().to_vec(), self.session.trigger_mode);
        let probe = |id, quantity| Probe { id, what: What::Dc(quantity), style: mode.style() };
        let resolve = |entry| {
            let (reader, condition) = match entry {
                TriggerEntry::Time { timer, condition } => {
                    return Ok((
                        Trigger::Elapsed { origin: self.session.timers.origin(timer)?, condition },
                        None,
                    ));
                }
                TriggerEntry::Reading { id, quantity, condition } => {
                    (self.reader_for_now(probe(id, quantity), out)?, condition)
                }
                // The compliance indicator has no sign, so it would satisfy only one channel type's trigger.
                TriggerEntry::ReversedCurrent { id, condition } => (
                    self.reader_for_now(probe(id, Quantity::Current), out)?.with_true_values(),
                    if mode.absolute { condition } else { mirrored(condition) },
                ),
            };
            let measurement = reader.measurement(0);
            Ok((Trigger::Measured { measurement, condition, absolute: mode.absolute }, Some(reader)))
        };
        entries.into_iter().map(resolve).collect()
    }
}
