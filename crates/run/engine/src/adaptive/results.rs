//! KTXE_AT: when results fail their limits, the rest of the wafer's list, or the next wafer's plan, changes.

use lpt_kdf::judge::as_logged;
use lpt_kdf::{LIMIT, open_lot};
use lpt_lot::decisions::{Decision, Settings, unvisited};
use lpt_lot::{Die, Level, Step, Value};
use lpt_modules::items;
use lpt_modules::mirror::schedule::{self, Listed};
use lpt_modules::mirror::{results, slots};
use lpt_modules::plan::{Description, LimitTable};

use super::{Error, Result};
use crate::messages::Channel;
use crate::session::session;

/// A `CHAR_P` pool item with a default.
#[derive(Clone, Copy)]
pub(super) struct Setting(&'static str, &'static str);

impl Setting {
    pub fn get(self) -> String {
        items::text(self.0).unwrap_or_else(|| self.1.to_owned())
    }

    /// The dies of the pattern that it names.
    fn dies(self) -> Result<Vec<Die>> {
        let layout = Description::current().ok_or(Error::Missing("wafer description"))?.layout();
        Ok(layout.pattern(&self.get())?.dies.iter().map(|(die, _)| die.clone()).collect())
    }
}

pub(super) const ALTERNATE_PATTERN: Setting = Setting("KTXE_AT_alternate_pattern", "ALTERNATE");
pub(super) const MORE_PATTERN: Setting = Setting("KTXE_AT_more_pattern", "MORE");
pub(super) const NEXT_PLAN: &str = "KTXE_AT_next_wpf";
const MORE_TESTS: &str = "KTXE_AT_more_tests";

/// A failed macro whose results have been kept out of the lot file.
pub(super) struct Held {
    file: String,
    results: Vec<Value>,
}

fn current() -> Result<Step> {
    schedule::current().ok_or(Error::NoSite)
}

/// The limit of a result, unless only critical limits count and it is none.
fn counted_limit(id: &str) -> Option<LIMIT> {
    LimitTable::current()?
        .get(id)
        .filter(|limit| limit.critical != 0 || !items::is_set("KTXE_AT_critical_only"))
}

/// How many of these fail their valid or spec limits.
pub fn count_failures(results: &[Value]) -> usize {
    let failed_pair =
        |result: &Value| counted_limit(&result.id)?.failed_pair(as_logged(result.value.into()) as f32);
    results.iter().filter_map(failed_pair).count()
}

fn site_has_failed() -> bool {
    let counted = results::failed_ids().into_iter().filter_map(|id| counted_limit(&id));
    counted.count() >= items::int("KTXE_AT_min_failures").max(1) as usize
}

pub fn debug_print(message: &str) {
    if items::is_set("KTXE_AT_debug") {
        lpt_kui::print(&format!("KTXE_AT: {}", message.trim_end()));
    }
}

fn announce(decision: &str) -> Result {
    let message = format!("after site {}: {decision}", current()?.die.id);
    debug_print(&message);
    Channel::Event.send(message);
    Ok(())
}

pub(crate) fn settings() -> Settings {
    let macros = items::text(MORE_TESTS).unwrap_or_default();
    let extra_macros = macros.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_owned).collect();
    Settings { extra_dies: MORE_PATTERN.dies().unwrap_or_default(), extra_macros }
}

fn settings_with_extra_macros() -> Result<Settings> {
    Some(settings())
        .filter(|it| !it.extra_macros.is_empty())
        .ok_or(Error::Unset { item: MORE_TESTS, what: "macro" })
}

fn decide(decision: &Decision, settings: &Settings, description: &str) -> Result {
    let listed = Listed::read();
    let edit = settings.edit(decision, &listed.steps, listed.current.ok_or(Error::NoSite)?);
    if edit.is_empty() {
        return Ok(());
    }
    listed.apply(edit);
    announce(description)
}

/// The unused site of the alternate pattern that is nearest to (x, y).
pub fn find_alternate(x: f32, y: f32) -> Result<Option<Die>> {
    let (alternates, distance) = (ALTERNATE_PATTERN.dies()?, |die: &Die| (die.x - x).hypot(die.y - y));
    Ok(unvisited(&alternates, &Listed::read().steps)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .cloned())
}

/// Logs those of `results` that are to be logged at the open site, and returns how many that was.
pub fn log(results: &[Value]) -> Result<usize> {
    let logged = || results.iter().filter(|result| result.is_logged);
    open_lot::with(|writer| logged().try_for_each(|result| writer.put_result(&result.id, result.value)))?;
    Ok(logged().count())
}

fn take_held() -> Vec<Held> {
    std::mem::take(&mut session().adaptive.lock().held)
}

pub fn begin_wafer() {
    take_held();
}

pub fn enable_logging() {
    items::set_int("ktxe_disable_kdf", 0);
}

/// Takes a failing macro's results away from the engine, if there is a site to repeat it on.
pub fn hold_failed_macro() -> Result {
    let (Step { die, macro_file, .. }, results) = (current()?, results::current());
    // An alternate's results are final.
    if count_failures(&results) > 0
        && !ALTERNATE_PATTERN.dies()?.iter().any(|alternate| alternate.is_at(die.x, die.y))
        && find_alternate(die.x, die.y)?.is_some()
    {
        session().adaptive.lock().held.push(Held { file: macro_file.to_string(), results });
        results::withdraw();
    }
    Ok(())
}

pub fn repeat_on_alternate() -> Result {
    let die = current()?.die;
    let macros: Vec<String> = session().adaptive.lock().held.iter().map(|held| held.file.clone()).collect();
    // After an abort of the wafer or the lot the alternate would never be reached.
    if macros.is_empty() || Level::from_code(items::int("abort_level")) >= Some(Level::Wafer) {
        return release_held();
    }
    let Some(alternate) = find_alternate(die.x, die.y)? else { return release_held() };
    take_held();
    let description = format!("{} is repeated on site {}", macros.join(" and "), alternate.id);
    decide(&Decision::Alternate(alternate, macros), &Settings::default(), &description)
}

/// Logs whatever is still held, so that no result is lost without a replacement.
pub fn release_held() -> Result {
    take_held().iter().filter(|_| open_lot::is_open()).try_for_each(|held| log(&held.results).map(drop))
}

pub fn add_sites() -> Result {
    if !site_has_failed() {
        return Ok(());
    }
    let settings = Settings { extra_dies: MORE_PATTERN.dies()?, ..settings() };
    decide(&Decision::MoreSites, &settings, "the extra sites are added")
}

pub fn hold_off_extra_macros() -> Result {
    let listed = Listed::read();
    let edit = settings_with_extra_macros()?.switch_extra_macros(&listed.steps, 0, false);
    listed.apply(edit);
    Ok(())
}

pub fn add_macros() -> Result {
    if !site_has_failed() {
        return Ok(());
    }
    decide(&Decision::MoreTests, &settings_with_extra_macros()?, "the extra macros are switched on")
}

pub fn change_next_plan() -> Result {
    let plan = items::text(NEXT_PLAN).ok_or(Error::Unset { item: NEXT_PLAN, what: "wafer plan" })?;
    match site_has_failed().then(|| slots::change_next_plan(&plan)).flatten() {
        Some(slot) => announce(&format!("the wafer in slot {slot} gets {plan}")),
        None => Ok(()),
    }
}
