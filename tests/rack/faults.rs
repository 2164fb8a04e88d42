//! A broken link or instrument gives an error and no number, and `devint` recovers.

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack};

/// The device, the calls that connect it, its reading and the right answer.
const READINGS: [(&str, &str, &str, f64); 5] = [
    ("SMU1", "conpin SMU1 1; conpin GND 2; forcev SMU1 1", "measi SMU1", 1e-3),
    ("SMU2", "conpin SMU1 1; conpin GND 2", "sweep 2 3 100", 2e-3),
    ("SMU3", "conpin SMU3 1; conpin GND 2; forcev SMU3 1", "measi SMU3", 1e-3),
    ("CMTR1", "conpin CMTR1 5; conpin CMTR1L 6", "measc CMTR1", 100e-12),
    ("VMTR1", "conpin SMU1 VMTR1 1; conpin GND VMTR1L 2; forcev SMU1 2", "measv VMTR1", 2.0),
];

fn survive(mut rack: Rack, fault: &str, readings: &[(&str, &str, &str, f64)]) {
    let mut program = Program::start(&rack);
    for &(device, connect, read, expected) in readings {
        assert_near(program.value(&format!("{connect}; {read}")), expected);
        rack.settled(&format!("fault {device} {fault}"));
        let status = program.fails(read, &rack.address(device));
        assert!([-239, -611, -612].contains(&status), "{device}: {status}");
        assert_eq!(program.fails(read, ""), -20);
        program.expect("devint", 0);
        assert_eq!((rack.settled("live"), rack.control("relays")), (String::new(), String::new()));
        assert_near(program.value(&format!("{connect}; {read}")), expected);
    }
    assert_eq!(rack.control("hot-switches"), "0");
}

/// These faults show only as a timeout, so there is a test for each instrument, to wait side by side.
fn survive_silence(fault: &str) {
    std::thread::scope(|scope| {
        for reading in [READINGS[0], READINGS[2], READINGS[3]] {
            scope.spawn(move || {
                let rack = Rack::small(&[]);
                rack.add_keys(reading.0, "timeout = 3");
                survive(rack, fault, &[reading]);
            });
        }
    });
}

#[test]
fn a_dropped_link() {
    survive(Rack::small(&[]), "drop", &READINGS);
}

#[test]
fn a_garbled_reply() {
    survive(Rack::small(&[]), "garbled", &READINGS);
}

#[test]
fn a_short_reply() {
    survive(Rack::small(&[]), "short", &READINGS);
}

#[test]
fn a_restart_during_a_reading() {
    survive(Rack::small(&[]), "restart", &READINGS);
}

#[test]
fn a_reply_without_an_end() {
    survive_silence("cut");
}

#[test]
fn no_reply() {
    survive_silence("mute");
}

#[test]
fn a_restart_is_noticed_where_there_is_no_connection_to_lose() {
    let mut rack = Rack::small(&["--gpib"]).through(Library::LinuxGpib);
    let mut program = Program::start(&rack);
    for (device, connect, read, expected) in READINGS {
        program.run(&format!("{connect}; {read}"));
        rack.settled(&format!("restart {device}"));
        assert_eq!(program.fails(read, &format!("{}: it has restarted", rack.address(device))), -611);
        assert_near(program.value(&format!("devint; {connect}; {read}")), expected);
    }
}

#[test]
fn a_restart_of_the_matrix_or_another_source_spoils_the_reading() {
    for options in [&[][..], &["--gpib"]] {
        let mut rack = Rack::small(options).through(Library::Visa);
        let mut program = Program::start(&rack);
        for device in ["matrix", "SMU3"] {
            assert_near(program.value("conpin SMU3 1; conpin SMU1 2; forcev SMU3 1; measi SMU1"), -1e-3);
            rack.control(&format!("restart {device}"));
            // No real instrument is back within a second.
            program.run("delay 1100");
            assert_eq!(program.fails("measi SMU1", &rack.address(device)), -611);
            program.expect("devint", 0);
        }
    }
}

#[test]
fn devint_alone_mends_what_broke_unnoticed() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU1");
    for trouble in ["restart all", "disconnect all"] {
        rack.control(trouble);
        program.expect("devint", 0);
        assert_eq!(rack.settled("live"), "");
        program.force("SMU3", 2.0);
    }
}

#[test]
fn an_instruments_error_comes_with_its_text() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    for (device, connect, read, _) in READINGS {
        program.run(connect);
        rack.settled(&format!("inject-error {device} -330 \"{device} is too hot\""));
        assert_eq!(program.fails(read, &format!("error -330: {device} is too hot")), -612);
        program.expect("devint", 0);
    }
}

#[test]
fn an_instrument_that_was_away_is_taken_back() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU1");
    rack.control("offline SMU1");
    program.fails("measi SMU1", "SMU1");
    assert_eq!(program.call("devint").status, -611);
    rack.control("online SMU1");
    program.expect("devint", 0);
    program.force("SMU1", 2.0);
}
