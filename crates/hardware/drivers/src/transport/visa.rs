//! The vendor's VISA library, loaded at run time.
//!
//! The calls are visa-rs's raw ones: its wrappers panic on a vendor's own status codes, and lose the bytes
//! that came before a timeout.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::time::Duration;

use parking_lot::Mutex;
use visa_rs::vs;

use super::{Fault, Framing, Received, Result, Transport};
use crate::address::{Address, Target};

/// Names another file than `libvisa.so`.
const LIBRARY_VARIABLE: &str = "LPT_VISA_LIBRARY";

struct Visa {
    session: vs::ViSession,
    /// Messages end with an END indicator, as they do on anything but a socket or a serial line.
    has_end: bool,
    is_serial: bool,
    queues_srq: bool,
    timeout_ms: Option<u32>,
    terminator: Option<Option<u8>>,
}

fn milliseconds(timeout: Duration) -> u32 {
    // The largest value means no timeout.
    timeout.as_millis().clamp(1, u128::from(u32::MAX - 1)) as u32
}

fn check(session: vs::ViSession, status: vs::ViStatus) -> Result<()> {
    match status {
        0.. => Ok(()),
        vs::VI_ERROR_TMO => Err(Fault::Timeout),
        _ => {
            let mut text = [0u8; 1024];
            // SAFETY: VISA writes at most 256 bytes here.
            unsafe { vs::viStatusDesc(session, status, text.as_mut_ptr().cast::<c_char>()) };
            let text = CStr::from_bytes_until_nul(&text).unwrap_or_default().to_string_lossy();
            let cause = format!("VISA error {status:#X}: {}", text.trim_end_matches('.'));
            Err(if status == vs::VI_ERROR_NSUP_OPER { Fault::Unavailable(cause) } else { Fault::Lost(cause) })
        }
    }
}

/// visa-rs panics on a call that the library lacks, so look for each one first.
fn load() -> Result<()> {
    let name = std::env::var_os(LIBRARY_VARIABLE).unwrap_or_else(|| "libvisa.so".into());
    vs::load_visa_library_from_path(name)
        .map_err(|error| Fault::Unavailable(format!("VISA cannot be loaded ({error})")))?;
    macro_rules! require {
        ($($call:ident),*) => {$(
            if vs::get_visa_library().is_none_or(|library| library.$call.is_err()) {
                return Err(Fault::Unavailable(format!("the VISA library lacks {}", stringify!($call))));
            }
        )*};
    }
    require!(viOpenDefaultRM, viOpen, viClose, viWrite, viRead, viReadSTB, viClear, viStatusDesc);
    require!(viSetAttribute, viEnableEvent, viWaitOnEvent);
    Ok(())
}

/// The one resource manager. Closing it would close every session, so it stays open.
fn manager() -> Result<vs::ViSession> {
    static MANAGER: Mutex<Option<vs::ViSession>> = Mutex::new(None);
    let mut manager = MANAGER.lock();
    if let Some(session) = *manager {
        return Ok(session);
    }
    load()?;
    let mut session = 0;
    // SAFETY: the library is loaded, and the pointer is to a local.
    check(0, unsafe { vs::viOpenDefaultRM(&mut session) })?;
    Ok(*manager.insert(session))
}

/// The answer is kept, so that an emergency stop does not have to search for a library.
pub fn is_installed() -> bool {
    static IS_INSTALLED: OnceLock<bool> = OnceLock::new();
    *IS_INSTALLED.get_or_init(|| manager().is_ok())
}

pub fn open(address: &Address, timeout: Duration, framing: Framing) -> Result<Box<dyn Transport>> {
    let manager = manager()?;
    let name = CString::new(address.text.as_str()).map_err(|error| Fault::Lost(error.to_string()))?;
    let mut session = 0;
    // SAFETY: the name is a C string and the other pointer is to a local.
    check(manager, unsafe { vs::viOpen(manager, name.as_ptr(), 0, milliseconds(timeout), &mut session) })?;
    let is_socket = matches!(address.target, Target::Socket { .. });
    let is_serial = address.is_serial();
    let has_end = !is_socket && !is_serial;
    let mut visa =
        Visa { session, has_end, is_serial, queues_srq: false, timeout_ms: None, terminator: None };
    if is_socket {
        visa.set(vs::VI_ATTR_TCPIP_NODELAY, 1)?;
    } else if is_serial {
        visa.set_framing(framing)?;
    } else {
        // SAFETY: the session is open. Requests made before this call would not be queued.
        visa.queues_srq =
            unsafe { vs::viEnableEvent(session, vs::VI_EVENT_SERVICE_REQ, vs::VI_QUEUE as u16, 0) } >= 0;
    }
    Ok(Box::new(visa))
}

impl Visa {
    fn set(&self, attribute: vs::ViAttr, value: u32) -> Result<()> {
        // SAFETY: the session is open, and these attributes take numbers.
        check(self.session, unsafe { vs::viSetAttribute(self.session, attribute, value as vs::ViAttrState) })
    }

    /// What the configuration leaves out stays as the vendor's own tool has set it.
    fn set_framing(&self, framing: Framing) -> Result<()> {
        // VISA numbers its parities and flow controls in the order that we do, and counts stop bits in tenths.
        let settings = [
            (vs::VI_ATTR_ASRL_BAUD, framing.baud_rate),
            (vs::VI_ATTR_ASRL_DATA_BITS, framing.data_bits.map(u32::from)),
            (vs::VI_ATTR_ASRL_PARITY, framing.parity.map(|parity| parity as u32)),
            (vs::VI_ATTR_ASRL_STOP_BITS, framing.stop_bits.map(|bits| 10 * u32::from(bits))),
            (vs::VI_ATTR_ASRL_FLOW_CNTRL, framing.flow_control.map(|flow| flow as u32)),
        ];
        settings
            .into_iter()
            .try_for_each(|(attribute, value)| value.map_or(Ok(()), |value| self.set(attribute, value)))
    }

    fn set_timeout(&mut self, timeout: Duration) -> Result<()> {
        let wanted = milliseconds(timeout);
        if self.timeout_ms != Some(wanted) {
            self.set(vs::VI_ATTR_TMO_VALUE, wanted)?;
            self.timeout_ms = Some(wanted);
        }
        Ok(())
    }

    fn set_terminator(&mut self, terminator: Option<u8>) -> Result<()> {
        if self.terminator != Some(terminator) {
            if let Some(byte) = terminator {
                self.set(vs::VI_ATTR_TERMCHAR, byte.into())?;
            }
            self.set(vs::VI_ATTR_TERMCHAR_EN, terminator.is_some().into())?;
            self.terminator = Some(terminator);
        }
        Ok(())
    }

    fn send(
        &mut self,
        call: unsafe fn(vs::ViSession, vs::ViConstBuf, u32, *mut u32) -> vs::ViStatus,
        bytes: &[u8],
        timeout: Duration,
    ) -> Result<()> {
        self.set_timeout(timeout)?;
        let mut sent = 0;
        // SAFETY: the count is at most the slice's length.
        check(self.session, unsafe { call(self.session, bytes.as_ptr(), bytes.len() as u32, &mut sent) })?;
        if sent as usize == bytes.len() {
            Ok(())
        } else {
            Err(Fault::Lost("VISA sent part of a message".into()))
        }
    }
}

impl Transport for Visa {
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        self.send(vs::viWrite, bytes, timeout)
    }

    fn read(&mut self, buffer: &mut [u8], terminator: Option<u8>, timeout: Duration) -> Result<Received> {
        self.set_timeout(timeout)?;
        self.set_terminator(terminator)?;
        // A longer read would wait for one kind of line end, and the instrument may send the other.
        let buffer = if self.is_serial { &mut buffer[..1] } else { buffer };
        let mut count = 0;
        // SAFETY: the size is at most the buffer's length.
        let status =
            unsafe { vs::viRead(self.session, buffer.as_mut_ptr(), buffer.len() as u32, &mut count) };
        if status != vs::VI_ERROR_TMO {
            check(self.session, status)?;
        }
        let count = (count as usize).min(buffer.len());
        Ok(Received { count, end: self.has_end && status == vs::VI_SUCCESS as vs::ViStatus })
    }

    fn clear(&mut self, timeout: Duration) -> Result<()> {
        if !self.has_end {
            return Ok(());
        }
        self.set_timeout(timeout)?;
        // SAFETY: the session is open.
        check(self.session, unsafe { vs::viClear(self.session) })
    }

    fn serial_poll(&mut self, timeout: Duration) -> Result<u8> {
        self.set_timeout(timeout)?;
        let mut status_byte = 0;
        // SAFETY: the pointer is to a local.
        check(self.session, unsafe { vs::viReadSTB(self.session, &mut status_byte) })?;
        Ok(status_byte as u8)
    }

    fn await_srq(&mut self, timeout: Duration) -> Result<bool> {
        if !self.queues_srq {
            std::thread::sleep(timeout);
            return Ok(false);
        }
        let (event, wait) = (vs::VI_EVENT_SERVICE_REQ, milliseconds(timeout));
        // SAFETY: both pointers may be null; VISA then closes the event itself.
        match check(self.session, unsafe {
            vs::viWaitOnEvent(self.session, event, wait, null_mut(), null_mut())
        }) {
            Err(Fault::Timeout) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    fn command(&mut self, bytes: &[u8], timeout: Duration) -> Result<()> {
        if vs::get_visa_library().is_none_or(|library| library.viGpibCommand.is_err()) {
            return Err(Fault::Unavailable("the VISA library lacks viGpibCommand".into()));
        }
        self.send(vs::viGpibCommand, bytes, timeout)
    }

    fn is_bus(&self) -> bool {
        self.has_end
    }
}

impl Drop for Visa {
    fn drop(&mut self) {
        // SAFETY: the session is open, and is not used again.
        unsafe { vs::viClose(self.session) };
    }
}
