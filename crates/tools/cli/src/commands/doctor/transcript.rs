//! The file in which `kte doctor --verify` keeps every message to and from the rack.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::time::Instant;

const HEADING: &str = "Transcript of kte doctor --verify";

static TRANSCRIPT: OnceLock<(File, Instant)> = OnceLock::new();

/// Passes the drivers' records to the transcript, once there is one, as well as to the usual log.
pub struct Logger(pub env_logger::Logger);

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        TRANSCRIPT.get().is_some() || self.0.enabled(metadata)
    }

    fn log(&self, record: &log::Record) {
        if let Some((_, start)) = TRANSCRIPT.get().filter(|_| record.target().starts_with("lpt_drivers")) {
            // A failure shows when the results are added.
            let _ = add(&format!("{:9.3} {}\n", start.elapsed().as_secs_f64(), record.args()));
        }
        self.0.log(record);
    }

    fn flush(&self) {
        self.0.flush();
    }
}

/// The only files that it replaces are empty ones and earlier transcripts.
pub fn start(path: &Path) -> io::Result<()> {
    let is_foreign = |text: Vec<u8>| !text.is_empty() && !text.starts_with(HEADING.as_bytes());
    if path.is_file() && std::fs::read(path).is_ok_and(is_foreign) {
        return Err(io::Error::other("this would replace a file that is not a transcript"));
    }
    let file = File::create(path)?;
    TRANSCRIPT.get_or_init(|| (file, Instant::now()));
    log::set_max_level(log::LevelFilter::Trace);
    add(&format!("{HEADING}, version {}\n", env!("CARGO_PKG_VERSION")))
}

/// It takes no lock, since the emergency stop logs while other threads may be halted.
pub fn add(text: &str) -> io::Result<()> {
    TRANSCRIPT.get().map_or(Ok(()), |(file, _)| (&*file).write_all(text.as_bytes()))
}
