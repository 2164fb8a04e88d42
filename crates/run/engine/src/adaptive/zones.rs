//! KTXE_RP: each pattern of the wafer description is a zone, from which every wafer gets its own sites.

use lpt_lot::layout::Pattern;
use lpt_modules::items;
use lpt_modules::plan::{Description, WaferPlanInfo};

use super::random::Random;
use super::{Error, Result};
use crate::session::session;

const DEFAULT_SITES: usize = 1;

#[derive(Default)]
struct Settings {
    sites: Option<usize>,
    /// The zones that have a count of their own.
    zones: Vec<(String, usize)>,
    seed: String,
}

/// A copy that stands in for a structure in the pool.
#[derive(Clone, Copy)]
struct StandIn<T> {
    original: T,
    copy: T,
}

#[derive(Default)]
pub(super) struct Zones {
    settings: Settings,
    description: Option<StandIn<Description>>,
    plan: Option<StandIn<WaferPlanInfo>>,
}

fn description() -> Result<Description> {
    Description::current().ok_or(Error::Missing("wafer description"))
}

/// Reads `sites=N`, `seed=TEXT` and `ZONE=N` from `user_arg`. Other words may be meant for other modules.
pub fn read_settings() -> Result {
    let (text, mut settings) = (items::text("user_arg").unwrap_or_default(), Settings::default());
    let layout = Description::current().map(Description::layout).unwrap_or_default();
    for (key, value) in text.split([' ', ',', ';']).filter_map(|word| word.split_once('=')) {
        let count = || value.parse().map_err(|_| Error::NotACount(format!("{key}={value}")));
        match key {
            "sites" => settings.sites = Some(count()?),
            "seed" => value.clone_into(&mut settings.seed),
            zone if layout.pattern(zone).is_ok() => settings.zones.push((zone.to_owned(), count()?)),
            other => lpt_kui::print(&format!("ktxe: KTXE_RP has no zone or setting `{other}`")),
        }
    }
    session().adaptive.lock().zones.settings = settings;
    Ok(())
}

/// Replaces the pool's wafer description with one that holds this wafer's sites.
pub fn draw_sites() -> Result {
    let (original, zones) = (description()?, &mut session().adaptive.lock().zones);
    if zones.description.is_some_and(|drawn| drawn.copy == original) {
        return Ok(());
    }
    let settings = &zones.settings;
    let draw = |Pattern { name, dies }| {
        let own =
            settings.zones.iter().rfind(|(known, _)| known.eq_ignore_ascii_case(&name)).map(|zone| zone.1);
        let count = own.or(settings.sites).unwrap_or(DEFAULT_SITES);
        Pattern { dies: Random::for_wafer(&format!("{}\n{name}", settings.seed)).sample(dies, count), name }
    };
    let copy = original.with_patterns(&original.layout().patterns.into_iter().map(draw).collect::<Vec<_>>());
    copy.publish();
    zones.description = Some(StandIn { original, copy });
    Ok(())
}

/// Draws the sites if that is not done, and replaces the pool's wafer plan with one that has only the lines of
/// zones in which there are some.
pub fn narrow_plan() -> Result {
    draw_sites()?;
    restore_plan();
    let (layout, original) =
        (description()?.layout(), WaferPlanInfo::current().ok_or(Error::Missing("wafer plan"))?);
    let mut lines = Vec::new();
    for line in original.lines() {
        if !layout.pattern(&line.1)?.dies.is_empty() {
            lines.push(line);
        }
    }
    let copy = original.with_lines(&lines);
    copy.publish();
    session().adaptive.lock().zones.plan = Some(StandIn { original, copy });
    Ok(())
}

pub fn restore_description() {
    let drawn = session().adaptive.lock().zones.description.take();
    drawn
        .filter(|drawn| Description::current() == Some(drawn.copy))
        .inspect(|drawn| drawn.original.publish());
}

pub fn restore_plan() {
    let narrowed = session().adaptive.lock().zones.plan.take();
    narrowed.filter(|it| WaferPlanInfo::current() == Some(it.copy)).inspect(|it| it.original.publish());
}
