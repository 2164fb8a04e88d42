//! Expands a wafer plan over a wafer description into a schedule.

use std::collections::HashMap;

use crate::{Die, MAX_STEPS, Name, Pairing, Result, Step, StepState, Stop};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{file} has no pattern `{name}`")]
    NoPattern { file: String, name: String },
    #[error("{file} has no subsite `{name}`")]
    NoSubsite { file: String, name: String },
}

/// Where a wafer's dies and subsites are.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    pub file: String,
    pub patterns: Vec<Pattern>,
    pub projects: Vec<Project>,
    /// Each die has only the subsites of its own project.
    pub is_multi_project: bool,
    /// The dies are visited in alternating rows, not in the order of the file.
    pub is_optimised: bool,
}

#[derive(Debug, Clone)]
pub struct Pattern {
    pub name: String,
    /// Each with its project.
    pub dies: Vec<(Die, Name)>,
}

#[derive(Debug, Clone)]
pub struct Project {
    pub name: String,
    pub subsites: Vec<(String, (f32, f32))>,
}

/// A macro of a wafer plan.
#[derive(Debug, Clone)]
pub struct Line {
    pub macro_file: Name,
    pub subsite: Name,
    pub pattern: String,
}

/// A die with its project, and the lines of the wafer plan that run on it.
type Planned<'a> = (&'a (Die, Name), Vec<usize>);

impl Layout {
    pub fn pattern(&self, name: &str) -> std::result::Result<&Pattern, Error> {
        let found = self.patterns.iter().find(|pattern| pattern.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| Error::NoPattern { file: self.file.clone(), name: name.to_owned() })
    }

    /// Where a subsite lies in a die of any project. A blank id stands for the die's origin.
    pub fn subsite(&self, id: &str) -> std::result::Result<(f32, f32), Error> {
        self.offset(None, id).ok_or_else(|| Error::NoSubsite { file: self.file.clone(), name: id.to_owned() })
    }

    fn offset(&self, project: Option<&str>, id: &str) -> Option<(f32, f32)> {
        let projects = self.projects.iter().filter(|it| project.is_none_or(|name| it.name == name));
        let found = projects.flat_map(|it| &it.subsites).find(|subsite| subsite.0 == id);
        found.map(|subsite| subsite.1).or(id.is_empty().then_some((0.0, 0.0)))
    }

    /// With `by_subsite`, each die's macros are grouped by subsite.
    pub fn expand(&self, lines: &[Line], by_subsite: bool, pairing: Option<Pairing>) -> Result<Vec<Step>> {
        let mut dies = self.merge_patterns(lines)?;
        if self.is_optimised {
            snake(&mut dies);
        }
        if let Some(Pairing { offset, follows_first_release: true }) = pairing {
            dies = put_pairs_together(dies, offset);
        }
        let mut steps = Vec::new();
        for ((die, project), mut wanted) in dies {
            wanted.sort_unstable();
            wanted.dedup();
            if by_subsite {
                let first_of_subsite =
                    |line: usize| lines.iter().position(|it| it.subsite == lines[line].subsite);
                wanted.sort_by_cached_key(|&line| first_of_subsite(line));
            }
            for Line { macro_file, subsite, .. } in wanted.into_iter().map(|line| &lines[line]) {
                if let Some(offset) = self.offset(self.is_multi_project.then_some(project), subsite) {
                    let (die, subsite, macro_file) = (die.clone(), subsite.clone(), macro_file.clone());
                    steps.push(Step { die, subsite, offset, macro_file, state: StepState::On });
                }
            }
        }
        Ok(steps)
    }

    /// The dies in the order of the description. One that is in several patterns is visited once.
    fn merge_patterns(&self, lines: &[Line]) -> Result<Vec<Planned<'_>>> {
        let mut pattern_of = Vec::new();
        for line in lines {
            pattern_of.push(&self.pattern(&line.pattern)?.name);
            self.subsite(&line.subsite)?;
        }
        let (mut dies, mut index_at, mut total) = (Vec::<Planned>::new(), HashMap::new(), 0);
        for pattern in &self.patterns {
            let wanted: Vec<usize> =
                (0..lines.len()).filter(|&line| *pattern_of[line] == pattern.name).collect();
            for die in pattern.dies.iter().filter(|_| !wanted.is_empty()) {
                let index = *index_at.entry(die.0.place()).or_insert(dies.len());
                if index == dies.len() {
                    dies.push((die, Vec::new()));
                }
                dies[index].1.extend(&wanted);
                total += wanted.len();
                if total > MAX_STEPS {
                    return Err(Stop::TooManySteps);
                }
            }
        }
        Ok(dies)
    }
}

/// Row by row, turning at each end, which keeps the prober's steps short.
fn snake(dies: &mut [Planned]) {
    dies.sort_by(|((a, _), _), ((b, _), _)| a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x)));
    for row in dies.chunk_by_mut(|((a, _), _), ((b, _), _)| a.y == b.y).skip(1).step_by(2) {
        row.reverse();
    }
}

/// The first release put each die directly before the one that the second site then covered.
fn put_pairs_together(dies: Vec<Planned>, (dx, dy): (i32, i32)) -> Vec<Planned> {
    let order: Vec<&Die> = dies.iter().map(|((die, _), _)| die).collect();
    let mut left: HashMap<_, Planned> = order.iter().map(|die| die.place()).zip(dies).collect();
    let mut paired = Vec::new();
    for die in order {
        let place =
            |n: f32| Die { x: die.x + n * dx as f32, y: die.y + n * dy as f32, ..die.clone() }.place();
        // Counting from the start of an unbroken run of dies leaves the fewest without a partner.
        let before = (1..=left.len()).take_while(|&n| left.contains_key(&place(-(n as f32)))).count();
        if left.contains_key(&die.place()) {
            let first = if before % 2 == 1 { -1.0 } else { 0.0 };
            paired.extend([place(first), place(first + 1.0)].iter().filter_map(|at| left.remove(at)));
        }
    }
    paired
}
