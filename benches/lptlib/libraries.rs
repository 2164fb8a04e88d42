//! The two libraries, each through its C interface, with the same transistor.

use std::ffi::{CString, c_char, c_int, c_long, c_void};
use std::ptr::null_mut;

use libloading::Library;
use lpt_bench::{Sandbox, installed};

const DEVICE: [&str; 3] = [
    "One transistor",
    "M1 p1 p2 p3 p3 nch w=10u l=1u",
    ".model nch nmos level=1 vto=0.7 kp=110u gamma=0.45 phi=0.7 lambda=0.04 tox=20n",
];
pub const GND: c_int = 4096;
const SMU1: c_int = 4100;
const SMU2: c_int = 4102;
pub const SWEEP_POINTS: usize = 1001;

/// # Safety
/// `T` is the function's type.
pub unsafe fn function<T: Copy>(library: &Library, name: &str) -> T {
    // SAFETY: the caller's promise.
    *unsafe { library.get(name.as_bytes()) }.expect(name)
}

pub struct Lpt {
    pub library: &'static Library,
    pub conpin: unsafe extern "C" fn(c_int, c_int, ...) -> c_int,
    forcev: extern "C" fn(c_int, f64) -> c_int,
    measi: extern "C" fn(c_int, &mut f64) -> c_int,
    smeasi: unsafe extern "C" fn(c_int, *mut f64) -> c_int,
    sweepv: extern "C" fn(c_int, f64, f64, c_long, f64) -> c_int,
    clrscn: extern "C" fn() -> c_int,
    pub devint: extern "C" fn() -> c_int,
}

impl Lpt {
    pub fn load(sandbox: &Sandbox) -> Self {
        // SAFETY: there is one thread, and the types are those of lptdef.h.
        unsafe {
            ["LPT_CONFIG", "LPT_REPLAY", "LPT_TRACE", "LPT_SOLVER"]
                .into_iter()
                .for_each(|name| std::env::remove_var(name));
            std::env::set_var("LPT_DUT", sandbox.write("device.cir", DEVICE.join("\n")));
            let library =
                Box::leak(Box::new(Library::new(installed().join("lib/liblpt.so")).expect("liblpt")));
            Self {
                library,
                conpin: function(library, "conpin"),
                forcev: function(library, "forcev"),
                measi: function(library, "measi"),
                smeasi: function(library, "smeasi"),
                sweepv: function(library, "sweepv"),
                clrscn: function(library, "clrscn"),
                devint: function(library, "devint"),
            }
        }
    }

    /// Connects the transistor, with 2 V on its drain.
    pub fn connect(&self) {
        for (terminal, pin) in [(SMU1, 1), (SMU2, 2), (GND, 3)] {
            // SAFETY: the list ends with 0.
            unsafe { (self.conpin)(terminal, pin, 0) };
        }
        (self.forcev)(SMU1, 2.0);
    }

    pub fn drain_current(&self, gate: f64) -> f64 {
        let mut amps = 0.0;
        (self.forcev)(SMU2, gate);
        assert_eq!((self.measi)(SMU1, &mut amps), 0);
        amps
    }

    /// Sweeps the gate from 0 to 3 V.
    pub fn sweep(&self, currents: &mut [f64; SWEEP_POINTS]) {
        // SAFETY: the array has a slot for each point, and leaves the scan table before the borrow ends.
        unsafe { (self.smeasi)(SMU1, currents.as_mut_ptr()) };
        assert_eq!((self.sweepv)(SMU2, 0.0, 3.0, SWEEP_POINTS as c_long - 1, 0.0), 0);
        (self.clrscn)();
    }
}

/// The start of ngspice's `vector_info`.
#[repr(C)]
struct Vector {
    name: *const c_char,
    kind: c_int,
    flags: i16,
    real: *const f64,
    complex: *const c_void,
    length: c_int,
}

type Callback = Option<extern "C" fn() -> c_int>;

pub struct Ngspice {
    command: unsafe extern "C" fn(*const c_char) -> c_int,
    circuit: unsafe extern "C" fn(*mut *mut c_char) -> c_int,
    vector: unsafe extern "C" fn(*const c_char) -> *const Vector,
}

/// Discards ngspice's chatter, whatever its arguments.
extern "C" fn ignore() -> c_int {
    0
}

impl Ngspice {
    pub fn load() -> Self {
        // SAFETY: the types are those of sharedspice.h.
        unsafe {
            let library = Box::leak(Box::new(Library::new("libngspice.so.0").expect("libngspice")));
            let init: extern "C" fn(
                Callback,
                Callback,
                Callback,
                Callback,
                Callback,
                Callback,
                *mut c_void,
            ) -> c_int = function(library, "ngSpice_Init");
            init(Some(ignore), None, Some(ignore), None, None, None, null_mut());
            Self {
                command: function(library, "ngSpice_Command"),
                circuit: function(library, "ngSpice_Circ"),
                vector: function(library, "ngGet_Vec_Info"),
            }
        }
    }

    pub fn run(&self, command: &str) {
        let command = CString::new(command).expect("a command");
        // SAFETY: the text ends with a NUL.
        assert_eq!(unsafe { (self.command)(command.as_ptr()) }, 0);
    }

    pub fn load_circuit(&self, gate: f64) {
        self.load_lines(&["vd p1 0 2".to_owned(), format!("vg p2 0 {gate}")]);
    }

    /// Loads the transistor with these sources, of which `vd` feeds its drain.
    pub fn load_lines(&self, sources: &[String]) {
        let lines = DEVICE.into_iter().chain(sources.iter().map(String::as_str)).chain(["vs p3 0 0", ".end"]);
        let mut lines: Vec<Vec<u8>> = lines.map(|line| line.bytes().chain([0]).collect()).collect();
        let mut pointers: Vec<*mut c_char> = lines.iter_mut().map(|line| line.as_mut_ptr().cast()).collect();
        pointers.push(null_mut());
        // SAFETY: writable lines that end with a NUL, then a null pointer.
        assert_eq!(unsafe { (self.circuit)(pointers.as_mut_ptr()) }, 0);
    }

    /// Runs an analysis and gives its last drain current. Old results go, or ngspice would slow down.
    pub fn analyse(&self, analysis: &str) -> f64 {
        self.run(analysis);
        // SAFETY: the vector exists after an analysis, and holds `length` values.
        let amps = unsafe {
            let vector = (self.vector)(c"vd#branch".as_ptr()).as_ref().expect("the drain current");
            -*vector.real.add(vector.length as usize - 1)
        };
        self.run("destroy all");
        amps
    }
}
