//! Mistakes that other people's instrument drivers have made, each by its usual symptom.

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack};

#[test]
fn trap_01_a_late_answer_is_not_taken_for_the_next() {
    for smu in ["SMU1", "SMU3"] {
        let mut rack = Rack::small(&[]);
        rack.add_keys(smu, "timeout = 3");
        let mut program = Program::forcing(&rack, smu);
        rack.control(&format!("fault {smu} late"));
        assert_eq!(program.fails(&format!("measi {smu}"), "no answer came in time"), -239);
        program.run("devint");
        program.force(smu, 2.0);
    }
}

/// Sweeps levels that have line feeds among their eight bytes.
fn sweep_line_feeds(rack: &Rack) -> Program {
    let level = f64::from_le_bytes([0x0A, 0x0A, 0x0A, 0x0A, 0x0A, 0x0A, 0xF0, 0x3F]);
    let mut program = Program::forcing(rack, "SMU1");
    let currents = program.run(&format!("sweep {level:e} {level:e} 99")).values;
    currents[..100].iter().for_each(|amps| assert_near(*amps, level / 1e3));
    program
}

#[test]
fn trap_02_a_block_is_not_cut_at_a_line_feed() {
    sweep_line_feeds(&Rack::small(&[]));
    sweep_line_feeds(&Rack::small(&["--gpib"]).through(Library::Visa));
    sweep_line_feeds(&Rack::small(&["--gpib"]).through(Library::LinuxGpib));
}

#[test]
fn trap_03_the_line_feed_after_a_block_is_read() {
    let mut rack = Rack::small(&["--gpib"]).through(Library::Visa);
    let mut program = sweep_line_feeds(&rack);
    // Replies that end just before, at and just after the end of a block.
    for count in [31, 32, 33] {
        assert_eq!(program.run(&format!("forcev SMU1 2; bmeasi SMU1 {count} 0")).values.len(), count);
        assert_near(program.value("measi SMU1"), 2e-3);
    }
    rack.assert_well_treated();
}

#[test]
fn trap_04_measuring_leaves_a_2400s_limit_alone() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU3");
    program.run("setmode SMU3 KI_LIM_MODE 34; limiti SMU3 1e-6");
    (0..2).for_each(|_| assert_near(program.value("measi SMU3"), 1e-6));
    let sent = rack.settled("transcript SMU3");
    assert!(
        sent.contains(":READ?") && [";:MEAS", "\":MEAS", ":CONF"].iter().all(|word| !sent.contains(word)),
        "{sent}"
    );
}

#[test]
fn trap_05_nothing_is_sourced_under_a_limit_that_was_not_taken() {
    for smu in ["SMU1", "SMU3"] {
        let mut rack = Rack::small(&[]);
        let mut program = Program::start(&rack);
        program.run(&format!("conpin {smu} 1; conpin GND 2"));
        assert_eq!(program.fails(&format!("limitv {smu} 1e-5"), "E0230"), -230);
        program.run(&format!("devint; conpin {smu} 1; conpin GND 2"));
        rack.control(&format!("inject-error {smu} 1102 \"Parameter too small\""));
        program.call(&format!("limiti {smu} 1e-3"));
        program.call(&format!("forcev {smu} 5"));
        assert_eq!(rack.settled("live"), "");
        program.fails(&format!("measi {smu}"), "1102: Parameter too small");
    }
}

#[test]
fn trap_06_a_2400s_fields_are_fixed_and_counted() {
    let mut rack = Rack::small(&["--gpib"]).through(Library::Visa);
    let address = rack.address("SMU3").split("::").nth(1).unwrap().to_owned();
    let mut program = Program::forcing(&rack, "SMU3");
    program.run(&format!("kibsnd {address} -1 :FORM:ELEM\tCURR"));
    assert_eq!(program.fails("measv SMU3", "makes no sense"), -612);
    program.run("devint");
    program.force("SMU3", 2.0);
    assert_near(program.value("measv SMU3"), 2.0);
    rack.assert_well_treated();
}

#[test]
fn trap_07_the_sourced_quantity_gets_no_sense_range() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU3");
    assert_near(program.value("rangev SMU3 20; rangei SMU3 0.01; measv SMU3"), 1.0);
    assert_near(program.value("forcei SMU3 2e-3; measv SMU3"), 2.0);
    assert_near(program.value("limitv SMU3 1.9; forcei SMU3 1e-3; measi SMU3"), 1e-3);
    assert_near(program.value("forcev SMU3 3; measi SMU3"), 3e-3);
    rack.assert_well_treated();
}

#[test]
fn trap_08_both_kinds_of_compliance_are_reported() {
    let rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    for smu in ["SMU1", "SMU3"] {
        program.force(smu, 1.0);
        assert_eq!(program.value(&format!("limiti {smu} 1e-4; measi {smu}")), 7e22);
        assert_eq!(program.value(&format!("limitv {smu} 2; forcei {smu} 5e-3; measv {smu}")), 7e22);
        assert_near(program.value(&format!("forcei {smu} 1e-3; measv {smu}")), 1.0);
    }
}

#[test]
fn trap_09_picoampere_settings_keep_their_digits() {
    let rack = Rack::small(&[]);
    let mut program = Program::start(&rack);
    assert_near(program.value("conpin SMU1 3; conpin GND 4; forcei SMU1 1.2345e-12; measv SMU1"), 1.2345e-3);
}

#[test]
fn trap_10_every_attribute_exists_and_limits_hold() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU1");
    program.run("setmode SMU1 KI_LIM_MODE 34");
    assert_near(program.value("limitv SMU1 1.5; forcei SMU1 5e-3; measv SMU1"), 1.5);
    assert_near(program.value("limiti SMU1 2e-3; forcev SMU1 5; measi SMU1"), 2e-3);
    rack.assert_well_treated();
}

#[test]
fn trap_11_a_missing_channel_or_a_refused_sweep_is_an_error() {
    let mut rack = Rack::small(&[]);
    let mut program = Program::forcing(&rack, "SMU1");
    rack.control("inject-error SMU1 5028 \"Source autorange is on\"");
    assert_eq!(program.fails("sweep 0 1 10", "5028: Source autorange is on"), -612);
    program.end();

    rack.replace("channel = \"a\"\nnode = 2", "channel = \"b\"\nnode = 2");
    Program::start(&rack).fails("measi SMU1", "the instrument has no such channel");
}

#[test]
fn trap_12_a_script_may_outlast_the_timeout() {
    let mut rack = Rack::small(&["--time-scale", "1"]);
    rack.add_keys("SMU1", "timeout = 3");
    let mut program = Program::forcing(&rack, "SMU1");
    rack.settled("clear-counts");
    program.run("bmeasi SMU1 3 2").values.into_iter().for_each(|amps| assert_near(amps, 1e-3));
    assert_eq!(rack.count("messages SMU1"), 1, "nothing polls a busy instrument");
}

#[test]
fn trap_13_old_output_does_not_hide_the_identity() {
    let mut rack = Rack::small(&[]);
    for device in ["SMU1", "SMU3", "CMTR1", "VMTR1", "PGU1A", "matrix"] {
        rack.control(&format!("say {device} \"1.0e-3,2.0e-3,3.0e-3,4.0e-3\""));
        rack.control(&format!("inject-error {device} -410 \"Query INTERRUPTED\""));
    }
    let mut program = Program::forcing(&rack, "SMU1");
    program.force("SMU3", 2.0);
}

fn step_with_quirk(quirk: &str) {
    for library in [Library::LinuxGpib, Library::Visa] {
        let mut rack = Rack::small(&["--model", "prober=UF"]).through(library);
        rack.set_variable("STAND_IN_SRQ", quirk);
        // The answer is then never there at the first poll.
        rack.control("latency prober 20");
        let mut program = Program::start(&rack);
        program.run("PrInit 10 10 0 0; PrMove 2 1; PrChuck 1");
        assert_eq!(rack.control("chuck"), "2 1 up");
    }
}

#[test]
fn trap_14_an_unreported_service_request_is_found_by_polling() {
    step_with_quirk("never");
}

#[test]
fn trap_15_another_devices_service_request_is_not_ours() {
    step_with_quirk("always");
}

/// That Nagle's algorithm is off is checked beside the transport, which can see its socket.
#[test]
fn trap_16_each_message_is_one_write() {
    let mut rack = Rack::small(&["--gpib"]).through(Library::LinuxGpib);
    let mut program = Program::forcing(&rack, "SMU1");
    rack.settled("clear-counts");
    // On GPIB every write ends with EOI, so a message in two writes would arrive as two.
    assert_near(program.value("forcev SMU1 1.5; measi SMU1"), 1.5e-3);
    assert_eq!(rack.count("messages SMU1"), 2);
    rack.assert_well_treated();
}
