//! The error, event and debug messages of the engine and its modules.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fmt};

use crate::error::Error;
use crate::session::session;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Error,
    Event,
    Debug,
}

/// The bits of the `-e` and `-ev` modes.
pub(crate) const SHOW: i32 = 1;
pub(crate) const LOG: i32 = 2;

struct Route {
    show: bool,
    file: Option<File>,
}

/// By channel.
pub(crate) struct Routes([Route; 3]);

impl Default for Routes {
    fn default() -> Self {
        Self([true, false, false].map(|show| Route { show, file: None }))
    }
}

impl Channel {
    fn name(self) -> &'static str {
        ["error", "event", "debug"][self as usize]
    }

    /// Applies a mode from the command line. Without one, naming a log in the environment turns it on.
    pub(crate) fn route(self, mode: Option<i32>, file: Option<&str>) -> Result<(), Error> {
        let variable = format!("KI_KTXE_{}_LOG", self.name().to_uppercase());
        let named = file.map(PathBuf::from).or_else(|| env::var_os(variable).map(PathBuf::from));
        let named = named.filter(|path| !path.as_os_str().is_empty());
        let route = &mut session().routes.lock().0[self as usize];
        route.show = mode.map_or(route.show, |mode| mode & SHOW != 0);
        if mode.filter(|_| self != Self::Debug).map_or(named.is_some(), |mode| mode & LOG != 0) {
            let directory = env::var_os("KILOG").unwrap_or_default();
            let path =
                named.unwrap_or_else(|| Path::new(&directory).join(format!("ktxe_{}.log", self.name())));
            let opened = OpenOptions::new().create(true).append(true).open(&path);
            route.file = Some(opened.map_err(|source| Error::Log { path, source })?);
        }
        Ok(())
    }

    pub fn send(self, message: impl fmt::Display) {
        self.deliver(&message, false);
    }

    /// For what ends a run: it is shown whatever the mode.
    pub(crate) fn insist(self, message: impl fmt::Display) {
        self.deliver(&message, true);
    }

    fn deliver(self, message: &dyn fmt::Display, must_show: bool) {
        let route = &mut session().routes.lock().0[self as usize];
        if must_show || route.show {
            lpt_kui::print(&format!("ktxe: {}: {}", self.name(), message.to_string().trim_end()));
        }
        if let Some(file) = &mut route.file {
            let line = format!("{} {}\n", lpt_kdf::start_time_now(), message.to_string().trim_end());
            // A log that cannot be written must not stop the lot.
            let _ = file.write_all(line.as_bytes());
        }
    }
}

/// Prints on standard output, after whatever modules have printed. A closed pipe is not an error.
pub(crate) fn print(text: &str) {
    lpt_modules::process::flush_c_streams();
    let _ = writeln!(std::io::stdout(), "{}", text.trim_end());
}

/// A tester's or a clock's time in the unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..1.0 => format!("{:.3} ms", seconds * 1e3),
        ..600.0 => format!("{seconds:.3} s"),
        ..7200.0 => format!("{seconds:.0} s ({:.0} min)", seconds / 60.0),
        _ => format!("{seconds:.0} s ({:.1} h)", seconds / 3600.0),
    }
}
