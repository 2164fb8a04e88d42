//! No source puts more on a matrix card than the card is rated for.

use crate::program::{Program, assert_near};
use crate::rack::Rack;

const ACROSS_1G: &str = "devint; conpin HVSMU1 3; conpin GND 4";

#[test]
fn a_200_volt_card_refuses_more_whether_or_not_a_relay_is_closed() {
    let mut rack = Rack::small(&["--model=card=7174A"]);
    // The model that the mainframe reports counts as much as a configured one.
    rack.edit(|config| config.replace(", model = \"7174A\"", ""));
    let mut program = Program::start(&rack);
    for (connect, call) in
        [(ACROSS_1G, "forcev HVSMU1 900"), ("devint", "forcev HVSMU1 -900"), (ACROSS_1G, "limitv HVSMU1 900")]
    {
        program.run(connect);
        assert!(program.fails(call, "past the cap of 200.0 V") < 0);
        assert_eq!(rack.settled("live"), "");
    }
    assert_near(program.value(&format!("{ACROSS_1G}; forcev HVSMU1 200; measi HVSMU1")), 2e-7);
}

#[test]
fn the_rating_can_be_overridden() {
    let rack = Rack::small(&["--model=card=7174A"]);
    rack.add_keys("matrix", "max_voltage = 1000");
    let mut program = Program::start(&rack);
    assert_near(program.value(&format!("{ACROSS_1G}; forcev HVSMU1 900; measi HVSMU1")), 9e-7);
    program.expect("forcev HVSMU1 1001", -200);
    program.end();
    // A row runs through every card, so the weakest one counts.
    rack.replace("{ slot = 1,", "{ slot = 1, max_voltage = 500,");
    let mut program = Program::start(&rack);
    program.run(ACROSS_1G);
    program.fails("forcev HVSMU1 900", "past the cap of 500.0 V");
}

#[test]
fn a_high_voltage_unit_gets_one_of_a_7072_hvs_two_rated_rows() {
    let mut rack = Rack::small(&["--model=card=7072-HV"]);
    let mut program = Program::start(&rack);
    let calls =
        "conpin SMU1 1; conpin SMU2 2; conpin GND 4; conpin HVSMU1 3; forcev HVSMU1 1300; measi HVSMU1";
    assert_near(program.value(calls), 1.3e-6);
    assert!(rack.control("relays").contains("1A03"));
    program.expect("forcev HVSMU1 1301", -200);
    rack.assert_well_treated();
}

#[test]
fn a_rating_holds_beyond_an_ammeter() {
    let rack = Rack::serve("tests/rack/small.cir", &["--model=card=7072-HV"]);
    let mut program = Program::start(&rack);
    program.run("conpth 1 HVSMU1 IMTR1; conpth 4 IMTR1L 3; conpin GND 4");
    program.fails("forcev HVSMU1 900", "past the cap of 200.0 V");
    assert_near(
        program.value(
            "devint; conpth 1 HVSMU1 IMTR1; conpth 2 IMTR1L 3; conpin GND 4; forcev HVSMU1 900; measi IMTR1",
        ),
        9e-7,
    );
}

#[test]
fn a_unit_on_an_ordinary_row_of_a_7072_hv_is_held_to_that_row() {
    let rack = Rack::small(&["--model=card=7072-HV"]);
    let mut program = Program::start(&rack);
    program.run("conpth 3 HVSMU1 3; conpin GND 4");
    program.fails("forcev HVSMU1 900", "past the cap of 200.0 V");
}
