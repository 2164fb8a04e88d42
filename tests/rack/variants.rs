//! Instruments with other options, panel settings and cabling than the usual ones, and what we leave behind on them.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use lpt_tests::Run;

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack};

const ACROSS_1K: &str = "conpin SMU3 1; conpin GND 2; forcev SMU3 1; measi SMU3";

/// Sends a line to a device as another client would, and returns its answer.
fn ask(rack: &Rack, device: &str, line: &str) -> String {
    let port: u16 = rack.address(device).split("::").nth(2).unwrap().parse().unwrap();
    let mut link = TcpStream::connect(("127.0.0.1", port)).unwrap();
    writeln!(link, "{line}").unwrap();
    BufReader::new(link).lines().next().unwrap().unwrap()
}

fn doctor(rack: &Rack) -> String {
    rack.drive(rack.sandbox.kte()).arg("doctor").finish().stdout
}

#[test]
fn an_smu_that_is_cabled_at_the_rear_is_used_there() {
    for (model, to_rear) in
        [("2400", ":ROUT:TERM REAR;*OPC?"), ("2450", "smu.terminals=smu.TERMINALS_REAR print(1)")]
    {
        let mut rack = Rack::small(&[&format!("--model=SMU3={model}")]);
        rack.control("variant SMU3 rear-cables");
        ask(&rack, "SMU3", to_rear);
        assert!(doctor(&rack).contains("its panel is set to REAR"));
        let mut program = Program::start(&rack);
        assert_eq!(program.value(ACROSS_1K), 0.0, "the front jacks are empty");
        assert!(program.log().contains("terminals = \"rear\""));
        program.end();

        rack.add_keys("SMU3", "terminals = \"Rear\"");
        assert!(doctor(&rack).contains("rear terminals"));
        let mut program = Program::start(&rack);
        assert_near(program.value(ACROSS_1K), 1e-3);
        rack.control("restart SMU3");
        assert_near(program.value(&format!("devint; {ACROSS_1K}")), 1e-3);
        rack.assert_well_treated();
    }
}

#[test]
fn a_2400_that_is_switched_to_its_other_terminals_gives_no_reading() {
    let rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU3");
    ask(&rack, "SMU3", ":ROUT:TERM REAR;:OUTP 1;*OPC?");
    assert_eq!(program.fails("measi SMU3", "not on its front terminals"), -160);
    assert_near(program.value(&format!("devint; {ACROSS_1K}")), 1e-3);
}

#[test]
fn a_2400_on_the_488_1_protocol_is_changed_to_scpi() {
    let mut rack = Rack::small(&["--gpib"]).through(Library::LinuxGpib);
    rack.control("variant SMU3 488.1");
    assert!(doctor(&rack).contains("GPIB protocol 488.1"));
    assert!(!rack.settled("transcript SMU3").contains("MEP:STAT 1"));
    assert!(Program::forcing(&rack, "SMU3").log().contains("from 488.1 to SCPI"));
    rack.assert_well_treated();
}

#[test]
fn old_firmware_is_not_asked_for_its_protocol() {
    let mut rack = Rack::small(&[]);
    rack.control("variant SMU3 old-firmware");
    Program::forcing(&rack, "SMU3");
    rack.assert_well_treated();
}

#[test]
fn an_81110a_with_one_output_works_unless_the_other_is_configured() {
    let mut rack = Rack::small(&[]);
    rack.control("variant PGU1A one-output");
    rack.add_keys("PGU1A", "timeout = 2");
    assert!(doctor(&rack).contains("no second output"));
    rack.edit(|config| config.split_inclusive("\n\n").filter(|table| !table.contains("PGU1B")).collect());
    let mut program = Program::forcing(&rack, "SMU1");
    let volts = program.value("conpin PGU1A VMTR1 1; conpin GND VMTR1L 2; pgu_offset PGU1A 0 2; measv VMTR1");
    assert_near(volts, 4.0 * 1000.0 / 1050.0);
}

#[test]
fn a_2401_and_meters_without_the_bias_option_keep_to_their_lower_voltages() {
    for meter in ["E4980AL", "4284A"] {
        let mut rack = Rack::small(&["--model=SMU3=2401", &format!("--model=CMTR1={meter}")]);
        rack.control("variant CMTR1 no-bias-option");
        let mut program = Program::start(&rack);
        assert_near(program.value("conpin CMTR1 5; conpin CMTR1L 6; forcev CMTR1 1.5; measc CMTR1"), 100e-12);
        assert!(program.call("forcev CMTR1 5").status < 0);
        assert_near(
            program.value("devint; conpin SMU3 7; conpin GND 8; limiti SMU3 0.1; forcev SMU3 21; measi SMU3"),
            10.5e-3,
        );
        program.expect("forcev SMU3 22", -200);
        rack.assert_well_treated();
    }
}

#[test]
fn no_query_may_follow_the_one_for_a_meters_options() {
    let mut rack = Rack::small(&[]);
    assert_eq!(ask(&rack, "CMTR1", "*OPT?;*OPC?"), "001");
    assert!(rack.settled("errors CMTR1").contains("-440"));
    assert!(doctor(&rack).contains("bias to 40 V"));
}

#[test]
fn the_last_programs_settings_do_no_harm_and_ours_do_none_to_the_next() {
    let mut rack = Rack::small(&[]);
    ask(&rack, "SMU1", "format.asciiprecision = 1 print(0)");
    assert!(doctor(&rack).contains("interlock engaged"));
    for signal in [libc::SIGKILL, libc::SIGTERM] {
        let mut program = Program::forcing(&rack, "SMU1");
        program.run("sweep 0 1 100");
        program.signal(signal);
        program.wait();
        if signal == libc::SIGTERM {
            crate::rack::eventually("it goes to local", || {
                rack.control("transcript SMU1").ends_with("\"abort\"")
            });
            assert_eq!(ask(&rack, "SMU3", "*ESE?"), "0");
        }
        assert_eq!(ask(&rack, "SMU1", "printnumber(2, 3)"), "2e+00, 3e+00");
    }
}

#[test]
fn a_matrix_on_its_own_link_is_left_in_local_and_speaking_text() {
    for link in ["--latency=0", "--vxi11", "--serial=matrix=115200"] {
        let mut rack = Rack::small(&["--no-tsp-link", link]);
        Program::forcing(&rack, "SMU1").end();
        crate::rack::eventually("it goes to local", || {
            rack.control("transcript matrix").ends_with("\"format.data = format.ASCII\" \"abort\"")
        });
        rack.assert_well_treated();
    }
}

#[test]
fn an_instrument_that_is_deaf_after_abort_is_still_started_and_stopped() {
    let mut rack = Rack::small(&[]);
    rack.control("variant SMU1 slow-abort");
    assert!(Program::forcing(&rack, "SMU1").end().success());
    assert_eq!(rack.control("outputs"), "");
    rack.control("fault SMU1 mute on *IDN?");
    Program::forcing(&rack, "SMU1");
}

#[test]
fn a_unit_that_is_settling_after_the_lid_closed_is_waited_for() {
    let mut rack = Rack::small(&[]);
    rack.control("interlock open");
    let mut program = Program::start(&rack);
    program.run("conpin HVSMU1 3; conpin GND 4");
    rack.control("interlock closed");
    assert_near(program.value("forcev HVSMU1 1000; measi HVSMU1"), 1e-6);
    for (code, text) in [(5041, "Output enable is open"), (5062, "SMU overload")] {
        program.run("devint");
        rack.settled(&format!("inject-error SMU1 {code} \"{text}\""));
        assert_eq!(program.fails("measi SMU1", text), -160);
    }
}

#[test]
fn a_slow_reply_survives_a_bus_on_which_a_timeout_aborts_the_transfer() {
    for library in [Library::Visa, Library::LinuxGpib] {
        let mut rack = Rack::small(&["--gpib"]).through(library);
        rack.set_variable("STAND_IN_FRAGILE", "1");
        let mut program = Program::forcing(&rack, "SMU3");
        rack.control("fault SMU3 late=1.3");
        assert_near(program.value("measi SMU3"), 1e-3);
        rack.assert_well_treated();
    }
}
