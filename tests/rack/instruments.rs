//! What is particular to one model or to the bench.

use lpt_tests::root;

use crate::program::{Program, assert_near};
use crate::rack::Rack;

#[test]
fn every_smu_model_obeys_ohms_law() {
    for models in [
        ["2601B", "2602B", "2604B"],
        ["2611B", "2612B", "2614B"],
        ["2634B", "2635B", "2410"],
        ["2601A", "2602A", "2611A"],
        ["2612A", "2635A", "2636A"],
        ["2450", "2460", "2470"],
    ] {
        let options = [1, 2, 3].map(|number| format!("--model=SMU{number}={}", models[number - 1]));
        let mut rack = Rack::small(&options.each_ref().map(String::as_str));
        let mut program = Program::start(&rack);
        for smu in ["SMU1", "SMU2", "SMU3"] {
            program.force(smu, -4.0);
            assert_near(program.value(&format!("limiti {smu} 0.02; forcev {smu} 15; intgi {smu}")), 15e-3);
            assert_near(program.value(&format!("forcei {smu} 2e-3; measv {smu}")), 2.0);
            let pulse = program.run(&format!("mpulse {smu} 3 0.01")).values;
            assert_near(pulse[1], 3e-3);
            assert_eq!(rack.settled("live"), "");
            assert_near(
                program.value(&format!("conpin {smu} 3; conpin GND 4; forcev {smu} 40; measi {smu}")),
                4e-8,
            );
        }
        rack.assert_well_treated();
    }
}

#[test]
fn a_4284a_on_a_chain_of_708bs() {
    let mut rack = Rack::small(&["--model=CMTR1=4284A", "--model=matrix=708B", "--no-tsp-link"]);
    let mut program = Program::start(&rack);
    program.run("conpin CMTR1 5; conpin CMTR1L 6; setmode CMTR1 KI_CVU_FREQ 1e6; forcev CMTR1 -12");
    assert_near(program.value("measc CMTR1"), 100e-12);
    assert_eq!(rack.control("live"), "CMTR1=-12V");
    rack.assert_well_treated();
}

#[test]
fn a_bound_smus_level_is_given_by_the_meter() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    assert_near(
        program.value("conpin CMTR1 5; conpin CMTR1L 6; insbind SMU1 CMTR1; forcev SMU1 7; measc CMTR1"),
        100e-12,
    );
    assert!(rack.control("live").contains("CMTR1=7V"));
    // The SMU carries none of the device's current, so its reading would be a wrong one.
    assert_eq!(program.fails("measi SMU1", "while it is bound"), -143);
    program.run("devint; conpin CMTR1 5; conpin CMTR1L 6; insbind SMU1 CMTR1");
    assert_eq!(program.fails("forcev SMU1 45", "its most is 40 V"), -200);
    program.run("devint");
    assert_eq!(rack.settled("live"), "");
    rack.assert_well_treated();
}

#[test]
fn a_burst_longer_than_the_81110a_can_count_is_sent_in_parts() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin PGU1A 1; conpin GND 2; pgu_height PGU1A 1; pgu_trig_burst PGU1 140000");
    let sent = rack.settled("transcript PGU1A");
    assert_eq!(sent.matches("*TRG").count(), 3);
    assert!(sent.contains(":TRIG:COUN 65536") && sent.contains(":TRIG:COUN 8928"), "{sent}");
    rack.assert_well_treated();
}

#[test]
fn a_connected_output_is_not_left_floating_while_its_twin_pulses() {
    let rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin PGU1A 1; conpin PGU1B 2; pgu_height PGU1A 1");
    assert_eq!(program.fails("pgu_trig PGU1", "PGU1B cannot hold its level"), -191);
}

#[test]
fn a_dmm_is_also_an_ammeter() {
    let mut rack = Rack::serve("tests/rack/small.cir", &[]);
    let calls = "conpin SMU1 1; conpin IMTR1 2; conpin IMTR1L GND; forcev SMU1 2; measi IMTR1";
    let mut program = Program::start(&rack);
    assert_near(program.value(calls), 2e-3);
    assert_eq!(program.value("rangei IMTR1 1e-3; measi IMTR1"), 1e22);
    rack.assert_well_treated();
}

/// Both clocks would count the burst's time if the emulator took it for busy time.
#[test]
fn a_burst_passes_once_on_the_emulators_clock() {
    let rack = Rack::serve("tests/rack/slow.cir", &[]);
    let mut program = Program::start(&rack);
    program.run("conpin PGU1A 1; conpin SMU1 2; conpin GND 3; forcei SMU1 0; rangev SMU1 2");
    program.run("pgu_load PGU1 9e5; pgu_height PGU1 2; pgu_period PGU1 1e-2; pgu_width PGU1 5e-3");
    // A mean of 1 V for 6 s of a 30 s time constant. Six more seconds would take 18 % off.
    let volts = program.value("pgu_trig_burst PGU1 600; measv SMU1");
    assert!((volts / (1.0 - (-0.2f64).exp()) - 1.0).abs() < 0.1, "{volts}");
}

/// A pump holds its charge, so its reading does not depend on when the host gets round to it.
#[test]
fn an_81110a_pumps_charge_as_the_simulators_pulser_does() {
    let pump = |mut program: Program, height: f64| {
        program.run("conpin PGU1A 3; conpin SMU1 4; conpin GND 5; forcei SMU1 0; rangev SMU1 20");
        program.run(&format!(
            "pgu_load PGU1 1e6; pgu_height PGU1 {height}; pgu_period PGU1 2e-6; pgu_width PGU1 1e-6"
        ));
        program.value("pgu_trig_burst PGU1 5000; measv SMU1")
    };
    for height in [8.0, -8.0] {
        let mut rack = Rack::serve("tests/lptlib/pulser.cir", &[]);
        let netlist = root().join("tests/lptlib/pulser.cir");
        let config = rack.sandbox.write("simulated.toml", format!("[simulation]\nnetlist = {netlist:?}\n"));
        let simulated = pump(Program::simulated(&rack.sandbox, config.to_str().unwrap()), height);
        let measured = pump(Program::start(&rack), height);
        // 5000 shares of 100 pF into 1 uF, from the swing less two diode drops.
        let expected = (8.0 - 2.0 * 0.57) * (1.0 - (-0.5f64).exp());
        assert!(
            (measured / expected - 1.0).abs() < 0.03 && (measured / simulated - 1.0).abs() < 0.005,
            "{measured}, {simulated}"
        );
        rack.assert_well_treated();
    }
}

#[test]
fn an_81110as_levels_follow_its_load_and_keep_within_its_limit() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    program.run("conpin PGU1B VMTR1 1; conpin GND VMTR1L 2");
    // Twice the level, divided between the source's 50 ohms and 1 kohm.
    assert_near(program.value("pgu_offset PGU1B 0 2; measv VMTR1"), 4.0 * 1000.0 / 1050.0);
    assert_near(program.value("pgu_load PGU1B 1000; pgu_offset PGU1B 0 -2; measv VMTR1"), -2.0);
    program.run("devint; conpin PGU1B 1; pgu_current_limit PGU1B 0.01");
    assert_eq!(program.fails("pgu_offset PGU1B 0 2", "cannot hold that to its limit"), -200);
    assert_eq!(rack.settled("live"), "");
    rack.assert_well_treated();
}

#[test]
fn an_81110as_outputs_come_on_only_at_zero() {
    let mut rack = Rack::small(&[]);
    Program::start(&rack).run("delay 0");
    let sent = rack.settled("transcript PGU1A");
    for n in [1, 2] {
        let (before, _) = sent.split_once(&format!(":OUTP{n} ON")).unwrap();
        assert!(before.rsplit_once("*RST").unwrap().1.contains(&format!(":VOLT{n}:LOW 0e0")), "{sent}");
    }
}

#[test]
fn a_bench_refuses_the_pulse_cards_calls_by_name() {
    let rack = Rack::small(&[]);
    let source = "#include \"keithley.h\"\nint main(void) { double seconds;\n\
                  return pg2_init(PMU1, 0) != -152 || pulse_exec(0) != -152 || pulse_exec_status(&seconds) != -152; }";
    let program = rack.sandbox.compile(rack.sandbox.write("pulses.c", source));
    let log = rack.sandbox.write("errors.log", "");
    let mut command = rack.drive(rack.sandbox.command(program));
    assert!(command.env("KI_KTXE_ERROR_LOG", &log).status().unwrap().success());
    let log = std::fs::read_to_string(log).unwrap();
    assert!(
        ["pg2_init belongs to the 4200", "pulse_exec belongs to"].iter().all(|text| log.contains(text)),
        "{log}"
    );
}
