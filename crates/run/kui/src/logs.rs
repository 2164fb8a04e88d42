//! Titled logs of messages on standard error.

use parking_lot::Mutex;

use crate::print;

pub static MESSAGES: Log = Log::new("");
pub static ERRORS: Log = Log::new("error");

/// A log whose lines begin with its title.
pub struct Log {
    default_title: &'static str,
    title: Mutex<Option<String>>,
}

impl Log {
    const fn new(default_title: &'static str) -> Self {
        Self { default_title, title: Mutex::new(None) }
    }

    pub fn open(&self, title: &str) {
        *self.title.lock() = Some(title.trim().to_owned());
    }

    pub fn close(&self) {
        *self.title.lock() = None;
    }

    pub fn append(&self, message: &str) {
        let title = self.title.lock();
        let title = title.as_deref().unwrap_or(self.default_title);
        let prefix = if title.is_empty() { String::new() } else { format!("[{title}] ") };
        message.lines().for_each(|line| print(&format!("{prefix}{line}")));
    }

    /// Rules a line, since erasing the screen would lose what else was printed there.
    pub fn clear(&self) {
        self.append("--------");
    }
}
