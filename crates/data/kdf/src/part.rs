//! Which slots of a lot one file holds, when several runs share the lot.

use std::collections::BTreeSet;

use crate::syntax::unquote;

/// Far more than any cassette has.
const MAX_SLOT: i32 = 9999;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Part {
    /// The slots that the whole plan tests.
    pub planned: Vec<i32>,
    /// The slots that this file answers for.
    pub held: Vec<i32>,
}

impl Part {
    /// The planned slots that other files must supply.
    pub fn missing(&self) -> Vec<i32> {
        self.planned.iter().copied().filter(|slot| !self.held.contains(slot)).collect()
    }

    /// Slots as people write them, such as `1-3 7`.
    pub fn spell(slots: &[i32]) -> String {
        let slots = Vec::from_iter(BTreeSet::from_iter(slots.iter().copied()));
        let runs = slots.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        runs.collect::<Vec<_>>().join(" ")
    }

    /// The word before each list keeps a spreadsheet from taking `1-3` for a date.
    pub(crate) fn line(&self) -> String {
        format!("PRT,slots {},of {}", Self::spell(&self.held), Self::spell(&self.planned))
    }

    pub(crate) fn parse(value: &str) -> Option<Self> {
        let slots = |field: &str| {
            let mut slots = BTreeSet::<i32>::new();
            for run in unquote(field).split_whitespace().skip(1) {
                let (first, last) = run.split_once('-').unwrap_or((run, run));
                slots
                    .extend(first.parse::<i32>().ok()?..=last.parse().ok().filter(|&last| last <= MAX_SLOT)?);
            }
            Some(Vec::from_iter(slots))
        };
        let (held, planned) = value.split_once(',')?;
        Some(Self { planned: slots(planned)?, held: slots(held)? })
    }
}
