//! Lot files and limits files.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use lpt_kdf::limits::{self, Limits};
use lpt_kdf::{Mode, Reader, Record, Writer, index};

use crate::{Verdict, naming};

/// Gives one byte at a time, which keeps a reader off its fast path.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

#[derive(Debug, Default, PartialEq)]
struct Lot {
    records: Vec<String>,
    /// How many of them come before the end of the last complete site.
    complete: usize,
}

/// Reads a lot, whose records must nest properly.
fn read(input: impl Read) -> Verdict<Lot> {
    let refusal = |error| naming("lot.kdf", error);
    let mut reader = Reader::new(input, Path::new("lot.kdf")).map_err(refusal)?;
    let (mut lot, mut depth) = (Lot::default(), 0);
    while let Some(record) = reader.read().map_err(refusal)? {
        let (before, after) = match record {
            Record::Wafer(_) => (0, 1),
            Record::Site(_) => (1, 2),
            Record::Result { .. } => (2, 2),
            Record::Tag(_) => (depth, depth),
            Record::EndSite { .. } => (2, 1),
            Record::EndWafer { .. } => (1, 0),
        };
        assert_eq!(std::mem::replace(&mut depth, after), before, "{record:?} is out of place");
        lot.records.push(format!("{record:?}"));
        if record == (Record::EndSite { complete: true }) {
            lot.complete = lot.records.len();
        }
    }
    assert_eq!(depth, 0, "a wafer has no end");
    reader.warnings().messages();
    Ok(lot)
}

/// The fast path and the careful one must agree.
pub fn lot(bytes: &[u8], _: &Path) -> Verdict {
    let whole = read(bytes);
    assert_eq!(whole.as_ref().ok(), read(Trickle(bytes)).as_ref().ok());
    whole.map(drop)
}

/// Looks up every site, then logs on in each way. No complete site may be lost or changed.
pub fn lot_file(bytes: &[u8], scratch: &Path) -> Verdict {
    let before = read(bytes)?;
    let path = scratch.join("lot.kdf");
    let header = Reader::new(bytes, &path)?.header().clone();
    for mode in [Mode::Append, Mode::Resume] {
        // A file of its own, since the index knows a file by its identity and time.
        let fresh = scratch.join("fresh");
        fs::write(&fresh, bytes).and_then(|()| fs::rename(&fresh, &path)).expect("a scratch file");
        look_up_all(&path).expect("a lot that can be read can be indexed");
        Writer::open(&path, &header, mode)?.close()?;
        let after = read(fs::File::open(&path)?).expect("a lot that was continued can be read");
        assert_eq!(after.records.get(..before.complete), before.records.get(..before.complete), "{mode:?}");
        look_up_all(&path).expect("a lot that was continued can be indexed");
    }
    Ok(())
}

fn look_up_all(path: &Path) -> lpt_kdf::Result<()> {
    index::with(path, |index| {
        for wafer in index.wafers().map(index::WaferName::from).take(8).collect::<Vec<_>>() {
            for site in index.sites(&wafer, "*").into_iter().take(8).cloned().collect::<Vec<_>>() {
                index.site_data(&wafer, &site.id)?;
            }
        }
        Ok(())
    })
}

/// Writing limits back must not move them.
pub fn limits(bytes: &[u8], scratch: &Path) -> Verdict {
    let path = scratch.join("limits.klf");
    let file = Limits::parse(bytes, &path).map_err(|error| naming("limits.klf", error))?;
    file.warnings.messages();
    let _ = fs::remove_file(&path);
    limits::write(&path, &file.comment, &file.limits)?;
    let again = Limits::read(&path).expect("what was written can be read");
    let essence = |file: &Limits| -> Vec<_> {
        file.limits.iter().map(|limit| (limit.id.clone(), limit.pairs, limit.failed_pair(1.0))).collect()
    };
    assert_eq!(essence(&again), essence(&file));
    Ok(())
}
