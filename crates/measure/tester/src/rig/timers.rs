//! The four timers and their snapshots.

use lpt_instrument::ids::{self, Family, TIMERS};
use lpt_instrument::{Code, Result};

use super::directory::unsupported;

#[derive(Debug, Clone, Copy)]
struct Running {
    origin: f64,
    /// The clock at the latest measurement since the timer was enabled.
    stamp: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Timers([Option<Running>; TIMERS]);

pub fn index(id: i32) -> Result<usize> {
    match ids::decode(id) {
        Some(timer) if timer.family == Family::Timer => Ok(timer.number as usize - 1),
        Some(_) => Err(unsupported(id)),
        None => Err(Code::UnknownId.with(format!("{id} is not a timer."))),
    }
}

impl Timers {
    pub fn enable(&mut self, id: i32, now: f64) -> Result<()> {
        self.0[index(id)?] = Some(Running { origin: now, stamp: None });
        Ok(())
    }

    pub fn disable(&mut self, id: i32) -> Result<()> {
        self.0[index(id)?] = None;
        Ok(())
    }

    fn running(&self, id: i32) -> Result<Running> {
        self.0[index(id)?]
            .ok_or_else(|| Code::TimerNotEnabled.with(format!("{} is not enabled.", ids::label(id))))
    }

    pub fn origin(&self, id: i32) -> Result<f64> {
        self.running(id).map(|timer| timer.origin)
    }

    /// Every running timer notes a measurement made at this clock time.
    #[inline]
    pub fn stamp(&mut self, time: f64) {
        self.0.iter_mut().flatten().for_each(|timer| timer.stamp = Some(time));
    }

    pub fn latest_stamp(&self) -> Option<f64> {
        self.0.iter().flatten().find_map(|timer| timer.stamp)
    }

    /// Reading a timer counts as a measurement too.
    pub fn read(&mut self, id: i32, now: f64) -> Result<f64> {
        let origin = self.origin(id)?;
        self.stamp(now);
        Ok(now - origin)
    }

    pub fn snapshot(&self, id: i32) -> Result<f64> {
        let Running { origin, stamp } = self.running(id)?;
        let nothing =
            || Code::NothingToTimestamp.with(format!("{} has no measurement to time.", ids::label(id)));
        stamp.map(|time| time - origin).ok_or_else(nothing)
    }
}
