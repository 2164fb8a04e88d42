//! The statistics of simulated lots, and the prober under any sequence of commands.

use std::path::Path;
use std::sync::Arc;

use lpt_circuit::Netlist;
use lpt_instrument::prober::{Prober, ProberCommand as Command, ProberReply, Slot, SlotState};
use lpt_wafer::{Fault, SimulatedProber, Touchdown};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const NETLIST: &str = "title\n.param a=100 b=100\nR1 p1 p2 {a}\nR2 p2 p3 {b}\n";
const VARIED: &str =
    "vary.a = { lot_sigma = 0.01, wafer_sigma = 0.01, die_sigma = 0.01, subsite_sigma = 0.01 }
                      defect = [{ kind = 'open', probability = 0.5 }]";

fn prober(wafer_keys: &str, prober_keys: &str, seed: u64) -> SimulatedProber {
    let wafer = toml::from_str(&format!("netlist = 'n'\ndiameter_mm = 200\ndie_mm = [2, 2]\n{wafer_keys}"));
    let mut load = |name: &str| Netlist::parse(NETLIST, Path::new(name)).map(Arc::new);
    SimulatedProber::new(&wafer.unwrap(), &toml::from_str(prober_keys).unwrap(), seed, &mut load).unwrap()
}

fn visit(prober: &mut SimulatedProber, lot: &str, slot: u8, (x, y): (i32, i32), x_mm: f64) -> Touchdown {
    let load = Command::LoadSlot(Slot { cassette: 1, slot });
    let moves = [Command::MoveToDie { x, y }, Command::MoveBy { x_mm, y_mm: 0.0 }, Command::Contact];
    for command in [Command::NameLot(lot.into()), load].iter().chain(&moves) {
        prober.execute(command).unwrap();
    }
    prober.touchdown((0, 0)).unwrap()
}

fn value(touchdown: &Touchdown) -> f64 {
    touchdown.device.parameters[0].1
}

fn identity(touchdown: &Touchdown) -> (f64, Vec<Fault>, u64) {
    (value(touchdown), touchdown.faults.clone(), touchdown.seed)
}

/// 2500 draws put the mean within 0.08 sigma, and sigma within 6 %, at four standard errors.
#[track_caller]
fn assert_normal(draws: impl Iterator<Item = f64>, mean: f64, sigma: f64) {
    let scores: Vec<f64> = draws.map(|draw| (draw - mean) / sigma).collect();
    let moment = |power| scores.iter().map(|score| score.powi(power)).sum::<f64>() / scores.len() as f64;
    let (offset, spread, kurtosis) = (moment(1), moment(2).sqrt(), moment(4) / moment(2).powi(2));
    let normal = offset.abs() < 0.08 && (spread - 1.0).abs() < 0.06 && (kurtosis - 3.0).abs() < 0.4;
    assert!(normal, "{offset} {spread} {kurtosis}");
}

#[test]
fn each_level_has_its_sigma_and_is_shared_by_all_below_it() {
    for (level, key) in ["lot_sigma", "wafer_sigma", "die_sigma", "subsite_sigma"].iter().enumerate() {
        let mut prober = prober(&format!("vary.A = {{ {key} = 0.05 }}"), "", 1);
        let mut at = |lot: i32, [slot, x, offset]: [i32; 3]| {
            value(&visit(&mut prober, &lot.to_string(), slot as u8, (x, 0), 0.1 * f64::from(offset)))
        };
        assert_normal((0..2500).map(|lot| at(lot, [1, 0, 0])), 100.0, 5.0);
        let here = at(0, [1, 0, 0]);
        let shared = [[2, 0, 0], [1, 1, 0], [1, 0, 1]].map(|place| at(0, place) == here);
        assert_eq!(shared, [level < 1, level < 2, level < 3], "{key}");
    }
}

#[test]
fn scales_apply_and_parameters_are_independent() {
    let keys =
        "vary.a = { scale = 'absolute', die_sigma = 3 }\nvary.b = { scale = 'decades', die_sigma = 0.5 }";
    let mut prober = prober(keys, "", 1);
    let dies = (0..2500).map(|n| visit(&mut prober, "L", 1, (n % 50 - 25, n / 50 - 25), 0.0));
    let pairs: Vec<_> = dies.map(|die| (value(&die), die.device.parameters[1].1.log10())).collect();
    assert_normal(pairs.iter().map(|pair| pair.0), 100.0, 3.0);
    assert_normal(pairs.iter().map(|pair| pair.1), 2.0, 0.5);
    assert_normal(pairs.iter().map(|(a, b)| a + 8.0 * b), 116.0, 5.0);
}

#[test]
fn defects_come_at_their_rate_and_more_often_at_the_edge() {
    let mut prober =
        prober("defect = [{ kind = 'short', probability = 0.1, edge_factor = 5, ohms = 7 }]", "", 1);
    for (x, expected) in [(0, 0.1), (25, 0.2), (50, 0.5f64)] {
        let faults: Vec<Fault> =
            (0..2500).flat_map(|lot| visit(&mut prober, &lot.to_string(), 1, (x, 0), 0.0).faults).collect();
        let error = (expected * (1.0 - expected) / 2500.0).sqrt();
        assert!((faults.len() as f64 / 2500.0 - expected).abs() < 4.0 * error, "{x}: {}", faults.len());
        assert!([[1, 2], [2, 3]].iter().all(|&pins| faults.contains(&Fault::Short { pins, ohms: 7.0 })));
    }
}

#[test]
fn the_seed_changes_the_lot_and_a_second_site_sees_its_own_die() {
    let (mut first, mut second) = (prober(VARIED, "", 1), prober(VARIED, "", 2));
    let neighbour = visit(&mut first, "L", 1, (4, 1), 0.0);
    assert_ne!(value(&neighbour), value(&visit(&mut second, "L", 1, (4, 1), 0.0)));
    visit(&mut first, "L", 1, (3, 1), 0.0);
    assert_eq!(identity(&first.touchdown((1, 0)).unwrap()), identity(&neighbour));
    assert!(first.touchdown((50, 0)).is_none());
}

#[test]
fn motions_cost_the_configured_time() {
    let timing =
        "timing = { load_s = 8, align_s = 2, unload_s = 4, z_s = 0.5, move_s = 1, move_s_per_mm = 0.25 }";
    let mut prober = prober("", &format!("align_on_load = false\n{timing}"), 1);
    let mut cost = |command| prober.execute(&command).ok().map(|_| prober.take_elapsed());
    assert_eq!(cost(Command::LoadNext { cassette: None }), Some(8.0));
    assert_eq!(cost(Command::Contact), None, "the wafer is not aligned yet");
    assert_eq!(cost(Command::Align), Some(2.0));
    assert_eq!(cost(Command::Contact), Some(0.5));
    assert_eq!(cost(Command::MoveToDie { x: 3, y: 4 }), Some(0.5 + 1.0 + 2.5 + 0.5));
    assert_eq!(cost(Command::Unload), Some(4.5));
}

fn command() -> impl Strategy<Value = Command> {
    let slot = || (0..4u8, 0..27u8).prop_map(|(cassette, slot)| Slot { cassette, slot });
    let number = || prop_oneof![-60..60, any::<i32>()];
    let length = || prop_oneof![-3.0..3.0, proptest::num::f64::ANY];
    let plain =
        vec![Command::Contact, Command::Separate, Command::Align, Command::Unload, Command::UnloadAll];
    prop_oneof![
        proptest::sample::select(plain),
        Just(Command::LoadNext { cassette: None }),
        any::<bool>().prop_map(Command::SetPipeline),
        slot().prop_map(Command::LoadSlot),
        slot().prop_map(|to| Command::UnloadTo {
            cassette: to.cassette,
            slot: Some(to.slot),
            rejected: false
        }),
        (number(), number()).prop_map(|(x, y)| Command::MoveToDie { x, y }),
        (length(), length()).prop_map(|(x_mm, y_mm)| Command::MoveBy { x_mm, y_mm }),
        (length(), length()).prop_map(|(x_mm, y_mm)| Command::MoveTo { x_mm, y_mm }),
        "(J|JY|AY|j2|j3|jw|h|R|w|ku|STB|L|Z)[-0-9Xé]{0,7}".prop_map(|line| {
            Command::WriteRead { bytes: line.into_bytes(), max_reply: 9, terminator: 10, count: 1 }
        }),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn no_history_loses_a_wafer_or_changes_a_die(commands in proptest::collection::vec(command(), 0..60)) {
        let fresh = || prober(VARIED, "cassettes = 2\nslots = [1, 2, 9]", 7);
        let mut prober = fresh();
        let mut seen = (prober.generation(), prober.touchdown((0, 0)).map(|under| under.seed));
        for command in &commands {
            let _ = prober.execute(command);
            let now = (prober.generation(), prober.touchdown((0, 0)).map(|under| under.seed));
            prop_assert!(now.0 != seen.0 || now.1 == seen.1, "{command:?} went unannounced");
            prop_assert!((0.0..1e4).contains(&prober.take_elapsed()));
            seen = now;
        }
        let dies = |mut prober: SimulatedProber| {
            let mut found = Vec::new();
            for cassette in [1, 2] {
                let Ok(ProberReply::Map(map)) = prober.execute(&Command::CassetteMap { cassette }) else { panic!() };
                for (slot, _) in (1..).zip(map).filter(|(_, state)| *state != SlotState::Empty) {
                    let steps = [Command::LoadSlot(Slot { cassette, slot }), Command::MoveToDie { x: 2, y: -3 }];
                    steps.iter().chain([&Command::Contact]).for_each(|step| drop(prober.execute(step)));
                    found.push(identity(&prober.touchdown((0, 0)).unwrap()));
                }
            }
            found.sort_by_key(|die| die.2);
            found
        };
        prop_assert_eq!(dies(prober), dies(fresh()));
    }
}

/// A newcomer's first measurement is made there.
#[test]
fn the_demo_starts_on_a_die_without_defects() {
    let demo = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../c_examples/demo");
    let tables: toml::Table = std::fs::read_to_string(demo.join("tester.toml")).unwrap().parse().unwrap();
    let mut wafer: lpt_wafer::WaferConfig = tables["wafer"].clone().try_into().unwrap();
    wafer.netlist = Some("wafer.cir".into());
    let seed = tables["simulation"]["seed"].as_integer().unwrap().cast_unsigned();
    let mut load = |name: &str| Netlist::load(&demo.join(name)).map(Arc::new);
    let prober = SimulatedProber::new(&wafer, &Default::default(), seed, &mut load).unwrap();
    assert_eq!(prober.touchdown((0, 0)).unwrap().faults, []);
}
