//! The traits that a back end implements.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::chassis::Chassis;
use crate::prober::Prober;
use crate::profile::FAST_PLC;
use crate::{
    CapSetup, Crosspoint, Inventory, Quantity, ReadRequest, Reading, Result, Sequence, Setup, Signal,
};

/// Seconds of tester time by cause.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct TimeSpent {
    /// Waits that the program asked for.
    pub delays: f64,
    /// Range changes and the trial readings that they discard.
    pub ranging: f64,
    /// The instruments' own waits: source changes and measure delays.
    pub settling: f64,
    pub integration: f64,
    pub relays: f64,
    pub prober: f64,
}

pub trait Clock {
    /// Seconds since the rack was opened.
    fn now(&self) -> f64;
    fn wait(&mut self, seconds: f64) -> Result<()>;
    /// Where the time since the last call went, as far as the back end can tell.
    fn take_time_spent(&mut self) -> TimeSpent;
}

/// SMUs, voltmeters, ammeters and capacitance meters.
pub trait Meters {
    /// Puts an SMU or meter in this state, output on. The state has been sent when the call returns.
    fn apply(&mut self, unit: usize, setup: &Setup) -> Result<()>;

    fn apply_cap(&mut self, unit: usize, setup: &CapSetup) -> Result<()>;

    fn read(&mut self, request: ReadRequest) -> Result<Reading>;

    /// Whether an SMU is at its limit now. `measured` is the quantity that it does not force.
    fn is_at_limit(&mut self, unit: usize, measured: Quantity) -> Result<bool> {
        let signal = Signal::Dc { quantity: measured, plc: FAST_PLC, hold_range: true };
        self.read(ReadRequest { unit, signal }).map(|reading| reading.limited)
    }

    /// Reads two units, at the same time if the back end can.
    fn read_pair(&mut self, requests: [ReadRequest; 2]) -> Result<[Reading; 2]> {
        Ok([self.read(requests[0])?, self.read(requests[1])?])
    }

    /// Holds `setup` for `seconds`, then takes its level to 0. With `read`, returns the voltage and the
    /// current from just before the end.
    fn pulse(&mut self, unit: usize, setup: &Setup, seconds: f64, read: bool)
    -> Result<Option<[Reading; 2]>>;

    /// The same pulse from two units at once, or `None`, having done nothing, if the back end cannot.
    fn pulse_pair(
        &mut self,
        _units: [usize; 2],
        _setup: &Setup,
        _seconds: f64,
        _read: bool,
    ) -> Option<Result<[Option<[Reading; 2]>; 2]>> {
        None
    }

    /// Runs a whole sequence on the instruments, or returns `None`, having done nothing, if it cannot.
    ///
    /// The result is every raw reading in the order taken. An elapsed-time trigger gives one reading of
    /// which only `time` counts. The host derives all results by going through the same steps with them.
    fn run_sequence(&mut self, _sequence: &Sequence) -> Result<Option<Vec<Reading>>> {
        Ok(None)
    }
}

pub trait Switch {
    /// Leaves exactly these relays closed, breaking before making. The caller has zeroed every source;
    /// the back end confirms that before a relay moves.
    fn switch(&mut self, closed: &[Crosspoint]) -> Result<()>;
}

/// The state of one pulse channel. Levels are those across `load_ohms`; the source impedance is 50 ohms.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PulseSetup {
    pub low: f64,
    pub high: f64,
    pub load_ohms: f64,
    pub current_limit: f64,
    /// The cap on the current, whatever the load turns out to be. `current_limit` is within it.
    pub current_cap: f64,
    pub period: f64,
    /// At half height.
    pub width: f64,
    pub rise: f64,
    pub fall: f64,
    pub delay: f64,
}

impl PulseSetup {
    /// The state after a reset.
    pub const DEFAULT: Self = Self {
        low: 0.0,
        high: 0.0,
        load_ohms: 50.0,
        current_limit: 0.105,
        current_cap: f64::INFINITY,
        period: 1e-6,
        width: 500e-9,
        rise: 100e-9,
        fall: 100e-9,
        delay: 0.0,
    };
}

pub trait Pulsers {
    /// Stops the channel and rests it at the setup's low level.
    fn apply_pulse(&mut self, unit: usize, setup: &PulseSetup) -> Result<()>;

    /// Starts channels together, each with a pulse count or, for `None`, running freely. Returns when the
    /// counted ones are done.
    fn fire(&mut self, channels: &[(usize, Option<u64>)]) -> Result<()>;
}

/// Frequencies to scan, in hertz. `step` is the resolution.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scan {
    pub start: f64,
    pub stop: f64,
    pub step: f64,
}

/// Power into 50 ohms at evenly spaced frequencies.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    pub start: f64,
    pub step: f64,
    pub dbm: Vec<f64>,
}

pub trait Analyzers {
    fn spectrum(&mut self, unit: usize, scan: Scan) -> Result<Spectrum>;
    fn self_test(&mut self, unit: usize) -> Result<()>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BusAddress {
    pub primary: u8,
    pub secondary: Option<u8>,
}

/// The GPIB bus behind the `kib*` calls. Timeouts are in seconds and above 0.
pub trait Bus {
    fn send(&mut self, address: BusAddress, timeout: f64, bytes: &[u8]) -> Result<()>;
    /// Reads until EOI, the terminator (which is kept) or `size` bytes.
    fn receive(&mut self, address: BusAddress, timeout: f64, terminator: u8, size: usize) -> Result<Vec<u8>>;
    /// A serial poll, with `await_srq` only after some device has asked for service.
    fn poll(&mut self, address: BusAddress, timeout: f64, await_srq: bool) -> Result<u8>;
    /// Sends bytes with ATN asserted.
    fn command(&mut self, timeout: f64, bytes: &[u8]) -> Result<()>;
}

/// Turns every output off from any thread, even while a call on the rack is stuck.
pub trait EmergencyStop: Send + Sync {
    /// Starts on every instrument at once, and returns. It neither allocates nor takes a lock.
    fn begin(&self);
    /// Waits until every instrument has confirmed, or has been named on standard error as out of reach.
    fn wait(&self);
    /// While it is held, a reset cannot turn the outputs on again.
    fn hold(&self, is_held: bool);
    /// Makes a whole stop from a forked copy of the process, on connections of its own.
    fn stop_from_copy(&self);
}

/// A whole tester. It starts as [`Rack::reset`] leaves it, with the matrix open.
pub trait Rack: Clock + Meters + Switch + Pulsers + Analyzers + Bus + Prober + Send {
    fn inventory(&self) -> &Inventory;

    /// Returns every instrument to its default state: SMUs at [`crate::profile::DcProfile::default_setup`],
    /// meters unbiased, pulsers stopped at 0 V. A back end with links mends them here. One instrument's
    /// failure does not stop the others being reset.
    fn reset(&mut self) -> Result<()>;

    /// Gets ready for [`Rack::reset`] and the zeroing before it, for instance by reopening broken links.
    fn recover(&mut self) {}

    /// After an emergency stop, gets ready to move the relays and the prober with the outputs left off.
    fn park(&mut self) {}

    /// The pulse cards and switches of a 4200, which only the simulator has.
    fn chassis(&mut self) -> Option<&mut dyn Chassis> {
        None
    }

    /// `None` where no output can be left on.
    fn emergency_stop(&self) -> Option<Arc<dyn EmergencyStop>> {
        None
    }
}
