//! What differs between makes of prober. Dies and distances here are the prober's own.

use lpt_instrument::prober::{ProberCommand, ProberError, ProberOptions, ProberReply, Slot, SlotState};

use super::Result;
use super::wire::Wire;

pub type Die = [i32; 2];

#[derive(Debug, Clone, Copy)]
pub struct State {
    pub ready: bool,
    /// `None` if the prober cannot be asked.
    pub in_contact: Option<bool>,
}

/// An automatic prober with a loader and a wafer reader. Whether its chuck is heated is asked of it.
pub const AUTOMATIC: ProberOptions = ProberOptions {
    id_reader: true,
    auto_align: true,
    profiler: false,
    hot_chuck: false,
    handler: true,
    probe_to_pad: false,
};

pub trait Dialect: Send {
    fn line_end(&self) -> &'static str;

    /// Gets a new connection ready, and returns what the prober says it is.
    fn greet(&mut self, wire: &mut Wire) -> Result<String>;

    fn options(&mut self, _wire: &mut Wire) -> Result<ProberOptions> {
        Ok(AUTOMATIC)
    }

    fn state(&mut self, _wire: &mut Wire) -> Result<State> {
        Ok(State { ready: true, in_contact: None })
    }

    /// Asks for the die under the probes.
    fn die(&mut self, wire: &mut Wire) -> Result<Die>;

    /// Goes to the first die, if a load does not end there.
    fn go_to_first_die(&mut self, _wire: &mut Wire) -> Result<()> {
        Ok(())
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()>;

    /// Whether it lowers the chuck for a move, and raises it again, by itself.
    fn separates_to_move(&self) -> bool {
        true
    }

    /// Replies [`ProberReply::Done`] or [`ProberReply::EndOfWafer`].
    fn step(&mut self, wire: &mut Wire, die: Die) -> Result<ProberReply>;

    /// The unit of [`Dialect::shift`] in micrometres. `None` if it cannot move by a distance.
    fn shift_unit(&self) -> Option<f64> {
        Some(1.0)
    }

    fn shift(&mut self, _wire: &mut Wire, _distance: [i64; 2]) -> Result<()> {
        Err(ProberError::Unsupported)
    }

    /// Exchanges the wafer for whichever the prober would take next.
    fn load_next(&mut self, _wire: &mut Wire) -> Result<ProberReply> {
        Err(ProberError::Unsupported)
    }

    /// Exchanges the wafer for the one in `slot`.
    fn load_slot(&mut self, _wire: &mut Wire, _slot: Slot) -> Result<ProberReply> {
        Err(ProberError::Unsupported)
    }

    /// Slot 1 first.
    fn cassette(&mut self, _wire: &mut Wire, _cassette: u8) -> Result<Vec<SlotState>> {
        Err(ProberError::Unsupported)
    }

    /// Any command that needs no coordinates and no choice of wafer.
    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply>;
}
