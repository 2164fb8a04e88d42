//! Test macros (`.ktm`): C-like statements, with their settings in marked comments.

mod comments;
mod syntax;
mod token;

use std::collections::HashMap;

pub use syntax::{
    Argument, Call, Expression, MAX_DEPTH, MAX_ELEMENTS, MAX_LINE_BYTES, Operator, Statement,
    parse_expression,
};

use crate::LineError;
use crate::data::{Item, item};
use crate::records::{Record, choice, fitting};
use crate::{Reference, Report, Scalar};
use comments::Block;
use syntax::Line;

/// Leaves room for `[999999]` in a result id.
const NAME_SIZE: usize = 121;
/// All the variables of one macro together.
const MAX_TOTAL_ELEMENTS: usize = 2 * MAX_ELEMENTS;
/// Without comments. A statement takes many times more room in memory than in the file.
const MAX_CODE_BYTES: usize = 4 << 20;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Plot {
    #[default]
    Off,
    X,
    Y,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub scalar: Scalar,
    pub length: usize,
    /// Whether it goes into the result list. A working variable such as `int ki_loopcount;` does not.
    pub is_result: bool,
    pub log: bool,
    pub user: bool,
    pub plot: Plot,
}

impl Variable {
    /// A logged result.
    pub fn result(name: &str, scalar: Scalar, length: usize) -> Self {
        Self {
            name: name.to_owned(),
            scalar,
            length,
            is_result: true,
            log: true,
            user: false,
            plot: Plot::Off,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Macro {
    /// The wafer description that the macro was written with.
    pub wafer: Option<Reference>,
    pub subsite: Option<Reference>,
    pub probe_card: Option<Reference>,
    pub libraries: Vec<Reference>,
    pub defines: HashMap<String, Expression>,
    pub constants: Vec<Item>,
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
    /// The statements as written, one line each, without comments.
    pub listing: String,
}

pub fn parse(text: &str, report: &mut Report) -> Macro {
    let (code, blocks) = comments::split(text, report);
    if code.lines().map(|line| line.trim().len()).sum::<usize>() > MAX_CODE_BYTES {
        report.error(0, format_args!("the macro has more than {} MiB of statements", MAX_CODE_BYTES >> 20));
        return Macro::default();
    }
    let mut reader = Reader::default();
    for (line, text) in (1..).zip(code.lines().map(str::trim)).filter(|(_, text)| !text.is_empty()) {
        report.check(line, reader.code(text, line));
    }
    // Without log settings every result is logged; with them, only what they say.
    let is_log = |block: &Block| block.title.contains("PLOT AND LOG");
    if blocks.iter().any(is_log) {
        reader.parsed.variables.iter_mut().for_each(|variable| variable.log = false);
    }
    for block in blocks.iter().filter(|block| !block.title.contains(" FOR ")) {
        let filled = block.lines.iter().filter(|(_, text)| !text.is_empty());
        let records: Vec<Record> = filled.map(|&(line, text)| Record { line, text }).collect();
        let reference = |record: &Record| Reference::new(record.text, record.line);
        if block.title.contains("SUBSITE NAME") {
            reader.parsed.wafer = records.first().filter(|_| records.len() > 1).and_then(reference);
            reader.parsed.subsite = subsite(block, &records).and_then(reference);
        } else if block.title.contains("PROBE CARD") {
            reader.parsed.probe_card = records.first().and_then(reference);
        } else if block.title.contains("CONSTANTS SETTINGS") {
            reader
                .parsed
                .constants
                .extend(records.iter().filter_map(|record| report.check(record.line, item(record))));
        } else if block.title.contains("USRLIB") {
            for record in &records {
                let names = record.fields().into_iter();
                reader.parsed.libraries.extend(names.filter_map(|name| Reference::new(name, record.line)));
            }
        } else if is_log(block) {
            for record in &records {
                report.check(record.line, reader.log_setting(record));
            }
        }
    }
    reader.parsed
}

/// The second of two names. A lone name is the subsite only if it stands where the second belongs.
fn subsite<'a>(block: &Block, records: &'a [Record<'a>]) -> Option<&'a Record<'a>> {
    match records {
        [_, second, ..] => Some(second),
        [only] => (block.lines.get(2).map(|&(line, _)| line) == Some(only.line)).then_some(only),
        [] => None,
    }
}

#[derive(Default)]
struct Reader {
    parsed: Macro,
    index_of: HashMap<String, usize>,
    elements: usize,
}

impl Reader {
    fn code(&mut self, text: &str, line: usize) -> Result<(), LineError> {
        if let Some(directive) = text.strip_prefix('#') {
            return self.directive(directive.trim_start());
        }
        let statements_before = self.parsed.statements.len();
        for part in syntax::parse_line(text, line)? {
            match part {
                Line::Statement(statement) => self.parsed.statements.push(statement),
                Line::Declaration { scalar, name, length, initial } => {
                    self.declare(&name, scalar, length)?;
                    let values = match initial {
                        Some(Expression::List(values)) => values,
                        other => other.into_iter().collect(),
                    };
                    self.parsed.statements.extend((0..).zip(values).map(|(index, value)| {
                        let target = Some((name.clone(), Expression::Number(f64::from(index))));
                        Statement { line, target, value }
                    }));
                }
            }
        }
        if self.parsed.statements.len() > statements_before {
            self.parsed.listing.extend([text, "\n"]);
        }
        Ok(())
    }

    fn directive(&mut self, text: &str) -> Result<(), LineError> {
        if text.starts_with("include") {
            return Ok(());
        }
        let definition =
            text.strip_prefix("define").and_then(|rest| rest.trim().split_once(char::is_whitespace));
        match definition {
            Some((name, value)) if !name.contains('(') => {
                self.parsed.defines.insert(name.to_owned(), parse_expression(value)?);
                Ok(())
            }
            _ => Err(LineError::expected("`#define NAME value`", &format!("#{text}"))),
        }
    }

    fn declare(&mut self, name: &str, scalar: Scalar, length: Option<usize>) -> Result<(), LineError> {
        let is_result = match scalar {
            Scalar::Char => false,
            Scalar::Int | Scalar::Long => length.is_some(),
            Scalar::Float | Scalar::Double => true,
        };
        let variable = Variable::result(&fitting(name, "the name", NAME_SIZE)?, scalar, length.unwrap_or(1));
        if let Some(&index) = self.index_of.get(name) {
            // A result that is assigned twice may be declared twice.
            let first = &self.parsed.variables[index];
            let same = (first.scalar, first.length) == (scalar, variable.length);
            return if same { Ok(()) } else { Err(LineError::Redeclared(name.to_owned())) };
        }
        self.elements += variable.length;
        if self.elements > MAX_TOTAL_ELEMENTS {
            return Err(LineError::TooMany {
                subject: "the variables hold",
                most: MAX_TOTAL_ELEMENTS,
                things: "elements",
            });
        }
        self.index_of.insert(name.to_owned(), self.parsed.variables.len());
        self.parsed.variables.push(Variable { is_result, log: is_result, ..variable });
        Ok(())
    }

    fn log_setting(&mut self, record: &Record) -> Result<(), LineError> {
        let fields = record.fields();
        let [name, plot, log, ref rest @ ..] = fields[..] else {
            return Err(LineError::expected("`name,plot,log,size,user`", record.text));
        };
        let index = self.index_of.get(name).ok_or_else(|| LineError::Undeclared(name.to_string()))?;
        let variable = &mut self.parsed.variables[*index];
        let plots = [("PLOT_OFF", Plot::Off), ("PLOT_X", Plot::X), ("PLOT_Y", Plot::Y), ("PLOT_ON", Plot::Y)];
        variable.plot = choice(plot, "the plot setting", &plots)?;
        variable.log = choice(log, "the log setting", &[("LOG_ON", true), ("LOG_OFF", false)])?;
        if let Some(user) = rest.get(1).filter(|user| !user.is_empty()) {
            variable.user = choice(user, "the user setting", &[("USER_ON", true), ("USER_OFF", false)])?;
        }
        variable.is_result = variable.scalar != Scalar::Char || variable.length == 1;
        Ok(())
    }
}
