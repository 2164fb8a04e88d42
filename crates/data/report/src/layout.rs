//! What a lot's wafer description adds to it: which way the axes run, and where the notch is.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use lpt_kdf::Site;
use lpt_kdf::find::{self, FileKind};
use lpt_plan::wafer_description::{self, WaferDescription};
use lpt_plan::{Fault, Faults, Severity};

/// Where a wafer's notch or flat is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Bottom,
    Left,
    Top,
    Right,
}

impl Side {
    pub fn name(self) -> &'static str {
        ["bottom", "left", "top", "right"][self as usize]
    }
}

#[derive(Clone)]
pub(crate) struct Layout {
    pub path: PathBuf,
    pub description: WaferDescription,
}

impl Layout {
    /// Fails with the file's first error.
    pub fn read(path: &Path) -> Result<Self, Fault> {
        let mut faults = Faults::default();
        let description = faults.parse(FileKind::WaferDescription, path, wafer_description::parse);
        match faults.iter().find(|fault| fault.severity == Severity::Error) {
            Some(fault) => Err(fault.clone()),
            None => Ok(Self { path: path.to_owned(), description: description.unwrap_or_default() }),
        }
    }

    /// The description that a header calls `name`, looked for from each of `neighbours` in turn.
    pub fn find<'a>(
        name: &str,
        mut neighbours: impl Iterator<Item = &'a Path>,
        warnings: &mut Vec<String>,
    ) -> Option<Self> {
        let found =
            neighbours.find_map(|file| find::find(FileKind::WaferDescription, name, Some(file)).ok())?;
        warnings.extend(found.doubt);
        Self::read(&found.path)
            .inspect_err(|fault| warnings.push(format!("{fault}; the file is not used")))
            .ok()
    }

    /// Whether x rises to the right, and whether y rises upwards. `Axis` is the quadrant that both point into.
    pub fn directions(&self) -> (bool, bool) {
        (matches!(self.description.axis, 1 | 4), matches!(self.description.axis, 1 | 2))
    }

    pub fn notch_side(&self) -> Option<Side> {
        let sides = [Side::Bottom, Side::Left, Side::Top, Side::Right];
        self.description.is_oriented.then(|| sides[self.description.flat_degrees as usize / 90])
    }

    /// `notch` or `flat`.
    pub fn notch_kind(&self) -> &'static str {
        if self.description.notch { "notch" } else { "flat" }
    }
}

/// Finds out whether a lot's sites fit its wafer description only with x and y exchanged.
#[derive(Default)]
pub(crate) struct Fit {
    /// Each planned place with its id, and again with none.
    places: HashSet<(String, [u32; 2])>,
    /// Whether some site fits only as it is, and whether some fits only transposed: by id, and by place alone.
    evidence: [[bool; 2]; 2],
}

fn bits(x: f32, y: f32) -> [u32; 2] {
    // Adding zero turns -0 into 0.
    [(x + 0.0).to_bits(), (y + 0.0).to_bits()]
}

impl Fit {
    pub fn to(layout: &Layout) -> Self {
        let sites = layout.description.patterns.iter().flat_map(|pattern| &pattern.sites);
        let places =
            sites.flat_map(|site| [site.id.clone(), String::new()].map(|id| (id, bits(site.x, site.y))));
        Self { places: places.collect(), ..Self::default() }
    }

    pub fn add(&mut self, site: &Site) {
        if self.places.is_empty() {
            return;
        }
        for (id, [straight, transposed]) in [site.id.as_str(), ""].into_iter().zip(&mut self.evidence) {
            let fits = [bits(site.column, site.row), bits(site.row, site.column)]
                .map(|at| self.places.contains(&(id.to_owned(), at)));
            *straight |= fits == [true, false];
            *transposed |= fits == [false, true];
        }
    }

    /// A round wafer's places fit either way, so ids decide wherever they can.
    pub fn is_transposed(&self) -> bool {
        self.evidence.iter().find(|evidence| evidence.contains(&true)) == Some(&[false, true])
    }
}
