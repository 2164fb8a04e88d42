//! Wafer plans, and the files that go with each.

use std::path::Path;

use lpt_kdf::TextField;
use lpt_plan::wafer_plan::{self, WaferPlan};
use lpt_plan::{FileKind, Reference};

use super::limits::LimitTable;
use super::{Named, Plan};
use crate::items;
use crate::native::{Live, link};
use crate::types::*;
use crate::wdf_types::WDFRec;

/// What one wafer is tested with.
#[derive(Clone, Copy)]
pub(crate) struct Selection {
    wafer_plan: Live<wpf_info_t>,
    pub description: Live<WDFRec>,
    limits: LimitTable,
}

impl Selection {
    pub fn publish(self) {
        items::publish("wpf_info", self.wafer_plan.pointer());
        items::publish("ktm_list", self.wafer_plan.ktm_list);
        items::publish("wdfptr", self.description.pointer());
        self.limits.publish();
    }
}

fn first_filled(names: [String; 2]) -> String {
    names.into_iter().find(|name| !name.is_empty()).unwrap_or_default()
}

impl Plan {
    /// The wafer description, limits and probe card in force with a wafer plan.
    pub fn file_names(&self, wafer_plan: &wpf_info_t) -> [String; 3] {
        [
            first_filled([self.info.wdffname.text(), wafer_plan.wdffname.text()]),
            first_filled([self.limits_override.clone(), wafer_plan.klffname.text()]),
            first_filled([self.info.pcffname.text(), wafer_plan.pcffname.text()]),
        ]
    }

    /// Loads what a wafer plan needs and mounts its probe card. `None` means that there are faults to report.
    pub fn select(&mut self, name: &str) -> Option<Selection> {
        let cassette_plan = self.path.clone();
        let wafer_plan = self.wafer_plan(Named::beside(name, &cassette_plan))?;
        let (by, [description, limits, card]) = (Path::new(name), self.file_names(&wafer_plan));
        self.loader.mount_card(Named::beside(&card, by));
        let description = self.loader.description(Named::beside(&description, by));
        let limits = self.loader.limits(Named::beside(&limits, by));
        Some(Selection { wafer_plan, description: description?, limits: limits? })
    }

    pub fn wafer_plan(&mut self, named: Named) -> Option<Live<wpf_info_t>> {
        if !self.wafer_plans.contains_key(named.name) {
            let read = self.loader.read(FileKind::WaferPlan, named, wafer_plan::parse);
            let info = read.map(|(path, parsed)| self.check_wafer_plan(&parsed, &path, named.name));
            self.wafer_plans.insert(named.name.to_owned(), info);
        }
        self.wafer_plans[named.name]
    }

    /// The name to keep for a file that a wafer plan names. One that is overridden need not exist.
    fn own_file(
        &mut self,
        kind: FileKind,
        reference: &Option<Reference>,
        path: &Path,
        overridden: bool,
    ) -> String {
        match reference {
            Some(reference) if overridden => reference.name.clone(),
            Some(reference) => self.loader.resolve(kind, Named::at(reference, path)).unwrap_or_default(),
            None => String::new(),
        }
    }

    fn check_wafer_plan(&mut self, parsed: &WaferPlan, path: &Path, name: &str) -> Live<wpf_info_t> {
        let mut info = Live::<wpf_info_t>::zeroed();
        let [has_description, has_limits, has_card] = self.file_names(&info).map(|name| !name.is_empty());
        info.version.set_text(&parsed.header.version);
        info.wpfname.set_text(name);
        info.ascdatetime.set_text(&parsed.header.date);
        info.comment.set_text(&parsed.header.comment);
        let description =
            self.own_file(FileKind::WaferDescription, &parsed.wafer_description, path, has_description);
        info.wdffname.set_text(&description);
        info.klffname.set_text(&self.own_file(FileKind::Limits, &parsed.limits, path, has_limits));
        info.pcffname.set_text(&self.own_file(FileKind::ProbeCard, &parsed.probe_card, path, has_card));
        info.SortSSflag = parsed.sort_by_subsite.into();
        info.siteplan_list = link(parsed.site_plans.iter().map(site_plan));

        let [description, limits, card] = self.file_names(&info);
        self.loader.mount_card(Named::beside(&card, path));
        let table = self.loader.limits(Named::beside(&limits, path));
        let layout = description.clone();
        if description.is_empty() && parsed.wafer_description.is_none() {
            self.loader
                .faults
                .in_file(path)
                .error(0, "no wafer description is named: add a line `Wafer,NAME.wdf`");
        }
        let description = Some(description).filter(|name| !name.is_empty());
        let description = description.and_then(|name| self.loader.description(Named::beside(&name, path)));
        let tests = parsed.tests.iter().filter_map(|test| self.check_test(test, path, description));
        info.ktm_list = link(tests.collect::<Vec<_>>());
        if let Some((file, layout)) = self.loader.layouts.get(&layout) {
            let is_used =
                |name: &str| parsed.tests.iter().any(|test| test.pattern.name.eq_ignore_ascii_case(name));
            layout.check_shared_sites(is_used, &mut self.loader.faults.in_file(file));
        }
        let macros =
            Live::list(info.ktm_list).filter_map(|line| self.loader.loaded_test(&line.ktmfname.text()));
        let logged: Vec<_> = macros.flat_map(|test| Vec::from_iter(test.logged_ids())).collect();
        let limited = table.map(LimitTable::ids).unwrap_or_default();
        lpt_plan::limits::check_spelling(
            &limited,
            &logged,
            &mut self.loader.faults.in_file(Path::new(&limits)),
        );
        info
    }

    fn check_test(
        &mut self,
        line: &wafer_plan::Test,
        path: &Path,
        description: Option<Live<WDFRec>>,
    ) -> Option<Live<ktm_list_t>> {
        if let Some(description) = description {
            self.loader
                .faults
                .in_file(path)
                .check(line.pattern.line, description.pattern(&line.pattern.name));
        }
        let name = self.loader.resolve(FileKind::Macro, Named::at(&line.macro_file, path))?;
        let test = self.loader.test(Named::beside(&name, path))?;
        if let (Some(description), Some(subsite)) = (description, &test.source.subsite)
            && description.subsite_offset(None, &subsite.name).is_none()
        {
            let fault = format!("{} has no subsite `{}`", description.filename.text(), subsite.name);
            self.loader.faults.in_file(&test.program.file).error(subsite.line, fault);
        }
        Some(Live::<ktm_list_t>::with(|node| {
            node.ktmfname.set_text(&name);
            node.wafpatname.set_text(&line.pattern.name);
        }))
    }
}

fn site_plan(plan: &wafer_plan::SitePlan) -> Live<siteplan_list_t> {
    let macros = plan
        .macros
        .iter()
        .map(|file| Live::<siteplan_ktm_list_t>::with(|node| _ = node.ktmname.set_text(&file.name)));
    Live::<siteplan_list_t>::with(|node| {
        node.siteplan_name.set_text(&plan.name);
        node.comment.set_text(&plan.comment);
        node.siteplan_ktm_list = link(macros);
    })
}
