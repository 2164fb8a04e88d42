//! `kte emulate`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use lpt_cli::Outcome;
use lpt_emulator::{Emulator, Options, Source};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Serves the simulator as bench instruments and a prober on loopback ports, until it is signalled
    Emulate(Arguments),
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A SPICE netlist to put under ideal instruments [default: the demo wafer]
    #[arg(long, value_name = "NETLIST")]
    dut: Option<PathBuf>,
    /// The tester.toml of a simulated tester to serve
    #[arg(long, value_name = "FILE", conflicts_with = "dut")]
    config: Option<PathBuf>,
    /// Where to write the tester.toml that drives the rack, once it is listening
    #[arg(long, value_name = "FILE")]
    write_config: Option<PathBuf>,
    /// Chooses a model, such as SMU3=2400, CMTR1=4284A, matrix=708B or prober=Velox
    #[arg(long, value_name = "ID=MODEL", value_parser = model)]
    model: Vec<(String, String)>,
    /// Delays every message to a device
    #[arg(long, value_name = "MILLISECONDS", default_value = "0", value_parser = latency)]
    latency: Duration,
    /// Real seconds for each second of instrument and prober time; 1 is as slow as the real rack
    #[arg(long, value_name = "FACTOR", default_value_t = 0.0)]
    time_scale: f64,
    /// Gives each TSP instrument its own address
    #[arg(long)]
    no_tsp_link: bool,
    /// Writes GPIB addresses in place of sockets
    #[arg(long)]
    gpib: bool,
    /// Writes VXI-11 addresses in place of sockets, and a LAN gateway's in place of GPIB addresses
    #[arg(long)]
    vxi11: bool,
    /// Puts a device on a serial cable, such as SMU3 or SMU3=57600 [default rate: 9600]
    #[arg(long, value_name = "ID[=BAUD]", value_parser = serial)]
    serial: Vec<(String, u32)>,
    /// Control commands to run first, one a line
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
}

fn model(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(id, model)| (id.trim().to_owned(), model.to_owned()))
        .ok_or("expected ID=MODEL")
}

fn serial(text: &str) -> Result<(String, u32), &'static str> {
    let (id, rate) = text.split_once('=').unwrap_or((text, "9600"));
    let rate = rate.trim().parse().ok().filter(|rate| (50..=4_000_000).contains(rate));
    Ok((id.trim().to_owned(), rate.ok_or("expected ID, or ID=BAUD with a rate from 50 to 4000000")?))
}

fn latency(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(lpt_emulator::latency).ok_or("expected a number from 0 to 60000")
}

pub fn run(Command::Emulate(arguments): Command) -> Outcome {
    let Arguments {
        dut,
        config,
        write_config,
        model,
        latency,
        time_scale,
        no_tsp_link,
        gpib,
        vxi11,
        serial,
        script,
    } = arguments;
    let source = dut.map(Source::Dut).or(config.map(Source::Config)).unwrap_or(Source::Demo);
    let emulator = Emulator::start(
        source,
        &Options { models: model, latency, time_scale, no_tsp_link, gpib, vxi11, serial },
    )?;
    script.iter().try_for_each(|path| emulator.run_script(path))?;
    write_config.iter().try_for_each(|path| emulator.write_config(path))?;
    let (control, gateway, vxi11) =
        (emulator.control_address(), emulator.gpib_address(), emulator.vxi11_address());
    // The rack must go on serving even if nobody reads this.
    let _ = writeln!(
        io::stdout(),
        "control {control}\ngpib {gateway}\nvxi11 {vxi11}\n{}",
        emulator.devices().join("\n")
    );
    loop {
        std::thread::park();
    }
}
