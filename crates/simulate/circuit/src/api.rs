//! What a tester sees of a circuit: dies, the wiring to them, and ports that drive and read.

use std::sync::Arc;

use num_complex::Complex64;

use crate::{Netlist, SolveError};

/// One die under the probes.
#[derive(Debug, Clone)]
pub struct Device {
    pub netlist: Arc<Netlist>,
    /// Values that replace the netlist's top-level `.param`s. A name that it lacks is an error.
    pub parameters: Vec<(String, f64)>,
    /// In Celsius. `None` means the netlist's `.temp`, or 27.
    pub temperature: Option<f64>,
    /// The netlist's node `pN` is `Node::Pad(N + pad_offset)`.
    pub pad_offset: u16,
}

impl Device {
    /// The netlist just as it is written.
    pub fn new(netlist: Arc<Netlist>) -> Self {
        Self { netlist, parameters: Vec::new(), temperature: None, pad_offset: 0 }
    }
}

/// A point that the tester can reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    Ground,
    /// The netlist's node `chuck`.
    Chuck,
    /// The netlist's node `pN`.
    Pad(u16),
    /// A node on the tester's side.
    Fixture(u16),
}

/// A part of the tester itself, in ohms, farads or henries.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Passive {
    Resistor(f64),
    Capacitor(f64),
    Inductor(f64),
}

/// Everything between the instruments and the dies.
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Wiring {
    pub shorts: Vec<(Node, Node)>,
    /// Cable capacitance, leakage, contact resistance, bias tees.
    pub passives: Vec<(Node, Node, Passive)>,
    pub ports: Vec<Port>,
}

/// The two terminals of an instrument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Port {
    /// Small, and the same in every wiring.
    pub id: usize,
    pub high: Node,
    pub low: Node,
}

/// What an instrument does to its port. Limits are magnitudes, and hold in both directions.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub enum Drive {
    /// Open, but still reading the voltage.
    #[default]
    Off,
    Voltage {
        volts: f64,
        current_limit: f64,
    },
    Current {
        amps: f64,
        voltage_limit: f64,
    },
    /// A source behind a resistance. The train starts when it is set.
    Pulse(PulseTrain),
}

/// Trapezoidal pulses, in open-circuit volts and seconds. Edges are timed from 0 to 100 %.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PulseTrain {
    pub low: f64,
    pub high: f64,
    /// Until the first edge begins.
    pub delay: f64,
    pub rise: f64,
    /// At half height.
    pub width: f64,
    pub fall: f64,
    pub period: f64,
    /// `None` is endless; `Some(0)` rests at `low`.
    pub count: Option<u64>,
    pub resistance: f64,
    pub current_limit: f64,
}

impl PulseTrain {
    /// A level that holds.
    pub fn steady(volts: f64, resistance: f64, current_limit: f64) -> Self {
        let (low, high, count) = (volts, volts, Some(0));
        Self {
            low,
            high,
            delay: 0.0,
            rise: 0.0,
            width: 0.0,
            fall: 0.0,
            period: 0.0,
            count,
            resistance,
            current_limit,
        }
    }
}

/// Straight lines between corners, from a source behind a resistance.
#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    /// Seconds and open-circuit volts, in time order and from 0 s.
    pub corners: Vec<(f64, f64)>,
    /// Whether it starts again at its last corner. Otherwise the last level holds.
    pub repeats: bool,
    pub resistance: f64,
    pub current_limit: f64,
}

/// What a port reads.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub struct PortState {
    pub volts: f64,
    /// Out of the high terminal.
    pub amps: f64,
    /// Whether the port is in compliance.
    pub limited: bool,
}

/// A circuit that evolves in time. No method ever yields an unconverged number.
pub trait Solver: Send {
    /// Puts fresh, discharged dies under the probes. The wiring and the drives stay.
    fn load(&mut self, devices: &[Device]) -> Result<(), SolveError>;

    /// Changes the wiring. Stored charge survives.
    fn wire(&mut self, wiring: &Wiring) -> Result<(), SolveError>;

    /// Sets a port's source, with effect from the next `advance`. It is remembered while the port is not
    /// in the wiring, where the port behaves as an open pin.
    fn drive(&mut self, port: usize, drive: Drive);

    /// As `drive`, for a waveform of any shape. It starts now.
    fn play(&mut self, port: usize, pattern: &Pattern);

    /// Lets time pass. This is free when the circuit has settled and nothing has changed.
    fn advance(&mut self, seconds: f64) -> Result<(), SolveError>;

    /// The same, for time in which nothing is measured, so that only its end matters. It is quicker for
    /// passing over whatever has died out by then. Afterwards `mean`, and a current that charges a
    /// capacitance, are only approximate.
    fn wait(&mut self, seconds: f64) -> Result<(), SolveError>;

    /// The port at the end of the last `advance`.
    fn state(&self, port: usize) -> PortState;

    /// The port's mean over the last `advance`; `limited` if it was so at any time.
    fn mean(&self, port: usize) -> PortState;

    /// False if the last `advance` ended with the circuit still moving, or at a point where it would oscillate.
    fn settled(&self) -> bool;

    /// How many Newton iterations all advances have taken: a measure of work that is the same on any machine.
    fn iterations(&self) -> u64;

    /// The small-signal current that flows from the circuit into port `low` for 1 V on port `high`, so a
    /// capacitor between them gives `+jωC`. Other ports are shorts if they hold a voltage, and otherwise
    /// open. With `high == low` it is the admittance that this one port sees.
    fn admittance(&mut self, high: usize, low: usize, hertz: f64) -> Result<Complex64, SolveError>;

    /// Lets `interval` pass for each sample, and records the port's voltage.
    fn capture(&mut self, port: usize, interval: f64, samples: &mut [f64]) -> Result<(), SolveError>;
}

/// Which solver to use.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum SolverKind {
    /// The built-in one, or ngspice when a netlist needs it. Decided at each `load`.
    #[default]
    Auto,
    Builtin,
    Ngspice,
}
