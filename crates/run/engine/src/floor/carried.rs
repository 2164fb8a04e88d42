//! What users' code carries from die to die, and a resumed run has to be given again: pool items, the comment,
//! and the limits that it has edited. Static variables cannot be given again, so their loss is reported.

use lpt_kdf::TextField;
use lpt_lot::{Carried, Entanglement, Floor, Result};
use lpt_modules::mirror::is_standard_pointer;
use lpt_modules::{Image, Library, Memory};
use lpt_pool::{Saved, Snapshot, pool};

use super::TestFloor;

/// The comment's name among the items. The pool could not tell it from one, but no module would choose it.
const COMMENT: &str = "lot->comment";
/// Likewise. The number of a slot follows the second.
const STATICS: &str = "static variables";
const LIMITS: &str = "limits of slot ";
/// They speak of the wafer on the chuck or of the last prober call, which a later run does not share.
const PASSING: [&str; 6] = [
    "UAP_abort_level",
    "skip_first_wafer_load",
    "skip_next_wafer_load",
    "last_prober_error",
    "last_prober_call",
    "prober_wafer_id",
];

/// `lot->comment`, as it was last written to the lot file and to the record.
#[derive(Default)]
pub(super) struct Comment {
    stored: String,
    recorded: String,
}

/// Modules' static variables, as far as a resumed run is concerned.
#[derive(Default)]
pub(super) enum Statics {
    #[default]
    Unwatched,
    /// They are still as the access points of the start left them.
    Unchanged(Image),
    /// Those of this library have changed.
    Changed(String),
}

impl TestFloor {
    /// Whether the engine sets this item itself in every run.
    pub(crate) fn is_engines_item(&self, name: &str) -> bool {
        is_standard_pointer(name) || PASSING.contains(&name) || self.plan.loader.is_pin(name)
    }

    pub(super) fn carried_changes(&mut self) -> Carried {
        let changes = pool().take_changes().into_iter().filter(|(name, _)| !self.is_engines_item(name));
        let mut carried: Carried =
            changes.filter_map(|(name, saved)| Some((name, serde_json::to_string(&saved).ok()?))).collect();
        let lot = self.mirror.lot.get();
        if !lot.comment.holds(&self.comment.recorded) {
            self.comment.recorded = lot.comment.text();
            carried.insert(COMMENT.to_owned(), lot.comment.text());
        }
        let limits = self.limits.take_unrecorded().into_iter();
        carried.extend(limits.map(|(slot, text)| (format!("{LIMITS}{slot}"), text)));
        if let Statics::Unchanged(image) = &self.statics
            && let Some(Entanglement::Statics(library)) = image.changes().first_owner()
        {
            self.statics = Statics::Changed(library);
        }
        if let Statics::Changed(library) = &self.statics {
            carried.insert(STATICS.to_owned(), library.clone());
        }
        carried
    }

    /// What has changed so far will change again in a resumed run.
    pub(super) fn forget_changes(&mut self) {
        pool().take_changes();
        if matches!(self.statics, Statics::Unwatched) {
            self.statics = Statics::Unchanged(Memory::of(&Library::loaded()).capture().0);
        }
    }

    pub(super) fn restore(&mut self, carried: &Carried) {
        if let Some(comment) = carried.get(COMMENT) {
            self.mirror.lot.update(|lot| lot.comment.set_text(comment));
            self.comment.recorded.clone_from(comment);
        }
        for (name, text) in carried {
            if let Some(slot) = name.strip_prefix(LIMITS).and_then(|slot| slot.parse().ok()) {
                self.limits.restore(slot, text);
            }
        }
        if let Some(library) = carried.get(STATICS).filter(|_| self.said.insert(STATICS.to_owned())) {
            self.report_problem(format!(
                "the static variables of {library} start afresh, so results that depend on them may differ from an \
                 unbroken run's"
            ));
        }
        let is_item = |name: &str| ![COMMENT, STATICS].contains(&name) && !name.starts_with(LIMITS);
        let items = carried.iter().filter(|(name, _)| is_item(name));
        let items = items.filter_map(|(name, text)| Some((name.clone(), serde_json::from_str(text).ok()?)));
        let (pointers, values): (Snapshot, Snapshot) =
            items.partition(|(_, saved): &(String, Vec<Saved>)| saved.iter().any(Saved::is_foreign));
        // A flag that says "the file is open" must not come back without the file.
        let lost = pointers.keys().find(|name| !pool().save(name).iter().any(Saved::is_foreign)).cloned();
        match lost {
            Some(name) => self.report_problem(format!(
                "the pool items of the earlier run are not restored, because `{name}` pointed to its memory"
            )),
            None => pool().restore(&values),
        }
    }

    /// Takes the comment of the lot file that has been opened.
    pub(crate) fn adopt_comment(&mut self, comment: &str) {
        let held = self.mirror.lot.update(|lot| {
            lot.comment.set_text(comment);
            lot.comment.text()
        });
        self.comment = Comment { stored: held.clone(), recorded: held };
    }

    /// Modules add to `lot->comment` as they go. While they leave it alone, a `PutComment` stands.
    pub(super) fn store_comment(&mut self) -> Result {
        let edited = self.mirror.lot.get().comment.text();
        if std::mem::replace(&mut self.comment.stored, edited.clone()) == edited {
            return Ok(());
        }
        let comment = edited.replace(['\r', '\n'], " ");
        self.log(
            |writer| if writer.header().comment == comment { Ok(()) } else { writer.set_comment(&comment) },
        )
        .map(drop)
    }
}
