//! The scan table: where each entry's values come from at a point of a sweep.

use lpt_instrument::{Result, special};
use lpt_sweep::{MeterFact, Point, ScanEntry, TriggerEntry, What};
use lpt_trace::Outcome;

use super::directory::{Slot, unsupported};
use super::meter_unit::MeterUnit;
use super::readings::{self, Reader};
use super::sources::Output;
use super::{Rig, cvu, timers};

pub enum Column {
    Reading(Reader),
    /// The time of the reading before, on a timer.
    Snapshot {
        origin: f64,
    },
    /// The time of an instrument's reading at this point, since `devint`.
    ReadingTime {
        of: Slot,
        origin: f64,
    },
    /// The status word of this meter's reading.
    Status(usize),
    /// By lane.
    Constant([f64; 2]),
    Level,
    TriggerReading {
        is_reversed: bool,
    },
    /// This many arrays are left alone.
    Unused(usize),
}

impl Rig {
    pub(super) fn add_scan(&mut self, entry: ScanEntry) -> Result<()> {
        match entry {
            ScanEntry::Reading(probe) if cvu::reads_bias(probe) => drop(self.claim_meter(probe.id)?),
            ScanEntry::Reading(probe) => drop(self.reader(probe)?),
            ScanEntry::Meter { id, .. } => drop(self.claim_meter(id)?),
            ScanEntry::Snapshot { timer } => match self.directory.get(timer).map(|listing| listing.slot) {
                Some(Slot::Dc(_) | Slot::Meter(_)) => {}
                Some(_) => return Err(unsupported(timer)),
                None => drop(timers::index(timer)?),
            },
            ScanEntry::Level | ScanEntry::TriggerReading | ScanEntry::Retired { .. } => {}
        }
        self.session.scans.push(entry)
    }

    fn bias_column(&mut self, id: i32, swept: Option<Output>) -> Result<Column> {
        let index = self.claim_meter(id)?;
        let meter = &self.meters[index];
        let is_swept = match swept {
            Some(Output::Bias(other, terminal)) => other == index && terminal == meter.bias_terminal(),
            Some(Output::Smu(smu)) => meter.bound == Some(smu),
            None => false,
        };
        Ok(if is_swept {
            Column::Level
        } else {
            Column::Constant(self.lanes.map(|site| self.bias_of(index, site.unwrap_or(0))))
        })
    }

    pub(super) fn columns(
        &mut self,
        is_search: bool,
        swept: Option<Output>,
        out: &mut Outcome,
    ) -> Result<Vec<Column>> {
        let entries = self.session.scans.entries().to_vec();
        let is_reversed =
            matches!(self.session.triggers.entries(), [TriggerEntry::ReversedCurrent { .. }, ..]);
        let column = |entry: ScanEntry| match entry {
            _ if is_search && !entry.is_filled_by_search() => Ok(Column::Unused(entry.width())),
            ScanEntry::Reading(probe) if cvu::reads_bias(probe) => self.bias_column(probe.id, swept),
            ScanEntry::Reading(probe) => self.reader_for_now(probe, out).map(Column::Reading),
            ScanEntry::Meter { id, fact: MeterFact::Status } => self.claim_meter(id).map(Column::Status),
            ScanEntry::Meter { id, fact: MeterFact::Frequency } => {
                self.claim_meter(id).map(|index| Column::Constant([self.meters[index].setup.hertz; 2]))
            }
            ScanEntry::Snapshot { timer } => match self.directory.get(timer) {
                Some(listing) => Ok(Column::ReadingTime { of: listing.slot, origin: self.session.began }),
                None => self.session.timers.origin(timer).map(|origin| Column::Snapshot { origin }),
            },
            ScanEntry::Level => Ok(Column::Level),
            ScanEntry::TriggerReading => Ok(Column::TriggerReading { is_reversed }),
            ScanEntry::Retired { width } => Ok(Column::Unused(width)),
        };
        entries.into_iter().map(column).collect()
    }
}

/// An instrument's last reading at this point, wherever its entry stands in the table.
fn reading_of<'a>(slot: Slot, columns: &[Column], point: &'a Point) -> Option<&'a lpt_instrument::Reading> {
    let slots = columns.iter().filter_map(|column| match column {
        Column::Reading(Reader { what: What::Dc(_), index, .. }) => Some(Slot::Dc(*index)),
        Column::Reading(Reader { index, .. }) => Some(Slot::Meter(*index)),
        _ => None,
    });
    slots.zip(&point.scans).filter(|(other, _)| *other == slot).last().map(|(_, sample)| &sample.last)
}

/// Appends one point to the arrays. `clock` is the time of the latest reading.
#[inline]
pub fn store(
    columns: &[Column],
    meters: &[MeterUnit],
    lane: usize,
    point: &Point,
    clock: &mut Option<f64>,
    arrays: &mut [Vec<f64>],
) {
    let (mut arrays, mut samples) = (arrays.iter_mut(), point.scans.iter());
    for column in columns {
        let value = match *column {
            Column::Reading(ref reader) => {
                let Some(sample) = samples.next() else { continue };
                *clock = Some(sample.last.time);
                let values = readings::values(meters, reader, sample);
                values[..reader.what.width()]
                    .iter()
                    .zip(&mut arrays)
                    .for_each(|(&value, array)| array.push(value));
                continue;
            }
            Column::Unused(width) => {
                arrays.nth(width - 1);
                continue;
            }
            Column::Snapshot { origin } => clock.filter(|&time| time >= origin).map(|time| time - origin),
            Column::ReadingTime { of, origin } => reading_of(of, columns, point)
                .map(|reading| reading.time)
                .or(*clock)
                .map(|time| time - origin),
            Column::Status(index) => {
                Some(meters[index].status_word(reading_of(Slot::Meter(index), columns, point)))
            }
            Column::Constant(values) => Some(values[lane]),
            Column::Level => Some(point.level),
            Column::TriggerReading { is_reversed } => point
                .triggers
                .first()
                .map(|sample| if is_reversed { special::negated(sample.value) } else { sample.value }),
        };
        arrays.next().into_iter().for_each(|array| array.push(value.unwrap_or(special::NOT_MEASURED)));
    }
    *clock = point.triggers.last().map(|sample| sample.last.time).or(*clock);
}
