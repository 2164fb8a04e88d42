//! Recipes (`.krf`): a cassette plan with the files and flags to run it with.

use crate::records::{Document, HeaderIs, Setting, unquote};
use crate::{Reference, Report};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Recipe {
    pub cassette_plan: Option<Reference>,
    pub wafer_description: Option<Reference>,
    pub limits: Option<Reference>,
    /// `usrField1` to `usrField32`, by number.
    pub user_fields: Vec<(u8, String)>,
    /// More `ktxe` flags, split into words.
    pub command_line: Vec<String>,
    pub command_line_at: usize,
}

pub fn parse(text: &str, report: &mut Report) -> Recipe {
    let document = Document::parse(text, HeaderIs::Required, report);
    let mut recipe = Recipe::default();
    for setting in document.only_section(&[], report).iter().map(Setting::of) {
        let field = setting.key.strip_prefix("usrfield").and_then(|number| number.parse().ok());
        match (setting.key.as_str(), field) {
            ("cpf", _) => recipe.cassette_plan = setting.reference(),
            ("wdf", _) => recipe.wafer_description = setting.reference(),
            ("klf", _) => recipe.limits = setting.reference(),
            ("command_line", _) => {
                recipe.command_line = report.check(setting.line, words(setting.value)).unwrap_or_default();
                recipe.command_line_at = setting.line;
            }
            (_, Some(number @ 1..=32)) => {
                recipe.user_fields.push((number, unquote(setting.value).to_owned()))
            }
            _ => setting.unknown(report),
        }
    }
    if recipe.cassette_plan.is_none() {
        report.error(0, "the recipe names no cassette plan: add a line `cpf,NAME.cpf`");
    }
    recipe
}

/// Splits at blanks outside quotes. Nothing is expanded: no shell sees this text.
fn words(line: &str) -> Result<Vec<String>, &'static str> {
    // A spreadsheet quotes the whole field.
    let line = if line.starts_with("\"-") { unquote(line).replace("\"\"", "\"") } else { line.to_owned() };
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in line.chars() {
        match quote {
            Some(open) if c == open => quote = None,
            None if c == '"' || c == '\'' => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            None if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    if quote.is_some() { Err("a quote in the command line is not closed") } else { Ok(words) }
}
