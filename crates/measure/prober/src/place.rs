//! Where the commands so far have left the probes, whether the engine or a module gave them.

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    /// `None` if it is not known.
    pub die: Option<(i32, i32)>,
    pub in_contact: bool,
}

impl Place {
    /// Raw commands are taken to move nothing: most are queries, and each needless touchdown marks the pads.
    pub fn follow(&mut self, command: &ProberCommand, outcome: &Result<ProberReply, ProberError>) {
        use ProberCommand::*;
        let is_done = matches!(outcome, Ok(ProberReply::Done));
        match *command {
            _ if matches!(outcome, Err(ProberError::Unsupported)) => {}
            Contact => self.in_contact = is_done,
            Separate => self.in_contact = false,
            MoveToDie { x, y } => self.die = is_done.then_some((x, y)),
            MoveTo { .. } | SetDieSize { .. } | SetReferenceDie { .. } | SetQuadrant(_) => self.die = None,
            Align | Profile | LoadProduct { .. } => *self = Self::default(),
            LoadNext { .. } | LoadSlot(_) | Unload | UnloadTo { .. } | UnloadAll => *self = Self::default(),
            _ => {}
        }
    }
}
