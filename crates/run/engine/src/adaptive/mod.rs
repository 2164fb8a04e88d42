//! KTXE_RP and KTXE_AT: routines that a plan attaches to access points to change what is tested.
//!
//! Like a user's modules they work through the data pool. An error aborts the lot, since carrying on would
//! test something other than what the plan asks for.

pub mod made_up;
mod random;
pub mod results;
pub mod zones;

use lpt_kui::RunState;
use lpt_modules::items;
use lpt_plan::access::AccessPoint;

use crate::messages::Channel;
use crate::plan::{Named, Plan};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Layout(#[from] lpt_lot::layout::Error),
    #[error(transparent)]
    LotFile(#[from] lpt_kdf::Error),
    #[error("no site is under test")]
    NoSite,
    #[error("there is no {0}")]
    Missing(&'static str),
    #[error("the pool item {item} names no {what}")]
    Unset { item: &'static str, what: &'static str },
    #[error("`{0}` needs a number of sites")]
    NotACount(String),
}

pub type Result<T = ()> = std::result::Result<T, Error>;

/// What the routines keep from one call to the next. All else they read from the pool.
#[derive(Default)]
pub(crate) struct Context {
    held: Vec<results::Held>,
    zones: zones::Zones,
    /// The place of the last made-up result, and how many have been made there.
    draws: (String, u64),
}

/// Reports a routine's error, and aborts the lot.
pub fn conclude(routine: &str, outcome: Result) {
    if let Err(cause) = outcome {
        Channel::Error.insist(format_args!("{routine}: {cause}"));
        items::set_int("UAP_abort_level", RunState::Abort as i32);
    }
}

/// The routines that work only at one point.
const POINTS: [(&str, AccessPoint); 8] = [
    ("KTXE_RP_CreateWPF", AccessPoint::WaferPrepare),
    ("KTXE_RP_CreateRandomWDF", AccessPoint::WaferPrepare),
    ("KTXE_AT_more_tests_curr_wafer_wafer_begin", AccessPoint::WaferBegin),
    ("KTXE_AT_alternate_site_test_end", AccessPoint::TestEnd),
    ("KTXE_AT_alternate_site_site_end", AccessPoint::SiteEnd),
    ("KTXE_AT_more_sites_cur_wafer_site_end", AccessPoint::SiteEnd),
    ("KTXE_AT_more_tests_curr_wafer_site_end", AccessPoint::SiteEnd),
    ("KTXE_AT_more_tests_next_wafer_site_end", AccessPoint::SiteEnd),
];

/// Finds, before the first wafer, what would make these routines fail at the first bad site.
pub(crate) fn check(plan: &mut Plan) {
    let point_of = |routine: &str| {
        plan.hooks.iter().find(|hook| hook.call_text().starts_with(routine)).map(|hook| hook.point)
    };
    let mut faults = Vec::new();
    for (routine, point) in
        POINTS.into_iter().filter(|&(routine, point)| point_of(routine).is_some_and(|at| at != point))
    {
        faults.push(format!("{routine} belongs at {}", point.name()));
    }
    let uses = |suffix: &str| point_of(&format!("KTXE_AT_{suffix}")).is_some();
    if uses("alternate_site_test_end") != uses("alternate_site_site_end") {
        faults.push(
            "KTXE_AT_alternate_site_test_end and KTXE_AT_alternate_site_site_end need each other".to_owned(),
        );
    }
    let patterns =
        [("alternate_site_site_end", results::ALTERNATE_PATTERN), ("more_sites_cur", results::MORE_PATTERN)];
    let patterns: Vec<String> =
        patterns.into_iter().filter(|(suffix, _)| uses(suffix)).map(|(_, it)| it.get()).collect();
    let (next_plan, path) =
        (items::text(results::NEXT_PLAN).filter(|_| uses("more_tests_next")), plan.path.clone());
    if let Some(name) = next_plan {
        plan.wafer_plan(Named::beside(&name, &path));
    }
    for line in plan.slot_lines.clone().into_iter().filter(|_| !patterns.is_empty()) {
        if let Some(layout) = plan.select(&line.plan).map(|selection| selection.description.layout()) {
            faults.extend(patterns.iter().filter_map(|name| Some(layout.pattern(name).err()?.to_string())));
        }
    }
    let mut report = plan.loader.faults.in_file(&path);
    faults.iter().for_each(|fault| report.error(0, fault));
}
