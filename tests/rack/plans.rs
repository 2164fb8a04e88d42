//! `ktxe` on each make of prober. They differ in whether they map a cassette and load by slot.

use std::process::Command;

use lpt_tests::{Run, root};

use crate::program::Program;
use crate::rack::{Library, Rack};

/// The engine tests' plan on pads A alone, since the P8 cannot move within a die.
fn project(model: &str) -> Rack {
    let rack = Rack::serve("tests/engine/project/tester.toml", &[&format!("--model=prober={model}")])
        .through(Library::LinuxGpib);
    let sources = ["tests/engine/project/.", "tests/engine/usrlib"].map(|source| root().join(source));
    rack.sandbox.command("cp").arg("-R").args(sources).arg(".").succeed();
    rack.sandbox.kte().env("KI_KULT_PATH", "usrlib").args(["build", "testlib"]).succeed();
    rack.sandbox.write("wafer.wpf", rack.sandbox.read("wafer.wpf").replace("b.ktm,GRID\n", ""));
    rack
}

fn ktxe(rack: &Rack) -> Command {
    let mut ktxe = rack.drive(rack.sandbox.ktxe());
    ktxe.env("KI_KULT_PATH", "usrlib").args(["-cpf", "lot.cpf", "-i", "L1"]);
    ktxe
}

/// Each wafer's id, with its sites' resistances to the nearest ten ohms.
fn logged(rack: &Rack) -> Vec<(String, Vec<f64>)> {
    let lot = rack.sandbox.read("L1.kdf");
    let tens = |line: &str| Some((line.strip_prefix("ra,")?.parse::<f64>().unwrap() / 10.0).round() * 10.0);
    let wafers = lot.split_once("<EOH>\n").unwrap().1.split_terminator("<EOW>\n");
    wafers
        .map(|wafer| (wafer.split(',').next().unwrap().to_owned(), wafer.lines().filter_map(tens).collect()))
        .collect()
}

/// The tester's cassette. The second site of its second wafer has another kilohm in parallel.
fn cassette() -> Vec<(String, Vec<f64>)> {
    [("OCR-1", 1000.0), ("OCR-2", 500.0), ("OCR-4", 1000.0)]
        .map(|(id, second)| (id.to_owned(), vec![1000.0, second, 1000.0, 1000.0]))
        .into()
}

#[test]
fn every_prober_tests_the_whole_cassette() {
    for model in ["UF", "P8", "EG40", "Velox", "SENTIO"] {
        let mut rack = project(model);
        ktxe(&rack).succeed();
        assert_eq!(logged(&rack), cassette(), "{model}");
        assert_eq!(rack.control("outputs"), "", "{model}");
        assert_eq!(rack.control("hot-switches"), "0", "{model}");
    }
}

#[test]
fn a_slot_that_the_prober_cannot_fetch_is_never_replaced_by_another() {
    for model in ["P8", "EG40"] {
        let rack = project(model);
        // With no operator, only real hardware gives the safe answer to "load this wafer".
        rack.replace("simulated = true", "");
        ktxe(&rack).args(["--slots", "2"]).finish().failed_with("the wafer in slot 2 was not loaded");
        assert!(!rack.sandbox.read("L1.slots-02.kdf").contains("ra,"), "{model}");
    }
}

#[test]
fn an_unanswered_load_is_not_repeated() {
    let mut rack = project("EG40");
    rack.control("fault prober garbled on HW");
    rack.sandbox.write("answers", "continue\n");
    let run = ktxe(&rack).env("LPT_ANSWERS", "answers").succeed();
    assert!(run.stderr.contains("Continue once the first untested wafer is on the chuck"), "{run:#?}");
    assert_eq!(logged(&rack), cassette());
}

/// The plan's last site is one die above its reference die. This operator leaves the probes there, so the second
/// wafer's sites lie one die higher.
#[test]
fn after_a_load_by_hand_the_die_under_the_probes_is_the_reference_die() {
    for model in ["SENTIO", "Velox"] {
        let mut rack = project(model);
        Program::start(&rack).run("PrLoad");
        rack.control("variant prober no-loader");
        rack.sandbox.write("answers", "continue\ncontinue\ncancel\n");
        ktxe(&rack).env("LPT_ANSWERS", "answers").succeed();
        assert_eq!((logged(&rack).len(), rack.control("chuck")), (2, "0 2 down".to_owned()), "{model}");
    }
}

#[test]
fn a_lost_wafer_id_is_asked_for_again() {
    let mut rack = project("Velox");
    rack.control("fault prober garbled on WaferID");
    let run = ktxe(&rack).succeed();
    assert!(run.stderr.contains("PrReadId"), "{run:#?}");
    assert_eq!(logged(&rack), cassette());
}
