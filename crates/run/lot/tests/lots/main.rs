//! The lot's logic, against a fake tester.

mod fake;

use std::path::Path;

use lpt_kdf::judge::{Criteria, Tally};
use lpt_kdf::{Header, Mode, Run, Writer};
use lpt_lot::cassette::Slot;
use lpt_lot::{Die, Floor, Level, Lot, Opening, State, Step, StepState};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use fake::{Fake, Plan, reading};

const SLOTS: [i32; 2] = [1, 2];

/// Returns the lot, unless it was killed.
fn run(plan: &Plan, path: &Path, fuel: Option<usize>) -> Option<Lot<Fake>> {
    let header =
        Header { id: "L".into(), start_time: "then".into(), run: Some(Run::Unfinished), ..Header::default() };
    let mode = if path.exists() { Mode::Resume } else { Mode::Create };
    let mut state = State::default();
    *state.slots.edit() =
        SLOTS.map(|it| Slot { label: it.to_string(), key: it as usize, ..Slot::default() }).into();
    let mut lot = Lot::new(Fake::new(plan, Writer::open(path, &header, mode).unwrap(), fuel), state);
    let mut outcome = lot.begin(Some(Opening { path: path.to_owned(), mode })).map(|()| true);
    while let Ok(true) = outcome {
        outcome = lot.test_next_wafer();
    }
    if let Err(stop) = outcome {
        assert_eq!(stop.to_string(), "kill returned KI_ABORT");
        return None;
    }
    let (is_complete, mut writer) = (!lot.state.abort.gives_up(Level::Lot), lot.floor.writer.take().unwrap());
    writer
        .set_run(if is_complete { Run::Complete } else { Run::Unfinished })
        .and_then(|()| writer.close())
        .unwrap();
    lot.end_record(is_complete).unwrap();
    Some(lot)
}

/// The lot file, without the room that an unfinished one keeps in its header.
fn text(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    text.split_inclusive('\n').filter(|line| !line.starts_with("##") && line.trim() != "#").collect()
}

fn logged(plan: &Plan) -> (String, Lot<Fake>, Tally) {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("L.kdf");
    let lot = run(plan, &path, None).unwrap();
    let criteria =
        |_: &_, id: &str| -> Option<Criteria> { lot.floor.limit(id).map(|limit| limit.criteria()) };
    let tally = Tally::of_lot_under(&path, |_| true, criteria).unwrap();
    (text(&path), lot, tally)
}

/// Macros whose names end in an even digit are on subsite A, and the others on B.
fn step(x: i32, y: i32, name: &str) -> Step {
    let is_even = name.bytes().last().unwrap().is_multiple_of(2);
    let (subsite, offset) = if is_even { ("A", (0.0, 0.0)) } else { ("B", (1.0, 0.0)) };
    let die = Die { id: format!("{x}{y}").into(), x: x as f32, y: y as f32 };
    Step { die, subsite: subsite.into(), offset, macro_file: name.into(), state: StepState::On }
}

fn row(xs: &[i32], macros: &[&str]) -> Plan {
    let steps = xs.iter().flat_map(|&x| macros.iter().map(move |name| step(x, 0, name))).collect();
    Plan { steps, actions: macros.iter().map(|&name| (name.to_owned(), "N")).collect(), ..Plan::default() }
}

#[test]
fn each_die_logs_its_own_readings_from_half_the_touchdowns() {
    // Against the second site's direction, the first pair of a wafer is not shared.
    for (xs, touchdowns) in [([0, 1, 2, 3, 4, 5], 3), ([0, 2, 4, 1, 3, 5], 3), ([5, 4, 3, 2, 1, 0], 4)] {
        let (text, lot, _) = logged(&Plan { offset: Some((1, 0)), ..row(&xs, &["s0", "m1", "l2"]) });
        assert_eq!(lot.floor.touchdowns, touchdowns * SLOTS.len(), "{xs:?}");
        let values: Vec<f32> =
            text.lines().filter_map(|line| line.strip_prefix("l2,")?.parse().ok()).collect();
        let expected: Vec<f32> =
            SLOTS.iter().flat_map(|&slot| xs.map(|x| reading(slot, x as f32, 0.0))).collect();
        assert_eq!(values, expected);
    }
}

#[test]
fn an_abort_leaves_gaps_that_never_pass() {
    // The sites that the fake's access points log have no results, and so no verdict.
    for (action, passed, incomplete, is_wafer_cut) in
        [("N", 3, 0, false), ("SS", 3, 1, false), ("5", 1, 3, false), ("S", 3, 1, false), ("W", 1, 1, true)]
    {
        let mut plan = Plan { bad: vec!["10".to_owned()], ..row(&[0, 1, 2, 3], &["m0", "m2", "m1"]) };
        plan.actions.insert("m0".to_owned(), action);
        let tally = logged(&plan).2;
        let (wafer, dies) = (&tally.wafers()[0], tally.wafers()[0].dies());
        assert_eq!(
            (dies.last.passed, dies.incomplete, wafer.gap.is_some()),
            (passed, incomplete, is_wafer_cut),
            "{action}"
        );
    }
}

#[test]
fn a_lot_without_its_record_is_resumed_from_its_sites() {
    let plan = row(&[0, 1, 2], &["m0", "m1"]);
    let unbroken = logged(&plan).0;
    for fuel in 0.. {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("L.kdf");
        if run(&plan, &path, Some(fuel)).is_some() {
            return assert!(fuel > 50);
        }
        std::fs::remove_file(directory.path().join("L.resume")).unwrap();
        run(&plan, &path, None);
        assert_eq!(text(&path), unbroken, "killed after {fuel} access points");
    }
}

fn plans() -> impl Strategy<Value = Plan> {
    let macros =
        prop::collection::vec((prop::sample::select(&['m', 'm', 's', 'l', 'c']), 0..2, 0..12_usize), 1..5);
    let places: Vec<(i32, i32)> = (0..4).flat_map(|x| [(x, 0), (x, 1)]).collect();
    let dies = prop::sample::subsequence(places, 2..=8).prop_shuffle();
    let details = prop::collection::vec((prop::bool::weighted(0.25), any::<u8>(), any::<u8>()), 8);
    (macros, dies, details, 0..8, 0..8).prop_map(|(macros, dies, details, unreachable, unloadable)| {
        let mut plan = Plan { unloadable_slot: Some(unloadable), ..Plan::default() };
        plan.unreachable_subsite = (unreachable == 0).then(|| "B".to_owned());
        let name = |index: usize| format!("{}{index}{}", macros[index].0, macros[index].1);
        for (index, &(.., action)) in macros.iter().enumerate() {
            plan.actions.insert(name(index), ["SS", "5", "S", "S", "W", "L"].get(action).unwrap_or(&"N"));
        }
        for (&(x, y), (is_bad, a, b)) in dies.iter().zip(details) {
            // A quarter of the macros are not on this die's patterns.
            let own = (0..macros.len()).filter(|index| (a | b) >> index & 1 == 1);
            plan.steps.extend(own.map(|index| step(x, y, &name(index))));
            plan.bad.extend(is_bad.then(|| format!("{x}{y}")));
        }
        plan
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(530), failure_persistence: None, ..Default::default() })]

    #[test]
    fn two_sites_log_what_one_does_and_stress_each_die_in_its_own_order(plan in plans(), offset in prop::sample::select(&[(1, 0), (-1, 0), (0, 1)])) {
        let (single, alone, _) = logged(&plan);
        let (dual, paired, _) = logged(&Plan { offset: Some(offset), ..plan.clone() });
        prop_assert_eq!(dual, single);
        // A die may have been measured before an earlier die's abort took it, or some of its macros, off the plan.
        let may_differ = plan.actions.values().any(|action| ["5", "W", "L"].contains(action));
        // A run made ahead that does not hold may also have been taken for one that lets its die go on.
        if !may_differ && !plan.actions.iter().any(|(name, &action)| name.starts_with('l') && action != "N") {
            prop_assert_eq!(paired.floor.stressed, alone.floor.stressed);
        }
    }

    #[test]
    fn a_lot_killed_again_and_again_ends_as_an_unbroken_one(
        plan in plans(),
        offset in prop::option::of(Just((1, 0))),
        fuels in prop::collection::vec(0..60_usize, 1..6),
    ) {
        let (plan, directory) = (Plan { offset, ..plan }, tempfile::tempdir().unwrap());
        let path = directory.path().join("L.kdf");
        fuels.into_iter().map(Some).chain([None]).find_map(|fuel| run(&plan, &path, fuel));
        prop_assert_eq!(text(&path), logged(&plan).0);
    }
}
