//! Turns files into cards: comments, continuations, `.include` and `.lib`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::dialect::Reading;
use super::{File, Place};
use crate::NetlistError;

/// The most text that a netlist may hold, with all that it includes.
pub(super) const MAX_BYTES: u64 = 256 << 20;
const MAX_INCLUDE_DEPTH: usize = 32;
const MAX_INCLUDES: usize = 10_000;
/// A card or a value takes many times more room in memory than in the file.
const MAX_CARDS: usize = 1_000_000;
const MAX_VALUES: usize = 8_000_000;
const MAX_CARD_BYTES: usize = 4 << 20;

/// One logical line, in lower case.
#[derive(Debug)]
pub(super) struct Card {
    pub place: Place,
    pub text: String,
}

/// The text of the card that follows an included file's last one. No line of a file can be empty.
pub(super) const END_OF_FILE: &str = "";

/// The cards of a netlist whose first line is its title.
pub(super) fn cards(text: &str, name: &Path) -> Result<Vec<Card>, NetlistError> {
    let mut reader =
        Reader { cards: Vec::new(), open: Vec::new(), bytes: text.len() as u64, includes: 0, values: 0 };
    reader.read(text, name, None)?;
    Ok(reader.cards)
}

struct Reader {
    cards: Vec<Card>,
    /// The files and sections being included, outermost first.
    open: Vec<(PathBuf, Option<String>)>,
    bytes: u64,
    includes: usize,
    values: usize,
}

impl Reader {
    /// Reads a file's cards, or those of one `.lib` section. Returns whether that section was found.
    fn read(&mut self, text: &str, path: &Path, wanted: Option<&str>) -> Result<bool, NetlistError> {
        let is_top = self.open.is_empty();
        let mut section: Option<(String, Place)> = None;
        let mut control: Option<Place> = None;
        let mut found = false;
        let file = Arc::new(File { path: path.to_owned(), reading: Reading::of(text), is_library: !is_top });
        for Card { place, text } in logical_lines(text, &file)? {
            let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((&text, ""));
            let keyword = keyword.to_lowercase();
            let active = section.as_ref().map(|(name, _)| name.as_str()) == wanted;
            match keyword.as_str() {
                ".endc" => control = None,
                _ if control.is_some() => {}
                ".control" => control = Some(place),
                ".end" if is_top => break,
                ".end" => {}
                ".endl" => section = None,
                ".lib" => match file_and_rest(rest) {
                    (name, "") if !name.contains(['.', '/', '\\']) => {
                        let name = name.to_lowercase();
                        found |= Some(name.as_str()) == wanted;
                        section = Some((name, place));
                    }
                    (file, "") if active => self.include(&place, file, None)?,
                    (file, name) if active => self.include(&place, file, Some(name.to_lowercase()))?,
                    _ => {}
                },
                _ if !active => {}
                ".include" | ".inc" | ".incl" => match file_and_rest(rest) {
                    (file, "") => self.include(&place, file, None)?,
                    _ => return Err(place.error("a file name with spaces needs quotes")),
                },
                _ => self.keep(place, &text)?,
            }
        }
        if !is_top {
            self.cards.push(Card { place: Place { file, line: 0 }, text: END_OF_FILE.into() });
        }
        match (control, section) {
            (Some(place), _) => Err(place.error(".control has no .endc")),
            (_, Some((name, place))) => Err(place.error(format!(".lib {name} has no .endl"))),
            _ => Ok(found),
        }
    }

    fn keep(&mut self, place: Place, text: &str) -> Result<(), NetlistError> {
        if text.len() > MAX_CARD_BYTES {
            return Err(place.error(format!("the card is longer than {} MiB", MAX_CARD_BYTES >> 20)));
        }
        let mut parts = text.split('=');
        self.values += super::fields::words(parts.next().unwrap_or_default()).len() + parts.count();
        if self.cards.len() >= MAX_CARDS || self.values > MAX_VALUES {
            return Err(place.error(format!("more than {MAX_CARDS} cards or {MAX_VALUES} values")));
        }
        self.cards.push(Card { place, text: text.to_lowercase() });
        Ok(())
    }

    fn include(&mut self, place: &Place, file: &str, section: Option<String>) -> Result<(), NetlistError> {
        let path = place.file.path.parent().unwrap_or(Path::new("")).join(file.replace('\\', "/"));
        let entry = (path.canonicalize().unwrap_or_else(|_| path.clone()), section.clone());
        self.includes += 1;
        if self.open.contains(&entry) {
            return Err(place.error(format!("{file} includes itself")));
        }
        if self.open.len() >= MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
            return Err(place.error(format!(
                "more than {MAX_INCLUDES} includes, or includes nested more than {MAX_INCLUDE_DEPTH} deep"
            )));
        }
        // Opening a pipe or a terminal would wait for ever.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(place.error(format!("{} is not a file", path.display())));
        }
        let text = lpt_text::read(&path, MAX_BYTES).map_err(|error| place.error(error.to_string()))?;
        self.bytes += text.len() as u64;
        if self.bytes > MAX_BYTES {
            return Err(place.error(format!("the netlist and its includes exceed {} MiB", MAX_BYTES >> 20)));
        }
        self.open.push(entry);
        let found = self.read(&text, &path, section.as_deref())?;
        self.open.pop();
        match section {
            Some(name) if !found => Err(place.error(format!("{file} has no section `{name}`"))),
            _ => Ok(()),
        }
    }
}

/// Joins continuations and drops comments, keeping the letter case that file names need.
fn logical_lines(text: &str, file: &Arc<File>) -> Result<Vec<Card>, NetlistError> {
    let has_title = !file.is_library;
    let mut cards: Vec<Card> = Vec::new();
    // A title after blank lines is still the title, unless it can only be a card.
    let title = (text.lines().enumerate())
        .find(|(_, line)| !line.trim().is_empty())
        .filter(|&(index, line)| has_title && (index == 0 || is_prose(line)))
        .map(|(index, _)| index);
    for (index, line) in text.lines().enumerate() {
        // DOS ends a file with the control character SUB.
        let line =
            without_comment(line.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{1a}".contains(c)));
        if line.is_empty() || Some(index) == title {
            continue;
        }
        let place = Place { file: file.clone(), line: index as u32 + 1 };
        if cards.len() > MAX_CARDS {
            return Err(place.error(format!("more than {MAX_CARDS} cards")));
        }
        match (line.strip_prefix('+'), cards.last_mut()) {
            (Some(rest), Some(card)) => card.text.extend([" ", rest]),
            (Some(_), None) if has_title => {
                return Err(place.error("a continuation line with nothing to continue"));
            }
            _ => cards.push(Card { place, text: line.to_owned() }),
        }
    }
    Ok(cards)
}

/// Whether a line is neither a directive nor an element on a pad or on ground.
fn is_prose(line: &str) -> bool {
    let is_node = |word: &str| crate::build::tester_node(&word.to_lowercase()).is_some();
    !line.trim_start().starts_with('.') && !line.split_whitespace().skip(1).take(4).any(is_node)
}

fn without_comment(line: &str) -> &str {
    if line.starts_with(['*', '#']) {
        return "";
    }
    let bytes = line.as_bytes();
    let mut quoted = false;
    let end = (0..bytes.len()).find(|&at| {
        let starts_word = at == 0 || bytes[at - 1].is_ascii_whitespace();
        quoted ^= bytes[at] == b'"';
        // PSpice names nodes `$N_0001` and `$G_VDD`.
        let is_dollar =
            || bytes[at] == b'$' && !matches!(bytes[at + 1..], [b'n' | b'N' | b'g' | b'G', b'_', ..]);
        !quoted && (bytes[at] == b';' || starts_word && (is_dollar() || bytes[at..].starts_with(b"//")))
    });
    line[..end.unwrap_or(line.len())].trim_end()
}

fn file_and_rest(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (file, rest) = match text.chars().next() {
        Some(quote @ ('"' | '\'')) => text[1..].split_once(quote).unwrap_or((&text[1..], "")),
        _ => text.split_once(char::is_whitespace).unwrap_or((text, "")),
    };
    (file, rest.trim())
}
