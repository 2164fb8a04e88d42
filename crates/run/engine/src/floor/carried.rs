//! What users' code carries from die to die, and a resumed run has to be given again: pool items, and the comment.

use lpt_kdf::TextField;
use lpt_lot::{Carried, Floor, Result};
use lpt_modules::mirror::is_standard_pointer;
use lpt_pool::{Saved, Snapshot, pool};

use super::TestFloor;

/// The comment's name among the items. The pool could not tell it from one, but no module would choose it.
const COMMENT: &str = "lot->comment";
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
        carried
    }

    pub(super) fn restore(&mut self, carried: &Carried) {
        if let Some(comment) = carried.get(COMMENT) {
            self.mirror.lot.update(|lot| lot.comment.set_text(comment));
            self.comment.recorded.clone_from(comment);
        }
        let items = carried.iter().filter(|(name, _)| *name != COMMENT);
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
