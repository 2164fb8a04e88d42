//! What adaptive test does to the rest of a wafer's schedule after a die has failed.

use std::collections::HashSet;
use std::ops::Range;

use crate::schedule::{same_die, stem};
use crate::{Die, Step, StepState};

#[derive(Debug, Clone, PartialEq)]
pub enum Decision {
    /// These macros of the die are repeated on another, next.
    Alternate(Die, Vec<String>),
    /// The die's macros also run on the extra dies, at the end of the wafer.
    MoreSites,
    /// The extra macros run on the rest of the wafer.
    MoreTests,
}

#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub extra_dies: Vec<Die>,
    /// The macros that start switched off.
    pub extra_macros: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Edit {
    Insert { after: usize, steps: Vec<Step> },
    Switch { steps: Vec<usize>, on: bool },
}

impl Edit {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Insert { steps, .. } => steps.is_empty(),
            Self::Switch { steps, .. } => steps.is_empty(),
        }
    }

    pub fn apply(self, schedule: &mut Vec<Step>) {
        match self {
            Self::Insert { after, steps } => drop(schedule.splice(after + 1..after + 1, steps)),
            Self::Switch { steps, on } => {
                for index in steps {
                    schedule[index].state = if on { StepState::On } else { StepState::Off };
                }
            }
        }
    }
}

fn is_among(step: &Step, macros: &[String]) -> bool {
    macros.iter().any(|name| stem(name) == stem(&step.macro_file))
}

/// All the steps of the die that the step at `index` belongs to.
fn whole_die(steps: &[Step], index: usize) -> Range<usize> {
    let earlier = steps[..index].iter().rev().take_while(|step| step.die == steps[index].die).count();
    index - earlier..index + same_die(&steps[index..]).len()
}

/// Those of `dies` that the schedule does not visit.
pub fn unvisited<'a>(dies: &'a [Die], steps: &[Step]) -> impl Iterator<Item = &'a Die> + use<'a> {
    let visited: HashSet<_> = steps.iter().map(|step| step.die.place()).collect();
    dies.iter().filter(move |die| !visited.contains(&die.place()))
}

impl Settings {
    /// Switches the extra macros among the steps from `start` on.
    pub fn switch_extra_macros(&self, steps: &[Step], start: usize, on: bool) -> Edit {
        let changes =
            |&index: &usize| steps[index].is_on() != on && is_among(&steps[index], &self.extra_macros);
        Edit::Switch { steps: (start..steps.len()).filter(changes).collect(), on }
    }

    /// What a decision means when it is taken at the step `current`.
    pub fn edit(&self, decision: &Decision, steps: &[Step], current: usize) -> Edit {
        let own = whole_die(steps, current);
        match decision {
            Decision::Alternate(die, macros) => {
                let repeated = steps[own.clone()].iter().filter(|step| is_among(step, macros));
                let copies =
                    repeated.map(|step| Step { die: die.clone(), state: StepState::On, ..step.clone() });
                Edit::Insert { after: own.end - 1, steps: copies.collect() }
            }
            Decision::MoreSites => {
                let copy = |die: &Die, step: &Step| {
                    // What an abort skipped here is still wanted there.
                    let is_on = step.is_on() || !is_among(step, &self.extra_macros);
                    let state = if is_on { StepState::On } else { StepState::Off };
                    Step { die: die.clone(), state, ..step.clone() }
                };
                let dies = unvisited(&self.extra_dies, steps);
                let copies = dies.flat_map(|die| steps[own.clone()].iter().map(move |step| copy(die, step)));
                Edit::Insert { after: steps.len() - 1, steps: copies.collect() }
            }
            Decision::MoreTests => self.switch_extra_macros(steps, own.end, true),
        }
    }
}
