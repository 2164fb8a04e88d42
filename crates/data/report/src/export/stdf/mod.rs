//! STDF V4, little-endian: a part for each die and a parametric test record for each result.

mod record;
mod totals;

use std::collections::HashMap;

use lpt_kdf::judge::{Die, Event, Exclusion, Measurement};
use lpt_kdf::{Header, Site, Special, Why};

use self::record::*;
use crate::layout::Layout;
use crate::output::Sink;
use crate::{Lot, Result, SIMULATED, unfinished_notice};

fn master_information(header: &Header, time: u32, unfinished: Option<&str>) -> Record {
    let tester = if header.simulated { "simulated" } else { "" };
    let notices = header.simulated.then_some(SIMULATED).into_iter().chain(unfinished);
    let remark = notices.map(|notice| format!("{notice}. ")).collect::<String>() + &header.comment;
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

fn part_result(site: &Site, die: Die, gap: Option<&Why>) -> Record {
    let Die { passed, results, .. } = die;
    let whole = |value: f32| if f32::from(value as i16) == value { value as i16 } else { UNKNOWN_COORDINATE };
    let (x, y) = (whole(site.column), whole(site.row));
    // STDF has only whole coordinates. Rounding could put two dies in one place, so others go in as text.
    let is_placed = x.min(y) != UNKNOWN_COORDINATE;
    let place = (!is_placed).then(|| format!("x={} y={}", site.column, site.row));
    let text = place.into_iter().chain(gap.map(Why::to_string)).collect::<Vec<_>>().join("; ");
    // Bit 1 supersedes the part with the same coordinates, and bit 0 the one with the same id.
    let supersedes = (u8::from(is_placed), die.test > 1);
    Record::new(PRR)
        .bytes(HEAD_AND_SITE)
        .bytes([flags(&[supersedes, (2, !die.is_whole), (3, passed == Some(false)), (4, passed.is_none())])])
        .u2(results.total.try_into().unwrap_or(u16::MAX))
        .u2(bin(passed).0)
        .u2(bin(passed).0)
        .bytes(x.to_le_bytes())
        .bytes(y.to_le_bytes())
        .u4(0)
        .texts(&[&site.id, &text, ""])
}

fn wafer_configuration(layout: &Layout) -> Record {
    const MILLIMETRES: u8 = 3;
    let ([width, height], (right, up)) = (layout.description.die_size_mm(), layout.directions());
    let sizes = [layout.description.diameter_mm(), height, width].map(|size| Some(size.into()));
    let notch = layout.notch_side().map_or(b' ', |side| b"DLUR"[side as usize]);
    // A wafer description does not say which die is at the centre.
    let record = sizes.into_iter().fold(Record::new(WCR), Record::r4).bytes([MILLIMETRES, notch]);
    let record = record.bytes(UNKNOWN_COORDINATE.to_le_bytes()).bytes(UNKNOWN_COORDINATE.to_le_bytes());
    record.bytes([if right { b'R' } else { b'L' }, if up { b'U' } else { b'D' }])
}

pub fn write(lot: &mut Lot, out: Sink) -> Result<()> {
    let unfinished = lot.preview()?.unfinished.as_ref().map(unfinished_notice);
    // A lot file records only when the lot began, so every time in the output is that one.
    let time = lot.start_time().and_then(|time| time.try_into().ok()).unwrap_or(0);
    Record::new(FAR).bytes([2, 4]).write(out)?;
    master_information(lot.header(), time, unfinished.as_deref()).write(out)?;
    lot.layout.iter().try_for_each(|layout| wafer_configuration(layout).write(out))?;
    let (mut on_wafer, mut tests) = (HashMap::new(), totals::Tests::default());
    lot.walk(|event| {
        let record = match event {
            Event::Wafer(wafer) => Record::new(WIR).bytes(HEAD_AND_NO_GROUP).u4(time).text(&wafer.id),
            Event::Site => Record::new(PIR).bytes(HEAD_AND_SITE),
            Event::Result(measurement) => {
                tests.add(&measurement);
                parametric_test(measurement)
            }
            Event::Tag(tag) => Record::new(DTR).text(&format!("{}={}", tag.name, tag.text)),
            Event::EndSite { site, test, die, gap } => {
                on_wafer.insert(test.site, die);
                part_result(site, die, gap)
            }
            Event::MissedSite { site: Site { id, row, column }, why, .. } => {
                Record::new(DTR).text(&format!("site {id} at x={column} y={row} was not tested ({why})"))
            }
            Event::EndWafer { wafer, gap } => {
                let record = Record::new(WRR).bytes(HEAD_AND_NO_GROUP).u4(time);
                let record = record.part_counts(totals::of_visit(std::mem::take(&mut on_wafer)));
                record.texts(&[
                    &wafer.id,
                    "",
                    "",
                    "",
                    &wafer.split,
                    &gap.map(Why::to_string).unwrap_or_default(),
                ])
            }
        };
        Ok(record.write(out)?)
    })?;
    let tally = lot.judged.tally();
    for row in tally.wafers().iter().filter(|row| row.is_skipped()) {
        let why = row.gap.as_ref().map(Why::to_string).unwrap_or_default();
        Record::new(DTR)
            .text(&format!("the wafer in slot {} was skipped ({why})", row.wafer.slot))
            .write(out)?;
    }
    totals::write(tests, tally.total(), out)?;
    Ok(Record::new(MRR).u4(time).bytes([b' ']).text(&unfinished.unwrap_or_default()).write(out)?)
}
