//! VISA and linux-gpib, through stand-in libraries, and the `kib*` calls over each.

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack};

pub fn every_instrument(mut rack: Rack) {
    let mut program = Program::forcing(&rack, "SMU1");
    program.force("SMU3", 2.0);
    assert_near(program.value("conpin CMTR1 5; conpin CMTR1L 6; measc CMTR1"), 100e-12);
    assert_near(
        program.value("conpin SMU1 VMTR1 1; conpin GND VMTR1L 2; forcei SMU1 3e-3; measv VMTR1"),
        3.0,
    );
    program.end();
    assert_eq!(rack.control("outputs"), "");
    rack.assert_well_treated();
}

pub fn kib_calls(mut rack: Rack) {
    for command in ["attach oven 29 3", "answer oven TEMP? 85.0", "signal oven HEAT 193", "attach other 28"] {
        rack.control(command);
    }
    let mut program = Program::start(&rack);
    assert_eq!(program.run("kibsnd 29 3 TEMP?; kibrcv 29 3 600").text, "85.0");
    assert_eq!(program.value("kibspl 29 3 600"), 0.0);
    assert_eq!(program.value("kibsnd 29 3 HEAT; kibsplw 29 3 600"), 193.0);
    // Any device's request ends the wait.
    rack.control("srq other 65");
    assert_eq!(program.value("kibsplw 29 3 600"), 0.0);
    assert_eq!(program.value("kibspl 28 -1 600"), 65.0);
    program.run("kibcmd ?_");
    assert_eq!(rack.control("bus-commands").replace(' ', "").to_uppercase(), "3F5F");
    for silent in ["kibrcv 29 3 2", "kibsplw 29 3 2", "kibsnd 27 -1 anyone?"] {
        program.expect(silent, -250);
        program.run("devint");
    }
    assert_eq!(program.run("kibsnd 29 3 TEMP?; kibrcv 29 3 600").text, "85.0");
}

#[test]
fn instruments_over_visa() {
    every_instrument(Rack::small(&["--gpib"]).through(Library::Visa));
}

#[test]
fn instruments_over_linux_gpib() {
    every_instrument(Rack::small(&["--gpib"]).through(Library::LinuxGpib));
}

#[test]
fn kib_over_visa() {
    kib_calls(Rack::small(&[]).through(Library::Visa));
}

#[test]
fn kib_over_linux_gpib() {
    kib_calls(Rack::small(&[]).through(Library::LinuxGpib));
}

#[test]
fn kib_reaches_a_socket_by_a_gpib_number() {
    let rack = Rack::small(&[]);
    let address = rack.address("VMTR1");
    rack.add_keys("gpib", &format!("devices = {{ 9 = \"{address}\" }}"));
    let mut program = Program::start(&rack);
    assert!(program.run("kibsnd 9 -1 *IDN?; kibrcv 9 -1 600").text.contains("DMM7510"));
    program.expect("kibspl 9 -1 10", -252);
}

#[test]
fn a_missing_library_is_an_error_that_names_it() {
    let rack = Rack::small(&["--gpib"]);
    let mut program = Program::start(&rack);
    assert_eq!(program.fails("measi SMU1", "linux-gpib cannot be loaded"), -611);
    assert!(program.log().contains("VISA cannot be loaded"));
}

#[test]
fn a_library_that_is_not_visa_is_an_error() {
    let mut rack = Rack::small(&["--gpib"]);
    rack.set_variable("LPT_VISA_LIBRARY", "libm.so.6");
    Program::start(&rack).fails("measi SMU1", "the VISA library lacks viOpenDefaultRM");
}

#[test]
fn the_chosen_transport_is_the_only_one_tried() {
    let rack = Rack::small(&["--gpib"]).through(Library::LinuxGpib);
    rack.add_keys("SMU3", "transport = \"VISA\"");
    Program::start(&rack).fails("measi SMU1", "VISA cannot be loaded");
}

#[test]
fn the_dead_socket_port_is_used_only_on_request() {
    let mut rack = Rack::small(&[]);
    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    port.set_nonblocking(true).unwrap();
    rack.control("offline SMU1");
    Program::start(&rack).fails("measi SMU1", "SMU1");
    assert!(port.accept().is_err());
    rack.add_keys("SMU1", &format!("dead_socket_port = {}", port.local_addr().unwrap().port()));
    Program::start(&rack).fails("measi SMU1", "dropping its other connections");
    assert!(port.accept().is_ok());
}
