//! Nothing moves under power, and nothing is sourced that may not be.

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack, eventually, new_board};

/// Each source is on a link of its own, and each link is slower than the matrix's and the prober's.
fn slow_sources(options: &[&str]) -> Rack {
    let mut rack = Rack::small(options).through(Library::LinuxGpib);
    for device in ["SMU1", "SMU3", "CMTR1", "PGU1A"] {
        rack.control(&format!("latency {device} 10"));
    }
    rack
}

const SOURCES: [&str; 4] = [
    "conpin SMU1 1; conpin GND 2; forcev SMU1 1",
    "conpin SMU3 1; conpin GND 2; forcei SMU3 1e-3",
    "conpin CMTR1 5; conpin CMTR1L 6; forcev CMTR1 1.5",
    "conpin PGU1A 1; conpin GND 2; pgu_height PGU1A 1; pgu_mode PGU1 1; pgu_trig PGU1",
];

#[test]
fn no_relay_moves_until_every_source_is_at_zero() {
    let mut rack = slow_sources(&[]);
    let mut program = Program::start(&rack);
    for source in SOURCES {
        for change in ["addcon GND 8", "clrcon", "devint"] {
            program.run(source);
            eventually(source, || !rack.control("live").is_empty());
            program.run(change);
            assert_eq!(rack.control("live"), "", "{source}; {change}");
        }
    }
    rack.assert_well_treated();
}

#[test]
fn the_chuck_waits_for_every_source_too() {
    let mut rack = slow_sources(&["--model", "prober=UF"]);
    let mut program = Program::start(&rack);
    program.run("PrInit 10 10 0 0");
    for (x, source) in (1..).zip(SOURCES) {
        program.run(&format!("{source}; PrMove {x} 0"));
        assert_eq!((rack.control("chuck"), rack.control("live")), (format!("{x} 0 up"), String::new()));
    }
    rack.assert_well_treated();
}

#[test]
fn nothing_moves_while_a_source_cannot_be_confirmed() {
    let mut rack = Rack::small(&["--model", "prober=Velox"]);
    let mut program = Program::forcing(&rack, "SMU3");
    let (relays, moves) = (rack.control("relays"), rack.control("moves"));
    rack.control("offline SMU3");
    for call in ["clrcon", "devint", "PrChuck 0"] {
        assert!(program.call(call).status < 0, "{call}");
    }
    assert_eq!((rack.settled("relays"), rack.control("moves")), (relays, moves));
}

#[test]
fn zero_is_read_back_and_not_assumed() {
    let mut rack = Rack::small(&["--gpib"]).through(Library::Visa);
    let mut program = Program::forcing(&rack, "SMU1");
    let address = rack.address("SMU1").split("::").nth(1).unwrap().to_owned();
    program.run(&format!("kibsnd {address} -1 smub.source.levelv=0.1"));
    assert_eq!(program.fails("clrcon", "SMU2 is not at zero"), -118);
    program.expect("devint", 0);
    assert_eq!(rack.settled("live"), "");
    rack.assert_well_treated();
}

#[test]
fn a_force_has_been_sent_when_its_call_returns() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin SMU1 1; conpin SMU3 7; forcev SMU3 2; forcev SMU1 1");
    eventually("both sources come on with no further call", || rack.control("live") == "SMU1=1V SMU3=2V");
}

#[test]
fn a_reading_waits_for_a_force_on_another_link() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU3");
    program.run("conpin SMU3 1; conpin SMU1 2; forcev SMU3 1");
    rack.control("latency SMU3 100");
    assert_near(program.value("forcev SMU3 2; measi SMU1"), -2e-3);
}

#[test]
fn a_failed_reset_does_not_stop_the_others() {
    for (failing, other) in [("SMU1", "SMU3"), ("SMU3", "SMU1")] {
        let mut rack = Rack::small(&[]);
        let mut program = Program::start(&rack);
        program.run(&format!("conpin {failing} 1; conpin {other} 7; conpin CMTR1 5"));
        program.run(&format!("forcev CMTR1 1.5; forcev {other} 2; forcev {failing} 1; delay 1"));
        // Only an instrument whose state is in doubt is reset in full.
        rack.control(&format!("refuse-reset {failing} on"));
        rack.control(&format!("disconnect {failing}"));
        program.fails("devint", "error -200");
        assert_eq!(rack.settled("live"), "");
        rack.control(&format!("refuse-reset {failing} off"));
        program.expect("devint", 0);
    }
}

#[test]
fn a_dead_instrument_does_not_keep_the_others_on() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin SMU1 1; conpin SMU3 7; forcev SMU3 2; forcev SMU1 1; delay 1");
    rack.control("offline SMU1");
    assert!(program.call("devclr").status < 0);
    assert_eq!(rack.settled("live"), "SMU1=1V");
}

#[test]
fn a_call_past_a_cap_sends_nothing() {
    let mut rack = Rack::small(&[]);
    rack.add_keys("SMU3", "max_voltage = 3");
    rack.edit(|config| config + "\n[[cap]]\npins = [1]\nmax_voltage = 5\nmax_current = 0.02\n");
    let mut program = Program::start(&rack);
    for (connect, call) in [
        ("conpin SMU1 1", "forcev SMU1 6"),
        ("conpin SMU1 1", "forcei SMU1 0.03"),
        ("conpin SMU3 7", "forcev SMU3 -4"),
    ] {
        program.run(&format!("devint; {connect}; delay 1"));
        rack.settled("clear-counts");
        assert!(program.call(call).status < 0, "{call}");
        assert_eq!(rack.count("messages all"), 0, "{call}");
    }
}

#[test]
fn instruments_that_cannot_limit_their_current_are_refused_under_a_cap() {
    let mut rack = Rack::small(&[]);
    rack.edit(|config| config + "\n[[cap]]\npins = [1]\nmax_current = 1e-3\n");
    let mut program = Program::start(&rack);
    for (connect, call, status) in [
        ("conpin CMTR1 1; conpin CMTR1L 2; insbind SMU1 CMTR1", "forcev SMU1 2", -143),
        ("conpin CMTR1 7; conpin CMTR1L 8; insbind SMU1 CMTR1; limiti SMU1 1e-6", "forcev SMU1 2", -143),
        ("conpin CMTR1 2; conpin CMTR1L 1", "forcev CMTR1 2", -200),
        ("conpin PGU1A 1; conpin GND 2; pgu_load PGU1A 9e5", "pgu_offset PGU1A 0 8", -200),
    ] {
        program.run(&format!("devint; {connect}"));
        program.expect(call, status);
        assert_eq!(rack.settled("live"), "", "{connect}");
    }
}

#[test]
fn a_meters_test_signal_keeps_within_a_voltage_cap() {
    let mut rack = Rack::small(&[]);
    rack.edit(|config| config + "\n[[cap]]\npins = [5]\nmax_voltage = 0.5\n");
    let mut program = Program::start(&rack);
    program.run("setmode CMTR1 KI_CVU_ACV 2; conpin CMTR1 5; conpin CMTR1L 6");
    let transcript = rack.settled("transcript CMTR1");
    // 0.5 V at the peak is 0.3535 V rms.
    assert!(transcript.rsplit(":VOLT ").next().unwrap().starts_with("3.535"), "{transcript}");
    program.expect("setmode CMTR1 KI_CVU_ACV 0.4", -137);
}

#[test]
fn a_pulse_ends_even_if_its_link_fails() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    for fault in ["garbled", "drop"] {
        program.run("devint; conpin SMU3 1; conpin GND 2; mpulse SMU3 2 0.01");
        rack.settled(&format!("fault SMU3 {fault}"));
        assert!(program.call("mpulse SMU3 2 0.01").status < 0);
        assert_eq!(rack.settled("live"), "", "{fault}");
    }
}

#[test]
fn an_interlock_that_opens_spoils_the_next_reading_on_another_link() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    assert_near(program.value("conpin HVSMU1 3; conpin SMU3 4; forcev HVSMU1 1000; measi SMU3"), -1e-6);
    rack.control("interlock open");
    assert_eq!(program.fails("measi SMU3", "E0160"), -160);
}

#[test]
fn an_open_interlock_is_reported() {
    let mut rack = Rack::small(&[]);
    rack.control("interlock open");
    let mut program = Program::forcing(&rack, "SMU1");
    for smu in ["SMU1", "HVSMU1"] {
        program.run(&format!("devint; conpin {smu} 3; conpin GND 4"));
        assert_eq!(
            program.fails(&format!("forcev {smu} 100"), &format!("The interlock of {smu} is open")),
            -160
        );
        assert_eq!(rack.settled("live"), "");
    }
    rack.control("interlock closed");
    assert_near(
        program.value("devint; conpin HVSMU1 3; conpin GND 4; forcev HVSMU1 1000; measi HVSMU1"),
        1e-6,
    );
    // Also when it is another unit that has lost its output.
    rack.control("interlock open");
    assert_eq!(program.fails("measi SMU1", "E0160"), -160);
    program.expect("devint", 0);
}

#[test]
fn two_processes_cannot_drive_one_rack() {
    let mut rack = Rack::small(&[]);
    let mut first = Program::forcing(&rack, "SMU1");
    rack.settled("clear-counts");
    let mut second = Program::start(&rack);
    assert_eq!(second.fails("measi SMU1", "is in use by another process"), -25);
    second.end();
    assert_eq!(rack.count("messages all"), 0);
    assert_near(first.value("measi SMU1"), 1e-3);
    first.end();
    Program::forcing(&rack, "SMU1");
}

#[test]
fn a_controller_elsewhere_that_takes_over_is_noticed() {
    let mut rack = Rack::small(&["--gpib", "--model=prober=none"]).through(Library::Visa);
    let mut first = Program::forcing(&rack, "SMU1");
    // Under another board's name the claims differ, as they would on another computer.
    rack.move_to_board(new_board());
    let mut second = Program::start(&rack);
    second.force("SMU1", 2.0);
    first.call("forcev SMU1 1.5");
    assert_eq!(first.fails("measi SMU1", "another controller has taken it over"), -611);
    assert_eq!(rack.settled("live"), "SMU1=2V");
}

#[test]
fn an_unreachable_instrument_is_an_error_and_the_rest_are_turned_off() {
    let mut rack = Rack::small(&[]);
    let mut killed = Program::forcing(&rack, "SMU1");
    killed.signal(libc::SIGKILL);
    killed.wait();
    rack.control("offline SMU3");
    let mut program = Program::start(&rack);
    assert_eq!(program.fails("measi SMU1", &rack.address("SMU3")), -611);
    assert_eq!(rack.settled("outputs"), "SMU3=0V");
    assert!(program.call("devint").status < 0);
    rack.control("online SMU3");
    program.run("devint; conpin SMU1 1; conpin GND 2; forcev SMU1 1");
    assert_near(program.value("measi SMU1"), 1e-3);
}
