//! The running devices: their threads, sockets and bus addresses.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use lpt_instrument::BusAddress;
use lpt_instrument::prober::ProberCommand;
use lpt_instrument::profile::{DcProfile, Profile, Role};
use parking_lot::Mutex;

use crate::bench::{Bench, unit_name};
use crate::device::{self, Context, Device, Factory};
use crate::layout::{Layout, Plan, TspNode};
use crate::link::{Bus, Dialect, Listener, Member, Port, Variant, serial, socket};
use crate::scpi::{Analyzer, Lcr, Multimeter, Pulser, SourceMeter};
use crate::scripted::{Described, Script, Scripted};
use crate::tsp::Tsp;
use crate::{Error, Options};

const PROBER_ADDRESS: u8 = 5;
const MATRIX_ADDRESS: u8 = 16;
const FIRST_SMU_ADDRESS: u8 = 26;
/// Lua's parser and the solver both recurse.
const STACK_BYTES: usize = 16 << 20;
const SCRIPTED: &str = "scripted";
const MOST_SCRIPTED_DEVICES: usize = 64;

pub(crate) struct Rack {
    pub bench: Arc<Bench>,
    pub bus: Arc<Bus>,
    pub layout: Layout,
    /// By lower-case name.
    pub scripts: Mutex<HashMap<String, Script>>,
    latency: Duration,
    prefers_gpib: bool,
    serial_cables: Vec<(String, u32)>,
    listeners: Mutex<Vec<Listener>>,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

fn power_on(context: &Context, plan: &Plan) -> Result<Box<dyn Device>, String> {
    let profile = || context.bench.inventory.units[plan.units()[0]].profile;
    match plan {
        Plan::Tsp(nodes) => Ok(Box::new(Tsp::new(context, nodes)?)),
        Plan::Prober(model) => Ok(model.start(context)),
        _ => match (plan, profile()) {
            (&Plan::Pulser(units), Profile::Pulser(profile)) => Pulser::start(context, units, profile),
            (&Plan::Single(unit), Profile::Dc(profile @ DcProfile { role: Role::Source, .. })) => {
                SourceMeter::start(context, unit, profile)
            }
            (&Plan::Single(unit), Profile::Dc(profile)) if context.port.is(Variant::TspMode) => {
                Ok(Box::new(Tsp::new(context, &[TspNode::Smu { profile, units: vec![unit] }])?))
            }
            (&Plan::Single(unit), Profile::Dc(profile)) => Multimeter::start(context, unit, profile),
            (&Plan::Single(unit), Profile::Cap(profile)) => Lcr::start(context, unit, profile),
            (&Plan::Single(unit), Profile::Analyzer(profile)) => Analyzer::start(context, unit, profile),
            (_, other) => Err(format!("a {} has no protocol", other.model())),
        },
    }
}

/// A device, before it has a port.
struct Blueprint {
    names: Vec<String>,
    model: &'static str,
    dialect: Dialect,
    address: Option<BusAddress>,
    is_reached_by_gpib: bool,
    factory: Factory,
}

impl Rack {
    pub fn new(bench: Bench, layout: Layout, options: &Options) -> Self {
        Self {
            bench: Arc::new(bench),
            bus: Arc::default(),
            layout,
            scripts: Mutex::default(),
            latency: options.latency,
            prefers_gpib: options.gpib,
            serial_cables: options.serial.clone(),
            listeners: Mutex::default(),
            threads: Mutex::default(),
        }
    }

    /// Starts the device of every plan, then the described ones, and waits until all are up.
    pub fn power_on(&self, described: Vec<Described>) -> Result<(), Error> {
        let inventory = &self.bench.inventory;
        let mut free: Vec<u8> = (1..=30).collect();
        free.retain(|&primary| described.iter().all(|device| device.address().primary != primary));
        // Each gets its usual address if that is free, or else the lowest.
        let mut take = |usual: u8| {
            let spare = || free.iter().position(|other| ![PROBER_ADDRESS, MATRIX_ADDRESS].contains(other));
            free.iter().position(|&other| other == usual).or_else(spare).map(|index| free.remove(index))
        };
        for plan in &self.layout.plans {
            let units = plan.units();
            let names = units.iter().map(|&unit| unit_name(inventory, unit)).collect();
            let (names, model, primary) = match (plan, plan.mainframes().next()) {
                (Plan::Prober(model), _) => (vec!["prober".to_owned()], model.name(), take(PROBER_ADDRESS)),
                (_, Some(frame)) => (vec!["matrix".to_owned()], frame.model, take(MATRIX_ADDRESS)),
                _ => (names, inventory.units[units[0]].profile.model(), take(FIRST_SMU_ADDRESS)),
            };
            let (dialect, needs_gpib) = match plan {
                Plan::Tsp(_) => (Dialect::Tsp, false),
                Plan::Prober(model) => (model.dialect(), model.needs_gpib()),
                _ => (Dialect::Scpi, false),
            };
            let is_prober = matches!(plan, Plan::Prober(_));
            let plan = plan.clone();
            self.start(Blueprint {
                names,
                model,
                dialect,
                address: primary.map(|primary| BusAddress { primary, secondary: None }),
                is_reached_by_gpib: if is_prober { needs_gpib } else { self.prefers_gpib },
                factory: Box::new(move |context| power_on(context, &plan)),
            })?;
        }
        for device in described {
            let BusAddress { primary, secondary } = device.address();
            let name =
                format!("gpib{primary}{}", secondary.map(|number| format!("_{number}")).unwrap_or_default());
            self.start(self.scripted(
                name,
                device.address(),
                Box::new(move |context| Ok(device.start(context))),
            ))?;
        }
        if let Some((name, _)) = self.serial_cables.iter().find(|(name, _)| self.bus.named(name).is_empty()) {
            return Err(Error::Rack(format!("the rack has no device `{name}` to put on a serial cable")));
        }
        for port in self.bus.named("all") {
            port.sync();
            if let Some(error) = port.status(|status| status.errors.pop_front()) {
                return Err(Error::Rack(format!("{} cannot start: {}", port.name, error.text)));
            }
        }
        Ok(())
    }

    fn start(&self, blueprint: Blueprint) -> io::Result<()> {
        let Blueprint { names, model, dialect, address, is_reached_by_gpib, factory } = blueprint;
        let port = Arc::new(Port::new(names[0].clone(), dialect));
        port.probe(|probe| probe.latency = self.latency);
        let raw = socket::listen(port.clone())?;
        let dead =
            (dialect == Dialect::Tsp).then(|| socket::listen_for_dead_sockets(port.clone())).transpose()?;
        let (socket, dead_socket) = (raw.address, dead.as_ref().map(|listener| listener.address));
        let context = Context { bench: self.bench.clone(), port: port.clone() };
        let thread = thread::Builder::new().name(port.name.clone()).stack_size(STACK_BYTES);
        self.threads.lock().push(thread.spawn(move || device::serve(&context, &factory))?);
        self.listeners.lock().extend([raw].into_iter().chain(dead));
        let is_meant = |name: &str| {
            name.eq_ignore_ascii_case("all") || names.iter().any(|own| own.eq_ignore_ascii_case(name))
        };
        let serial = self.serial_cables.iter().find(|(name, _)| is_meant(name)).map(|&(_, baud_rate)| {
            // Its power-on would cut the cable's connection.
            port.sync();
            serial::plug_in(port.clone(), socket, baud_rate)
        });
        let serial = serial.transpose()?;
        self.bus.add(Member { names, model, port, socket, dead_socket, serial, address, is_reached_by_gpib });
        Ok(())
    }

    /// Adds a device that answers from a table.
    pub fn attach(&self, name: &str, address: BusAddress) -> Result<(), String> {
        let mut scripts = self.scripts.lock();
        if name.is_empty() || !name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_') {
            return Err("a device's name has only letters, digits and underscores".to_owned());
        }
        if !self.bus.named(name).is_empty() {
            return Err(format!("the name `{name}` is taken"));
        }
        if scripts.len() == MOST_SCRIPTED_DEVICES {
            return Err(format!("at most {MOST_SCRIPTED_DEVICES} devices can be attached"));
        }
        if !self.bus.vacate(address, |holder| holder.is_reached_by_gpib || holder.model == SCRIPTED) {
            return Err(format!("GPIB address {} is taken", address.primary));
        }
        let script = scripts.entry(name.to_ascii_lowercase()).or_default().clone();
        let factory: Factory = Box::new(move |context| {
            Ok(Box::new(Scripted { context: context.clone(), script: script.clone() }))
        });
        self.start(self.scripted(name.to_owned(), address, factory)).map_err(|error| error.to_string())
    }

    fn scripted(&self, name: String, address: BusAddress, factory: Factory) -> Blueprint {
        Blueprint {
            names: vec![name],
            model: SCRIPTED,
            dialect: Dialect::Coded { line_end: "\n" },
            address: Some(address),
            // `tester.toml` can route only a primary address to a socket.
            is_reached_by_gpib: self.prefers_gpib || address.secondary.is_some(),
            factory,
        }
    }

    pub fn cassettes(&self) -> u8 {
        let mut state = self.bench.lock();
        let is_there = |&cassette: &u8| state.probe(&ProberCommand::CassetteMap { cassette }).is_ok();
        let count = (1..=9).take_while(is_there).last().unwrap_or(1);
        // Asking for one too many has left an error on the prober.
        let _ = state.probe(&ProberCommand::LastError);
        count
    }

    pub fn stop(&self) {
        self.bus.named("all").iter().for_each(|port| port.close());
        self.listeners.lock().clear();
        for thread in std::mem::take(&mut *self.threads.lock()) {
            let _ = thread.join();
        }
    }
}
