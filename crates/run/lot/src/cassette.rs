//! Turns a plan's slot lines into the list of wafers to test.

use lpt_plan::cassette::{MAX_SLOT, Slots};
use serde::{Deserialize, Serialize};

use crate::{Result, Stop};

/// One wafer to be tested.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    /// The slot's number, as the text that modules see.
    pub label: String,
    pub wafer_id: String,
    pub split: String,
    /// The wafer plan that will run, and the one that the cassette plan names.
    pub plan: String,
    pub original_plan: String,
    /// The line that it came from. One that a module has added or renumbered has none.
    #[serde(skip)]
    pub line: Option<Slots>,
    /// Tells it from the others, whatever modules do to it.
    #[serde(skip)]
    pub key: usize,
}

impl Slot {
    pub fn number(&self) -> Option<i32> {
        self.label.trim().parse().ok()
    }

    fn is_one_of_many(&self) -> bool {
        matches!(self.line, Some(Slots::All | Slots::Operator))
    }

    /// Whether both stand for the same test of the same wafer.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.label, &self.wafer_id, &self.split, &self.plan)
            == (&other.label, &other.wafer_id, &other.split, &other.plan)
    }
}

/// The list as it is before the cassette is mapped: `ALL` and `OPR` stand for every slot.
pub fn list(lines: &[Slot]) -> Vec<Slot> {
    let numbered = lines.iter().flat_map(|line| {
        let numbers = match line.line {
            Some(Slots::Absolute(number) | Slots::Relative(number)) => number..=number,
            _ => 1..=MAX_SLOT,
        };
        numbers.map(|number| Slot { label: number.to_string(), ..line.clone() })
    });
    (1..).zip(numbered).map(|(key, slot)| Slot { key, ..slot }).collect()
}

/// What is known of the cassette.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cassette {
    /// The filled slots.
    Mapped(Vec<i32>),
    /// The prober cannot tell which slots are filled, so `ALL` means wafer after wafer until there is none.
    Unmapped,
    /// With no prober to change wafers, there is one.
    NoProber,
}

/// The slots that have a wafer, with their final numbers, and those that the plan names in vain.
/// `choose` lets the operator pick from the slots of `OPR` lines, and name their wafers.
pub fn map(
    listed: &[Slot],
    cassette: &Cassette,
    choose: impl FnOnce(&[Slot]) -> Result<Vec<Slot>>,
) -> Result<(Vec<Slot>, Vec<Slot>)> {
    let is_filled = |number: i32| !matches!(cassette, Cassette::Mapped(filled) if !filled.contains(&number));
    let (mut named, mut missing) = (Vec::new(), Vec::new());
    for slot in listed.iter().filter(|slot| !slot.is_one_of_many()) {
        let (number, prefix) = match (slot.line, cassette) {
            (Some(Slots::Relative(place)), Cassette::Mapped(filled)) => {
                (filled.get(usize::from(place) - 1).copied(), "R")
            }
            (Some(Slots::Relative(_)), _) => return Err(Stop::UnmappedCassette),
            _ => (slot.number().filter(|&number| is_filled(number)), ""),
        };
        match number {
            Some(number) => named.push(Slot { label: number.to_string(), ..slot.clone() }),
            None => missing.push(Slot { label: format!("{prefix}{}", slot.label), ..slot.clone() }),
        }
    }
    let is_free = |slot: &Slot, taken: &[Slot]| {
        slot.number().is_some_and(is_filled) && taken.iter().all(|other| other.number() != slot.number())
    };
    let is_offered = |slot: &&Slot| slot.line == Some(Slots::Operator) && is_free(slot, &named);
    let offered: Vec<Slot> = listed.iter().filter(is_offered).cloned().collect();
    if !offered.is_empty() {
        named.extend(choose(&offered)?);
    }
    let kept = listed.iter().filter_map(|slot| match slot.line {
        Some(Slots::All) if *cassette == Cassette::NoProber => (slot.number() == Some(1)).then_some(slot),
        Some(Slots::All) => is_free(slot, &named).then_some(slot),
        _ => named.iter().find(|known| known.key == slot.key),
    });
    Ok((kept.cloned().collect(), missing))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mapped(lines: &[Slots], cassette: &Cassette) -> (Vec<i32>, Vec<String>) {
        let lines: Vec<Slot> =
            lines.iter().map(|&line| Slot { line: Some(line), ..Slot::default() }).collect();
        let (slots, missing) = map(&list(&lines), cassette, |offered| Ok(offered[..1].to_vec())).unwrap();
        (
            slots.iter().filter_map(Slot::number).collect(),
            missing.into_iter().map(|slot| slot.label).collect(),
        )
    }

    #[test]
    fn all_means_the_filled_slots_that_no_other_line_takes() {
        let lines = [Slots::Relative(3), Slots::All, Slots::Absolute(3), Slots::Operator, Slots::Relative(9)];
        let (slots, missing) = mapped(&lines, &Cassette::Mapped(vec![2, 5, 7, 11]));
        assert_eq!((slots, missing), (vec![7, 5, 11, 2], vec!["3".to_owned(), "R9".to_owned()]));
    }

    #[test]
    fn without_a_map_all_is_every_slot_and_without_a_prober_it_is_one() {
        assert_eq!(mapped(&[Slots::All], &Cassette::Unmapped).0.len(), 25);
        assert_eq!(mapped(&[Slots::All], &Cassette::NoProber).0, [1]);
    }
}
