//! Cassettes, pods and the wafers in them.

use lpt_instrument::prober::{PodStatus, ProberError, Slot, SlotState};

use crate::ProberConfig;
use crate::config::SLOTS;

/// What `PrReadId` can return.
pub(crate) const MAX_ID_BYTES: usize = 31;

pub(crate) fn refused<T>(cause: impl Into<String>) -> Result<T, ProberError> {
    Err(ProberError::Refused(cause.into()))
}

#[derive(Debug, Clone)]
pub(crate) struct Wafer {
    /// Where it began, which is its identity wherever it is put later.
    pub home: Slot,
    pub alignable: bool,
    engraved_id: Option<String>,
    state: SlotState,
}

impl Wafer {
    pub fn id(&self, lot: &str) -> String {
        self.engraved_id.clone().unwrap_or_else(|| {
            let number = u32::from(self.home.cassette - 1) * u32::from(SLOTS) + u32::from(self.home.slot);
            let suffix = format!("-{number:02}");
            let plain = |c: char| if c.is_ascii_graphic() && c != ',' { c } else { '_' };
            lot.chars().map(plain).take(MAX_ID_BYTES - suffix.len()).chain(suffix.chars()).collect()
        })
    }
}

struct Cassette {
    /// A wafer on the chuck keeps its place here.
    slots: Vec<Option<Wafer>>,
    pod: PodStatus,
}

pub(crate) struct Loader {
    cassettes: Vec<Cassette>,
    manual_pods: bool,
    pub on_chuck: Option<Slot>,
    /// The wafer on the chuck was there at the start and nothing has been done to it, so that it still
    /// counts as unprobed and the program's first load finds it.
    pub untouched: bool,
    pub pipeline: bool,
    /// The wafer that waits on the pre-aligner.
    pub staged: Option<Slot>,
}

impl Loader {
    pub fn new(config: &ProberConfig) -> Self {
        let mut ids = config.wafer_ids.iter().cloned();
        let mut wafer = |home: Slot| {
            let alignable = !config.unalignable_slots.contains(&home.slot);
            let present = config.slots.contains(&home.slot);
            present.then(|| Wafer { home, alignable, engraved_id: ids.next(), state: SlotState::Unprobed })
        };
        let cassettes = (1..=config.cassettes).map(|cassette| Cassette {
            slots: (1..=SLOTS).map(|slot| wafer(Slot { cassette, slot })).collect(),
            pod: PodStatus { present: true, cassette_home: true, ..PodStatus::default() },
        });
        Self {
            cassettes: cassettes.collect(),
            manual_pods: config.manual_pods,
            on_chuck: None,
            untouched: false,
            pipeline: false,
            staged: None,
        }
    }

    pub fn cassette_count(&self) -> u8 {
        self.cassettes.len() as u8
    }

    fn index(&self, cassette: u8) -> Result<usize, ProberError> {
        let index = usize::from(cassette).checked_sub(1).filter(|&index| index < self.cassettes.len());
        index.ok_or(ProberError::NoCassette)
    }

    fn place(&mut self, Slot { cassette, slot }: Slot) -> Result<&mut Option<Wafer>, ProberError> {
        let cassette = self.index(cassette)?;
        let place = self.cassettes[cassette].slots.get_mut(usize::from(slot).wrapping_sub(1));
        place.ok_or_else(|| ProberError::InvalidArgument(format!("there is no slot {slot}")))
    }

    fn wafer_in(&mut self, slot: Slot) -> Result<&mut Wafer, ProberError> {
        self.place(slot)?.as_mut().map_or_else(|| refused(format!("slot {} is empty", slot.slot)), Ok)
    }

    /// The wafer on the chuck.
    pub fn wafer(&self) -> Result<&Wafer, ProberError> {
        let Slot { cassette, slot } = self.on_chuck.ok_or(ProberError::NoWafer)?;
        self.cassettes[self.index(cassette)?].slots[usize::from(slot - 1)]
            .as_ref()
            .ok_or(ProberError::NoWafer)
    }

    pub fn map(&self, cassette: u8) -> Result<Vec<SlotState>, ProberError> {
        let busy = [self.on_chuck.filter(|_| !self.untouched), self.staged];
        let slots = (1..).zip(&self.cassettes[self.index(cassette)?].slots);
        let state = |(slot, wafer): (u8, &Option<Wafer>)| match wafer {
            None => SlotState::Empty,
            Some(_) if busy.contains(&Some(Slot { cassette, slot })) => SlotState::InProcess,
            Some(wafer) => wafer.state,
        };
        Ok(slots.map(state).collect())
    }

    /// The first unprobed wafer of one cassette, or of any.
    pub fn next(&self, only: Option<u8>) -> Result<Option<Slot>, ProberError> {
        only.map(|cassette| self.index(cassette)).transpose()?;
        let cassettes =
            (1..).zip(&self.cassettes).filter(|(number, _)| only.is_none_or(|only| only == *number));
        let mut places = cassettes.flat_map(|(cassette, content)| {
            (1..).zip(&content.slots).map(move |(slot, wafer)| (Slot { cassette, slot }, wafer))
        });
        let waiting = |(slot, wafer): &(Slot, &Option<Wafer>)| {
            let unprobed = wafer.as_ref().is_some_and(|wafer| wafer.state == SlotState::Unprobed);
            unprobed && (self.untouched || self.on_chuck != Some(*slot))
        };
        Ok(places.find(waiting).map(|(slot, _)| slot))
    }

    /// Checks that a wafer can be taken from a slot, opening its pod if that is automatic.
    pub fn reach(&mut self, slot: Slot) -> Result<(), ProberError> {
        self.wafer_in(slot)?;
        self.open(slot.cassette)
    }

    fn open(&mut self, cassette: u8) -> Result<(), ProberError> {
        if self.manual_pods && self.pod(cassette)?.cassette_home {
            return refused(format!("cassette {cassette} has not been lowered from its pod"));
        }
        self.lower(cassette)
    }

    /// Puts a wafer on the empty chuck, and stages the next.
    pub fn take(&mut self, slot: Slot) {
        self.on_chuck = Some(slot);
        self.staged = self.next(Some(slot.cassette)).ok().flatten().filter(|_| self.pipeline);
    }

    /// Returns the wafer on the chuck, if there is one, to its slot.
    pub fn put_back(&mut self, rejected: bool) {
        let untouched = std::mem::take(&mut self.untouched);
        if let Some(Ok(wafer)) = self.on_chuck.take().map(|slot| self.wafer_in(slot)) {
            if rejected {
                wafer.state = SlotState::Problem;
            } else if !untouched {
                wafer.state = SlotState::Probed;
            }
        }
    }

    /// Gives the wafer on the chuck another slot to return to: the one named, or the first that is free.
    pub fn redirect(&mut self, cassette: u8, slot: Option<u8>) -> Result<(), ProberError> {
        let from = self.on_chuck.ok_or(ProberError::NoWafer)?;
        let map = self.map(cassette)?;
        let is_free = |&slot: &u8| {
            from == Slot { cassette, slot }
                || map.get(usize::from(slot).wrapping_sub(1)) == Some(&SlotState::Empty)
        };
        let free = slot.map_or(1..=SLOTS, |slot| slot..=slot).find(is_free);
        let Some(slot) = free else { return refused("no such slot is free") };
        self.open(cassette)?;
        let to = Slot { cassette, slot };
        *self.place(to)? = self.place(from)?.take();
        (self.on_chuck, self.untouched) = (Some(to), false);
        Ok(())
    }

    pub fn set_state(&mut self, slot: Slot, state: SlotState) -> Result<(), ProberError> {
        if !matches!(state, SlotState::Unprobed | SlotState::Probed | SlotState::Unscheduled) {
            return Err(ProberError::InvalidArgument(format!("a wafer cannot be marked {state:?}")));
        }
        self.wafer_in(slot)?.state = state;
        self.staged.take_if(|staged| *staged == slot);
        Ok(())
    }

    /// Schedules or unschedules the wafers that have not been probed.
    pub fn mask(&mut self, cassette: u8, probe: &[bool]) -> Result<(), ProberError> {
        let index = self.index(cassette)?;
        for (slot, wafer) in self.cassettes[index].slots.iter_mut().enumerate() {
            if let Some(Wafer { state: state @ (SlotState::Unprobed | SlotState::Unscheduled), .. }) = wafer {
                *state =
                    if probe.get(slot) == Some(&true) { SlotState::Unprobed } else { SlotState::Unscheduled };
            }
        }
        self.staged.take_if(|staged| staged.cassette == cassette);
        Ok(())
    }

    pub fn pod(&mut self, number: u8) -> Result<&mut PodStatus, ProberError> {
        let index = self.index(number)?;
        Ok(&mut self.cassettes[index].pod)
    }

    pub fn lower(&mut self, cassette: u8) -> Result<(), ProberError> {
        let manual = self.manual_pods;
        let pod = self.pod(cassette)?;
        if manual && !pod.clamped {
            return refused(format!("pod {cassette} is not clamped"));
        }
        (pod.clamped, pod.cassette_home) = (true, false);
        Ok(())
    }

    /// Releasing a pod first raises its cassette, which needs all of its wafers.
    pub fn clamp(&mut self, number: u8, clamped: bool) -> Result<(), ProberError> {
        if !clamped && self.map(number)?.contains(&SlotState::InProcess) {
            return refused(format!("a wafer of pod {number} is still out"));
        }
        let pod = self.pod(number)?;
        pod.clamped = clamped;
        pod.cassette_home |= !clamped;
        Ok(())
    }
}
