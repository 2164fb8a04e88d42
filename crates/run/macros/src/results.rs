//! Turns a macro's variables into results.

use lpt_lot::{Name, Value};
use lpt_plan::ktm::Macro;
use lpt_special::NOT_MEASURED;

use crate::{Frame, Program};

/// The longest id that a result can have.
const LONGEST_ID: usize = 128;

/// A macro that is ready to run.
pub struct Test {
    pub source: Macro,
    pub program: Program,
    /// The file's name without its directory.
    pub name: String,
    /// Each result, with the variable and the element that give its value.
    results: Vec<(Value, usize, usize)>,
}

fn id(name: &str, element: Option<usize>) -> Name {
    let id = element.map_or_else(|| name.to_owned(), |element| format!("{name}[{element}]"));
    id[..id.floor_char_boundary(LONGEST_ID)].into()
}

fn loggable(value: Option<f64>) -> f32 {
    value.map(|value| value as f32).filter(|value| value.is_finite()).unwrap_or(NOT_MEASURED as f32)
}

impl Test {
    pub fn new(source: Macro, program: Program) -> Self {
        let mut results = Vec::new();
        for (index, variable) in
            program.variables.iter().enumerate().filter(|(_, variable)| variable.is_result)
        {
            let length = if program.open_ended.contains(&index) { 1 } else { variable.length };
            for element in 0..length {
                let id = id(&variable.name, (length > 1).then_some(element));
                results.push((
                    Value { id, value: 0.0, is_logged: variable.log, is_for_user: variable.user },
                    index,
                    element,
                ));
            }
        }
        let name = program.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { source, program, name, results }
    }

    pub fn logged_ids(&self) -> impl Iterator<Item = &str> {
        self.results.iter().filter(|(result, ..)| result.is_logged).map(|(result, ..)| &*result.id)
    }

    pub fn subsite(&self) -> &str {
        self.source.subsite.as_ref().map_or("", |subsite| &subsite.name)
    }

    /// The results of a run: its variables, and then the numbers that its modules have posted.
    pub fn results(&self, frame: &Frame) -> Vec<Value> {
        let own = self.results.iter().map(|(result, variable, element)| Value {
            value: loggable(frame.variable(*variable).get(*element)),
            ..result.clone()
        });
        let mut results: Vec<Value> = own.collect();
        for column in frame.posted.borrow().iter() {
            // A lot file's ids cannot hold commas, which a column's name may.
            let name = column.name.replace(|c: char| c == ',' || c.is_control(), "_");
            for (row, &value) in column.numbers.iter().enumerate() {
                let id = id(&name, (column.numbers.len() > 1).then_some(row));
                results.push(Value { id, value: loggable(Some(value)), is_logged: true, is_for_user: false });
            }
        }
        results
    }
}
