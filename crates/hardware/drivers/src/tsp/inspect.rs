//! Finds out what is behind a TSP link.

use super::TspDevice;
use super::family::table;
use super::session::node;
use crate::device::{Finding, names_model};
use crate::link::excerpt;
use crate::transport::Result;

impl TspDevice {
    /// `None` if the condition cannot be evaluated. A number would be rounded as the last program chose.
    fn holds(&mut self, condition: &str) -> Result<Option<bool>> {
        Ok(self.session.evaluate(condition)?.and_then(|values| Some(values.first()? == "true")))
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

    fn inspect_smu(&mut self, index: usize, take_over: bool, finding: &mut Finding) -> Result<()> {
        let (family, channel) = (self.session.family, self.channels[index].clone());
        let (smu, profile) = (family.smu(&channel), self.smus[index].profile);
        match self.holds(&format!("{smu}.source.output ~= {}", family.off))? {
            None => finding.problem = Some("the instrument has no such channel".into()),
            Some(is_on) => finding.notes.push(if is_on { "OUTPUT ON" } else { "output off" }.into()),
        }
        if profile.interlock_volts.is_finite()
            && let Some(is_engaged) = self.holds(&family.interlock_engaged(&channel))?
        {
            finding.notes.push(if is_engaged { "interlock engaged" } else { "interlock open" }.into());
        }
        if profile.has_rear_terminals {
            let is_on_rear = self.holds(&format!("{smu}.terminals == smu.TERMINALS_REAR"))? == Some(true);
            channel.note_terminals(is_on_rear, take_over, finding);
        }
        Ok(())
    }

    fn inspect_cards(&mut self, number: Option<u8>, finding: &mut Finding) -> Result<()> {
        let cards = self.matrix.iter_mut().flat_map(|matrix| &mut matrix.cards);
        let (mut models, mut rating) = (Vec::new(), f64::INFINITY);
        for card in cards.filter(|card| card.node == number) {
            let reply = self.session.evaluate(&format!("{}[{}].idn", table(number, "slot"), card.slot))?;
            let found =
                reply.as_ref().and_then(|values| values.first()?.split(',').next()).unwrap_or("").trim();
            if !found.contains(|c: char| c.is_ascii_digit()) {
                finding.problem = Some(format!("slot {} has no card", card.slot));
            } else if let Some(model) =
                card.model.as_ref().filter(|model| !model.trim().eq_ignore_ascii_case(found))
            {
                finding.problem =
                    Some(format!("slot {} is configured as a {model}, but has a {found}", card.slot));
            } else {
                card.model = Some(found.to_owned());
            }
            models.push(found.to_owned());
            rating = rating.min(card.rating(0));
        }
        finding.notes.extend([format!("cards {}", models.join(" ")), format!("at most {rating} V")]);
        Ok(())
    }

    /// The roster lists the channels, then the mainframes.
    pub(super) fn survey(&mut self, roster: &mut [Finding], abort: bool) -> Result<()> {
        let identity = self.session.connect(abort)?;
        let family = self.session.family;
        let is_tsp = identity.to_ascii_lowercase().starts_with("keithley")
            && identity
                .split(',')
                .nth(1)
                .is_some_and(|model| family.model_marks.iter().any(|mark| model.contains(mark)));
        if !is_tsp {
            roster.iter_mut().for_each(|finding| finding.identify(&identity, false));
            return Ok(());
        }
        if family.is_2450() {
            let language = self.session.language()?;
            if language != "TSP" {
                let cause = format!("its command set is {}: set TSP and restart it", excerpt(&language));
                roster.iter_mut().for_each(|finding| finding.problem = Some(cause.clone()));
                return Ok(());
            }
        }
        let nodes = self.nodes();
        if nodes.iter().any(Option::is_some) {
            self.session.evaluate(family.link_nodes)?;
        }
        for (index, (finding, number)) in roster.iter_mut().zip(nodes).enumerate() {
            match self.identify(number, &identity, finding)? {
                true if index < self.channels.len() => self.inspect_smu(index, abort, finding)?,
                true => self.inspect_cards(number, finding)?,
                false => {}
            }
        }
        Ok(())
    }
}
