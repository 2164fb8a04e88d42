//! Separates a macro's code from its comments, in some of which the macro keeps its settings.

use crate::Report;

/// A comment that opens with `/*>>`.
pub(super) struct Block<'a> {
    /// The first line, in upper case with single blanks.
    pub title: String,
    /// The lines between the first and the closing one, with their numbers, blank ones included.
    pub lines: Vec<(usize, &'a str)>,
}

/// The code, on the lines that it had, and the marked comments.
pub(super) fn split<'a>(text: &'a str, report: &mut Report) -> (String, Vec<Block<'a>>) {
    let (mut code, mut blocks, mut line, mut rest) = (String::new(), Vec::new(), 1, text);
    let mut quote = None;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if quote.is_none() && rest.starts_with("/*") {
            let Some(end) = rest[2..].find("*/") else {
                report.error(line, "this comment is not closed");
                break;
            };
            let comment = &rest[2..2 + end];
            blocks.extend(
                comment.trim_start_matches([' ', '\t']).strip_prefix(">>").map(|body| block(body, line)),
            );
            let breaks = comment.matches('\n').count();
            code.push(' ');
            code.extend(std::iter::repeat_n('\n', breaks));
            line += breaks;
            length = end + 4;
        } else if quote.is_none() && rest.starts_with("//") {
            length = rest.find('\n').unwrap_or(rest.len());
        } else {
            match c {
                '\n' => (line, quote) = (line + 1, None),
                '\\' if rest[1..].starts_with(['"', '\'', '\\']) => length = 2,
                '"' | '\'' if quote.is_none() => quote = Some(c),
                _ if quote == Some(c) => quote = None,
                _ => {}
            }
            code.push_str(&rest[..length]);
        }
        rest = &rest[length..];
    }
    (code, blocks)
}

fn normal(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_uppercase()
}

fn block(body: &str, first_line: usize) -> Block<'_> {
    let mut lines = (first_line..).zip(body.lines().map(str::trim));
    let title = lines.next().map(|(_, title)| normal(title)).unwrap_or_default();
    let closes =
        |line: &str| ["END ", "KTM TEST MODULE END"].iter().any(|start| normal(line).starts_with(start));
    Block { title, lines: lines.take_while(|(_, line)| !closes(line)).collect() }
}
