//! KTXE_RP: each pattern of the wafer description is a zone, from which every wafer gets its own sites.

use lpt_kdf::{SITE, TextField};
use parking_lot::Mutex;

use super::random::Random;
use crate::items;
use crate::native::{Live, Owned, link};
use crate::types::{ktm_list_t, wpf_info_t};
use crate::wdf_types::{WDFRec, prjsite_list_t, wafpat_list_t};

const DEFAULT_SITES: usize = 1;

struct Settings {
    sites: usize,
    /// The zones that have a count of their own.
    zones: Vec<(String, usize)>,
    seed: String,
}

/// A copy of a structure that stands in for it in the pool, with the nodes that only the copy has.
struct StandIn<T: crate::native::Plain, Nodes> {
    original: Live<T>,
    copy: Owned<T>,
    _nodes: Nodes,
}

impl<T: crate::native::Plain, Nodes> StandIn<T, Nodes> {
    fn install(item: &str, original: Live<T>, edited: T, nodes: Nodes) -> Self {
        let mut copy = Owned::new();
        items::publish(item, copy.keep(Live::new(edited)).pointer());
        Self { original, copy, _nodes: nodes }
    }

    fn is_published(&self, item: &str) -> bool {
        items::fetch(item).is_some_and(|current| self.copy.nodes().contains(&current))
    }

    fn withdraw(self, item: &str) {
        if self.is_published(item) {
            items::publish(item, self.original.pointer());
        }
    }
}

type DrawnNodes = (Owned<wafpat_list_t>, Owned<prjsite_list_t>, Owned<SITE>);

static SETTINGS: Mutex<Settings> =
    Mutex::new(Settings { sites: DEFAULT_SITES, zones: Vec::new(), seed: String::new() });
static DESCRIPTION: Mutex<Option<StandIn<WDFRec, DrawnNodes>>> = Mutex::new(None);
static PLAN: Mutex<Option<StandIn<wpf_info_t, Owned<ktm_list_t>>>> = Mutex::new(None);

/// Reads `sites=N`, `seed=TEXT` and `ZONE=N` from `user_arg`. Other words may be meant for other modules.
pub fn read_settings() -> Result<(), String> {
    let (text, wafer) = (items::text("user_arg").unwrap_or_default(), items::fetch::<WDFRec>("wdfptr"));
    let mut settings = Settings { sites: DEFAULT_SITES, zones: Vec::new(), seed: String::new() };
    for (key, value) in text.split([' ', ',', ';']).filter_map(|word| word.split_once('=')) {
        let count = || value.parse().map_err(|_| format!("`{key}={value}` needs a number of sites"));
        match key {
            "sites" => settings.sites = count()?,
            "seed" => value.clone_into(&mut settings.seed),
            zone if wafer.is_some_and(|wafer| wafer.pattern(zone).is_ok()) => {
                settings.zones.push((zone.to_owned(), count()?))
            }
            other => lpt_kui::print(&format!("ktxe: KTXE_RP has no zone or setting `{other}`")),
        }
    }
    *SETTINGS.lock() = settings;
    Ok(())
}

/// Replaces the pool's wafer description with one that holds this wafer's sites.
pub fn draw_sites() -> Result<(), String> {
    if DESCRIPTION.lock().as_ref().is_some_and(|drawn| drawn.is_published("wdfptr")) {
        return Ok(());
    }
    let original = items::fetch::<WDFRec>("wdfptr").ok_or("there is no wafer description")?;
    let settings = SETTINGS.lock();
    let (mut patterns, mut projects, mut sites): DrawnNodes = (Owned::new(), Owned::new(), Owned::new());
    for zone in Live::list(original.wafpat_list) {
        let name = zone.wafpatname.text();
        let own = settings.zones.iter().rfind(|(known, _)| known.eq_ignore_ascii_case(&name));
        let mut random = Random::for_wafer(&format!("{}\n{name}", settings.seed));
        let drawn = random.sample(zone.sites().collect(), own.map_or(settings.sites, |&(_, count)| count));
        let drawn = drawn.into_iter().map(|(site, project)| {
            let sitelist = link([sites.keep(Live::new(*site))]);
            projects.keep(Live::new(prjsite_list_t { sitelist, ..*project }))
        });
        patterns.keep(Live::new(wafpat_list_t { prjsite_list: link(drawn), ..*zone }));
    }
    let edited = WDFRec { wafpat_list: link(patterns.nodes().iter().copied()), ..*original };
    *DESCRIPTION.lock() = Some(StandIn::install("wdfptr", original, edited, (patterns, projects, sites)));
    Ok(())
}

/// Draws the sites if that is not done, and replaces the pool's wafer plan with one that has only the lines of
/// zones in which there are some.
pub fn narrow_plan() -> Result<(), String> {
    draw_sites()?;
    restore_plan();
    let wafer = items::fetch::<WDFRec>("wdfptr").ok_or("there is no wafer description")?;
    let original = items::fetch::<wpf_info_t>("wpf_info").ok_or("there is no wafer plan")?;
    let mut lines = Owned::new();
    for line in Live::list(original.ktm_list) {
        if wafer.pattern(&line.wafpatname.text())?.sites().next().is_some() {
            lines.keep(Live::new(*line));
        }
    }
    let edited = wpf_info_t { ktm_list: link(lines.nodes().iter().copied()), ..*original };
    items::publish("ktm_list", edited.ktm_list);
    *PLAN.lock() = Some(StandIn::install("wpf_info", original, edited, lines));
    Ok(())
}

pub fn restore_description() {
    DESCRIPTION.lock().take().into_iter().for_each(|drawn| drawn.withdraw("wdfptr"));
}

pub fn restore_plan() {
    if let Some(narrowed) = PLAN.lock().take() {
        if narrowed.is_published("wpf_info") {
            items::publish("ktm_list", narrowed.original.ktm_list);
        }
        narrowed.withdraw("wpf_info");
    }
}
