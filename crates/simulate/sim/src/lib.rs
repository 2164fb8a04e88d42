//! Simulated instruments, matrix and prober over a circuit, on a virtual clock.
#![forbid(unsafe_code)]

mod analyzer;
mod bias_tee;
mod bus;
mod cap_meter;
mod cards;
mod noise;
mod pulser;
mod ranging;
mod settings;
mod smu;
mod switch;
mod timing;
mod world;

use std::sync::Arc;

use lpt_circuit::{Netlist, NetlistError, SolverKind};
use lpt_config::Config;
use lpt_instrument::chassis::Chassis;
use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, CapSetup, Clock, Inventory, PulseSetup, Rack, Result, Terminal, TimeSpent};

use noise::Noise;
use world::World;

/// Finds a netlist that the configuration names.
pub type NetlistLoader<'a> = &'a mut dyn FnMut(&str) -> std::result::Result<Arc<Netlist>, NetlistError>;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Unit {
    Dc(smu::Smu),
    Cap(cap_meter::CapMeter),
    Pulser(PulseSetup),
    /// A channel of a pulse card. Its state is with the other cards'.
    Card,
    Passive,
}

impl Unit {
    fn new(profile: Profile) -> Self {
        match profile {
            Profile::Dc(profile) => Self::Dc(smu::Smu::new(profile)),
            Profile::Cap(profile) => Self::Cap(cap_meter::CapMeter { profile, setup: CapSetup::default() }),
            Profile::Pulser(_) => Self::Pulser(PulseSetup::DEFAULT),
            Profile::Card(_) => Self::Card,
            Profile::Analyzer(_) | Profile::BiasTee | Profile::Cviv => Self::Passive,
        }
    }
}

pub struct Simulator {
    inventory: Inventory,
    /// The inventory's, which every rewiring needs.
    cabled: Vec<(Terminal, Attachment)>,
    units: Vec<Unit>,
    /// Units that may be away from their defaults.
    touched: Vec<bool>,
    /// Units whose output is away from zero.
    live: Vec<bool>,
    world: World,
    cards: cards::Cards,
    noise: Noise,
    bus: bus::Devices,
}

impl Simulator {
    /// The tester that `config` describes, whatever addresses it gives.
    pub fn new(config: &Config, solver: SolverKind, load: NetlistLoader) -> Result<Self> {
        let (settings, prober) = settings::read(config, load)?;
        let inventory = config.inventory.clone();
        let count = inventory.units.len();
        let mut simulator = Self {
            units: inventory.units.iter().map(|unit| Unit::new(unit.profile)).collect(),
            touched: vec![true; count],
            live: vec![false; count],
            cards: cards::Cards::new(count),
            noise: Noise::new(&settings, &inventory),
            bus: bus::Devices::new(settings.gpib.clone(), config),
            world: World::new(lpt_circuit::solver(solver), prober, settings),
            cabled: inventory.cabled(),
            inventory,
        };
        simulator.restore_defaults();
        simulator.refresh();
        simulator.world.check()?;
        Ok(simulator)
    }

    /// Whether any unit was away from its defaults.
    fn restore_defaults(&mut self) -> bool {
        let mut any = false;
        for index in 0..self.units.len() {
            if std::mem::take(&mut self.touched[index]) {
                any = true;
                self.live[index] = false;
                self.units[index] = Unit::new(self.inventory.units[index].profile);
                match self.units[index] {
                    Unit::Dc(smu) => self.world.solver.drive(switch::port(index, 0), smu.drive()),
                    Unit::Cap(meter) => self.drive_cap_meter(index, &meter.setup),
                    Unit::Pulser(setup) => self.drive_pulser(index, &setup, Some(0)),
                    Unit::Card => self.cards.reset(index, &mut *self.world.solver),
                    Unit::Passive => {}
                }
            }
        }
        any
    }
}

impl Clock for Simulator {
    fn now(&self) -> f64 {
        self.world.now
    }

    fn wait(&mut self, seconds: f64) -> Result<()> {
        self.world.spend(seconds, |spent| &mut spent.delays);
        Ok(())
    }

    fn take_time_spent(&mut self) -> TimeSpent {
        std::mem::take(&mut self.world.spent)
    }
}

impl Prober for Simulator {
    fn execute(&mut self, command: &ProberCommand) -> std::result::Result<ProberReply, ProberError> {
        if command.moves() {
            self.wait_until_cold();
        }
        self.catch_up();
        let reply = self.world.prober.execute(command);
        let seconds = self.world.prober.take_elapsed();
        if seconds > 0.0 {
            self.world.spend(seconds, |spent| &mut spent.prober);
        }
        self.world.notice_motion();
        reply
    }
}

impl Rack for Simulator {
    fn inventory(&self) -> &Inventory {
        &self.inventory
    }

    fn chassis(&mut self) -> Option<&mut dyn Chassis> {
        Some(self)
    }

    fn reset(&mut self) -> Result<()> {
        self.catch_up();
        if self.restore_defaults() {
            self.world.spend(timing::RESET, |spent| &mut spent.settling);
            self.world.rewire();
        }
        self.world.forgive();
        Ok(())
    }
}
