//! Splits a card into words and `name=value` assignments.

use std::sync::OnceLock;

use super::expression::{self, Expression};

/// A word of a card. It is parsed as an expression when first needed, since most of a foundry's library
/// is never used.
#[derive(Debug)]
pub(crate) struct Word {
    pub text: String,
    parsed: OnceLock<Box<Result<Expression, String>>>,
}

impl Word {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), parsed: OnceLock::new() }
    }

    pub fn expression(&self) -> Result<&Expression, String> {
        (**self.parsed.get_or_init(|| Box::new(expression::parse(&self.text)))).as_ref().map_err(Clone::clone)
    }
}

/// The parts of a card.
#[derive(Debug, Default)]
pub(crate) struct Fields {
    pub words: Vec<Word>,
    pub assignments: Vec<(String, Word)>,
}

impl Fields {
    /// A value runs up to the next name, so that `a = b + c d = 1` has two assignments.
    pub fn split(text: &str) -> Result<Self, String> {
        let mut fields = Self::default();
        let mut pending: Option<&str> = None;
        let mut start = 0;
        let mut close = |name: Option<&str>, body: &str| {
            let body = body.trim_end().trim_end_matches("params:");
            let body = body.trim_matches(|c: char| c.is_whitespace() || c == ',');
            match name {
                None => fields.words = words(body).into_iter().map(Word::new).collect(),
                Some(name) if body.is_empty() => return Err(format!("`{name}=` has no value")),
                Some(name) => fields.assignments.push((name.to_owned(), Word::new(body))),
            }
            Ok(())
        };
        for at in assignment_signs(text) {
            let before = text[start..at].trim_end();
            // The name may carry arguments, as in `v(out)=1` and `f(x)=x*x`.
            let stem = before.rfind('(').filter(|_| before.ends_with(')')).map_or(before, |at| &before[..at]);
            let body =
                stem.trim_end().trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
            if body.len() == stem.trim_end().len() {
                return Err("`=` has no name before it".into());
            }
            close(pending, body)?;
            pending = Some(&before[body.len()..]);
            start = at + 1;
        }
        close(pending, &text[start..])?;
        Ok(fields)
    }

    pub fn assigned(&self, name: &str) -> Option<&Word> {
        self.assignments.iter().rev().find(|(known, _)| known == name).map(|(_, value)| value)
    }
}

/// Where `=` stands alone, and not as part of a comparison or inside braces.
fn assignment_signs(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let mut depth = 0_u32;
    (0..bytes.len()).filter(move |&at| {
        depth = (depth + u32::from(bytes[at] == b'{')).saturating_sub(u32::from(bytes[at] == b'}'));
        bytes[at] == b'='
            && depth == 0
            && bytes.get(at + 1) != Some(&b'=')
            && (at == 0 || !b"=<>!".contains(&bytes[at - 1]))
    })
}

/// Splits at spaces, commas and parentheses, except within braces and quotes.
pub(crate) fn words(text: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0_u32, false);
    let separates = |c: char| {
        match c {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            '\'' => quoted = !quoted,
            _ => {}
        }
        depth == 0 && !quoted && (c.is_whitespace() || matches!(c, ',' | '(' | ')'))
    };
    text.split(separates).filter(|word| !word.is_empty() && *word != "params:").collect()
}
