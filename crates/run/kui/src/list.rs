//! Choosing from a list.

use crate::Operator;
use crate::console::{Dialog, verdict};
use crate::script::{quoted, split};
use crate::terminal::Terminal;

/// One line of a list.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Choice {
    pub label: String,
    pub selected: bool,
}

/// The answer says which lines are selected, or is `None` to cancel.
struct List<'a> {
    heading: &'a str,
    choices: &'a [Choice],
    several: bool,
}

impl List<'_> {
    /// Matches a label, or else a number from 1.
    fn find(&self, text: &str) -> Option<usize> {
        let label = quoted(text).unwrap_or(text);
        let number =
            || text.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.choices.len());
        let labels = || self.choices.iter().map(|choice| choice.label.trim());
        let exact = labels().position(|candidate| candidate == label);
        exact.or_else(|| labels().position(|candidate| candidate.eq_ignore_ascii_case(label))).or_else(number)
    }
}

impl Dialog for List<'_> {
    type Answer = Option<Vec<bool>>;

    fn summary(&self) -> String {
        let labels: Vec<&str> = self.choices.iter().map(|choice| choice.label.as_str()).collect();
        format!("{} [{}]", self.heading, labels.join(" / "))
    }

    fn describe(&self, answer: &Self::Answer) -> String {
        let Some(selected) = answer else { return "Cancel".to_owned() };
        let chosen = self.choices.iter().zip(selected).filter(|(_, selected)| **selected);
        format!("{:?}", chosen.map(|(choice, _)| &choice.label).collect::<Vec<_>>())
    }

    fn parse(&self, line: &str) -> Result<Self::Answer, String> {
        if let Some(accepted) = verdict(line) {
            return Ok(self.affirmative().filter(|_| accepted));
        }
        let parts = if self.find(line).is_some() { vec![line] } else { split(line, ',').collect() };
        if parts.is_empty() || (parts.len() > 1 && !self.several) {
            return Err("Choose one line, or answer ok or cancel.".to_owned());
        }
        let mut selected = vec![false; self.choices.len()];
        for part in parts {
            selected[self.find(part).ok_or_else(|| format!("\"{part:.80}\" is not in the list."))?] = true;
        }
        Ok(Some(selected))
    }

    fn converse(&self, terminal: Terminal) -> Option<Self::Answer> {
        terminal.show(self.heading);
        for (number, choice) in (1..).zip(self.choices) {
            let mark = if choice.selected { '*' } else { ' ' };
            terminal.show(&format!("{:>6} {mark} {}", format!("[{number}]"), choice.label));
        }
        let what = if self.several { "Numbers with commas between" } else { "A number" };
        terminal
            .prompt_until(&format!("{what}, ok to keep those marked, or cancel > "), |line| self.parse(line))
    }

    fn affirmative(&self) -> Self::Answer {
        Some(self.choices.iter().map(|choice| choice.selected).collect())
    }

    fn safe(&self) -> Self::Answer {
        None
    }
}

impl Operator {
    /// Lets the operator select one line, or `several`. On Cancel this gives false and changes nothing.
    pub fn select(self, heading: &str, choices: &mut [Choice], several: bool) -> bool {
        let Some(selected) = self.run(&List { heading, choices, several }) else { return false };
        choices.iter_mut().zip(selected).for_each(|(choice, selected)| choice.selected = selected);
        true
    }
}
