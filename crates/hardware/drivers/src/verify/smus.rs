//! The checks of SMUs and of their cables.

use lpt_instrument::{Code, Lead, Quantity, Result, Terminal};

use super::routes::Place;
use super::stimulus::OFFSET_SHARE;
use super::{Located, Verdict, Verifier, amperes};

/// Two SMUs agree within this share of the level, beyond their offsets.
const AGREEMENT: f64 = 0.01;
/// One failed route may have a stuck relay of its own.
const ROUTES_PER_CABLE: usize = 3;

impl Verifier<'_> {
    /// Has each SMU hold a voltage with every relay open. Returns those that can, the most sensitive first.
    pub(super) fn check_outputs(&mut self, smus: &[usize]) -> Result<Vec<usize>> {
        let mut working = Vec::new();
        for &smu in smus {
            let [volts, amps] = match self.stimulus.leakage(smu, &[]) {
                Err(error) if error.is(Code::SourceNotOperating) => {
                    self.report("output", self.name(smu), Verdict::NotChecked, error.text.into());
                    continue;
                }
                readings => readings?,
            };
            let wanted = self.stimulus.most.volts;
            let is_right = (volts.value - wanted).abs() <= AGREEMENT * wanted + OFFSET_SHARE * volts.range;
            let found = match amps.limited {
                true => "it is shorted with every relay open".to_owned(),
                false => format!("{:.4} V, {} with every relay open", volts.value, amperes(amps.value)),
            };
            self.judge("output", self.name(smu), is_right && amps.value.abs() <= self.most_leakage, found);
            self.stimulus.rest(smu, Quantity::Current)?;
            working.extend((is_right && !amps.limited).then_some(smu));
        }
        let coarseness = |&smu: &usize| {
            let profile = self.stimulus.profile(smu);
            (profile.is_high_voltage, profile.current.full_scale(0.0).to_bits())
        };
        working.sort_by_key(coarseness);
        Ok(working)
    }

    /// Whether an SMU's current gets to the sink when `place` is joined to it.
    fn reaches(&mut self, smu: usize, place: Place, sink: Place, tries: usize) -> Result<bool> {
        for _ in 0..tries {
            let route = self.routes.between(place, sink, &[]);
            let Some(route) = route.filter(|route| self.wiring.relays(route, self.inventory).is_ok()) else {
                break;
            };
            if self.continuity(smu, &route)?.is_some() {
                return Ok(true);
            }
            self.routes.doubt(if tries > 1 { &route } else { &[] });
        }
        Ok(false)
    }

    /// Finds the row or column that an SMU's cable is really on.
    pub(super) fn check_cable(&mut self, smu: usize, sink: Place) -> Result<Option<Located>> {
        let Some(expected) = self.place(Terminal::Unit(smu, Lead::High)) else { return Ok(None) };
        if self.reaches(smu, expected, sink, ROUTES_PER_CABLE)? {
            self.judge("cable", self.name(smu), true, format!("on {}", self.describe(expected)));
            return Ok(Some(Located { smu, place: expected }));
        }
        let rows = self.routes.rows.iter().map(|&row| Place::Row(row));
        // Other instruments hold their columns at 0 V, but take no harm from a current that flows on to the sink.
        let columns = self.wiring.columns.keys().rev().map(|&terminal| Place::Column(terminal));
        let mut places: Vec<_> =
            columns.chain(rows).filter(|place| ![expected, sink].contains(place)).collect();
        // A route from a row passes a column, and the other way round, so places of the expected kind go first.
        places.sort_by_key(|place| matches!(place, Place::Row(_)) != matches!(expected, Place::Row(_)));
        for place in places {
            if self.reaches(smu, place, sink, 1)? {
                let (found, expected) = (self.describe(place), self.describe(expected));
                self.judge(
                    "cable",
                    self.name(smu),
                    false,
                    format!("swapped: it is on {found}, not on {expected}"),
                );
                let is_usable = match place {
                    Place::Row(_) => true,
                    Place::Column(terminal) => self.routes.columns.contains(&terminal),
                };
                return Ok(is_usable.then_some(Located { smu, place }));
            }
        }
        // Or it is the cable of ground that is out of place.
        for place in self
            .routes
            .columns
            .clone()
            .into_iter()
            .map(Place::Column)
            .filter(|place| ![expected, sink].contains(place))
        {
            if self.reaches(smu, expected, place, 1)? {
                let (found, sink) = (self.describe(place), self.describe(sink));
                self.judge(
                    "cable",
                    self.name(smu),
                    false,
                    format!("swapped: it finds ground on {found}, not on {sink}"),
                );
                return Ok(None);
            }
        }
        let (expected, sink) = (self.describe(expected), self.describe(sink));
        let found = format!(
            "no current flows from {expected} to {sink}: check both cables, its LO lead and its `terminals`"
        );
        self.judge("cable", self.name(smu), false, found);
        Ok(None)
    }

    /// Has `other` read the voltage and the current that `reference` forces.
    pub(super) fn compare(&mut self, reference: Located, other: Located, sink: Place) -> Result<()> {
        let subject = format!("{} against {}", self.name(other.smu), self.name(reference.smu));
        let avoided: &[Place] = if [reference.place, other.place].contains(&sink) { &[] } else { &[sink] };
        let Some(route) = self.routes.between(reference.place, other.place, avoided) else {
            self.report("agreement", subject, Verdict::NotChecked, "no sound route joins them".into());
            return Ok(());
        };
        let pair = [reference.smu, other.smu];
        let (volts, seen_volts) = self.stimulus.transfer(pair, Quantity::Voltage, &route)?;
        let (amps, seen_amps) = self.stimulus.transfer(pair, Quantity::Current, &route)?;
        let source_offset = OFFSET_SHARE * self.stimulus.profile(reference.smu).voltage.full_scale(volts);
        let agrees = (seen_volts.value - volts).abs()
            <= AGREEMENT * volts + OFFSET_SHARE * seen_volts.range + source_offset
            && (seen_amps.value - amps).abs() <= AGREEMENT * amps + OFFSET_SHARE * seen_amps.range;
        let found = format!(
            "reads {volts:.4} V as {:.4} V, and {} as {}",
            seen_volts.value,
            amperes(amps),
            amperes(seen_amps.value)
        );
        self.judge("agreement", subject, agrees, found);
        Ok(())
    }
}
