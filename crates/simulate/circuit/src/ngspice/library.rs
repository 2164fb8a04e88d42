//! The C boundary to libngspice.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, OsString, c_char, c_int, c_void};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

use corosensei::{Coroutine, CoroutineResult, Yielder};
use num_complex::Complex64;

use super::{Response, SIDES};

const NAMES: [&str; 3] = ["libngspice.so.0", "libngspice.so", "libngspice.dylib"];
/// Names the library to load in place of the system's.
const VARIABLE: &str = "LPT_NGSPICE";
const MAX_COMPLAINTS: usize = 100;

/// What ngspice reported during one call.
#[derive(Debug, Default)]
pub(super) struct Transcript {
    pub response: Response,
    /// How many numbers of `response` arrived, counting those of every copy.
    pub readings: usize,
    /// What it wrote to its standard error.
    pub complaints: Vec<String>,
    /// The lines, on either stream, in which it says that it has ignored or replaced a parameter.
    pub changes: Vec<String>,
    /// Whether it asked to end the process.
    pub gave_up: bool,
}

// ngspice calls back on the thread that called it.
thread_local! {
    static VOLTS: Cell<[f64; SIDES]> = const { Cell::new([0.0; SIDES]) };
    // Never dropped, so that a program's `atexit` handler can still measure. It is empty between calls.
    static TRANSCRIPT: ManuallyDrop<RefCell<Transcript>> = ManuallyDrop::default();
}

/// While a sweep is running, the way out of its stack.
static SWEEP_EXIT: AtomicPtr<Yielder<(), ()>> = AtomicPtr::new(null_mut());

/// A `dc` analysis on a stack of its own, which is suspended inside the callback that delivers each point.
struct Sweep {
    /// Dropping it midway would unwind through C, so it is dropped only once it has ended.
    analysis: ManuallyDrop<Coroutine<(), (), ()>>,
    points_left: usize,
}

// SAFETY: the suspended stack holds ngspice's frames, which use no thread-local storage, and those of `data`
// and of the closure in `begin_sweep`, which touch none after they are resumed.
unsafe impl Send for Sweep {}

fn with_transcript<T>(access: impl FnOnce(&mut Transcript) -> T) -> T {
    TRANSCRIPT.with(|transcript| access(&mut transcript.borrow_mut()))
}

/// `vecvalues` in `sharedspice.h`.
#[repr(C)]
struct Value {
    name: *const c_char,
    real: f64,
    imaginary: f64,
    is_scale: bool,
    is_complex: bool,
}

/// `vecvaluesall`.
#[repr(C)]
struct Values {
    count: c_int,
    index: c_int,
    values: *const *const Value,
}

type Print = unsafe extern "C" fn(*const c_char, c_int, *mut c_void) -> c_int;
type Exit = extern "C" fn(c_int, bool, bool, c_int, *mut c_void) -> c_int;
type Data = unsafe extern "C" fn(*const Values, c_int, c_int, *mut c_void) -> c_int;
type Plot = extern "C" fn(*const c_void, c_int, *mut c_void) -> c_int;
type Voltage = unsafe extern "C" fn(*mut f64, f64, *const c_char, c_int, *mut c_void) -> c_int;
type Init = unsafe extern "C" fn(Print, *mut c_void, Exit, Data, Plot, *mut c_void, *mut c_void) -> c_int;
type InitSources = unsafe extern "C" fn(Voltage, *mut c_void, *mut c_void, *mut c_int, *mut c_void) -> c_int;

pub(super) struct Library {
    command: unsafe extern "C" fn(*mut c_char) -> c_int,
    circuit: unsafe extern "C" fn(*mut *mut c_char) -> c_int,
    sweep: Option<Sweep>,
    /// Keeps the functions above mapped.
    _handle: libloading::Library,
}

impl Library {
    /// Loads and initialises libngspice. Only one may exist in a process.
    pub fn open() -> Result<Self, String> {
        let chosen = std::env::var_os(VARIABLE).filter(|name| !name.is_empty());
        let names = chosen.map_or(NAMES.map(OsString::from).to_vec(), |name| vec![name]);
        let mut first_error = None;
        for name in names {
            match Self::open_named(name) {
                Ok(library) => return Ok(library),
                Err(error) => drop(first_error.get_or_insert(error.to_string())),
            }
        }
        Err(first_error.unwrap_or_default())
    }

    fn open_named(name: OsString) -> Result<Self, libloading::Error> {
        // SAFETY: the signatures are those of `sharedspice.h`, the callbacks live for ever, and ngspice
        // accepts null for the ones left out.
        let mut library = unsafe {
            let handle = libloading::Library::new(name)?;
            let init = *handle.get::<Init>(b"ngSpice_Init")?;
            let init_sources = *handle.get::<InitSources>(b"ngSpice_Init_Sync")?;
            let (command, circuit) = (*handle.get(b"ngSpice_Command")?, *handle.get(b"ngSpice_Circ")?);
            init(print, null_mut(), exit, data, plot, null_mut(), null_mut());
            init_sources(voltage, null_mut(), null_mut(), null_mut(), null_mut());
            Self { command, circuit, sweep: None, _handle: handle }
        };
        // A failed operating point must fail, and not be replaced by the end of a short transient.
        // ngspice would hold a diode's grading coefficient to 0.9.
        // It has also read the user's `.spiceinit`, whose compatibility mode and scale would rewrite our cards.
        for setting in [
            "unset ngbehavior",
            "unset scale",
            "optran 1 1 1 0 0 0",
            "set num_threads=1",
            "set history=1",
            "set DIOgradingCoeffMax=100",
        ] {
            library.command(setting);
        }
        Ok(library)
    }

    /// Prepares a sweep of the current circuit's source `icount`.
    pub fn begin_sweep(&mut self, points: usize) {
        self.end_sweep();
        let (command, mut line) = (self.command, terminated(&format!("dc icount 1 {points} 1")));
        let analysis = Coroutine::new(move |exit: &Yielder<(), ()>, ()| {
            SWEEP_EXIT.store(std::ptr::from_ref(exit).cast_mut(), Ordering::Relaxed);
            // SAFETY: `line` is writable, ends in NUL and outlives the call. Every other way into ngspice
            // first lets this call finish.
            unsafe { command(line.as_mut_ptr().cast()) };
            SWEEP_EXIT.store(null_mut(), Ordering::Relaxed);
        });
        self.sweep = Some(Sweep { analysis: ManuallyDrop::new(analysis), points_left: points });
    }

    pub fn points_left(&self) -> usize {
        self.sweep.as_ref().map_or(0, |sweep| sweep.points_left)
    }

    /// Lets the sweep solve one point with the sources at `volts`. It has no readings if the sweep has failed.
    pub fn next_point(&mut self, volts: [f64; SIDES]) -> Transcript {
        VOLTS.set(volts);
        if let Some(sweep) = self.sweep.as_mut().filter(|sweep| sweep.points_left > 0) {
            sweep.points_left = match sweep.analysis.resume(()) {
                CoroutineResult::Yield(()) => sweep.points_left - 1,
                CoroutineResult::Return(()) => 0,
            };
        }
        with_transcript(std::mem::take)
    }

    /// Runs the sweep, if there is one, to its end.
    pub fn end_sweep(&mut self) {
        let Some(mut sweep) = self.sweep.take() else { return };
        VOLTS.set([0.0; SIDES]);
        while !sweep.analysis.done() {
            sweep.analysis.resume(());
        }
        drop(ManuallyDrop::into_inner(sweep.analysis));
        self.command("destroy all");
    }

    pub fn command(&mut self, text: &str) -> Transcript {
        self.end_sweep();
        let mut line = terminated(text);
        // SAFETY: `line` is writable, ends in NUL and outlives the call. A null command only makes ngspice
        // free the commands that it has kept.
        unsafe {
            (self.command)(line.as_mut_ptr().cast());
            (self.command)(null_mut());
        }
        with_transcript(std::mem::take)
    }

    /// Runs an analysis with the sources at `volts`.
    pub fn analyse(&mut self, volts: [f64; SIDES], analysis: &str) -> Transcript {
        self.end_sweep();
        VOLTS.set(volts);
        self.command(analysis)
    }

    pub fn load(&mut self, deck: &str) -> Transcript {
        self.end_sweep();
        let mut lines: Vec<_> = deck.lines().map(terminated).collect();
        let mut pointers: Vec<*mut c_char> = lines.iter_mut().map(|line| line.as_mut_ptr().cast()).collect();
        pointers.push(null_mut());
        // SAFETY: a null-ended array of writable, NUL-ended lines, all of which outlive the call.
        let status = unsafe { (self.circuit)(pointers.as_mut_ptr()) };
        let transcript = with_transcript(std::mem::take);
        Transcript { gave_up: transcript.gave_up || status != 0, ..transcript }
    }
}

fn terminated(text: &str) -> Vec<u8> {
    text.bytes().chain([0]).collect()
}

/// The copy and the terminal in a source's name, such as `v12` or `v12#branch`.
fn source(name: &CStr) -> Option<(usize, usize)> {
    let index = |digit: u8| Some(usize::from(digit.wrapping_sub(b'0'))).filter(|&index| index < SIDES);
    match *name.to_bytes() {
        [b'v', copy, side] | [b'v', copy, side, b'#', ..] => index(copy).zip(index(side)),
        _ => None,
    }
}

unsafe extern "C" fn print(text: *const c_char, _: c_int, _: *mut c_void) -> c_int {
    // SAFETY: ngspice passes a NUL-ended string that lasts for the call.
    let text = unsafe { CStr::from_ptr(text) }.to_string_lossy();
    if ["unrecognized parameter", "limited to", "set to", "Set to"].iter().any(|words| text.contains(words)) {
        let line = text.trim_start_matches("stdout ").trim_start_matches("stderr ");
        with_transcript(|transcript| transcript.changes.push(line.to_owned()));
    }
    match text.strip_prefix("stderr ") {
        Some(complaint) => with_transcript(|transcript| {
            log::debug!("ngspice: {complaint}");
            if transcript.complaints.len() < MAX_COMPLAINTS {
                transcript.complaints.push(complaint.to_owned());
            }
        }),
        None => log::trace!("ngspice: {}", text.trim_start_matches("stdout ")),
    }
    0
}

extern "C" fn exit(_: c_int, _: bool, _: bool, _: c_int, _: *mut c_void) -> c_int {
    with_transcript(|transcript| transcript.gave_up = true);
    0
}

/// ngspice sends no data unless this callback exists too.
extern "C" fn plot(_: *const c_void, _: c_int, _: *mut c_void) -> c_int {
    0
}

unsafe extern "C" fn data(values: *const Values, _: c_int, _: c_int, _: *mut c_void) -> c_int {
    // SAFETY: ngspice passes `count` valid entries, which last for the call.
    let values = unsafe { std::slice::from_raw_parts((*values).values, (*values).count as usize) };
    with_transcript(|Transcript { response, readings, .. }| {
        for &value in values {
            // SAFETY: as above; each entry has a NUL-ended name.
            let (value, name) = unsafe { (&*value, CStr::from_ptr((*value).name)) };
            let Some((copy, side)) = source(name) else { continue };
            *readings += 1;
            // A source's current is counted into its own positive terminal.
            match value.is_complex {
                true => response.admittance[side][copy] = -Complex64::new(value.real, value.imaginary),
                false => response.amps[side] = -value.real,
            }
        }
    });
    // SAFETY: the pointer is set only while the sweep's closure, which owns what it points to, has not
    // returned; and until then ngspice runs nowhere but on that closure's stack.
    if let Some(exit) = unsafe { SWEEP_EXIT.load(Ordering::Relaxed).as_ref() } {
        exit.suspend(());
    }
    0
}

unsafe extern "C" fn voltage(
    volts: *mut f64,
    _: f64,
    name: *const c_char,
    _: c_int,
    _: *mut c_void,
) -> c_int {
    // SAFETY: ngspice passes somewhere to write and the source's NUL-ended name.
    unsafe { *volts = source(CStr::from_ptr(name)).map_or(0.0, |(_, side)| VOLTS.get()[side]) };
    0
}
