//! GPIB devices that answer as `[[simulation.gpib]]` tables script them.

use std::collections::{BTreeMap, VecDeque};
use std::fs::OpenOptions;
use std::io::Write;
use std::path::PathBuf;

use lpt_config::Config;
use lpt_instrument::{Bus, BusAddress, Code, Error, Result};
use serde::Deserialize;

use crate::{Simulator, timing};

/// The status byte's request for service.
const RQS: u8 = 0x40;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DeviceScript {
    address: u8,
    secondary: Option<u8>,
    /// A file to which every message is appended.
    log: Option<String>,
    #[serde(default)]
    rule: Vec<Rule>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    /// A message, in any letter case. A closing `*` stands for any rest.
    on: String,
    /// Given in turn; the last one repeats. `{name}` is replaced by what was stored under that name.
    #[serde(default)]
    replies: Vec<String>,
    /// Keeps the rest of the message under this name.
    store: Option<String>,
    status_byte: Option<u8>,
    /// Seconds until the reply and the status byte are ready.
    #[serde(default)]
    delay: f64,
}

impl DeviceScript {
    pub fn fault(&self) -> Option<String> {
        let is_valid = self.address <= 30
            && self.secondary.is_none_or(|secondary| (1..=30).contains(&secondary))
            && self.rule.iter().all(|rule| (0.0..=1e6).contains(&rule.delay));
        (!is_valid).then(|| {
            format!("GPIB device {}: an address is above 30, or a delay is not a time", self.address)
        })
    }
}

struct Device {
    script: DeviceScript,
    log: Option<PathBuf>,
    uses: Vec<usize>,
    stored: BTreeMap<String, String>,
    output: VecDeque<u8>,
    status_byte: u8,
    ready_at: f64,
    is_listening: bool,
}

impl Device {
    fn hear(&mut self, message: &str, now: f64) {
        if let Some(path) = &self.log {
            let logged = OpenOptions::new().create(true).append(true).open(path);
            if let Err(error) =
                logged.and_then(|mut file| writeln!(file, "{} {message}", self.script.address))
            {
                log::warn!("{}: {error}", path.display());
            }
        }
        let matched = self.script.rule.iter().enumerate().find_map(|(index, rule)| {
            let start = rule.on.strip_suffix('*');
            let (head, rest) = message.split_at_checked(start.map_or(message.len(), str::len))?;
            head.eq_ignore_ascii_case(start.unwrap_or(&rule.on)).then_some((index, rule, rest))
        });
        let Some((index, rule, rest)) = matched else { return };
        self.stored.extend(rule.store.clone().map(|name| (name, rest.trim().to_owned())));
        if let Some(reply) = rule.replies.get(self.uses[index]).or(rule.replies.last()) {
            let filled = self
                .stored
                .iter()
                .fold(reply.clone(), |text, (name, value)| text.replace(&format!("{{{name}}}"), value));
            self.output = (filled + "\n").into_bytes().into();
        }
        self.uses[index] += 1;
        self.status_byte = rule.status_byte.unwrap_or(self.status_byte);
        self.ready_at = now + rule.delay;
    }
}

pub(crate) struct Devices(Vec<Device>);

impl Devices {
    pub fn new(scripts: Vec<DeviceScript>, config: &Config) -> Self {
        let device = |script: DeviceScript| Device {
            log: script.log.as_deref().map(|name| config.resolve(name)),
            uses: vec![0; script.rule.len()],
            stored: BTreeMap::new(),
            output: VecDeque::new(),
            status_byte: 0,
            ready_at: 0.0,
            is_listening: false,
            script,
        };
        Self(scripts.into_iter().map(device).collect())
    }
}

impl Simulator {
    fn transfer(&mut self, bytes: usize) {
        self.world.spend(timing::COMMAND + timing::BUS_BYTE * bytes as f64, |spent| &mut spent.settling);
    }

    fn time_out(&mut self, timeout: f64, address: BusAddress) -> Error {
        self.world.spend(timeout, |spent| &mut spent.delays);
        Code::BusTimeout.with(format!("GPIB address {} did not answer in time.", address.primary))
    }

    fn device(&mut self, address: BusAddress, timeout: f64) -> Result<usize> {
        let is_at = |device: &Device| {
            (device.script.address, device.script.secondary) == (address.primary, address.secondary)
        };
        self.bus.0.iter().position(is_at).ok_or_else(|| self.time_out(timeout, address))
    }

    /// Waits until `ready_at`, unless that is never or too far off.
    fn await_device(&mut self, ready_at: Option<f64>, timeout: f64, address: BusAddress) -> Result<()> {
        let wait = ready_at.map(|time| (time - self.world.now).max(0.0)).filter(|&wait| wait <= timeout);
        let wait = wait.ok_or_else(|| self.time_out(timeout, address))?;
        self.world.spend(wait, |spent| &mut spent.delays);
        Ok(())
    }
}

impl Bus for Simulator {
    fn send(&mut self, address: BusAddress, timeout: f64, bytes: &[u8]) -> Result<()> {
        let device = self.device(address, timeout)?;
        self.transfer(bytes.len());
        self.bus.0[device].hear(String::from_utf8_lossy(bytes).trim(), self.world.now);
        Ok(())
    }

    fn receive(&mut self, address: BusAddress, timeout: f64, terminator: u8, size: usize) -> Result<Vec<u8>> {
        let index = self.device(address, timeout)?;
        let device = &self.bus.0[index];
        self.await_device((!device.output.is_empty()).then_some(device.ready_at), timeout, address)?;
        let output = &mut self.bus.0[index].output;
        let length =
            output.iter().position(|&byte| byte == terminator).map_or(output.len(), |end| end + 1).min(size);
        let bytes = output.drain(..length).collect();
        self.transfer(length);
        Ok(bytes)
    }

    fn poll(&mut self, address: BusAddress, timeout: f64, await_srq: bool) -> Result<u8> {
        let index = self.device(address, timeout)?;
        if await_srq {
            let asking = self.bus.0.iter().filter(|device| device.status_byte & RQS != 0);
            self.await_device(asking.map(|device| device.ready_at).reduce(f64::min), timeout, address)?;
        }
        self.transfer(1);
        let device = &mut self.bus.0[index];
        Ok(if device.ready_at <= self.world.now { std::mem::take(&mut device.status_byte) } else { 0 })
    }

    fn command(&mut self, _timeout: f64, bytes: &[u8]) -> Result<()> {
        const SELECTED_CLEAR: u8 = 0x04;
        const TRIGGER: u8 = 0x08;
        const CLEAR: u8 = 0x14;
        const LISTEN: u8 = 0x20;
        const UNLISTEN: u8 = 0x3F;
        self.transfer(bytes.len());
        for &byte in bytes {
            for device in &mut self.bus.0 {
                match (byte, device.is_listening) {
                    (UNLISTEN, _) => device.is_listening = false,
                    (CLEAR, _) | (SELECTED_CLEAR, true) => {
                        (device.output, device.status_byte) = (VecDeque::new(), 0)
                    }
                    (TRIGGER, true) => device.hear("*TRG", self.world.now),
                    _ => device.is_listening |= byte == LISTEN + device.script.address,
                }
            }
        }
        Ok(())
    }
}
