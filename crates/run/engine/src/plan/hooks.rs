//! The calls at access points.

use std::path::Path;
use std::sync::Arc;

use lpt_kdf::TextField;
use lpt_plan::FileKind;
use lpt_plan::access::{AccessPoint, Action, Hook};

use super::macros::Test;
use super::{Loader, Named};
use crate::native::Live;
use crate::program::Style;
use crate::types::uap_list_t;

/// A call, and its node of `cpf_info.uap_list` as it was when the call was bound.
#[derive(Clone)]
pub(crate) struct BoundHook {
    pub point: AccessPoint,
    pub test: Arc<Test>,
    fields: [String; 3],
}

fn fields(node: &uap_list_t) -> [String; 3] {
    [node.uapname.text(), node.uaplibname.text(), node.uaparglist.text()]
}

impl BoundHook {
    pub fn call_text(&self) -> &str {
        &self.fields[2]
    }
}

impl Loader {
    pub fn bind_hook(&mut self, hook: &Hook, file: &Path) -> Option<(BoundHook, Live<uap_list_t>)> {
        let (library, text, test) = match &hook.action {
            Action::Macro(name) => ("", name, self.test(Named { name, by: file, line: hook.line })?),
            Action::Call { library, text } => (
                library.as_str(),
                text,
                Arc::new(self.statement(library, text, file, hook.line, Style::Command)),
            ),
        };
        let node = Live::<uap_list_t>::with(|node| {
            node.uapname.set_text(hook.point.name());
            node.uaplibname.set_text(library);
            node.uaparglist.set_text(text);
        });
        Some((BoundHook { point: hook.point, test, fields: fields(&node) }, node))
    }

    /// The hooks of the list at `head`, if a module has made it differ from `bound`.
    pub fn rebind_hooks(
        &mut self,
        head: *mut uap_list_t,
        bound: &[BoundHook],
        file: &Path,
    ) -> Option<Vec<BoundHook>> {
        let listed = Live::list(head)
            .map(|node| fields(&node))
            .filter(|[name, ..]| AccessPoint::named(name).is_some());
        let listed: Vec<[String; 3]> = listed.collect();
        if listed.iter().eq(bound.iter().map(|hook| &hook.fields)) {
            return None;
        }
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
            let (hook, _) =
                self.bind_hook(&Hook { line: 0, point: AccessPoint::named(&name)?, action }, file)?;
            Some(BoundHook { fields, ..hook })
        };
        Some(listed.into_iter().filter_map(rebind).collect())
    }
}
