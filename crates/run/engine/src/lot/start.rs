//! Everything before the first wafer, and the lot file's opening and closing.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::SeqCst;

use lpt_kdf::locate::Search;
use lpt_kdf::{Header, Mode, TextField, beside, guest, open_lot};
use lpt_plan::access::AccessPoint;

use super::cassette::Cassette;
use super::{Lot, Step, level, log};
use crate::messages::{Channel, SHOW};
use crate::native::default_variable;
use crate::options::Options;
use crate::plan::Named;
use crate::{Host, faults, items};

/// Gives a value to the directory variables that modules read without a check for null.
pub(crate) fn default_directories(plan: &Path) {
    let here = std::env::current_dir().unwrap_or_else(|_| ".".into());
    let data =
        std::env::var_os("KI_KTXE_KDF").filter(|value| !value.is_empty()).map_or(here.clone(), PathBuf::from);
    default_variable("KIDB", &data);
    default_variable("KI_KTXE_PLANS", here.join(plan).parent().unwrap_or(&here));
    default_variable("KITMP", &std::env::temp_dir());
    ["KIHOME", "KILOG", "KIDAT", "KIPGM", "KIBIN", "KILIB"]
        .iter()
        .for_each(|name| default_variable(name, &here));
}

/// Sets up the logs and the environment, and opens the tester.
pub(super) fn connect(host: &'static dyn Host, options: &Options, plan: &Path) -> Result<(), String> {
    let debug = options.number("x").unwrap_or(0);
    Channel::Error.route(options.number("e"), options.text("e file"))?;
    Channel::Event.route(options.number("ev"), options.text("ev file"))?;
    Channel::Debug.route((debug > 0).then_some(SHOW), None)?;
    host.set_debug_level(debug);
    default_directories(plan);
    faults::open_tester(host, options.module_timeout()?)
}

fn stem(name: &str) -> String {
    Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Lot {
    /// Runs from the first access point to the open lot file.
    pub(super) fn start(&mut self) -> Step<Cassette> {
        let mut cassette = self.list_slots();
        self.select_first_plan(true)?;
        let planned_limits = self.shared.lot.limitcode.text();
        for point in [AccessPoint::ProgramArgs, AccessPoint::CassetteLoad, AccessPoint::LotInfo] {
            self.hook(point)?;
        }
        self.ask_for_lot_information()?;
        self.hook(AccessPoint::ProberInit)?;
        self.start_prober()?;
        self.map_cassette(&mut cassette)?;
        self.select_first_plan(false)?;
        self.hook(AccessPoint::AccessWdfInfo)?;
        self.describe_wafer_to_prober()?;
        self.hook(AccessPoint::PostProberInit)?;
        self.hook(AccessPoint::WriteLotInfo)?;
        if !self.shared.lot.limitcode.holds(&planned_limits) {
            self.plan.limits_override = self.shared.lot.limitcode.text();
            self.select_first_plan(false)?;
        }
        // A lot that is refused must not displace the lot file that is there.
        if *self.shared.abort_level == level::LOT {
            return Err(self.abort_cause.clone().into());
        }
        self.open_lot_file()?;
        self.hook(AccessPoint::PostLotInfo)?;
        Ok(cassette)
    }

    /// Shows the first wafer's plan to the modules that run before any wafer does.
    fn select_first_plan(&mut self, fills_header: bool) -> Step {
        let Some(slot) = self.current_slot() else { return Ok(()) };
        let name = slot.wpfname.text();
        self.select_plan(&name)?;
        let (mut lot, path) = (self.shared.lot, self.plan.path.clone());
        if let Some(wafer_plan) = self.plan.wafer_plan(Named::beside(&name, &path)).filter(|_| fills_header) {
            let [description, limits, _] = self.plan.file_names(&wafer_plan);
            lot.testname.set_text(&format!("ktxe {}", path.file_name().unwrap_or_default().display()));
            lot.limitcode.set_text(&stem(&limits));
            lot.waferdesc
                .set_text(&Path::new(&description).file_name().unwrap_or_default().to_string_lossy());
            lot.starttime.set_text(&lpt_kdf::start_time_now());
            if lot.id.holds("") {
                lot.id.set_text(&stem(&self.plan.info.kdffname.text()));
            }
        }
        Ok(())
    }

    fn ask_for_lot_information(&mut self) -> Step {
        let (operator, has_id) = (self.host.operator(), !self.shared.lot.id.holds(""));
        // A script's first answer is not spent on a dialog that has nothing to ask.
        let can_ask =
            if has_id { operator.is_present() && !self.options.resume } else { operator.can_answer() };
        if *self.shared.display_lot_dialog != 0 && can_ask && !self.host.edit_lot(&mut self.shared.lot) {
            return Err("the operator left the lot dialog".into());
        }
        if self.shared.lot.id.holds("") { Err("it has no id; give one with -i".into()) } else { Ok(()) }
    }

    /// The parts of a split lot get names of their own, so that they can share a directory.
    fn lot_file_id(&self) -> String {
        let named = self.plan.info.kdffname.text();
        let id = if named.is_empty() { self.shared.lot.id.text() } else { named };
        let id = Search::lots().strip_extension(&id).unwrap_or(&id).to_owned();
        match self.options.slots.as_deref() {
            None => id,
            Some(slots) => {
                let ranges = slots.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
                    [first, .., last] => format!("{first:02}-{last:02}"),
                    _ => format!("{:02}", run[0]),
                });
                format!("{id}.slots-{}", ranges.collect::<Vec<_>>().join("_"))
            }
        }
    }

    fn open_lot_file(&mut self) -> Step {
        if items::is_set("ktxe_disable_kdf") && !self.options.resume {
            return Ok(());
        }
        let (search, id) = (Search::lots(), self.lot_file_id());
        let (mode, path) = match (self.options.resume, *self.shared.append) {
            (true, _) => (Mode::Resume, search.find_or_place(&id)),
            (false, 0) => (Mode::Create, search.place(&id)),
            (false, _) => (Mode::Append, search.find_or_place(&id)),
        };
        let path = path?;
        let existed = path.exists();
        if self.options.resume && self.options.append && !beside::notes_path(&path).exists() {
            return Err(format!("{} has no --append run to resume", path.display()).into());
        }
        if mode == Mode::Create
            && let Some(spared) = beside::spare_backup(&path)?
        {
            lpt_kui::print(&format!("ktxe: the earlier backup is now {}", spared.display()));
        }
        let header = Header { simulated: self.host.is_simulated(), ..Header::from(&*self.shared.lot) };
        open_lot::open(&path, &header, mode)?;
        self.ending.lot_is_open.store(true, SeqCst);
        guest::set_engine_owns_lot(true);
        match (mode, existed) {
            (Mode::Create, true) => {
                lpt_kui::print(&format!("ktxe: the earlier lot file is now {}%", path.display()))
            }
            (Mode::Resume, false) => {
                lpt_kui::print(&format!("ktxe: {} is not there, so it is begun", path.display()))
            }
            _ => {}
        }
        let (mut stored, mut logged) = Default::default();
        log(|writer| Ok((stored, logged) = (writer.header().clone(), writer.logged().to_vec())))?;
        if mode == Mode::Resume && stored.test_name != header.test_name.trim() {
            return Err(format!(
                "{} was begun by `{}`, not `{}`",
                path.display(),
                stored.test_name,
                header.test_name
            )
            .into());
        }
        self.shared.lot.comment.set_text(&stored.comment);
        self.stored_comment = self.shared.lot.comment.text();
        self.progress.open(&path, logged, if existed { mode } else { Mode::Create })?;
        self.summary.file = Some(path);
        Ok(())
    }

    /// Modules add to `lot->comment` as they go. While they leave it alone, a `PutComment` stands.
    pub(super) fn store_comment(&mut self) -> Step {
        let edited = self.shared.lot.comment.text();
        if std::mem::replace(&mut self.stored_comment, edited.clone()) == edited {
            return Ok(());
        }
        let comment = edited.replace(['\r', '\n'], " ");
        log(|writer| if writer.header().comment == comment { Ok(()) } else { writer.set_comment(&comment) })
    }

    pub(super) fn close_lot_file(&mut self, complete: bool) -> Step {
        self.shared.lot.stoptime.set_text(&lpt_kdf::start_time_now());
        self.store_comment()?;
        if self.ending.lot_is_open.swap(false, SeqCst) && open_lot::is_open() {
            guest::set_engine_owns_lot(false);
            open_lot::close()?;
        }
        if complete {
            self.progress.finish();
        }
        Ok(())
    }
}
