//! A wafer plan as a `wpf_info_t`.

use lpt_kdf::TextField;
use lpt_plan::wafer_plan::{SitePlan, WaferPlan};

use crate::items;
use crate::node::{Node, link};
use crate::types::{ktm_list_t, siteplan_ktm_list_t, siteplan_list_t, wpf_info_t};

#[derive(Clone, Copy, PartialEq)]
pub struct WaferPlanInfo(Node<wpf_info_t>);

impl WaferPlanInfo {
    /// `files` are the plan's own, its wafer description, its limits and its probe card. It has no lines yet.
    pub fn new(plan: &WaferPlan, files: [&str; 4]) -> Self {
        let site_plans = link(plan.site_plans.iter().map(site_plan));
        Self(Node::with(|info: &mut wpf_info_t| {
            let fields = [&mut info.wpfname, &mut info.wdffname, &mut info.klffname, &mut info.pcffname];
            for (field, name) in fields.into_iter().zip(files) {
                field.set_text(name);
            }
            info.version.set_text(&plan.header.version);
            info.ascdatetime.set_text(&plan.header.date);
            info.comment.set_text(&plan.header.comment);
            info.SortSSflag = plan.sort_by_subsite.into();
            info.siteplan_list = site_plans;
        }))
    }

    /// The one that the pool holds now.
    pub fn current() -> Option<Self> {
        items::fetch("wpf_info").map(Self)
    }

    pub fn publish(self) {
        items::publish("wpf_info", self.0.pointer());
        items::publish("ktm_list", self.get().ktm_list);
    }

    pub fn get(self) -> wpf_info_t {
        self.0.get()
    }

    /// Each macro file with its pattern.
    pub fn lines(self) -> Vec<(String, String)> {
        Node::list(self.get().ktm_list)
            .map(|node| node.read(|it| (it.ktmfname.text(), it.wafpatname.text())))
            .collect()
    }

    /// A copy that has other lines.
    pub fn with_lines(self, lines: &[(String, String)]) -> Self {
        let ktm_list = link(lines.iter().map(|(file, pattern)| {
            Node::<ktm_list_t>::with(|node| {
                node.ktmfname.set_text(file);
                node.wafpatname.set_text(pattern);
            })
        }));
        Self(Node::new(wpf_info_t { ktm_list, ..self.get() }))
    }
}

fn site_plan(plan: &SitePlan) -> Node<siteplan_list_t> {
    let macros = plan.macros.iter();
    let macros =
        link(macros.map(|file| Node::<siteplan_ktm_list_t>::with(|it| _ = it.ktmname.set_text(&file.name))));
    Node::with(|node: &mut siteplan_list_t| {
        node.siteplan_name.set_text(&plan.name);
        node.comment.set_text(&plan.comment);
        node.siteplan_ktm_list = macros;
    })
}
