//! Checks a rack's SMUs, cables and relays with nothing under the probes.
//!
//! One SMU is the source, and ground or a second SMU is the sink. A pin's column can join two rows, so every relay
//! can be put on a route between them. The relay is sound if the route conducts with it closed, and not with it open.

mod matrix;
mod routes;
mod smus;
mod stimulus;

use std::sync::Arc;

use lpt_config::Config;
use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply};
use lpt_instrument::profile::Profile;
use lpt_instrument::{
    Attachment, Code, EmergencyStop, Inventory, Lead, Quantity, Rack, Result, Switch, Terminal,
};

use self::routes::{Place, Routes};
use self::stimulus::Stimulus;
use crate::bench::Bench;
use crate::wiring::{Wiring, describe};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
    NotChecked,
}

/// One line of the results.
#[derive(Debug, Clone)]
pub struct Check {
    pub kind: &'static str,
    pub subject: String,
    pub verdict: Verdict,
    pub found: String,
}

/// An SMU, and where its cable was found.
#[derive(Clone, Copy)]
struct Located {
    smu: usize,
    place: Place,
}

struct Verifier<'a> {
    stimulus: &'a mut Stimulus,
    inventory: &'a Inventory,
    wiring: &'a Wiring,
    routes: Routes,
    /// The pins that have a column and nothing else on them.
    pins: Vec<Terminal>,
    most_leakage: f64,
    checks: &'a mut Vec<Check>,
}

fn amperes(value: f64) -> String {
    let (scale, prefix) = [(1e-3, 'm'), (1e-6, 'u'), (1e-9, 'n')]
        .into_iter()
        .find(|unit| value.abs() >= unit.0)
        .unwrap_or((1e-12, 'p'));
    format!("{:.1} {prefix}A", value / scale)
}

impl Verifier<'_> {
    fn report(&mut self, kind: &'static str, subject: String, verdict: Verdict, found: String) {
        log::debug!("{kind} of {subject}: {verdict:?}, {found}");
        self.checks.push(Check { kind, subject, verdict, found });
    }

    fn judge(&mut self, kind: &'static str, subject: String, is_good: bool, found: String) {
        self.report(kind, subject, if is_good { Verdict::Passed } else { Verdict::Failed }, found);
    }

    fn name(&self, smu: usize) -> String {
        let site = if self.inventory.units[smu].site > 0 { " of site 1" } else { "" };
        describe(Terminal::Unit(smu, Lead::High), self.inventory) + site
    }

    /// Where the configuration has a terminal on the matrix.
    fn place(&self, terminal: Terminal) -> Option<Place> {
        match self.inventory.attachment(terminal) {
            Attachment::Row(row) => Some(Place::Row(row)),
            Attachment::Pin(pin) => self.place(Terminal::Pin(pin)),
            Attachment::Column => {
                self.wiring.columns.contains_key(&terminal).then_some(Place::Column(terminal))
            }
        }
    }

    fn describe(&self, place: Place) -> String {
        let owner = self.inventory.terminals().find(|&terminal| self.place(terminal) == Some(place));
        let (conductor, owner) = match place {
            Place::Row(row) => (format!("pathway {row}"), owner),
            Place::Column(terminal) => (format!("column {}", self.wiring.columns[&terminal]), Some(terminal)),
        };
        owner.map_or(conductor.clone(), |owner| format!("{conductor} ({})", describe(owner, self.inventory)))
    }

    /// Takes on the rows and columns that have nothing on them but a pin, ground or a floating SMU.
    fn choose_conductors(&mut self, site: usize, floating: &[usize]) {
        let inventory = self.inventory;
        let Some(matrix) = inventory.matrix else { return };
        let is_harmless = |terminal| match terminal {
            Terminal::Unit(unit, _) => floating.contains(&unit),
            other => other == Terminal::Ground,
        };
        let loaded: Vec<Place> = inventory
            .terminals()
            .filter(|&terminal| !is_harmless(terminal))
            .chain(inventory.grounded_pins.iter().map(|&pin| Terminal::Pin(pin)))
            .filter_map(|terminal| self.place(terminal))
            .collect();
        let first = site as u8 * matrix.pathways + 1;
        let rows = (first..first + matrix.pathways).step_by(1 + usize::from(matrix.remote_sense));
        let ground_row = if let Attachment::Row(row) = matrix.ground { Some(row) } else { None };
        let mut rows: Vec<u8> =
            rows.chain(ground_row).filter(|&row| !loaded.contains(&Place::Row(row))).collect();
        rows.sort_unstable();
        rows.dedup();
        let site_of = |pin| inventory.dual_site.map_or(0, |dual| usize::from(pin > dual.pin_offset));
        let pins = (1..=inventory.pins).filter(|&pin| site_of(pin) == site).map(Terminal::Pin);
        let is_free_column = |terminal: &Terminal| {
            self.place(*terminal) == Some(Place::Column(*terminal))
                && !loaded.contains(&Place::Column(*terminal))
        };
        let pins: Vec<_> = pins.filter(is_free_column).collect();
        let others = floating.iter().map(|&smu| Terminal::Unit(smu, Lead::High)).chain([Terminal::Ground]);
        let columns = pins.iter().copied().chain(others.clone().filter(is_free_column)).collect();
        let shunned = others.filter_map(|terminal| self.place(terminal)).collect();
        (self.pins, self.routes.rows, self.routes.columns, self.routes.shunned) =
            (pins, rows, columns, shunned);
        // A bank of cards need not reach every column.
        let missing =
            self.all_relays().filter(|&relay| self.wiring.relays(&[relay], inventory).is_err()).collect();
        self.routes.faulty = missing;
    }

    fn check_site(&mut self, site: usize) -> Result<()> {
        let units = &self.inventory.units;
        let is_smu = |&unit: &usize| {
            units[unit].site == site
                && matches!(units[unit].profile, Profile::Dc(_))
                && units[unit].profile.is_source()
        };
        let mut smus = self.check_outputs(&(0..units.len()).filter(is_smu).collect::<Vec<_>>())?;
        self.choose_conductors(site, &smus);
        smus.retain(|&smu| self.place(Terminal::Unit(smu, Lead::High)).is_some());
        let grounded_pin =
            || self.inventory.grounded_pins.iter().find_map(|&pin| self.place(Terminal::Pin(pin)));
        let (mut sink, mut sinking) = (self.place(Terminal::Ground).or_else(grounded_pin), None);
        if sink.is_none()
            && let Some(smu) = smus.pop()
        {
            sink = self.place(Terminal::Unit(smu, Lead::High));
            sinking = sink.map(|place| Located { smu, place });
            self.stimulus.rest(smu, Quantity::Voltage)?;
            let found = "ground is not on the matrix, so this SMU stands in for it, and a swap with it would not show";
            self.report("cable", self.name(smu), Verdict::NotChecked, found.into());
        }
        let mut located = Vec::new();
        for (smu, sink) in smus.into_iter().filter_map(|smu| Some((smu, sink?))) {
            located.extend(self.check_cable(smu, sink)?);
        }
        let (Some(&source), Some(sink)) = (located.first(), sink) else {
            if self.inventory.matrix.is_some() {
                let found = "it takes a working SMU on the matrix, and ground or a second SMU".to_owned();
                self.report("relays", "the matrix".into(), Verdict::NotChecked, found);
            }
            return Ok(());
        };
        self.routes.shunned.extend(located.iter().map(|smu| smu.place));
        self.pins.retain(|&pin| located.iter().all(|smu| smu.place != Place::Column(pin)));
        self.check_matrix(source, sink)?;
        located[1..].iter().chain(&sinking).try_for_each(|&other| self.compare(source, other, sink))
    }
}

/// A prober with no wafer or no contact height may refuse to move. That is noted, unless it is in contact.
fn lift_probes(bench: &mut Bench) -> Result<Option<Check>> {
    let Err(error) = bench.execute(&ProberCommand::Separate) else { return Ok(None) };
    let is_refusal = matches!(error, ProberError::Refused(_) | ProberError::NoWafer);
    if is_refusal
        && matches!(bench.execute(&ProberCommand::Status), Ok(ProberReply::Status(now)) if !now.in_contact)
    {
        let found = format!("it does not report contact, but it was not lowered: {error}");
        return Ok(Some(Check {
            kind: "chuck",
            subject: "the prober".into(),
            verdict: Verdict::NotChecked,
            found,
        }));
    }
    Err(Code::LiveSwitching.with(format!("The probes cannot be lifted: {error}.")))
}

/// Lowers the chuck, if there is a prober to do it, and checks the rack. A pin may leak `most_leakage` amperes.
/// `arm` is given the means to stop the rack. `checks` keeps what was found before any error.
pub fn verify(
    config: &Config,
    most_leakage: f64,
    arm: impl FnOnce(Arc<dyn EmergencyStop>) -> Result<()>,
    checks: &mut Vec<Check>,
) -> Result<()> {
    let mut bench = Bench::open(config)?;
    bench.emergency_stop().map(arm).transpose()?;
    if config.prober.as_ref().is_some_and(|prober| prober.address.is_some()) {
        checks.extend(lift_probes(&mut bench)?);
    }
    let (inventory, wiring) = (bench.inventory().clone(), bench.wiring().cloned().unwrap_or_default());
    let mut stimulus = Stimulus::new(bench);
    for site in 0..=usize::from(inventory.dual_site.is_some()) {
        let (stimulus, routes, pins) = (&mut stimulus, Routes::default(), Vec::new());
        Verifier { stimulus, inventory: &inventory, wiring: &wiring, routes, pins, most_leakage, checks }
            .check_site(site)?;
    }
    stimulus.bench.switch(&[])
}
