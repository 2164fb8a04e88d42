//! The top of a plan: the recipe and the cassette plan.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use lpt_kdf::TextField;
use lpt_plan::cassette::{self, CassettePlan, Slots};
use lpt_plan::{FileKind, Reference, access, recipe};

use super::hooks::BoundHook;
use super::{Loader, Named};
use crate::native::{Live, link};
use crate::options::Options;
use crate::types::*;
use crate::{Host, adaptive, items};

/// Stands for the file in which a flag's value was named.
const COMMAND_LINE: &str = "ktxe";

pub(crate) struct Plan {
    pub loader: Loader,
    /// Of the cassette plan.
    pub path: PathBuf,
    pub info: Live<cpf_info_t>,
    /// Each slot line, as a node that has all but its slot number.
    pub slot_lines: Vec<(Slots, Live<slot_list_t>)>,
    pub hooks: Vec<BoundHook>,
    /// The limits file that beats every wafer plan's, or blank.
    pub limits_override: String,
    pub(super) wafer_plans: HashMap<String, Option<Live<wpf_info_t>>>,
}

impl Plan {
    pub fn new(host: &'static dyn Host) -> Self {
        let (path, slot_lines, hooks, limits_override, wafer_plans) = Default::default();
        Self {
            loader: Loader::new(host),
            path,
            info: Live::zeroed(),
            slot_lines,
            hooks,
            limits_override,
            wafer_plans,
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
            let node = Live::<slot_list_t>::with(|node| {
                node.wafer_id.set_text(&line.wafer_id);
                node.wpfname.set_text(&name);
                node.plan_wpfname = node.wpfname;
            });
            self.slot_lines.push((line.slots, node));
        }
        self.load_hooks(&parsed);
        adaptive::check(self);
    }

    fn fill_info(&mut self, parsed: &CassettePlan, options: &Options) {
        let (mut info, path) = (self.info, self.path.clone());
        let mut chosen = |kind, flag: Option<&str>, own: &Option<Reference>| {
            let named = flag
                .map(|name| Named::beside(name, &path))
                .or(own.as_ref().map(|file| Named::at(file, &path)));
            // A name that cannot be found stays, so that it still overrides and is not reported as absent.
            named.map(|named| {
                self.loader.resolve(kind, named).unwrap_or_else(|| self.loader.give_up_on(named.name))
            })
        };
        info.wdffname.set_text(
            &chosen(FileKind::WaferDescription, options.text("w"), &parsed.wafer_description)
                .unwrap_or_default(),
        );
        info.pcffname.set_text(&chosen(FileKind::ProbeCard, None, &parsed.probe_card).unwrap_or_default());
        self.limits_override = chosen(FileKind::Limits, options.text("l"), &None).unwrap_or_default();
        info.version.set_text(&parsed.header.version);
        info.cpfname.set_text(&path.to_string_lossy());
        info.ascdatetime.set_text(&parsed.header.date);
        info.comment.set_text(&parsed.header.comment);
        info.engine.set_text(&parsed.engine);
        if options.text("i").is_none() {
            info.kdffname.set_text(&parsed.data);
        }
        let globals = parsed.global_data.iter();
        info.gdffname_list = link(
            globals.map(|file| Live::<gdffname_list_t>::with(|it| _ = it.gdffname.set_text(&file.name))),
        );
        let defaults = parsed.access_point_files.iter();
        info.uapfname_list = link(
            defaults.map(|file| Live::<uapfname_list_t>::with(|it| _ = it.uapfname.set_text(&file.name))),
        );
        items::publish("cpf_info", info.pointer());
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
        let (hooks, nodes): (_, Vec<_>) =
            lines.filter_map(|(hook, path)| self.loader.bind_hook(hook, path)).unzip();
        (self.hooks, self.info.uap_list) = (hooks, link(nodes));
    }

    /// What a run would do, for `-doc` and `kte check`.
    pub fn outline(&mut self) -> String {
        let mut text = format!("cassette plan {}\n", self.path.display());
        for (slots, node) in self.slot_lines.clone() {
            let name = node.wpfname.text();
            let slots = match slots {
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
                ["wafer description", "limits", "probe card"].iter().zip(self.file_names(&wafer_plan))
            {
                let _ = writeln!(text, "    {what}: {}", if file.is_empty() { "none" } else { &file });
            }
            for line in Live::list(wafer_plan.ktm_list) {
                let pattern = line.wafpatname.text();
                let sites =
                    selection.description.pattern(&pattern).map_or(0, |pattern| pattern.sites().count());
                let _ = writeln!(text, "    {} on {pattern} ({sites} sites)", line.ktmfname.text());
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
