//! Naming the wafers to test.

use std::fmt;

use crate::console::{Dialog, console};
use crate::form::fitting;
use crate::script::split;
use crate::terminal::Terminal;
use crate::{Button, Operator};

const SLOTS: i32 = 25;
const MAX_ID_BYTES: usize = 32;
const SYNTAX: &str = "[cassette:]slot[=id[,split]]";

/// One wafer to test.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WaferEntry {
    pub cassette: i32,
    pub slot: i32,
    pub id: String,
    pub split: String,
}

impl fmt::Display for WaferEntry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let comma = if self.split.is_empty() { "" } else { "," };
        write!(f, "{}:{}={}{comma}{}", self.cassette, self.slot, self.id, self.split)
    }
}

fn number(text: &str, what: &str, last: i32) -> Result<i32, String> {
    let valid = text.trim().parse().ok().filter(|number| (1..=last).contains(number));
    valid.ok_or_else(|| format!("The {what} must be from 1 to {last}; write {SYNTAX}."))
}

/// Reads `[cassette:]slot[=id[,split]]` items with `;` between them; a slot may be a range such as `1-5`.
/// A wafer given no id keeps the one in `known`, or else gets its slot number.
pub fn parse_wafers(line: &str, cassettes: i32, known: &[WaferEntry]) -> Result<Vec<WaferEntry>, String> {
    let mut wafers: Vec<WaferEntry> = Vec::new();
    for item in split(line, ';') {
        let (place, names) = item.split_once('=').unwrap_or((item, ""));
        let (cassette, slots) = place.split_once(':').unwrap_or(("1", place));
        let (first, last) = slots.split_once('-').unwrap_or((slots, slots));
        let (id, split) = names.split_once(',').unwrap_or((names, ""));
        let (id, split) = (fitting(id.trim(), MAX_ID_BYTES)?, fitting(split.trim(), MAX_ID_BYTES)?);
        if split.contains(',') {
            return Err("An id or a split cannot hold a comma; put ; between wafers.".to_owned());
        }
        let cassette = number(cassette, "cassette", cassettes.max(1))?;
        let (first, last) = (number(first, "slot", SLOTS)?, number(last, "slot", SLOTS)?);
        for slot in first.min(last)..=first.max(last) {
            let same_place = |wafer: &&WaferEntry| (wafer.cassette, wafer.slot) == (cassette, slot);
            let mut wafer = known.iter().find(same_place).cloned().unwrap_or_else(|| {
                let id = if cassette == 1 { format!("{slot:02}") } else { format!("{cassette}-{slot:02}") };
                WaferEntry { cassette, slot, id, split: String::new() }
            });
            for (field, given) in [(&mut wafer.id, &id), (&mut wafer.split, &split)] {
                if !given.is_empty() {
                    field.clone_from(given);
                }
            }
            let same_id = |other: &WaferEntry| !other.id.is_empty() && other.id == wafer.id;
            if let Some(other) = wafers.iter().find(|other| same_place(other) || same_id(other)) {
                return Err(format!("{wafer} repeats the slot or the id of {other}."));
            }
            wafers.push(wafer);
        }
    }
    if wafers.is_empty() { Err(format!("Answer ok, abort or {SYNTAX}.")) } else { Ok(wafers) }
}

/// The answer is the wafers, or the button that refused.
struct Wafers<'a> {
    known: &'a [WaferEntry],
    cassettes: i32,
    several: bool,
}

impl Dialog for Wafers<'_> {
    type Answer = Result<Vec<WaferEntry>, Button>;

    fn summary(&self) -> String {
        (if self.several { "Wafers to test" } else { "Wafer to test" }).to_owned()
    }

    fn describe(&self, answer: &Self::Answer) -> String {
        match answer {
            Ok(wafers) if wafers.is_empty() => "none".to_owned(),
            Ok(wafers) => wafers.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
            Err(button) => format!("{button:?}"),
        }
    }

    fn parse(&self, line: &str) -> Result<Self::Answer, String> {
        match line.to_ascii_lowercase().as_str() {
            "ok" => Ok(self.affirmative()),
            "cancel" => Ok(Err(Button::Cancel)),
            "abort" => Ok(Err(Button::Abort)),
            _ => match parse_wafers(line, self.cassettes, self.known)? {
                wafers if wafers.len() > 1 && !self.several => Err("Name just one wafer.".to_owned()),
                wafers => Ok(Ok(wafers)),
            },
        }
    }

    fn converse(&self, terminal: Terminal) -> Option<Self::Answer> {
        terminal.show(&self.summary());
        for WaferEntry { cassette, slot, id, split } in self.known {
            terminal.show(format!("  cassette {cassette}  slot {slot:2}  {id}  {split}").trim_end());
        }
        let example = if self.several { "1=W01; 2=W02,hot; 5-8" } else { "3=W03" };
        terminal.show(&format!("Write {SYNTAX}, as in: {example}"));
        terminal.prompt_until("Wafers, ok to keep those shown, cancel or abort > ", |line| self.parse(line))
    }

    fn affirmative(&self) -> Self::Answer {
        Ok(self.known.to_vec())
    }

    fn safe(&self) -> Self::Answer {
        Err(Button::Abort)
    }
}

impl Operator {
    /// Asks which wafers to test, offering `known`. It fails with `Cancel` or `Abort`.
    pub fn wafers(
        self,
        known: &[WaferEntry],
        cassettes: i32,
        several: bool,
    ) -> Result<Vec<WaferEntry>, Button> {
        let answer = self.run(&Wafers { known, cassettes, several });
        answer.inspect(|wafers| console().typed_wafers.clone_from(wafers))
    }
}

/// The wafers of the first cassette in the last answer.
pub fn typed_wafers() -> Vec<WaferEntry> {
    console().typed_wafers.iter().filter(|wafer| wafer.cassette == 1).cloned().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn slots_ranges_ids_and_splits_are_read() {
        let known = parse_wafers("4=OLD", 2, &[]).unwrap();
        let wafers = parse_wafers("1 = W1, hot; 3-4; 2:25", 2, &known).unwrap();
        let shown: Vec<String> = wafers.iter().map(ToString::to_string).collect();
        assert_eq!(shown, ["1:1=W1,hot", "1:3=03", "1:4=OLD", "2:25=2-25"]);
        for bad in ["0", "26", "3:1", "1;1", "1=A;2=A", "1-2=A", "1=A,b,c", "1,2", ""] {
            assert!(parse_wafers(bad, 2, &[]).is_err(), "{bad}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn what_is_shown_reads_back_the_same(line in "(([12]:)?[0-9]{1,2}(-[0-9])?(=[a-cé,:= ]{0,4})?;){0,4}") {
            if let Ok(wafers) = parse_wafers(&line, 2, &[]) {
                let shown = wafers.iter().map(ToString::to_string).collect::<Vec<_>>().join(";");
                prop_assert_eq!(parse_wafers(&shown, 2, &[]), Ok(wafers));
            }
        }
    }
}
