//! The simulator behind the instruments' wire protocols, on loopback ports.
//!
//! Each device has a thread, a raw socket and a GPIB address. All of them work on one [`lpt_sim::Simulator`].
#![forbid(unsafe_code)]

mod bench;
mod control;
mod damage;
mod device;
mod layout;
mod link;
mod models;
mod numbers;
mod probers;
mod rack;
mod scpi;
mod scripted;
mod smu;
mod status;
mod tester_file;
mod tsp;
mod words;

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use lpt_config::{Config, ConfigError};
use lpt_instrument::Attachment;

use crate::bench::Bench;
pub use crate::control::latency;
use crate::layout::Layout;
use crate::link::{Listener, gateway, vxi11};
use crate::rack::Rack;
use crate::scripted::Described;

const SCRIPT_SIZE_LIMIT: u64 = 1 << 20;
const HIGHEST_TIME_SCALE: f64 = 1000.0;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error("{}", .0.text)]
    Simulator(#[from] lpt_instrument::Error),
    /// The rack cannot be built as asked.
    #[error("{0}")]
    Rack(String),
    #[error("cannot serve the rack: {0}")]
    Serve(#[from] io::Error),
    #[error("{0}")]
    Control(String),
    #[error(transparent)]
    Read(#[from] lpt_text::ReadError),
    #[error("{}:{line}: {cause}", path.display())]
    Script { path: PathBuf, line: usize, cause: String },
    #[error("{}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
}

/// What the instruments measure.
#[derive(Debug, Clone)]
pub enum Source {
    /// A netlist under ideal instruments, as with `LPT_DUT`.
    Dut(PathBuf),
    /// The `tester.toml` of a simulated tester.
    Config(PathBuf),
    /// The demo tester and wafer.
    Demo,
}

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Pairs of a unit's ID, `matrix`, `card` or `prober`, and its model.
    pub models: Vec<(String, String)>,
    /// How long every message takes to reach its device.
    pub latency: Duration,
    /// Real seconds for each second that an instrument or the prober spends. At 0 they never make the host wait.
    pub time_scale: f64,
    /// Gives each 26xx instrument its own address.
    pub no_tsp_link: bool,
    /// Puts GPIB addresses in `tester.toml`, in place of sockets.
    pub gpib: bool,
    /// Puts VXI-11 addresses in `tester.toml`: a gateway's for the GPIB devices, and each other instrument's own.
    pub vxi11: bool,
    /// The devices that are on serial cables, each with its baud rate.
    pub serial: Vec<(String, u32)>,
}

/// A rack that serves until it is dropped.
pub struct Emulator {
    rack: Arc<Rack>,
    control: Listener,
    gateway: Listener,
    vxi11: Listener,
    prefers_vxi11: bool,
}

impl Emulator {
    pub fn start(source: Source, options: &Options) -> Result<Self, Error> {
        if !(0.0..=HIGHEST_TIME_SCALE).contains(&options.time_scale) {
            return Err(Error::Rack(format!("the time scale must be from 0 to {HIGHEST_TIME_SCALE}")));
        }
        let mut config = match source {
            Source::Dut(netlist) => with_ground_row(lpt_station::ideal(&netlist)?),
            Source::Config(path) => Config::load(&path)?,
            Source::Demo => lpt_station::demo()?,
        };
        if config.is_bench() {
            let path = config.path.display();
            return Err(Error::Rack(format!(
                "{path} gives addresses; only a simulated tester can be emulated"
            )));
        }
        config.drop_chassis();
        let equipment = models::choose(&mut config, &options.models)?;
        let bench = Bench::new(lpt_station::simulator(&config)?, options.time_scale);
        let layout = Layout::new(&bench.inventory, equipment, !options.no_tsp_link)?;
        let rack = Arc::new(Rack::new(bench, layout, options));
        let (control, gateway) = (control::listen(rack.clone())?, gateway::listen(rack.bus.clone())?);
        let vxi11 = vxi11::listen(rack.bus.clone())?;
        let emulator = Self { rack, control, gateway, vxi11, prefers_vxi11: options.vxi11 };
        emulator.rack.power_on(Described::all(&config)?)?;
        Ok(emulator)
    }

    /// The configuration that drives this rack.
    pub fn tester_toml(&self) -> String {
        tester_file::write(self)
    }

    /// Writes [`Self::tester_toml`] in one step, so that whoever waits for the file finds all of it.
    /// The only files that it replaces are empty ones and those that it wrote before.
    pub fn write_config(&self, path: &Path) -> Result<(), Error> {
        // A real rack's file is hours of work, and has the same usual name.
        let is_foreign =
            |text: Vec<u8>| !text.is_empty() && !text.starts_with(tester_file::HEADING.as_bytes());
        let write = || {
            if path.metadata().is_ok_and(|file| !file.is_file()) || std::fs::read(path).is_ok_and(is_foreign)
            {
                return Err(io::Error::other("this would replace a file that `kte emulate` did not write"));
            }
            lpt_text::draft::replace(path, self.tester_toml())
        };
        write().map_err(|source| Error::Write { path: path.to_owned(), source })
    }

    /// Runs one command of the control language, and returns its answer.
    pub fn control(&self, command: &str) -> Result<String, Error> {
        control::run(&self.rack, command).map_err(Error::Control)
    }

    /// Runs a file of control commands.
    pub fn run_script(&self, path: &Path) -> Result<(), Error> {
        for (line, command) in (1..).zip(lpt_text::read(path, SCRIPT_SIZE_LIMIT)?.lines()) {
            control::run(&self.rack, command).map_err(|cause| Error::Script {
                path: path.to_owned(),
                line,
                cause,
            })?;
        }
        Ok(())
    }

    pub fn control_address(&self) -> SocketAddr {
        self.control.address
    }

    pub fn gpib_address(&self) -> SocketAddr {
        self.gateway.address
    }

    pub fn vxi11_address(&self) -> SocketAddr {
        self.vxi11.address
    }

    /// A line for each device: its names, model and addresses.
    pub fn devices(&self) -> Vec<String> {
        self.rack.bus.members().iter().map(ToString::to_string).collect()
    }
}

/// The ideal tester's ground takes none of its pathways, so the rack gets one more row, wired to ground.
fn with_ground_row(mut config: Config) -> Config {
    if let Some(matrix) = &mut config.inventory.matrix {
        matrix.pathways += 1;
        matrix.ground = Attachment::Row(matrix.pathways);
    }
    config
}

impl Drop for Emulator {
    fn drop(&mut self) {
        self.rack.stop();
    }
}
