//! Serial cables and VXI-11, which need no vendor's library.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use lpt_tests::{Run, python, root};

use crate::program::{Program, assert_near};
use crate::rack::{Owned, Rack, eventually};
use crate::transports::{every_instrument, kib_calls};

#[test]
fn instruments_on_serial_cables_with_each_line_end() {
    let mut rack = Rack::small(&["--serial=all=115200", "--model=prober=none"]);
    for end in ["cr", "cr-lf", "lf-cr"] {
        rack.control(&format!("variant all {end}"));
        let mut program = Program::forcing(&rack, "SMU3");
        assert_near(program.run("conpin SMU1 1; conpin GND 2; sweep 0 2 50").values[50], 2e-3);
        program.end();
        rack.control(&format!("variant all {end} off"));
    }
    assert!(!rack.control("transcript SMU3").contains("MEP"));
    every_instrument(rack);
}

#[test]
fn a_serial_ports_framing_is_set_as_configured() {
    let rack = Rack::small(&["--serial=SMU3=57600"]);
    rack.add_keys("SMU3", "data_bits = 7\nparity = \"Odd\"\nstop_bits = 2\nflow_control = \"XON/XOFF\"");
    let _program = Program::forcing(&rack, "SMU3");
    let address = rack.address("SMU3");
    let path = address.trim_start_matches("ASRL").trim_end_matches("::INSTR");
    // A pseudo-terminal always has 8 bits and no parity bit, but it keeps the rest.
    let settings = rack.sandbox.command("stty").args(["-a", "-F", path]).succeed().stdout;
    for flag in ["parodd", "cstopb", "ixon", "ixoff", "-echo", "-icanon"] {
        assert!(settings.split_whitespace().any(|word| word == flag), "{flag} in {settings}");
    }
}

#[test]
fn a_wrong_baud_rate_or_port_is_explained() {
    let rack = Rack::small(&["--serial=SMU3=19200"]);
    rack.replace("baud_rate = 19200", "timeout = 0.5");
    assert_eq!(Program::start(&rack).fails("measi SMU3", "is it set to RS-232 at 9600 baud, 8N1?"), -239);
    let address = rack.address("SMU3");
    rack.replace(&address, "ASRL/dev/no-such-port::INSTR");
    assert_eq!(Program::start(&rack).fails("measi SMU3", "cannot open /dev/no-such-port"), -611);
    rack.replace("ASRL/dev/no-such-port", "ASRL1");
    Program::start(&rack).fails("measi SMU3", "give the path");
}

#[test]
fn probers_on_a_serial_cable_and_behind_a_lan_gateway() {
    for (model, link) in
        [("EG40", "--serial=prober"), ("EG40", "--vxi11"), ("UF", "--vxi11"), ("P8", "--vxi11")]
    {
        let mut rack = Rack::serve("tests/rack/wafer.toml", &[&format!("--model=prober={model}"), link]);
        let mut program = Program::start(&rack);
        assert_eq!(program.run("PrInit 10 8 0 0; PrLoad; PrMove 2 1; PrChuck 1; PrReadId").text, "SIM-02");
        assert_eq!(rack.control("chuck"), "2 1 up", "{model} {link}");
    }
}

#[test]
fn instruments_over_vxi11_directly_and_behind_a_gateway() {
    every_instrument(Rack::small(&["--vxi11"]));
    every_instrument(Rack::small(&["--vxi11", "--gpib"]));
}

#[test]
fn kib_behind_a_gateway() {
    let rack = Rack::small(&["--vxi11"]);
    let gateway = rack.address("SMU1").replace("inst0", "gpib0");
    rack.replace(&rack.address("gpib"), &gateway);
    kib_calls(rack);
}

#[test]
fn faults_on_these_links_give_no_number_and_devint_recovers() {
    for link in ["--vxi11", "--serial=SMU3=115200"] {
        let mut rack = Rack::small(&[link]);
        rack.add_keys("SMU3", "timeout = 1.5");
        let mut program = Program::forcing(&rack, "SMU3");
        for fault in ["garbled", "restart", "late"] {
            rack.settled(&format!("fault SMU3 {fault}"));
            program.fails("measi SMU3", &rack.address("SMU3"));
            program.run("devint");
            program.force("SMU3", 2.0);
        }
    }
}

/// The server is python-vxi11's, with a port mapper on another port.
#[test]
fn our_client_works_with_another_vxi11_server() {
    let mut rack = Rack::small(&[]);
    let mut servers = Vec::new();
    for smu in ["SMU1", "SMU3"] {
        let (socket, mut server) = (rack.address(smu), rack.sandbox.command(python("emulator")));
        server
            .arg("-B")
            .arg(root().join("tests/rack/vxi11_server.py"))
            .arg(socket.split("::").nth(2).unwrap());
        let mut server = Owned(server.stdout(Stdio::piped()).spawn().unwrap());
        let port = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        rack.edit(|config| config.replace(&socket, &format!("TCPIP0::127.0.0.1,{port}::inst0::INSTR")));
        servers.push(server);
    }
    let mut program = Program::forcing(&rack, "SMU3");
    assert_near(program.run("conpin SMU1 1; conpin GND 2; sweep 0 2 200").values[200], 2e-3);
    assert!(program.end().success() && !program.log().contains("MAY STILL BE ON"));
    assert_eq!(rack.control("outputs"), "");
    rack.assert_well_treated();
}

/// The silent instrument has the program waiting on its link, and would keep it there for a minute.
#[test]
fn a_signal_turns_outputs_off_within_a_second_while_another_instrument_is_silent() {
    let links: [&[&str]; 4] = [
        &[],
        &["--vxi11"],
        &["--vxi11", "--gpib"],
        &["--serial=SMU1=115200", "--serial=SMU2=115200", "--serial=SMU3"],
    ];
    for link in links {
        let mut rack = Rack::small(&[&["--model=SMU2=2450"], link].concat());
        rack.add_keys("VMTR1", "timeout = 60");
        let mut program = Program::start(&rack);
        program.run("conpin SMU1 1; conpin SMU2 3; conpin SMU3 7; forcev SMU1 1; forcev SMU2 2; forcev SMU3 3; measi SMU3");
        assert_eq!(rack.settled("live"), "SMU1=1V SMU2=2V SMU3=3V");
        for silent in ["CMTR1", "VMTR1"] {
            rack.control(&format!("latency {silent} 4000"));
        }
        rack.control("clear-counts");
        program.begin("measv VMTR1");
        eventually("the program waits", || rack.control("messages VMTR1") != "0");
        let start = Instant::now();
        program.signal(libc::SIGTERM);
        eventually("the outputs go off", || !rack.control("outputs").contains("SMU"));
        assert!(start.elapsed() < Duration::from_secs(1), "{link:?} took {:?}", start.elapsed());
        // If it were killed now, its guardian would go on with the stop, on ports that another test may have by then.
        for silent in ["CMTR1", "VMTR1"] {
            rack.control(&format!("latency {silent} 0"));
        }
        program.wait();
    }
}

#[test]
fn a_signal_stops_a_sweep_on_these_links_and_is_confirmed() {
    for link in ["--vxi11", "--serial=SMU1=115200"] {
        let mut rack = Rack::small(&["--model=SMU1=2450", "--time-scale=1", link]);
        let mut program = Program::forcing(&rack, "SMU1");
        rack.control("clear-counts");
        program.begin("bmeasi SMU1 4000 1");
        eventually("the sweep starts", || rack.control("messages SMU1") != "0");
        program.signal(libc::SIGTERM);
        program.wait();
        assert_eq!(rack.control("outputs"), "");
        assert!(!program.log().contains("MAY STILL BE ON"), "{}", program.log());
    }
}
