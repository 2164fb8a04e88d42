//! What a tester has, and how it is cabled.

use crate::profile::Profile;

/// One terminal of an instrument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Lead {
    /// The only terminal of a grounded instrument, and the device side of a bias tee.
    High,
    Low,
    /// A bias tee's DC input.
    Bias,
    /// A bias tee's AC input.
    Signal,
}

/// Something that the matrix can connect.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Terminal {
    Ground,
    Chuck,
    Pin(u16),
    Unit(usize, Lead),
}

/// A closed relay: it joins a terminal to a pathway (a matrix row, counted from 1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Crosspoint {
    pub pathway: u8,
    pub terminal: Terminal,
}

/// Where a terminal's cable ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Attachment {
    /// On a matrix column, like the pins: it can reach any pathway.
    #[default]
    Column,
    /// On one pathway, with no relay of its own. It never appears in a crosspoint.
    Row(u8),
    /// Straight on a pin.
    Pin(u16),
}

/// The most that may be applied to a pin or by an instrument.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cap {
    pub volts: f64,
    pub amps: f64,
}

impl Cap {
    pub const NONE: Cap = Cap { volts: f64::INFINITY, amps: f64::INFINITY };

    pub fn min(self, other: Cap) -> Cap {
        Cap { volts: self.volts.min(other.volts), amps: self.amps.min(other.amps) }
    }
}

/// One instrument channel.
#[derive(Debug, Clone)]
pub struct Unit {
    /// Its LPT ID. The two sites of a dual-site tester use the same IDs.
    pub id: i32,
    pub site: usize,
    pub profile: Profile,
    pub high: Attachment,
    pub low: Attachment,
    pub cap: Cap,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MatrixLayout {
    /// Pathways for each site. The second site's are numbered after the first's.
    pub pathways: u8,
    /// Each pathway takes a pair of rows, so only the odd numbers exist.
    pub remote_sense: bool,
    /// Ground has a pathway of its own, number 0. Only simulated matrices do.
    pub ground_bus: bool,
    pub ground: Attachment,
    pub chuck: Attachment,
}

/// Where the second site's probes lie, relative to the first's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DualSite {
    pub pin_offset: u16,
    pub die_offset: (i32, i32),
}

#[derive(Debug, Clone)]
pub struct Inventory {
    pub units: Vec<Unit>,
    /// Pins are numbered from 1 to this.
    pub pins: u16,
    /// Pins that are cabled straight to ground.
    pub grounded_pins: Vec<u16>,
    pub pin_caps: Vec<(Terminal, Cap)>,
    pub matrix: Option<MatrixLayout>,
    /// The most volts that the matrix cards allow on pathway 1, 2 and so on. Empty if they bound no instrument.
    pub pathway_ratings: Vec<f64>,
    pub dual_site: Option<DualSite>,
    pub line_frequency: f64,
}

impl Inventory {
    pub fn find(&self, id: i32, site: usize) -> Option<usize> {
        self.units.iter().position(|unit| unit.id == id && unit.site == site)
    }

    #[inline]
    pub fn attachment(&self, terminal: Terminal) -> Attachment {
        match terminal {
            Terminal::Ground => self.matrix.map_or(Attachment::Column, |matrix| matrix.ground),
            Terminal::Chuck => self.matrix.map_or(Attachment::Column, |matrix| matrix.chuck),
            Terminal::Unit(unit, Lead::High) => self.units[unit].high,
            Terminal::Unit(unit, Lead::Low) => self.units[unit].low,
            Terminal::Pin(_) | Terminal::Unit(..) => Attachment::Column,
        }
    }

    pub fn pathway_rating(&self, pathway: u8) -> f64 {
        self.pathway_ratings.get(usize::from(pathway).wrapping_sub(1)).copied().unwrap_or(f64::INFINITY)
    }

    /// Whether an instrument's cap depends on what it is connected to.
    #[inline]
    pub fn has_caps_on_nets(&self) -> bool {
        !self.pin_caps.is_empty() || !self.pathway_ratings.is_empty()
    }

    /// The terminals that are on a row or a pin, ground first.
    pub fn cabled(&self) -> Vec<(Terminal, Attachment)> {
        let mut cabled = Vec::new();
        let mut add = |terminal, attachment| {
            if attachment != Attachment::Column {
                cabled.push((terminal, attachment));
            }
        };
        [Terminal::Ground, Terminal::Chuck]
            .into_iter()
            .for_each(|terminal| add(terminal, self.attachment(terminal)));
        for (index, unit) in self.units.iter().enumerate() {
            add(Terminal::Unit(index, Lead::High), unit.high);
            add(Terminal::Unit(index, Lead::Low), unit.low);
        }
        cabled
    }

    /// Ground, the chuck and every instrument terminal.
    pub fn terminals(&self) -> impl Iterator<Item = Terminal> + '_ {
        let leads = self.units.iter().enumerate().flat_map(|(index, unit)| {
            unit.profile.leads().iter().map(move |&lead| Terminal::Unit(index, lead))
        });
        [Terminal::Ground, Terminal::Chuck].into_iter().chain(leads)
    }
}
