//! Memory and code that the engine shares with C.

mod annotations;
mod buffer;
mod function;
mod library;
mod live;

pub(crate) use annotations::registers_scan;
pub(crate) use buffer::{Buffer, View};
pub(crate) use function::{Function, Interface, Kind};
pub(crate) use library::Library;
pub(crate) use live::{Live, Owned, Plain, link};

pub(crate) fn flush_c_streams() {
    // SAFETY: null stands for every stream.
    unsafe { libc::fflush(std::ptr::null_mut()) };
}

/// Gives a variable a value if it has none. Call it before starting a thread.
pub(crate) fn default_variable(name: &str, value: &std::path::Path) {
    if std::env::var_os(name).is_none_or(|value| value.is_empty()) {
        // SAFETY: no other thread exists that could be reading the environment.
        unsafe { std::env::set_var(name, value) };
    }
}

pub(crate) fn host_name() -> String {
    let mut name = [0; 256];
    // SAFETY: the buffer is longer than the size given, so the name stays terminated.
    unsafe { libc::gethostname(name.as_mut_ptr(), name.len() - 1) };
    lpt_kdf::TextField::text(&name)
}
