//! Splits a stream into lines, whatever ends them, in constant memory.

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::source::Source;
use crate::{Error, Result};

const MAX_LINE: usize = 1 << 16;
/// A power cut can leave the unwritten end of a file filled with NULs.
const MAX_NUL_PADDING: u64 = 1 << 28;

pub(crate) struct Line {
    pub text: String,
    /// Where the line is in the stream, with its ending.
    pub span: Range<u64>,
    /// Empty if the stream stops in mid-line.
    pub ending: &'static str,
}

impl Line {
    pub fn content_end(&self) -> u64 {
        self.span.end - self.ending.len() as u64
    }
}

pub(crate) struct Lines<R> {
    source: Source<R>,
    pub path: PathBuf,
    buffer: Vec<u8>,
    unread: Range<usize>,
    buffer_offset: u64,
    exhausted: bool,
    /// Whether the packed data stopped before its end.
    pub is_truncated: bool,
    /// The number of the last line taken.
    pub number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R, path: &Path) -> Result<Self> {
        Ok(Self::starting_at(Source::new(input).map_err(Error::opening(path))?, path, 0, 0))
    }

    /// For a source that begins at `offset`, after line `number`.
    pub fn starting_at(source: Source<R>, path: &Path, offset: u64, number: u64) -> Self {
        let path = path.to_owned();
        Self {
            source,
            path,
            buffer: Vec::new(),
            unread: 0..0,
            buffer_offset: offset,
            exhausted: false,
            is_truncated: false,
            number,
        }
    }

    pub fn is_transcoded(&self) -> bool {
        self.source.is_transcoded()
    }

    pub fn offset(&self) -> u64 {
        self.buffer_offset + self.unread.start as u64
    }

    /// What has been read ahead; it may stop anywhere.
    #[inline]
    pub fn peek(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Takes a line that the caller found with `peek`.
    #[inline]
    pub fn take(&mut self, length: usize) -> &[u8] {
        let start = self.unread.start;
        self.unread.start += length;
        self.number += 1;
        &self.buffer[start..start + length]
    }

    pub fn corrupt(&self, cause: impl Into<String>) -> Error {
        Error::Corrupt { path: self.path.clone(), line: self.number.max(1), cause: cause.into() }
    }

    pub fn next(&mut self) -> Result<Option<Line>> {
        loop {
            let ahead = self.peek();
            let length = memchr::memchr2(b'\n', b'\r', ahead).unwrap_or(ahead.len());
            let ending = match ahead[length..] {
                _ if length > MAX_LINE => return self.overlong(),
                [b'\n', ..] => "\n",
                [b'\r', b'\n', ..] => "\r\n",
                [] | [b'\r'] if !self.exhausted => {
                    self.fill()?;
                    continue;
                }
                [] if length == 0 => return Ok(None),
                [] => "",
                _ => "\r",
            };
            return Ok(Some(self.line(length, ending)));
        }
    }

    fn line(&mut self, length: usize, ending: &'static str) -> Line {
        let start = self.offset();
        let text = lpt_text::utf8_or_latin1(&self.take(length + ending.len())[..length]);
        Line { text, span: start..self.offset(), ending }
    }

    fn overlong(&mut self) -> Result<Option<Line>> {
        let line = self.line(MAX_LINE, "");
        while self.peek().iter().all(|&byte| byte == 0) && self.offset() - line.span.end < MAX_NUL_PADDING {
            self.unread.start = self.unread.end;
            if self.exhausted {
                return Ok(Some(line));
            }
            self.fill()?;
        }
        Err(self.corrupt(format!("the line is longer than {MAX_LINE} bytes")))
    }

    fn fill(&mut self) -> Result<()> {
        self.buffer_offset = self.offset();
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        // Start small, since many readers want only a header or one site.
        self.buffer.resize((self.buffer.len() * 2).clamp(1 << 13, 2 * MAX_LINE), 0);
        match self.source.read(&mut self.buffer[self.unread.end..]) {
            Ok(0) => self.exhausted = true,
            Ok(count) => self.unread.end += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                (self.exhausted, self.is_truncated) = (true, true)
            }
            Err(error) => return Err(Error::opening(&self.path)(error)),
        }
        Ok(())
    }
}
