//! What must hold after any sequence of calls.

mod calls;
mod spy;

use std::path::Path;
use std::sync::Arc;

use lpt_circuit::{Netlist, SolverKind};
use lpt_config::Config;
use lpt_instrument::ids::GND;
use lpt_instrument::prober::ProberCommand;
use lpt_instrument::{Code, Quantity};
use lpt_sim::Simulator;
use lpt_tester::constants::*;
use lpt_tester::{Call, ListOperation, Opened, Pass, Probe, ScanEntry, Sink, Style, Tester, What};
use parking_lot::Mutex;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use calls::{CMTR1, SMUS, call};
use spy::{Seen, Spy};

const CONFIG: &str = "
    [dual_site]
    pin_offset = 32
    die_offset = [1, 0]
    [wafer]
    netlist = 'die'
    vary.r = { die_sigma = 0.1 }";
const NETLIST: &str = "Die
.param r=1k
R1 p1 p2 {r}
D1 p3 p4 junction
M1 p5 p6 p7 p8 nch w=10u l=1u
.model junction d is=1e-14 rs=10 bv=15
.model nch nmos level=1 vto=0.7 kp=100u gamma=0.5
";

fn open() -> (Tester, Arc<Mutex<Seen>>) {
    let seen = Arc::<Mutex<Seen>>::default();
    let record = seen.clone();
    let opener = move || {
        let config = Config::parse(CONFIG, Path::new("tester.toml"))?;
        let mut load = |name: &str| Netlist::parse(NETLIST, Path::new(name)).map(Arc::new);
        let rack = Box::new(Spy(Simulator::new(&config, SolverKind::Builtin, &mut load)?, record.clone()));
        Ok(Opened::Rack { rack, simulated: true })
    };
    let tester = Tester::new(Box::new(opener), None);
    assert_eq!(tester.failure(), None);
    (tester, seen)
}

#[derive(Clone, Default)]
struct Array(Arc<Mutex<Vec<f64>>>);

impl Sink for Array {
    fn append(&mut self, values: &[f64]) {
        self.0.lock().extend(values);
    }

    fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// The fewest and the most values that the manual has a call append to an array.
fn documented_count(call: &Call, entry: &ScanEntry) -> (usize, usize) {
    let exactly = |count: usize| (count, count);
    match *call {
        Call::Sweep { steps: steps @ 1.., .. } => exactly(steps as usize + 1),
        Call::ArraySweep { ref levels, .. } => exactly(levels.len()),
        Call::BreakdownSweep { points, .. } => (points.min(1) as usize, points as usize),
        Call::Search { iterations, .. } if !matches!(entry, ScanEntry::Reading(_)) => {
            exactly(iterations as usize)
        }
        Call::Scnmeas => exactly(1),
        _ => exactly(0),
    }
}

fn connect(terminal: i32, pin: i32) -> Call {
    Call::Connect { operation: ListOperation::Conpin, items: vec![terminal, pin] }
}

fn current(id: i32) -> Call {
    Call::Measure(Probe { id, what: What::Dc(Quantity::Current), style: Style::Integrated })
}

/// All that a program can learn of the tester's state.
fn observe(tester: &mut Tester) -> Vec<String> {
    let mut calls =
        vec![Call::Getlpterr, Call::Scnmeas, Call::Getstatus { id: CMTR1, parameter: KI_VPVALUE }];
    for id in SMUS {
        let codes =
            [KI_VPVALUE, KI_IPVALUE, KI_VPRANGE, KI_IPRANGE, KI_VARANGE, KI_IARANGE, KI_COMPLNC, KI_INTGPLC];
        calls.extend(codes.map(|parameter| Call::Getstatus { id, parameter }));
        for value in [5.0, 15.0] {
            calls.extend([
                connect(id, 1),
                connect(GND, 2),
                Call::Force { quantity: Quantity::Voltage, id, value },
                current(id),
            ]);
        }
    }
    calls.push(Call::Search {
        quantity: Quantity::Voltage,
        id: SMUS[0],
        min: 0.0,
        max: 1.0,
        iterations: 1,
        delay: 0.0,
    });
    let describe = |call| {
        let start = tester.now();
        let outcome = tester.call(call).clone();
        format!(
            "{} {:.6?} {:?} {:.6}",
            outcome.status(),
            outcome.results.values,
            outcome.results.arrays,
            tester.now() - start
        )
    };
    calls.into_iter().map(describe).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn relays_are_cold_arrays_are_not_overrun_and_devint_restores(calls in prop::collection::vec(call(), 1..60)) {
        let (mut tester, seen) = open();
        let (mut arrays, mut dropped) = (Vec::<(ScanEntry, Array)>::new(), Vec::new());
        for call in calls {
            if let Call::Scan(entry) = call {
                let fresh: Vec<_> = (0..entry.width()).map(|_| Array::default()).collect();
                tester.register(entry, fresh.iter().map(|array| Box::new(array.clone()) as _).collect());
                arrays.extend(fresh.into_iter().map(|array| (entry, array)));
                continue;
            }
            let outcome = tester.call(call.clone());
            prop_assert!(outcome.results.values.iter().all(|value| value.is_finite()));
            let is_broken = |code| outcome.error.as_ref().is_some_and(|error| error.is(code));
            prop_assert!(!is_broken(Code::SolverFailed) && !is_broken(Code::LiveSwitching), "{:?}", outcome.error);
            for (entry, array) in &arrays {
                let (values, (fewest, most)) = (std::mem::take(&mut *array.0.lock()), documented_count(&call, entry));
                prop_assert!((fewest..=most).contains(&values.len()) && values.iter().all(|value| value.is_finite()));
            }
            if matches!(call, Call::Devint | Call::Clrscn) {
                dropped.append(&mut arrays);
            }
            if matches!(call, Call::Devint | Call::Devclr | Call::Clrcon) {
                prop_assert!(!seen.lock().is_live());
            }
        }
        tester.call(Call::Prober(ProberCommand::Contact));
        tester.begin_pass(Pass::First).unwrap();
        prop_assert_eq!(seen.lock().hot_moves, 0);
        prop_assert!(seen.lock().closed.is_empty() && !seen.lock().is_live());
        prop_assert_eq!(observe(&mut tester), observe(&mut open().0));
        prop_assert!(dropped.iter().chain(&arrays).all(|(_, array)| array.0.lock().is_empty()));
    }
}

/// Measures the resistor, then forces a level that depends on the result.
fn module(tester: &mut Tester, adapts: bool) -> [f64; 2] {
    let mut read_at = |value| {
        tester.call(connect(SMUS[0], 1));
        tester.call(connect(GND, 2));
        tester.call(Call::Force { quantity: Quantity::Voltage, id: SMUS[0], value });
        tester.call(current(SMUS[0])).value(0)
    };
    let first = read_at(1.0);
    let results = [first, read_at(if adapts { 2e-3 / first } else { 2.0 })];
    tester.call(Call::Devint);
    results
}

#[test]
fn a_second_pass_gets_the_second_dies_own_results() {
    for adapts in [false, true] {
        let (mut tester, seen) = open();
        let mut run = |pass| {
            tester.begin_pass(pass).unwrap();
            let start = tester.now();
            ([module(&mut tester, adapts), module(&mut tester, false)], tester.now() - start)
        };
        let (second_alone, seconds_alone) = run(Pass::Second);
        let (first, _) = run(Pass::Both);
        let (second, seconds) = run(Pass::Second);
        assert!((first[0][0] / second[0][0] - 1.0).abs() > 1e-3, "the dies differ");
        for (served, alone) in second.as_flattened().iter().zip(second_alone.as_flattened()) {
            assert!((served / alone - 1.0).abs() < 1e-9, "{second:?} against {second_alone:?}");
        }
        // Only the module that adapts is made again.
        let share = seconds / seconds_alone;
        assert!(if adapts { (0.4..0.6).contains(&share) } else { share == 0.0 }, "{share}");
        assert_eq!(seen.lock().hot_moves, 0);
    }
}

#[test]
fn a_panic_zeroes_the_sources_and_is_latched_until_devint() {
    let (mut tester, seen) = open();
    let bias = |tester: &mut Tester| {
        tester.call(connect(SMUS[0], 1));
        tester.call(connect(GND, 2));
        tester.call(Call::Force { quantity: Quantity::Voltage, id: SMUS[0], value: 1.0 });
    };
    bias(&mut tester);
    seen.lock().next_reading_panics = true;
    let outcome = tester.call(current(SMUS[0]));
    assert_eq!((outcome.status(), outcome.value(0)), (-(Code::Internal as i32), 1e23));
    assert!(!seen.lock().is_live());

    bias(&mut tester);
    assert_eq!(tester.call(current(SMUS[0])).value(0), 1e23);
    assert_eq!(tester.call(Call::Getlpterr).value(0), -f64::from(Code::Internal as i32));
    assert!(!seen.lock().is_live() && tester.take_hardware_fault().is_some());

    tester.call(Call::Devint);
    bias(&mut tester);
    assert!((tester.call(current(SMUS[0])).value(0) / 1e-3 - 1.0).abs() < 0.5);
}
