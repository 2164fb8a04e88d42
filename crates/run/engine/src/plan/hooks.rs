//! The calls at access points.

use std::path::Path;
use std::sync::Arc;

use lpt_kdf::TextField;
use lpt_macros::{Style, Test};
use lpt_modules::constants::MAXUAPARGLISTSIZE;
use lpt_plan::FileKind;
use lpt_plan::access::{AccessPoint, Action, Hook};

use super::{Loader, Named, Plan};

/// A call, and its point, library and text as `cpf_info.uap_list` had them when it was bound.
#[derive(Clone)]
pub(crate) struct BoundHook {
    pub point: AccessPoint,
    pub test: Arc<Test>,
    pub(super) fields: [String; 3],
}

impl BoundHook {
    pub fn call_text(&self) -> &str {
        &self.fields[2]
    }
}

/// As much of a text as a node holds.
fn fitted(text: &str) -> String {
    let mut field = [0; MAXUAPARGLISTSIZE];
    field.set_text(text);
    field.text()
}

impl Loader {
    pub fn bind_hook(&mut self, hook: &Hook, file: &Path) -> Option<BoundHook> {
        let (library, text, test) = match &hook.action {
            Action::Macro(name) => ("", name, self.test(Named { name, by: file, line: hook.line })?),
            Action::Call { library, text } => (
                library.as_str(),
                text,
                Arc::new(self.statement(library, text, file, hook.line, Style::Command)),
            ),
        };
        Some(BoundHook { point: hook.point, test, fields: [hook.point.name(), library, text].map(fitted) })
    }
}

impl Plan {
    /// Takes over modules' edits of the list of calls, and returns whether there were any.
    pub fn rebind_hooks(&mut self) -> bool {
        let mut listed = self.info.hooks();
        listed.retain(|[name, ..]| AccessPoint::named(name).is_some());
        if listed.iter().eq(self.hooks.iter().map(|hook| &hook.fields)) {
            return false;
        }
        let bound = std::mem::take(&mut self.hooks);
        let rebind = |fields: [String; 3]| {
            if let Some(known) = bound.iter().find(|hook| hook.fields == fields) {
                return Some(known.clone());
            }
            let [name, library, text] = fields.clone();
            let action = if FileKind::Macro.names(&text) {
                Action::Macro(text)
            } else {
                Action::Call { library, text }
            };
            let hook = self
                .loader
                .bind_hook(&Hook { line: 0, point: AccessPoint::named(&name)?, action }, &self.path)?;
            Some(BoundHook { fields, ..hook })
        };
        self.hooks = listed.into_iter().filter_map(rebind).collect();
        true
    }
}
