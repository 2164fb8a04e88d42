//! The checks of relays, pathways and pins.

use lpt_instrument::{Crosspoint, Result, Terminal};

use super::routes::{Place, ends};
use super::{Located, Verdict, Verifier, amperes};
use crate::wiring::describe;

/// A relay is blamed only when this many different routes through it have failed.
const ROUTES_PER_RELAY: usize = 6;
/// More relays of one pathway than this that stay open are reported as a break in the pathway.
const MOST_NAMED_RELAYS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Condition {
    /// With the ohms of the route.
    Sound(f64),
    StuckOpen,
    StuckClosed,
    /// No route can be made through it.
    Unreached,
}

impl Verifier<'_> {
    pub(super) fn all_relays(&self) -> impl Iterator<Item = Crosspoint> {
        let of_row =
            |&pathway| self.routes.columns.iter().map(move |&terminal| Crosspoint { pathway, terminal });
        self.routes.rows.iter().flat_map(of_row)
    }

    /// As the mainframe names them, such as `1A05`.
    fn relay_names(&self, relays: &[Crosspoint]) -> String {
        let relays = self.wiring.relays(relays, self.inventory).unwrap_or_default().into_iter();
        let names = relays
            .map(|relay| relay.node.map_or(relay.to_string(), |node| format!("{relay} of node {node}")));
        names.collect::<Vec<_>>().join(" and ")
    }

    pub(super) fn continuity(&mut self, smu: usize, route: &[Crosspoint]) -> Result<Option<f64>> {
        let ohms = self.stimulus.continuity(smu, route)?;
        let found = ohms.map_or("open".to_owned(), |ohms| format!("{ohms:.2} ohms"));
        log::debug!("{} through {}: {found}", self.name(smu), self.relay_names(route));
        Ok(ohms)
    }

    fn try_relay(&mut self, relay: Crosspoint, source: Located, sink: Place) -> Result<Condition> {
        let ([row, column], mut condition) = (ends(relay), Condition::Unreached);
        for ends in [[row, column], [column, row]].into_iter().cycle().take(ROUTES_PER_RELAY) {
            let Some(others) = self.routes.through(source.place, ends, sink) else { continue };
            if self.continuity(source.smu, &others)?.is_some() {
                condition =
                    if condition == Condition::StuckOpen { condition } else { Condition::StuckClosed };
            } else if let Some(ohms) = self.continuity(source.smu, &[&others[..], &[relay]].concat())? {
                self.routes.trust(&others);
                return Ok(Condition::Sound(ohms));
            } else {
                condition = Condition::StuckOpen;
            }
            self.routes.doubt(&others);
        }
        Ok(condition)
    }

    fn report_pathway(&mut self, row: u8, relays: &[(Crosspoint, Condition)], sink: Place) {
        let subject = self.describe(Place::Row(row));
        let count = |wanted| relays.iter().filter(|(_, condition)| *condition == wanted).count();
        let (open, unreached) = (count(Condition::StuckOpen), count(Condition::Unreached));
        let ohms: Vec<f64> = relays
            .iter()
            .filter_map(|relay| if let Condition::Sound(ohms) = relay.1 { Some(ohms) } else { None })
            .collect();
        let is_broken = open > MOST_NAMED_RELAYS;
        let found = format!(
            "{} of {} relays open and close; {}",
            ohms.len(),
            relays.len(),
            match is_broken {
                true => "the pathway is broken between two cards, or a card is dead".to_owned(),
                false => format!("at most {:.1} ohms on a route", ohms.iter().copied().fold(0.0, f64::max)),
            }
        );
        let verdict = match relays.len() - ohms.len() {
            0 => Verdict::Passed,
            others if others == unreached => Verdict::NotChecked,
            _ => Verdict::Failed,
        };
        self.report("continuity", subject, verdict, found);
        for &(relay, condition) in relays {
            let fault = match condition {
                Condition::StuckOpen if !is_broken => "stuck open",
                Condition::StuckClosed if ends(relay).contains(&sink) => {
                    "stuck closed, or its other side is shorted to ground"
                }
                Condition::StuckClosed => "stuck closed",
                _ => continue,
            };
            let found =
                format!("{fault}: it joins {} to pathway {row}", describe(relay.terminal, self.inventory));
            self.judge("relay", self.relay_names(&[relay]), false, found);
        }
    }

    fn check_relays(&mut self, source: Located, sink: Place) -> Result<()> {
        let mut relays: Vec<_> =
            self.all_relays().filter(|relay| !self.routes.faulty.contains(relay)).collect();
        // Most routes use the source's and the sink's own relays, so the faults of those are found first.
        relays.sort_by_key(|&relay| !ends(relay).iter().any(|end| [source.place, sink].contains(end)));
        let mut conditions = Vec::new();
        for relay in relays {
            let condition = self.try_relay(relay, source, sink)?;
            if matches!(condition, Condition::StuckOpen | Condition::StuckClosed) {
                self.routes.faulty.insert(relay);
            }
            if condition == Condition::StuckClosed {
                self.routes.shunned.extend(ends(relay));
                self.routes.stuck_closed.push(relay);
            }
            conditions.push((relay, condition));
        }
        for row in self.routes.rows.clone() {
            let of_row: Vec<_> =
                conditions.iter().copied().filter(|(relay, _)| relay.pathway == row).collect();
            self.report_pathway(row, &of_row, sink);
        }
        Ok(())
    }

    /// Reports the current that flows when the source is joined to `place`, and `ties` hold its neighbours at 0 V.
    fn check_leakage(
        &mut self,
        kind: &'static str,
        [place, sink]: [Place; 2],
        source: Located,
        ties: impl FnOnce(&Self, &[Place]) -> Vec<Crosspoint>,
    ) -> Result<()> {
        let subject = match place {
            Place::Column(pin) => describe(pin, self.inventory),
            row => self.describe(row),
        };
        let Some(route) = self.routes.between(source.place, place, &[sink]) else {
            self.report(kind, subject, Verdict::NotChecked, "no sound route reaches it".into());
            return Ok(());
        };
        // A stuck relay has been reported, and must not fail every other check as well.
        let live = self.routes.with_stuck(route.iter().copied().flat_map(ends).chain([place]).collect());
        let mut relays = ties(self, &live);
        relays.retain(|relay| {
            !self.routes.faulty.contains(relay) && !ends(*relay).iter().any(|end| live.contains(end))
        });
        let [volts, amps] = self.stimulus.leakage(source.smu, &[route, relays].concat())?;
        let found = match amps.limited {
            true => "shorted to ground or to one of the others".to_owned(),
            false => format!("{} at {:.1} V", amperes(amps.value), volts.value),
        };
        self.judge(kind, subject, !amps.limited && amps.value.abs() <= self.most_leakage, found);
        Ok(())
    }

    /// The relays that join every row to the sink, through one column.
    fn tie_rows(&self, sink: Place, live: &[Place]) -> Vec<Crosspoint> {
        let is_free = |place: Place| !live.contains(&place) && !self.routes.shunned.contains(&place);
        let hub = match sink {
            Place::Column(terminal) => Some(terminal),
            Place::Row(_) => self.pins.iter().copied().rfind(|&pin| is_free(Place::Column(pin))),
        };
        let ties =
            self.routes.rows.iter().filter_map(|&pathway| Some(Crosspoint { pathway, terminal: hub? }));
        ties.collect()
    }

    /// The relays that join every pin to the sink, through one row.
    fn tie_pins(&self, sink: Place, live: &[Place]) -> Vec<Crosspoint> {
        let rows = self.routes.rows.iter().copied().filter(|&row| !live.contains(&Place::Row(row)));
        let (pathway, own): (_, Option<Terminal>) = match sink {
            Place::Row(row) => (Some(row), None),
            Place::Column(terminal) => {
                let sound =
                    rows.filter(|&pathway| !self.routes.faulty.contains(&Crosspoint { pathway, terminal }));
                (sound.min_by_key(|&row| self.routes.shunned.contains(&Place::Row(row))), Some(terminal))
            }
        };
        self.pins
            .iter()
            .copied()
            .chain(own)
            .filter_map(|terminal| Some(Crosspoint { pathway: pathway?, terminal }))
            .collect()
    }

    pub(super) fn check_matrix(&mut self, source: Located, sink: Place) -> Result<()> {
        self.check_relays(source, sink)?;
        for row in self.routes.rows.clone().into_iter().map(Place::Row).filter(|row| *row != sink) {
            self.check_leakage("isolation", [row, sink], source, |this, live| this.tie_rows(sink, live))?;
        }
        for pin in self.pins.clone().into_iter().map(Place::Column) {
            self.check_leakage("leakage", [pin, sink], source, |this, live| this.tie_pins(sink, live))?;
        }
        Ok(())
    }
}
