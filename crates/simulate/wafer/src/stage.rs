//! The XY stage: from the program's die coordinates to places on the wafer.

use lpt_instrument::prober::ProberError;

use crate::WaferConfig;
use crate::model::Spot;

/// Used when neither the configuration nor the program gives a size.
const DEFAULT_DIAMETER_MM: f64 = 300.0;
const DEFAULT_DIE_MM: [f64; 2] = [10.0; 2];

/// Where the probes are, along the wafer's own axes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Position {
    /// From the die where a load leaves them.
    steps: [i64; 2],
    offset_mm: [f64; 2],
}

pub(crate) struct Stage {
    /// The wafer as it really is, where the configuration says.
    true_diameter_mm: Option<f64>,
    true_die_mm: Option<[f64; 2]>,
    true_flat: Option<i32>,
    reference_die: [i32; 2],
    /// The reference die could be anywhere, so only what is beyond a whole diameter is off the wafer.
    pub reference_unknown: bool,

    /// The wafer as the program describes it.
    pub diameter_mm: Option<f64>,
    pub step_mm: Option<[f64; 2]>,
    pub flat: Option<i32>,
    signs: [i64; 2],
    /// The die at `named_steps` has the coordinates `name`.
    name: [i32; 2],
    named_steps: [i64; 2],

    pub at: Position,
}

impl Stage {
    pub fn new(wafer: &WaferConfig) -> Self {
        Self {
            true_diameter_mm: wafer.diameter_mm,
            true_die_mm: wafer.die_mm,
            true_flat: wafer.flat_degrees,
            reference_die: wafer.reference_die,
            reference_unknown: false,
            diameter_mm: None,
            step_mm: None,
            flat: None,
            signs: [1, 1],
            name: [0, 0],
            named_steps: [0, 0],
            at: Position::default(),
        }
    }

    pub fn set_quadrant(&mut self, quadrant: u8) -> Result<(), ProberError> {
        self.signs = match quadrant {
            1 => [1, 1],
            2 => [-1, 1],
            3 => [-1, -1],
            4 => [1, -1],
            _ => return Err(ProberError::InvalidArgument(format!("there is no quadrant {quadrant}"))),
        };
        Ok(())
    }

    /// Gives the present die, and the reference die of later wafers, these coordinates.
    pub fn name_die(&mut self, name: [i32; 2]) {
        (self.name, self.named_steps) = (name, self.at.steps);
    }

    /// Goes to the reference die, as an alignment does.
    pub fn home(&mut self) {
        self.at = Position::default();
        self.named_steps = [0, 0];
    }

    pub fn reference(&self) -> [i32; 2] {
        self.name
    }

    /// The present die, in the program's coordinates.
    pub fn die(&self) -> [i32; 2] {
        [0, 1].map(|axis| {
            let steps = (self.at.steps[axis] - self.named_steps[axis]) * self.signs[axis];
            (i64::from(self.name[axis]) + steps) as i32
        })
    }

    pub fn diameter(&self) -> f64 {
        self.true_diameter_mm.or(self.diameter_mm).unwrap_or(DEFAULT_DIAMETER_MM)
    }

    /// The die size in the prober's recipe, which is the wafer's own whatever a program has set.
    pub fn recipe_die_mm(&self) -> [f64; 2] {
        self.true_die_mm.unwrap_or(self.step())
    }

    /// How far the stage goes for one die, which a program may get wrong.
    pub fn step(&self) -> [f64; 2] {
        self.step_mm.or(self.true_die_mm).unwrap_or(DEFAULT_DIE_MM)
    }

    /// Whether the wafer is turned so that the probes cannot match its pads.
    pub fn is_turned(&self) -> bool {
        self.flat.zip(self.true_flat).is_some_and(|(asked, real)| asked != real)
    }

    pub fn die_position(&self, die: [i32; 2]) -> Position {
        let from_named = [0, 1].map(|axis| i64::from(die[axis]) - i64::from(self.name[axis]));
        self.stepped(Position { steps: self.named_steps, offset_mm: [0.0; 2] }, from_named)
    }

    /// Whole dies along the program's axes.
    pub fn stepped(&self, from: Position, dies: [i64; 2]) -> Position {
        Position { steps: [0, 1].map(|axis| from.steps[axis] + dies[axis] * self.signs[axis]), ..from }
    }

    /// A distance along the program's axes.
    pub fn shifted(&self, from: Position, mm: [f64; 2]) -> Position {
        let offset_mm = [0, 1].map(|axis| from.offset_mm[axis] + mm[axis] * self.signs[axis] as f64);
        Position { offset_mm, ..from }
    }

    /// A distance from the named die's origin.
    pub fn absolute_position(&self, mm: [f64; 2]) -> Position {
        let step = self.step();
        let dies = [0, 1].map(|axis| (mm[axis] / step[axis]).round() as i32);
        let rest = [0, 1].map(|axis| mm[axis] - f64::from(dies[axis]) * step[axis]);
        self.shifted(self.stepped(self.die_position(self.name), dies.map(i64::from)), rest)
    }

    /// The place under the probes, unless it is off the wafer.
    pub fn spot(&self, position: Position) -> Option<Spot> {
        let step = self.step();
        let pitch_mm = self.true_die_mm.unwrap_or(step);
        let mm = [0, 1].map(|axis| {
            let reference = f64::from(self.reference_die[axis]) * pitch_mm[axis];
            reference + position.steps[axis] as f64 * step[axis] + position.offset_mm[axis]
        });
        let radius_mm = self.diameter() / 2.0;
        let reach = if self.reference_unknown { self.diameter() } else { radius_mm };
        (mm[0].hypot(mm[1]) <= reach).then_some(Spot { mm, pitch_mm, radius_mm })
    }

    /// The next die of the wafer, row by row along the program's axes.
    pub fn next_die(&self) -> Option<Position> {
        let here = Position { offset_mm: [0.0; 2], ..self.at };
        let span = (2.0 * self.diameter() / self.step()[0]).min(1e6) as i64;
        let next_row = (-span..=span).map(|x| [x, 1]);
        let mut candidates = [[1, 0]].into_iter().chain(next_row).map(|dies| self.stepped(here, dies));
        candidates.find(|&position| self.spot(position).is_some())
    }
}
