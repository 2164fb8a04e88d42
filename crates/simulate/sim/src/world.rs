//! The circuit, the wafer and the clock. Time is owed to the circuit until something needs its state.

use lpt_circuit::{PortState, SolveError, Solver};
use lpt_instrument::chassis::Routing;
use lpt_instrument::{Code, Crosspoint, Error, Result, TimeSpent};
use lpt_wafer::{Fault, SimulatedProber};

use crate::Simulator;
use crate::settings::Settings;

/// One die that the probes are on.
pub(crate) struct Contact {
    pub pad_offset: u16,
    pub faults: Vec<Fault>,
}

pub(crate) struct World {
    pub solver: Box<dyn Solver>,
    pub prober: SimulatedProber,
    pub settings: Settings,
    pub now: f64,
    /// Seconds since the probes landed. Noise follows this clock, so that a die reads the same in any run.
    pub since_touchdown: f64,
    pub spent: TimeSpent,
    pub closed: Vec<Crosspoint>,
    /// Units whose own output relay is open.
    pub isolated: Vec<usize>,
    pub routing: Routing,
    /// The ports of the present wiring.
    pub ports: Vec<usize>,
    /// Their means over the last aperture, if a pulse card cut it into pieces. Otherwise the solver has them.
    pub pieced_means: Vec<(usize, PortState)>,
    pub contacts: Vec<Contact>,
    /// Nothing but relays has taken time since the circuit was last brought up to date.
    pub only_relays_owed: bool,
    pub owed: f64,
    /// The prober's generation that the solver has; `None` forces a load.
    loaded: Option<u64>,
    is_stale: bool,
    /// A solve that failed. The circuit's state means nothing until a reset.
    failure: Option<Error>,
}

impl World {
    pub fn new(solver: Box<dyn Solver>, prober: SimulatedProber, settings: Settings) -> Self {
        Self {
            solver,
            prober,
            settings,
            now: 0.0,
            since_touchdown: 0.0,
            spent: TimeSpent::default(),
            closed: Vec::new(),
            isolated: Vec::new(),
            routing: Routing::default(),
            ports: Vec::new(),
            pieced_means: Vec::new(),
            contacts: Vec::new(),
            only_relays_owed: false,
            owed: 0.0,
            loaded: None,
            is_stale: true,
            failure: None,
        }
    }

    #[inline]
    pub fn spend(&mut self, seconds: f64, cause: impl FnOnce(&mut TimeSpent) -> &mut f64) {
        *cause(&mut self.spent) += seconds;
        self.pass(seconds);
        self.owed += seconds;
    }

    /// Moves the clocks for time that the circuit gets some other way.
    #[inline]
    pub fn pass(&mut self, seconds: f64) {
        self.now += seconds;
        self.since_touchdown += seconds;
        self.only_relays_owed = false;
    }

    /// A port's mean over the last aperture.
    #[inline]
    pub fn mean(&self, port: usize) -> PortState {
        let pieced = self.pieced_means.iter().find(|(other, _)| *other == port);
        pieced.map_or_else(|| self.solver.mean(port), |&(_, mean)| mean)
    }

    pub fn rewire(&mut self) {
        self.is_stale = true;
    }

    pub fn notice_motion(&mut self) {
        if self.loaded != Some(self.prober.generation()) {
            // The journey's time is nothing to a die that was not yet under the probes.
            (self.is_stale, self.owed, self.since_touchdown) = (true, 0.0, 0.0);
        }
    }

    #[inline]
    pub fn note(&mut self, result: std::result::Result<(), SolveError>) {
        if let Err(error) = result {
            self.failure.get_or_insert_with(|| unsolved(&error));
        }
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        self.failure.as_ref().map_or(Ok(()), |error| Err(error.clone()))
    }

    /// Starts again from a discharged die after a failed solve.
    pub fn forgive(&mut self) {
        if self.failure.take().is_some() {
            (self.loaded, self.is_stale) = (None, true);
        }
    }
}

#[cold]
pub(crate) fn unsolved(error: &SolveError) -> Error {
    Code::SolverFailed.with(format!("The simulator cannot solve the circuit: {error}."))
}

impl Simulator {
    /// Gives the solver the dies and the wiring that it lacks.
    #[cold]
    pub(crate) fn refresh(&mut self) {
        let world = &mut self.world;
        if world.loaded != Some(world.prober.generation()) {
            let second = self.inventory.dual_site.map(|site| (site.die_offset, site.pin_offset));
            let mut devices = Vec::new();
            world.contacts.clear();
            for (die_offset, pad_offset) in [((0, 0), 0)].into_iter().chain(second) {
                if let Some(touchdown) = world.prober.touchdown(die_offset) {
                    self.noise.reseed(usize::from(pad_offset > 0), touchdown.seed);
                    devices.push(lpt_circuit::Device { pad_offset, ..touchdown.device });
                    world.contacts.push(Contact { pad_offset, faults: touchdown.faults });
                }
            }
            world.loaded = Some(world.prober.generation());
            let loaded = world.solver.load(&devices);
            world.note(loaded);
        }
        let wiring = crate::switch::wiring(self);
        self.world.ports.clear();
        self.world.ports.extend(wiring.ports.iter().map(|port| port.id));
        let wired = self.world.solver.wire(&wiring);
        self.world.note(wired);
        self.world.is_stale = false;
    }

    /// Brings the circuit up to the clock. A failure is kept for the next reading, so that zeroing never fails.
    #[inline]
    pub(crate) fn catch_up(&mut self) {
        if self.world.owed > 0.0 {
            if self.world.is_stale {
                self.refresh();
            }
            let world = &mut self.world;
            let owed = std::mem::take(&mut world.owed);
            world.only_relays_owed = false;
            if world.failure.is_none() {
                let advanced = match self.cards.is_idle() {
                    true => world.solver.wait(owed),
                    false => self.cards.pass(owed, &mut *world.solver, &mut self.noise, &mut []),
                };
                world.note(advanced);
            }
        }
    }

    /// Lets an aperture pass, after which the solver has the ports' means over it.
    #[inline]
    pub(crate) fn integrate(&mut self, seconds: f64) -> Result<()> {
        self.catch_up();
        if self.world.is_stale {
            self.refresh();
        }
        let world = &mut self.world;
        world.spent.integration += seconds;
        world.pass(seconds);
        world.check()?;
        world.pieced_means.clear();
        let advanced = if self.cards.is_idle() {
            world.solver.advance(seconds)
        } else {
            world.pieced_means.extend(world.ports.iter().map(|&port| (port, PortState::default())));
            self.cards.pass(seconds, &mut *world.solver, &mut self.noise, &mut world.pieced_means)
        };
        world.note(advanced);
        world.check()
    }
}
