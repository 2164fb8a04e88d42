//! What a lot says about its own run, whenever that run is killed and whatever is done to the file later.

use std::fs;
use std::path::{Path, PathBuf};

use lpt_kdf::edit::{self, Part as Piece};
use lpt_kdf::index::WaferName;
use lpt_kdf::judge::{Count, Event, LimitsSource, Lot, Tally, Unfinished};
use lpt_kdf::limits::{Limits, LimitsUsed};
use lpt_kdf::{Error, Extent, Gap, Header, Mode, Part, Result, Run, Site, Wafer, Writer, merge};
use proptest::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Die {
    Good,
    /// Its one result passes, but the rest of it was not tested.
    Half,
    Missed,
}

#[derive(Debug, Clone)]
struct Slot {
    number: i32,
    /// A wafer with no dies is skipped.
    dies: Vec<Die>,
    is_tight: bool,
}

struct Bench(tempfile::TempDir);

impl Bench {
    fn new() -> Self {
        let directory = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        for (name, high) in [("wide.klf", 1.0), ("tight.klf", 0.4)] {
            fs::write(directory.path().join(name), format!("<EOH>\nID,vt\nSPC,0,{high}\n<EOL>\n")).unwrap();
        }
        Self(directory)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Logs `slots` as an engine would, from step `done` on. `stored` sees the extent after each step.
    fn log(
        &self,
        mut writer: Writer,
        slots: &[Slot],
        done: usize,
        mut stored: impl FnMut(Extent),
    ) -> Result<()> {
        let mut steps = 0;
        let mut step = |writer: &mut Writer, action: &dyn Fn(&mut Writer) -> Result<()>| {
            steps += 1;
            if steps > done { action(writer).and_then(|()| writer.extent().map(&mut stored)) } else { Ok(()) }
        };
        step(&mut writer, &|writer| writer.put_tag("recipe", "r1"))?;
        for slot in slots {
            let wafer =
                Wafer { id: format!("W{}", slot.number), boat: 1, slot: slot.number, ..Wafer::default() };
            if slot.dies.is_empty() {
                step(&mut writer, &|writer| writer.note_skipped_wafer(&wafer, Gap::Unreached, "no vacuum"))?;
                continue;
            }
            step(&mut writer, &|writer| writer.put_wafer(&Wafer { id: "unread".into(), ..wafer.clone() }))?;
            step(&mut writer, &|writer| writer.amend_wafer(&wafer))?;
            let name = if slot.is_tight { "tight.klf" } else { "wide.klf" };
            writer.set_limits(LimitsUsed::new(name, Limits::read(&self.path(name))?.limits))?;
            for (number, &die) in slot.dies.iter().enumerate() {
                let site = Site { id: number.to_string(), row: 1.0, column: number as f32 };
                step(&mut writer, &|writer| {
                    if die == Die::Missed {
                        return writer.note_missed_site(&site, Gap::Unreached, "off the wafer, \"far\"");
                    }
                    writer.put_site(&site)?;
                    writer.put_result("vt", 0.5)?;
                    if die == Die::Half {
                        writer.mark_site(Gap::Aborted, &"a cause that uses up the room ".repeat(10))?;
                    }
                    writer.end_site()
                })?;
            }
            step(&mut writer, &|writer| writer.set_comment("noted").and_then(|()| writer.end_wafer()))?;
        }
        writer.set_run(Run::Complete)?;
        writer.close()
    }

    fn whole(&self, name: &str, slots: &[Slot], part: Option<Part>) -> PathBuf {
        let path = self.path(name);
        self.log(open(&path, Mode::Create, part), slots, 0, drop).unwrap();
        path
    }
}

fn open(path: &Path, mode: Mode, part: Option<Part>) -> Writer {
    let (id, start_time) = ("L".into(), "03-Mar-2025 09:15".into());
    let header =
        Header { id, start_time, simulated: true, run: Some(Run::Unfinished), part, ..Header::default() };
    Writer::open(path, &header, mode).unwrap()
}

/// The slot and number of each die that passes, and the lot after it has been read.
fn passing(path: &Path) -> Result<(Vec<(i32, usize)>, Lot)> {
    let (mut lot, mut passed, mut slot) = (Lot::open(path, LimitsSource::Recorded)?, Vec::new(), 0);
    lot.walk(|event| {
        match event {
            Event::Wafer(wafer) => slot = wafer.slot,
            Event::EndSite { site, die, .. } if die.passed == Some(true) => {
                passed.push((slot, site.column as usize))
            }
            _ => {}
        }
        Ok::<_, Error>(())
    })?;
    Ok((passed, lot))
}

fn good(slots: &[Slot]) -> Vec<(i32, usize)> {
    let wide = slots.iter().filter(|slot| !slot.is_tight);
    wide.flat_map(|slot| {
        (0..slot.dies.len()).filter(|&at| slot.dies[at] == Die::Good).map(|at| (slot.number, at))
    })
    .collect()
}

fn slots() -> impl Strategy<Value = Vec<Slot>> {
    let dies = prop::collection::vec(
        prop::sample::select(&[Die::Good, Die::Half, Die::Half, Die::Missed][..]),
        0..14,
    );
    let numbered = |(number, (dies, is_tight))| Slot { number, dies, is_tight };
    prop::collection::vec((dies, prop::bool::weighted(0.3)), 2..4)
        .prop_map(move |all| (1..).zip(all).map(numbered).collect())
}

fn sample() -> Vec<Slot> {
    let dies = [vec![Die::Good, Die::Half, Die::Missed], vec![], vec![Die::Half, Die::Good]];
    (1..).zip(dies).map(|(number, dies)| Slot { number, dies, is_tight: false }).collect()
}

proptest! {
    #![proptest_config(crate::seeded(12))]

    #[test]
    fn a_run_that_is_killed_and_resumed_equals_an_unbroken_one(slots in slots()) {
        let (bench, mut states) = (Bench::new(), Vec::new());
        let (path, copy) = (bench.path("L.kdf"), bench.path("copy.kdf"));
        bench.log(open(&path, Mode::Create, None), &slots, 0, |at| states.push((at, fs::read(&path).unwrap()))).unwrap();
        let whole = fs::read_to_string(&path).unwrap();
        prop_assert!(!whole.contains('#'), "{whole}");
        prop_assert_eq!(passing(&path).unwrap().0, good(&slots));
        for (done, (extent, _)) in states.iter().enumerate() {
            // The file may be ahead of the engine's record, or even complete.
            let later = states[done..].iter().take(2).map(|(_, bytes)| bytes.as_slice());
            for bytes in later.chain([whole.as_bytes()]) {
                fs::write(&copy, bytes).unwrap();
                let (passed, lot) = passing(&copy).unwrap();
                prop_assert!(passed.iter().all(|die| good(&slots).contains(die)));
                prop_assert_eq!(lot.unfinished().is_none(), bytes == whole.as_bytes());
                let (mut writer, extent) = (open(&copy, Mode::Resume, None), extent.to_string().parse().unwrap());
                prop_assert!(writer.holds(&extent));
                writer.rewind(&extent).unwrap();
                bench.log(writer, &slots, done + 1, drop).unwrap();
                prop_assert_eq!(&fs::read_to_string(&copy).unwrap(), &whole);
            }
        }
    }

    #[test]
    fn merged_parts_equal_the_whole(slots in slots()) {
        let bench = Bench::new();
        let planned: Vec<_> = slots.iter().map(|slot| slot.number).collect();
        let parts = slots.iter().rev().map(|slot| {
            let part = Part { planned: planned.clone(), held: vec![slot.number] };
            bench.whole(&format!("{}.kdf", slot.number), std::slice::from_ref(slot), Some(part))
        });
        let (parts, merged) = (parts.collect::<Vec<_>>(), bench.path("merged.kdf"));
        let refusal = merge::merge(&parts[..parts.len() - 1], &merged, &merge::Options::default()).unwrap_err();
        prop_assert!(refusal.to_string().contains("slot 1 is missing"), "{refusal}");
        merge::merge(&parts, &merged, &merge::Options::default()).unwrap();
        let whole = bench.whole("whole.kdf", &slots, None);
        prop_assert_eq!(fs::read_to_string(merged).unwrap(), fs::read_to_string(whole).unwrap());
    }
}

#[test]
fn a_lot_cut_anywhere_is_unfinished_and_passes_no_more_dies() {
    let bench = Bench::new();
    let path = bench.whole("L.kdf", &sample(), None);
    let whole = fs::read(&path).unwrap();
    for length in 0..whole.len() - 1 {
        fs::write(&path, &whole[..length]).unwrap();
        if let Ok((passed, lot)) = passing(&path) {
            assert!(lot.unfinished().is_some(), "cut at {length}");
            assert!(passed.iter().all(|die| [(1, 0), (3, 1)].contains(die)), "cut at {length}");
        }
    }
}

#[test]
fn gaps_are_counted_and_outlast_edits() -> Result<()> {
    let bench = Bench::new();
    let path = bench.whole("L.kdf", &sample(), None);
    let tally = Tally::of_lot(&path)?;
    assert_eq!(tally.total().last, Count { total: 4, passed: 2, failed: 2 });
    // One die was missed, and the skipped wafer is taken to have three.
    assert_eq!((tally.total().incomplete, tally.total().missed, tally.untested()), (2, 1, 4));
    let wafer = &WaferName { id: "W1".into(), slot: 0 };
    edit::set_comment(&path, "longer than before")?;
    edit::delete(&path, Piece::Site { wafer, site: "0" })?;
    assert_eq!(passing(&path)?.0, [(3, 1)]);
    edit::delete(&path, Piece::Wafer { wafer })?;
    let (passed, lot) = passing(&path)?;
    assert_eq!((passed, lot.unfinished()), (vec![(3, 1)], None));
    // A new wafer of the deleted one's name inherits nothing, and a whole retest clears a gap.
    let again = [1, 3].map(|number| Slot { number, dies: vec![Die::Good; 2], is_tight: false });
    bench.log(open(&path, Mode::Append, None), &again, 0, drop)?;
    let dies = Tally::of_lot(&path)?.total();
    assert_eq!(
        (dies.last.passed, dies.last.total, dies.first.passed, dies.retested, dies.incomplete),
        (4, 4, 3, 2, 0)
    );
    Ok(())
}

#[test]
fn appending_does_not_hide_that_a_run_was_killed() -> Result<()> {
    let bench = Bench::new();
    let path = bench.path("L.kdf");
    let mut writer = open(&path, Mode::Create, None);
    writer.set_limits(LimitsUsed::new("wide.klf", Limits::read(&bench.path("wide.klf"))?.limits))?;
    writer.put_wafer(&Wafer { id: "W9".into(), slot: 9, ..Wafer::default() })?;
    writer.put_site(&Site::default())?;
    writer.put_result("vt", 0.5)?;
    writer.flush()?;
    drop(writer);
    bench.log(open(&path, Mode::Append, None), &sample(), 0, drop)?;
    let (passed, lot) = passing(&path)?;
    assert_eq!((passed, lot.unfinished()), (good(&sample()), Some(Unfinished::BrokenOff)));
    Ok(())
}

#[test]
fn an_edited_lot_does_not_hold_its_old_extents() -> Result<()> {
    let (bench, mut extents) = (Bench::new(), Vec::new());
    let path = bench.path("L.kdf");
    bench.log(open(&path, Mode::Create, None), &sample(), 0, |extent| extents.push(extent))?;
    edit::delete(&path, Piece::Site { wafer: &WaferName { id: "W1".into(), slot: 1 }, site: "0" })?;
    let mut writer = open(&path, Mode::Resume, None);
    assert!(writer.holds(&extents[2]) && !writer.holds(&extents[3]));
    assert!(matches!(writer.rewind(&extents[3]), Err(Error::Mismatch { .. })));
    Ok(())
}
