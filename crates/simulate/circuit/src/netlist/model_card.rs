//! The text of a `.model` card.

use std::sync::OnceLock;

use super::fields::Fields;

#[derive(Debug)]
pub(crate) struct ModelCard {
    pub name: String,
    /// Empty if the card leaves it to its base.
    pub kind: String,
    /// The model that this is "a kind of" (`AKO:`), whose parameters it starts from.
    pub base: Option<String>,
    body: String,
    fields: OnceLock<Result<Fields, String>>,
}

impl ModelCard {
    /// `text` is what follows `.model`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, rest) = text.split_once(char::is_whitespace).ok_or(".model needs a name and a type")?;
        let mut rest = rest.trim_start();
        let mut base = None;
        if let Some(after) = rest.strip_prefix("ako").and_then(|after| after.trim_start().strip_prefix(':')) {
            let after = after.trim_start();
            let end = after.find(|c: char| c.is_whitespace() || c == '(').unwrap_or(after.len());
            base = Some(after[..end].to_owned());
            rest = after[end..].trim_start();
        }
        let has_kind = !starts_with_assignment(rest);
        let end = rest.find(|c: char| !c.is_ascii_alphanumeric() || !has_kind).unwrap_or(rest.len());
        let (kind, body) = rest.split_at(end);
        Ok(Self { name: name.into(), kind: kind.into(), base, body: body.into(), fields: OnceLock::new() })
    }

    /// Split when first needed, since most of a library is never used.
    pub fn fields(&self) -> Result<&Fields, String> {
        let split = || Fields::split(&without_tolerances(&ungrouped(&self.body)));
        self.fields.get_or_init(split).as_ref().map_err(Clone::clone)
    }
}

/// Parentheses that follow no `=` or operator only group the parameters, and may close anywhere.
fn ungrouped(body: &str) -> String {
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
    plain
}

fn starts_with_assignment(text: &str) -> bool {
    let after_name =
        text.trim_start().trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start();
    after_name.starts_with('=') && !after_name.starts_with("==")
}

/// Drops PSpice's Monte Carlo tolerances, such as `dev=5%` and `lot/1/gauss 2%`, which leaves the nominal value.
fn without_tolerances(body: &str) -> String {
    let mut kept = Vec::new();
    let mut words = body.split_whitespace().peekable();
    while let Some(word) = words.next() {
        let is_tolerance = matches!(word.split(['/', '=']).next(), Some("dev" | "lot"))
            && kept
                .last()
                .is_some_and(|before: &&str| !before.ends_with(['=', '+', '-', '*', '/', '(', '{']));
        if !is_tolerance {
            kept.push(word);
        } else if word.ends_with('=') || !word.contains('=') {
            words.next_if_eq(&"=");
            words.next();
        }
    }
    kept.join(" ")
}
