//! A switch that a voltage or a current controls.

use super::dual::Dual;
use super::stamp::{Bias, Memory, Purpose, Stamp};

/// How far it is on, from 0 to 1, and the last change in that.
pub(crate) const MEMORY: usize = 2;
/// The most that one Newton step may turn the switch. Each reversal halves it, which bisects a narrow transition.
const LONGEST_TURN: f64 = 0.5;

/// Pins: the two contacts, then the control pair. Across the transition the logarithm of the conductance
/// follows PSpice's cubic, which is level at both ends.
#[derive(Debug, Clone)]
pub(crate) struct Switch {
    pub on_siemens: f64,
    pub off_siemens: f64,
    /// The control levels at which it is fully off and fully on, in either order.
    pub off_level: f64,
    pub on_level: f64,
    /// How far both levels move away from the side that the switch was last on.
    pub hysteresis: f64,
    pub starts_on: bool,
}

impl Switch {
    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) {
        let (contacts, control) = ((pins[0], pins[1]), (pins[2], pins[3]));
        let was_on = if stamp.purpose == Purpose::Start { self.starts_on } else { memory.past[0] > 0.5 };
        let off_level = self.off_level + if was_on { -self.hysteresis } else { self.hysteresis };
        let width = self.on_level - self.off_level;
        let wanted = ((stamp.across(control) - off_level) / width).clamp(0.0, 1.0);

        let (last, last_turn) = (memory.present[0], memory.present[1]);
        let turn = wanted - last;
        let longest = if turn * last_turn < 0.0 { 0.5 * last_turn.abs() } else { 1.2 * last_turn.abs() };
        let longest = if last_turn == 0.0 { LONGEST_TURN } else { longest.clamp(1e-6, LONGEST_TURN) };
        let is_held = stamp.is_newton() && turn.abs() > longest;
        let share = if is_held { last + longest.copysign(turn) } else { wanted };
        stamp.held_back |= is_held;
        memory.present.copy_from_slice(&[share, if is_held { share - last } else { 0.0 }]);

        let range = (self.on_siemens / self.off_siemens).ln();
        let siemens = self.off_siemens * (range * share * share * (3.0 - 2.0 * share)).exp();
        let per_level = if is_held { 0.0 } else { siemens * range * 6.0 * share * (1.0 - share) / width };
        let volts = stamp.across(contacts);
        let amps = Dual { value: siemens * volts, slopes: [siemens, per_level * volts] };
        stamp.current(contacts, amps, &Bias::exact([contacts, control]));
    }
}
