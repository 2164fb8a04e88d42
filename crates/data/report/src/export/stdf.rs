//! STDF V4, little-endian: a part for each die and a parametric test record for each result.

use std::io;

use lpt_kdf::{Header, Site, Special, number, parse_start_time};

use crate::judge::{Exclusion, Tally};
use crate::lot::{Event, Measurement};
use crate::output::Sink;
use crate::{Lot, Result, SIMULATED};

/// A record's type and subtype.
type Kind = [u8; 2];
const FAR: Kind = [0, 10];
const MIR: Kind = [1, 10];
const MRR: Kind = [1, 20];
const PCR: Kind = [1, 30];
const HBR: Kind = [1, 40];
const SBR: Kind = [1, 50];
const WIR: Kind = [2, 10];
const WRR: Kind = [2, 20];
const PIR: Kind = [5, 10];
const PRR: Kind = [5, 20];
const PTR: Kind = [15, 10];
const DTR: Kind = [50, 30];

/// One test head with one test site.
const HEAD_AND_SITE: [u8; 2] = [1, 1];
const HEAD_AND_NO_GROUP: [u8; 2] = [1, 255];
const ALL_HEADS: [u8; 2] = [255, 0];
const UNKNOWN_COUNT: u32 = u32::MAX;
const UNKNOWN_COORDINATE: i16 = i16::MIN;

/// A bin's number, pass or fail letter, and name.
fn bin(passed: Option<bool>) -> (u16, u8, &'static str) {
    match passed {
        Some(true) => (1, b'P', "pass"),
        Some(false) => (2, b'F', "fail"),
        None => (0, b' ', "not judged"),
    }
}

fn flags(bits: &[(u8, bool)]) -> u8 {
    bits.iter().map(|&(bit, set)| u8::from(set) << bit).sum()
}

struct Record(Vec<u8>);

impl Record {
    fn new(kind: Kind) -> Self {
        let mut bytes = Vec::with_capacity(96);
        bytes.extend([0, 0, kind[0], kind[1]]);
        Self(bytes)
    }

    fn bytes<const N: usize>(mut self, bytes: [u8; N]) -> Self {
        self.0.extend(bytes);
        self
    }

    fn u2(self, value: u16) -> Self {
        self.bytes(value.to_le_bytes())
    }

    fn u4(self, value: u32) -> Self {
        self.bytes(value.to_le_bytes())
    }

    fn count(self, value: u64) -> Self {
        self.u4(value.try_into().unwrap_or(UNKNOWN_COUNT))
    }

    fn r4(self, value: Option<f64>) -> Self {
        self.bytes(value.map_or(0.0, number::narrow).to_le_bytes())
    }

    /// STDF text is at most 255 ASCII characters.
    fn text(mut self, text: &str) -> Self {
        let start = self.0.len();
        self.0.push(0);
        for c in text.chars() {
            match c {
                ' '..='~' => self.0.push(c as u8),
                '\u{b5}' | '\u{3bc}' => self.0.push(b'u'),
                '\u{3a9}' | '\u{2126}' => self.0.extend(b"ohm"),
                '\u{b0}' => self.0.extend(b"deg"),
                '\u{b2}' => self.0.push(b'2'),
                _ => self.0.push(b'?'),
            }
        }
        self.0.truncate(start + 256);
        self.0[start] = (self.0.len() - start - 1) as u8;
        self
    }

    fn texts(self, texts: &[&str]) -> Self {
        texts.iter().fold(self, |record, text| record.text(text))
    }

    /// The five counts that PCR and WRR share: parts, retests, aborts, good and functional.
    fn part_counts(self, dies: Tally) -> Self {
        let good = if dies.judged() > 0 { dies.passed } else { u64::MAX };
        self.count(dies.total).u4(UNKNOWN_COUNT).u4(UNKNOWN_COUNT).count(good).u4(UNKNOWN_COUNT)
    }

    fn write(mut self, out: Sink) -> io::Result<()> {
        let length = (self.0.len() - 4) as u16;
        self.0[..2].copy_from_slice(&length.to_le_bytes());
        out.write_all(&self.0)
    }
}

fn master_information(header: &Header, time: u32) -> Record {
    let (tester, remark) = match header.simulated {
        true => ("simulated", format!("{SIMULATED}. {}", header.comment)),
        false => ("", header.comment.clone()),
    };
    let station = u8::try_from(header.test_station).unwrap_or(0);
    Record::new(MIR)
        .u4(time)
        .u4(time)
        .bytes([station, b' ', b' ', b' '])
        .u2(u16::MAX)
        .bytes([b' '])
        .texts(&[
            &header.id,
            &header.device,
            &header.system,
            tester,
            &header.test_name,
            "",
            "",
            &header.operator,
        ])
        .texts(&["liblpt", env!("CARGO_PKG_VERSION"), "", "", remark.trim_end(), "", "", "", "", "", ""])
        .texts(&[&header.process, "", &header.limit_code])
}

/// Every record repeats its limits and units, since not every reader carries them over from the first.
fn parametric_test(Measurement { parameter, value, verdict, .. }: Measurement) -> Record {
    let (low, high, special) = (parameter.low, parameter.high, verdict.special());
    let test_flags = flags(&[
        (0, special.is_some()),
        (1, special.is_some()),
        (2, verdict.excluded == Some(Exclusion::Invalid)),
        (4, verdict.excluded == Some(Exclusion::Special(Special::NotMeasured))),
        (6, verdict.passed.is_none()),
        (7, verdict.passed == Some(false)),
    ]);
    let failed = special.is_none() && verdict.passed == Some(false);
    let above = failed && high.is_some_and(|high| value > high);
    let below = failed && low.is_some_and(|low| value < low);
    // Bits 6 and 7: a result equal to a limit passes.
    let parameter_flags = flags(&[(3, above), (4, below), (6, true), (7, true)]);
    let absent =
        flags(&[(1, true), (2, low.is_none()), (3, high.is_none()), (6, low.is_none()), (7, high.is_none())]);
    Record::new(PTR)
        .count(parameter.number as u64 + 1)
        .bytes(HEAD_AND_SITE)
        .bytes([test_flags, parameter_flags])
        .r4(Some(value))
        .texts(&[&parameter.id, special.unwrap_or_default()])
        .bytes([absent, 0, 0, 0])
        .r4(low)
        .r4(high)
        .texts(&[parameter.units(), "", "", ""])
        .r4(low)
        .r4(high)
}

fn part_result(site: &Site, results: Tally, complete: bool) -> Record {
    let passed = results.die_passed(complete);
    let whole = |value: f32| if f32::from(value as i16) == value { value as i16 } else { UNKNOWN_COORDINATE };
    let (x, y) = (whole(site.column), whole(site.row));
    // STDF has only whole coordinates. Rounding could put two dies in one place, so others go in as text.
    let place = if x.min(y) == UNKNOWN_COORDINATE {
        format!("x={} y={}", site.column, site.row)
    } else {
        String::new()
    };
    Record::new(PRR)
        .bytes(HEAD_AND_SITE)
        .bytes([flags(&[(2, !complete), (3, passed == Some(false)), (4, passed.is_none())])])
        .u2(results.total.try_into().unwrap_or(u16::MAX))
        .u2(bin(passed).0)
        .u2(bin(passed).0)
        .bytes(x.to_le_bytes())
        .bytes(y.to_le_bytes())
        .u4(0)
        .texts(&[&site.id, &place, ""])
}

pub fn write(lot: &mut Lot, out: Sink) -> Result<()> {
    // A lot file records only when the lot began, so every time in the output is that one.
    let time = parse_start_time(&lot.header().start_time).and_then(|time| time.try_into().ok()).unwrap_or(0);
    Record::new(FAR).bytes([2, 4]).write(out)?;
    master_information(lot.header(), time).write(out)?;
    let (mut on_wafer, mut in_lot) = (Tally::default(), Tally::default());
    lot.walk(|event| {
        let record = match event {
            Event::Wafer(wafer) => Record::new(WIR).bytes(HEAD_AND_NO_GROUP).u4(time).text(&wafer.id),
            Event::Site => Record::new(PIR).bytes(HEAD_AND_SITE),
            Event::Result(measurement) => parametric_test(measurement),
            Event::Tag(tag) => Record::new(DTR).text(&format!("{}={}", tag.name, tag.text)),
            Event::EndSite { site, results, complete } => {
                on_wafer.add(results.die_passed(complete));
                in_lot.add(results.die_passed(complete));
                part_result(site, results, complete)
            }
            Event::EndWafer(wafer) => {
                let record = Record::new(WRR).bytes(HEAD_AND_NO_GROUP).u4(time);
                record.part_counts(std::mem::take(&mut on_wafer)).texts(&[
                    &wafer.id,
                    "",
                    "",
                    "",
                    &wafer.split,
                ])
            }
        };
        Ok(record.write(out)?)
    })?;
    let bins =
        [(Some(true), in_lot.passed), (Some(false), in_lot.failed), (None, in_lot.total - in_lot.judged())];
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
    Record::new(PCR).bytes(ALL_HEADS).part_counts(in_lot).write(out)?;
    Ok(Record::new(MRR).u4(time).bytes([b' ']).write(out)?)
}
