//! How much goes over the wire.

use crate::program::{Program, assert_near};
use crate::rack::Rack;

/// The round trips to the SMUs that some calls take.
fn round_trips(rack: &mut Rack, program: &mut Program, calls: &str) -> usize {
    rack.settled("clear-counts");
    program.run(calls);
    rack.count("round-trips SMU1")
}

#[test]
fn a_force_and_a_reading_are_one_round_trip() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU1");
    assert_eq!(round_trips(&mut rack, &mut program, "forcev SMU1 5; measi SMU1"), 1);
    assert_eq!(round_trips(&mut rack, &mut program, "limiti SMU1 0.1; forcei SMU1 1e-3; measv SMU1"), 1);
    program.force("SMU3", 1.0);
    rack.settled("clear-counts");
    assert_near(program.value("forcev SMU3 1.5; measi SMU3"), 1.5e-3);
    assert_eq!(rack.count("round-trips SMU3"), 1);
}

#[test]
fn sweeps_searches_and_blocks_are_one_round_trip() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin SMU1 1; conpin SMU2 2");
    for calls in
        ["sweep 0 1 100", "sweep 0 1 2000", "bmeasi SMU2 500 0", "trigig SMU1 2e-3; searchv SMU1 0 5 16"]
    {
        assert_eq!(round_trips(&mut rack, &mut program, calls), 1, "{calls}");
    }
    rack.assert_well_treated();
}

#[test]
fn unchanged_settings_are_not_sent_again() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    let settings = "limiti SMU1 1e-3; rangei SMU1 1e-3; forcev SMU1 1; limiti SMU3 1e-3; forcev SMU3 1; \
                    setmode CMTR1 KI_CVU_FREQ 1e6; forcev CMTR1 1.5; rangev VMTR1 10";
    program.run(&format!("{settings}; delay 1"));
    rack.settled("clear-counts");
    program.run(settings);
    assert_eq!(rack.count("messages all"), 0);
    program.run("devint");
    rack.settled("clear-counts");
    program.run("devint");
    assert_eq!(rack.count("messages all"), 0);
}

#[test]
fn the_host_loop_gives_the_same_results() {
    let results = |host_loop: bool| {
        let mut rack = Rack::small(&[]);
        if host_loop {
            rack.set_variable("LPT_HOST_SWEEPS", "1");
        }
        let mut program = Program::start(&rack);
        program.run("conpin SMU1 1; conpin SMU2 2; limiti SMU1 4.05e-3");
        let calls = [
            "sweep -5 5 40",
            "trigig SMU1 1.1e-3; sweep 0 5 20",
            "searchv SMU1 0 4 12",
            "rangei SMU2 1e-3; sweep 0 2 8",
        ];
        let values = calls.map(|calls| program.run(calls).values).concat();
        (values, rack.count("round-trips SMU1"))
    };
    let ((on_instrument, few), (from_host, many)) = (results(false), results(true));
    assert!(few < 20 && many > 150, "{few} and {many} round trips");
    assert!(on_instrument.contains(&7e22) && on_instrument.contains(&1e22));
    assert_eq!(on_instrument, from_host);
}
