//! Device-level compensation: readings kept in the data pool, and the choice among them.

use lpt_instrument::special::OVERRANGE;
use lpt_pool::{Item, Scalar, Tag, pool};

use super::{Result, Status, checks};
use crate::maths::compensation::{Parallel, Standards};

/// What is under the probes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Device,
    Open,
    Short,
    Load,
    /// The load, read with the low-voltage meter.
    Reference,
}

impl Subject {
    const NAMES: [(Self, &str); 5] = [
        (Self::Device, "dut"),
        (Self::Open, "open"),
        (Self::Short, "short"),
        (Self::Load, "load"),
        (Self::Reference, "loadEx"),
    ];

    pub fn named(name: &str) -> Result<Self> {
        let known = Self::NAMES.into_iter().find(|known| known.1.eq_ignore_ascii_case(name));
        let unknown =
            || Status::UnknownMode.because(format!("dut {name:?} is not dut, open, short, load or loadEx"));
        known.map(|known| known.0).ok_or_else(unknown)
    }

    pub fn label(self, mode: &str, hertz: f64) -> String {
        format!("{}_{mode}_{}", Self::NAMES[self as usize].1, hertz.round())
    }
}

/// The names of a pair's two `DOUBLE` items.
fn items(label: &str) -> [String; 2] {
    ["Cp", "Gp"].map(|part| format!("hvcv_{}_{part}", label.to_lowercase()))
}

pub fn store(label: &str, pair: Parallel) -> Result<()> {
    if label.is_empty() {
        return Err(Status::BadArray.because("the label is empty"));
    }
    let mut pool = pool();
    let mut values = items(label).into_iter().zip([pair.cp, pair.gp]);
    values
        .try_for_each(|(name, value)| pool.set_scalar(&name, Scalar::Double(value)))
        .map_err(|error| Status::BadArray.because(error.to_string()))
}

pub fn stored(label: &str) -> Result<Parallel> {
    let pool = pool();
    match items(label).map(|name| pool.get(&name, Tag::DOUBLE)) {
        [Some(Item::Scalar(Scalar::Double(cp))), Some(Item::Scalar(Scalar::Double(gp)))] => {
            Ok(Parallel { cp, gp })
        }
        _ => Err(Status::NoCompensation.because(format!("nothing is stored as {label:?}"))),
    }
}

/// The standards that a `comp_mode` selects: open, short and load.
#[derive(Debug, Clone, Copy)]
pub(super) struct Selection([bool; 3]);

impl Selection {
    pub fn named(name: &str) -> Result<Self> {
        const MODES: [&str; 8] =
            ["none", "open", "short", "load", "openload", "shortopen", "shortload", "shortopenload"];
        let lower = name.to_ascii_lowercase();
        let known = lower.strip_prefix("comp").filter(|mode| MODES.contains(mode));
        let mode =
            known.ok_or_else(|| Status::UnknownMode.because(format!("comp_mode {name:?} is unknown")))?;
        Ok(Self(["open", "short", "load"].map(|standard| mode.contains(standard))))
    }

    pub fn fetch(self, mode: &str, hertz: f64) -> Result<Standards> {
        let [open, short, load] = self.0;
        let fetch = |is_wanted: bool, subject: Subject| {
            is_wanted.then(|| stored(&subject.label(mode, hertz))).transpose()
        };
        let standards = Standards {
            open: fetch(open, Subject::Open)?,
            short: fetch(short, Subject::Short)?,
            load: fetch(load, Subject::Load)?.zip(fetch(load, Subject::Reference)?).map(Into::into),
        };
        corrected(&standards, Parallel::default(), hertz).map(|_| standards)
    }
}

/// Whether the meter gave a special value, which no arithmetic may disguise.
pub(super) fn is_special(reading: Parallel) -> bool {
    reading.cp >= OVERRANGE || reading.gp >= OVERRANGE
}

pub(super) fn corrected(standards: &Standards, reading: Parallel, hertz: f64) -> Result<Parallel> {
    if is_special(reading) {
        return Ok(reading);
    }
    let alike = || Status::NoCompensation.because("the standards cannot be told apart; measure them again");
    standards.correct(reading, hertz).ok_or_else(alike)
}

/// `hvcv_comp`.
pub fn compensate(mode: &str, comp_mode: &str, hertz: f64, reading: Parallel) -> Result<Parallel> {
    let selection = Selection::named(comp_mode)?;
    checks::frequency(hertz)?;
    corrected(&selection.fetch(mode, hertz)?, reading, hertz)
}
