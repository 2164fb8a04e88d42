//! The simulator that all devices share, its clock, and a record of what is live.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_instrument::{Clock, Crosspoint, Inventory, Quantity, Rack, ids};
use lpt_sim::Simulator;
use parking_lot::{Mutex, MutexGuard};

use crate::damage::Damage;

const MOST_HOT_SWITCHES_KEPT: usize = 100;
/// Keeps a wait that a script asks for within what an `Instant` can hold.
const LONGEST_PAUSE: f64 = 1e7;

/// What a source whose output is on applies.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Output {
    pub quantity: Quantity,
    pub level: f64,
}

/// A closed relay: its name on its mainframe, and what it joins if anything is cabled to it.
pub(crate) type Relay = (String, Option<Crosspoint>);

pub(crate) struct Bench {
    pub inventory: Inventory,
    time_scale: f64,
    interlock_open: AtomicBool,
    state: Mutex<State>,
}

pub(crate) struct State {
    pub simulator: Simulator,
    /// The wall time up to which the simulator's clock has been brought.
    synced: Instant,
    pub outputs: Vec<Option<Output>>,
    /// By the mainframe's node number.
    pub relays: BTreeMap<usize, Vec<Relay>>,
    pub damage: Damage,
    /// When the interlock last closed, on the simulator's clock.
    pub interlock_closed_at: f64,
    /// The most volts and amperes that any SMU has been set to give, as a level or as the limit beside one.
    pub peaks: [f64; 2],
    pub moves: u64,
    pub hot_switch_count: u64,
    pub hot_switches: Vec<String>,
}

impl Bench {
    pub fn new(simulator: Simulator, time_scale: f64) -> Self {
        let inventory = simulator.inventory().clone();
        let state = State {
            simulator,
            synced: Instant::now(),
            outputs: vec![None; inventory.units.len()],
            relays: BTreeMap::new(),
            damage: Damage::default(),
            interlock_closed_at: f64::NEG_INFINITY,
            peaks: [0.0; 2],
            moves: 0,
            hot_switch_count: 0,
            hot_switches: Vec::new(),
        };
        Self { inventory, time_scale, interlock_open: AtomicBool::new(false), state: Mutex::new(state) }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    pub fn is_interlock_open(&self) -> bool {
        self.interlock_open.load(Ordering::Relaxed)
    }

    pub fn set_interlock_open(&self, is_open: bool) {
        if self.interlock_open.swap(is_open, Ordering::Relaxed) && !is_open {
            let _ = self.catch_up();
            let mut state = self.lock();
            state.interlock_closed_at = state.simulator.now();
        }
    }

    /// Lets the circuit live through the wall time since the last call. Doing so only between messages
    /// keeps the timing within a script exact, however busy the machine is.
    pub fn catch_up(&self) -> lpt_instrument::Result<()> {
        let mut state = self.lock();
        let now = Instant::now();
        let Some(behind) = now.checked_duration_since(state.synced) else { return Ok(()) };
        state.synced = now;
        state.simulator.wait(behind.as_secs_f64())
    }

    /// Runs `work`, and says until when it keeps its instrument busy in real time.
    pub fn timed<T>(&self, work: impl FnOnce(&mut State) -> T) -> (T, Option<Instant>) {
        let mut state = self.lock();
        let start = state.simulator.now();
        let result = work(&mut state);
        let seconds = ((state.simulator.now() - start) * self.time_scale).min(LONGEST_PAUSE);
        let busy_until = (seconds > 0.0).then(|| state.synced + Duration::from_secs_f64(seconds));
        state.synced = busy_until.unwrap_or(state.synced);
        (result, busy_until)
    }

    /// Runs `work` that an instrument does while it answers, so that a client's wait for it counts only once.
    pub fn in_background<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.lock();
        let start = state.simulator.now();
        let result = work(&mut state);
        let seconds = (state.simulator.now() - start).min(LONGEST_PAUSE);
        state.synced += Duration::from_secs_f64(seconds);
        result
    }

    /// Gives back the real time of a wait that was cut short.
    pub fn cancel_pause(&self) {
        let mut state = self.lock();
        state.synced = state.synced.min(Instant::now());
    }
}

/// A unit's name, with `@1` for the second site's.
pub(crate) fn unit_name(inventory: &Inventory, unit: usize) -> String {
    let unit = &inventory.units[unit];
    ids::label(unit.id) + if unit.site == 0 { "" } else { "@1" }
}

impl State {
    /// Such as `SMU1=1.5V SMU2=0V`.
    pub fn describe_outputs(&self, only_live: bool) -> String {
        let described = self.outputs.iter().enumerate().filter_map(|(unit, output)| {
            let Output { quantity, level } = output.filter(|output| !only_live || output.level != 0.0)?;
            let name = unit_name(self.simulator.inventory(), unit);
            Some(format!("{name}={}{}", level + 0.0, quantity.symbol()))
        });
        described.collect::<Vec<_>>().join(" ")
    }

    fn note_motion(&mut self, what: &str) {
        let live = self.describe_outputs(true);
        if !live.is_empty() {
            log::warn!("{what} moved under {live}");
            self.hot_switch_count += 1;
            if self.hot_switches.len() < MOST_HOT_SWITCHES_KEPT {
                self.hot_switches.push(format!("{what} moved under {live}"));
            }
        }
    }

    /// Leaves exactly these relays of one mainframe closed.
    pub fn switch(&mut self, node: usize, closed: Vec<Relay>) {
        let before = self.relays.insert(node, closed).unwrap_or_default();
        let after = &self.relays[&node];
        let opened = before.iter().filter(|relay| !after.contains(relay));
        let moved = after.iter().filter(|relay| !before.contains(relay)).chain(opened).next();
        let Some(what) = moved.map(|(name, _)| format!("relay {name}")) else { return };
        self.note_motion(&what);
        self.rewire();
    }

    /// Brings the circuit into line with the relays and with their damage.
    pub fn rewire(&mut self) {
        let closed = self.relays.values().flatten().filter_map(|relay| relay.1).collect();
        let crosspoints = self.damage.apply(self.simulator.inventory(), closed);
        self.simulator.throw_relays(&crosspoints);
    }

    pub fn note_chuck_motion(&mut self) {
        self.moves += 1;
        self.note_motion("the chuck");
    }

    pub fn probe(&mut self, command: &ProberCommand) -> Result<ProberReply, ProberError> {
        use ProberCommand::{Contact, Separate, SetZParameter, Status};
        let is_up = matches!(self.simulator.execute(&Status), Ok(ProberReply::Status(now)) if now.in_contact);
        let moves = match command {
            Contact => !is_up,
            Separate => is_up,
            SetZParameter { .. } => is_up,
            other => other.moves(),
        };
        let reply = self.simulator.execute(command);
        if moves && reply.is_ok() {
            self.note_chuck_motion();
        }
        reply
    }
}
