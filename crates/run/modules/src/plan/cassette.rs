//! A cassette plan as a `cpf_info_t`.

use lpt_kdf::TextField;
use lpt_plan::cassette::CassettePlan;

use crate::items;
use crate::node::{Node, link};
use crate::types::{cpf_info_t, gdffname_list_t, uap_list_t, uapfname_list_t};

#[derive(Clone, Copy)]
pub struct CassetteInfo(pub(crate) Node<cpf_info_t>);

impl Default for CassetteInfo {
    fn default() -> Self {
        Self(Node::with(|_| {}))
    }
}

impl CassetteInfo {
    /// `files` are the plan's own, its wafer description, its probe card and its lot file.
    pub fn publish(self, plan: &CassettePlan, files: [&str; 4]) {
        let globals = plan.global_data.iter();
        let globals = link(
            globals.map(|file| Node::<gdffname_list_t>::with(|it| _ = it.gdffname.set_text(&file.name))),
        );
        let defaults = plan.access_point_files.iter();
        let defaults = link(
            defaults.map(|file| Node::<uapfname_list_t>::with(|it| _ = it.uapfname.set_text(&file.name))),
        );
        self.0.edit(|info| {
            let fields = [&mut info.cpfname, &mut info.wdffname, &mut info.pcffname, &mut info.kdffname];
            for (field, name) in fields.into_iter().zip(files) {
                field.set_text(name);
            }
            info.version.set_text(&plan.header.version);
            info.ascdatetime.set_text(&plan.header.date);
            info.comment.set_text(&plan.header.comment);
            info.engine.set_text(&plan.engine);
            (info.gdffname_list, info.uapfname_list) = (globals, defaults);
        });
        items::publish("cpf_info", self.0.pointer());
    }

    pub fn get(self) -> cpf_info_t {
        self.0.get()
    }

    pub fn first_global_data(self) -> String {
        Node::at(self.get().gdffname_list)
            .map(|first| first.read(|it| it.gdffname.text()))
            .unwrap_or_default()
    }

    /// Each call's access point, library and text.
    pub fn hooks(self) -> Vec<[String; 3]> {
        let fields = |it: &uap_list_t| [it.uapname.text(), it.uaplibname.text(), it.uaparglist.text()];
        Node::list(self.get().uap_list).map(|node| node.read(fields)).collect()
    }

    pub fn set_hooks(self, hooks: &[[String; 3]]) {
        let head = link(hooks.iter().map(|[point, library, text]| {
            Node::<uap_list_t>::with(|node| {
                node.uapname.set_text(point);
                node.uaplibname.set_text(library);
                node.uaparglist.set_text(text);
            })
        }));
        self.0.edit(|info| info.uap_list = head);
    }
}
