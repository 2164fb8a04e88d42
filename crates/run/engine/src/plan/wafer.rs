//! Wafer plans, and the files that go with each.

use std::path::Path;

use lpt_kdf::TextField;
use lpt_lot::layout::Layout;
use lpt_modules::plan::{Description, WaferPlanInfo};
use lpt_plan::wafer_plan::{self, WaferPlan};
use lpt_plan::{FileKind, Reference};

use super::{LoadedLimits, Named, Plan};

/// What one wafer is tested with.
pub(crate) struct Selection {
    wafer_plan: WaferPlanInfo,
    pub description: Description,
    pub limits: LoadedLimits,
}

impl Selection {
    pub fn publish(&self) {
        self.wafer_plan.publish();
        self.description.publish();
        self.limits.table.publish();
    }
}

impl Plan {
    /// The wafer description, limits and probe card that beat a wafer plan's own. Each may be blank.
    fn overrides(&self) -> [String; 3] {
        let info = self.info.get();
        [info.wdffname.text(), self.limits_override.clone(), info.pcffname.text()]
    }

    /// The three that are in force with a wafer plan.
    pub fn file_names(&self, wafer_plan: WaferPlanInfo) -> [String; 3] {
        let (mut names, own) = (self.overrides(), wafer_plan.get());
        for (name, own) in names.iter_mut().zip([own.wdffname, own.klffname, own.pcffname]) {
            if name.is_empty() {
                *name = own.text();
            }
        }
        names
    }

    /// Loads what a wafer plan needs and mounts its probe card. `None` means that there are faults to report.
    pub fn select(&mut self, name: &str) -> Option<Selection> {
        let cassette_plan = self.path.clone();
        let wafer_plan = self.wafer_plan(Named::beside(name, &cassette_plan))?;
        let (by, [description, limits, card]) = (Path::new(name), self.file_names(wafer_plan));
        self.loader.mount_card(Named::beside(&card, by));
        let description = self.loader.description(Named::beside(&description, by));
        let limits = self.loader.limits(Named::beside(&limits, by));
        Some(Selection { wafer_plan, description: description?, limits: limits? })
    }

    pub fn wafer_plan(&mut self, named: Named) -> Option<WaferPlanInfo> {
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

    fn check_wafer_plan(&mut self, parsed: &WaferPlan, path: &Path, name: &str) -> WaferPlanInfo {
        let [has_description, has_limits, has_card] = self.overrides().map(|name| !name.is_empty());
        let description =
            self.own_file(FileKind::WaferDescription, &parsed.wafer_description, path, has_description);
        let limits = self.own_file(FileKind::Limits, &parsed.limits, path, has_limits);
        let card = self.own_file(FileKind::ProbeCard, &parsed.probe_card, path, has_card);
        let info = WaferPlanInfo::new(parsed, [name, &description, &limits, &card]);

        let [description, limits, card] = self.file_names(info);
        self.loader.mount_card(Named::beside(&card, path));
        let limited =
            self.loader.limits(Named::beside(&limits, path)).map(|it| it.table.ids()).unwrap_or_default();
        if description.is_empty() && parsed.wafer_description.is_none() {
            self.loader
                .faults
                .in_file(path)
                .error(0, "no wafer description is named: add a line `Wafer,NAME.wdf`");
        }
        let loaded = Some(&description).filter(|name| !name.is_empty());
        let layout = loaded
            .and_then(|name| self.loader.description(Named::beside(name, path)))
            .map(Description::layout);
        let lines: Vec<_> =
            parsed.tests.iter().filter_map(|test| self.check_test(test, path, layout.as_ref())).collect();
        if let Some((file, wafer)) = self.loader.layouts.get(&description) {
            let is_used =
                |name: &str| parsed.tests.iter().any(|test| test.pattern.name.eq_ignore_ascii_case(name));
            wafer.check_shared_sites(is_used, &mut self.loader.faults.in_file(file));
        }
        let macros = lines.iter().filter_map(|(file, _)| self.loader.loaded_test(file));
        let logged: Vec<_> =
            macros.flat_map(|test| Vec::from_iter(test.logged_ids().map(str::to_owned))).collect();
        lpt_plan::limits::check_spelling(
            &limited,
            &logged,
            &mut self.loader.faults.in_file(Path::new(&limits)),
        );
        info.with_lines(&lines)
    }

    /// Returns the name to keep for the line's macro, and its pattern.
    fn check_test(
        &mut self,
        line: &wafer_plan::Test,
        path: &Path,
        layout: Option<&Layout>,
    ) -> Option<(String, String)> {
        if let Some(layout) = layout {
            self.loader.faults.in_file(path).check(line.pattern.line, layout.pattern(&line.pattern.name));
        }
        let name = self.loader.resolve(FileKind::Macro, Named::at(&line.macro_file, path))?;
        let test = self.loader.test(Named::beside(&name, path))?;
        if let (Some(layout), Some(subsite)) = (layout, &test.source.subsite) {
            self.loader.faults.in_file(&test.program.file).check(subsite.line, layout.subsite(&subsite.name));
        }
        Some((name, line.pattern.name.clone()))
    }
}
