//! A 4200's own switches: the RPMs, the SMUs' output relays and the CVIV.
//!
//! An SMU or a capacitance meter that is cabled to the same pin as a pulse channel is behind that channel's RPM.

use lpt_instrument::chassis::Routing;
use lpt_instrument::ids::{self, Family};
use lpt_instrument::{Attachment, Code, Lead, Result, Terminal};

use super::cards::{Path, no_chassis};
use super::directory::{Slot, unsupported};
use super::{Rig, check};
use crate::constants_4200::*;

const CVIV_CHANNELS: usize = 4;

#[derive(Default)]
pub struct Switches {
    /// The rig's SMUs whose own relay is open.
    open_smus: Vec<usize>,
    /// A `KI_CVIV_*` for each channel that has been switched.
    cviv: [Option<i32>; CVIV_CHANNELS],
    /// What the rack has been told.
    routing: Routing,
    /// Something has been switched since the last reset.
    is_used: bool,
}

impl Rig {
    fn pin_of(&self, terminal: Terminal) -> Option<u16> {
        if let Attachment::Pin(pin) = self.inventory.attachment(terminal) { Some(pin) } else { None }
    }

    /// The SMUs' and the capacitance meters' terminals that share a pulse channel's pin.
    fn behind_rpm(&self, channel: usize) -> [Vec<Terminal>; 2] {
        let channel = &self.cards.channels[channel];
        let pin = self.pin_of(Terminal::Unit(channel.unit, Lead::High)).filter(|_| channel.profile.has_rpm);
        let shares = |terminal: &Terminal| pin.is_some() && self.pin_of(*terminal) == pin;
        let smus = self.smus.iter().filter(|smu| smu.require_source().is_ok());
        let sides = self
            .meters
            .iter()
            .flat_map(|meter| [Lead::High, Lead::Low].map(|lead| Terminal::Unit(meter.twins[0], lead)));
        [
            smus.map(|smu| Terminal::Unit(smu.twins[0], Lead::High)).filter(shares).collect(),
            sides.filter(shares).collect(),
        ]
    }

    /// The SMU of a CVIV's channel, and the pin where that channel ends: the SMU's, or else the pin of its number.
    fn cviv_channel(&self, channel: usize) -> (Option<usize>, u16) {
        let smu = self.inventory.find(Family::Smu.id(channel as i32 + 1), 0);
        (
            smu,
            smu.and_then(|unit| self.pin_of(Terminal::Unit(unit, Lead::High))).unwrap_or(channel as u16 + 1),
        )
    }

    fn route_cviv(&self, routing: &mut Routing) {
        let side = |lead| self.meters.first().map(|meter| Terminal::Unit(meter.twins[0], lead));
        for (channel, mode) in self.switches.cviv.into_iter().enumerate() {
            let Some(mode) = mode else { continue };
            let (unit, pin) = self.cviv_channel(channel);
            let smu = unit.map(|unit| Terminal::Unit(unit, Lead::High));
            let has_open_relay =
                self.switches.open_smus.iter().any(|&index| Some(self.smus[index].twins[0]) == unit);
            routing.detached.extend([smu, side(Lead::High), side(Lead::Low)].into_iter().flatten());
            let joined = match mode {
                KI_CVIV_OPEN | KI_CVIV_AC_COUPLED_AC_GND => None,
                KI_CVIV_CVH => side(Lead::High),
                KI_CVIV_CVL => side(Lead::Low),
                KI_CVIV_CV_GRD | KI_CVIV_GNDU => Some(Terminal::Ground),
                _ => smu.filter(|_| !has_open_relay),
            };
            let coupled = match mode {
                KI_CVIV_BT_CVH | KI_CVIV_BT_LOI_CVH => Some(Lead::High),
                KI_CVIV_BT_CVL | KI_CVIV_BT_LOI_CVL => Some(Lead::Low),
                _ => None,
            };
            routing.links.extend(joined.map(|terminal| (terminal, pin)));
            routing.coupled.extend(unit.zip(coupled));
            routing.bypassed.extend((mode == KI_CVIV_AC_COUPLED_AC_GND).then_some(pin));
        }
    }

    /// Sets the switches as the calls so far have asked.
    pub(super) fn reroute(&mut self) -> Result<()> {
        let mut routing = Routing::default();
        let open = self.switches.open_smus.iter().flat_map(|&index| self.smus[index].twins);
        routing.detached.extend(open.map(|unit| Terminal::Unit(unit, Lead::High)));
        for (index, channel) in self.cards.channels.iter().enumerate() {
            let [smus, meters] = self.behind_rpm(index);
            // Until rpm_config says otherwise, an RPM passes whatever is in use, and an SMU before a meter.
            let idle = if smus.is_empty() { Path::Cv } else { Path::Smu };
            let path = channel.path.unwrap_or(if channel.settings.is_on { Path::Pulse } else { idle });
            routing.detached.extend(smus.into_iter().filter(|_| path != Path::Smu));
            routing.detached.extend(meters.into_iter().filter(|_| path != Path::Cv));
        }
        self.route_cviv(&mut routing);
        self.switches.is_used = true;
        if routing != self.switches.routing {
            self.rack.chassis().ok_or_else(|| no_chassis("An SMU's output relay"))?.route(&routing);
            self.switches.routing = routing;
            self.review_connections()?;
        }
        Ok(())
    }

    pub(super) fn reset_switches(&mut self) -> Result<()> {
        if self.switches.is_used {
            (self.switches.open_smus, self.switches.cviv) = Default::default();
            self.cards.channels.iter_mut().for_each(|channel| channel.path = None);
            self.reroute()?;
            self.switches.is_used = false;
        }
        Ok(())
    }

    /// Corrects what the cables and the matrix say of which instruments are connected.
    #[inline]
    pub(super) fn note_routing(&mut self) {
        let Routing { detached, links, coupled, .. } = &self.switches.routing;
        if detached.is_empty() {
            return;
        }
        let is_connected = |unit, was: bool| {
            let terminal = Terminal::Unit(unit, Lead::High);
            links.iter().any(|link| link.0 == terminal) || (was && !detached.contains(&terminal))
        };
        self.smus.iter_mut().for_each(|smu| smu.is_connected = is_connected(smu.twins[0], smu.is_connected));
        for meter in &mut self.meters {
            meter.is_connected = is_connected(meter.twins[0], meter.is_connected) || !coupled.is_empty();
        }
    }

    /// Whether one of these switches keeps an instrument off its pin.
    pub(super) fn is_switched_off(&self, id: i32) -> bool {
        self.directory.get(id).is_some_and(|listing| match listing.slot {
            Slot::Card(index) => !self.cards.channels[index].has_path(),
            _ => self.switches.routing.detached.contains(&Terminal::Unit(listing.twins[0], Lead::High)),
        })
    }

    pub(super) fn set_smu_relay(&mut self, index: usize, is_closed: bool) -> Result<()> {
        self.switches.open_smus.retain(|&other| other != index);
        self.switches.open_smus.extend((!is_closed).then_some(index));
        self.reroute().inspect_err(|_| self.switches.open_smus.clear())
    }

    /// `id` is a pulse card, or an instrument behind the RPMs that are meant.
    pub(super) fn configure_rpm(&mut self, id: i32, channel: i32, modifier: i32, value: i32) -> Result<()> {
        check::within(modifier, KI_RPM_PATHWAY..=KI_RPM_PATHWAY, 3)?;
        let path = match check::within(value, KI_RPM_PULSE..=KI_RPM_SMU, 4)? {
            KI_RPM_PULSE => Path::Pulse,
            KI_RPM_SMU => Path::Smu,
            _ => Path::Cv,
        };
        let listing = self.claim(id)?;
        let is_named =
            |terminal: &Terminal| matches!(*terminal, Terminal::Unit(unit, _) if unit == listing.twins[0]);
        let channels: Vec<_> = match listing.slot {
            Slot::Card(_) => vec![self.card_channel(id, channel)?],
            Slot::Dc(_) | Slot::Meter(_) => (0..self.cards.channels.len())
                .filter(|&index| self.behind_rpm(index).iter().flatten().any(is_named))
                .collect(),
            _ => return Err(unsupported(id)),
        };
        for index in channels {
            let channel = &mut self.cards.channels[index];
            if channel.profile.has_rpm {
                (channel.path, channel.is_joined) = (Some(path), path == Path::Pulse);
                self.cards.is_used = true;
                self.rest_channel(index)?;
            }
        }
        Ok(())
    }

    pub(super) fn require_cviv(&mut self, id: i32) -> Result<()> {
        self.claim(id)?;
        if id == Family::Cviv.id(1) { Ok(()) } else { Err(unsupported(id)) }
    }

    pub(super) fn configure_cviv(&mut self, id: i32, channel: i32, mode: i32) -> Result<()> {
        self.require_cviv(id)?;
        if check::within(channel, 1..=KI_CVIV_CHANNEL_ALL, 2)? == KI_CVIV_CHANNEL_ALL {
            // Simulated leads have no resistance, so two wires read as four do.
            return check::within(mode, KI_CVIV_CVU_4WIRE..=KI_CVIV_CVU_2WIRE, 3).map(drop);
        }
        let mode = check::within(mode, KI_CVIV_OPEN..=KI_CVIV_BT_AC_GND, 3)?;
        let (_, pin) = self.cviv_channel(channel as usize - 1);
        if mode != KI_CVIV_OPEN
            && self.inventory.pin_caps.iter().any(|(capped, _)| *capped == Terminal::Pin(pin))
        {
            let text = format!("{} cannot keep to the cap on pin {pin}.", ids::label(id));
            return Err(Code::ConnectionNotAllowed.with(text));
        }
        self.switches.cviv[channel as usize - 1] = Some(mode);
        self.reroute()
    }
}
