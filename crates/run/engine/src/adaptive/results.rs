//! KTXE_AT: when results fail their limits, the rest of the wafer's list, or the next wafer's plan, changes.

use std::collections::HashSet;
use std::path::Path;

use lpt_kdf::{LIMIT, Site, TextField, open_lot};
use parking_lot::Mutex;

use crate::items;
use crate::lot::notes::{self, Note};
use crate::lot::wwp::{self, Node};
use crate::messages::Channel;
use crate::native::Live;
use crate::plan::limits::LimitTable;
use crate::types::{failed_result_list_t, result_list_t, slot_list_t, wwp_list_t};
use crate::wdf_types::WDFRec;

type Outcome<T = ()> = Result<T, String>;

/// A `CHAR_P` pool item with a default.
#[derive(Clone, Copy)]
pub(super) struct Setting(&'static str, &'static str);

impl Setting {
    pub fn get(self) -> String {
        items::text(self.0).unwrap_or_else(|| self.1.to_owned())
    }
}

pub(super) const ALTERNATE_PATTERN: Setting = Setting("KTXE_AT_alternate_pattern", "ALTERNATE");
pub(super) const MORE_PATTERN: Setting = Setting("KTXE_AT_more_pattern", "MORE");
pub(super) const NEXT_PLAN: &str = "KTXE_AT_next_wpf";
const MORE_TESTS: &str = "KTXE_AT_more_tests";

/// A failed macro whose results have been kept out of the lot file.
struct Held {
    file: String,
    results: Vec<(String, f32)>,
}

/// All else is read from the wafer's list, so that `--resume` has little to restore.
static HELD: Mutex<Vec<Held>> = Mutex::new(Vec::new());

fn current() -> Outcome<Node> {
    items::fetch("current_wwp_list").ok_or_else(|| "no site is under test".to_owned())
}

fn description() -> Outcome<Live<WDFRec>> {
    items::fetch("wdfptr").ok_or_else(|| "there is no wafer description".to_owned())
}

/// Every node of the site that `node` belongs to.
fn whole_site(node: Node) -> Vec<Node> {
    let site = node.site();
    let earlier =
        std::iter::successors(Some(node), |node| Live::at(node.prev).filter(|node| node.is_at(&site)));
    wwp::rest_of_site(earlier.last().unwrap_or(node)).collect()
}

fn counts(limit: &LIMIT) -> bool {
    limit.critical != 0 || !items::is_set("KTXE_AT_critical_only")
}

/// How many results of a list fail.
pub fn count_failures(head: *mut result_list_t) -> usize {
    crate::lot::failures(head).filter(|(_, limit)| counts(limit)).count()
}

fn site_has_failed() -> bool {
    let (failed, limits) =
        (items::fetch::<failed_result_list_t>("failed_result_list"), LimitTable::current());
    let counted = Live::list(Live::or_null(failed))
        .filter_map(|result| limits?.get(&result.id))
        .filter(|limit| counts(limit));
    counted.count() >= items::int("KTXE_AT_min_failures").max(1) as usize
}

pub fn debug_print(message: &str) {
    if items::is_set("KTXE_AT_debug") {
        lpt_kui::print(&format!("KTXE_AT: {}", message.trim_end()));
    }
}

/// Carries out a decision, and keeps it for `--resume` if it changed anything.
fn decide(note: Note) -> Outcome {
    let node = current()?;
    if apply(&note, node)? {
        let message = format!("after site {}: {note:?}", node.siteid.text());
        debug_print(&message);
        Channel::Event.send(message);
        notes::add(note);
    }
    Ok(())
}

/// Takes again a decision that an earlier run took at the site of `node`.
pub(crate) fn repeat_decision(note: &Note, node: Node) -> Outcome {
    apply(note, node).map(drop)
}

fn apply(note: &Note, node: Node) -> Outcome<bool> {
    let nodes = whole_site(node);
    let last = *nodes.last().unwrap_or(&node);
    let copy_to = |node: &Node, site: &Site| {
        let mut copy = wwp::new_node(wwp_list_t { testStatus: 0, ..**node });
        copy.move_to(site);
        copy
    };
    Ok(match note {
        Note::Alternate(site, macros) => {
            let is_wanted = |node: &&Node| macros.iter().any(|name| stem(name) == stem(&node.ssktm.text()));
            last.insert(nodes.iter().filter(is_wanted).map(|node| copy_to(node, site)));
            true
        }
        Note::MoreSites => {
            let sites = unused_sites(&MORE_PATTERN.get())?;
            let end = Live::list(last.pointer()).last().unwrap_or(last);
            let held_off = extra_macros();
            let copies = sites.iter().flat_map(|site| nodes.iter().map(move |node| (node, site))).map(
                |(node, site)| {
                    // What an abort skipped here is still wanted there.
                    let mut copy = copy_to(node, site);
                    copy.testenabled |= i32::from(!held_off.contains(&stem(&node.ssktm.text())));
                    copy
                },
            );
            end.insert(copies);
            !sites.is_empty()
        }
        Note::MoreTests => switch_extra_macros(last.next, true)? > 0,
        Note::PlanFor(_, plan) => match next_slot() {
            Some(mut slot) if !slot.wpfname.holds(plan) => slot.wpfname.set_text(plan),
            _ => false,
        },
        Note::WaferDone | Note::AbandonWafer | Note::SkipSubsite(_) => false,
    })
}

/// The sites of a pattern that the wafer's list does not visit.
fn unused_sites(pattern: &str) -> Outcome<Vec<Site>> {
    let key = |x: f32, y: f32| (x.to_bits(), y.to_bits());
    let used: HashSet<_> = Live::list(wwp::head()).map(|node| key(node.sitex, node.sitey)).collect();
    let sites = description()?.pattern(pattern)?.sites().map(|(site, _)| Site::from(&*site));
    Ok(sites.filter(|site| !used.contains(&key(site.column, site.row))).collect())
}

/// The unused site of the alternate pattern that is nearest to (x, y).
pub fn find_alternate(x: f32, y: f32) -> Outcome<Option<Site>> {
    let distance = |site: &Site| (site.column - x).hypot(site.row - y);
    Ok(unused_sites(&ALTERNATE_PATTERN.get())?.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))))
}

/// Moves `first`, and the nodes of its site that follow it. Returns how many there were.
pub fn move_nodes(first: *mut wwp_list_t, site: &Site) -> usize {
    let nodes: Vec<Node> = Live::at(first).into_iter().flat_map(wwp::rest_of_site).collect();
    nodes.into_iter().map(|mut node| node.move_to(site)).count()
}

fn loggable(head: *mut result_list_t) -> Vec<(String, f32)> {
    Live::list(head).filter(|result| result.log != 0).map(|result| (result.id.text(), result.value)).collect()
}

fn log_values(results: &[(String, f32)]) -> Outcome {
    let logged =
        open_lot::with(|writer| results.iter().try_for_each(|(id, value)| writer.put_result(id, *value)));
    logged.map_err(|error| error.to_string())
}

/// Logs a list at the open site, and returns how many results that was.
pub fn log_list(head: *mut result_list_t) -> Outcome<usize> {
    let results = loggable(head);
    log_values(&results).map(|()| results.len())
}

pub fn begin_wafer() {
    HELD.lock().clear();
}

pub fn enable_logging() {
    items::set_int("ktxe_disable_kdf", 0);
}

/// Takes a failing macro's results away from the engine, if there is a site to repeat it on.
pub fn hold_failed_macro() -> Outcome {
    let (node, head) = (current()?, Live::or_null(items::fetch::<result_list_t>("result_list")));
    let mut alternates = description()?.pattern(&ALTERNATE_PATTERN.get())?.sites();
    // An alternate's results are final.
    let is_alternate = alternates.any(|(site, _)| (site.column, site.row) == (node.sitex, node.sitey));
    if count_failures(head) > 0 && !is_alternate && find_alternate(node.sitex, node.sitey)?.is_some() {
        HELD.lock().push(Held { file: node.ssktm.text(), results: loggable(head) });
        items::publish::<result_list_t>("result_list", std::ptr::null_mut());
    }
    Ok(())
}

pub fn repeat_on_alternate() -> Outcome {
    let (node, macros) = (current()?, HELD.lock().iter().map(|held| held.file.clone()).collect::<Vec<_>>());
    // After an abort of the wafer or the lot the alternate would never be reached.
    let is_reachable = !(1..=2).contains(&items::int("abort_level"));
    match find_alternate(node.sitex, node.sitey)?.filter(|_| is_reachable && !macros.is_empty()) {
        Some(site) => {
            HELD.lock().clear();
            decide(Note::Alternate(site, macros))
        }
        None => release_held(),
    }
}

/// Logs whatever is still held, so that no result is lost without a replacement.
pub fn release_held() -> Outcome {
    let held = std::mem::take(&mut *HELD.lock());
    held.iter().filter(|_| open_lot::is_open()).try_for_each(|held| log_values(&held.results))
}

pub fn add_sites() -> Outcome {
    if site_has_failed() { decide(Note::MoreSites) } else { Ok(()) }
}

fn stem(file: &str) -> String {
    Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn extra_macros() -> Vec<String> {
    items::text(MORE_TESTS)
        .unwrap_or_default()
        .split([',', ' '])
        .filter(|name| !name.is_empty())
        .map(stem)
        .collect()
}

/// Returns how many nodes that changed.
fn switch_extra_macros(from: *mut wwp_list_t, on: bool) -> Outcome<usize> {
    let names = extra_macros();
    if names.is_empty() {
        return Err(format!("the pool item {MORE_TESTS} names no macro"));
    }
    let changing = Live::list(from)
        .filter(|node| (node.testenabled != 0) != on && names.contains(&stem(&node.ssktm.text())));
    Ok(changing.map(|mut node| node.testenabled = on.into()).count())
}

pub fn hold_off_extra_macros() -> Outcome {
    switch_extra_macros(wwp::head(), false).map(drop)
}

pub fn add_macros() -> Outcome {
    if site_has_failed() { decide(Note::MoreTests) } else { Ok(()) }
}

fn next_slot() -> Option<Live<slot_list_t>> {
    Live::at(*items::fetch::<*mut slot_list_t>("current_slot_list")?)?.following()
}

pub fn change_next_plan() -> Outcome {
    let plan =
        items::text(NEXT_PLAN).ok_or_else(|| format!("the pool item {NEXT_PLAN} names no wafer plan"))?;
    match next_slot().and_then(|slot| slot.slot.text().parse().ok()) {
        Some(slot) if site_has_failed() => decide(Note::PlanFor(slot, plan)),
        _ => Ok(()),
    }
}
