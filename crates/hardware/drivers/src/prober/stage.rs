//! Moves the chuck: from the program's die coordinates to the prober's, with the result read back.

use lpt_instrument::prober::{ProberError, ProberReply, ProberStatus};

use super::Result;
use super::dialect::{Dialect, Die};
use super::wire::Wire;

/// No stage is this large, and some probers do not check a relative move.
const LONGEST_MOVE_MM: f64 = 1000.0;

/// The directions of a quadrant's axes: +1 is right or up.
pub fn signs(quadrant: u8) -> Option<[i32; 2]> {
    [[1, 1], [-1, 1], [-1, -1], [1, -1]].get(usize::from(quadrant).wrapping_sub(1)).copied()
}

#[derive(Default)]
pub struct Stage {
    /// The axes of the program, of the prober's die numbers and of its distance moves.
    pub program_axes: [i32; 2],
    pub die_axes: [i32; 2],
    pub move_axes: [i32; 2],
    pub die_mm: Option<[f64; 2]>,
    /// The reference die as the program and as the prober number it.
    reference: Die,
    anchor: Option<Die>,
    /// The sum of the distance moves within this die, so that their rounding does not add up.
    offset_um: [f64; 2],
    /// What was last commanded, for a prober that cannot be asked.
    in_contact: Option<bool>,
}

impl Stage {
    pub fn new(die_axes: [i32; 2], move_axes: [i32; 2]) -> Self {
        Self { program_axes: [1, 1], die_axes, move_axes, ..Self::default() }
    }

    /// After something that may have moved the chuck in any way.
    pub fn doubt_height(&mut self) {
        self.in_contact = None;
    }

    fn program_die(&self, die: Die) -> Die {
        let anchor = self.anchor.unwrap_or(die);
        [0, 1].map(|axis| {
            let steps = die[axis]
                .wrapping_sub(anchor[axis])
                .wrapping_mul(self.program_axes[axis] * self.die_axes[axis]);
            self.reference[axis].wrapping_add(steps)
        })
    }

    /// The present die, if there is a wafer to have one.
    fn locate(dialect: &mut dyn Dialect, wire: &mut Wire) -> Result<Option<Die>> {
        match dialect.die(wire) {
            Err(ProberError::Refused(_)) => Ok(None),
            die => die.map(Some),
        }
    }

    pub fn name_die(&mut self, dialect: &mut dyn Dialect, wire: &mut Wire, name: Die) -> Result<()> {
        self.anchor = if dialect.state(wire)?.ready { Self::locate(dialect, wire)? } else { None };
        self.reference = name;
        Ok(())
    }

    /// Takes the first die of a wafer that has just been loaded or aligned as the reference die.
    pub fn start_wafer(&mut self, dialect: &mut dyn Dialect, wire: &mut Wire) -> Result<()> {
        self.leave_wafer();
        dialect.go_to_first_die(wire)?;
        // Some probers end a load or a first step in contact.
        if dialect.state(wire)?.in_contact != Some(false) {
            self.set_contact(dialect, wire, false)?;
        }
        self.anchor = Some(dialect.die(wire)?);
        Ok(())
    }

    pub fn leave_wafer(&mut self) {
        (self.anchor, self.offset_um, self.in_contact) = (None, [0.0; 2], Some(false));
    }

    pub fn status(&mut self, dialect: &mut dyn Dialect, wire: &mut Wire) -> Result<ProberStatus> {
        let state = dialect.state(wire)?;
        let die = if state.ready || self.anchor.is_some() { Self::locate(dialect, wire)? } else { None };
        Ok(ProberStatus {
            ready: state.ready && die.is_some(),
            die: die.map_or(self.reference, |die| self.program_die(die)).into(),
            in_contact: state.in_contact.or(self.in_contact).unwrap_or(false),
        })
    }

    pub fn set_contact(&mut self, dialect: &mut dyn Dialect, wire: &mut Wire, wanted: bool) -> Result<()> {
        self.in_contact = None;
        dialect.set_contact(wire, wanted)?;
        // One prober reports success without moving if it has no height to go to.
        if dialect.state(wire)?.in_contact == Some(!wanted) {
            return Err(ProberError::Refused("the chuck did not move, though the prober said it had".into()));
        }
        self.in_contact = Some(wanted);
        Ok(())
    }

    /// Runs `travel` with the probes off the wafer. A chuck that was up goes up again only if it succeeds.
    fn separated(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        travel: impl FnOnce(&mut Self, &mut dyn Dialect, &mut Wire) -> Result<ProberReply>,
    ) -> Result<ProberReply> {
        let was_in_contact = dialect.state(wire)?.in_contact.or(self.in_contact);
        if was_in_contact != Some(false) {
            self.set_contact(dialect, wire, false)?;
        }
        let reply = travel(self, dialect, wire)?;
        if was_in_contact == Some(true) && reply == ProberReply::Done {
            self.set_contact(dialect, wire, true)?;
        }
        Ok(reply)
    }

    fn step(&mut self, dialect: &mut dyn Dialect, wire: &mut Wire, die: Die) -> Result<ProberReply> {
        let anchor = match self.anchor {
            Some(anchor) => anchor,
            None => *self.anchor.insert(dialect.die(wire)?),
        };
        let [x, y] = [0, 1].map(|axis| {
            let steps = i64::from(die[axis]) - i64::from(self.reference[axis]);
            i32::try_from(
                i64::from(anchor[axis]) + steps * i64::from(self.program_axes[axis] * self.die_axes[axis]),
            )
            .ok()
        });
        let target = x.zip(y).ok_or(ProberError::OffWafer)?.into();
        let reply = dialect.step(wire, target)?;
        self.offset_um = [0.0; 2];
        match Some(dialect.die(wire)?).filter(|found| *found != target && reply == ProberReply::Done) {
            None => Ok(reply),
            Some(found) => Err(ProberError::BadReply(format!(
                "it stopped at die {:?}, not {die:?}",
                self.program_die(found)
            ))),
        }
    }

    fn shift(&mut self, dialect: &mut dyn Dialect, wire: &mut Wire, mm: [f64; 2]) -> Result<ProberReply> {
        let unit = dialect.shift_unit().ok_or(ProberError::Unsupported)?;
        let to = [0, 1].map(|axis| {
            self.offset_um[axis] + mm[axis] * 1e3 * f64::from(self.program_axes[axis] * self.move_axes[axis])
        });
        let counts =
            [0, 1].map(|axis| ((to[axis] / unit).round() - (self.offset_um[axis] / unit).round()) as i64);
        if counts != [0, 0] {
            dialect.shift(wire, counts)?;
        }
        self.offset_um = to;
        Ok(ProberReply::Done)
    }

    fn check_distance(dialect: &dyn Dialect, mm: [f64; 2]) -> Result<()> {
        dialect.shift_unit().ok_or(ProberError::Unsupported)?;
        if mm.iter().all(|mm| mm.abs() <= LONGEST_MOVE_MM) { Ok(()) } else { Err(ProberError::OffWafer) }
    }

    pub fn move_to_die(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        die: Die,
    ) -> Result<ProberReply> {
        if dialect.separates_to_move() {
            return self.step(dialect, wire, die);
        }
        self.separated(dialect, wire, |stage, dialect, wire| stage.step(dialect, wire, die))
    }

    pub fn move_by(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        mm: [f64; 2],
    ) -> Result<ProberReply> {
        Self::check_distance(dialect, mm)?;
        if dialect.separates_to_move() {
            return self.shift(dialect, wire, mm);
        }
        self.separated(dialect, wire, |stage, dialect, wire| stage.shift(dialect, wire, mm))
    }

    /// Steps to the nearest die, or to the reference die if their size is not known, then moves the rest.
    pub fn move_to(
        &mut self,
        dialect: &mut dyn Dialect,
        wire: &mut Wire,
        mm: [f64; 2],
    ) -> Result<ProberReply> {
        Self::check_distance(dialect, mm)?;
        let size = self.die_mm.unwrap_or_default();
        let dies = [0, 1].map(|axis| if size[axis] > 0.0 { (mm[axis] / size[axis]).round() } else { 0.0 });
        let die = [0, 1].map(|axis| self.reference[axis].saturating_add(dies[axis] as i32));
        self.separated(dialect, wire, |stage, dialect, wire| match stage.step(dialect, wire, die)? {
            ProberReply::Done => {
                stage.shift(dialect, wire, [0, 1].map(|axis| mm[axis] - dies[axis] * size[axis]))
            }
            _ => Err(ProberError::OffWafer),
        })
    }

    /// Where the prober says it is, for a message.
    pub fn whereabouts(&self, dialect: &mut dyn Dialect, wire: &mut Wire) -> Option<String> {
        let [x, y] = self.program_die(dialect.die(wire).ok()?);
        self.anchor.map(|_| format!("it now reports die ({x}, {y})"))
    }
}
