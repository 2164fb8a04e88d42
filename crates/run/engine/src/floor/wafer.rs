//! Gets a loaded wafer ready: its plan, its schedule and its id.

use std::path::PathBuf;

use lpt_kdf::TextField;
use lpt_lot::layout::Line;
use lpt_lot::{Level, Result, State, Step};
use lpt_modules::items;
use lpt_modules::plan::{Description, WaferPlanInfo};
use lpt_plan::access::AccessPoint;
use lpt_pool::pool;

use super::TestFloor;
use crate::error::Error;
use crate::plan::Named;

const SORT_SWITCH: &str = "ktxe_sort_subsite_ktms";

impl TestFloor {
    /// Makes a wafer plan and its files the pool's.
    pub fn select_plan(&mut self, name: &str) -> Result {
        let selection = self.plan.select(name);
        self.require_no_faults()?;
        let selection = selection.ok_or_else(|| Error::Unusable(name.to_owned()))?;
        selection.publish();
        self.limits.select(selection.limits.used);
        let ([description, limits, card], info) = (self.selected_files(), self.plan.info);
        let names =
            [&info.get().cpfname.text(), name, &description, &card, &info.first_global_data(), &limits];
        self.mirror.files.update(|fields| {
            for (field, name) in fields.iter_mut().zip(names) {
                field.set_text(name);
            }
        });
        Ok(())
    }

    fn selected_files(&self) -> [String; 3] {
        WaferPlanInfo::current().map(|info| self.plan.file_names(info)).unwrap_or_default()
    }

    pub(super) fn prepare(&mut self, state: &mut State) -> Result {
        let slot = state.slots.first().cloned().unwrap_or_default();
        // A module may move on to another slot, after which this one is out of its reach.
        let edited =
            |state: &State| state.slots.first().filter(|it| it.key == slot.key).unwrap_or(&slot).clone();
        let planned_id = state.wafer.id.clone();
        if !std::mem::replace(&mut self.has_prepared_wafer, true) {
            self.run_hooks(AccessPoint::PostInitialWaferLoad, state)?;
        }
        let before = (edited(state).plan, self.selected_files());
        self.run_hooks(AccessPoint::WaferPrepare, state)?;
        if (edited(state).plan, self.selected_files()) != before {
            self.select_plan(&edited(state).plan)?;
        }
        self.describe_wafer_to_prober(state)?;
        if state.abort.gives_up(Level::Wafer) {
            return Ok(());
        }
        let steps = self.expand();
        self.require_no_faults()?;
        state.schedule.replace(steps?);
        if state.wafer.id == planned_id {
            state.wafer.edit().id = edited(state).wafer_id;
        }
        self.identify_wafer(&planned_id, state)?;
        if let Some(first) = state.slots.edit().first_mut().filter(|first| first.key == slot.key) {
            first.wafer_id.clone_from(&state.wafer.id);
        }
        Ok(())
    }

    /// The schedule of the wafer plan and the description that the pool holds now.
    fn expand(&mut self) -> Result<Vec<Step>> {
        let (wafer_plan, description) =
            WaferPlanInfo::current().zip(Description::current()).ok_or(Error::PlanRemoved)?;
        let (mut lines, beside) = (Vec::new(), PathBuf::from(wafer_plan.get().wpfname.text()));
        for (name, pattern) in wafer_plan.lines() {
            let test = self
                .plan
                .loader
                .test(Named::beside(&name, &beside))
                .ok_or_else(|| Error::Unusable(name.clone()))?;
            lines.push(Line { macro_file: name.into(), subsite: test.subsite().into(), pattern });
        }
        wafer_plan.publish();
        let is_modules_choice = pool().was_added_since(SORT_SWITCH, self.loaded_at);
        let by_subsite =
            items::is_set(SORT_SWITCH) || (wafer_plan.get().SortSSflag != 0 && !is_modules_choice);
        description.layout().expand(&lines, by_subsite, self.pairing)
    }

    /// The id that the prober reads, or else the one that the plan, the operator or a module gave.
    fn identify_wafer(&mut self, planned_id: &str, state: &mut State) -> Result {
        let slot = state.wafer.slot;
        items::remove("prober_wafer_id");
        if let Some(read) = self.read_wafer_id(state)? {
            // A simulated wafer has no scribe mark of its own, so it bears the id that its slot line gives.
            let is_planned =
                !planned_id.is_empty() && self.plan.slot_lines.iter().any(|line| line.wafer_id == planned_id);
            items::set_text(
                "prober_wafer_id",
                if is_planned && self.host.is_simulated() { planned_id } else { &read },
            );
        }
        self.run_hooks(AccessPoint::ValidateOcr, state)?;
        let read = items::text("prober_wafer_id")
            .filter(|id| self.mirror.has_id_reader.get() != 0 && !id.trim().is_empty());
        let given = &state.wafer.id;
        if let Some(read) = read {
            if !given.is_empty() && *given != read {
                lpt_kui::print(&format!(
                    "ktxe: wafer {given} in slot {slot} reads as {read}, and is logged so"
                ));
            }
            let read = read.trim();
            state.wafer.edit().id =
                read[..read.floor_char_boundary(lpt_kdf::nodes::WAFER_ID_LENGTH - 1)].to_owned();
        } else if given.is_empty() {
            state.wafer.edit().id = format!("{slot:02}");
        }
        Ok(())
    }
}
