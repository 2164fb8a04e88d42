//! The settings that hold for a whole netlist.

use crate::models::thermal::ZERO_CELSIUS;
use crate::netlist::scope::Scope;
use crate::{Netlist, NetlistError};

/// The `.option`s that change results.
pub(super) struct Options {
    pub scale: f64,
    pub gmin: Option<f64>,
    pub nominal_celsius: f64,
    /// A MOSFET's `l`, `w`, `ad` and `as` when it gives none.
    pub sizes: [f64; 4],
    /// `wnflag`: 0 chooses a bin by the total width.
    pub bins_per_finger: f64,
}

impl Options {
    pub fn read(netlist: &Netlist, scope: &Scope) -> Result<Self, NetlistError> {
        let mut options = Self {
            scale: 1.0,
            gmin: None,
            nominal_celsius: 27.0,
            sizes: [1e-4, 1e-4, 0.0, 0.0],
            bins_per_finger: 1.0,
        };
        for (place, name, word) in &netlist.settings.options {
            let (setting, least) = match name.as_str() {
                "scale" => (&mut options.scale, f64::MIN_POSITIVE),
                "gmin" => (options.gmin.insert(0.0), 0.0),
                "tnom" => (&mut options.nominal_celsius, 1.0 - ZERO_CELSIUS),
                "defl" => (&mut options.sizes[0], 0.0),
                "defw" => (&mut options.sizes[1], 0.0),
                "defad" => (&mut options.sizes[2], 0.0),
                "defas" => (&mut options.sizes[3], 0.0),
                "wnflag" => (&mut options.bins_per_finger, 0.0),
                "rshunt" | "cshunt" | "gshunt" | "rseries" | "scalm" | "defm" => {
                    return Err(place.error(format!("the option `{name}` is not supported")));
                }
                // The rest tune SPICE's numerical methods and its output.
                _ => continue,
            };
            *setting = scope.number(word).map_err(|cause| place.error(cause))?;
            if *setting < least {
                return Err(place.error(format!("the option `{name}` is out of range")));
            }
        }
        Ok(options)
    }
}
