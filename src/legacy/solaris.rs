//! Facts about the host, as Solaris gave them.

use std::ffi::{c_char, c_int, c_long};
use std::mem::MaybeUninit;

use crate::boundary::{bytes, guard, store_text};

pub const SI_SYSNAME: c_int = 1;
pub const SI_HOSTNAME: c_int = 2;
pub const SI_RELEASE: c_int = 3;
pub const SI_VERSION: c_int = 4;
pub const SI_MACHINE: c_int = 5;
pub const SI_ARCHITECTURE: c_int = 6;
pub const SI_HW_SERIAL: c_int = 7;
pub const SI_HW_PROVIDER: c_int = 8;
pub const SI_SRPC_DOMAIN: c_int = 9;

fn fact(what: c_int) -> Option<Vec<u8>> {
    let mut names = MaybeUninit::uninit();
    // SAFETY: `uname` fills the structure when it returns 0.
    let names = unsafe { (libc::uname(names.as_mut_ptr()) == 0).then(|| names.assume_init()) }?;
    let field = match what {
        SI_SYSNAME => names.sysname,
        SI_HOSTNAME => names.nodename,
        SI_RELEASE => names.release,
        SI_VERSION => names.version,
        SI_MACHINE | SI_ARCHITECTURE => names.machine,
        SI_SRPC_DOMAIN => names.domainname,
        // SAFETY: it has no preconditions.
        SI_HW_SERIAL => return Some((unsafe { libc::gethostid() } as u32).to_string().into()),
        SI_HW_PROVIDER => {
            let vendor = std::fs::read("/sys/class/dmi/id/sys_vendor").unwrap_or_else(|_| "unknown".into());
            return Some(vendor.trim_ascii().to_vec());
        }
        _ => return None,
    };
    // SAFETY: each field ends with a NUL.
    unsafe { bytes(field.as_ptr()) }.map(<[u8]>::to_vec)
}

/// Copies an `SI_` fact into a buffer of `size` bytes, cutting it to fit. Returns its whole length with the NUL, or
/// -1 for an unknown code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_solaris_sysinfo(what: c_int, buffer: *mut c_char, size: c_long) -> c_int {
    guard(|| {
        let Some(text) = fact(what) else { return -1 };
        // SAFETY: the buffer is null or holds `size` bytes.
        unsafe { store_text(buffer, size.max(0) as usize, &text) };
        text.len() as c_int + 1
    })
}
