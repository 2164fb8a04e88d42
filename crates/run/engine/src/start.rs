//! Everything before the first wafer, and the lot file's opening and closing.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::SeqCst;

use lpt_kdf::locate::Search;
use lpt_kdf::{Header, LOT, Mode, Run, TextField, beside, guest, open_lot};
use lpt_lot::{Floor, Level, Opening, Result, State};
use lpt_modules::items;
use lpt_modules::mirror::Mirror;
use lpt_modules::plan::{CassetteInfo, WaferPlanInfo};
use lpt_modules::process::{default_variable, host_name};
use lpt_plan::access::AccessPoint;

use crate::error::Error;
use crate::floor::{SWITCHES, TestFloor};
use crate::messages::{Channel, SHOW};
use crate::options::{FlagError, Options};
use crate::session::Session;

/// Gives a value to the directory variables that modules read without a check for null.
pub(crate) fn default_directories(plan: &Path) {
    let here = std::env::current_dir().unwrap_or_else(|_| ".".into());
    let data =
        std::env::var_os("KI_KTXE_KDF").filter(|value| !value.is_empty()).map_or(here.clone(), PathBuf::from);
    default_variable("KIDB", &data);
    default_variable("KI_KTXE_PLANS", here.join(plan).parent().unwrap_or(&here));
    default_variable("KITMP", std::env::temp_dir());
    for name in ["KIHOME", "KILOG", "KIDAT", "KIPGM", "KIBIN", "KILIB"] {
        default_variable(name, &here);
    }
}

/// Puts the standard items in the pool.
pub(crate) fn publish_items(
    options: &Options,
    cassette: CassetteInfo,
) -> std::result::Result<Mirror, FlagError> {
    for name in SWITCHES {
        items::set_int(name, 0);
    }
    items::set_text("user_arg", options.text("u").unwrap_or_default());
    items::set_text("sum_report_options", options.text("r").unwrap_or_default());
    items::set_text("product_file", "");
    items::set_text("last_prober_call", "");
    let mirror = Mirror::publish(cassette, options.append);
    mirror.lot.update(|lot| fill_lot(lot, options)).map(|()| mirror)
}

fn fill_lot(lot: &mut LOT, options: &Options) -> std::result::Result<(), FlagError> {
    lot.system.set_text(&host_name());
    lot.teststation = options.number("t").unwrap_or(1);
    let fields: [(&str, &mut dyn TextField); 9] = [
        ("i", &mut lot.id),
        ("o", &mut lot.operator),
        ("p", &mut lot.process),
        ("d", &mut lot.device),
        ("c", &mut lot.comment),
        ("s", &mut lot.system),
        ("k1", &mut lot.sk1),
        ("k2", &mut lot.sk2),
        ("k3", &mut lot.sk3),
    ];
    for (flag, field) in fields {
        if options.text(flag).is_some_and(|text| !field.set_text(text)) {
            return Err(FlagError::TooLong { flag: flag[..1].to_owned(), fitting: field.text() });
        }
    }
    Ok(())
}

/// Sets up the logs and the environment, and opens the tester.
pub(crate) fn connect(
    session: &'static Session,
    options: &Options,
    plan: &Path,
) -> std::result::Result<(), Error> {
    let debug = options.number("x").unwrap_or(0);
    Channel::Error.route(options.number("e"), options.text("e file"))?;
    Channel::Event.route(options.number("ev"), options.text("ev file"))?;
    Channel::Debug.route((debug > 0).then_some(SHOW), None)?;
    session.host().set_debug_level(debug);
    default_directories(plan);
    session.open_tester(options.module_timeout()?)
}

fn stem(name: &str) -> String {
    Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl TestFloor {
    /// Runs from the first access point to the open lot file, if there is to be one.
    pub fn start(&mut self, state: &mut State) -> Result<Option<Opening>> {
        self.set_slots(lpt_lot::cassette::list(&self.plan.slot_lines), state);
        self.select_first_plan(state)?;
        self.fill_header();
        let planned_limits = self.mirror.lot.get().limitcode.text();
        for point in [AccessPoint::ProgramArgs, AccessPoint::CassetteLoad, AccessPoint::LotInfo] {
            self.hook(point, state)?;
        }
        self.ask_for_lot_information()?;
        self.hook(AccessPoint::ProberInit, state)?;
        self.start_prober(state)?;
        let part = self.map_cassette(state)?;
        self.select_first_plan(state)?;
        self.hook(AccessPoint::AccessWdfInfo, state)?;
        self.describe_wafer_to_prober(state)?;
        self.hook(AccessPoint::PostProberInit, state)?;
        self.hook(AccessPoint::WriteLotInfo, state)?;
        let lot = self.mirror.lot.get();
        if !lot.limitcode.holds(&planned_limits) {
            self.plan.limits_override = lot.limitcode.text();
            self.select_first_plan(state)?;
        }
        // A lot that is refused must not displace the lot file that is there.
        if state.abort.gives_up(Level::Lot) {
            return Err(Error::Because(state.abort.cause.clone()).into());
        }
        if items::is_set("ktxe_disable_kdf") && !self.options.resume {
            return Ok(None);
        }
        let simulated = self.host.is_simulated();
        self.open_lot_file(&Header { simulated, run: Some(Run::Unfinished), part, ..Header::from(&lot) })
            .map(Some)
    }

    /// Shows the first wafer's plan to the modules that run before any wafer does.
    fn select_first_plan(&mut self, state: &State) -> Result {
        state.slots.first().map_or(Ok(()), |slot| self.select_plan(&slot.plan))
    }

    fn fill_header(&mut self) {
        let Some(wafer_plan) = WaferPlanInfo::current() else { return };
        let [description, limits, _] = self.plan.file_names(wafer_plan);
        self.mirror.lot.update(|lot| {
            lot.testname
                .set_text(&format!("ktxe {}", self.plan.path.file_name().unwrap_or_default().display()));
            lot.limitcode.set_text(&stem(&limits));
            lot.waferdesc
                .set_text(&Path::new(&description).file_name().unwrap_or_default().to_string_lossy());
            lot.starttime.set_text(&lpt_kdf::start_time_now());
            if lot.id.holds("") {
                lot.id.set_text(&stem(&self.plan.info.get().kdffname.text()));
            }
        });
    }

    fn ask_for_lot_information(&mut self) -> Result {
        let (operator, has_id) = (self.host.operator(), !self.mirror.lot.get().id.holds(""));
        // A script's first answer is not spent on a dialog that has nothing to ask.
        let can_ask =
            if has_id { operator.is_present() && !self.options.resume } else { operator.can_answer() };
        if self.mirror.display_lot_dialog.get() != 0
            && can_ask
            && !self.mirror.lot.update(|lot| self.host.edit_lot(lot))
        {
            return Err(Error::LotDialogLeft.into());
        }
        if self.mirror.lot.get().id.holds("") { Err(Error::NoLotId.into()) } else { Ok(()) }
    }

    /// The parts of a split lot get names of their own, so that they can share a directory.
    fn lot_file_id(&self) -> String {
        let named = self.plan.info.get().kdffname.text();
        let id = if named.is_empty() { self.mirror.lot.get().id.text() } else { named };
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

    fn open_lot_file(&mut self, header: &Header) -> Result<Opening> {
        let (search, id) = (Search::lots(), self.lot_file_id());
        let (mode, path) = match (self.options.resume, self.mirror.append.get()) {
            (true, _) => (Mode::Resume, search.find_or_place(&id)?),
            (false, 0) => (Mode::Create, search.place(&id)?),
            (false, _) => (Mode::Append, search.find_or_place(&id)?),
        };
        // A module may change the working directory before the record or the summary needs the path.
        let (shown, existed, whole) =
            (path.display(), path.exists(), std::path::absolute(&path).unwrap_or(path.clone()));
        if self.options.resume && self.options.append && !beside::notes_path(&path).exists() {
            return Err(Error::NoAppendRun(path).into());
        }
        if mode == Mode::Create
            && let Some(spared) = beside::spare_backup(&path)?
        {
            lpt_kui::print(&format!("ktxe: the earlier backup is now {}", spared.display()));
        }
        open_lot::open(&path, header, mode)?;
        self.session.closing.lot_is_open.store(true, SeqCst);
        guest::set_engine_owns_lot(true);
        match (mode, existed) {
            (Mode::Create, true) => lpt_kui::print(&format!("ktxe: the earlier lot file is now {shown}%")),
            (Mode::Resume, false) => lpt_kui::print(&format!("ktxe: {shown} is not there, so it is begun")),
            _ => {}
        }
        let stored = open_lot::with(|writer| Ok(writer.header().clone()))?;
        if mode == Mode::Resume && stored.test_name != header.test_name.trim() {
            return Err(
                Error::OtherPlan { path, begun: stored.test_name, now: header.test_name.clone() }.into()
            );
        }
        self.adopt_comment(&stored.comment);
        self.lot_file = Some((path, whole.clone()));
        Ok(Opening { path: whole, mode: if existed { mode } else { Mode::Create } })
    }

    pub fn close_lot_file(&mut self, is_complete: bool) -> Result {
        self.mirror.lot.update(|lot| lot.stoptime.set_text(&lpt_kdf::start_time_now()));
        self.store_header()?;
        if is_complete {
            self.log(|writer| writer.set_run(Run::Complete))?;
        }
        if self.session.closing.lot_is_open.swap(false, SeqCst) && open_lot::is_open() {
            guest::set_engine_owns_lot(false);
            open_lot::close()?;
        }
        Ok(())
    }
}
