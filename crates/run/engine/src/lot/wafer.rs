//! The loop over wafers.

use lpt_kdf::{SITE, SUBSITE, TextField, WAFER, Wafer};
use lpt_kui::Button;
use lpt_plan::access::AccessPoint;

use super::cassette::{CASSETTE, Cassette, slot_number};
use super::notes::Note;
use super::prober::Loaded;
use super::resume::Earlier;
use super::{Lot, Step, level, log, wwp};
use crate::messages::Channel;
use crate::native::Live;
use crate::types::{slot_list_t, wpf_info_t};
use crate::{faults, items};

impl Lot {
    pub(super) fn test_wafers(&mut self, cassette: &mut Cassette) -> Step {
        self.skip_logged_wafers(cassette)?;
        let mut is_first = true;
        while let Some(slot) = self.current_slot().filter(|_| *self.shared.abort_level != level::LOT) {
            *self.shared.abort_level = level::NONE;
            *self.shared.total_wafers =
                *self.shared.wafers_tested + Live::list(slot.pointer()).count() as i32;
            self.select_plan(&slot.wpfname.text())?;
            self.describe_wafer_to_prober()?;
            let planned = slot_number(slot).ok_or_else(|| format!("`{}` is not a slot", slot.slot.text()))?;
            match self.load_wafer(Some(planned).filter(|_| !cassette.takes_next_wafer(slot)))? {
                Loaded::NoMore => break,
                Loaded::Skipped => {}
                Loaded::Wafer(actual) => {
                    self.test_wafer(slot, actual.unwrap_or(planned), std::mem::take(&mut is_first))?;
                }
            }
            self.close_unfinished_wafer()?;
            *self.shared.wafers_tested += 1;
            // A module may have moved the cursor, to choose the next wafer.
            if self.current_slot() == Some(slot) {
                *self.shared.current_slot = slot.next;
            }
        }
        self.show_progress("")
    }

    /// Makes a wafer plan and its files the pool's.
    pub(super) fn select_plan(&mut self, name: &str) -> Step {
        let selection = self.plan.select(name);
        self.require_no_faults()?;
        selection.ok_or_else(|| format!("{name} cannot be used"))?.publish();
        let [description, limits, card] = self.selected_files();
        let global =
            Live::at(self.plan.info.gdffname_list).map(|first| first.gdffname.text()).unwrap_or_default();
        let names = [&self.plan.info.cpfname.text(), name, &description, &card, &global, &limits];
        self.shared.files.iter_mut().zip(names).for_each(|(field, name)| _ = field.set_text(name));
        Ok(())
    }

    fn selected_files(&self) -> [String; 3] {
        items::fetch::<wpf_info_t>("wpf_info").map(|info| self.plan.file_names(&info)).unwrap_or_default()
    }

    fn test_wafer(&mut self, slot: Live<slot_list_t>, number: i32, is_first: bool) -> Step {
        let planned =
            Wafer { id: slot.wafer_id.text(), split: slot.split_id.text(), boat: CASSETTE, slot: number };
        *self.shared.wafer = WAFER::from(&planned);
        (*self.shared.site, *self.shared.subsite) = (SITE::default(), SUBSITE::default());
        faults::set_place(|place| place.wafer = format!("in slot {number}"));
        if is_first {
            self.hook(AccessPoint::PostInitialWaferLoad)?;
        }
        let before = (slot.wpfname.text(), self.selected_files());
        self.hook(AccessPoint::WaferPrepare)?;
        if (slot.wpfname.text(), self.selected_files()) != before {
            self.select_plan(&slot.wpfname.text())?;
        }
        self.describe_wafer_to_prober()?;
        if !self.wafer_is_abandoned() {
            let expanded = wwp::expand(&mut self.plan, self.host.second_site_offset());
            self.require_no_faults()?;
            expanded?;
            self.identify_wafer(slot, &planned)?;
        }
        if !self.wafer_is_abandoned() {
            self.log_wafer(number)?;
        } else {
            self.report_problem(format!("the wafer in slot {number} was skipped: {}", self.abort_cause));
        }
        wwp::release();
        faults::set_place(|place| place.wafer.clear());
        Ok(())
    }

    /// The id that the prober reads, or else the one that the plan, the operator or a module gave.
    fn identify_wafer(&mut self, mut slot: Live<slot_list_t>, planned: &Wafer) -> Step {
        let mut wafer = self.shared.wafer;
        if wafer.id.holds(&planned.id) {
            wafer.id = slot.wafer_id;
        }
        items::remove("prober_wafer_id");
        if let Some(read) = self.read_wafer_id(planned.slot)? {
            // A simulated wafer has no scribe mark of its own, so it bears the id that its slot line gives.
            let is_planned = self
                .plan
                .slot_lines
                .iter()
                .any(|(_, line)| !planned.id.is_empty() && line.wafer_id.holds(&planned.id));
            items::set_text(
                "prober_wafer_id",
                if is_planned && self.host.is_simulated() { &planned.id } else { &read },
            );
        }
        self.hook(AccessPoint::ValidateOcr)?;
        let read = items::text("prober_wafer_id")
            .filter(|id| *self.shared.has_id_reader != 0 && !id.trim().is_empty());
        if let Some(read) = read {
            if !wafer.id.holds("") && !wafer.id.holds(&read) {
                let given = wafer.id.text();
                lpt_kui::print(&format!(
                    "ktxe: wafer {given} in slot {} reads as {read}, and is logged so",
                    planned.slot
                ));
            }
            wafer.id.set_text(read.trim());
        } else if wafer.id.holds("") {
            wafer.id.set_text(&format!("{:02}", planned.slot));
        }
        slot.wafer_id = wafer.id;
        Ok(())
    }

    fn log_wafer(&mut self, slot: i32) -> Step {
        let wafer = self.shared.wafer;
        let earlier = self.progress.begin_wafer(slot);
        log(
            |writer| {
                if earlier.is_some() {
                    writer.reopen_wafer()
                } else {
                    writer.put_wafer(&Wafer::from(&*wafer))
                }
            },
        )?;
        faults::set_place(|place| place.wafer = wafer.id.text());
        (*self.shared.total_sites, *self.shared.sites_tested) =
            (wwp::count_sites(Live::at(wwp::head())) as i32, 0);
        wwp::publish_current(Live::at(wwp::head()));
        self.hook(AccessPoint::WaferBegin)?;
        if let Some(earlier) = &earlier {
            self.require_same_wafer(&earlier.wafer_id, slot)?;
        }
        log(|writer| writer.amend_wafer(&Wafer::from(&*wafer)))?;
        faults::set_place(|place| place.wafer = wafer.id.text());
        Channel::Event.send(format_args!("wafer {} in slot {slot} begins", wafer.id.text()));
        self.summary.begin_wafer(&wafer);
        if !self.wafer_is_abandoned() {
            *self.shared.abort_level = level::NONE;
        }
        self.test_sites(earlier)?;
        if self.wafer_is_abandoned() {
            Channel::Event.send(format_args!("wafer {} is abandoned: {}", wafer.id.text(), self.abort_cause));
            self.summary.abandon_wafer(&self.abort_cause);
        }
        self.lift_probes()?;
        self.hook(AccessPoint::WaferEnd)?;
        log(lpt_kdf::Writer::end_wafer)?;
        if *self.shared.abort_level != level::LOT {
            self.progress.record([Note::WaferDone])?;
        }
        self.store_comment()
    }

    /// Another cassette would have its sites filed under the unfinished wafer.
    fn require_same_wafer(&self, logged: &str, slot: i32) -> Step {
        let loaded = self.shared.wafer.id.text();
        if loaded.trim() == logged {
            return Ok(());
        }
        let cause = format!("wafer {logged} is unfinished, but the wafer from slot {slot} is {loaded}");
        self.continue_or_abort(&format!("Continue it as {logged}? ({cause})"), Button::Abort, cause)
    }

    fn test_sites(&mut self, earlier: Option<Earlier>) -> Step {
        let mut next = match earlier {
            Some(earlier) => self.skip_logged_sites(earlier)?,
            None => Live::at(wwp::head()),
        };
        *self.shared.total_sites = *self.shared.sites_tested + wwp::count_sites(next) as i32;
        while let Some(first) = wwp::first_enabled(next).filter(|_| !self.wafer_is_abandoned()) {
            next = self.test_site(first)?;
        }
        self.second_site.clear();
        Ok(())
    }
}
