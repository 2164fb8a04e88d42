//! The error log, in KTE's form.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;

use lpt_instrument::Error;

/// Appends to `KI_KTXE_ERROR_LOG` or, without one that can be written, to stderr.
pub(crate) fn write(error: &Error) {
    let entry = format!(
        "{} - E{:04}\n{}\n",
        jiff::ZonedDateTime::now().strftime("%Y/%m/%d %H:%M"),
        error.number,
        error.text
    );
    let append =
        |path: &Path| OpenOptions::new().create(true).append(true).open(path)?.write_all(entry.as_bytes());
    let log = std::env::var_os("KI_KTXE_ERROR_LOG");
    if log.is_none_or(|path| append(path.as_ref()).is_err()) {
        let _ = io::stderr().write_all(entry.as_bytes());
    }
}
