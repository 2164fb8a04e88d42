//! A simulator that keeps its own record of what is on, to catch a relay or chuck that moves under a source.

use std::collections::BTreeMap;
use std::sync::Arc;

use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_instrument::*;
use lpt_sim::Simulator;
use parking_lot::Mutex;

#[derive(Debug, Default)]
pub struct Seen {
    /// By unit: its largest level.
    pub levels: BTreeMap<usize, f64>,
    pub closed: Vec<Crosspoint>,
    pub hot_moves: usize,
    pub next_reading_panics: bool,
}

impl Seen {
    pub fn is_live(&self) -> bool {
        self.levels.values().any(|&level| level != 0.0)
    }
}

pub struct Spy(pub Simulator, pub Arc<Mutex<Seen>>);

impl Spy {
    fn moved(&self) {
        let mut seen = self.1.lock();
        seen.hot_moves += usize::from(seen.is_live());
    }
}

macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        fn $name(&mut self, $($argument: $type),*) -> $result {
            self.0.$name($($argument),*)
        }
    )*};
}

impl Clock for Spy {
    fn now(&self) -> f64 {
        self.0.now()
    }

    forward! {
        wait(seconds: f64) -> Result<()>;
        take_time_spent() -> TimeSpent;
    }
}

impl Meters for Spy {
    fn apply(&mut self, unit: usize, setup: &Setup) -> Result<()> {
        self.1.lock().levels.insert(unit, setup.level);
        self.0.apply(unit, setup)
    }

    fn apply_cap(&mut self, unit: usize, setup: &CapSetup) -> Result<()> {
        self.1.lock().levels.insert(unit, setup.bias[0].abs() + setup.bias[1].abs());
        self.0.apply_cap(unit, setup)
    }

    fn pulse(
        &mut self,
        unit: usize,
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Result<Option<[Reading; 2]>> {
        self.1.lock().levels.insert(unit, 0.0);
        self.0.pulse(unit, setup, seconds, read)
    }

    fn read(&mut self, request: ReadRequest) -> Result<Reading> {
        assert!(!std::mem::take(&mut self.1.lock().next_reading_panics), "the test asked for a panic");
        self.0.read(request)
    }
}

impl Switch for Spy {
    fn switch(&mut self, closed: &[Crosspoint]) -> Result<()> {
        if std::mem::replace(&mut self.1.lock().closed, closed.to_vec()) != closed {
            self.moved();
        }
        self.0.switch(closed)
    }
}

impl Pulsers for Spy {
    fn apply_pulse(&mut self, unit: usize, setup: &PulseSetup) -> Result<()> {
        self.1.lock().levels.insert(unit, setup.low);
        self.0.apply_pulse(unit, setup)
    }

    forward! {
        fire(channels: &[(usize, Option<u64>)]) -> Result<()>;
    }
}

impl Analyzers for Spy {
    forward! {
        spectrum(unit: usize, scan: Scan) -> Result<Spectrum>;
        self_test(unit: usize) -> Result<()>;
    }
}

impl Bus for Spy {
    forward! {
        send(address: BusAddress, timeout: f64, bytes: &[u8]) -> Result<()>;
        receive(address: BusAddress, timeout: f64, terminator: u8, size: usize) -> Result<Vec<u8>>;
        poll(address: BusAddress, timeout: f64, await_srq: bool) -> Result<u8>;
        command(timeout: f64, bytes: &[u8]) -> Result<()>;
    }
}

impl Prober for Spy {
    fn execute(&mut self, command: &ProberCommand) -> std::result::Result<ProberReply, ProberError> {
        if command.moves() {
            self.moved();
        }
        self.0.execute(command)
    }
}

impl Rack for Spy {
    fn inventory(&self) -> &Inventory {
        self.0.inventory()
    }

    fn reset(&mut self) -> Result<()> {
        self.1.lock().levels.clear();
        self.0.reset()
    }
}
