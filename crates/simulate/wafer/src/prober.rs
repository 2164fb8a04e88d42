//! The simulated prober: its state, and what each command does to it.

use std::cell::Cell;
use std::sync::Arc;

use lpt_circuit::{Netlist, NetlistError};
use lpt_instrument::prober::{
    Prober, ProberCommand, ProberError, ProberOptions, ProberReply, ProberStatus, Slot, ZParameter,
};

use crate::accretech::Native;
use crate::loader::{Loader, refused};
use crate::model::Model;
use crate::random::Key;
use crate::stage::{Position, Stage};
use crate::{ProberConfig, Start, Touchdown, WaferConfig, WaferError};

const DEFAULT_LOT: &str = "SIM";
/// What an uncontrolled chuck reads: SPICE's default temperature.
const AMBIENT_C: f64 = 27.0;
/// The chuck's height when the probes just meet the wafer, and how much higher it can go.
const TOUCH_UM: f64 = 5000.0;
const MAX_OVERDRIVE_UM: f64 = 1000.0;
const DEFAULT_OVERTRAVEL_UM: f64 = 50.0;
/// Accretech's error numbers for a malformed command, and for one that cannot be done now.
pub(crate) const BAD_FORMAT: i32 = 660;
const NOT_POSSIBLE: i32 = 661;
const MAX_MISS_WARNINGS: u32 = 3;

type Outcome<T = ()> = Result<T, ProberError>;

/// An automatic prober with cassettes of simulated wafers.
pub struct SimulatedProber {
    config: ProberConfig,
    model: Model,
    seed: Key,
    lot: String,
    pub(crate) loader: Loader,
    pub(crate) stage: Stage,
    pub(crate) native: Native,
    pub(crate) chuck_up: bool,
    pub(crate) product: String,
    pub(crate) contact_height_um: f64,
    pub(crate) fault: Option<(i32, String)>,
    aligned: bool,
    stopped: bool,
    overtravel_um: f64,
    temperature: Option<f64>,
    elapsed: f64,
    generation: u64,
    misses: Cell<u32>,
}

impl SimulatedProber {
    /// `load` resolves the netlist names in `wafer`.
    pub fn new(
        wafer: &WaferConfig,
        prober: &ProberConfig,
        seed: u64,
        load: &mut dyn FnMut(&str) -> Result<Arc<Netlist>, NetlistError>,
    ) -> Result<Self, WaferError> {
        wafer.check()?;
        prober.check()?;
        let model = Model::new(wafer, prober.pad_tolerance_mm, load)?;
        Ok(Self::assemble(wafer, prober.clone(), seed, model))
    }

    /// For a wafer that nobody has described: the reference die may then be any of its dies.
    pub fn with_unknown_reference(mut self) -> Self {
        self.stage.reference_unknown = true;
        self
    }

    fn assemble(wafer: &WaferConfig, config: ProberConfig, seed: u64, model: Model) -> Self {
        let mut loader = Loader::new(&config);
        loader.on_chuck = loader.next(None).ok().flatten().filter(|_| config.start != Start::Empty);
        loader.untouched = loader.on_chuck.is_some();
        Self {
            model,
            seed: Key(seed),
            lot: wafer.lot.as_deref().unwrap_or(DEFAULT_LOT).to_owned(),
            stage: Stage::new(wafer),
            native: Native::default(),
            chuck_up: loader.untouched && config.start == Start::Contact,
            product: config.products.first().map_or("SIMULATED", String::as_str).to_owned(),
            contact_height_um: TOUCH_UM,
            fault: None,
            aligned: loader.untouched,
            stopped: false,
            overtravel_um: DEFAULT_OVERTRAVEL_UM,
            temperature: config.temperature_c,
            elapsed: 0.0,
            generation: 0,
            misses: Cell::new(0),
            loader,
            config,
        }
    }

    /// The tester time, in seconds, that commands have cost since this was last called.
    pub fn take_elapsed(&mut self) -> f64 {
        std::mem::take(&mut self.elapsed)
    }

    /// Changes whenever what is under the probes may have changed.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// What the probes touch, `die_offset` dies along the program's axes from the present one. `None` if
    /// they are up, off the wafer or off its pads.
    pub fn touchdown(&self, die_offset: (i32, i32)) -> Option<Touchdown> {
        let wafer = self.loader.wafer().ok().filter(|_| self.chuck_up)?.home;
        let touching = self.contact_height_um + self.overtravel_um >= TOUCH_UM && !self.stage.is_turned();
        let position = self.stage.stepped(self.stage.at, [die_offset.0.into(), die_offset.1.into()]);
        let spot = self.stage.spot(position).filter(|_| touching);
        let lot = self.seed.with_text(&self.lot);
        let found = spot.and_then(|spot| self.model.touchdown(lot, wafer, spot, self.temperature));
        if found.is_none() && die_offset == (0, 0) && !self.loader.untouched {
            self.warn_of_a_miss();
        }
        found
    }

    /// Open pins look like failed devices, so say when the cause is the set-up.
    fn warn_of_a_miss(&self) {
        if self.misses.get() < MAX_MISS_WARNINGS {
            self.misses.update(|count| count + 1);
            let [x, y] = self.stage.die();
            log::warn!(
                "the probes are on no pads at die ({x}, {y}), so every pin is open: compare the die size, \
                 subsite offset, quadrant, flat and contact height with [wafer] in the configuration"
            );
        }
    }

    pub(crate) fn temperature(&self) -> f64 {
        self.temperature.unwrap_or(AMBIENT_C)
    }

    pub(crate) fn wafer_id(&self) -> Outcome<String> {
        Ok(self.loader.wafer()?.id(&self.lot))
    }

    fn require_running(&self) -> Outcome {
        if self.stopped { refused("probing is stopped") } else { Ok(()) }
    }

    fn require_aligned(&self) -> Outcome {
        self.require_running()?;
        self.loader.wafer()?;
        if self.aligned { Ok(()) } else { refused("the wafer is not aligned") }
    }

    fn set_chuck(&mut self, up: bool) {
        if self.chuck_up != up {
            self.chuck_up = up;
            self.elapsed += self.config.timing.z_s;
        }
    }

    /// Does something that needs the chuck down, and leaves the chuck as it was.
    fn separated_for(&mut self, seconds: f64) {
        self.elapsed += seconds + if self.chuck_up { 2.0 * self.config.timing.z_s } else { 0.0 };
    }

    pub(crate) fn travel(&mut self, to: Position) -> Outcome {
        self.require_aligned()?;
        let end = self.stage.spot(to).ok_or(ProberError::OffWafer)?.mm;
        let start = self.stage.spot(self.stage.at).map_or(end, |spot| spot.mm);
        let distance = (end[0] - start[0]).hypot(end[1] - start[1]);
        if distance > 0.0 {
            self.separated_for(self.config.timing.move_s + distance * self.config.timing.move_s_per_mm);
        }
        self.stage.at = to;
        self.loader.untouched = false;
        Ok(())
    }

    fn align(&mut self) -> Outcome {
        self.require_running()?;
        self.aligned = self.loader.wafer()?.alignable;
        self.set_chuck(false);
        self.stage.home();
        self.elapsed += self.config.timing.align_s;
        if self.aligned { Ok(()) } else { refused("the alignment marks were not found") }
    }

    fn unload(&mut self, rejected: bool) {
        // A wafer that was only ever there for convenience costs nothing to remove.
        if self.loader.on_chuck.is_some() && !self.loader.untouched {
            self.set_chuck(false);
            self.elapsed += self.config.timing.unload_s;
        }
        self.loader.put_back(rejected);
        self.stage.home();
        (self.chuck_up, self.aligned) = (false, false);
    }

    fn load(&mut self, slot: Option<Slot>) -> Outcome<ProberReply> {
        self.require_running()?;
        slot.map(|slot| self.loader.reach(slot)).transpose()?;
        self.unload(false);
        let Some(slot) = slot else { return Ok(ProberReply::NoMoreWafers) };
        // A staged wafer was fetched while the last one was being probed.
        let share = if self.loader.staged == Some(slot) { 0.25 } else { 1.0 };
        self.elapsed += share * self.config.timing.load_s;
        self.loader.take(slot);
        if self.config.align_on_load && self.align().is_err() {
            self.unload(true);
            return Ok(ProberReply::Rejected { next_loaded: false });
        }
        Ok(ProberReply::Loaded)
    }

    /// The simulator has no thermal lag: the ramp's time is charged at once.
    fn set_temperature(&mut self, celsius: f64) -> Outcome {
        let [coldest, hottest] = self.config.temperature_range_c;
        if !(coldest..=hottest).contains(&celsius) {
            return refused(format!("the chuck's range is {coldest} to {hottest} C"));
        }
        self.elapsed += (celsius - self.temperature()).abs() * self.config.timing.temperature_s_per_c;
        self.temperature = Some(celsius);
        Ok(())
    }

    fn set_heights(&mut self, contact_um: f64, overtravel_um: f64) -> Outcome {
        if !(0.0..=TOUCH_UM + MAX_OVERDRIVE_UM).contains(&(contact_um + overtravel_um)) {
            return refused("that is beyond the chuck's travel");
        }
        (self.contact_height_um, self.overtravel_um) = (contact_um, overtravel_um);
        Ok(())
    }

    fn load_product(&mut self, name: &str) -> Outcome {
        if !self.config.products.is_empty() && !self.config.products.iter().any(|known| known == name) {
            return refused(format!("there is no recipe {name:?}"));
        }
        name.clone_into(&mut self.product);
        Ok(())
    }

    fn apply(&mut self, command: &ProberCommand) -> Outcome<ProberReply> {
        use ProberCommand::*;
        use ProberReply as Reply;
        let size = |mm: f64| {
            let valid = mm.is_finite() && mm >= 1e-3;
            if valid { Ok(mm) } else { Err(ProberError::InvalidArgument(format!("{mm} mm is not a size"))) }
        };
        match *command {
            Options => return Ok(Reply::Options(ALL_OPTIONS)),
            Status => {
                let ready = self.require_aligned().is_ok();
                let (die, in_contact) = (self.stage.die().into(), self.chuck_up);
                return Ok(Reply::Status(ProberStatus { ready, die, in_contact }));
            }
            LastError => return Ok(Reply::Fault(self.fault.take())),
            Product => return Ok(Reply::Text(self.product.clone())),
            ContactHeight => return Ok(Reply::Number(self.contact_height_um)),
            Temperature => return Ok(Reply::Number(self.temperature())),
            WaferId => return self.wafer_id().map(Reply::Text),
            WaferSlot => return self.loader.on_chuck.map(Reply::Slot).ok_or(ProberError::NoWafer),
            CassetteMap { cassette } => return self.loader.map(cassette).map(Reply::Map),
            PodStatus { pod } => return Ok(Reply::Pod(*self.loader.pod(pod)?)),
            LoadNext { cassette } => return self.load(self.loader.next(cassette)?),
            LoadSlot(slot) => return self.load(Some(slot)),
            WriteRead { ref bytes, max_reply, terminator, count } => {
                return Ok(self.write_read(bytes, max_reply, terminator, count));
            }
            WriteAwaitSrq { ref bytes, max_reply, timeout_seconds } => {
                return self.write_await_srq(bytes, max_reply).ok_or_else(|| {
                    self.elapsed += timeout_seconds;
                    ProberError::Timeout("no service request came".into())
                });
            }
            SerialPoll => return Ok(Reply::StatusByte(self.native.poll().unwrap_or(0))),

            // There is no link to set up, the program always chooses the die, and the wafer is flat.
            Configure(_) | SetTimeout { .. } | SetMode(_) | SetZTravel(_) => {}
            NameLot(ref lot) => self.lot.clone_from(lot),
            SetDieSize { x_mm, y_mm } => self.stage.step_mm = Some([size(x_mm)?, size(y_mm)?]),
            SetReferenceDie { x, y } => self.stage.name_die([x, y]),
            SetQuadrant(quadrant) => self.stage.set_quadrant(quadrant)?,
            SetDiameter { mm } => self.stage.diameter_mm = Some(size(mm)?),
            SetFlat { degrees } => self.stage.flat = Some(degrees.rem_euclid(360)),
            LoadProduct { ref name, .. } => self.load_product(name)?,
            Contact => {
                self.require_aligned()?;
                self.set_chuck(true);
                self.loader.untouched = false;
            }
            Separate => self.set_chuck(false),
            MoveToDie { x, y } => self.travel(self.stage.die_position([x, y]))?,
            MoveBy { x_mm, y_mm } => self.travel(self.stage.shifted(self.stage.at, [x_mm, y_mm]))?,
            MoveTo { x_mm, y_mm } => self.travel(self.stage.absolute_position([x_mm, y_mm]))?,
            Align => self.align()?,
            Profile => {
                self.loader.wafer()?;
                self.separated_for(self.config.timing.profile_s);
            }
            CleanNeedles { .. } => self.separated_for(self.config.timing.clean_s),
            SetZParameter { value: ..0, .. } => return refused("a Z setting cannot be negative"),
            SetZParameter { parameter: ZParameter::Overtravel, value } => {
                self.set_heights(self.contact_height_um, value.into())?;
            }
            SetZParameter { .. } => {}
            SetContactHeight { um } => self.set_heights(um, self.overtravel_um)?,
            SetTemperature { celsius } => self.set_temperature(celsius)?,
            Start => self.stopped = false,
            Stop => {
                self.set_chuck(false);
                self.stopped = true;
            }
            Unload => self.unload(false),
            UnloadTo { cassette, slot, rejected } => {
                self.loader.redirect(cassette, slot)?;
                self.unload(rejected);
            }
            UnloadAll => {
                self.unload(false);
                self.loader.staged = None;
            }
            SetPipeline(on) => self.loader.pipeline = on,
            ClearPipeline => self.loader.staged = None,
            CassetteMask { cassette, ref probe } => self.loader.mask(cassette, probe)?,
            SetSlotState { slot, state } => self.loader.set_state(slot, state)?,
            LowerCassette { cassette } => self.loader.lower(cassette)?,
            ClampPod { pod, clamped } => self.loader.clamp(pod, clamped)?,
            LockPod { pod, locked } => self.loader.pod(pod)?.locked = locked,
        }
        Ok(Reply::Done)
    }
}

const ALL_OPTIONS: ProberOptions = ProberOptions {
    id_reader: true,
    auto_align: true,
    profiler: true,
    hot_chuck: true,
    handler: true,
    probe_to_pad: true,
};

impl Prober for SimulatedProber {
    fn execute(&mut self, command: &ProberCommand) -> Outcome<ProberReply> {
        use ProberCommand::*;
        let outcome = self.apply(command);
        let reshapes =
            matches!(command, SetDieSize { .. } | SetDiameter { .. } | SetFlat { .. } | SetQuadrant(_));
        if command.moves() || reshapes || matches!(command, NameLot(_) | SetTemperature { .. }) {
            self.generation += 1;
        }
        match &outcome {
            Ok(_) | Err(ProberError::Timeout(_)) => {}
            Err(error @ ProberError::InvalidArgument(_)) => {
                self.fault = Some((BAD_FORMAT, error.to_string()))
            }
            Err(error) => self.fault = Some((NOT_POSSIBLE, error.to_string())),
        }
        outcome
    }
}
