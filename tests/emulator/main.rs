//! `kte emulate` as users run it, and instrument clients that other people wrote.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::{Duration, Instant};

use lpt_tests::{Run, Sandbox, python, root};

/// A running `kte emulate`, which has written `tester.toml`.
struct Served {
    sandbox: Sandbox,
    child: Child,
}

impl Served {
    fn start(sandbox: Sandbox, arguments: &[&str]) -> Self {
        let log = File::create(sandbox.path("log")).unwrap();
        let mut command = sandbox.kte();
        command.args(["emulate", "--write-config", "tester.toml"]).args(arguments);
        let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
        let (mut served, start) = (Self { sandbox, child }, Instant::now());
        while !served.sandbox.path("tester.toml").exists() {
            let is_starting = served.child.try_wait().unwrap().is_none() && start.elapsed().as_secs() < 600;
            assert!(is_starting, "{}", served.sandbox.read("log"));
            std::thread::sleep(Duration::from_millis(10));
        }
        served
    }

    fn parts(arguments: &[&str]) -> Self {
        let netlist = root().join("tests/emulator/parts.cir");
        Self::start(Sandbox::new(), &[&["--dut", netlist.to_str().unwrap()], arguments].concat())
    }

    fn control_address(&self) -> String {
        let config = self.sandbox.read("tester.toml");
        config.lines().find_map(|line| line.strip_prefix("# control = ")).unwrap().to_owned()
    }

    fn control(&self, command: &str) -> String {
        let mut link = TcpStream::connect(self.control_address()).unwrap();
        writeln!(link, "{command}").unwrap();
        BufReader::new(link).lines().next().unwrap().unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The script checks its readings; the rack must have refused none of its commands.
fn run_client(script: &str) {
    run_client_on(Served::parts(&["--model", "SMU3=2400"]), script);
}

fn run_client_on(served: Served, script: &str) {
    let mut client = served.sandbox.command(python("emulator"));
    client.env("HOME", served.sandbox.dir()).arg("-B").arg(root().join("tests/emulator").join(script));
    client.arg("tester.toml").succeed();
    assert_eq!(served.control("errors all"), "ok");
    assert_ne!(served.control("round-trips all"), "ok 0");
}

#[test]
fn pymeasure_drives_the_2600() {
    run_client("pymeasure_2600.py");
}

#[test]
fn pymeasure_drives_the_2400() {
    run_client("pymeasure_2400.py");
}

#[test]
fn pymeasure_drives_the_e4980a() {
    run_client("pymeasure_e4980.py");
}

#[test]
fn qcodes_drives_the_2600() {
    run_client("qcodes_2600.py");
}

#[test]
fn keithley2600_sweeps_one_channel_and_two() {
    run_client("keithley2600_sweeps.py");
}

#[test]
fn tm_devices_drives_a_2636b_a_2450_and_a_dmm7510() {
    let served = Served::parts(&["--model", "SMU3=2450"]);
    assert_eq!([served.control("variant VMTR1 tsp-mode"), served.control("restart VMTR1")], ["ok", "ok"]);
    run_client_on(served, "tm_devices_tsp.py");
}

#[test]
fn mpis_own_client_drives_the_sentio() {
    let tester = root().join("tests/rack/wafer.toml");
    run_client_on(Served::start(Sandbox::new(), &["--config", tester.to_str().unwrap()]), "sentio_client.py");
}

#[test]
fn pyvisa_and_python_vxi11_use_the_vxi11_server_and_a_serial_cable() {
    run_client_on(
        Served::parts(&["--model=SMU3=2400", "--model=prober=UF", "--vxi11", "--serial=SMU3=19200"]),
        "links.py",
    );
}

#[test]
fn the_demo_rack_is_marked_simulated_and_serves_until_signalled() {
    let mut served = Served::start(Sandbox::new(), &[]);
    assert!(served.sandbox.read("tester.toml").contains("[tester]\nsimulated = true\n"));
    served.sandbox.kte().arg("doctor").env("LPT_CONFIG", "tester.toml").succeed();
    assert_eq!(served.control("chuck"), "ok 0 0 up");
    served.sandbox.command("sh").arg("-c").arg(format!("kill -TERM {}", served.child.id())).succeed();
    assert_eq!(served.child.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn options_shape_the_written_file() {
    let linked = Served::parts(&[]).sandbox.read("tester.toml");
    assert!(linked.contains("channel = \"b\"\nnode = 4\n") && linked.contains("model = \"SENTIO\""));
    let apart =
        Served::parts(&["--no-tsp-link", "--gpib", "--model", "prober=none"]).sandbox.read("tester.toml");
    assert!(apart.contains("address = \"GPIB0::26::INSTR\""));
    for absent in ["\nnode = ", "SOCKET", "[prober]"] {
        assert!(!apart.contains(absent), "{absent}");
    }
}

#[test]
fn a_script_saved_on_windows_runs_before_the_file_is_written() {
    let sandbox = Sandbox::new();
    let script = "\u{feff}# A hot chuck\r\nATTACH oven 24\r\n\r\nInterlock Open\r\n";
    sandbox.write("setup.txt", script.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let served = Served::start(sandbox, &["--script", "setup.txt"]);
    assert!(served.sandbox.read("tester.toml").contains("devices = { 24 = \"TCPIP0::127.0.0.1::"));
}

#[test]
fn bad_input_is_named_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    let simulated = "[simulation]\nnetlist = \"good.cir\"\n";
    sandbox.write("good.cir", "title\nR1 p1 0 1k\n");
    sandbox.write("bad.cir", "title\nR1 p1 0\n");
    sandbox.write("own.toml", simulated);
    sandbox.write("setup.txt", "sync\nfault SMU1 melt\n");
    for (arguments, message) in [
        ("--dut missing.cir --write-config out.toml", "missing.cir"),
        ("--dut bad.cir --write-config out.toml", "bad.cir:2"),
        ("--script setup.txt --write-config out.toml", "setup.txt:2: `melt` is not"),
        ("--model SMU1=2430 --write-config out.toml", "must be one of"),
        ("--time-scale nan --write-config out.toml", "time scale"),
        ("--write-config nowhere/out.toml", "nowhere/out.toml"),
        ("--config own.toml --write-config ./own.toml", "would replace"),
        ("--dut good.cir --write-config own.toml", "would replace"),
    ] {
        let run = sandbox.kte().arg("emulate").args(arguments.split(' ')).finish().failed_with(message);
        assert_eq!(run.status.code(), Some(2));
        assert!(!sandbox.path("out.toml").exists() && sandbox.read("own.toml") == simulated);
    }
}
