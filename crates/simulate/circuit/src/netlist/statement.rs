//! Sorts cards into definitions, elements and settings.

use std::sync::OnceLock;

use super::Place;
use super::expression::excerpt;
use super::fields::{Fields, Word, words};
use super::source::Card;
use crate::NetlistError;

/// The deepest nesting of subcircuits, in their definitions and in their use.
pub(crate) const MAX_NESTING: usize = 40;

/// Analyses and output requests: the test program decides those.
const IRRELEVANT: [&str; 22] = [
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
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: String,
    pub arguments: Vec<String>,
    pub body: Word,
}

#[derive(Debug)]
pub(crate) struct ModelCard {
    pub name: String,
    pub kind: String,
    body: String,
    fields: OnceLock<Result<Fields, String>>,
}

impl ModelCard {
    pub fn fields(&self) -> Result<&Fields, String> {
        self.fields.get_or_init(|| Fields::split(&self.body)).as_ref().map_err(Clone::clone)
    }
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
}

pub(super) fn parse(cards: Vec<Card>) -> Result<(Block, Settings), NetlistError> {
    let mut parser = Parser::default();
    for Card { place, text } in cards {
        parser.card(&place, &text).map_err(|cause| place.error(cause))?;
    }
    match parser.open.pop() {
        Some((place, subcircuit)) => Err(place.error(format!(".subckt {} has no .ends", subcircuit.name))),
        None => Ok((parser.top, parser.settings)),
    }
}

#[derive(Default)]
struct Parser {
    top: Block,
    open: Vec<(Place, Subcircuit)>,
    settings: Settings,
}

impl Parser {
    fn push(&mut self, place: &Place, statement: Statement) {
        let block = self.open.last_mut().map_or(&mut self.top, |(_, subcircuit)| &mut subcircuit.body);
        block.push((place.clone(), statement));
    }

    fn card(&mut self, place: &Place, text: &str) -> Result<(), String> {
        if !text.starts_with('.') {
            self.push(place, Statement::Element(Fields::split(&plain(text))?));
            return Ok(());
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
            ".model" => self.push(place, Statement::Model(model(rest)?)),
            ".subckt" if self.open.len() >= MAX_NESTING => {
                return Err(format!("subcircuits nested more than {MAX_NESTING} deep"));
            }
            ".subckt" => {
                let Fields { words, assignments: defaults } = Fields::split(rest)?;
                let mut words = words.into_iter().map(|word| word.text);
                let name = words.next().ok_or(".subckt needs a name")?;
                let subcircuit = Subcircuit { name, terminals: words.collect(), defaults, body: Vec::new() };
                self.open.push((place.clone(), subcircuit));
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
                for (name, value) in Fields::split(rest)?.assignments {
                    // Flags may follow a value.
                    let value = words(&value.text).first().map_or(Word::new(""), |first| Word::new(first));
                    self.settings.options.push((place.clone(), name, value));
                }
            }
            _ if IRRELEVANT.contains(&keyword) => {}
            _ => return Err(format!("`{}` is not supported", excerpt(keyword))),
        }
        Ok(())
    }
}

/// An element without the optional `=` in a source's value, and without `off`, which only guides SPICE's
/// first guess at a semiconductor's state.
fn plain(text: &str) -> String {
    if text.starts_with(['v', 'i']) {
        return text.replace('=', " ");
    }
    let is_semiconductor = text.starts_with(['d', 'q', 'j', 'm', 'z']);
    let first_option = if text.starts_with('d') { 4 } else { 5 };
    let words = text.split_whitespace().enumerate();
    let kept = words.filter(|&(index, word)| !(is_semiconductor && index >= first_option && word == "off"));
    kept.map(|(_, word)| word).collect::<Vec<_>>().join(" ")
}

fn assignments(text: &str) -> Result<Vec<(String, Word)>, String> {
    let fields = Fields::split(text)?;
    match fields.words.first() {
        Some(word) => Err(format!("expected name=value, found `{}`", excerpt(&word.text))),
        None => Ok(fields.assignments),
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

fn model(text: &str) -> Result<ModelCard, String> {
    let (name, rest) = text.split_once(char::is_whitespace).ok_or(".model needs a name and a type")?;
    let rest = rest.trim_start();
    let (kind, body) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len()));
    // Parentheses that follow no `=` or operator only group the parameters, and may close anywhere.
    let mut groups = Vec::new();
    let mut previous = ' ';
    let mut plain = String::with_capacity(body.len());
    for (at, c) in body.char_indices() {
        let is_grouping = match c {
            '(' => {
                let opens = !"=+-*/^(,{'".contains(previous) && starts_with_assignment(&body[at + 1..]);
                groups.push(opens || previous == ' ');
                opens || previous == ' '
            }
            ')' => groups.pop().unwrap_or(true),
            _ => false,
        };
        plain.push(if is_grouping { ' ' } else { c });
        if !c.is_whitespace() {
            previous = c;
        }
    }
    Ok(ModelCard { name: name.into(), kind: kind.into(), body: plain, fields: OnceLock::new() })
}

fn starts_with_assignment(text: &str) -> bool {
    let after_name =
        text.trim_start().trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start();
    after_name.starts_with('=') && !after_name.starts_with("==")
}
