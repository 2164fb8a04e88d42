//! Chooses the model of each instrument.

use lpt_config::Config;
use lpt_instrument::profile::Profile;
use lpt_instrument::{Unit, ids};

use crate::Error;
use crate::bench::unit_name;
use crate::layout::{CARDS, Equipment, MAINFRAMES};
use crate::probers::ProberModel;

fn pick<T>(what: &str, model: &str, choices: Vec<T>, name: impl Fn(&T) -> &'static str) -> Result<T, Error> {
    let names: Vec<_> = choices.iter().map(&name).collect();
    let chosen = choices.into_iter().find(|choice| name(choice).eq_ignore_ascii_case(model.trim()));
    chosen.ok_or_else(|| {
        Error::Rack(format!("the model of {what} must be one of {}, not `{model}`", names.join(", ")))
    })
}

/// The models of a unit's family that have a wire protocol, the default first.
fn servable(unit: &Unit) -> Vec<Profile> {
    let choices = ids::decode(unit.id).map(|decoded| Profile::choices(decoded.family)).unwrap_or_default();
    choices.into_iter().filter(|profile| profile.driver().is_some()).collect()
}

fn set_model(unit: &mut Unit, model: &str) -> Result<(), Error> {
    unit.profile = pick(&ids::label(unit.id), model, servable(unit), Profile::model)?;
    Ok(())
}

/// Gives every unit of `config` a model that can be served. `wishes` win over the configuration.
pub(crate) fn choose(config: &mut Config, wishes: &[(String, String)]) -> Result<Equipment, Error> {
    // Plug-in cards have no wire protocol, so bench instruments stand in for them.
    for unit in config.inventory.units.iter_mut().filter(|unit| unit.profile.driver().is_none()) {
        unit.profile = servable(unit).first().copied().unwrap_or(unit.profile);
    }
    let matrix = config.matrix.as_ref().and_then(|matrix| matrix.model.as_deref()).unwrap_or_default();
    let prober = config.prober.as_ref().and_then(|prober| ProberModel::named(prober.model.as_deref()?));
    let mut equipment = Equipment {
        mainframe: MAINFRAMES
            .into_iter()
            .find(|frame| frame.0.eq_ignore_ascii_case(matrix))
            .unwrap_or(MAINFRAMES[0]),
        card: CARDS[0],
        prober: prober.or(Some(ProberModel::Sentio)),
    };
    for (what, model) in wishes {
        match what.to_ascii_lowercase().as_str() {
            "matrix" => equipment.mainframe = pick("the matrix", model, MAINFRAMES.into(), |frame| frame.0)?,
            "card" => equipment.card = pick("a matrix card", model, CARDS.into(), |card| card)?,
            "prober" => {
                equipment.prober = ProberModel::named(model);
                if equipment.prober.is_none() {
                    pick("the prober", model, [&ProberModel::names()[..], &["none"]].concat(), |name| name)?;
                }
            }
            _ => {
                let inventory = &mut config.inventory;
                let unit = (0..inventory.units.len())
                    .find(|&unit| unit_name(inventory, unit).eq_ignore_ascii_case(what));
                let unit =
                    unit.ok_or_else(|| Error::Rack(format!("the tester has no instrument `{what}`")))?;
                set_model(&mut inventory.units[unit], model)?;
            }
        }
    }
    Ok(equipment)
}
