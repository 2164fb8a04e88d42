//! Trace files, a line at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use lpt_text::Encoding;
use serde::Deserialize;

use crate::{Origin, Record, Revision, VERSION};

/// Room for the longest sweep, with several arrays.
const LONGEST_LINE: u64 = 256 << 20;
/// Above the longest bus transfer. A value takes many times more room in memory than in the line.
const MOST_VALUES: usize = 20_000_000;

/// The part of the first line that no later version may change.
#[derive(Deserialize)]
struct Opening {
    trace: Version,
}

#[derive(Deserialize)]
struct Version {
    version: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum TraceError {
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    #[error(transparent)]
    Read(#[from] lpt_text::ReadError),
    #[error("{}:{line}: {cause}", path.display())]
    Invalid { path: PathBuf, line: usize, cause: String },
}

pub struct Writer {
    path: PathBuf,
    file: File,
    is_started: bool,
}

impl Writer {
    /// An earlier trace, such as that of a run that is now resumed, becomes `NAME%`.
    pub fn create(path: &Path) -> Result<Self, TraceError> {
        if path.symlink_metadata().is_ok_and(|old| old.is_file() && old.len() > 0) {
            let mut backup = path.as_os_str().to_owned();
            backup.push("%");
            std::fs::rename(path, backup).map_err(|error| TraceError::Io(path.to_owned(), error))?;
        }
        let file = File::create(path).map_err(|error| TraceError::Io(path.to_owned(), error))?;
        Ok(Self { path: path.to_owned(), file, is_started: false })
    }

    /// Writes at once, so that a crash loses no call.
    pub fn write(&mut self, mut record: Record, origin: Origin) -> Result<(), TraceError> {
        record.trace = (!std::mem::replace(&mut self.is_started, true)).then_some(origin);
        let line = serde_json::to_string(&record).map_err(io::Error::from);
        line.and_then(|line| self.file.write_all((line + "\n").as_bytes()))
            .map_err(|error| TraceError::Io(self.path.clone(), error))
    }
}

/// A trace's records. A last line that was cut off, as by a crash, ends it.
pub struct Reader {
    path: PathBuf,
    input: Box<dyn BufRead + Send>,
    line: usize,
    origin: Origin,
    first: Option<Record>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, TraceError> {
        let io_error = |error| TraceError::Io(path.to_owned(), error);
        let mut input = BufReader::new(File::open(path).map_err(io_error)?);
        match lpt_text::sniff(input.fill_buf().map_err(io_error)?) {
            (Encoding::Bytes, mark) => {
                input.consume(mark);
                Self::new(input, path)
            }
            _ => Self::new(Cursor::new(lpt_text::read(path, LONGEST_LINE)?), path),
        }
    }

    /// `path` names the input in errors.
    pub fn new(input: impl BufRead + Send + 'static, path: &Path) -> Result<Self, TraceError> {
        let origin =
            Origin { version: VERSION, revision: Revision::FIRST, simulated: true, die_offset: None };
        let mut reader = Self { path: path.to_owned(), input: Box::new(input), line: 0, origin, first: None };
        let Some(text) = reader.next_line()? else { return Err(reader.invalid("the trace is empty")) };
        // The version is checked before the rest, whose shape a later version may change.
        let opening: Opening = serde_json::from_str(&text).map_err(|error| {
            reader.invalid(format!("not the first line of a liblpt trace: {}", describe(&error)))
        })?;
        let version = opening.trace.version;
        if version > u64::from(VERSION) {
            return Err(reader.invalid(format!("trace version {version} needs a later liblpt")));
        }
        let first: Record = serde_json::from_str(&text).map_err(|error| reader.invalid(describe(&error)))?;
        reader.origin = first.trace.unwrap_or(origin);
        reader.first = Some(first);
        Ok(reader)
    }

    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The line of the latest record.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The file and the line of the latest record.
    pub fn position(&self) -> String {
        format!("{}:{}", self.path.display(), self.line)
    }

    fn invalid(&self, cause: impl Into<String>) -> TraceError {
        TraceError::Invalid { path: self.path.clone(), line: self.line.max(1), cause: cause.into() }
    }

    fn next_line(&mut self) -> Result<Option<String>, TraceError> {
        loop {
            let mut bytes = Vec::new();
            let length = (&mut self.input).take(LONGEST_LINE).read_until(b'\n', &mut bytes);
            match length.map_err(|error| TraceError::Io(self.path.clone(), error))? as u64 {
                0 => return Ok(None),
                LONGEST_LINE => {
                    self.line += 1;
                    return Err(self.invalid(format!("a line is longer than {LONGEST_LINE} bytes")));
                }
                _ => self.line += 1,
            }
            let mut separators = bytes.iter().filter(|byte| matches!(byte, b',' | b'[' | b'{'));
            if bytes.len() > MOST_VALUES && separators.nth(MOST_VALUES).is_some() {
                return Err(self.invalid(format!("a line has more than {MOST_VALUES} values")));
            }
            if !bytes.trim_ascii().is_empty() {
                return Ok(Some(lpt_text::utf8_or_latin1(&bytes)));
            }
        }
    }

    pub fn next_record(&mut self) -> Result<Option<Record>, TraceError> {
        if self.first.is_some() {
            return Ok(self.first.take());
        }
        let Some(text) = self.next_line()? else { return Ok(None) };
        match serde_json::from_str(&text) {
            Ok(record) => Ok(Some(record)),
            Err(error) if !text.ends_with('\n') && !error.is_data() => Ok(None),
            Err(error) => Err(self.invalid(describe(&error))),
        }
    }
}

/// The parser sees one line at a time, so its own line number is always 1.
fn describe(error: &serde_json::Error) -> String {
    lpt_text::abridge(&error.to_string().replace(" at line 1 column ", " at column "))
}
