//! Rewrites the dialects' many ways of writing an element into the one that `build` reads.

use super::fields::{Fields, words};

pub(super) fn fields(text: &str) -> Result<Fields, String> {
    match text.as_bytes()[0] {
        // The `=` is optional in a source's value.
        b'v' | b'i' => Fields::split(&text.replace('=', " ")),
        b'e' | b'g' => Fields::split(&controlled_source(text)),
        b'd' | b'q' | b'j' | b'm' | b'z' => Fields::split(&semiconductor(text)),
        b'r' | b'c' | b'l' | b'b' => Fields::split(&without_flags(text, 3, &["noiseless", "nojacob"])),
        _ => Fields::split(text),
    }
}

/// Drops these words wherever they stand from the word number `first` on.
fn without_flags(text: &str, first: usize, flags: &[&str]) -> String {
    let kept =
        text.split_whitespace().enumerate().filter(|(index, word)| *index < first || !flags.contains(word));
    kept.map(|(_, word)| word).collect::<Vec<_>>().join(" ")
}

/// `off` only guides SPICE's first guess, and `thermal` says what the number of nodes says too. PSpice puts a
/// substrate node's name in brackets.
fn semiconductor(text: &str) -> String {
    let plain = without_flags(text, if text.starts_with('d') { 4 } else { 5 }, &["off", "thermal"]);
    match plain.split_whitespace().nth(4) {
        Some(node) if text.starts_with('q') && node.starts_with('[') => {
            plain.replacen(&format!(" {node}"), &format!(" {}", node.trim_matches(['[', ']'])), 1)
        }
        _ => plain,
    }
}

/// Splits a card after its first `count` words.
fn split_after(text: &str, count: usize) -> (&str, &str) {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | '(' | ')');
    let mut rest = text;
    for _ in 0..count {
        rest = rest.trim_start_matches(is_separator).trim_start_matches(|c| !is_separator(c));
    }
    rest = rest.trim_start_matches(is_separator);
    (&text[..text.len() - rest.len()], rest)
}

/// What follows `keyword` and an optional `=`, if the text starts with that whole word.
fn after<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let rest = text.strip_prefix(keyword).filter(|rest| rest.starts_with([' ', '\t', '=', '{', '(']))?;
    Some(rest.trim_start().trim_start_matches('=').trim_start())
}

/// Splits after the brace or parenthesis that closes the one that the text starts with.
fn split_group(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from(matches!(c, '{' | '(')) - i32::from(matches!(c, '}' | ')'));
        depth <= 0 && (c.is_whitespace() || matches!(c, '}' | ')' | '='))
    });
    let end = end.map_or(text.len(), |at| at + usize::from(text[at..].starts_with(['}', ')'])));
    text.split_at(end)
}

/// `VALUE {x}`, PSpice's `TABLE {x} = (0,0) (1,2)` and LTspice's `plus minus table=(0 0 1 2)` all become `value=`.
fn controlled_source(text: &str) -> String {
    let table = |head: &str, input: &str, points: &str| {
        let points = words(points.trim_start().trim_start_matches('=')).join(",");
        format!("{head} value={{table({input},{points})}}")
    };
    let (head, rest) = split_after(text, 3);
    if let Some(formula) = after(rest, "value") {
        return format!("{head} value={formula}");
    }
    if let Some(rest) = after(rest, "table") {
        let (input, points) = match rest.strip_prefix(['v', 'i']).filter(|probe| probe.starts_with('(')) {
            Some(probe) => rest.split_at(1 + split_group(probe).0.len()),
            None => split_group(rest),
        };
        return table(head, input, points);
    }
    let (controls, tail) = split_after(rest, 2);
    if let Some(points) = after(tail, "table").or_else(|| after(tail, "tbl")) {
        return table(head, &format!("v({})", words(controls).join(",")), points);
    }
    // Kept for `build` to refuse by name.
    let unsupported = ["laplace", "freq", "chebyshev"];
    match unsupported.into_iter().find(|kind| after(rest, kind).or_else(|| after(tail, kind)).is_some()) {
        Some(kind) => format!("{head} {kind}"),
        None => text.to_owned(),
    }
}

/// The elements whose current this card may read: those in an `i()`, and the controls of `F`, `H` and `W`.
pub(super) fn currents_read(text: &str) -> Vec<&str> {
    let mut names =
        if text.starts_with(['f', 'h', 'w']) { words(split_after(text, 3).1) } else { Vec::new() };
    for (at, _) in text.match_indices('(') {
        let stem = text[..at].trim_end().strip_suffix('i');
        if stem.is_some_and(|stem| !stem.ends_with(|c: char| c.is_alphanumeric() || c == '_')) {
            names.extend(text[at + 1..].split([')', '(']).next().map(str::trim));
        }
    }
    names
}
