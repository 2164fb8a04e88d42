//! Probers that are equipped, set up or left otherwise than usual, and the answers that they give then.

use crate::probers::{on_first_wafer, rack};
use crate::program::{Program, assert_near};

const WAFER_LOADED: i32 = 4;
const WAFER_REJECTED: i32 = 12;
const FEAT_NOT_SUPPORT: i32 = -1003;
const LOAD_ERROR: i32 = -1016;
const READ: &str = "PrChuck 1; conpin SMU1 1; conpin GND 2; forcev SMU1 1; measi SMU1";

#[test]
fn the_reference_is_the_die_under_the_probes_wherever_the_route_starts() {
    let mut rack = rack("SENTIO");
    let mut earlier = on_first_wafer(&rack);
    earlier.run("PrMove 3 2");
    earlier.end();
    rack.control("variant prober route-elsewhere");
    rack.control("variant prober first-subsite-off");
    let mut program = Program::start(&rack);
    assert_eq!(program.run("PrInit 10 8 0 0; PrStatus").values[..3], [1.0, 0.0, 0.0]);
    program.run("PrMove 1 0");
    assert_eq!(rack.control("chuck"), "4 2 down");
    // After a load, the first die of the route is the reference die.
    program.run("PrLoad; PrMove 1 0");
    assert_eq!(rack.control("chuck"), "-1 1 down");
}

#[test]
fn a_sentio_that_cannot_unload_is_not_loaded() {
    let mut rack = rack("SENTIO");
    on_first_wafer(&rack).end();
    rack.settled("clear-counts");
    rack.control("fault prober refuse=68 on unload_wafer");
    assert_eq!(Program::start(&rack).fails("PrLoad", "error 68"), LOAD_ERROR);
    assert!(!rack.control("transcript prober").contains("loader:load_wafer"));
}

#[test]
fn a_sentio_is_scanned_once_and_its_map_and_reader_are_left_alone() {
    let mut rack = rack("SENTIO");
    rack.control("variant prober second-station");
    rack.replace("cassettes = 1", "cassettes = 2");
    let mut program = on_first_wafer(&rack);
    assert_eq!(program.run("PrReadId").text, "SIM-02");
    assert_eq!(program.run("PrLoad; PrReadId").text, "SIM-05");
    program.end();
    let mut next = Program::start(&rack);
    assert_eq!(next.run("PrReadId").text, "SIM-05");
    let sent = rack.control("transcript prober");
    assert_eq!(
        ["scan_station", "set_index_size", "read_wafer_id"].map(|word| sent.matches(word).count()),
        [1, 0, 0]
    );
    next.run("PrInit 5 8 0 0");
    assert!(rack.control("transcript prober").contains("set_index_size 5000.000, 8000.000"));
}

#[test]
fn no_prober_is_ready_with_an_empty_chuck() {
    for model in ["UF", "P8", "EG40", "Velox", "SENTIO"] {
        let rack = rack(model);
        let mut program = Program::start(&rack);
        assert_eq!(program.run("PrInit 10 8 0 0; PrStatus").values[0], 0.0, "{model}");
        assert!(program.call("PrReadId").status < 0, "{model}");
    }
}

#[test]
fn ok_is_not_a_wafer_id() {
    let mut rack = rack("SENTIO");
    rack.control("variant prober no-id-reader");
    assert_eq!(on_first_wafer(&rack).expect("PrReadId", FEAT_NOT_SUPPORT).text, "");
}

#[test]
fn a_station_without_a_loader_says_so() {
    for model in ["Velox", "SENTIO"] {
        let mut rack = rack(model);
        rack.control("variant prober no-loader");
        let mut program = Program::start(&rack);
        for call in ["PrLoad", "PrGetWafer 1 2", "PrCassetteMap", "PrUnLoad"] {
            program.expect(call, FEAT_NOT_SUPPORT);
        }
    }
}

#[test]
fn a_velox_aligns_each_wafer_and_rejects_one_that_it_cannot() {
    let mut rack = rack("Velox");
    let mut program = on_first_wafer(&rack);
    let amps = program.value(READ);
    assert!((5e-4..2e-3).contains(&amps));
    assert_near(program.value(&format!("devint; PrChuck 0; PrAutoAlign; {READ}")), amps);
    rack.control("fault prober refuse=1234 on ProcessWafer");
    program.run("devint");
    program.expect("PrLoad", WAFER_REJECTED);
    program.expect("PrLoad", WAFER_LOADED);
    assert_eq!(program.run("PrReadId").text, "SIM-07");
    let sent = rack.control("transcript prober");
    assert_eq!(sent.matches("StepFirstDie:").count(), sent.matches("StepFirstDie:0 0").count());
}

#[test]
fn a_velox_is_not_moved_until_its_recipe_has_reached_the_first_die() {
    let aligned = on_first_wafer(&rack("Velox")).value(READ);
    let mut rack = rack("Velox");
    rack.control("variant prober slow-recipe");
    let mut program = on_first_wafer(&rack);
    assert_near(program.value(READ), aligned);
    program.run("devint; PrSetTime 1");
    program.fails("PrLoad", "not AtFirstDie");
    assert_eq!(rack.control("transcript prober").matches("StepFirstDie").count(), 1);
}

#[test]
fn after_an_unanswered_load_the_old_wafer_is_not_said_to_be_on_the_chuck() {
    for (model, load) in [("Velox", ":LoadWafer"), ("SENTIO", ":load_wafer")] {
        let mut rack = rack(model);
        let mut program = on_first_wafer(&rack);
        let in_process = program.run("PrCassetteMap").values[1];
        rack.control(&format!("fault prober drop on {load}"));
        assert!(program.call("PrLoad").status < 0, "{model}");
        assert_ne!(program.run("PrCassetteMap").values[1], in_process, "{model}");
    }
}

#[test]
fn a_velox_is_asked_whether_its_chuck_is_up() {
    let mut rack = rack("Velox");
    let mut earlier = on_first_wafer(&rack);
    earlier.run("PrChuck 1");
    earlier.end();
    let mut program = Program::start(&rack);
    assert_eq!(program.run("PrInit 10 8 0 0; PrStatus").values, [1.0, 0.0, 0.0, 1.0]);
    program.run("PrMove 1 1");
    assert_eq!(rack.control("chuck"), "1 1 up");
}

#[test]
fn a_velox_may_leave_out_a_colon_and_the_line_end() {
    let mut rack = rack("Velox");
    rack.control("variant prober terse");
    on_first_wafer(&rack).end();
    rack.control("variant prober unterminated");
    Program::start(&rack).run("PrChuck 1");
    assert_eq!(rack.control("chuck"), "0 0 up");
}

#[test]
fn a_ufs_notices_do_not_end_a_load_or_a_step() {
    let mut rack = rack("UF");
    rack.control("variant prober notices");
    let mut program = Program::start(&rack);
    program.run("PrInit 10 8 0 0");
    program.expect("PrLoad", WAFER_LOADED);
    program.expect("PrMove 2 1", 2);
    assert_eq!(rack.control("chuck"), "2 1 down");
    // A notice that nothing follows was the answer.
    rack.control("fault prober mute on JY");
    program.run("PrSetTime 1");
    program.expect("PrMove 1 1", 4);
}

#[test]
fn aligning_an_empty_chuck_loads_nothing() {
    let mut rack = rack("UF");
    assert!(Program::start(&rack).call("PrAutoAlign").status < 0);
    assert_eq!(rack.count("moves"), 0);
}

#[test]
fn a_prober_that_is_too_busy_to_be_polled_finishes_its_load() {
    let mut rack = rack("UF");
    rack.set_variable("STAND_IN_BUSY", "1");
    assert_eq!(on_first_wafer(&rack).run("PrReadId").text, "SIM-02");
}

#[test]
fn an_electroglas_moves_in_micrometres_even_if_no_die_size_was_set() {
    let mut rack = rack("EG40");
    let mut program = Program::start(&rack);
    let amps = program.value(&format!("PrInit 0 0 0 0; PrLoad; PrRelMove -1.5 2.5; {READ}"));
    assert!(
        (5e-4..2e-3).contains(&amps),
        "the probes missed the subsite: {}",
        rack.control("transcript prober")
    );
}
