//! Invented results, for trying out an adaptive plan. They never reach a lot of measured data.

use lpt_kdf::NOT_MEASURED;
use lpt_modules::mirror::{self, schedule};

use super::random::Random;
use crate::Host;
use crate::messages::Channel;
use crate::session::session;

fn fraction(host: &dyn Host) -> Option<f64> {
    if !host.is_simulated() {
        Channel::Error.insist("results are made up only on a simulated tester");
        return None;
    }
    let site = mirror::place().2.map(|site| format!("{} {}", site.column, site.row)).unwrap_or_default();
    let test = schedule::current().map(|step| step.macro_file).unwrap_or_default();
    let place = format!(
        "{site} {} {}",
        test.rsplit('/').next().unwrap_or_default(),
        Random::for_wafer("").fraction()
    );
    let draws = &mut session().adaptive.lock().draws;
    *draws = (place.clone(), if draws.0 == place { draws.1 + 1 } else { 0 });
    Some(Random::for_wafer(&format!("{place} {}", draws.1)).fraction())
}

/// Evenly spread from `low` to `high`.
pub fn between(host: &dyn Host, low: f64, high: f64) -> f64 {
    fraction(host).map_or(NOT_MEASURED, |fraction| low + fraction * (high - low))
}

/// `bad` with the given probability, and otherwise `good`.
pub fn good_or_bad(host: &dyn Host, good: f64, bad: f64, probability: f64) -> f64 {
    fraction(host).map_or(NOT_MEASURED, |fraction| if fraction < probability { bad } else { good })
}
