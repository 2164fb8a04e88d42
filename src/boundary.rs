//! What every export shares: the panic boundary, pointer conversions and variadic entry points.

use std::ffi::{CStr, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;
use std::{ptr, slice};

use lpt_instrument::{Code, special};

/// What an export returns after a panic.
pub trait Fallback {
    const FALLBACK: Self;
}

impl Fallback for () {
    const FALLBACK: Self = ();
}

impl Fallback for c_int {
    const FALLBACK: Self = -(Code::Internal as c_int);
}

impl Fallback for f64 {
    const FALLBACK: Self = special::NOT_MEASURED;
}

impl<T> Fallback for Option<T> {
    const FALLBACK: Self = None;
}

impl<T> Fallback for *mut T {
    const FALLBACK: Self = ptr::null_mut();
}

impl<T> Fallback for *const T {
    const FALLBACK: Self = ptr::null();
}

/// Runs the body of an export. A panic never crosses into C: it leaves no source on, and latches an error.
#[inline]
pub fn guard<T: Fallback>(body: impl FnOnce() -> T) -> T {
    static LOGGING: Once = Once::new();
    let run = || {
        LOGGING.call_once(start_logging);
        body()
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| {
        let _ = catch_unwind(crate::state::contain_panic);
        T::FALLBACK
    })
}

fn start_logging() {
    use std::io::Write;
    let environment = env_logger::Env::new().filter_or("LPT_LOG", "warn");
    let _ = env_logger::Builder::from_env(environment)
        .format(|out, record| {
            writeln!(out, "liblpt: {}: {}", record.level().as_str().to_lowercase(), record.args())
        })
        .try_init();
}

/// Stores `value` unless `target` is null.
///
/// # Safety
/// `target` is null or writable.
#[inline]
pub unsafe fn store<T>(target: *mut T, value: T) {
    if !target.is_null() {
        // SAFETY: the caller's promise. Old modules may pack their structs.
        unsafe { target.write_unaligned(value) }
    }
}

/// The bytes of a C string, or `None` for null.
///
/// # Safety
/// `text` is null or ends with a NUL, and outlives the result.
pub unsafe fn bytes<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes())
}

/// A C string as text, read as UTF-8 or else Latin-1, or `None` for null.
///
/// # Safety
/// As for [`bytes`].
pub unsafe fn text(text: *const c_char) -> Option<String> {
    // SAFETY: the caller's promise.
    unsafe { bytes(text) }.map(lpt_text::utf8_or_latin1)
}

/// An input array, or `None` for a null or misaligned pointer.
///
/// # Safety
/// `first` is null or points to `count` elements that outlive the result.
pub unsafe fn array<'a, T>(first: *const T, count: usize) -> Option<&'a [T]> {
    // SAFETY: the caller's promise.
    (!first.is_null() && first.is_aligned()).then(|| unsafe { slice::from_raw_parts(first, count) })
}

/// Copies `text` and a NUL to a buffer of `size` bytes, cutting the text to fit. Ignores a null buffer.
///
/// # Safety
/// `buffer` is null or has room for what is copied.
pub unsafe fn store_text(buffer: *mut c_char, size: usize, text: &[u8]) {
    if !buffer.is_null() && size > 0 {
        let length = text.len().min(size - 1);
        // SAFETY: the caller's promise. The text may have come from the same buffer.
        unsafe {
            ptr::copy(text.as_ptr().cast(), buffer, length);
            buffer.add(length).write(0);
        }
    }
}

/// Exports `$name` as a jump to `$collector`, a variadic function in a C file beside the module.
///
/// Stable Rust cannot define a variadic function, and a cdylib exports no symbols from C. The header's
/// prototype comes from a declaration of `$name` in an `unsafe extern "C"` block.
macro_rules! export_variadic {
    ($name:literal => $collector:ident) => {
        const _: () = {
            unsafe extern "C" {
                fn $collector();
            }

            // SAFETY: a bare jump leaves the registers and the stack as the caller set them.
            #[unsafe(naked)]
            #[unsafe(export_name = $name)]
            pub unsafe extern "C" fn entry() {
                #[cfg(target_arch = "x86_64")]
        core::arch::naked_asm!("jmp {}", sym $collector);
                #[cfg(target_arch = "aarch64")]
        core::arch::naked_asm!("b {}", sym $collector);
            }
        };
    };
}
