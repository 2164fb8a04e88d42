//! Decisions that change what is tested next. The lot file does not show them, so they are kept beside it for
//! `--resume`.

use lpt_kdf::Site;
use parking_lot::Mutex;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Note {
    WaferDone,
    AbandonWafer,
    /// For the rest of the wafer.
    SkipSubsite(String),
    MoreSites,
    MoreTests,
    /// These macros of the site are repeated on another.
    Alternate(Site, Vec<String>),
    /// The wafer in this slot gets another plan.
    PlanFor(i32, String),
}

static PENDING: Mutex<Vec<Note>> = Mutex::new(Vec::new());

/// Notes a decision, which is stored with the site under test.
pub(crate) fn add(note: Note) {
    PENDING.lock().push(note);
}

pub(super) fn take() -> Vec<Note> {
    std::mem::take(&mut PENDING.lock())
}

impl Note {
    pub(super) fn changes_sites(&self) -> bool {
        !matches!(self, Self::WaferDone | Self::AbandonWafer | Self::PlanFor(..))
    }

    /// Its fields, with tabs between them.
    pub(super) fn line(&self) -> String {
        match self {
            Self::WaferDone => "done".to_owned(),
            Self::AbandonWafer => "abandon".to_owned(),
            Self::SkipSubsite(id) => format!("skip\t{id}"),
            Self::MoreSites => "more-sites".to_owned(),
            Self::MoreTests => "more-tests".to_owned(),
            Self::Alternate(site, macros) => {
                format!("alternate\t{}\t{}\t{}\t{}", site.id, site.column, site.row, macros.join("\t"))
            }
            Self::PlanFor(slot, plan) => format!("plan\t{slot}\t{plan}"),
        }
    }

    pub(super) fn parse(fields: &[&str]) -> Option<Self> {
        Some(match *fields {
            ["done"] => Self::WaferDone,
            ["abandon"] => Self::AbandonWafer,
            ["skip", id] => Self::SkipSubsite(id.to_owned()),
            ["more-sites"] => Self::MoreSites,
            ["more-tests"] => Self::MoreTests,
            ["alternate", id, x, y, ref macros @ ..] => {
                let site = Site { id: id.to_owned(), column: x.parse().ok()?, row: y.parse().ok()? };
                Self::Alternate(site, macros.iter().map(|&name| name.to_owned()).collect())
            }
            ["plan", slot, plan] => Self::PlanFor(slot.parse().ok()?, plan.to_owned()),
            _ => return None,
        })
    }
}
