//! The words of the macro language.

use std::fmt;

use crate::LineError;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Text(String),
    /// An identifier; `device.name` is one name.
    Name(String),
    Symbol(&'static str),
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => write!(f, "`{value}`"),
            Self::Text(text) => write!(f, "`\"{text}\"`"),
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Symbol(symbol) => write!(f, "`{symbol}`"),
        }
    }
}

const SYMBOLS: [&str; 22] = [
    "<=", ">=", "==", "!=", "<", ">", "=", "+", "-", "*", "/", "%", "^", "&", "(", ")", "[", "]", "{", "}",
    ",", ";",
];

/// Splits one line, whose comments are already gone.
pub(super) fn tokens(line: &str) -> Result<Vec<Token>, LineError> {
    let (mut rest, mut tokens) = (line.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let (token, length) = match first {
            '0'..='9' | '.' => number(rest)?,
            '"' => quoted(rest, '"').map(|(text, length)| (Token::Text(text), length))?,
            '\'' => match quoted(rest, '\'')? {
                (text, length) if text.len() == 1 => (Token::Number(text.as_bytes()[0].into()), length),
                (text, _) => return Err(LineError::NotACharacter(text)),
            },
            'a'..='z' | 'A'..='Z' | '_' => {
                let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
                (Token::Name(rest[..length].to_owned()), length)
            }
            _ => match SYMBOLS.iter().find(|&&symbol| rest.starts_with(symbol)) {
                Some(symbol) => (Token::Symbol(symbol), symbol.len()),
                None => return Err(LineError::StrayCharacter(first)),
            },
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '.'
}

fn number(text: &str) -> Result<(Token, usize), LineError> {
    let hex = text.starts_with("0x") || text.starts_with("0X");
    let mut previous = ' ';
    let length = text.find(|c: char| {
        let sign = !hex && matches!(c, '+' | '-') && matches!(previous, 'e' | 'E');
        previous = c;
        !is_word(c) && !sign
    });
    let word = &text[..length.unwrap_or(text.len())];
    let value = if hex {
        u32::from_str_radix(&word[2..], 16).ok().map(f64::from)
    } else {
        word.trim_end_matches(['f', 'F', 'l', 'L', 'u', 'U'])
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
    };
    Ok((Token::Number(value.ok_or_else(|| LineError::NotANumber(word.to_owned()))?), word.len()))
}

fn quoted(text: &str, quote: char) -> Result<(String, usize), LineError> {
    let (mut value, mut chars) = (String::new(), text.char_indices().skip(1));
    while let Some((at, c)) = chars.next() {
        match c {
            _ if c == quote => return Ok((value, at + 1)),
            '\\' => match chars.next().map(|(_, escaped)| escaped) {
                Some('n') => value.push('\n'),
                Some('r') => value.push('\r'),
                Some('t') => value.push('\t'),
                Some('0') => value.push('\0'),
                Some(same @ ('\\' | '"' | '\'')) => value.push(same),
                other => value.extend(['\\'].into_iter().chain(other)),
            },
            _ => value.push(c),
        }
    }
    Err(LineError::OpenQuote(quote))
}
