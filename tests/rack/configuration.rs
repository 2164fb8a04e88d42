//! The bench keys of `tester.toml`.

use lpt_tests::{Run, root};

use crate::program::{Program, assert_near};
use crate::rack::Rack;

#[test]
fn a_mistake_is_named_with_its_line_before_anything_is_sent() {
    let mut rack = Rack::small(&["--model=prober=Velox"]);
    let good = rack.sandbox.read("rack.toml");
    for (old, new, cause) in [
        ("channel = \"b\"", "chanel = \"b\"", "unknown field `chanel`"),
        ("channel = \"b\"", "channel = \"c\"", "`channel` must be"),
        ("channel = \"b\"", "channel = \"A\"", "SMU1 and SMU2 are the same channel"),
        ("node = 2", "node = 65", "`node` must be from 1 to 64"),
        ("node = 2", "timeout = 0", "`timeout` must be above 0"),
        ("node = 2", "transport = \"linux-gpib\"", "cannot reach this kind of `address`"),
        ("node = 2", "terminals = \"rear\"", "the 2657A has no `terminals`"),
        ("node = 2", "parity = \"mark\"", "`parity` must be none, odd or even"),
        ("node = 2", "data_bits = 9", "`data_bits` must be 7 or 8"),
        ("node = 2", "stop_bits = 2", "the keys of a serial port need"),
        ("max_voltage = 3030", "max_voltage = nan", "`max_voltage` must be above 0"),
        ("::SOCKET", ":SOCKET", "is not an address"),
        ("\"E4980A\"", "\"4210-CVU\"", "set `model` to E4980A or E4980AL or 4284A"),
        ("\"707B\"", "\"708B\"", "there is no slot 2"),
        ("\ncolumn = ", "\n# column = ", "`column` is missing"),
        ("\ncolumn = ", "\ncolumn = 3 # ", "SMU1 and pin 3 are both on column 3"),
        ("\ncolumn = ", "\ncolumn = 9", "which no card has"),
        ("cards = [", "pin_columns = [1, 2]\ncards = [", "a column for each of the 8 pins"),
        ("\"Velox\"", "\"Nucleus\"", "the `model` of a bench prober"),
        ("cassettes = 1", "die_quadrant = 5", "a quadrant is from 1 to 4"),
    ] {
        rack.edit(|_| good.clone());
        rack.replace(old, new);
        let report = rack.drive(rack.sandbox.kte()).arg("doctor").finish().failed_with(cause);
        let line = report.stderr.split_once("rack.toml:").unwrap().1.split(':').next().unwrap();
        assert!(report.status.code() == Some(2) && line.parse::<u32>().unwrap() > 1, "{}", report.stderr);
    }
    assert_eq!(Program::start(&rack).fails("measi SMU1", "a quadrant is from 1 to 4"), -88);
    assert_eq!(rack.count("messages all"), 0);
}

#[test]
fn another_model_than_the_configured_one_is_sent_no_settings() {
    let mut rack = Rack::small(&[]);
    rack.replace("\"2400\"", "\"2410\"");
    let mut program = Program::start(&rack);
    assert_eq!(program.fails("measi SMU1", "configured as 2410"), -88);
    program.end();
    assert!(!rack.settled("transcript SMU3").contains(':'));
}

#[test]
fn pins_can_be_on_any_columns() {
    let rack = Rack::small(&[]);
    rack.add_keys("matrix", "pin_columns = [7, 8, 3, 4, 5, 6, 1, 2]");
    assert_near(
        Program::start(&rack).value("conpin SMU1 1; conpin GND 2; forcev SMU1 1; measi SMU1"),
        0.5e-3,
    );
}

/// The manual's configuration, with its addresses turned into the emulator's, runs the manual's program.
#[test]
fn the_manuals_first_measurement_works() {
    let manual = std::fs::read_to_string(root().join("docs/guides/real-hardware.md")).unwrap();
    let block = |language: &str| {
        manual.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let rack = Rack::serve("tests/rack/manual.toml", &[]);
    let config = block("toml")
        .replace("TCPIP0::192.0.2.10::5025::SOCKET", &rack.address("SMU1"))
        .replace("TCPIP0::192.0.2.11::5025::SOCKET", &rack.address("matrix"));
    assert!(
        config.lines().filter(|line| line.starts_with("address")).all(|line| line.contains("::127.0.0.1::"))
    );
    rack.edit(|_| config);
    rack.drive(rack.sandbox.kte()).arg("doctor").succeed();
    let program = rack.sandbox.compile(rack.sandbox.write("first.c", block("c")));
    assert_eq!(rack.drive(rack.sandbox.command(program)).succeed().stdout, "1000 ohms\n");
}
