//! The `[simulation]` table. Every imperfection is off unless it is asked for.

use lpt_config::{Config, Section};
use lpt_instrument::Result;
use lpt_wafer::{ProberConfig, SimulatedProber, WaferConfig, WaferError};
use serde::Deserialize;

use crate::NetlistLoader;
use crate::bus::DeviceScript;

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    netlist: Option<String>,
    pub seed: u64,
    /// Parts per million of the range: rms at one power-line cycle, and the spread between instruments.
    pub noise_ppm: f64,
    pub offset_ppm: f64,
    /// Peak values at the line frequency.
    pub mains_volts: f64,
    pub mains_amps: f64,
    /// From each connected pin to ground, in siemens and farads.
    pub pin_leakage: f64,
    pub pin_capacitance: f64,
    /// Across a capacitance meter's terminals, until open compensation is on.
    pub stray_capacitance: f64,
    pub gpib: Vec<DeviceScript>,
}

fn parse<T: serde::de::DeserializeOwned + Default>(section: Option<&Section>) -> Result<T> {
    Ok(section.map(Section::parse).transpose()?.unwrap_or_default())
}

pub(crate) fn read(config: &Config, load: NetlistLoader) -> Result<(Settings, SimulatedProber)> {
    let settings: Settings = parse(config.simulation.as_ref())?;
    let Some(section) = config.simulation.as_ref().or(config.wafer.as_ref()) else {
        let text = format!("{}: there is no [simulation] or [wafer] table", config.path.display());
        return Err(lpt_instrument::Code::BadConfiguration.with(text));
    };
    let Settings { noise_ppm, offset_ppm, mains_volts, mains_amps, pin_leakage, pin_capacitance, .. } =
        settings;
    let sizes = [
        noise_ppm,
        offset_ppm,
        mains_volts,
        mains_amps,
        pin_leakage,
        pin_capacitance,
        settings.stray_capacitance,
    ];
    if !sizes.iter().all(|size| (0.0..=1e6).contains(size)) {
        return Err(section
            .error("noise, pick-up, leakage and capacitance must be numbers from 0 to 1e6")
            .into());
    }
    if let Some(cause) = settings.gpib.iter().find_map(DeviceScript::fault) {
        return Err(section.error(cause).into());
    }
    if !config.is_bench() {
        // Only a bench knows further keys, so here they are misspellings.
        for device in config.instruments.iter().chain(&config.matrix).chain(&config.gpib) {
            device.options.refuse_rest()?;
        }
    }

    let mut wafer: WaferConfig = parse(config.wafer.as_ref())?;
    wafer.netlist = wafer.netlist.or(settings.netlist.clone());
    let simulated_prober = config.prober.as_ref().filter(|prober| prober.address.is_none());
    let prober: ProberConfig = parse(simulated_prober.map(|prober| &prober.options))?;
    let load = &mut |name: &str| {
        load(name).inspect(|netlist| {
            if netlist.pads().is_empty() {
                log::warn!(
                    "{name} has no pin, so every reading is of an open circuit: name its nodes p1, p2 and so on for \
                     the tester's pins, and cable an instrument to one with `pin =` in tester.toml or with conpin"
                );
            }
        })
    };
    let prober = SimulatedProber::new(&wafer, &prober, settings.seed, load).map_err(|error| match error {
        WaferError::Netlist(error) => lpt_instrument::Code::BadConfiguration.with(error.to_string()),
        other => config.wafer.as_ref().unwrap_or(section).error(other.to_string()).into(),
    })?;
    Ok((settings, if config.wafer.is_none() { prober.with_unknown_reference() } else { prober }))
}
