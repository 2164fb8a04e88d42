//! The top of a plan: the recipe and the cassette plan.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use lpt_lot::cassette::Slot;
use lpt_modules::items;
use lpt_modules::plan::{CassetteInfo, WaferPlanInfo};
use lpt_plan::cassette::{self, CassettePlan, Slots};
use lpt_plan::{FileKind, Reference, access, recipe};

use super::hooks::BoundHook;
use super::{Loader, Named};
use crate::adaptive;
use crate::options::Options;
use crate::session::Session;

/// Stands for the file in which a flag's value was named.
const COMMAND_LINE: &str = "ktxe";

pub(crate) struct Plan {
    pub loader: Loader,
    /// Of the cassette plan.
    pub path: PathBuf,
    pub info: CassetteInfo,
    /// Each slot line, with all but its slot number.
    pub slot_lines: Vec<Slot>,
    pub hooks: Vec<BoundHook>,
    /// The limits file that beats every wafer plan's, or blank.
    pub limits_override: String,
    pub(super) wafer_plans: HashMap<String, Option<WaferPlanInfo>>,
}

impl Plan {
    pub fn new(session: &'static Session) -> Self {
        Self {
            loader: Loader::new(session),
            path: PathBuf::new(),
            info: CassetteInfo::default(),
            slot_lines: Vec::new(),
            hooks: Vec::new(),
            limits_override: String::new(),
            wafer_plans: HashMap::new(),
        }
    }

    /// Reads the recipe, if there is one, and fills in `options` from it.
    pub fn apply_recipe(&mut self, options: &mut Options) {
        let Some(name) = options.text("krf") else { return };
        let named = Named::beside(name, Path::new(COMMAND_LINE));
        let Some((path, recipe)) = self.loader.read(FileKind::Recipe, named, recipe::parse) else { return };
        let mut flags = recipe.command_line;
        let files = [
            ("cpf", FileKind::CassettePlan, recipe.cassette_plan),
            ("w", FileKind::WaferDescription, recipe.wafer_description),
            ("l", FileKind::Limits, recipe.limits),
        ];
        for (flag, kind, reference) in files.into_iter().filter(|(flag, ..)| options.text(flag).is_none()) {
            if let Some(name) = reference.and_then(|file| self.loader.resolve(kind, Named::at(&file, &path)))
            {
                flags.splice(..0, [format!("-{flag}"), name]);
            }
        }
        if let Some(more) =
            self.loader.faults.in_file(&path).check(recipe.command_line_at, Options::parse(&flags))
        {
            options.fill_from(more);
        }
        recipe
            .user_fields
            .iter()
            .for_each(|(number, text)| items::set_text(&format!("usrField{number}"), text));
    }

    /// Loads and checks all that the cassette plan reaches.
    pub fn load(&mut self, options: &Options) {
        let Some(name) = options.text("cpf") else { return };
        let named = Named::beside(name, Path::new(COMMAND_LINE));
        let Some((path, parsed)) = self.loader.read(FileKind::CassettePlan, named, cassette::parse) else {
            return;
        };
        self.path.clone_from(&path);
        self.fill_info(&parsed, options);
        parsed.global_data.iter().for_each(|file| self.loader.load_global_data(Named::at(file, &path)));
        for line in &parsed.slots {
            let Some(name) = self.loader.resolve(FileKind::WaferPlan, Named::at(&line.wafer_plan, &path))
            else {
                continue;
            };
            self.wafer_plan(Named::beside(&name, &path));
            let (wafer_id, original_plan) = (line.wafer_id.clone(), name.clone());
            self.slot_lines.push(Slot {
                wafer_id,
                plan: name,
                original_plan,
                line: Some(line.slots),
                ..Slot::default()
            });
        }
        self.load_hooks(&parsed);
        adaptive::check(self);
    }

    fn fill_info(&mut self, parsed: &CassettePlan, options: &Options) {
        let path = self.path.clone();
        let mut chosen = |kind, flag: Option<&str>, own: &Option<Reference>| {
            let named = flag
                .map(|name| Named::beside(name, &path))
                .or(own.as_ref().map(|file| Named::at(file, &path)));
            // A name that cannot be found stays, so that it still overrides and is not reported as absent.
            named.map(|named| {
                self.loader.resolve(kind, named).unwrap_or_else(|| self.loader.give_up_on(named.name))
            })
        };
        let description = chosen(FileKind::WaferDescription, options.text("w"), &parsed.wafer_description);
        let card = chosen(FileKind::ProbeCard, None, &parsed.probe_card);
        self.limits_override = chosen(FileKind::Limits, options.text("l"), &None).unwrap_or_default();
        let lot_file = if options.text("i").is_none() { parsed.data.as_str() } else { "" };
        let files =
            [&path.to_string_lossy(), &*description.unwrap_or_default(), &card.unwrap_or_default(), lot_file];
        self.info.publish(parsed, files);
    }

    fn load_hooks(&mut self, parsed: &CassettePlan) {
        let mut files = Vec::new();
        for file in &parsed.access_point_files {
            files.extend(self.loader.read(
                FileKind::AccessPoints,
                Named::at(file, &self.path),
                access::parse,
            ));
        }
        for (path, _) in files.iter().filter(|(_, hooks)| hooks.is_empty()) {
            self.loader.faults.in_file(path).warning(0, "no call is attached to any access point");
        }
        files.push((self.path.clone(), parsed.hooks.clone()));
        let lines = files.iter().flat_map(|(path, hooks)| hooks.iter().map(move |hook| (hook, path)));
        self.hooks = lines.filter_map(|(hook, path)| self.loader.bind_hook(hook, path)).collect();
        self.info.set_hooks(&self.hooks.iter().map(|hook| hook.fields.clone()).collect::<Vec<_>>());
    }

    /// Tells whether modules have edited the plan's structures between two calls.
    pub fn digest(&self) -> String {
        let descriptions = self
            .loader
            .descriptions
            .values()
            .flatten()
            .map(|it| (it.layout(), it.get().diesizex, it.get().diesizey));
        let plans = self
            .wafer_plans
            .values()
            .flatten()
            .map(|&it| (it.lines(), self.file_names(it), it.get().SortSSflag));
        format!("{:?}", (Vec::from_iter(descriptions), Vec::from_iter(plans), self.info.hooks()))
    }

    /// What a run would do, for `-doc` and `kte check`.
    pub fn outline(&mut self) -> String {
        let mut text = format!("cassette plan {}\n", self.path.display());
        for Slot { plan: name, line, .. } in self.slot_lines.clone() {
            let slots = match line.unwrap_or(Slots::All) {
                Slots::All => "all slots".to_owned(),
                Slots::Operator => "the operator's slots".to_owned(),
                Slots::Absolute(slot) => format!("slot {slot}"),
                Slots::Relative(place) => format!("occupied slot {place}"),
            };
            let _ = writeln!(text, "  {slots}: {name}");
            let (Some(selection), Some(&Some(wafer_plan))) =
                (self.select(&name), self.wafer_plans.get(&name))
            else {
                continue;
            };
            for (what, file) in
                ["wafer description", "limits", "probe card"].iter().zip(self.file_names(wafer_plan))
            {
                let _ = writeln!(text, "    {what}: {}", if file.is_empty() { "none" } else { &file });
            }
            let layout = selection.description.layout();
            for (file, pattern) in wafer_plan.lines() {
                let sites = layout.pattern(&pattern).map_or(0, |pattern| pattern.dies.len());
                let _ = writeln!(text, "    {file} on {pattern} ({sites} sites)");
            }
        }
        for hook in &self.hooks {
            let _ = writeln!(text, "  {}: {}", hook.point.name(), hook.call_text());
        }
        text
    }
}

impl Loader {
    /// Marks a missing file as reported, and returns its name.
    fn give_up_on(&mut self, name: &str) -> String {
        self.descriptions.insert(name.to_owned(), None);
        self.limits.insert(name.to_owned(), None);
        self.card.0 = name.to_owned();
        name.to_owned()
    }
}
