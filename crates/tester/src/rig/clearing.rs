//! What clears what.

use lpt_instrument::prober::ProberCommand;
use lpt_instrument::profile::Role;
use lpt_instrument::{Code, Quantity, Result};
use lpt_trace::Outcome;

use super::directory::Slot;
use super::meter_unit::MeterUnit;
use super::{Rig, Session};

impl Rig {
    #[inline]
    pub(super) fn is_live(&self) -> bool {
        self.forced.iter().any(|&slot| match slot {
            Slot::Dc(index) => self.smus[index].sites.iter().any(|site| site.level != 0.0),
            Slot::Meter(index) => self.meters[index].bias != [[0.0; 2]; 2],
            Slot::Pulser(index) => self.pulsers[index].is_live,
            Slot::Analyzer(_) | Slot::BiasTee => false,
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
            Slot::Analyzer(_) | Slot::BiasTee => Ok(()),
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
        self.devclr().or_else(|_| {
            self.rack.recover();
            self.devclr().or_else(|_| self.devint())
        })
    }

    /// A current source at zero leaves its node charged. At 0 V it drains it, before the relays open.
    fn discharge(&mut self) -> Result<()> {
        let mut result = Ok(());
        for index in 0..self.smus.len() {
            let unit = &mut self.smus[index];
            if unit.setup.function == Quantity::Current
                && unit.profile.role == Role::Source
                && unit.is_connected
            {
                let cap = unit.cap;
                *unit = unit.fresh();
                unit.cap = cap;
                unit.derive_setup();
                result = result.and(self.send(index));
            }
        }
        result
    }

    /// Goes on past any failure, so that all that can be made safe is.
    pub(super) fn devint(&mut self) -> Result<()> {
        self.rack.recover();
        let cleared = self.devclr().and(self.discharge());
        let opened = self.rack.switch(&[]);
        let sent = self.send_bus_strings(true);
        let reset = self.rack.reset();
        // A source that could not be zeroed kept the relays closed. The reset may have cured that.
        let opened = opened.or_else(|_| self.rack.switch(&[]));

        self.session = Session::default();
        self.smus.iter_mut().for_each(|unit| *unit = unit.fresh());
        self.meters.iter_mut().for_each(|unit| *unit = MeterUnit::new(unit.id, unit.twins, unit.profile));
        self.pulsers.iter_mut().for_each(|channel| channel.reset());
        self.analyzers.iter_mut().for_each(|analyzer| analyzer.reset());
        if reset.is_ok() {
            self.forced.clear();
        }
        self.lanes = self.sites.lanes();
        reset.and(opened).and(cleared).and(sent).and(self.review_connections())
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
        if command.moves() {
            if self.is_live() {
                out.hazards.live_motion = true;
                log::warn!("a source was on when the prober was told to move; all sources are now at zero");
            }
            self.make_safe()?;
        }
        out.prober = Some(self.rack.execute(command));
        Ok(())
    }
}
