//! The scan table and the trigger table. Their entries name what to read; settings are looked up at each sweep.

use lpt_instrument::{Code, Condition, Quantity, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum What {
    Dc(Quantity),
    Capacitance,
    Conductance,
    /// Capacitance, then conductance.
    Both,
    /// The two values of a `KI_CVU_TYPE_*` model, at a `KI_CVU_SPEED_*` speed.
    Impedance {
        model: i32,
        speed: i32,
    },
}

/// What a capacitance meter tells without taking a reading.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MeterFact {
    Frequency,
    /// The status word of its last reading.
    Status,
}

impl What {
    /// How many values one reading gives.
    pub fn width(self) -> usize {
        if matches!(self, Self::Both | Self::Impedance { .. }) { 2 } else { 1 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Integrated,
    Averaged { count: u32, interval: f64 },
}

/// A kind of reading from one instrument.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Probe {
    pub id: i32,
    pub what: What,
    pub style: Style,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ScanEntry {
    Reading(Probe),
    /// A timer's snapshot of the reading before.
    Snapshot {
        timer: i32,
    },
    Meter {
        id: i32,
        fact: MeterFact,
    },
    Level,
    /// The first trigger's reading.
    TriggerReading,
    /// An entry whose arrays are gone. It reads nothing, and keeps the later entries in their places.
    Retired {
        width: usize,
    },
}

impl ScanEntry {
    /// How many arrays it fills.
    pub fn width(&self) -> usize {
        match self {
            Self::Reading(probe) => probe.what.width(),
            Self::Retired { width } => *width,
            _ => 1,
        }
    }

    /// A search fills only the entries that take no reading of their own.
    pub fn is_filled_by_search(&self) -> bool {
        matches!(self, Self::Level | Self::TriggerReading)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ScanTable(Vec<ScanEntry>);

impl ScanTable {
    pub const CAPACITY: usize = 256;

    pub fn push(&mut self, entry: ScanEntry) -> Result<()> {
        if self.0.len() == Self::CAPACITY {
            return Err(Code::ScanTableFull.with(format!("The scan table holds {} entries.", Self::CAPACITY)));
        }
        self.0.push(entry);
        Ok(())
    }

    pub fn retire(&mut self, index: usize) {
        if let Some(entry) = self.0.get_mut(index) {
            *entry = ScanEntry::Retired { width: entry.width() };
        }
    }

    pub fn entries(&self) -> &[ScanEntry] {
        &self.0
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TriggerEntry {
    Reading {
        id: i32,
        quantity: Quantity,
        condition: Condition,
    },
    /// The condition is on the negated current.
    ReversedCurrent {
        id: i32,
        condition: Condition,
    },
    Time {
        timer: i32,
        condition: Condition,
    },
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct TriggerTable(Vec<TriggerEntry>);

impl TriggerTable {
    const CAPACITY: usize = 32;

    pub fn push(&mut self, entry: TriggerEntry) -> Result<()> {
        if self.0.len() == Self::CAPACITY {
            return Err(
                Code::TooManyTriggers.with(format!("The trigger table holds {} entries.", Self::CAPACITY))
            );
        }
        self.0.push(entry);
        Ok(())
    }

    pub fn entries(&self) -> &[TriggerEntry] {
        &self.0
    }
}
