//! A file as a stream of 8-bit text. Every offset in this crate counts bytes of that stream.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::os::unix::fs::{FileExt, FileTypeExt};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use lpt_text::Encoding;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

enum Input<R> {
    Plain(R),
    Gzipped(Box<MultiGzDecoder<io::Chain<Cursor<Vec<u8>>, R>>>),
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(input) => input.read(buffer),
            Self::Gzipped(input) => input
                .read(buffer)
                .map_err(|error| io::Error::new(error.kind(), format!("cannot unpack it: {error}"))),
        }
    }
}

/// Unpacks gzip, passes UTF-8 and Latin-1 through unchanged, and turns UTF-16 into UTF-8.
pub(crate) struct Source<R> {
    input: Input<R>,
    ready: Cursor<Vec<u8>>,
    /// Bytes of a UTF-16 character whose rest has not been read yet.
    held: Vec<u8>,
    encoding: Encoding,
}

impl<R: Read> Source<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        let mut head = Vec::new();
        input.by_ref().take(4).read_to_end(&mut head)?;
        let input = if head.starts_with(&GZIP_MAGIC) {
            let mut unpacked = Input::Gzipped(Box::new(MultiGzDecoder::new(
                Cursor::new(std::mem::take(&mut head)).chain(input),
            )));
            unpacked.by_ref().take(4).read_to_end(&mut head)?;
            unpacked
        } else {
            Input::Plain(input)
        };
        let (encoding, mark) = lpt_text::sniff(&head);
        let held = if encoding == Encoding::Bytes { Vec::new() } else { head.drain(..).skip(mark).collect() };
        Ok(Self { input, ready: Cursor::new(head), held, encoding })
    }

    /// For input that is known to be 8-bit text, such as the middle of a file.
    pub fn plain(input: R) -> Self {
        Self {
            input: Input::Plain(input),
            ready: Cursor::default(),
            held: Vec::new(),
            encoding: Encoding::Bytes,
        }
    }

    fn is_gzipped(&self) -> bool {
        matches!(self.input, Input::Gzipped(_))
    }

    /// Whether the stream differs from the bytes on the disk.
    pub fn is_transcoded(&self) -> bool {
        self.encoding != Encoding::Bytes || self.is_gzipped()
    }

    fn transcode_more(&mut self) -> io::Result<()> {
        self.input.by_ref().take(1 << 16).read_to_end(&mut self.held)?;
        let unit = if self.encoding == Encoding::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
        let mut units: Vec<u16> = self.held.as_chunks::<2>().0.iter().map(|&pair| unit(pair)).collect();
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        self.held.drain(..units.len() * 2);
        self.ready = Cursor::new(String::from_utf16_lossy(&units).into_bytes());
        Ok(())
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.ready.read(buffer)? {
            0 if self.encoding == Encoding::Bytes => self.input.read(buffer),
            0 if !buffer.is_empty() => self.transcode_more().and_then(|()| self.ready.read(buffer)),
            count => Ok(count),
        }
    }
}

/// The same stream with random access. UTF-16, gzip and pipes have no such offsets, so they are first copied to a
/// temporary file.
pub(crate) enum Text {
    OnDisk(File),
    Transcoded(File),
}

impl Text {
    /// The text and its length.
    pub fn open(path: &Path) -> io::Result<(Self, u64)> {
        let file = File::open(path)?;
        let mut source = Source::new(&file)?;
        if !source.is_transcoded() && !file.metadata()?.file_type().is_fifo() {
            let length = file.metadata()?.len();
            return Ok((Self::OnDisk(file), length));
        }
        let mut copy = tempfile::tempfile()?;
        let length = io::copy(&mut source, &mut copy)?;
        Ok((Self::Transcoded(copy), length))
    }

    pub fn window(&self, range: Range<u64>) -> Window<'_> {
        Window(self, range)
    }
}

/// A file that can be read more than once: the one at `path`, or a copy of a pipe.
pub(crate) fn open_rereadable(path: &Path) -> io::Result<File> {
    let mut file = File::open(path)?;
    if !file.metadata()?.file_type().is_fifo() {
        return Ok(file);
    }
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut file, &mut copy).map(|_| copy)
}

/// Reads part of a [`Text`].
pub(crate) struct Window<'a>(&'a Text, Range<u64>);

impl Read for Window<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(text, range) = self;
        let room = (range.end - range.start).min(buffer.len() as u64) as usize;
        let (Text::OnDisk(file) | Text::Transcoded(file)) = text;
        let count = file.read_at(&mut buffer[..room], range.start)?;
        range.start += count as u64;
        Ok(count)
    }
}
