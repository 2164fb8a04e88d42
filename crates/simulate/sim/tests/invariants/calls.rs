//! Random calls: mostly sound, now and then with a hostile argument.

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::ids::{CHUCK, Family, GND};
use lpt_instrument::prober::ProberCommand;
use lpt_tester::constants::*;
use lpt_tester::{Call, ListOperation, Probe, PulserCall, ScanEntry, SiteCall, Style, What};
use proptest::prelude::*;
use proptest::sample::select;

pub const SMUS: [i32; 3] = [Family::Smu.id(1), Family::Smu.id(2), Family::Smu.id(3)];
pub const CMTR1: i32 = Family::CapMeter.id(1);
const TIMER1: i32 = Family::Timer.id(1);
const PGU1: i32 = Family::PulseCard.id(1);

fn id() -> impl Strategy<Value = i32> + Clone {
    prop_oneof![40 => select(&SMUS[..]), 2 => Just(CMTR1), 1 => 4090..4720]
}

fn number(most: f64) -> impl Strategy<Value = f64> + Clone {
    prop_oneof![60 => -most..most, 1 => select(vec![0.0, f64::NAN, f64::INFINITY, -1e300, 1e-300])]
}

/// A quantity, with two values of a fitting size.
fn levels() -> impl Strategy<Value = (Quantity, f64, f64)> + Clone {
    prop_oneof![(Just(Voltage), number(25.0), number(25.0)), (Just(Current), number(1e-3), number(1e-3))]
}

fn probe() -> impl Strategy<Value = Probe> {
    let style = select(vec![Style::Plain, Style::Integrated, Style::Averaged { count: 2, interval: 0.01 }]);
    let target =
        prop_oneof![4 => (id(), levels().prop_map(|l| What::Dc(l.0))), 1 => Just((CMTR1, What::Both))];
    (target, style).prop_map(|((id, what), style)| Probe { id, what, style })
}

fn connection() -> impl Strategy<Value = Call> {
    use ListOperation::*;
    let operation = select(vec![Conpin, Conpin, Conpin, Conpth(2), Addcon, Addcon, Delcon]);
    let terminal = prop_oneof![4 => id(), 3 => select(vec![GND, GND, CMTR1 + 1, PGU1, CHUCK, -1])];
    (operation, terminal, 1..=8)
        .prop_map(|(operation, terminal, pin)| Call::Connect { operation, items: vec![terminal, pin] })
}

fn sweep() -> impl Strategy<Value = Call> {
    (id(), levels(), 0..6u32, 0..5).prop_map(|(id, (quantity, start, end), count, kind)| match kind {
        0 => Call::Sweep { quantity, id, start, end, steps: count.into(), delay: 1e-3 },
        1 => Call::ArraySweep { quantity, id, delay: 0.0, levels: vec![end; count as usize] },
        2 => Call::BreakdownSweep { quantity, id, start, end, points: count, delay: 0.0 },
        3 => Call::Search { quantity, id, min: start, max: end, iterations: count, delay: 0.0 },
        _ => Call::Scnmeas,
    })
}

fn setting() -> impl Strategy<Value = Call> {
    (id(), levels(), 0..10).prop_map(|(id, (quantity, value, _), kind)| match kind {
        0 => Call::Limit { quantity, id, limit: value },
        1 => Call::Range { quantity, id, range: value },
        2 => Call::LowRange { quantity, id, range: value },
        3 => Call::Setmode { id, modifier: KI_LIM_MODE, value: KI_VALUE },
        4 => Call::Setmode { id, modifier: KI_INTGPLC, value: 3.0 },
        5 => Call::Pulse { quantity, id, value, seconds: 1e-3 },
        6 => Call::Insbind { first: id, second: CMTR1 },
        7 => Call::Pulser(PulserCall::Offset { id: PGU1, height: 0.0, offset: value / 10.0 }),
        _ => Call::Trigger { quantity: Some(quantity), at_least: kind == 8, id, value },
    })
}

pub fn call() -> impl Strategy<Value = Call> {
    let plain = vec![
        Call::Devclr,
        Call::Devint,
        Call::Devint,
        Call::Clrcon,
        Call::Clrscn,
        Call::Clrtrg,
        Call::Enable { timer: TIMER1 },
        Call::Delay { milliseconds: 20 },
        Call::Scan(ScanEntry::Level),
        Call::Scan(ScanEntry::TriggerReading),
        Call::Prober(ProberCommand::Contact),
        Call::Prober(ProberCommand::Separate),
        Call::Site(SiteCall::Enable { site: 1 }),
        Call::Site(SiteCall::Disable { site: 1 }),
    ];
    prop_oneof![
        5 => connection(),
        4 => (id(), levels()).prop_map(|(id, (quantity, value, _))| Call::Force { quantity, id, value }),
        2 => setting(),
        2 => probe().prop_map(Call::Measure),
        2 => probe().prop_map(|probe| Call::Scan(ScanEntry::Reading(probe))),
        3 => sweep(),
        5 => select(plain),
    ]
}
