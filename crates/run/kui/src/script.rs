//! Scripted answers: one to a line, with blank lines and `#` comments skipped.

use std::collections::VecDeque;
use std::path::Path;

const MAX_FILE_BYTES: u64 = 16 << 20;

/// The answers in a script's text, with their line numbers.
pub fn parse(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// The text between double quotes, which let an answer be blank or look like a keyword or a comment.
pub(crate) fn quoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"')
}

/// The trimmed, non-blank parts of a line between those separators that lie outside double quotes.
pub(crate) fn split(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut inside = false;
    line.split(move |c| {
        inside ^= c == '"';
        c == separator && !inside
    })
    .map(str::trim)
    .filter(|part| !part.is_empty())
}

#[derive(Default)]
pub(crate) struct Script {
    file: String,
    answers: VecDeque<(usize, String)>,
    /// The file could not be read, or fell out of step. Nothing in it can be trusted to mean yes.
    pub broken: bool,
}

impl Script {
    pub fn load(path: &Path) -> Result<Self, lpt_text::ReadError> {
        let text = lpt_text::read(path, MAX_FILE_BYTES)?;
        let answers = parse(&text).map(|(line, answer)| (line, answer.to_owned())).collect();
        Ok(Self { file: path.display().to_string(), answers, broken: false })
    }

    pub fn broken() -> Self {
        Self { broken: true, ..Self::default() }
    }

    pub fn has_more(&self) -> bool {
        !self.answers.is_empty()
    }

    pub fn peek(&self) -> Option<&str> {
        self.answers.front().map(|(_, answer)| answer.as_str())
    }

    /// The next answer, and the file and line that it came from.
    pub fn take(&mut self) -> Option<(String, String)> {
        let (line, answer) = self.answers.pop_front()?;
        Some((answer, format!("{}:{line}", self.file)))
    }
}
