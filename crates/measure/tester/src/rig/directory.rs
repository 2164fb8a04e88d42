//! Finds the instrument behind an ID.

use lpt_instrument::ids::{self, Family};
use lpt_instrument::profile::Profile;
use lpt_instrument::{Code, Error, Lead, Result};

use super::Rig;
use super::analyzers::AnalyzerUnit;
use super::cards::Channel;
use super::dc_unit::DcUnit;
use super::meter_unit::MeterUnit;
use super::pulse_channel::PulseChannel;

/// An instrument's index in the rack for each site. One that the sites share has the same index twice.
pub type Twins = [usize; 2];

/// An index into one of the rig's lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Dc(usize),
    Meter(usize),
    Pulser(usize),
    Analyzer(usize),
    /// A channel of a 4200's pulse card.
    Card(usize),
    /// It has no output of its own.
    Passive,
}

#[derive(Debug, Clone, Copy)]
pub struct Listing {
    pub slot: Slot,
    pub twins: Twins,
    pub lead: Lead,
}

/// By ID, counted from ground's.
#[derive(Default)]
pub struct Directory(Vec<Option<Listing>>);

impl Directory {
    const SPAN: i32 = 1024;

    #[inline]
    pub fn get(&self, id: i32) -> Option<Listing> {
        *self.0.get(usize::try_from(id.checked_sub(ids::GND)?).ok()?)?
    }

    #[inline]
    pub fn find(&self, id: i32) -> Result<Listing> {
        self.get(id).ok_or_else(|| missing(id))
    }
}

#[cold]
fn missing(id: i32) -> Error {
    match (ids::decode(id).map(|decoded| decoded.family), ids::name(id)) {
        (_, None) => Code::UnknownId.with(format!("{id} is not an instrument ID.")),
        (None | Some(Family::Timer), _) => unsupported(id),
        (_, Some(name)) => Code::UnitNotConfigured.with(format!("{name} is not in the configuration.")),
    }
}

#[cold]
pub fn unsupported(id: i32) -> Error {
    Code::Unsupported.with(format!("{} does not have this function.", ids::label(id)))
}

impl Rig {
    pub(super) fn enlist_units(&mut self) {
        let mut listed = Vec::new();
        for (index, unit) in self.inventory.units.iter().enumerate().filter(|(_, unit)| unit.site == 0) {
            let twins = [index, self.inventory.find(unit.id, 1).unwrap_or(index)];
            let slot = match unit.profile {
                Profile::Dc(profile) => Slot::Dc(add(&mut self.smus, DcUnit::new(unit.id, twins, profile))),
                Profile::Cap(profile) => {
                    Slot::Meter(add(&mut self.meters, MeterUnit::new(unit.id, twins, profile)))
                }
                Profile::Pulser(profile) => {
                    Slot::Pulser(add(&mut self.pulsers, PulseChannel::new(unit.id, twins, profile)))
                }
                Profile::Analyzer(profile) => {
                    Slot::Analyzer(add(&mut self.analyzers, AnalyzerUnit::new(twins, profile)))
                }
                Profile::Card(profile) => {
                    Slot::Card(add(&mut self.cards.channels, Channel::new(unit.id, index, profile)))
                }
                Profile::BiasTee | Profile::Cviv => Slot::Passive,
            };
            listed.push((unit.id, slot, twins));
        }
        let listing = |id| {
            let decoded = ids::decode(id)?;
            let &(_, slot, twins) = listed.iter().find(|unit| unit.0 == decoded.unit_id())?;
            Some(Listing { slot, twins, lead: decoded.lead })
        };
        self.directory.0 = (ids::GND..ids::GND + Directory::SPAN).map(listing).collect();
    }

    /// The instrument that a call is about to use at every live site.
    #[inline]
    pub(super) fn claim(&mut self, id: i32) -> Result<Listing> {
        let listing = self.directory.find(id)?;
        if self.is_mirroring() && listing.twins[0] == listing.twins[1] {
            self.use_one_site(&format!("The two sites share {}", ids::label(id)))?;
        }
        Ok(listing)
    }

    /// An SMU, voltmeter or ammeter.
    #[inline]
    pub(super) fn claim_dc(&mut self, id: i32) -> Result<usize> {
        match self.claim(id)?.slot {
            Slot::Dc(index) => Ok(index),
            _ => Err(unsupported(id)),
        }
    }

    pub(super) fn is_meter(&self, id: i32) -> bool {
        self.directory.get(id).is_some_and(|listing| matches!(listing.slot, Slot::Meter(_)))
    }

    pub(super) fn claim_meter(&mut self, id: i32) -> Result<usize> {
        match self.claim(id)?.slot {
            Slot::Meter(index) => Ok(index),
            _ => Err(unsupported(id)),
        }
    }
}

fn add<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}
