//! Pulse generators, analyzers, the bus and the prober.

use std::collections::BTreeMap;

use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_instrument::{Analyzers, Bus, BusAddress, Code, PulseSetup, Pulsers, Result, Scan, Spectrum};

use super::Bench;
use crate::bus::GpibBus;
use crate::link::seconds;

impl Pulsers for Bench {
    fn apply_pulse(&mut self, unit: usize, setup: &PulseSetup) -> Result<()> {
        self.change(unit, setup.low != 0.0, |member, channel| member.device.apply_pulse(channel, setup))
    }

    fn fire(&mut self, channels: &[(usize, Option<u64>)]) -> Result<()> {
        self.catch_up(None)?;
        let mut by_member: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for &(unit, count) in channels {
            let (index, channel) = self.place(unit)?;
            by_member.entry(index).or_default().push((channel, count));
        }
        let mut longest = 0f64;
        for (&index, channels) in &by_member {
            let listed = self.members[index].device.channels().iter();
            let wired: Vec<bool> = listed.map(|channel| self.is_wired(channel.unit)).collect();
            let member = &mut self.members[index];
            (member.is_used, member.may_be_live) = (true, true);
            longest = longest.max(member.device.fire(channels, &wired)?);
        }
        self.timed(
            |spent| &mut spent.delays,
            |bench| {
                std::thread::sleep(seconds(longest));
                by_member.keys().try_for_each(|&index| bench.members[index].device.finish_burst())
            },
        )
    }
}

impl Analyzers for Bench {
    fn spectrum(&mut self, unit: usize, scan: Scan) -> Result<Spectrum> {
        let (index, _) = self.place(unit)?;
        self.catch_up(None)?;
        let spectrum =
            self.timed(|spent| &mut spent.integration, |bench| bench.members[index].device.spectrum(scan))?;
        self.check_wired(index).map(|()| spectrum)
    }

    fn self_test(&mut self, unit: usize) -> Result<()> {
        let (index, _) = self.place(unit)?;
        self.members[index].device.self_test()
    }
}

impl Bench {
    /// The bus, once the instruments have done what came before in the program.
    fn bus(&mut self) -> Result<&mut GpibBus> {
        self.catch_up(None)?;
        self.bus.as_mut().ok_or_else(|| Code::NoBus.with("The configuration has no [gpib] table."))
    }
}

impl Bus for Bench {
    fn send(&mut self, address: BusAddress, timeout: f64, bytes: &[u8]) -> Result<()> {
        let key = self.bus()?.device_key(address)?;
        // A program may talk to one of the rack's own instruments, and set anything there.
        for member in &mut self.members {
            if member.device.link().endpoint.key == key {
                (member.is_used, member.may_be_live, member.was_disturbed) = (true, true, true);
                self.stop.release_link(&member.device.link().endpoint);
            }
        }
        self.bus()?.send(address, timeout, bytes)
    }

    fn receive(&mut self, address: BusAddress, timeout: f64, terminator: u8, size: usize) -> Result<Vec<u8>> {
        self.bus()?.receive(address, timeout, terminator, size)
    }

    fn poll(&mut self, address: BusAddress, timeout: f64, await_srq: bool) -> Result<u8> {
        self.bus()?.poll(address, timeout, await_srq)
    }

    fn command(&mut self, timeout: f64, bytes: &[u8]) -> Result<()> {
        self.bus()?.command(timeout, bytes)
    }
}

impl Prober for Bench {
    fn execute(&mut self, command: &ProberCommand) -> std::result::Result<ProberReply, ProberError> {
        if command.moves() {
            self.confirm_zero("The chuck").map_err(|error| {
                ProberError::Refused(format!("the sources are not known to be at zero ({error})"))
            })?;
        }
        let reply = self.timed(|spent| &mut spent.prober, |bench| bench.prober.execute(command));
        if let (Err(error), ProberCommand::Separate) = (&reply, command)
            && self.is_parked
            && self.prober.is_claimed()
        {
            log::warn!("the probes may still be on the wafer: {error}");
        }
        reply
    }
}
