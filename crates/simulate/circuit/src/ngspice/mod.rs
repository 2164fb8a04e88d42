//! Evaluates devices with libngspice.
//!
//! Each distinct device is a tiny ngspice circuit of its own, with a voltage source on every terminal, and
//! stays loaded. The wiring never reaches ngspice, so changing it loads nothing.

#[allow(unsafe_code)]
mod library;

use std::collections::HashSet;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use num_complex::Complex64;

use crate::SolveError;
use library::{Library, Transcript};

/// The most terminals that a device has besides its reference.
pub(crate) const SIDES: usize = 3;
/// How many devices stay loaded; the least recently used goes first.
const MAX_LOADED: usize = 64;

/// ngspice limits a field-effect transistor's voltages in each iteration, and stops as soon as the currents
/// repeat, even if that is only because the device is still held off. This diode takes a dozen iterations,
/// in which the limits reach kilovolts; a transistor that has arrived is bypassed meanwhile.
const PACER: &str = "ipace 0 pace 10u\ndpace pace 0 pace\n.model pace d\n.option bypass=1\n";

/// The currents into a device's terminals, and their small-signal derivatives by row.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Response {
    pub amps: [f64; SIDES],
    pub admittance: [[Complex64; SIDES]; SIDES],
}

/// One device as ngspice sees it.
#[derive(Debug)]
pub(crate) struct Subject {
    deck: String,
    fingerprint: u64,
    sides: usize,
    /// Whether a parameter that ngspice does not know is an error. Foundry cards carry some by design.
    is_strict: bool,
}

impl Subject {
    pub fn new(
        letter: char,
        terminals: usize,
        instance: &str,
        model: &str,
        options: &str,
        is_strict: bool,
    ) -> Self {
        let sides = terminals - 1;
        let mut deck = String::from("device\n");
        // One analysis gives the whole admittance matrix, since each copy is excited at another terminal.
        for copy in 0..sides {
            let mut nodes = String::new();
            for side in 0..sides {
                let _ =
                    writeln!(deck, "v{copy}{side} n{copy}{side} 0 ac {} external", u8::from(copy == side));
                let _ = write!(nodes, " n{copy}{side}");
            }
            // A bipolar without a substrate terminal has it on its collector.
            let substrate =
                if (letter, terminals) == ('q', 3) { format!(" n{copy}0") } else { String::new() };
            let _ = writeln!(deck, "{letter}{copy}{nodes} 0{substrate} card{instance}");
        }
        if !matches!(letter, 'd' | 'q') {
            deck.push_str(PACER);
        }
        let _ = write!(
            deck,
            ".model card {model}\n.option {options}\n.option keepopinfo reltol=1e-6 abstol=1e-13 itl1=200\n.end"
        );
        let mut hasher = DefaultHasher::new();
        deck.hash(&mut hasher);
        Self { deck, fingerprint: hasher.finish(), sides, is_strict }
    }

    /// The device's response at `volts` against its last terminal. `need` says why ngspice is called for.
    pub fn evaluate(&self, need: &str, volts: [f64; SIDES], hertz: f64) -> Result<Response, SolveError> {
        with_session(need, |session| session.evaluate(self, volts, hertz)).map_err(|error| match error {
            SolveError::Ngspice(cause) => SolveError::Ngspice(format!("{cause} ({need})")),
            other => other,
        })
    }
}

/// Fails unless libngspice can be loaded.
pub(crate) fn require(need: &str) -> Result<(), SolveError> {
    with_session(need, |_| Ok(()))
}

/// How many devices this process has loaded into ngspice so far.
pub fn ngspice_loads() -> u64 {
    SESSION.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map_or(0, |session| session.loads)
}

/// libngspice keeps its state in globals, so every solver in the process shares one session.
static SESSION: Mutex<Option<Session>> = Mutex::new(None);

fn with_session<T>(
    need: &str,
    act: impl FnOnce(&mut Session) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    let mut guard = SESSION.lock().unwrap_or_else(PoisonError::into_inner);
    let session = match &mut *guard {
        Some(session) => session,
        empty => {
            let library =
                Library::open().map_err(|cause| SolveError::NgspiceMissing { need: need.into(), cause })?;
            empty.insert(Session {
                library,
                loaded: Vec::new(),
                current: None,
                warned: HashSet::new(),
                uses: 0,
                loads: 0,
            })
        }
    };
    act(session)
}

struct Session {
    library: Library,
    /// Fingerprints and times of last use, newest first as ngspice numbers them.
    loaded: Vec<(u64, u64)>,
    current: Option<u64>,
    warned: HashSet<String>,
    uses: u64,
    loads: u64,
}

impl Session {
    fn evaluate(
        &mut self,
        subject: &Subject,
        volts: [f64; SIDES],
        hertz: f64,
    ) -> Result<Response, SolveError> {
        self.select(subject)?;
        let transcript = self.library.analyse(volts, &format!("ac lin 1 {hertz:e} {hertz:e}"));
        self.library.command("destroy all");
        let Transcript { response, readings, .. } = transcript;
        let numbers = response.admittance.iter().flatten().flat_map(|entry| [entry.re, entry.im]);
        if readings != 2 * subject.sides * subject.sides || !numbers.chain(response.amps).all(f64::is_finite)
        {
            if transcript.gave_up {
                self.remove_current();
            }
            return Err(failure(&transcript, "no operating point"));
        }
        Ok(response)
    }

    fn select(&mut self, subject: &Subject) -> Result<(), SolveError> {
        self.uses += 1;
        let Some(index) = self.loaded.iter().position(|&(known, _)| known == subject.fingerprint) else {
            return self.load(subject);
        };
        self.loaded[index].1 = self.uses;
        self.switch_to(index);
        Ok(())
    }

    fn switch_to(&mut self, index: usize) {
        if self.current.replace(self.loaded[index].0) != self.current {
            self.library.command(&format!("setcirc {}", index + 1));
        }
    }

    fn remove_current(&mut self) {
        self.library.command("remcirc");
        let current = self.current.take();
        self.loaded.retain(|&(known, _)| Some(known) != current);
    }

    fn load(&mut self, subject: &Subject) -> Result<(), SolveError> {
        if self.loaded.len() >= MAX_LOADED {
            self.switch_to((0..MAX_LOADED).min_by_key(|&index| self.loaded[index].1).unwrap_or(0));
            self.remove_current();
        }
        self.loads += 1;
        let transcript = self.library.load(&subject.deck);
        let says = |word: &str| transcript.complaints.iter().any(|line| line.to_lowercase().contains(word));
        if transcript.gave_up || says("error") || says("illegal") || subject.is_strict && says("unrecognized")
        {
            // How much of a refused circuit ngspice keeps is not defined, so its list is emptied.
            for _ in 0..=self.loaded.len() {
                self.library.command("remcirc");
            }
            self.loaded.clear();
            self.current = None;
            return Err(failure(&transcript, "the device was refused"));
        }
        for line in transcript.complaints.iter().filter(|line| line.contains("unrecognized")) {
            if self.warned.insert(line.clone()) {
                log::warn!("ngspice: {line}");
            }
        }
        self.loaded.insert(0, (subject.fingerprint, self.uses));
        self.current = Some(subject.fingerprint);
        Ok(())
    }
}

fn failure(transcript: &Transcript, otherwise: &str) -> SolveError {
    // ngspice echoes our own cards, which the user never wrote.
    let lines =
        transcript.complaints.iter().filter(|line| !line.contains(" card") && !line.contains("on line"));
    let cause = lines.take(4).map(|line| line.trim()).collect::<Vec<_>>().join("; ");
    SolveError::Ngspice(if cause.is_empty() { otherwise.into() } else { cause })
}
