//! Calls that move the chuck.

use lpt_instrument::prober::{ProberCommand as Command, ProberReply, ZParameter, ZTravel};

use crate::constants::*;
use crate::errors::*;
use crate::session::Call;
use crate::{Result, Session};

/// A sum of moves below this, a nanometre, is rounding error.
const NO_DISTANCE_MM: f64 = 1e-6;

/// How a die move ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    AtDie,
    /// The prober's own wafer map ended, so the probes may not be at the die.
    EndOfWafer,
}

impl Arrival {
    /// The C result.
    pub fn code(self) -> i32 {
        match self {
            Self::AtDie => PR_MOVECOMPLETE,
            Self::EndOfWafer => PR_WAFERCOMPLETE,
        }
    }
}

impl Session<'_> {
    /// `PrChuck`.
    pub fn chuck(&mut self, position: i32) -> Result<()> {
        let call = Call("PrChuck", BAD_CHUCK);
        match position {
            PR_CHUCK_DOWN => self.tell(call, Command::Separate),
            PR_CHUCK_UP => self.tell(call, Command::Contact),
            _ => Err(self.fail(call.0, call.1, format!("the position must be 0 or 1, not {position}"))),
        }
    }

    /// `PrMove`.
    pub fn move_to_die(&mut self, x: i32, y: i32) -> Result<Arrival> {
        let outcome = self.ask(Call("PrMove", MOVE_FAIL), Command::MoveToDie { x, y }, |reply| match reply {
            ProberReply::Done => Some(Arrival::AtDie),
            ProberReply::EndOfWafer => Some(Arrival::EndOfWafer),
            _ => None,
        });
        self.moved(outcome, (0.0, 0.0))
    }

    /// `PrAbsMove`.
    pub fn move_to(&mut self, x: f64, y: f64) -> Result<()> {
        let call = Call("PrAbsMove", MOVE_FAIL);
        let (x_mm, y_mm) = self.millimetres(call, x, y)?;
        let outcome = self.tell(call, Command::MoveTo { x_mm, y_mm });
        self.moved(outcome, (0.0, 0.0))
    }

    /// `PrRelMove`.
    pub fn move_by(&mut self, x: f64, y: f64) -> Result<()> {
        let call = Call("PrRelMove", MOVE_FAIL);
        let (x_mm, y_mm) = self.millimetres(call, x, y)?;
        let from = self.offset(call)?;
        let outcome = self.tell(call, Command::MoveBy { x_mm, y_mm });
        self.moved(outcome, (from.0 + x_mm, from.1 + y_mm))
    }

    /// `PrRelReturn`.
    pub fn return_to_die(&mut self) -> Result<()> {
        self.move_to_offset(Call("PrRelReturn", MOVE_FAIL), (0.0, 0.0))
    }

    /// Goes to an offset from the die's origin in one relative move, or in none if it is already there.
    pub fn move_to_subsite(&mut self, x: f64, y: f64) -> Result<()> {
        let call = Call("PrRelMove", MOVE_FAIL);
        let to = self.millimetres(call, x, y)?;
        self.move_to_offset(call, to)
    }

    /// As [`Self::move_to_subsite`], whatever units the program has chosen.
    pub fn move_to_subsite_mm(&mut self, offset: (f64, f64)) -> Result<()> {
        let call = Call("PrRelMove", MOVE_FAIL);
        self.millimetres(call, offset.0, offset.1)?;
        self.move_to_offset(call, offset)
    }

    /// The die under the probes, if the commands so far leave no doubt.
    pub fn die(&self) -> Option<(i32, i32)> {
        self.state.place.die.filter(|_| self.state.offset_mm.is_some())
    }

    /// Whether the commands so far have left the probes in contact at this offset in this die.
    pub fn is_touching(&self, die: (i32, i32), (x_mm, y_mm): (f64, f64)) -> bool {
        let is_there = |now: (f64, f64)| (now.0 - x_mm).hypot(now.1 - y_mm) < NO_DISTANCE_MM;
        self.state.place.in_contact && self.die() == Some(die) && self.state.offset_mm.is_some_and(is_there)
    }

    fn move_to_offset(&mut self, call: Call, to: (f64, f64)) -> Result<()> {
        self.settings(call.0)?;
        let from = self.offset(call)?;
        let (x_mm, y_mm) = (to.0 - from.0, to.1 - from.1);
        let there = x_mm.hypot(y_mm) < NO_DISTANCE_MM;
        let outcome = if there { Ok(()) } else { self.tell(call, Command::MoveBy { x_mm, y_mm }) };
        self.moved(outcome, to)
    }

    fn millimetres(&mut self, call: Call, x: f64, y: f64) -> Result<(f64, f64)> {
        self.require(x.is_finite() && y.is_finite(), call, "the distance is not a number")?;
        Ok((x * self.state.mm_per_unit, y * self.state.mm_per_unit))
    }

    fn offset(&mut self, Call(name, code): Call) -> Result<(f64, f64)> {
        let lost = "the position within the die is unknown since a move went unanswered; call PrMove first";
        self.state.offset_mm.ok_or_else(|| self.fail(name, code, lost))
    }

    /// Records where a motion left the probes. One that went unanswered may or may not have happened.
    pub(crate) fn moved<T>(&mut self, outcome: Result<T>, offset_mm: (f64, f64)) -> Result<T> {
        match &outcome {
            Ok(_) => self.state.offset_mm = Some(offset_mm),
            Err(error) if error.went_unanswered() => self.state.offset_mm = None,
            Err(_) => {}
        }
        outcome
    }

    /// `PrAutoAlign`.
    pub fn align(&mut self) -> Result<()> {
        let outcome = self.tell(Call("PrAutoAlign", ALIGN_FAIL), Command::Align);
        self.moved(outcome, (0.0, 0.0))
    }

    /// `PrProfile`.
    pub fn profile(&mut self) -> Result<()> {
        self.tell(Call("PrProfile", UNEXPE_ERROR), Command::Profile)
    }

    /// `PrNeedleClean`.
    pub fn clean_needles(&mut self, method: i32) -> Result<()> {
        let call = Call("PrNeedleClean", UNEXPE_ERROR);
        match method {
            PR_CLEAN_NONE => Ok(()),
            PR_CLEAN_BRUSH..=PR_CLEAN_BLOW => self.tell(call, Command::CleanNeedles { method: method as u8 }),
            _ => Err(self.fail(call.0, INVAL_PARAM, format!("the method must be 0 to 6, not {method}"))),
        }
    }

    /// `PrZParams`.
    pub fn set_z_parameter(&mut self, selector: i32, value: i32) -> Result<()> {
        let parameter = match selector {
            PR_Z_OVERTRAVEL => ZParameter::Overtravel,
            PR_Z_CLEARANCE => ZParameter::Clearance,
            PR_Z_UP_LIMIT => ZParameter::UpLimit,
            PR_Z_DOWN_LIMIT => ZParameter::DownLimit,
            PR_Z_ALIGN_HEIGHT => ZParameter::AlignHeight,
            _ => return Err(self.fail("PrZParams", BAD_Z_PARAM, "the selector must be 1 to 5")),
        };
        self.tell(Call("PrZParams", Z_PARAM_FAIL), Command::SetZParameter { parameter, value })
    }

    /// `PrZTravel`.
    pub fn set_z_travel(&mut self, mode: i32) -> Result<()> {
        let call = Call("PrZTravel", Z_PARAM_FAIL);
        let travel = match mode {
            PR_Z_TRAVEL_LIMITS => ZTravel::Limits,
            PR_Z_TRAVEL_EDGE => ZTravel::Edge,
            PR_Z_TRAVEL_PROFILE => ZTravel::Profile,
            _ => return Err(self.fail(call.0, call.1, "the mode must be 0 to 2")),
        };
        self.tell(call, Command::SetZTravel(travel))
    }

    /// `PrQueryZHeight`, in micrometres.
    pub fn contact_height(&mut self) -> Result<f64> {
        self.ask_number(Call("PrQueryZHeight", Z_PARAM_FAIL), Command::ContactHeight)
    }

    /// `PrSetZHeight`.
    pub fn set_contact_height(&mut self, um: f64) -> Result<()> {
        self.send_contact_height(Call("PrSetZHeight", Z_PARAM_FAIL), um)
    }

    /// `PrAdjustZHeight`.
    pub fn adjust_contact_height(&mut self, um: f64) -> Result<()> {
        let call = Call("PrAdjustZHeight", Z_PARAM_FAIL);
        let present = self.ask_number(call, Command::ContactHeight)?;
        self.send_contact_height(call, present + um)
    }

    fn send_contact_height(&mut self, call: Call, um: f64) -> Result<()> {
        self.require(um.is_finite(), call, "the height is not a number")?;
        self.tell(call, Command::SetContactHeight { um })
    }
}
