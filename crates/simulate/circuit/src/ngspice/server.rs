//! The process's one libngspice: the circuits that it holds, and the sweep that it is in the middle of.

use std::sync::{Mutex, PoisonError};

use super::library::{Library, Transcript};
use super::{Deck, Description, Response, SIDES, Subject};
use crate::{SolveError, warning};

/// How many circuits stay loaded; the least recently used goes first.
const MAX_LOADED: usize = 64;
/// A sweep cannot be cut short, so the points that are left when another analysis is needed are wasted. The
/// first is short, and each that is used up is followed by a longer one.
const SWEEP_POINTS: [usize; 4] = [8, 32, 128, 1024];
/// ngspice's limits on an iteration let a terminal move this far at once.
const UNLIMITED_VOLTS: f64 = 0.5;

/// libngspice keeps its state in globals, so every solver in the process shares it.
static SERVER: Mutex<Option<Server>> = Mutex::new(None);

pub(super) struct Server {
    library: Library,
    /// Fingerprints and times of last use, newest first as ngspice numbers them.
    loaded: Vec<(u64, u64)>,
    current: Option<u64>,
    /// The bias of the running sweep's last point, and how many sweeps of its circuit went before it.
    swept: ([f64; SIDES], usize),
    uses: u64,
    loads: u64,
}

pub(super) fn with_server<T>(
    need: &str,
    act: impl FnOnce(&mut Server) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    let mut guard = SERVER.lock().unwrap_or_else(PoisonError::into_inner);
    let server = match &mut *guard {
        Some(server) => server,
        empty => {
            let library =
                Library::open().map_err(|cause| SolveError::NgspiceMissing { need: need.into(), cause })?;
            let swept = Default::default();
            empty.insert(Server { library, loaded: Vec::new(), current: None, swept, uses: 0, loads: 0 })
        }
    };
    act(server)
}

/// Fails unless libngspice can be loaded.
pub(crate) fn require(need: &str) -> Result<(), SolveError> {
    with_server(need, |_| Ok(()))
}

/// Ends the running sweep, so that the last digits of a die's readings do not depend on the dies before it.
pub(crate) fn forget_history() {
    if let Some(server) = SERVER.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
        server.library.end_sweep();
        server.swept = Default::default();
    }
}

/// How many circuits this process has loaded into ngspice so far. A device takes up to two.
pub fn ngspice_loads() -> u64 {
    SERVER.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map_or(0, |server| server.loads)
}

impl Server {
    pub fn response(
        &mut self,
        subject: &Subject,
        volts: [f64; SIDES],
        hertz: f64,
    ) -> Result<Response, SolveError> {
        let is_new = self.select(&subject.small_signal, &subject.description)?;
        let transcript = self.library.analyse(volts, &format!("ac lin 1 {hertz:e} {hertz:e}"));
        self.library.command("destroy all");
        let Transcript { response, readings, .. } = transcript;
        log::trace!("{:?} V gives {:?} A", &volts[..subject.sides], &response.amps[..subject.sides]);
        let numbers = response.admittance.iter().flatten().flat_map(|entry| [entry.re, entry.im]);
        if readings != 2 * subject.sides * subject.sides || !numbers.chain(response.amps).all(f64::is_finite)
        {
            if transcript.gave_up {
                self.remove_current();
            }
            return Err(failure(&transcript, "no operating point", &subject.description));
        }
        if is_new {
            pass_on_changes(&transcript, &subject.description);
        }
        Ok(response)
    }

    /// The currents from the next points of the running sweep, or `None` if that fails.
    pub fn currents(
        &mut self,
        subject: &Subject,
        volts: [f64; SIDES],
    ) -> Result<Option<[f64; SIDES]>, SolveError> {
        if self.current != Some(subject.direct.fingerprint) {
            self.select(&subject.direct, &subject.description)?;
            self.swept = Default::default();
        }
        // A point may end while those limits still hold a transistor off, and the limits at least double with
        // each point. A sweep's first point starts from a guess of ngspice's own.
        let points_needed = |from: &[f64; SIDES]| {
            let jump = (0..SIDES).fold(0.0, |most, at| (volts[at] - from[at]).abs().max(most));
            1 + (jump / UNLIMITED_VOLTS).log2().ceil().max(0.0) as usize
        };
        let mut points = points_needed(&self.swept.0);
        if self.library.points_left() < points {
            points = 1 + points_needed(&[0.0; SIDES]);
            let length = SWEEP_POINTS[self.swept.1.min(SWEEP_POINTS.len() - 1)];
            self.library.begin_sweep(length.max(points));
            self.swept.1 += 1;
        }
        self.swept.0 = volts;
        let mut amps = None;
        for _ in 0..points {
            let Transcript { response, readings, .. } = self.library.next_point(volts);
            if readings != subject.sides || !response.amps.iter().all(|amps| amps.is_finite()) {
                return Ok(None);
            }
            amps = Some(response.amps);
        }
        Ok(amps)
    }

    /// Makes this the current circuit. Returns whether it had to be loaded.
    fn select(&mut self, deck: &Deck, description: &Description) -> Result<bool, SolveError> {
        self.uses += 1;
        let Some(index) = self.loaded.iter().position(|&(known, _)| known == deck.fingerprint) else {
            return self.load(deck, description).map(|()| true);
        };
        self.loaded[index].1 = self.uses;
        self.switch_to(index);
        Ok(false)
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

    fn load(&mut self, deck: &Deck, description: &Description) -> Result<(), SolveError> {
        if self.loaded.len() >= MAX_LOADED {
            self.switch_to((0..MAX_LOADED).min_by_key(|&index| self.loaded[index].1).unwrap_or(0));
            self.remove_current();
        }
        self.loads += 1;
        let transcript = self.library.load(&deck.text);
        let says = |word: &str| transcript.complaints.iter().any(|line| line.to_lowercase().contains(word));
        if transcript.gave_up || says("error") || says("illegal") {
            // How much of a refused circuit ngspice keeps is not defined, so its list is emptied.
            for _ in 0..=self.loaded.len() {
                self.library.command("remcirc");
            }
            self.loaded.clear();
            self.current = None;
            if says("valid modelname") || says("unknown device type") || says("find definition") {
                return Err(SolveError::Netlist(format!(
                    "{}: {}",
                    description.origin, description.if_absent
                )));
            }
            return Err(failure(&transcript, "the device was refused", description));
        }
        pass_on_changes(&transcript, description);
        self.loaded.insert(0, (deck.fingerprint, self.uses));
        self.current = Some(deck.fingerprint);
        Ok(())
    }
}

/// Warns of each parameter that ngspice says it has ignored or replaced.
fn pass_on_changes(transcript: &Transcript, Description { origin, .. }: &Description) {
    let ignored = transcript.changes.iter().flat_map(|line| line.split("unrecognized parameter (").skip(1));
    let names: Vec<_> = ignored.filter_map(|rest| rest.split(')').next()).collect();
    if !names.is_empty() {
        let text = format!("{origin}: ignored, as ngspice ignores them: `{}`", names.join("`, `"));
        warning::once(&text, || text.clone());
    }
    for line in transcript.changes.iter().filter(|line| !line.contains("unrecognized")) {
        let cause = line.rsplit(": ").next().unwrap_or(line).trim();
        let subject = format!(
            "{origin}: ngspice: {}",
            cause.split(|c: char| c.is_ascii_digit()).next().unwrap_or(cause)
        );
        warning::once(&subject, || format!("{origin}: ngspice: {cause}"));
    }
}

fn failure(transcript: &Transcript, otherwise: &str, description: &Description) -> SolveError {
    // ngspice echoes our own cards, which the user never wrote.
    let lines =
        transcript.complaints.iter().filter(|line| !line.contains(" card") && !line.contains("on line"));
    let cause = lines.take(4).map(|line| line.trim()).collect::<Vec<_>>().join("; ");
    let cause = if cause.is_empty() { otherwise } else { &cause };
    SolveError::Ngspice(format!("{cause} ({})", description.need))
}
