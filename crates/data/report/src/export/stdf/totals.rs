//! The records that sum up a wafer or a lot.

use std::collections::{BTreeMap, HashMap};
use std::io;

use lpt_kdf::judge::{Count, Die, Dies, Measurement};

use super::record::{ALL_HEADS, HBR, PCR, Record, SBR, TSR, UNKNOWN_COUNT, bin, flags};
use crate::output::Sink;

impl Record {
    /// The five counts that PCR and WRR share: parts, retests, aborts, good and functional.
    pub(super) fn part_counts(self, dies: Dies) -> Self {
        let good = if dies.last.judged() > 0 { dies.last.passed } else { u64::MAX };
        self.count(dies.last.total).count(dies.retested).count(dies.incomplete).count(good).u4(UNKNOWN_COUNT)
    }
}

/// The dies between one WIR and its WRR, each by its last test.
pub(super) fn of_visit(last_tests: HashMap<u64, Die>) -> Dies {
    last_tests.into_values().fold(Dies::default(), |mut dies, die| {
        dies.last.add(die.passed);
        dies.retested += u64::from(die.test > 1);
        dies.incomplete += u64::from(!die.is_whole);
        dies
    })
}

#[derive(Default)]
struct Synopsis {
    id: String,
    results: Count,
    alarms: u64,
    /// Of the values that are not excluded: the least, the greatest, their sum and that of their squares.
    figures: Option<[f64; 4]>,
}

/// Every execution of each test, retests included.
#[derive(Default)]
pub(super) struct Tests(BTreeMap<usize, Synopsis>);

impl Tests {
    pub fn add(&mut self, &Measurement { parameter, value, verdict, .. }: &Measurement) {
        let new = || Synopsis { id: parameter.id.clone(), ..Synopsis::default() };
        let test = self.0.entry(parameter.number).or_insert_with(new);
        test.results.add(verdict.passed);
        test.alarms += u64::from(verdict.special().is_some());
        if verdict.excluded.is_none() {
            let [min, max, sum, squares] = test.figures.unwrap_or([value, value, 0.0, 0.0]);
            test.figures = Some([min.min(value), max.max(value), sum + value, squares + value * value]);
        }
    }
}

pub(super) fn write(tests: Tests, dies: Dies, out: Sink) -> io::Result<()> {
    for (number, test) in tests.0 {
        // The squares of a doping overflow a four-byte real.
        let figures =
            [0, 1, 2, 3].map(|at| test.figures.map(|all| all[at]).filter(|&it| (it as f32).is_finite()));
        let [min, max, sum, squares] = figures.map(|figure| figure.is_none());
        // Bit 2 says that the test time is unknown. Bits 3, 6 and 7 are reserved, and must be set.
        let invalid = flags(&[(0, min), (1, max), (4, sum), (5, squares)]) | 0b1100_1100;
        let record = Record::new(TSR).bytes(ALL_HEADS).bytes([b'P']).count(number as u64 + 1);
        let record = record.count(test.results.total).count(test.results.failed).count(test.alarms);
        let record = record.texts(&[&test.id, "", ""]).bytes([invalid]).r4(None);
        figures.into_iter().fold(record, Record::r4).write(out)?;
    }
    let last = dies.last;
    let bins = [(Some(true), last.passed), (Some(false), last.failed), (None, last.total - last.judged())];
    for kind in [HBR, SBR] {
        for (passed, count) in bins.into_iter().filter(|&(_, count)| count > 0) {
            let (number, letter, name) = bin(passed);
            Record::new(kind)
                .bytes(ALL_HEADS)
                .u2(number)
                .count(count)
                .bytes([letter])
                .text(name)
                .write(out)?;
        }
    }
    Record::new(PCR).bytes(ALL_HEADS).part_counts(dies).write(out)
}
