//! Evaluates devices with libngspice.
//!
//! Each distinct device is a tiny ngspice circuit of its own, with a voltage source on every terminal, and
//! stays loaded. The wiring never reaches ngspice, so changing it loads nothing.
//!
//! Starting an analysis costs ngspice twenty times what a point of a sweep does. So when only currents are
//! needed, a `dc` sweep is left running between calls, and each call lets it solve one more point at the
//! voltages that we choose. Derivatives need an `ac` analysis of their own.

#[allow(unsafe_code)]
mod library;
mod server;

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use num_complex::Complex64;

use crate::SolveError;
pub use server::ngspice_loads;
use server::with_server;
pub(crate) use server::{forget_history, require};

/// The most terminals, thermal ones included, that a device has besides its reference.
pub(crate) const SIDES: usize = 4;

/// ngspice limits a field-effect transistor's voltages in each iteration, and stops as soon as the currents
/// repeat, even if that is only because the device is still held off. This diode takes a dozen iterations,
/// in which the limits reach kilovolts; a transistor that has arrived is bypassed meanwhile.
const PACER: &str = "ipace 0 pace 10u\ndpace pace 0 pace\n.model pace d\n";
const BYPASS: &str = ".option bypass=1\n";
/// What the running sweep steps, since it must step something.
const COUNTER: &str = "icount 0 0 0\n";
const TOLERANCES: &str = ".option keepopinfo reltol=1e-6 abstol=1e-13 itl1=200\n";

/// The currents into a device's terminals, and their small-signal derivatives by row.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Response {
    pub amps: [f64; SIDES],
    pub admittance: [[Complex64; SIDES]; SIDES],
}

/// A device in the words of SPICE. Only names and numbers are in them, never a user's free text.
#[derive(Debug)]
pub(crate) struct Description {
    pub letter: char,
    pub terminals: usize,
    pub thermal_terminals: usize,
    pub heats_itself: bool,
    /// What follows the model's name on the element's card, and on the model's.
    pub instance: String,
    pub model: String,
    pub options: String,
    /// The model's file, line and name, for messages.
    pub origin: String,
    /// Why the built-in models do not serve.
    pub need: String,
    /// What to say if this libngspice has no such model.
    pub if_absent: String,
}

#[derive(Debug)]
struct Deck {
    text: String,
    fingerprint: u64,
}

/// One device as ngspice sees it.
#[derive(Debug)]
pub(crate) struct Subject {
    pub description: Description,
    pub sides: usize,
    /// A copy of the device for each side, each excited at another terminal, so that one analysis gives the
    /// whole admittance matrix.
    small_signal: Deck,
    /// One copy, for the running sweep.
    direct: Deck,
}

impl Description {
    fn deck(&self, copies: usize, extras: &str) -> Deck {
        let Self { letter, terminals, instance, model, options, .. } = self;
        let mut text = String::from("device\n");
        for copy in 0..copies {
            let mut nodes = Vec::new();
            for side in 0..terminals - 1 + self.thermal_terminals {
                let _ =
                    writeln!(text, "v{copy}{side} n{copy}{side} 0 ac {} external", u8::from(copy == side));
                let _ = writeln!(text, ".save v{copy}{side}#branch");
                nodes.push(format!("n{copy}{side}"));
            }
            nodes.insert(terminals - 1, "0".into());
            // A bipolar without a substrate terminal has it on its collector.
            if (*letter, *terminals) == ('q', 3) {
                nodes.push(nodes[0].clone());
            }
            let _ = writeln!(text, "{letter}{copy} {} card{instance}", nodes.join(" "));
        }
        let _ = write!(text, "{extras}.model card {model}\n.option {options}\n{TOLERANCES}.end");
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        Deck { text, fingerprint: hasher.finish() }
    }
}

impl Subject {
    pub fn new(description: Description) -> Self {
        let sides = description.terminals - 1 + description.thermal_terminals;
        let pacer = if matches!(description.letter, 'd' | 'q') { "" } else { PACER };
        // A power MOSFET that is bypassed loses the heat of its drain resistance.
        let pacer =
            format!("{pacer}{}", if pacer.is_empty() || description.heats_itself { "" } else { BYPASS });
        Self {
            small_signal: description.deck(sides, &pacer),
            direct: description.deck(1, COUNTER),
            sides,
            description,
        }
    }

    /// The device's response at `volts` against its reference terminal.
    pub fn response(&self, volts: [f64; SIDES], hertz: f64) -> Result<Response, SolveError> {
        with_server(&self.description.need, |server| server.response(self, volts, hertz))
    }

    /// The same without derivatives, which is far quicker.
    pub fn currents(&self, volts: [f64; SIDES]) -> Result<[f64; SIDES], SolveError> {
        with_server(&self.description.need, |server| match server.currents(self, volts)? {
            Some(amps) => Ok(amps),
            // An analysis of its own tries harder, and says what is wrong.
            None => server.response(self, volts, 1.0).map(|response| response.amps),
        })
    }
}
