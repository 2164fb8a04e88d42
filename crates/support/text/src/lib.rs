//! Decodes text files as people save them: UTF-8, UTF-16 or Latin-1, with any line ending.
#![forbid(unsafe_code)]

pub mod draft;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Why a text file could not be read.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("{}: larger than the limit of {limit} bytes", path.display())]
    TooLarge { path: PathBuf, limit: u64 },
}

/// How a file's characters are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, in which bytes that are not valid count as Latin-1.
    Bytes,
    Utf16Le,
    Utf16Be,
}

/// The encoding that a file's first bytes show, and the length of its byte-order mark.
pub fn sniff(head: &[u8]) -> (Encoding, usize) {
    match *head {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Le, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Be, 2),
        [1..=255, 0, 1..=255, 0, ..] => (Encoding::Utf16Le, 0),
        [0, 1..=255, 0, 1..=255, ..] => (Encoding::Utf16Be, 0),
        _ => (Encoding::Bytes, 0),
    }
}

/// UTF-8 text in which each invalid byte is read as Latin-1, since edited files mix the two.
pub fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks::<2>().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A whole file's text, with `\n` line endings and without a byte-order mark or a DOS end-of-file mark.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = sniff(bytes);
    let body = &bytes[mark..];
    let mut text = match encoding {
        Encoding::Bytes => utf8_or_latin1(body),
        Encoding::Utf16Le => utf16(body, u16::from_le_bytes),
        Encoding::Utf16Be => utf16(body, u16::from_be_bytes),
    };
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// Reads and decodes a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|source| ReadError::Io { path: path.to_owned(), source })?;
    if bytes.len() as u64 > limit {
        return Err(ReadError::TooLarge { path: path.to_owned(), limit });
    }
    Ok(decode(&bytes))
}

/// How a spreadsheet has spoiled a file of comma-separated lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Misformed {
    #[error("fields are separated by {0:?}; save the file with commas")]
    Separator(&'static str),
    #[error(
        "lines end in \";\", as a spreadsheet pads them; save the file with commas and nothing after the last field"
    )]
    Padding,
    #[error(
        "the whole line is in quotes, as a spreadsheet saves one column; give each field a column of its own"
    )]
    Quoted,
}

/// What is wrong with a line that is an `<EOH>` marker or starts with a key that `is_key` knows.
pub fn misformed(line: &str, is_key: impl Fn(&str) -> bool) -> Option<Misformed> {
    let at = line.find([',', ';', '\t', '|'])?;
    let (key, rest) = (line[..at].trim(), line[at..].trim_start_matches('\t'));
    let bare = key.trim_matches('"').trim();
    if bare.eq_ignore_ascii_case("<EOH>") {
        return rest.starts_with(';').then_some(Misformed::Padding);
    }
    let fault = if rest.trim_start().starts_with(',') {
        (key.starts_with('"') && !key.ends_with('"')).then_some(Misformed::Quoted)
    } else {
        [";", "\t", "|"].into_iter().find(|&mark| line[at..].starts_with(mark)).map(Misformed::Separator)
    };
    fault.filter(|_| is_key(bare))
}

/// As much of a user's text as belongs in a message, with what a terminal would obey escaped.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 60;
    let short: String = text.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    short.replace("\\'", "'") + if text.chars().nth(SHOWN).is_some() { "..." } else { "" }
}

/// An [`excerpt`] in double quotes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

/// A message that quotes a file, made fit for a terminal: no control characters, and no middle if it is long.
pub fn abridge(message: &str) -> String {
    const END_BYTES: usize = 300;
    let printable = |text: &str| text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "?");
    if message.len() <= 2 * END_BYTES {
        return printable(message);
    }
    let (head, tail) =
        (message.floor_char_boundary(END_BYTES), message.ceil_char_boundary(message.len() - END_BYTES));
    format!("{} ... {}", printable(&message[..head]), printable(&message[tail..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_reads_the_same() {
        let clean = "R1 10\u{b5}\nend\n";
        let le: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let be: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms = [
            b"R1 10\xb5\r\nend\r\n\x1a".to_vec(),
            b"\xef\xbb\xbfR1 10\xc2\xb5\rend\r".to_vec(),
            [&[0xFF, 0xFE], le.as_slice()].concat(),
            [&[0xFE, 0xFF], be.as_slice()].concat(),
            le,
            be,
        ];
        for form in forms {
            assert_eq!(decode(&form), clean, "{form:?}");
        }
    }

    #[test]
    fn a_long_message_keeps_both_ends() {
        assert_eq!(abridge("key `\x1b[2J`"), "key `?[2J`");
        let short = abridge(&format!("key `{}` is unknown", "\u{b5}".repeat(10_000)));
        assert!(
            short.starts_with("key `") && short.ends_with("` is unknown") && short.len() < 700,
            "{short}"
        );
    }

    #[test]
    fn an_endless_file_is_refused() {
        assert!(matches!(read(Path::new("/dev/zero"), 1000), Err(ReadError::TooLarge { limit: 1000, .. })));
    }
}
