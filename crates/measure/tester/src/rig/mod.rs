//! The tester's state, the error latch, and the dispatch of each call to its rules.

mod analyzers;
mod bus;
mod caps;
mod cards;
mod check;
mod clearing;
mod connections;
mod cvu;
mod dc_unit;
mod directory;
mod meter_unit;
mod modes;
mod pulse_channel;
mod pulsers;
mod queries;
mod readings;
mod routing;
mod scan_columns;
mod sites;
mod sources;
mod sweeps;
mod timers;
mod triggers;

use lpt_instrument::profile::Profile;
use lpt_instrument::{Attachment, Code, Error, Inventory, Quantity, Rack, Result, TimeSpent, Unit, ids};
use lpt_matrix::Connections;
use lpt_sweep::{Lanes, ScanTable, TriggerTable};
use lpt_trace::Outcome;

pub(crate) use sweeps::scanned_points;

use crate::{Call, CardCall, ListOperation};
use directory::{Directory, Slot};

/// What `devint` returns to its defaults, beside the instruments' own settings.
#[derive(Default)]
struct Session {
    latch: Option<Error>,
    /// The first error of a call that a 4200 module may carry on after. It blocks nothing.
    refusal: Option<Error>,
    /// The clock at `devint`.
    began: f64,
    /// One for each site.
    connections: [Connections; 2],
    /// The last call was a `conpin` or `conpth`.
    in_sequence: bool,
    /// `delcon` took ground away, and nothing has put it back.
    ground_deleted: bool,
    scans: ScanTable,
    triggers: TriggerTable,
    trigger_mode: modes::TriggerMode,
    extra_delays: Vec<f64>,
    timers: timers::Timers,
    selected_pulser: Option<i32>,
}

pub(crate) struct Rig {
    rack: Box<dyn Rack>,
    inventory: Inventory,
    is_plain: bool,
    directory: Directory,
    smus: Vec<dc_unit::DcUnit>,
    default_smus: Vec<dc_unit::DcUnit>,
    meters: Vec<meter_unit::MeterUnit>,
    pulsers: Vec<pulse_channel::PulseChannel>,
    analyzers: Vec<analyzers::AnalyzerUnit>,
    cards: cards::Cards,
    switches: routing::Switches,
    /// The sources that may be on, in the order in which they were last forced.
    forced: Vec<Slot>,
    session: Session,
    bus_strings: bus::Strings,
    sites: sites::Sites,
    /// The site that each lane drives.
    lanes: Lanes<usize>,
    /// The IDs already reported as used while unconnected.
    warned: Vec<i32>,
}

/// Each lane in use, with its site.
fn each(lanes: Lanes<usize>) -> impl Iterator<Item = (usize, usize)> {
    lanes.into_iter().flatten().enumerate()
}

impl Rig {
    pub fn new(rack: Box<dyn Rack>) -> Result<Self> {
        let inventory = rack.inventory().clone();
        let mut rig = Self {
            rack,
            directory: Directory::default(),
            smus: Vec::new(),
            default_smus: Vec::new(),
            meters: Vec::new(),
            pulsers: Vec::new(),
            analyzers: Vec::new(),
            cards: cards::Cards::default(),
            switches: routing::Switches::default(),
            forced: Vec::new(),
            session: Session::default(),
            bus_strings: bus::Strings::default(),
            sites: sites::Sites::default(),
            lanes: [Some(0), None],
            warned: Vec::new(),
            is_plain: caps::is_plain(&inventory),
            inventory,
        };
        rig.enlist_units();
        rig.default_smus = rig.smus.clone();
        rig.review_connections()?;
        rig.reroute()?;
        Ok(rig)
    }

    pub fn inventory(&self) -> &Inventory {
        &self.inventory
    }

    pub fn now(&self) -> f64 {
        self.rack.now()
    }

    pub fn take_time_spent(&mut self) -> TimeSpent {
        self.rack.take_time_spent()
    }

    pub fn is_mirroring(&self) -> bool {
        self.lanes[1].is_some()
    }

    #[inline]
    pub fn execute(&mut self, call: &Call, out: &mut Outcome) {
        let result = self.admit(call).and_then(|()| self.dispatch(call, out));
        if !matches!(call, Call::Getlpterr) {
            self.session.in_sequence = matches!(
                call,
                Call::Connect { operation: ListOperation::Conpin | ListOperation::Conpth(_), .. }
            );
        }
        if let Err(error) = result {
            if self.session.latch.is_none() && self.carries_on_after(call) {
                self.session.refusal.get_or_insert_with(|| error.clone());
            } else if !call.is_query() {
                self.session.latch.get_or_insert_with(|| error.clone());
            }
            out.error = Some(error);
        }
        out.live = self.is_live();
        if self.inventory.dual_site.is_some() {
            self.keep_results(call, out);
        }
    }

    /// A 4200 goes on after a refused pulse call or mode, and its modules count on that.
    #[cold]
    fn carries_on_after(&self, call: &Call) -> bool {
        let is_of_a_4200 = |unit: &Unit| match unit.profile {
            Profile::Dc(profile) => profile.model_4200.is_some(),
            Profile::Card(_) => matches!(unit.high, Attachment::Pin(_)),
            _ => false,
        };
        match *call {
            Call::Card(_) => true,
            Call::Setmode { id, .. } => {
                ids::decode(id).is_some_and(|decoded| decoded.card_channels().is_some())
                    || self.inventory.units.iter().any(is_of_a_4200)
            }
            _ => false,
        }
    }

    #[inline]
    fn admit(&mut self, call: &Call) -> Result<()> {
        if self.session.latch.is_none() && !self.session.ground_deleted {
            return Ok(());
        }
        let always_runs =
            matches!(call, Call::Tstsel { .. } | Call::Devclr | Call::Clrcon | Call::Clrscn | Call::Clrtrg)
                || matches!(call, Call::Card(CardCall::Status {} | CardCall::Abort {}));
        if always_runs || call.resets() || call.is_query() {
            Ok(())
        } else if self.session.latch.is_some() {
            Err(Code::Skipped.with("Skipped after an earlier error."))
        } else if matches!(call, Call::Connect { .. }) {
            Ok(())
        } else {
            Err(Code::GroundMissing.with("GND was deleted while an SMU is still connected."))
        }
    }

    /// Gives the same value at every site.
    fn answer(&self, out: &mut Outcome, value: f64) -> Result<()> {
        each(self.lanes).for_each(|(lane, _)| out.lane(lane).values.push(value));
        Ok(())
    }

    #[inline]
    fn dispatch(&mut self, call: &Call, out: &mut Outcome) -> Result<()> {
        match *call {
            Call::Devclr => self.devclr(),
            Call::Devint => self.devint(),
            Call::Execut => self.release(),
            Call::Tstsel { station } => self.select_station(station),
            Call::Inshld => Ok(()),
            Call::Getlpterr => {
                let first = self.session.refusal.as_ref().or(self.session.latch.as_ref());
                self.answer(out, first.map_or(0, Error::status).into())
            }
            Call::Connect { operation, ref items } => self.connect(operation, items),
            Call::Clrcon => self.clrcon(),

            Call::Force { quantity, id, value } => self.force(id, quantity, value, out),
            Call::Limit { quantity, id, limit } => self.configure(id, |unit| unit.set_limit(quantity, limit)),
            Call::Range { quantity: Quantity::Current, id, range } if self.is_meter(id) => {
                self.configure_meter(id, |meter| meter.set_current_range(range))
            }
            Call::Range { quantity, id, range } => self.configure(id, |unit| unit.set_range(quantity, range)),
            Call::LowRange { quantity, id, range } => {
                self.configure(id, |unit| unit.set_floor(quantity, range))
            }
            Call::Rangec { id, range } => self.configure_meter(id, |meter| meter.set_range(range)),
            Call::Setauto { id } => self.set_auto(id),
            Call::Pulse { quantity, id, value, seconds } => {
                self.pulse(id, (quantity, value), seconds, false, out)
            }
            Call::Mpulse { id, volts, seconds } => {
                self.pulse(id, (Quantity::Voltage, volts), seconds, true, out)
            }
            Call::SetMeter { quantity, id } => self.act_as_meter(id, quantity),
            Call::Insbind { first, second } => self.bind(first, second),
            Call::Refctrl { id, mode } => self.control_reference(id, mode),
            Call::Setmode { id, modifier, value } => self.set_mode(id, modifier, value),
            Call::Getstatus { id, parameter } => self.status(id, parameter, out),

            Call::Measure(probe) if cvu::reads_bias(probe) => self.tell_bias(probe.id, out),
            Call::Measure(probe) => self.measure(probe, out),
            Call::Steady { quantity, id, percent, most, interval } => {
                self.measure_steady((id, quantity), percent, most, interval, out)
            }
            Call::Block { quantity, id, count, interval, timer } => {
                self.measure_block((id, quantity), count, interval, timer, out)
            }

            Call::Delay { milliseconds } => self.rack.wait(check::seconds(f64::from(milliseconds) / 1e3, 1)?),
            Call::Rdelay { seconds } => self.rack.wait(check::seconds(seconds, 1)?),
            Call::Enable { timer } => self.session.timers.enable(timer, self.rack.now()),
            Call::Disable { timer } => self.session.timers.disable(timer),
            Call::Imeast { timer } => {
                let seconds = self.session.timers.read(timer, self.rack.now())?;
                self.answer(out, seconds)
            }
            Call::Meast { timer } if self.directory.get(timer).is_some() => {
                self.answer(out, self.reading_time(timer)?)
            }
            Call::Meast { timer } => self.answer(out, self.session.timers.snapshot(timer)?),

            Call::Scan(entry) => self.add_scan(entry),
            Call::Clrscn => {
                self.session.scans = ScanTable::default();
                Ok(())
            }
            Call::Adelay { ref delays } => self.set_extra_delays(delays),
            Call::Scnmeas
            | Call::Sweep { .. }
            | Call::ArraySweep { .. }
            | Call::BreakdownSweep { .. }
            | Call::Search { .. } => self.sweep(call, out),
            Call::Trigger { quantity, at_least, id, value } => {
                self.add_trigger(id, quantity, at_least, value)
            }
            Call::S400Trigger { at_least, id, value } => self.add_reversed_trigger(id, at_least, value),
            Call::Trigcomp { id, mode } => self.add_compliance_trigger(id, mode),
            Call::Clrtrg => {
                self.session.triggers = TriggerTable::default();
                Ok(())
            }

            Call::Getinstid { ref name } => self.answer(out, self.id_of(name)?.into()),
            Call::Getinstname { id } => self.name_of(id).map(|name| out.bytes.extend(name.bytes())),
            Call::Getinstattr { id, ref attribute } => {
                self.attribute(id, attribute).map(|text| out.bytes.extend(text.bytes()))
            }
            Call::Setfreq { id, hertz } => self.configure_meter(id, |meter| meter.set_frequency(hertz)),
            Call::Setlevel { id, volts } => self.configure_meter(id, |meter| meter.set_level(volts)),
            Call::MeterFact { fact, id } => self.tell_fact(id, fact, out),
            Call::Frequencies { id, start, stop, order } => {
                self.list_frequencies(id, [start, stop], order, out)
            }
            Call::FrequencySweep { id, delay, ref frequencies } => {
                self.sweep_frequency(id, frequencies, delay, out)
            }
            Call::CableCheck { id } => self.check_cables(id),
            Call::Card(ref call) => self.card_call(call, out),
            Call::Bus(ref call) => self.bus(call, out),
            Call::Pulser(call) => self.pulser(call, out),
            Call::Analyzer { id, call, .. } => self.analyzer(id, call, out),
            Call::Site(ref call) => self.site(call, out),
            Call::Prober(ref command) => self.prober(command, out),
            Call::Rejected { position, is_count: false, .. } => {
                Err(Error::bad_parameter(position, "a pointer"))
            }
            Call::Rejected { position, is_count: true, .. } => Err(check::too_many(position)),
        }
    }
}
