//! However a program ends, its outputs are off.

use std::os::unix::process::ExitStatusExt;

use libc::{SIGABRT, SIGHUP, SIGINT, SIGKILL, SIGPIPE, SIGSEGV, SIGTERM, SIGUSR1};

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack, eventually};

/// A program with every kind of source on.
fn powered(rack: &mut Rack) -> Program {
    let mut program = Program::start(rack);
    program
        .run("conpin SMU1 1; conpin SMU3 7; conpin HVSMU1 3; conpin CMTR1 5; conpin PGU1A 8; conpin GND 2 4");
    program.run("forcev SMU1 1; forcev SMU3 2; forcev HVSMU1 500; forcev CMTR1 1.5");
    program.run("pgu_height PGU1A 1; pgu_mode PGU1 1; pgu_trig PGU1");
    assert_eq!(rack.settled("live").split(' ').count(), 5);
    program
}

#[test]
fn by_returning_exiting_aborting_or_crashing() {
    let mut rack = Rack::small(&[]);
    assert_eq!(powered(&mut rack).end().code(), Some(0));
    assert_eq!(rack.control("outputs"), "");
    for (ending, code, signal) in [
        ("exit 3", Some(3), None),
        ("quick_exit 4", Some(4), None),
        ("abort", None, Some(SIGABRT)),
        ("crash 8", None, Some(SIGSEGV)),
        ("overflow", None, Some(SIGSEGV)),
    ] {
        let mut program = powered(&mut rack);
        program.begin(ending);
        let status = program.wait();
        assert_eq!(
            (status.code(), status.signal(), rack.control("outputs")),
            (code, signal, String::new()),
            "{ending}"
        );
    }
    rack.assert_well_treated();
}

#[test]
fn by_a_signal() {
    let mut rack = Rack::small(&[]);
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGPIPE, libc::SIGPWR, libc::SIGRTMIN()] {
        let mut program = powered(&mut rack);
        program.signal(signal);
        assert_eq!((program.wait().signal(), rack.control("outputs")), (Some(signal), String::new()));
    }
}

#[test]
fn by_a_signal_in_the_middle_of_a_sweep() {
    for (options, library) in
        [(&[][..], Library::Visa), (&["--gpib"], Library::Visa), (&["--gpib"], Library::LinuxGpib)]
    {
        let mut rack = Rack::small(&[options, &["--time-scale", "1"]].concat()).through(library);
        let mut program = powered(&mut rack);
        rack.control("clear-counts");
        program.begin("bmeasi SMU1 4000 1");
        eventually("the sweep starts", || rack.control("messages SMU1") != "0");
        program.signal(SIGTERM);
        assert_eq!((program.wait().signal(), rack.control("outputs")), (Some(SIGTERM), String::new()));
    }
}

#[test]
fn after_an_exit_handler_that_sources_again() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("atexit");
    program.force("SMU1", 1.0);
    assert!(program.end().success());
    assert!(rack.settled("transcript SMU1").contains("3e0"), "the handler's force was not sent");
    assert_eq!(rack.control("outputs"), "");
}

#[test]
fn with_an_instrument_out_of_reach_the_others_go_off_and_it_is_named() {
    let mut rack = Rack::small(&[]);
    let mut program = powered(&mut rack);
    rack.control("offline SMU3");
    program.end();
    assert_eq!(rack.control("outputs"), "SMU3=2V");
    assert!(program.log().contains(&format!("SMU3 at {} MAY STILL BE ON", rack.address("SMU3"))));
}

#[test]
fn kill_9_leaves_them_on_until_the_next_connection() {
    let mut rack = Rack::small(&[]);
    let mut program = powered(&mut rack);
    program.signal(SIGKILL);
    program.wait();
    assert_eq!(rack.settled("live").split(' ').count(), 5);
    let mut next = Program::start(&rack);
    next.expect("delay 0", 0);
    assert_eq!((rack.control("live"), rack.control("relays")), (String::new(), String::new()));
    rack.assert_well_treated();
}

#[test]
fn a_child_process_leaves_its_parents_rack_alone() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU1");
    rack.settled("clear-counts");
    for (call, ending) in [("fork 0", 0), ("fork 1", SIGTERM), ("fork 2", 25), ("system", 1)] {
        program.expect(call, ending);
    }
    assert_eq!(rack.count("messages all"), 0);
    assert_near(program.value("measi SMU1"), 1e-3);
}

#[test]
fn a_signal_that_the_program_handles_is_left_to_it() {
    let rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run(&format!("handle {SIGUSR1}"));
    program.force("SMU1", 1.0);
    assert_near(program.value(&format!("raise {SIGUSR1}; measi SMU1")), 1e-3);
}
