//! `ktxe` and `kte check`, from their arguments to their exit status.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lpt_kdf::judge::WaferTally;
use lpt_lot::{Floor, Level, Lot, State, Stop};
use lpt_modules::mirror::Mirror;
use lpt_plan::access::AccessPoint;

use crate::error::Error;
use crate::floor::{self, TestFloor};
use crate::messages::{Channel, print};
use crate::options::{Options, help};
use crate::plan::Plan;
use crate::session::Session;
use crate::{FAILED, Host, REFUSED, start};

fn refuse(cause: impl std::fmt::Display) -> i32 {
    lpt_kui::print(&format!("ktxe: {cause}"));
    REFUSED
}

/// Reads the flags and the whole plan, and counts the plan's errors. The error is an exit status.
fn prepare(session: &'static Session, arguments: &[String]) -> Result<(Options, Plan, Mirror, usize), i32> {
    let mut options =
        Options::parse(arguments).map_err(|cause| refuse(format_args!("{cause} (see ktxe -h)")))?;
    if options.help || options.version {
        print(&if options.help { help() } else { format!("ktxe {}", env!("CARGO_PKG_VERSION")) });
        return Err(0);
    }
    if options.text("cpf").or(options.text("krf")).is_none() {
        return Err(refuse("name a plan with -cpf or -krf (see ktxe -h)"));
    }
    let mut plan = Plan::new(session);
    plan.apply_recipe(&mut options);
    let mirror = start::publish_items(&options, plan.info).map_err(refuse)?;
    plan.load(&options);
    let errors = plan.loader.report_faults();
    Ok((options, plan, mirror, errors))
}

/// `kte check`: lists every fault of the plan that `ktxe` would run with these flags. Returns an exit status.
pub fn check(host: &'static dyn Host, arguments: &[String]) -> i32 {
    match prepare(Session::of(host), arguments) {
        Ok((_, mut plan, _, 0)) => {
            print(&(plan.outline() + "no errors"));
            0
        }
        Ok((.., errors)) => {
            lpt_kui::print(&Error::Plan(errors).to_string());
            FAILED
        }
        Err(status) => status,
    }
}

/// `ktxe`, given the arguments after its name. Returns an exit status, unless a fault ends the process.
pub fn run(host: &'static dyn Host, arguments: &[String]) -> i32 {
    let session = Session::of(host);
    let (options, mut plan, mirror) = match prepare(session, arguments) {
        Ok((options, plan, mirror, 0)) => (options, plan, mirror),
        Ok((.., errors)) => return refuse(format_args!("{}; nothing was tested", Error::Plan(errors))),
        Err(status) => return status,
    };
    if options.text("doc").is_some() {
        print(&plan.outline());
        return 0;
    }
    if let Err(cause) = start::connect(session, &options, &plan.path) {
        return refuse(cause);
    }
    let mut lot = Lot::new(TestFloor::new(session, options, plan, mirror), State::default());
    // A panic here would otherwise skip the ending.
    let outcome = catch_unwind(AssertUnwindSafe(|| test(&mut lot)));
    outcome.unwrap_or_else(|_| Err(Error::Internal.into())).unwrap_or_else(|cause| {
        // The cause matters more than a comment that cannot be stored.
        let _ = lot.floor.store_header();
        session.give_up(format!("the lot is aborted: {cause}"));
        FAILED
    })
}

fn test(lot: &mut Lot<TestFloor>) -> Result<i32, Stop> {
    let opening = lot.floor.start(&mut lot.state)?;
    lot.begin(opening)?;
    floor::test_wafers(lot)?;
    lot.floor.show_progress("", &mut lot.state)?;
    let is_aborted = lot.state.abort.gives_up(Level::Lot);
    lot.floor.put_wafers_away();
    lot.hook(AccessPoint::LotEnd)?;
    lot.floor.close_lot_file(!is_aborted)?;
    if !is_aborted {
        lot.end_record(true)?;
    }
    lpt_kui::close_status();
    print(&lot.floor.summary(&mut lot.totals));
    if is_aborted {
        Channel::Error.insist(format_args!("the lot is aborted: {}", lot.state.abort.cause));
        lot.hook(AccessPoint::AbortExitHandler)?;
    } else {
        if !has_tested(lot) {
            lot.floor.options.slots.as_ref().ok_or(Error::NothingTested)?;
            lpt_kui::print("ktxe: no site was tested; are these slots empty, or not in the plan?");
        }
        lpt_safety::complete();
    }
    lot.hook(AccessPoint::EngineExit)?;
    if is_aborted {
        lot.end_record(false)?;
    }
    lpt_safety::complete();
    Ok(if is_aborted { FAILED } else { 0 })
}

/// Whether this run, or the one that it has resumed, got as far as testing a site or giving up a wafer.
fn has_tested(Lot { floor, totals, .. }: &Lot<TestFloor>) -> bool {
    let was_given_up = |row: &WaferTally| row.gap.is_some() && !row.is_skipped();
    totals.sites + totals.abandoned_wafers > 0
        || totals.has_earlier_dies
        || (floor.options.resume
            && totals.tally.as_ref().is_none_or(|tally| tally.wafers().iter().any(was_given_up)))
}
