//! Each make of prober puts the probes where the simulated one does.

use lpt_tests::Sandbox;

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack};

const WAFER: &str = "tests/rack/wafer.toml";
const MODELS: [&str; 5] = ["UF", "P8", "EG40", "Velox", "SENTIO"];
const WAFER_LOADED: i32 = 4;
const CASSETTE_COMPLETE: i32 = 8;
const FEAT_NOT_SUPPORT: i32 = -1003;
const MOVE_FAIL: i32 = -1014;
const TIME_GONE: i32 = -1020;

pub fn rack(model: &str) -> Rack {
    let library = if model == "EG40" { Library::Visa } else { Library::LinuxGpib };
    Rack::serve(WAFER, &[&format!("--model=prober={model}")]).through(library)
}

pub fn on_first_wafer(rack: &Rack) -> Program {
    let mut program = Program::start(rack);
    program.run("PrInit 10 8 0 0; PrLoad");
    program
}

/// Probes the whole cassette. Returns each wafer's id, and the prober's status and the current at each stop.
fn probe_lot(mut program: Program, can_shift: bool) -> Vec<(String, Vec<f64>, f64)> {
    let mut moves = vec!["PrChuck 1", "PrMove 6 -2", "PrChuck 0; PrMove 3 -5; PrChuck 1"];
    if can_shift {
        moves.extend([
            "PrRelMove 1.5 -2.5",
            "PrRelReturn",
            "PrRelMove 1.5 -2.5; PrMove 4 -5",
            "PrAbsMove 21.5 -10.5",
        ]);
    }
    let mut found = Vec::new();
    program.run("PrInit 10 8 5 -3; PrSetQuadrant 3");
    while program.run("PrLoad").status == WAFER_LOADED {
        let id = program.run("PrReadId").text;
        for calls in &moves {
            let status = program.run(&format!("{calls}; PrStatus")).values;
            found.push((
                id.clone(),
                status,
                program.value("conpin SMU1 1; conpin GND 2; forcev SMU1 1; measi SMU1"),
            ));
            program.run("devint");
        }
    }
    assert_eq!(found.len(), 3 * moves.len());
    found
}

fn agrees_with_the_simulator(model: &str) {
    let (mut rack, can_shift) = (rack(model), model != "P8");
    let expected = probe_lot(Program::simulated(&Sandbox::new(), WAFER), can_shift);
    assert!(expected.iter().all(|(_, _, amps)| (5e-4..2e-3).contains(amps)), "{expected:?}");
    for (found, expected) in probe_lot(Program::start(&rack), can_shift).into_iter().zip(expected) {
        assert_eq!((found.0, found.1), (expected.0, expected.1));
        assert_near(found.2, expected.2);
    }
    assert_eq!(rack.control("hot-switches"), "0");
}

#[test]
fn accretech() {
    agrees_with_the_simulator("UF");
}

#[test]
fn tel() {
    agrees_with_the_simulator("P8");
}

#[test]
fn electroglas() {
    agrees_with_the_simulator("EG40");
}

#[test]
fn velox() {
    agrees_with_the_simulator("Velox");
}

#[test]
fn sentio() {
    agrees_with_the_simulator("SENTIO");
}

#[test]
fn what_a_prober_lacks_is_not_supported_and_moves_nothing() {
    for model in MODELS {
        let mut rack = rack(model);
        let mut program = on_first_wafer(&rack);
        let moves = rack.settled("moves");
        program.expect("PrSmifLock 1 0", FEAT_NOT_SUPPORT);
        match model {
            "P8" => {
                ["PrRelMove 1 1", "PrAbsMove 1 1", "PrGetWafer 1 5", "PrUnLoad", "PrSetChuckTemp 85"].to_vec()
            }
            "EG40" => ["PrGetWafer 1 5", "PrCassetteMap", "PrQueryChuckTemp"].to_vec(),
            _ => ["PrProfile"].to_vec(),
        }
        .into_iter()
        .for_each(|call| drop(program.expect(call, FEAT_NOT_SUPPORT)));
        assert_eq!(rack.settled("moves"), moves, "{model}");
    }
}

#[test]
fn a_move_off_the_wafer_fails_and_the_next_works() {
    for model in MODELS {
        let mut rack = rack(model);
        let mut program = on_first_wafer(&rack);
        program.expect("PrMove 50 0", MOVE_FAIL);
        program.run("PrMove -2 1");
        assert_eq!(rack.control("chuck"), "-2 1 down", "{model}");
    }
}

#[test]
fn slots_can_be_mapped_skipped_and_chosen_and_the_chuck_heated() {
    for model in ["UF", "Velox", "SENTIO"] {
        let rack = rack(model);
        let mut program = Program::start(&rack);
        let (empty, unprobed) = (3.0, 4.0);
        let map = program.run("PrInit 10 8 0 0; PrCassetteMap").values;
        assert_eq!(map[..8], [empty, unprobed, empty, empty, unprobed, empty, unprobed, empty], "{model}");
        assert_eq!(program.run("PrSetSlotStatus 1 2 1; PrLoad; PrReadId").text, "SIM-05");
        assert_eq!(program.run("PrGetWafer 1 7; PrReadId").text, "SIM-07");
        assert_eq!(program.value("PrSetChuckTemp -12.5; PrQueryChuckTemp"), -12.5);
        program.expect("PrLoad", CASSETTE_COMPLETE);
    }
}

#[test]
fn a_wafer_that_an_earlier_program_left_is_unloaded_first() {
    let mut rack = rack("SENTIO");
    on_first_wafer(&rack).end();
    rack.settled("clear-counts");
    assert_eq!(Program::start(&rack).run("PrGetWafer 1 7; PrReadId").text, "SIM-07");
    assert!(
        rack.control("transcript prober").split_once("loader:load_wafer").unwrap().0.contains("unload_wafer")
    );
}

#[test]
fn an_unanswered_motion_is_not_repeated() {
    let check = |model: &str, marker: &str| {
        let mut rack = rack(model);
        let mut program = on_first_wafer(&rack);
        let before = rack.count("moves");
        rack.control(&format!("fault prober late on {marker}"));
        program.run("PrSetTime 3");
        program.expect("PrMove 2 1", TIME_GONE);
        assert_eq!(
            (rack.count("moves") - before, rack.control("chuck")),
            (1, "2 1 down".to_owned()),
            "{model}"
        );
        // Its answer has come by now, and must not pass for that of the next.
        program.run("PrSetTime 300");
        program.expect("PrRelMove 1 1", MOVE_FAIL);
        assert_eq!(program.run("PrMove -1 3; PrChuck 1; PrStatus").values, [1.0, -1.0, 3.0, 1.0], "{model}");
        assert_eq!(rack.control("chuck"), "-1 3 up");
    };
    std::thread::scope(|scope| {
        for (model, marker) in MODELS.into_iter().zip(["JY", "b0", "MOX", "StepNextDie", "step_die"]) {
            scope.spawn(move || check(model, marker));
        }
    });
}

#[test]
fn a_dropped_or_garbled_answer_fails_one_call() {
    for (model, fault) in [
        ("Velox", "drop"),
        ("Velox", "garbled"),
        ("SENTIO", "drop"),
        ("SENTIO", "garbled"),
        ("EG40", "garbled"),
    ] {
        let mut rack = rack(model);
        let mut program = on_first_wafer(&rack);
        rack.control(&format!("fault prober {fault}"));
        assert!(program.call("PrMove 1 1").status < 0, "{model} {fault}");
        program.run("PrMove 2 2");
        assert_eq!(rack.control("chuck"), "2 2 down");
    }
}

#[test]
fn a_probers_own_axes_can_be_configured() {
    let mut rack = rack("Velox");
    rack.add_keys("prober", "die_quadrant = 4\nmove_quadrant = 2");
    on_first_wafer(&rack).run("PrMove 2 1; PrRelMove 0.25 0.5");
    assert!(rack.control("chuck").starts_with("2 -1 "));
    assert!(rack.control("transcript prober").contains("MoveChuck:-250 500 R Y"));
}

#[test]
fn a_module_can_speak_the_probers_own_protocol() {
    let mut rack = rack("UF");
    let mut program = on_first_wafer(&rack);
    assert_eq!(&program.run("PrWriteRead ku").text[18..28], "1000008000");
    assert_eq!(program.value("PrWriteReadSRQ Z"), 67.0);
    rack.control("srq prober 87");
    // A byte that came between commands is kept for the program.
    program.run("PrMove 1 0");
    assert_eq!([(); 2].map(|()| program.call("PrSerialPoll").status), [87, 0]);
    assert_eq!(rack.control("chuck"), "1 0 up");
}

#[test]
fn a_recipe_name_cannot_carry_a_second_argument() {
    let mut rack = rack("SENTIO");
    let mut program = on_first_wafer(&rack);
    assert!(program.call("PrLoadProduct logic,True").status < 0);
    program.run("PrLoadProduct logic");
    assert_eq!(rack.control("transcript prober").matches("open_project").count(), 1);
}

#[test]
fn a_prbcnfg_file_can_name_the_prober() {
    let mut rack = rack("UF");
    rack.move_to_board(std::process::id() as u8 % 16);
    let address = rack.address("prober");
    let (board, primary) =
        address.trim_start_matches("GPIB").trim_end_matches("::INSTR").split_once("::").unwrap();
    rack.edit(|config| {
        format!(
            "{}[gpib]{}",
            config.split_once("[prober]").unwrap().0,
            config.split_once("[gpib]").unwrap().1
        )
    });
    Program::start(&rack).fails("PrChuck 0", "no [prober] table");
    let keys =
        ["PROBTYPE=TSK9", "IO_MODE=GPIB", &format!("GPIB_UNIT={board}"), &format!("GPIB_ADDRESS={primary}")];
    let file = rack.sandbox.write("prbcnfg.dat", keys.map(|key| format!("PROBER_1_{key}\n")).concat());
    rack.set_variable("KI_PRB_CONFIG", file.to_str().unwrap());
    on_first_wafer(&rack).run("PrMove 1 2");
    assert_eq!(rack.control("chuck"), "1 2 down");
}
