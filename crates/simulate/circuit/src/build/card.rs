//! Finds the model card that an element uses, and evaluates it.

use super::parameters::Parameters;
use super::{Die, Line};
use crate::netlist::Place;
use crate::netlist::dialect::Reading;
use crate::netlist::expression::excerpt;
use crate::netlist::fields::Word;
use crate::netlist::model_card::ModelCard;
use crate::netlist::scope::Scope;

/// The longest chain of models that are each a kind of the next.
const MAX_BASES: usize = 40;
/// ngspice counts both edges of a bin as inside it, give or take this many metres.
const BIN_SLACK: f64 = 1e-9;

/// All about a model but its parameters.
pub(super) struct Card<'a> {
    pub place: &'a Place,
    pub name: &'a str,
    pub kind: &'a str,
    pub reading: Reading,
    /// In the spelling that ngspice looks for, such as `4.5` or `3.2.4`.
    pub version: Option<String>,
}

impl Card<'_> {
    /// An error in the model, for the element that uses it.
    pub fn fault(&self, cause: impl std::fmt::Display) -> String {
        format!("model `{}` at {}: {cause}", excerpt(self.name), self.place)
    }

    /// What heads a message about the model itself.
    pub fn origin(&self) -> String {
        format!("{}: model `{}`", self.place, excerpt(self.name))
    }

    /// Warns of the remarks on `parameters` and of the `ignored` ones, or fails for what is wrong with them.
    pub fn finish(&self, scope: &Scope, parameters: &Parameters, ignored: &[&str]) -> Result<(), String> {
        // A power MOSFET's card is a manufacturer's wherever it stands, and `ron` is catalogue data on any card.
        let is_lenient = self.place.is_in_library() || self.kind.starts_with("vdmos") || ignored == ["ron"];
        let remarks = parameters.finish(ignored, is_lenient).map_err(|cause| self.fault(cause))?;
        for remark in remarks {
            scope.within(self.place, || scope.warn(format!("model `{}`: {remark}", excerpt(self.name))));
        }
        Ok(())
    }

    /// The same, with all that is unread ignored.
    pub fn finish_all(&self, scope: &Scope, parameters: &Parameters) -> Result<(), String> {
        self.finish(scope, parameters, &parameters.unread().map(|(name, _)| name).collect::<Vec<_>>())
    }
}

impl Die<'_> {
    /// The model of this name, which must be of one of `kinds`.
    pub(super) fn card<'a>(
        &self,
        line: Line<'a>,
        name: &str,
        kinds: &[&str],
    ) -> Result<(Card<'a>, Parameters<'a>), String> {
        let missing = |name| format!("there is no model `{}`", excerpt(name));
        let (home, cards) = line.instance.scope.models(name).ok_or_else(|| missing(name))?;
        let (place, own) = self.bin(home, cards, name, line)?;
        let reading = home.within(place, || home.reading());
        let mut card = Card { place, name: &own.name, kind: "", reading, version: None };

        let mut lineage = vec![(home, place, own)];
        while let Some(&(scope, _, ModelCard { base: Some(base), .. })) = lineage.last() {
            let (scope, cards) = scope.models(base).ok_or_else(|| card.fault(missing(base)))?;
            if lineage.len() > MAX_BASES {
                return Err(card.fault("it is a kind of itself"));
            }
            lineage.push((scope, cards[0].0, cards[0].1));
        }
        let mut parameters = Parameters::default();
        for (scope, place, model) in lineage.into_iter().rev() {
            let fields = model.fields().map_err(|cause| card.fault(cause))?;
            let added = scope.within(place, || parameters.add_card(scope, fields, place.is_in_library()));
            added.map_err(|cause| card.fault(cause))?;
            if !model.kind.is_empty() {
                card.kind = &model.kind;
            }
            if let Some(word) = fields.assigned("version") {
                card.version = Some(version(scope, word));
            }
        }
        if !kinds.contains(&card.kind) {
            let (kind, kinds) = (excerpt(card.kind), kinds.join(", "));
            return Err(card.fault(format!("type `{kind}` does not suit this element, which takes {kinds}")));
        }
        Ok((card, parameters))
    }

    /// The card of this very name, or else the first bin of its family that fits the element's size.
    fn bin<'a>(
        &self,
        home: &Scope,
        cards: &[(&'a Place, &'a ModelCard)],
        name: &str,
        line: Line,
    ) -> Result<(&'a Place, &'a ModelCard), String> {
        if let Some(&exact) = cards.iter().find(|(_, card)| card.name == name) {
            return Ok(exact);
        }
        let given = |name| line.fields.assigned(name).map(|word| line.number(word)).transpose();
        let size = |name| given(name)?.ok_or_else(|| "a binned model needs `l` and `w`".to_owned());
        // Foundries fit their bins to the width of one finger.
        let is_per_finger = given("wnflag")?.unwrap_or(self.options.bins_per_finger) != 0.0;
        let fingers = given("nf")?.filter(|&fingers| is_per_finger && fingers > 0.0).unwrap_or(1.0);
        let (length, width) = (size("l")? * self.options.scale, size("w")? * self.options.scale / fingers);
        for &(place, card) in cards {
            let fields = card.fields()?;
            let edge = |name| fields.assigned(name).map_or(Ok(f64::NAN), |word| home.number(word));
            let holds =
                |size: f64, least: f64, most: f64| size > least - BIN_SLACK && size < most + BIN_SLACK;
            if holds(length, edge("lmin")?, edge("lmax")?) && holds(width, edge("wmin")?, edge("wmax")?) {
                return Ok((place, card));
            }
        }
        let each = if fingers == 1.0 { "" } else { " a finger" };
        Err(format!(
            "no bin of model `{name}` fits l={length:e} m, w={width:e} m{each}; is `.option scale` missing?"
        ))
    }
}

/// ngspice matches the text of a version, so `4.50e0`, `{v}` and `'4.5'` must all become `4.5`.
fn version(scope: &Scope, word: &Word) -> String {
    let bare = word.text.trim_matches(|c: char| "{}'\"() ".contains(c));
    let bare = bare.split_whitespace().next().unwrap_or(bare);
    match scope.number(word).or_else(|_| scope.number(&Word::new(bare))) {
        Ok(number) if number >= 10.0 => number.to_string(),
        Ok(number) => format!("{:?}", (number * 1e4).round() / 1e4),
        Err(_) => bare.trim_start_matches('v').to_owned(),
    }
}
