//! The `tester.toml` that is written for a rack.

use std::path::Path;

use lpt_config::Config;
use lpt_emulator::Options;

use crate::support::Rig;

fn written(rig: &Rig) -> Config {
    Config::parse(&rig.0.tester_toml(), Path::new("written.toml")).unwrap()
}

fn with_models(pairs: &[(&str, &str)]) -> Options {
    let models = pairs.iter().map(|&(id, model)| (id.to_owned(), model.to_owned())).collect();
    Options { models, ..Options::default() }
}

#[test]
fn the_full_rack_is_marked_simulated_and_every_instrument_names_itself() {
    let rig = Rig::try_new("", &with_models(&[("smu3", "2410"), ("CMTR2", "4284a")])).unwrap();
    let config = written(&rig);
    assert!(config.simulated && config.is_bench());
    let mut models = Vec::new();
    for (unit, connection) in config.inventory.units.iter().zip(&config.instruments) {
        let Some(address) = &connection.address else { continue };
        let (name, model) = (lpt_instrument::ids::label(unit.id), unit.profile.model());
        assert_eq!(address.replace("::", ":"), format!("TCPIP0:{}:SOCKET", rig.field(&name, "socket")));
        // The 2657As are nodes behind a 2636B.
        assert!(
            rig.link(&name).ask("*IDN?").contains(if model == "2657A" { "2636B" } else { model }),
            "{name}"
        );
        models.push(model);
    }
    models.sort_unstable();
    models.dedup();
    assert_eq!(models, ["2410", "2636B", "2657A", "4284A", "81110A", "DMM7510", "E4980A", "SCPI-analyzer"]);
}

#[test]
fn cabling_caps_and_sites_carry_over() {
    let tables = "[tester]\npins = 20\nline_frequency = 50\ngrounded_pins = [9]\n\
                  [dual_site]\npin_offset = 10\ndie_offset = [1, 0]\n[matrix]\nground_row = \"H\"\nchuck_pin = 8\n\
                  [[cap]]\npins = [1, 2]\nmax_voltage = 5\n\
                  [[instrument]]\nid = \"SMU1\"\nrow = \"A\"\nmax_current = 0.01\n[[instrument]]\nid = \"SMU1\"\nsite = 1\n";
    let mut original = Config::parse(&format!("[simulation]\n{tables}"), Path::new("original.toml")).unwrap();
    original.inventory.matrix.as_mut().unwrap().ground_bus = false;
    assert_eq!(format!("{:?}", written(&Rig::new(tables)).inventory), format!("{:?}", original.inventory));
}

#[test]
fn impossible_racks_are_refused_with_the_choices() {
    for (tables, wish, message) in [
        ("", ("SMU1", "2430"), "the model of SMU1 must be one of 2636B,"),
        ("", ("CMTR1", "4210-CVU"), "must be one of E4980A, E4980AL, 4284A, not"),
        ("", ("SMU9", "2400"), "no instrument `SMU9`"),
        ("", ("prober", "Cascade"), "UF, EG40, P8, Velox, SENTIO, none"),
        ("[tester]\npins = 400\n", ("matrix", "708B"), "TSP-Link joins 32"),
        (
            "[[instrument]]\nid = \"SMU1\"\naddress = \"GPIB0::26::INSTR\"\n",
            ("SMU1", "2400"),
            "only a simulated tester",
        ),
    ] {
        let error = Rig::try_new(tables, &with_models(&[wish])).err().expect(message).to_string();
        assert!(error.contains(message), "{error}");
    }
}
