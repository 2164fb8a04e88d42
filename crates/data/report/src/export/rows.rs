//! The rows that CSV and Parquet share: each result, with what became of its die and its lot.

use lpt_kdf::judge::{Event, Measurement};

use crate::lot::Preview;
use crate::{Lot, Result};

pub(super) struct Row<'a> {
    pub result: Measurement<'a>,
    pub begins_site: bool,
    /// Whether a retest has measured the parameter again.
    pub is_superseded: bool,
    /// The verdict on the die after this test of it.
    pub die_status: Option<&'static str>,
}

pub(super) fn walk(lot: &mut Lot, preview: &Preview, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
    let (mut verdicts, mut die_status, mut begins_site) = (preview.dies.iter(), None, false);
    lot.walk(|event| match event {
        Event::Result(result) => {
            let is_superseded = preview.tally.is_superseded(result.test, &result.parameter.id);
            visit(Row { result, begins_site: std::mem::take(&mut begins_site), is_superseded, die_status })
        }
        Event::Site => {
            let passed = verdicts.next().copied().flatten();
            (die_status, begins_site) = (passed.map(|passed| if passed { "pass" } else { "fail" }), true);
            Ok(())
        }
        _ => Ok(()),
    })
}
