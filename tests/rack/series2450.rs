//! The 2450, 2460 and 2470.

use lpt_tests::Run;

use crate::program::{Program, assert_near};
use crate::rack::Rack;

fn rack(options: &[&str]) -> Rack {
    Rack::small(
        &[&["--model=SMU1=2450", "--model=SMU2=2450", "--model=SMU3=2460", "--model=HVSMU1=2470"], options]
            .concat(),
    )
}

#[test]
fn sweeps_searches_and_blocks_run_on_the_instruments() {
    let mut rack = rack(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin SMU1 1; conpin SMU2 2");
    let mut run = |calls: &str| {
        rack.settled("clear-counts");
        let values = program.run(calls).values;
        assert_eq!(rack.count("round-trips SMU1"), 1, "{calls}");
        rack.assert_well_treated();
        values
    };
    let currents = run("sweep 0 5 500");
    for point in 0..=500 {
        assert_near(currents[point], point as f64 * 1e-5);
        assert_near(currents[501 + point], point as f64 * -1e-5);
    }
    assert_near(run("trigig SMU1 2e-3; searchv SMU1 0 5 16")[0], 2.0);
    run("forcev SMU1 3; bmeasi SMU2 200 0").into_iter().for_each(|amps| assert_near(amps, -3e-3));
}

/// The instrument would raise a limit that is under 10.6 % of a fixed range, and only warn of it.
#[test]
fn every_limit_holds_on_every_range() {
    let mut rack = rack(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin SMU1 1; conpin GND 2; setmode SMU1 KI_LIM_MODE 34; forcev SMU1 15");
    for range in [0.1, 1e-2, 0.0, 1.0] {
        for limit in [1e-2, 1.055e-3, 1e-6, 1.02e-3, 1e-9, 5e-3] {
            assert_near(
                program.value(&format!("rangei SMU1 {range}; limiti SMU1 {limit}; measi SMU1")),
                limit,
            );
        }
    }
    assert_near(program.value("limitv SMU1 2.05; rangev SMU1 20; forcei SMU1 5e-3; measv SMU1"), 2.05);
    assert_near(program.value("measi SMU1"), 2.05e-3);
    rack.assert_well_treated();
}

#[test]
fn compliance_is_reported_in_both_functions() {
    let rack = rack(&[]);
    let mut program = Program::forcing(&rack, "SMU3");
    assert_eq!(program.value("limiti SMU3 1e-4; measi SMU3"), 7e22);
    assert_eq!(program.value("limitv SMU3 2; forcei SMU3 5e-3; measv SMU3"), 7e22);
    assert_near(program.value("forcei SMU3 1e-3; measv SMU3"), 1.0);
}

/// The instrument itself would hold the level at 42 V and carry on.
#[test]
fn an_open_interlock_allows_42_volts_and_no_more() {
    let mut rack = rack(&[]);
    let connect = "devint; conpin SMU1 3; conpin GND 4";
    rack.control("interlock open");
    let mut program = Program::start(&rack);
    assert_near(program.value(&format!("{connect}; forcev SMU1 40; measi SMU1")), 4e-8);
    for call in ["forcev SMU1 50", "sweep 0 50 5", "mpulse SMU1 50 0.01"] {
        program.run(connect);
        assert_eq!(program.fails(call, "The interlock of SMU1 is open"), -160);
    }
    rack.control("interlock closed");
    assert_near(
        program.value("devint; conpin HVSMU1 3; conpin GND 4; forcev HVSMU1 1100; measi HVSMU1"),
        1.1e-6,
    );
    rack.control("interlock open");
    assert_eq!(program.fails("measi HVSMU1", "The output of HVSMU1 is off"), -160);
    assert_eq!(rack.settled("live"), "");
}

#[test]
fn a_second_program_and_a_restart_find_it_as_the_first_did() {
    let mut rack = rack(&["--no-tsp-link"]);
    Program::forcing(&rack, "SMU1").end();
    assert_eq!(rack.control("outputs"), "");
    let mut program = Program::forcing(&rack, "SMU1");
    rack.assert_well_treated();
    rack.settled("inject-error SMU1 -330 \"Too hot\"");
    assert_eq!(program.fails("measi SMU1", "-330: Too hot"), -612);
    rack.control("restart SMU1");
    program.run("devint");
    program.force("SMU1", 2.0);
}

#[test]
fn one_that_is_set_to_scpi_is_named() {
    let mut rack = rack(&[]);
    rack.control("variant SMU1 scpi-mode");
    rack.control("restart SMU1");
    let report = rack.drive(rack.sandbox.kte()).arg("doctor").finish();
    assert!(
        report.stdout.contains("its command set is \"SCPI\": set TSP and restart it"),
        "{}",
        report.stdout
    );
    assert_eq!(Program::start(&rack).fails("measi SMU1", "set TSP"), -88);
}
