//! Sorts cards into definitions, elements and settings.

use std::collections::HashSet;
use std::sync::Arc;

use super::dialect::Dialect;
use super::expression::excerpt;
use super::fields::{Fields, Word, words};
use super::model_card::ModelCard;
use super::source::{Card, END_OF_FILE};
use super::{Place, element};
use crate::NetlistError;

/// The deepest nesting of subcircuits, in their definitions and in their use.
pub(crate) const MAX_NESTING: usize = 40;

/// Analyses and output requests: the test program decides those.
const IRRELEVANT: [&str; 24] = [
    ".op",
    ".dc",
    ".ac",
    ".tran",
    ".tf",
    ".noise",
    ".disto",
    ".pz",
    ".sens",
    ".four",
    ".print",
    ".plot",
    ".probe",
    ".save",
    ".meas",
    ".measure",
    ".width",
    ".title",
    ".nodeset",
    ".backanno",
    ".protect",
    ".unprotect",
    ".distribution",
    ".watch",
];

/// The statements of the top level or of a subcircuit.
pub(crate) type Block = Vec<(Place, Statement)>;

#[derive(Debug)]
pub(crate) enum Statement {
    Element(Fields),
    Parameter(String, Word),
    Function(Function),
    Model(ModelCard),
    Subcircuit(Subcircuit),
    /// `.ic`: nodes and their voltages.
    Initial(Vec<(String, Word)>),
    If(Word),
    ElseIf(Word),
    Else,
    EndIf,
    /// A card in a subcircuit that could not be read, and why. It is an error only where it is used.
    Invalid(String),
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: String,
    pub arguments: Vec<String>,
    pub body: Word,
}

#[derive(Debug)]
pub(crate) struct Subcircuit {
    pub name: String,
    pub terminals: Vec<String>,
    pub defaults: Vec<(String, Word)>,
    pub body: Block,
}

/// What holds for the whole netlist, wherever it is written.
#[derive(Debug, Default)]
pub(crate) struct Settings {
    /// `.option`s, and `.temp` under the name `temp`.
    pub options: Vec<(Place, String, Word)>,
    pub globals: Vec<String>,
    /// `.option dialect`.
    pub dialect: Option<Dialect>,
    /// The names of the elements whose current some card reads.
    pub metered: HashSet<String>,
}

/// Gives the warnings too.
pub(super) fn parse(cards: Vec<Card>) -> Result<(Block, Settings, Vec<String>), NetlistError> {
    let mut parser = Parser::default();
    for Card { place, text } in cards {
        if text == END_OF_FILE {
            parser.end_file(&place);
        } else if let Err(cause) = parser.card(&place, &text) {
            parser.set_aside(&place, &text, cause)?;
        }
    }
    match parser.open.pop() {
        Some((place, subcircuit)) => Err(place.error(format!(".subckt {} has no .ends", subcircuit.name))),
        None => Ok((parser.top, parser.settings, parser.warnings)),
    }
}

#[derive(Default)]
struct Parser {
    top: Block,
    open: Vec<(Place, Subcircuit)>,
    settings: Settings,
    warnings: Vec<String>,
}

impl Parser {
    /// Keeps a card that cannot be read from stopping a netlist that may never use it.
    fn set_aside(&mut self, place: &Place, text: &str, cause: String) -> Result<(), NetlistError> {
        let is_element = text.starts_with(|c: char| c.is_ascii_alphabetic());
        if !self.open.is_empty() && self.open.len() < MAX_NESTING {
            self.push(place, Statement::Invalid(cause));
        } else if place.is_in_library() && self.open.is_empty() && !is_element && !text.starts_with(".opt") {
            self.warnings.push(format!("{place}: the card is ignored: {cause}"));
        } else {
            return Err(place.error(cause));
        }
        Ok(())
    }

    /// Closes the subcircuits that a library has left open, which would swallow the rest of the netlist.
    fn end_file(&mut self, end: &Place) {
        while let Some((place, subcircuit)) =
            self.open.pop_if(|(start, _)| Arc::ptr_eq(&start.file, &end.file))
        {
            let name = excerpt(&subcircuit.name);
            self.warnings.push(format!("{place}: .subckt {name} has no .ends, so it ends with its file"));
            self.push(&place, Statement::Subcircuit(subcircuit));
        }
    }

    fn push(&mut self, place: &Place, statement: Statement) {
        let block = self.open.last_mut().map_or(&mut self.top, |(_, subcircuit)| &mut subcircuit.body);
        block.push((place.clone(), statement));
    }

    fn card(&mut self, place: &Place, text: &str) -> Result<(), String> {
        if !text.starts_with(".model") {
            self.settings.metered.extend(element::currents_read(text).into_iter().map(String::from));
        }
        if text.starts_with(|c: char| c.is_alphabetic()) {
            self.push(place, Statement::Element(element::fields(text)?));
            return Ok(());
        }
        if text.starts_with(')') && text.chars().all(|c| c == ')' || c.is_whitespace()) {
            // The end of the card before, whose `+` has been left out.
            return Ok(());
        }
        if !text.starts_with('.') {
            return Err(format!("`{}` is not an element or a directive", excerpt(text)));
        }
        let (keyword, rest) =
            text.split_at(text.find(|c: char| c.is_whitespace() || c == '(').unwrap_or(text.len()));
        let rest = rest.trim();
        match keyword {
            ".param" | ".params" | ".parameter" => {
                for (name, value) in assignments(rest)? {
                    let statement = match name.contains('(') {
                        true => function(&name, value)?,
                        false => Statement::Parameter(name, value),
                    };
                    self.push(place, statement);
                }
            }
            ".func" => {
                let (head, body) = rest.split_once(')').ok_or(".func needs a name, arguments and a body")?;
                self.push(place, function(head, Word::new(body.trim_start().trim_start_matches('=')))?);
            }
            ".model" => self.push(place, Statement::Model(ModelCard::parse(rest)?)),
            ".subckt" if self.open.len() >= MAX_NESTING => {
                return Err(format!("subcircuits nested more than {MAX_NESTING} deep"));
            }
            ".subckt" => {
                let (fields, fault) = match Fields::split(rest) {
                    Ok(fields) => (fields, None),
                    Err(cause) => (Fields::split(rest.split('=').next().unwrap_or(rest))?, Some(cause)),
                };
                let mut words = fields.words.into_iter().map(|word| word.text);
                let name = words.next().ok_or(".subckt needs a name")?;
                let subcircuit = Subcircuit {
                    name,
                    terminals: words.collect(),
                    defaults: fields.assignments,
                    body: Vec::new(),
                };
                self.open.push((place.clone(), subcircuit));
                return fault.map_or(Ok(()), Err);
            }
            ".ends" => {
                let (place, subcircuit) = self.open.pop().ok_or(".ends without .subckt")?;
                self.push(&place, Statement::Subcircuit(subcircuit));
            }
            ".if" => self.push(place, Statement::If(Word::new(rest))),
            ".elseif" => self.push(place, Statement::ElseIf(Word::new(rest))),
            ".else" => self.push(place, Statement::Else),
            ".endif" => self.push(place, Statement::EndIf),
            ".ic" => self.push(place, initial(rest)?),
            ".global" => self.settings.globals.extend(words(rest).into_iter().map(String::from)),
            ".temp" => self.settings.options.push((
                place.clone(),
                "temp".into(),
                Word::new(rest.trim_start_matches('=')),
            )),
            ".option" | ".options" | ".opt" => {
                if words(rest).contains(&"badmos3") {
                    return Err("the option `badmos3` is not supported".into());
                }
                if words(rest).contains(&"wnflag") && !rest.contains('=') {
                    self.settings.options.push((place.clone(), "wnflag".into(), Word::new("1")));
                }
                for (name, value) in Fields::split(rest)?.assignments {
                    // Flags may follow a value.
                    let value = words(&value.text).first().map_or(Word::new(""), |first| Word::new(first));
                    if name == "dialect" {
                        let dialect = Dialect::ALL.into_iter().find(|dialect| dialect.name() == value.text);
                        self.settings.dialect =
                            Some(dialect.ok_or("the dialect is ngspice, pspice or ltspice")?);
                    }
                    self.settings.options.push((place.clone(), name, value));
                }
            }
            _ if IRRELEVANT.contains(&keyword) => {}
            _ => return Err(format!("`{}` is not supported", excerpt(keyword))),
        }
        Ok(())
    }
}

fn assignments(text: &str) -> Result<Vec<(String, Word)>, String> {
    let fields = Fields::split(text)?;
    match fields.words.as_slice() {
        [] => Ok(fields.assignments),
        // LTspice lets the `=` be left out.
        [name, value] if fields.assignments.is_empty() => {
            Ok(vec![(name.text.clone(), Word::new(&value.text))])
        }
        [word, ..] => Err(format!("expected name=value, found `{}`", excerpt(&word.text))),
    }
}

fn function(head: &str, body: Word) -> Result<Statement, String> {
    let mut names = words(head).into_iter().map(String::from);
    let name = names.next().ok_or("a function needs a name")?;
    Ok(Statement::Function(Function { name, arguments: names.collect(), body }))
}

fn initial(text: &str) -> Result<Statement, String> {
    let voltages = assignments(text)?.into_iter().map(|(probe, value)| match words(&probe).as_slice() {
        &["v", node] => Ok((node.to_owned(), value)),
        _ => Err(".ic takes v(node)=value".to_owned()),
    });
    voltages.collect::<Result<_, _>>().map(Statement::Initial)
}
