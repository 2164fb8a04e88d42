//! Chooses the model of each instrument.

use lpt_config::Config;
use lpt_instrument::profile::Profile;
use lpt_instrument::{Unit, ids};

use crate::Error;
use crate::bench::unit_name;
use crate::layout::{CARDS, Equipment, MAINFRAMES};
use crate::probers::ProberModel;

/// The plug-in cards have no wire protocol, so bench instruments stand in for them.
const STAND_INS: [(&str, &str); 4] = [
    ("4210-CVU", "E4980A"),
    ("4220-PGU", "81110A"),
    ("4200-SCP2HR", "SCPI-analyzer"),
    ("RSA306B", "SCPI-analyzer"),
];

fn pick<T>(what: &str, model: &str, choices: Vec<T>, name: impl Fn(&T) -> &'static str) -> Result<T, Error> {
    let names: Vec<_> = choices.iter().map(&name).collect();
    let chosen = choices.into_iter().find(|choice| name(choice).eq_ignore_ascii_case(model.trim()));
    chosen.ok_or_else(|| {
        Error::Rack(format!("the model of {what} must be one of {}, not `{model}`", names.join(", ")))
    })
}

fn set_model(unit: &mut Unit, model: &str) -> Result<(), Error> {
    let mut choices =
        ids::decode(unit.id).map(|decoded| Profile::choices(decoded.family)).unwrap_or_default();
    choices.retain(|profile| STAND_INS.iter().all(|pair| pair.0 != profile.model()));
    unit.profile = pick(&ids::label(unit.id), model, choices, Profile::model)?;
    Ok(())
}

/// Gives every unit of `config` a model that can be served. `wishes` win over the configuration.
pub(crate) fn choose(config: &mut Config, wishes: &[(String, String)]) -> Result<Equipment, Error> {
    for unit in &mut config.inventory.units {
        if let Some((_, model)) = STAND_INS.iter().find(|pair| pair.0 == unit.profile.model()) {
            set_model(unit, model)?;
        }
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
