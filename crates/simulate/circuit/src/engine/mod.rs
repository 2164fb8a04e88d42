//! The solver: keeps the dies, the wiring and the drives, and hands each connected piece to an island.
//!
//! | Part | Method |
//! |---|---|
//! | `system` | Modified nodal analysis, by damped Newton iteration, then by pseudo-transient continuation |
//! | `terminal` | Compliance as a linear complementarity problem, by Murty's least-index rule |
//! | `linear`, `lu` | Sparse LU with threshold pivoting, and diagonals from row sums (Grassmann, Taksar and Heyman) |
//! | `history`, `step`, `accuracy` | Backward differentiation of variable step and order, under local truncation error control |
//! | `shortcut` | One evaluation, or one backward Euler step, for a circuit that is quick beside the interval |
//! | `leads`, `ambient` | Package inductance as quasi-static; thermal networks from their operating point |
//! | `stability`, `spectrum` | Routh and Hurwitz for two states; otherwise power iteration of the theta method |
//! | `cycles`, `envelope`, `sensitivity` | Envelope following, with the monodromy matrix of one period |
//! | `layout`, `groups` | Connected components, by union-find, cached for each wiring |

mod accuracy;
mod ambient;
mod cycles;
mod envelope;
mod groups;
mod history;
mod island;
mod layout;
mod leads;
mod linear;
mod lu;
mod sensitivity;
mod shortcut;
mod spectrum;
mod stability;
mod step;
mod system;
mod terminal;

use std::sync::Arc;

use num_complex::Complex64;

use crate::build::{Circuit, Conditions};
use crate::models::Element;
use crate::models::stamp::Equations;
use crate::netlist::scope::Scope;
use crate::waveform::{LONGEST_SECONDS, Ticks, Waveform, seconds, ticks};
use crate::{
    Device, Drive, Passive, Pattern, PortState, PulseTrain, SolveError, Solver, SolverKind, Wiring, ngspice,
};
use island::Island;
use layout::{Coils, Home, LayoutCache};

const MAX_PORTS: usize = 4096;
/// How long an advance of no time lets a change act.
const INSTANT: f64 = 1e-12;

#[derive(Default, Clone)]
struct Outlet {
    drive: Drive,
    since: Ticks,
    /// What the level follows, if a pattern is playing. The drive then gives only the resistance and the limit.
    pattern: Option<Arc<Waveform>>,
    /// The drive as of the last advance, and when that was set.
    applied: (Drive, Ticks),
    is_pending: bool,
    /// The partition of the island that it is wired to, and its number among that island's ports.
    connection: Option<(usize, usize)>,
}

#[derive(Default)]
pub(crate) struct Engine {
    kind: SolverKind,
    circuit: Circuit,
    /// How many of the circuit's unknowns belong to the dies; the rest are the wiring's.
    die_unknowns: usize,
    generation: u64,
    coils: Coils,
    cache: LayoutCache,
    wiring: Wiring,
    is_rewired: bool,
    /// The partitions whose islands hold the present state; first those with ports.
    awake: Vec<usize>,
    ported: usize,
    /// The state of everything else, and the unknowns at which it is not zero.
    state: Vec<f64>,
    charged: Vec<usize>,
    scratch: Equations,
    outlets: Vec<Outlet>,
    pending: Vec<usize>,
    /// The start and the end of the last advance, and the time of the last load.
    before: Ticks,
    now: Ticks,
    loaded: Ticks,
    iterations: u64,
}

fn conditions(device: &Device) -> Result<Conditions, SolveError> {
    let plain = Conditions::default();
    let scope =
        Scope::top(&device.netlist, &plain).map_err(|error| SolveError::Netlist(error.to_string()))?;
    let fault = |cause: String| SolveError::Netlist(format!("{}: {cause}", device.netlist.name.display()));
    let parameters = device.parameters.iter().map(|(name, value)| match name.to_lowercase() {
        _ if !value.is_finite() => Err(fault(format!("the value for `{name}` is not a finite number"))),
        name if scope.defines(&name) => Ok((name, *value)),
        _ => Err(fault(format!("there is no top-level .param `{name}`"))),
    });
    if device.temperature.is_some_and(|celsius| !celsius.is_finite()) {
        return Err(fault("the temperature is not a finite number".into()));
    }
    Ok(Conditions {
        parameters: parameters.collect::<Result<_, _>>()?,
        celsius: device.temperature,
        pad_offset: device.pad_offset,
        warns: false,
    })
}

impl Engine {
    pub fn new(kind: SolverKind) -> Self {
        Self { kind, ..Self::default() }
    }

    #[inline]
    fn island(&self, partition: usize) -> &Island {
        self.cache.partitions[partition].island.as_ref().expect("an awake partition has an island")
    }

    #[inline]
    fn island_mut(&mut self, partition: usize) -> &mut Island {
        self.cache.partitions[partition].island.as_mut().expect("an awake partition has an island")
    }

    /// Whether what was worked out for the present dies holds for these too.
    fn has_shape_of(&self, other: &Circuit) -> bool {
        let shape = |element: &Element| {
            (std::mem::discriminant(&element.model), element.model.memory(), element.model.is_live())
        };
        let is_alike = |(a, b): (&Element, &Element)| a.pins == b.pins && shape(a) == shape(b);
        let own_nodes = self.circuit.tester_nodes.iter().filter(|(_, unknown)| **unknown < self.die_unknowns);
        self.circuit.is_branch[..self.die_unknowns] == other.is_branch
            && own_nodes.eq(&other.tester_nodes)
            && self
                .circuit
                .foreign()
                .map(|device| &device.subject.description.need)
                .eq(other.foreign().map(|device| &device.subject.description.need))
            && self.circuit.elements.len() == other.elements.len()
            && self.circuit.elements.iter().zip(&other.elements).all(is_alike)
    }

    /// Brings an island up to date, since one without ports is left alone until now, and takes its state.
    fn retire(&mut self, partition: usize) -> Result<(), SolveError> {
        self.cache.partitions[partition].is_awake = false;
        let island =
            self.cache.partitions[partition].island.as_mut().expect("an awake partition has an island");
        let is_behind = island.clock < self.now && island.stores_energy;
        let outcome = if is_behind {
            island.advance(seconds(self.now - island.clock), self.now, false)
        } else {
            Ok(())
        };
        self.iterations += std::mem::take(&mut island.system.iterations);
        island.retire(&mut self.state, &mut self.charged);
        outcome
    }

    /// Retires the islands that the new wiring changes, and wakes those that take their place.
    fn rewire(&mut self) -> Result<(), SolveError> {
        self.outlets.iter_mut().for_each(|outlet| outlet.connection = None);
        self.ported = 0;
        if self.cache.is_full() {
            while let Some(partition) = self.awake.pop() {
                self.retire(partition)?;
            }
            self.cache = LayoutCache::default();
        }
        let layout = self.cache.layout(&self.wiring, &mut self.circuit, &mut self.coils);
        if self.scratch.size != self.circuit.is_branch.len() {
            self.scratch = Equations::vectors(self.circuit.is_branch.len());
            self.state.resize(self.scratch.size, 0.0);
        }
        for at in (0..self.awake.len()).rev() {
            let (index, layout) = (self.awake[at], &self.cache.layouts[layout]);
            let partition = &self.cache.partitions[index];
            let continues = match partition.first_unknown().and_then(|unknown| layout.homes.get(unknown)) {
                Some(&Home::Member(member)) => {
                    partition.continues_as(index, &layout.members[member], &self.wiring)
                }
                _ => false,
            };
            if !continues {
                self.awake.swap_remove(at);
                self.retire(index)?;
            }
        }

        for at in 0..self.cache.layouts[layout].active.len() {
            self.wake(layout, self.cache.layouts[layout].active[at])?;
        }
        for at in 0..self.charged.len() {
            if let Some(&Home::Member(member)) = self.cache.layouts[layout].homes.get(self.charged[at]) {
                self.wake(layout, member)?;
            }
        }
        // Only now, since a capacitor's charge depends on where its grounded plate was before.
        self.charged.drain(..).for_each(|unknown| self.state[unknown] = 0.0);

        let layout = &self.cache.layouts[layout];
        for (rank, &member) in layout.active[..layout.ported].iter().enumerate() {
            let partition = layout.members[member].partition;
            let at = self.awake.iter().position(|&awake| awake == partition).expect("woken above");
            self.awake.swap(rank, at);
            for (index, port) in self.cache.partitions[partition]
                .island
                .iter()
                .flat_map(|island| &island.system.ports)
                .enumerate()
            {
                self.outlets[port.id].connection = Some((partition, index));
            }
        }
        (self.ported, self.is_rewired) = (layout.ported, false);
        Ok(())
    }

    fn wake(&mut self, layout: usize, member: usize) -> Result<(), SolveError> {
        let partition = self.cache.layouts[layout].members[member].partition;
        if self.cache.partitions[partition].is_awake {
            return Ok(());
        }
        let island =
            self.cache.instantiate((layout, member), &self.wiring, &self.circuit, self.generation)?;
        island.wake(&self.state, &mut self.scratch, self.loaded, self.now)?;
        for index in 0..island.system.ports.len() {
            let outlet = &self.outlets[island.system.ports[index].id];
            island.set_drive(index, &outlet.drive, outlet.pattern.as_ref(), outlet.since);
        }
        self.cache.partitions[partition].is_awake = true;
        self.awake.push(partition);
        Ok(())
    }

    #[inline]
    fn apply_changes(&mut self) -> Result<(), SolveError> {
        if !self
            .pending
            .iter()
            .all(|&port| self.outlets.get(port).is_some_and(|outlet| terminal::is_valid(&outlet.drive)))
        {
            self.pending.retain(|&port| port < MAX_PORTS);
            return Err(SolveError::Request("a source's settings are not valid"));
        }
        if self.is_rewired {
            self.rewire()?;
        }
        while let Some(port) = self.pending.pop() {
            let outlet = &mut self.outlets[port];
            (outlet.applied, outlet.is_pending) = ((outlet.drive, outlet.since), false);
            if let Some((partition, index)) = outlet.connection {
                let island =
                    self.cache.partitions[partition].island.as_mut().expect("a connection is on an island");
                island.set_drive(index, &outlet.drive, outlet.pattern.as_ref(), outlet.since);
            }
        }
        Ok(())
    }

    #[inline]
    fn pass(&mut self, span: f64, wants_mean: bool) -> Result<(), SolveError> {
        if !(0.0..=LONGEST_SECONDS).contains(&span) {
            return Err(SolveError::Request("a time is negative, too long or not a number"));
        }
        if self.is_rewired || !self.pending.is_empty() {
            self.apply_changes()?;
        }
        let end = self.now + ticks(span);
        let span = if end == self.now { INSTANT } else { span };
        (self.before, self.now) = (self.now, end);
        let mut outcome = Ok(());
        for at in 0..self.ported {
            let island = self.island_mut(self.awake[at]);
            match island.advance(span, end, wants_mean) {
                Ok(()) if wants_mean && island.needs_review => island.review(),
                Ok(()) => {}
                Err(error) => outcome = Err(error),
            }
            self.iterations += std::mem::take(&mut island.system.iterations);
        }
        outcome
    }

    #[inline]
    fn read(&self, port: usize, from: Ticks, wired: fn(&Island, usize) -> PortState) -> PortState {
        match self.outlets.get(port) {
            Some(&Outlet { connection: Some((partition, index)), .. }) => {
                wired(self.island(partition), index)
            }
            Some(Outlet { pattern: Some(waveform), since, .. }) => {
                let volts = terminal::mean_level(waveform, (from - since).max(0), self.now - since);
                PortState { volts, ..PortState::default() }
            }
            Some(Outlet { applied: (drive, since), .. }) => {
                terminal::open_circuit(drive, from - since, self.now - since)
            }
            None => PortState::default(),
        }
    }
}

impl Solver for Engine {
    fn load(&mut self, devices: &[Device]) -> Result<(), SolveError> {
        let mut circuit = Circuit::default();
        for device in devices {
            let added = circuit.add(&device.netlist, &conditions(device)?, self.kind);
            added.map_err(|error| SolveError::Netlist(error.to_string()))?;
        }
        match (self.kind, circuit.foreign().next()) {
            (SolverKind::Builtin, Some(device)) => {
                return Err(SolveError::Netlist(format!(
                    "{}, but the built-in solver was asked for",
                    device.subject.description.need
                )));
            }
            (SolverKind::Ngspice, None) => ngspice::require("the ngspice solver was asked for")?,
            _ => {}
        }
        if circuit.foreign().next().is_some() {
            ngspice::forget_history();
        }
        let at_ambient = ambient::operating_point(&circuit)?;
        circuit.initial.extend(at_ambient.into_iter().map(|(unknown, value)| ((unknown, 0), value)));
        if self.has_shape_of(&circuit) {
            (self.circuit.elements, self.circuit.initial) = (circuit.elements, circuit.initial);
            self.awake.drain(..).for_each(|partition| self.cache.partitions[partition].is_awake = false);
        } else {
            // Whatever ngspice will refuse, it had better refuse before anything is measured.
            for device in circuit.foreign() {
                device.check()?;
            }
            (self.die_unknowns, self.circuit) = (circuit.is_branch.len(), circuit);
            (self.cache, self.coils, self.awake) = Default::default();
        }
        self.state.clear();
        self.state.resize(self.circuit.is_branch.len(), 0.0);
        self.charged.clear();
        for &((plus, minus), value) in &self.circuit.initial {
            let (unknown, value) =
                if plus == 0 { (minus, -value) } else { (plus, value + self.state[minus]) };
            if unknown != 0 {
                self.state[unknown] = value;
                self.charged.push(unknown);
            }
        }
        self.outlets.iter_mut().for_each(|outlet| outlet.connection = None);
        (self.loaded, self.is_rewired, self.ported) = (self.now, true, 0);
        self.generation += 1;
        Ok(())
    }

    fn wire(&mut self, wiring: &Wiring) -> Result<(), SolveError> {
        let is_valid = |passive| match passive {
            Passive::Resistor(ohms) => ohms >= 0.0,
            Passive::Capacitor(value) | Passive::Inductor(value) => (0.0..f64::INFINITY).contains(&value),
        };
        if !wiring.passives.iter().all(|passive| is_valid(passive.2)) {
            return Err(SolveError::Request("a passive's value is negative or not a number"));
        }
        for (at, port) in wiring.ports.iter().enumerate() {
            if port.id >= MAX_PORTS || wiring.ports[..at].iter().any(|other| other.id == port.id) {
                return Err(SolveError::Request("a port's id is too large or is used twice"));
            }
            self.outlets.resize_with(self.outlets.len().max(port.id + 1), Outlet::default);
        }
        self.wiring.shorts.clone_from(&wiring.shorts);
        self.wiring.passives.clone_from(&wiring.passives);
        self.wiring.ports.clone_from(&wiring.ports);
        self.is_rewired = true;
        Ok(())
    }

    fn drive(&mut self, port: usize, drive: Drive) {
        if port >= self.outlets.len() {
            if port >= MAX_PORTS {
                return self.pending.push(port);
            }
            self.outlets.resize_with(port + 1, Outlet::default);
        }
        let outlet = &mut self.outlets[port];
        if outlet.drive == drive && !matches!(drive, Drive::Pulse(_)) {
            return;
        }
        (outlet.drive, outlet.since, outlet.pattern) = (drive, self.now, None);
        if !std::mem::replace(&mut outlet.is_pending, true) {
            self.pending.push(port);
        }
    }

    fn play(&mut self, port: usize, pattern: &Pattern) {
        let is_valid = pattern.corners.is_sorted_by_key(|corner| corner.0)
            && pattern.corners.iter().all(|&(time, volts)| time >= 0.0 && volts.is_finite());
        // A level that is no number makes the next advance refuse it.
        let low = pattern.corners.first().filter(|_| is_valid).map_or(f64::NAN, |corner| corner.1);
        self.drive(port, Drive::Pulse(PulseTrain::steady(low, pattern.resistance, pattern.current_limit)));
        if let Some(outlet) = self.outlets.get_mut(port).filter(|_| is_valid) {
            outlet.pattern = Waveform::of_pattern(pattern).map(Arc::new);
        }
    }

    fn advance(&mut self, span: f64) -> Result<(), SolveError> {
        self.pass(span, true)
    }

    fn wait(&mut self, span: f64) -> Result<(), SolveError> {
        self.pass(span, false)
    }

    fn state(&self, port: usize) -> PortState {
        self.read(port, self.now, Island::state)
    }

    fn mean(&self, port: usize) -> PortState {
        self.read(port, self.before, Island::mean)
    }

    fn settled(&self) -> bool {
        let is_pulsing = |outlet: &Outlet| match outlet.applied {
            (Drive::Pulse(train), since) if outlet.connection.is_none() => {
                let lasts = train.count.map_or(f64::INFINITY, |count| count as f64 * train.period);
                train.count != Some(0) && seconds(self.now - since) < train.delay + lasts
            }
            _ => false,
        };
        self.awake[..self.ported].iter().all(|&partition| self.island(partition).is_settled())
            && !self.outlets.iter().any(is_pulsing)
    }

    fn iterations(&self) -> u64 {
        self.iterations
    }

    fn admittance(&mut self, high: usize, low: usize, hertz: f64) -> Result<Complex64, SolveError> {
        if !(hertz > 0.0 && hertz.is_finite()) {
            return Err(SolveError::Request("a frequency must be positive"));
        }
        if self.is_rewired
            || !self.pending.is_empty()
            || self.awake[..self.ported].iter().any(|&partition| self.island(partition).is_changed)
        {
            self.advance(0.0)?;
        }
        let connection = |port: usize| self.outlets.get(port).and_then(|outlet| outlet.connection);
        match connection(high).zip(connection(low)) {
            Some(((partition, excited), (other, sensed))) if partition == other => {
                let amps = self.island_mut(partition).system.small_signal(excited, sensed, hertz)?;
                Ok(if high == low { amps } else { -amps })
            }
            _ => Ok(Complex64::ZERO),
        }
    }

    fn capture(&mut self, port: usize, interval: f64, samples: &mut [f64]) -> Result<(), SolveError> {
        for sample in samples {
            self.advance(interval)?;
            *sample = self.state(port).volts;
        }
        Ok(())
    }
}
