//! Writes an output file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use lpt_text::draft::Draft;

/// Something that outputs can be written to.
pub type Sink<'a> = &'a mut (dyn Write + Send);

/// A file at `path` is replaced only once `fill` has succeeded. A device or pipe is written directly.
pub fn write<E: From<io::Error>>(path: &Path, fill: impl FnOnce(Sink) -> Result<(), E>) -> Result<(), E> {
    let named = |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
    let through = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        fill(&mut out)?;
        Ok(out.flush().map_err(named)?)
    };
    if path.starts_with("/dev") && !path.starts_with("/dev/shm")
        || fs::metadata(path).is_ok_and(|it| !it.is_file())
    {
        return through(&File::options().append(true).open(path).map_err(named)?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(named)?;
    let draft = Draft::of(&path).map_err(named)?;
    through(draft.file())?;
    draft.publish().map_err(named)?;
    Ok(())
}
