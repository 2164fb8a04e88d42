//! The elements that circuits are made of, once every parameter is a number.

pub(crate) mod behavioural;
pub(crate) mod bipolar;
pub(crate) mod diode;
pub(crate) mod dual;
pub(crate) mod epitaxy;
pub(crate) mod fet;
pub(crate) mod foreign;
pub(crate) mod formula;
pub(crate) mod ideal_diode;
pub(crate) mod junction;
pub(crate) mod level3;
pub(crate) mod operator;
pub(crate) mod power;
pub(crate) mod stamp;
pub(crate) mod switch;
pub(crate) mod thermal;

use std::sync::Arc;

use crate::SolveError;
use crate::waveform::Waveform;
use behavioural::{Behavioural, Output};
use dual::Dual;
use stamp::{Bias, Memory, Pair, Stamp};

/// The resistance of every ideal voltage source and inductor, so that a loop of them has a solution.
pub(crate) const LEAST_OHMS: f64 = 1e-9;
/// An inductor up to this size is taken for a package's lead or bond wire. See `engine::leads`.
pub(crate) const LEAD_HENRIES: f64 = 1e-7;

#[derive(Debug, Clone)]
pub(crate) enum Model {
    /// Siemens between two pins.
    Conductor(f64),
    /// Farads between two pins.
    Capacitor(f64),
    /// The same, inside a transistor.
    Overlap(f64),
    /// Pins: plus, minus, and the current between them. Sets the voltage to 0, or to what other elements
    /// add to the current's equation. The current is that of one of `copies` in parallel.
    Branch {
        henries: f64,
        copies: f64,
    },
    /// Mutual inductance between two branch currents.
    Coupling(f64),
    /// A current between two pins, or with pins (ground, branch) a branch's voltage. Its one number of
    /// memory is its present value.
    Source(Arc<Waveform>),
    Behavioural(Arc<Behavioural>),
    Junction(Box<junction::Junction>),
    IdealDiode(Box<ideal_diode::IdealDiode>),
    Switch(Box<switch::Switch>),
    Channel(fet::Channel),
    Miller(power::MillerCapacitor),
    Epitaxy(Box<epitaxy::Epitaxy>),
    Bipolar(Box<bipolar::Bipolar>),
    Foreign(Arc<foreign::Foreign>),
}

#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub model: Model,
    /// The unknowns that it touches.
    pub pins: Vec<usize>,
}

impl Model {
    /// How many numbers the element keeps between evaluations.
    pub fn memory(&self) -> usize {
        match self {
            Self::Conductor(_)
            | Self::Capacitor(_)
            | Self::Overlap(_)
            | Self::Branch { .. }
            | Self::Coupling(_)
            | Self::IdealDiode(_)
            | Self::Miller(_) => 0,
            Self::Switch(_) => switch::MEMORY,
            Self::Source(_) | Self::Junction(_) => 1,
            Self::Bipolar(_) | Self::Epitaxy(_) => 2,
            Self::Channel(_) => fet::MEMORY,
            Self::Behavioural(source) => source.memory(),
            Self::Foreign(device) => device.memory(),
        }
    }

    pub fn stores_energy(&self) -> bool {
        match self {
            Self::Conductor(_) | Self::Source(_) | Self::IdealDiode(_) | Self::Switch(_) => false,
            Self::Epitaxy(layer) => layer.coulombs != 0.0,
            Self::Capacitor(value)
            | Self::Overlap(value)
            | Self::Branch { henries: value, .. }
            | Self::Coupling(value) => *value != 0.0,
            Self::Behavioural(source) => matches!(source.output, Output::Charge | Output::Capacitance),
            Self::Junction(junction) => junction.stores_charge(),
            Self::Channel(channel) => channel.oxide != 0.0,
            Self::Bipolar(bipolar) => bipolar.stores_charge(),
            Self::Foreign(_) | Self::Miller(_) => true,
        }
    }

    /// Whether the element can drive a circuit that is at rest.
    pub fn is_live(&self) -> bool {
        match self {
            Self::Source(waveform) => **waveform != Waveform::Constant(0.0),
            Self::Behavioural(source) => source.output != Output::Capacitance && source.at_rest() != 0.0,
            _ => false,
        }
    }

    #[inline]
    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) -> Result<(), SolveError> {
        let path = (pins[0], pins[1]);
        match self {
            Self::Conductor(siemens) => stamp.linear(path, path, *siemens),
            Self::Capacitor(farads) | Self::Overlap(farads) => store(stamp, path, path, *farads),
            Self::Branch { henries, copies } => {
                let branch = (pins[2], 0);
                stamp.linear(path, branch, *copies);
                stamp.linear(branch, path, 1.0);
                stamp.linear(branch, branch, -LEAST_OHMS);
                if !(stamp.equations.shorts_leads && henries.abs() <= LEAD_HENRIES) {
                    store(stamp, branch, branch, -henries);
                }
            }
            Self::Coupling(_) if stamp.equations.shorts_leads => {}
            Self::Coupling(henries) => {
                store(stamp, (path.0, 0), (path.1, 0), -henries);
                store(stamp, (path.1, 0), (path.0, 0), -henries);
            }
            Self::Source(_) => stamp.current(path, Dual::constant(memory.present[0]), &Bias::exact([])),
            Self::Behavioural(source) => source.stamp(pins, stamp, memory),
            Self::Junction(junction) => junction.stamp(path, stamp, memory),
            Self::IdealDiode(diode) => diode.stamp(path, stamp),
            Self::Switch(switch) => switch.stamp(pins, stamp, memory),
            Self::Miller(capacitor) => capacitor.stamp(path, stamp),
            Self::Epitaxy(layer) => layer.stamp(pins, stamp, memory),
            Self::Channel(channel) => channel.stamp(pins, stamp, memory),
            Self::Bipolar(bipolar) => bipolar.stamp(pins, stamp, memory),
            Self::Foreign(device) => device.stamp(pins, stamp, memory)?,
        }
        Ok(())
    }
}

#[inline]
fn store(stamp: &mut Stamp, plates: Pair, control: Pair, gain: f64) {
    let charge = Dual { value: gain * stamp.across(control), slopes: [gain] };
    stamp.charge(plates, charge, &Bias::exact([control]));
}

impl Element {
    /// Whether the element may be a negative resistance by itself.
    pub fn may_be_negative(&self) -> bool {
        match &self.model {
            Model::Conductor(siemens) => *siemens < 0.0,
            Model::Behavioural(source) if source.output == Output::Current => {
                self.pins[2..].chunks(2).any(|pair| pair.iter().all(|pin| self.pins[..2].contains(pin)))
            }
            _ => false,
        }
    }

    /// Calls `edge(from, to, amplifies)` for each way in which one unknown acts on another.
    pub fn influences(&self, mut edge: impl FnMut(usize, usize, bool)) {
        let pins = self.pins.as_slice();
        let (controls, joined) = match &self.model {
            // A transistor's own junctions and overlaps do not make it oscillate.
            Model::Source(_) | Model::Junction(_) | Model::Overlap(_) | Model::Miller(_) => return,
            Model::Epitaxy(_) => (&[][..], pins[..2].to_vec()),
            Model::Behavioural(_) | Model::Switch(_) => (&pins[2..], vec![pins[0], pins[1]]),
            Model::Channel(_) | Model::Bipolar(_) => (&pins[1..2], vec![pins[0], pins[2]]),
            Model::Foreign(_) if pins.len() > 2 => (&pins[1..2], vec![pins[0], pins[2]]),
            _ => (&[][..], pins.to_vec()),
        };
        for &to in &joined {
            controls.iter().for_each(|&from| edge(from, to, true));
            joined.iter().for_each(|&from| edge(from, to, false));
        }
        if let Model::Bipolar(_) = self.model {
            edge(pins[3], pins[1], false);
        }
    }
}
