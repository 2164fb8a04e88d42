//! Calls that handle wafers, cassettes and pods.

use lpt_instrument::prober::{PodStatus, ProberCommand as Command, ProberReply, Slot, SlotState};

use crate::constants::*;
use crate::errors::*;
use crate::session::Call;
use crate::{Result, Session};

/// How a load ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Load {
    Loaded,
    NoMoreWafers,
    /// A wafer could not be aligned. Unless `next_loaded`, the caller must load another.
    Rejected {
        next_loaded: bool,
    },
}

impl Load {
    /// The C result.
    pub fn code(self) -> i32 {
        match self {
            Self::Loaded => PR_WAFERCOMPLETE,
            Self::NoMoreWafers => PR_CASSETTECOMPLETE,
            Self::Rejected { next_loaded: false } => PR_WAFER_REJECT_LOAD,
            Self::Rejected { next_loaded: true } => PR_WAFER_REJECT_NOLOAD,
        }
    }
}

impl Session<'_> {
    /// `PrLoad`.
    pub fn load_next(&mut self) -> Result<Load> {
        self.load(Call("PrLoad", LOAD_ERROR), Command::LoadNext { cassette: None })
    }

    /// `PrGetNxtWafer`.
    pub fn load_next_of(&mut self, cassette: i32) -> Result<Load> {
        let call = Call("PrGetNxtWafer", NO_UNPROBED_WAFERS);
        let cassette = Some(self.cassette(call, cassette)?);
        self.load(call, Command::LoadNext { cassette })
    }

    /// `PrGetWafer`.
    pub fn load_slot(&mut self, cassette: i32, slot: i32) -> Result<Load> {
        let call = Call("PrGetWafer", LOAD_ERROR);
        let slot = self.slot(call, cassette, slot)?;
        self.load(call, Command::LoadSlot(slot))
    }

    fn load(&mut self, call: Call, command: Command) -> Result<Load> {
        let outcome = self.ask(call, command, |reply| match reply {
            ProberReply::Loaded => Some(Load::Loaded),
            ProberReply::NoMoreWafers => Some(Load::NoMoreWafers),
            ProberReply::Rejected { next_loaded } => Some(Load::Rejected { next_loaded }),
            _ => None,
        });
        self.moved(outcome, (0.0, 0.0))
    }

    /// `PrUnLoad`.
    pub fn unload(&mut self) -> Result<()> {
        self.take_off(Call("PrUnLoad", LOAD_ERROR), Command::Unload)
    }

    /// `PrClearAll`.
    pub fn unload_all(&mut self) -> Result<()> {
        self.take_off(Call("PrClearAll", LOAD_ERROR), Command::UnloadAll)
    }

    /// `PrPutWafer`, or `PrPutNxtSlot` if there is no `slot`.
    pub fn unload_to(&mut self, cassette: i32, slot: Option<i32>, reason: i32) -> Result<()> {
        let call = Call(if slot.is_some() { "PrPutWafer" } else { "PrPutNxtSlot" }, LOAD_ERROR);
        let known = matches!(reason, PR_NORMAL_UNLOAD | PR_PROFILE_FAIL | PR_ALIGN_FAIL);
        self.require(known, Call(call.0, INVAL_PARAM), "the reason must be 0, 3 or 4")?;
        let slot = slot.map(|slot| self.slot(call, cassette, slot)).transpose()?.map(|place| place.slot);
        let cassette = self.cassette(call, cassette)?;
        self.take_off(call, Command::UnloadTo { cassette, slot, rejected: reason != PR_NORMAL_UNLOAD })
    }

    fn take_off(&mut self, call: Call, command: Command) -> Result<()> {
        let outcome = self.tell(call, command);
        self.moved(outcome, (0.0, 0.0))
    }

    /// `PrSetPipeline`.
    pub fn set_pipeline(&mut self, on: i32) -> Result<()> {
        let call = Call("PrSetPipeline", UNEXPE_ERROR);
        let on = self.switch(call, on)?;
        self.tell(call, Command::SetPipeline(on))
    }

    /// `PrClearPipeline`.
    pub fn clear_pipeline(&mut self) -> Result<()> {
        self.tell(Call("PrClearPipeline", LOAD_ERROR), Command::ClearPipeline)
    }

    /// `PrReadId`.
    pub fn wafer_id(&mut self) -> Result<String> {
        self.ask_text(Call("PrReadId", UNINTEL_RESP), Command::WaferId)
    }

    /// Where the wafer on the chuck came from, if the prober can say.
    pub fn wafer_slot(&mut self) -> Result<Option<Slot>> {
        Ok(match self.offer(Call("PrCassetteMap", UNINTEL_RESP), &Command::WaferSlot)? {
            Some(ProberReply::Slot(slot)) => Some(slot),
            _ => None,
        })
    }

    /// `PrCassetteMap`, slot 1 first.
    pub fn cassette_map(&mut self, cassette: i32) -> Result<Vec<SlotState>> {
        let call = Call("PrCassetteMap", PR_NO_CASSETTE);
        let cassette = self.cassette(call, cassette)?;
        self.ask(call, Command::CassetteMap { cassette }, |reply| match reply {
            ProberReply::Map(map) => Some(map),
            _ => None,
        })
    }

    /// `PrCassetteMask`, slot 1 first.
    pub fn mask_cassette(&mut self, cassette: i32, probe: Vec<bool>) -> Result<()> {
        let call = Call("PrCassetteMask", PR_NO_CASSETTE);
        let cassette = self.cassette(call, cassette)?;
        self.tell(call, Command::CassetteMask { cassette, probe })
    }

    /// `PrSetSlotStatus`.
    pub fn set_slot_status(&mut self, cassette: i32, slot: i32, status: i32) -> Result<()> {
        let call = Call("PrSetSlotStatus", INVAL_PARAM);
        let slot = self.slot(call, cassette, slot)?;
        let state = match status {
            PR_SLOT_SKIP => SlotState::Unscheduled,
            PR_SLOT_PROBED => SlotState::Probed,
            PR_SLOT_UNPROBED => SlotState::Unprobed,
            _ => return Err(self.fail(call.0, call.1, format!("the status must be 1 to 3, not {status}"))),
        };
        self.tell(call, Command::SetSlotState { slot, state })
    }

    /// `PrLowerBoat`.
    pub fn lower_cassette(&mut self, cassette: i32) -> Result<()> {
        let call = Call("PrLowerBoat", PR_NO_CASSETTE);
        let cassette = self.cassette(call, cassette)?;
        self.tell(call, Command::LowerCassette { cassette })
    }

    /// `PrSmifClamp`.
    pub fn clamp_pod(&mut self, pod: i32, state: i32) -> Result<()> {
        let call = Call("PrSmifClamp", SMIF_LOCK_FAIL);
        let (pod, clamped) = (self.cassette(call, pod)?, self.switch(call, state)?);
        self.tell(call, Command::ClampPod { pod, clamped })
    }

    /// `PrSmifLock`, where 0 locks.
    pub fn lock_pod(&mut self, pod: i32, state: i32) -> Result<()> {
        let call = Call("PrSmifLock", SMIF_LOCK_FAIL);
        let (pod, unlocked) = (self.cassette(call, pod)?, self.switch(call, state)?);
        self.tell(call, Command::LockPod { pod, locked: !unlocked })
    }

    /// `PrSmifStatus`.
    pub fn pod_status(&mut self, pod: i32) -> Result<PodStatus> {
        let call = Call("PrSmifStatus", UNINTEL_RESP);
        let pod = self.cassette(call, pod)?;
        self.ask(call, Command::PodStatus { pod }, |reply| match reply {
            ProberReply::Pod(status) => Some(status),
            _ => None,
        })
    }

    fn switch(&mut self, call: Call, value: i32) -> Result<bool> {
        self.require(matches!(value, 0 | 1), Call(call.0, INVAL_PARAM), "the state must be 0 or 1")?;
        Ok(value == 1)
    }

    fn cassette(&mut self, call: Call, number: i32) -> Result<u8> {
        let last = self.settings(call.0)?.cassettes.unwrap_or(u8::MAX);
        let valid = u8::try_from(number).ok().filter(|number| (1..=last).contains(number));
        valid.ok_or_else(|| self.fail(call.0, PR_NO_CASSETTE, format!("there is no cassette {number}")))
    }

    fn slot(&mut self, call: Call, cassette: i32, slot: i32) -> Result<Slot> {
        let cassette = self.cassette(call, cassette)?;
        let last = self.settings(call.0)?.slots.map_or(MAXSLOTCOUNT, i32::from);
        self.require((1..=last).contains(&slot), call, &format!("the slot must be 1 to {last}, not {slot}"))?;
        Ok(Slot { cassette, slot: slot as u8 })
    }
}
