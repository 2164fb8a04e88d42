//! What clears what.

use lpt_instrument::prober::ProberCommand;
use lpt_instrument::{Code, Error, Quantity, Result};
use lpt_trace::Outcome;

use super::dc_unit::DcUnit;
use super::directory::Slot;
use super::meter_unit::MeterUnit;
use super::{Rig, Session, each};

/// Enough for cables and pads to drain at the default limit.
const DRAIN_SECONDS: f64 = 0.01;

impl Rig {
    #[inline]
    pub(super) fn is_live(&self) -> bool {
        self.forced.iter().any(|&slot| match slot {
            Slot::Dc(index) => self.smus[index].sites.iter().any(|site| site.level != 0.0),
            Slot::Meter(index) => self.meters[index].bias != [[0.0; 2]; 2],
            Slot::Pulser(index) => self.pulsers[index].is_live,
            Slot::Card(index) => self.cards.channels[index].is_live(),
            Slot::Analyzer(_) | Slot::Passive => false,
        })
    }

    pub(super) fn zero(&mut self, slot: Slot) -> Result<()> {
        match slot {
            Slot::Dc(index) => {
                self.smus[index].sites.iter_mut().for_each(|site| site.level = 0.0);
                self.send(index)
            }
            Slot::Meter(index) => {
                self.meters[index].bias = [[0.0; 2]; 2];
                self.send_meter(index)
            }
            Slot::Pulser(index) => self.rest_pulser(index, false),
            Slot::Card(index) => self.disconnect_channel(index),
            Slot::Analyzer(_) | Slot::Passive => Ok(()),
        }
    }

    /// Zeroes the sources in the reverse of their order. One that fails stays listed, and stops no other.
    fn zero_sources(&mut self) -> Result<()> {
        let mut result = Ok(());
        for position in (0..self.forced.len()).rev() {
            match self.zero(self.forced[position]) {
                Ok(()) => drop(self.forced.remove(position)),
                failure => result = result.and(failure),
            }
        }
        result
    }

    pub(super) fn devclr(&mut self) -> Result<()> {
        let sent = self.send_bus_strings(false);
        self.zero_sources().and(sent)
    }

    pub fn make_safe(&mut self) -> Result<()> {
        let zero = |rig: &mut Self| {
            rig.devclr().and_then(|()| rig.while_drained(|rig| rig.rack.wait(DRAIN_SECONDS)))
        };
        zero(self).or_else(|_| {
            self.rack.recover();
            zero(self).or_else(|_| self.devint())
        })
    }

    pub fn has_real_outputs(&self) -> bool {
        self.rack.emergency_stop().is_some()
    }

    pub fn stop_outputs(&self) {
        if let Some(stop) = self.rack.emergency_stop() {
            stop.begin();
            stop.wait();
        }
    }

    pub fn latch(&mut self, error: &Error) {
        self.session.latch = Some(error.clone());
    }

    /// As `devint`, except that real outputs, which an emergency stop has turned off, stay off.
    pub fn park(&mut self) -> Result<()> {
        if !self.has_real_outputs() {
            return self.devint();
        }
        self.rack.park();
        let cleared = self.send_bus_strings(false);
        let opened = self.rack.switch(&[]);
        let sent = self.send_bus_strings(true);
        self.forced.clear();
        opened.and(cleared).and(sent).and(self.restore_defaults())
    }

    /// Takes the chosen SMUs to 0 V. One that fails stops no other.
    fn drain(&mut self, units: &[usize]) -> Result<()> {
        let mut result = Ok(());
        for (unit, (_, site)) in
            units.iter().flat_map(|&index| each(self.lanes).map(move |lane| (index, lane)))
        {
            result =
                result.and(self.rack.apply(self.smus[unit].twins[site], &self.smus[unit].draining_setup()));
        }
        result
    }

    fn smus_where(&self, test: impl Fn(&DcUnit) -> bool) -> Vec<usize> {
        (0..self.smus.len()).filter(|&index| test(&self.smus[index])).collect()
    }

    /// A current source at zero leaves its node charged, so it goes to 0 V while relays or probes move.
    pub(super) fn while_drained<T>(&mut self, motion: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let charged = self.smus_where(|unit| unit.has_charged && unit.setup.function == Quantity::Current);
        let result = self.drain(&charged).and_then(|()| motion(self));
        let restored = charged.iter().try_for_each(|&index| self.send(index));
        let value = result?;
        charged.iter().for_each(|&index| self.smus[index].has_charged = false);
        restored.map(|()| value)
    }

    /// Goes on past any failure, so that all that can be made safe is.
    pub(super) fn devint(&mut self) -> Result<()> {
        self.rack.recover();
        // An SMU used as a voltmeter, or one with a tiny limit, would leave the device charged too.
        let slow = self.smus_where(|unit| {
            let is_weak = unit.has_charged && unit.setup.limit < unit.draining_setup().limit;
            unit.is_connected
                && unit.require_source().is_ok()
                && (unit.setup.function == Quantity::Current || is_weak)
        });
        let cleared = self.devclr().and(self.drain(&slow));
        let opened = self.rack.switch(&[]);
        let sent = self.send_bus_strings(true);
        let reset = self.rack.reset();
        // A source that could not be zeroed kept the relays closed. The reset may have cured that.
        let opened = opened.or_else(|_| self.rack.switch(&[]));

        if reset.is_ok() {
            self.forced.clear();
        }
        reset.and(opened).and(cleared).and(sent).and(self.restore_defaults())
    }

    fn restore_defaults(&mut self) -> Result<()> {
        self.session = Session { began: self.rack.now(), ..Session::default() };
        self.cards.reset();
        self.smus.copy_from_slice(&self.default_smus);
        self.meters.iter_mut().for_each(|unit| *unit = MeterUnit::new(unit.id, unit.twins, unit.profile));
        self.pulsers.iter_mut().for_each(|channel| channel.reset());
        self.analyzers.iter_mut().for_each(|analyzer| analyzer.reset());
        self.lanes = self.sites.lanes();
        self.reset_switches().and(self.review_connections())
    }

    /// The end of a test: the `kibdef` strings are sent one last time.
    pub(super) fn release(&mut self) -> Result<()> {
        let result = self.devint();
        self.bus_strings = Default::default();
        result
    }

    pub(super) fn select_station(&mut self, station: i32) -> Result<()> {
        match station {
            0 => self.release(),
            1 => Ok(()),
            _ => Err(Code::BadStation.with(format!("There is no test station {station}."))),
        }
    }

    pub(super) fn prober(&mut self, command: &ProberCommand, out: &mut Outcome) -> Result<()> {
        let execute = |rig: &mut Self| Ok(rig.rack.execute(command));
        if !command.moves() {
            return execute(self).map(|reply| out.prober = Some(reply));
        }
        if self.is_live() {
            out.hazards.live_motion = true;
            log::warn!("a source was on when the prober was told to move; all sources are now at zero");
        }
        self.devclr().or_else(|_| self.make_safe())?;
        self.while_drained(execute).map(|reply| out.prober = Some(reply))
    }
}
