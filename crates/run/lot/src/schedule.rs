//! What is to be done on one wafer: its dies in order, each with its macros in order.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use lpt_kdf::{Checksum, Site};
use serde::{Deserialize, Serialize};

/// About 2 GB with the list that modules see. A mistake in a plan should not take the machine down.
pub const MAX_STEPS: usize = 4_000_000;

/// A text that many steps share.
pub type Name = Arc<str>;

/// A place on the wafer, in die steps.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Die {
    pub id: Name,
    pub x: f32,
    pub y: f32,
}

impl From<&Site> for Die {
    fn from(site: &Site) -> Self {
        Self { id: site.id.as_str().into(), x: site.column, y: site.row }
    }
}

impl Die {
    pub fn site(&self) -> Site {
        Site { id: self.id.to_string(), row: self.y, column: self.x }
    }

    pub fn is_at(&self, x: f32, y: f32) -> bool {
        (self.x, self.y) == (x, y)
    }

    /// Its coordinates as a key. Adding zero turns -0 into 0.
    pub(crate) fn place(&self) -> (u32, u32) {
        ((self.x + 0.0).to_bits(), (self.y + 0.0).to_bits())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StepState {
    On,
    /// A module has switched it off, so the die is whole without it.
    Off,
    /// An abort has switched it off, which leaves its die half-tested.
    Aborted,
}

/// One macro on one subsite of one die.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub die: Die,
    pub subsite: Name,
    /// Of the subsite within the die, in the wafer description's units.
    pub offset: (f32, f32),
    pub macro_file: Name,
    pub state: StepState,
}

impl Step {
    pub fn is_on(&self) -> bool {
        self.state == StepState::On
    }

    /// Whether both run the same macro on the same pads of their dies.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.macro_file, self.offset) == (&other.macro_file, other.offset)
    }
}

/// A file's name without its directory and extension.
pub(crate) fn stem(file: &str) -> &str {
    Path::new(file).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

#[derive(Debug, Default)]
pub struct Schedule {
    steps: Vec<Step>,
    /// The step that modules see as the current one. Their edits count from there on.
    pub current: Option<usize>,
    /// Counts the times that the lot has replaced the steps.
    generation: u64,
    /// The steps whose state the lot has changed since modules were last shown them.
    unshown: Vec<usize>,
    /// The steps that have run since then, and whether each ran to its end.
    unshown_runs: Vec<(usize, bool)>,
    is_edited: bool,
}

impl Schedule {
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn generation(&self) -> u64 {
        self.generation
    }

    pub fn replace(&mut self, steps: Vec<Step>) {
        *self = Self { steps, generation: self.generation + 1, is_edited: true, ..Self::default() };
    }

    /// Takes over modules' edits of the steps from `start` on.
    pub fn adopt(&mut self, start: usize, rest: Vec<Step>) {
        self.steps.truncate(start);
        self.steps.extend(rest);
        self.is_edited = true;
    }

    pub fn take_unshown(&mut self) -> (Vec<usize>, Vec<(usize, bool)>) {
        (std::mem::take(&mut self.unshown), std::mem::take(&mut self.unshown_runs))
    }

    pub(crate) fn take_is_edited(&mut self) -> bool {
        std::mem::take(&mut self.is_edited)
    }

    pub(crate) fn note_run(&mut self, index: usize, is_whole: bool) {
        self.unshown_runs.push((index, is_whole));
    }

    /// Gives up one subsite's steps within `range`.
    pub(crate) fn abort_subsite(&mut self, range: Range<usize>, subsite: &str) {
        for index in range {
            let step = &mut self.steps[index];
            if step.is_on() && *step.subsite == *subsite {
                step.state = StepState::Aborted;
                self.unshown.push(index);
                self.is_edited = true;
            }
        }
    }

    /// The steps from `start` to the end of its die.
    pub fn rest_of_die(&self, start: usize) -> Range<usize> {
        start..start + same_die(self.steps.get(start..).unwrap_or_default()).len()
    }

    /// How many dies from `start` on have something to run.
    pub(crate) fn count_dies(&self, start: usize) -> i32 {
        let dies = self.steps.get(start..).unwrap_or_default().chunk_by(|a, b| a.die == b.die);
        dies.filter(|steps| steps.iter().any(Step::is_on)).count() as i32
    }

    /// Tells this schedule from any other, wherever its macro files lie.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut sum = Checksum::default();
        for Step { die, subsite, macro_file, state, .. } in &self.steps {
            let (x, y, state) = (die.x.to_le_bytes(), die.y.to_le_bytes(), [*state as u8]);
            let parts: [&[u8]; 6] =
                [die.id.as_bytes(), &x, &y, subsite.as_bytes(), &state, stem(macro_file).as_bytes()];
            sum = parts.into_iter().fold(sum, Checksum::with);
        }
        sum.0
    }
}

/// The first of `steps`, and those that follow it on the same die.
pub(crate) fn same_die(steps: &[Step]) -> &[Step] {
    steps.chunk_by(|a, b| a.die == b.die).next().unwrap_or_default()
}

/// The difference between two schedules.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Splice {
    at: usize,
    removed: usize,
    added: Vec<Step>,
}

impl Splice {
    pub fn between(old: &[Step], new: &[Step]) -> Option<Self> {
        let at = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[at..], &new[at..]);
        let kept = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let (removed, added) = (old.len() - kept, new[..new.len() - kept].to_vec());
        (removed > 0 || !added.is_empty()).then_some(Self { at, removed, added })
    }

    /// Returns whether it fits. Macros keep the paths that `steps` has for them, since the earlier run may have
    /// been started in another directory.
    pub fn apply(&self, steps: &mut Vec<Step>) -> bool {
        let Some(end) = self.at.checked_add(self.removed).filter(|&end| end <= steps.len()) else {
            return false;
        };
        let mut files: Vec<Name> = steps.iter().map(|step| step.macro_file.clone()).collect();
        files.sort();
        files.dedup();
        let relocated = self.added.iter().map(|step| {
            let same_path = files.iter().find(|file| **file == step.macro_file);
            let known = same_path.or_else(|| files.iter().find(|file| stem(file) == stem(&step.macro_file)));
            Step { macro_file: known.unwrap_or(&step.macro_file).clone(), ..step.clone() }
        });
        steps.splice(self.at..end, relocated);
        true
    }
}
