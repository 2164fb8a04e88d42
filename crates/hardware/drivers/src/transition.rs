//! The order in which an SMU's settings change, so that the output never passes through a worse state than
//! the one before or the one after. Settings that stay the same are left out.

use lpt_instrument::{Quantity, Setup};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    Level(Quantity, f64),
    SourceRange(Quantity, f64),
    /// Bounds this quantity while the other is sourced.
    Limit(Quantity, f64),
    Function(Quantity),
    MeasureRange(Quantity, Option<f64>),
    MeasureFloor(Quantity, f64),
    Delay(Option<f64>),
    DelayFactor(f64),
    FourWire(Option<bool>),
    SettleMode(u8),
    AutoZero(bool),
    OutputOn,
}

/// The settings of one source function.
#[derive(Debug, Clone, Copy)]
struct Side {
    range: f64,
    limit: f64,
}

/// What an SMU is known to be set to. The default is an instrument that has just been reset.
#[derive(Debug, Clone, Default)]
pub struct Known {
    pub setup: Option<Setup>,
    /// The function that is not in use. Its level is 0.
    idle: Option<Side>,
}

fn measuring(setup: &Setup) -> [Step; 2] {
    let measured = setup.function.other();
    [Step::MeasureFloor(measured, setup.measure_floor), Step::MeasureRange(measured, setup.measure_range)]
}

fn modes(setup: &Setup) -> [Step; 5] {
    [
        Step::Delay(setup.measure_delay),
        Step::DelayFactor(setup.delay_factor),
        Step::FourWire(setup.four_wire),
        Step::SettleMode(setup.settle_mode),
        Step::AutoZero(setup.auto_zero),
    ]
}

fn changed<const N: usize>(old: Option<&Setup>, new: &Setup, of: fn(&Setup) -> [Step; N]) -> Vec<Step> {
    of(new).into_iter().filter(|step| old.is_none_or(|old| !of(old).contains(step))).collect()
}

/// Puts a side's changes around `middle`: whatever narrows the output comes first, and whatever widens
/// it last. The range is wide enough for both levels while the level changes.
fn around(old: Option<Side>, new: &Setup, middle: Option<Step>, measuring: Vec<Step>) -> Vec<Step> {
    let limit = Step::Limit(new.function.other(), new.limit);
    let range = Step::SourceRange(new.function, new.source_range);
    let range_rises = old.is_none_or(|old| new.source_range > old.range);
    // A high source range rules out some measure ranges, so they change while it is low.
    let (early, late) = if range_rises { (measuring, Vec::new()) } else { (Vec::new(), measuring) };
    let mut steps = Vec::from_iter(old.is_none_or(|old| new.limit < old.limit).then_some(limit));
    steps.extend(early);
    steps.extend(range_rises.then_some(range));
    steps.extend(middle);
    steps.extend(old.is_some_and(|old| new.source_range < old.range).then_some(range));
    steps.extend(old.is_some_and(|old| new.limit > old.limit).then_some(limit));
    steps.extend(late);
    steps
}

impl Known {
    /// The steps to `new`, which is then taken as the state.
    pub fn change_to(&mut self, new: &Setup) -> Vec<Step> {
        let old = self.setup.replace(*new);
        let side = old.map(|old| Side { range: old.source_range, limit: old.limit });
        let level = Step::Level(new.function, new.level);
        let mut steps = changed(old.as_ref(), new, modes);
        match old {
            Some(old) if old.function == new.function => {
                let level = (old.level != new.level).then_some(level);
                steps.extend(around(side, new, level, changed(Some(&old), new, measuring)));
            }
            _ => {
                steps.extend(old.filter(|old| old.level != 0.0).map(|old| Step::Level(old.function, 0.0)));
                steps.extend(around(std::mem::replace(&mut self.idle, side), new, None, Vec::new()));
                steps.push(Step::Function(new.function));
                steps.extend(measuring(new));
                steps.extend(old.is_none().then_some(Step::OutputOn));
                steps.extend((new.level != 0.0).then_some(level));
            }
        }
        steps
    }

    /// As [`Known::change_to`], for an instrument that ties its measure range to its limit. It autoranges while
    /// the limit or the function changes.
    pub fn change_by_autoranging(&mut self, new: &Setup) -> Vec<Step> {
        let mut steps = Vec::new();
        if self.setup.is_none_or(|old| (old.function, old.limit) != (new.function, new.limit)) {
            let mut measure_floor = new.measure_floor;
            if let Some(old) = self.setup {
                if old.function == new.function {
                    measure_floor = measure_floor.min(old.measure_floor);
                }
                let floor = if old.function == new.function { measure_floor } else { old.measure_floor };
                steps.extend(self.change_to(&Setup { measure_range: None, measure_floor: floor, ..old }));
            }
            steps.extend(self.change_to(&Setup { measure_range: None, measure_floor, ..*new }));
        }
        steps.extend(self.change_to(new));
        steps
    }
}

#[cfg(test)]
mod tests {
    use lpt_instrument::ids::Family;
    use lpt_instrument::profile::{DcProfile, Profile};
    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    fn smu() -> &'static DcProfile {
        let Profile::Dc(profile) = Profile::choices(Family::Smu)[0] else { unreachable!() };
        profile
    }

    fn setups() -> impl Strategy<Value = Setup> {
        (any::<bool>(), 0..4usize, -2..=2i8, 0..4i32).prop_map(|(volts, range, halves, decades)| {
            let function = if volts { Quantity::Voltage } else { Quantity::Current };
            let source_range = if volts { [0.2, 2.0, 20.0, 200.0] } else { [1e-6, 1e-3, 0.1, 1.0] }[range];
            let limit = smu().envelope(function, source_range) / 10f64.powi(decades);
            let level = source_range * f64::from(halves) / 2.0;
            Setup { function, level, source_range, limit, ..smu().default_setup() }
        })
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn every_passing_state_is_legal_and_no_worse(path in prop::collection::vec(setups(), 1..8)) {
            let mut known = Known::default();
            let mut old = smu().default_setup();
            // Level, range and limit of a 2636B after a reset, as a voltage and as a current source.
            let mut sides = [[0.0f64, 0.2, 0.1], [0.0, 1e-9, 20.0]];
            let mut function = Quantity::Voltage;
            for new in path {
                for step in known.change_to(&new) {
                    match step {
                        Step::Level(quantity, level) => sides[quantity as usize][0] = level,
                        Step::SourceRange(quantity, range) => sides[quantity as usize][1] = range,
                        Step::Limit(quantity, limit) => sides[quantity.other() as usize][2] = limit,
                        Step::Function(quantity) => function = quantity,
                        _ => {}
                    }
                    let [level, range, limit] = sides[function as usize];
                    prop_assert!(level.abs() <= range && limit <= smu().envelope(function, range));
                    let within = |end: &Setup| end.function == function && end.level == level && limit <= end.limit;
                    prop_assert!(level == 0.0 || within(&old) || within(&new));
                }
                prop_assert_eq!((function, sides[function as usize]), (new.function, [new.level, new.source_range, new.limit]));
                prop_assert_eq!(known.change_to(&new), []);
                old = new;
            }
        }
    }
}
