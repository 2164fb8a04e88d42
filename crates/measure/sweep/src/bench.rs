//! Where a sequence's readings come from: the instruments now, or a run that they have already made.

use lpt_instrument::{Code, Rack, ReadRequest, Reading, Result, Setup, Swept};

use crate::Lanes;

pub(crate) enum Bench<'a> {
    Live(&'a mut dyn Rack),
    Recorded(std::vec::IntoIter<Reading>),
}

fn next(readings: &mut std::vec::IntoIter<Reading>) -> Result<Reading> {
    readings
        .next()
        .ok_or_else(|| Code::Protocol.with("The instrument returned too few readings for the sweep."))
}

impl Bench<'_> {
    pub fn force(&mut self, source: &Swept, level: f64) -> Result<()> {
        match (self, *source) {
            (Self::Live(rack), Swept::Smu(unit, setup)) => rack.apply(unit, &Setup { level, ..setup }),
            (Self::Live(rack), Swept::MeterBias { unit, mut setup, terminal }) => {
                setup.bias[terminal] = level;
                rack.apply_cap(unit, &setup)
            }
            (Self::Recorded(_), _) => Ok(()),
        }
    }

    pub fn wait(&mut self, seconds: f64) -> Result<()> {
        match self {
            Self::Live(rack) if seconds > 0.0 => rack.wait(seconds),
            _ => Ok(()),
        }
    }

    pub fn now(&mut self) -> Result<f64> {
        match self {
            Self::Live(rack) => Ok(rack.now()),
            Self::Recorded(readings) => next(readings).map(|reading| reading.time),
        }
    }

    pub fn read(&mut self, requests: Lanes<ReadRequest>) -> Result<Lanes<Reading>> {
        Ok(match (self, requests) {
            (Self::Live(rack), [Some(a), Some(b)]) => rack.read_pair([a, b])?.map(Some),
            (Self::Live(rack), [Some(a), None]) => [Some(rack.read(a)?), None],
            (Self::Live(rack), [None, Some(b)]) => [None, Some(rack.read(b)?)],
            (Self::Live(_), [None, None]) => [None, None],
            (Self::Recorded(readings), _) => [Some(next(readings)?), None],
        })
    }

    /// Readings left over mean that the instrument took other decisions than we did.
    pub fn finish(self) -> Result<()> {
        match self {
            Self::Recorded(readings) if readings.len() > 0 => {
                Err(Code::Protocol.with("The instrument returned too many readings for the sweep."))
            }
            _ => Ok(()),
        }
    }
}
