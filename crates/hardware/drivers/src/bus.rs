//! The GPIB bus behind the `kib*` calls.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use lpt_config::Connection;
use lpt_instrument::{BusAddress, Code, Result};
use serde::Deserialize;

use crate::address::Address;
use crate::device::Finding;
use crate::link::{Link, REQUESTING_SERVICE, seconds};
use crate::settings::{self, LinkSettings};
use crate::transport::{self, Fault};

/// How often a device is polled while the bus waits for a service request.
const POLL_SECONDS: f64 = 0.1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    #[serde(default)]
    devices: BTreeMap<String, String>,
}

pub struct GpibBus {
    settings: LinkSettings,
    /// Primary addresses that stand for a device on another link.
    elsewhere: BTreeMap<u8, Address>,
    /// `None` is the board itself.
    links: HashMap<Option<BusAddress>, Link>,
}

impl GpibBus {
    pub fn new(connection: &Connection) -> settings::Result<Self> {
        let (settings, section) = LinkSettings::take(connection)?;
        if settings.address.as_ref().is_some_and(|address| !address.is_board()) {
            return Err(section.error(
                "the `address` of a bus is its board's, such as GPIB0::INTFC or TCPIP0::gateway::gpib0::INSTR",
            ));
        }
        let mut elsewhere = BTreeMap::new();
        for (primary, address) in section.parse::<Keys>()?.devices {
            let primary = primary.parse().ok().filter(|primary| *primary <= 30);
            let primary =
                primary.ok_or_else(|| section.error("the keys of `devices` are addresses from 0 to 30"))?;
            elsewhere
                .insert(primary, Address::parse(&address).map_err(|error| section.error(error.to_string()))?);
        }
        Ok(Self { settings, elsewhere, links: HashMap::new() })
    }

    fn link(&mut self, device: Option<BusAddress>) -> Result<&mut Link> {
        if !self.links.contains_key(&device) {
            let mut settings = self.settings.clone();
            let address =
                match (device.and_then(|device| self.elsewhere.get(&device.primary)), &self.settings.address)
                {
                    (Some(address), _) => {
                        settings.transport = settings.transport.filter(|kind| kind.serves(&address.target));
                        address.clone()
                    }
                    (None, Some(board)) => match device {
                        Some(device) => board.on_bus(device.primary, device.secondary),
                        None => board.named_as_board(),
                    },
                    (None, None) => {
                        return Err(
                            Code::NoBus.with("The [gpib] table of the configuration has no `address`.")
                        );
                    }
                };
            let name =
                device.map_or("The GPIB board".into(), |device| format!("GPIB device {}", device.primary));
            self.links.insert(device, Link::new(settings.endpoint(name, address)));
        }
        self.links.get_mut(&device).ok_or_else(|| Code::Internal.with("The bus lost a link."))
    }

    /// The same for every name of the device.
    pub fn device_key(&mut self, device: BusAddress) -> Result<String> {
        Ok(self.link(Some(device))?.endpoint.key.clone())
    }

    fn with<T>(
        &mut self,
        device: Option<BusAddress>,
        work: impl FnOnce(&mut Link) -> transport::Result<T>,
    ) -> Result<T> {
        let link = self.link(device)?;
        let opened = if link.is_open() { Ok(()) } else { link.open() };
        opened.and_then(|()| work(link)).map_err(|fault| {
            let code = match fault {
                Fault::Unavailable(_) => Code::NoBus,
                Fault::InUse(_) => Code::InUse,
                _ => Code::BusTimeout,
            };
            code.with(format!("{}: {fault}.", link.endpoint))
        })
    }

    pub fn send(&mut self, device: BusAddress, timeout: f64, bytes: &[u8]) -> Result<()> {
        self.with(Some(device), |link| link.write(bytes, seconds(timeout)))
    }

    pub fn receive(
        &mut self,
        device: BusAddress,
        timeout: f64,
        terminator: u8,
        size: usize,
    ) -> Result<Vec<u8>> {
        self.with(Some(device), |link| link.read_raw(size, terminator, 1, Instant::now() + seconds(timeout)))
    }

    pub fn poll(&mut self, device: BusAddress, timeout: f64, await_srq: bool) -> Result<u8> {
        let deadline = Instant::now() + seconds(timeout);
        let poll = |bus: &mut Self| {
            bus.with(Some(device), |link| link.with(|wire| wire.serial_poll(seconds(timeout))))
        };
        loop {
            // The board sees any device's request, but some adapters report none, so the device is polled too.
            let status_byte = poll(self)?;
            if !await_srq || status_byte & REQUESTING_SERVICE != 0 {
                return Ok(status_byte);
            }
            let watcher = self.settings.address.is_none().then_some(device);
            if self
                .with(watcher, |link| link.with(|wire| wire.await_srq(seconds(POLL_SECONDS.min(timeout)))))?
            {
                return poll(self);
            }
            if Instant::now() >= deadline {
                return Err(Code::BusTimeout.with("No GPIB device asked for service in time."));
            }
        }
    }

    pub fn command(&mut self, timeout: f64, bytes: &[u8]) -> Result<()> {
        self.with(None, |link| link.with(|wire| wire.command(bytes, seconds(timeout))))
    }

    /// Opens the board and each listed device, and sends them nothing.
    pub fn inspect(&mut self) -> Vec<Finding> {
        let listed = self.elsewhere.keys().map(|&primary| Some(BusAddress { primary, secondary: None }));
        let devices: Vec<_> =
            self.settings.address.as_ref().map(|_| None).into_iter().chain(listed).collect();
        let mut findings = Vec::new();
        for device in devices {
            let Ok(link) = self.link(device) else { continue };
            let name = device.map_or("gpib".into(), |device| format!("gpib {}", device.primary));
            let mut finding = Finding::new(&name, "", &link.endpoint.address.text);
            finding.problem = link.open().err().map(|fault| fault.to_string());
            findings.push(finding);
        }
        findings
    }
}
