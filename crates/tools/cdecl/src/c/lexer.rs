//! Splits C text into the tokens that declarations are made of.

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    /// A comment of one word right after the token: how our headers name parameters.
    pub note: Option<&'a str>,
}

/// Words that do not change how a function is called.
const NOISE: &[&str] = &[
    "__extension__",
    "__restrict",
    "__restrict__",
    "restrict",
    "volatile",
    "__volatile__",
    "register",
    "auto",
    "inline",
    "__inline",
    "__inline__",
    "_Noreturn",
    "__thread",
    "_Thread_local",
    "__stdcall",
    "_stdcall",
    "__cdecl",
    "WINAPI",
];
/// The same, with arguments in parentheses.
const NOISE_WITH_ARGUMENTS: &[&str] =
    &["__attribute__", "__attribute", "__asm__", "__asm", "asm", "__declspec"];

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

pub fn is_identifier(text: &str) -> bool {
    text.bytes().next().is_some_and(|first| !first.is_ascii_digit()) && text.bytes().all(is_word_byte)
}

/// The length of the line that `text` starts, with its continuation lines.
fn line_length(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !text[..at].ends_with('\\')).unwrap_or(text.len())
}

/// The length of a string or character constant. One that is not closed ends with its line.
fn literal_length(bytes: &[u8]) -> usize {
    let mut is_escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        if !is_escaped && (byte == bytes[0] || byte == b'\n') {
            return at + 1;
        }
        is_escaped = !is_escaped && byte == b'\\';
    }
    bytes.len()
}

/// A stretch of C text. Together, a text's pieces are all of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece<'a> {
    /// A name, a keyword or the digits of a number.
    Word(&'a str),
    /// A string or character constant, with its quotes.
    Literal(&'a str),
    /// A comment or white space.
    Blank(&'a str),
    Mark(&'a str),
}

impl<'a> Piece<'a> {
    pub fn text(self) -> &'a str {
        let (Self::Word(text) | Self::Literal(text) | Self::Blank(text) | Self::Mark(text)) = self;
        text
    }
}

/// Cuts up C text that has not been preprocessed, losing nothing, so that it can be edited.
pub fn pieces(mut text: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let run = |test: fn(u8) -> bool| text.bytes().take_while(|&byte| test(byte)).count();
        let (length, piece): (_, fn(_) -> _) = match text.as_bytes() {
            [] => return None,
            [b'/', b'/', ..] => (line_length(text), Piece::Blank),
            [b'/', b'*', ..] => (text[2..].find("*/").map_or(text.len(), |end| end + 4), Piece::Blank),
            bytes @ [b'"' | b'\'', ..] => (literal_length(bytes), Piece::Literal),
            [first, ..] if first.is_ascii_whitespace() => {
                (run(|byte| byte.is_ascii_whitespace()), Piece::Blank)
            }
            [first, ..] if is_word_byte(*first) => (run(is_word_byte), Piece::Word),
            _ => (1, Piece::Mark),
        };
        let (first, rest) = text.split_at(length);
        text = rest;
        Some(piece(first))
    })
}

pub(super) fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    // The depth of parentheses while the arguments of a noise word are passed over.
    let mut skipping: Option<usize> = None;
    loop {
        text = text.trim_start();
        let (length, is_token) = match text.as_bytes() {
            [] => return tokens,
            [b'#', ..] | [b'/', b'/', ..] => (line_length(text), false),
            [b'/', b'*', ..] => {
                let inside = text[2..].split("*/").next().unwrap_or_default();
                if let Some(last) = tokens.last_mut().filter(|_| is_identifier(inside.trim())) {
                    last.note.get_or_insert(inside.trim());
                }
                ((inside.len() + 4).min(text.len()), false)
            }
            bytes @ [b'"' | b'\'', ..] => (literal_length(bytes), true),
            [b'.', b'.', b'.', ..] => (3, true),
            [b'-', b'>', ..] => (2, true),
            bytes => (bytes.iter().take_while(|&&byte| is_word_byte(byte)).count().max(1), true),
        };
        let (word, rest) = text.split_at(length);
        text = rest;
        if !is_token || NOISE.contains(&word) {
            continue;
        }
        skipping = match (skipping, word) {
            (Some(depth), "(") => Some(depth + 1),
            (Some(1), ")") => None,
            (Some(depth @ 2..), ")") => Some(depth - 1),
            (Some(depth @ 1..), _) => Some(depth),
            _ if NOISE_WITH_ARGUMENTS.contains(&word) => Some(0),
            _ => {
                tokens.push(Token { text: word, note: None });
                None
            }
        };
    }
}
