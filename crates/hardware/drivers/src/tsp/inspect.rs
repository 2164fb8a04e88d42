//! Finds out what is behind a TSP link.

use super::TspDevice;
use super::matrix::table;
use super::session::node;
use super::smu::expression;
use crate::device::{Finding, names_model};
use crate::transport::Result;

/// The bit of `status.measurement.condition`.
const INTERLOCK_ENGAGED: u32 = 2048;

impl TspDevice {
    /// Evaluates one expression as a number.
    fn number(&mut self, expression: &str) -> Result<Option<f64>> {
        Ok(self.session.evaluate(expression)?.and_then(|values| values.first()?.parse().ok()))
    }

    /// Says whether the instrument is there and is the configured model.
    fn identify(&mut self, number: Option<u8>, identity: &str, finding: &mut Finding) -> Result<bool> {
        let model = finding.model.clone();
        match number {
            None => finding.identify(identity, names_model(identity, &model)),
            Some(_) => match self.session.evaluate(&format!("{}.model", node(number)))?.as_deref() {
                Some([found]) => finding.identify(found, names_model(found, &model)),
                _ => finding.problem = Some("there is no such TSP-Link node".into()),
            },
        }
        Ok(finding.problem.is_none())
    }

    fn inspect_smu(&mut self, index: usize, finding: &mut Finding) -> Result<()> {
        let (instrument, smu) = (node(self.channels[index].node), expression(&self.channels[index]));
        match self.number(&format!("{smu}.source.output"))? {
            None => finding.problem = Some("the instrument has no such channel".into()),
            Some(output) => finding.notes.push(if output == 0.0 { "output off" } else { "OUTPUT ON" }.into()),
        }
        if self.smus[index].has_interlock()
            && let Some(condition) = self.number(&format!("{instrument}.status.measurement.condition"))?
        {
            let engaged = condition as u32 & INTERLOCK_ENGAGED != 0;
            finding.notes.push(if engaged { "interlock engaged" } else { "interlock open" }.into());
        }
        Ok(())
    }

    fn inspect_cards(&mut self, number: Option<u8>, finding: &mut Finding) -> Result<()> {
        let cards = self.matrix.as_ref().map(|matrix| matrix.cards.clone()).unwrap_or_default();
        let mut models = Vec::new();
        for card in cards.iter().filter(|card| card.node == number) {
            let reply = self.session.evaluate(&format!("{}[{}].idn", table(number, "slot"), card.slot))?;
            let found =
                reply.as_ref().and_then(|values| values.first()?.split(',').next()).unwrap_or("").trim();
            if !found.starts_with(|c: char| c.is_ascii_digit()) {
                finding.problem = Some(format!("slot {} has no card", card.slot));
            } else if let Some(model) =
                card.model.as_ref().filter(|model| !model.trim().eq_ignore_ascii_case(found))
            {
                finding.problem =
                    Some(format!("slot {} is configured as a {model}, but has a {found}", card.slot));
            }
            models.push(found.to_owned());
        }
        finding.notes.push(format!("cards {}", models.join(" ")));
        Ok(())
    }

    /// The roster lists the channels, then the mainframes.
    pub(super) fn survey(&mut self, roster: &mut [Finding], abort: bool) -> Result<()> {
        let identity = self.session.connect(abort)?;
        let is_tsp = identity.to_ascii_lowercase().starts_with("keithley")
            && identity.split(',').nth(1).is_some_and(|model| model.contains(" 26") || model.contains(" 70"));
        if !is_tsp {
            roster.iter_mut().for_each(|finding| finding.identify(&identity, false));
            return Ok(());
        }
        let nodes = self.nodes();
        if nodes.iter().any(Option::is_some) {
            self.session.evaluate("tsplink.reset()")?;
        }
        for (index, (finding, number)) in roster.iter_mut().zip(nodes).enumerate() {
            match self.identify(number, &identity, finding)? {
                true if index < self.channels.len() => self.inspect_smu(index, finding)?,
                true => self.inspect_cards(number, finding)?,
                false => {}
            }
        }
        Ok(())
    }
}
