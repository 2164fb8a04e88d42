//! Switches: `S` under a voltage and `W` under a current.

use super::{Die, Line};
use crate::models::Model;
use crate::models::switch::Switch;

/// The width of an abrupt switch's transition, as a share of its threshold plus a volt or a milliampere.
const ABRUPT: f64 = 1e-6;

impl Die<'_> {
    pub(super) fn switch(&mut self, line: Line) -> Result<(), String> {
        let (a, b) = self.path(line)?;
        let is_voltage = line.name().starts_with('s');
        let (control, model_at, kinds, names) = match is_voltage {
            true => {
                let mut node =
                    |index| self.mention_node(line.instance, line.place, &line.word(index, "node")?.text);
                ([node(3)?, node(4)?], 5, ["sw", "vswitch"], ["von", "voff", "vt", "vh"])
            }
            false => {
                let branch = self.mention_branch(line, &line.word(3, "controlling source")?.text);
                ([branch, 0], 4, ["csw", "iswitch"], ["ion", "ioff", "it", "ih"])
            }
        };
        let (card, model) = self.card(line, &line.word(model_at, "model")?.text, &kinds)?;
        let start = line.fields.words.get(model_at + 1).map(|word| word.text.as_str());
        line.ends_at(model_at + 1 + usize::from(matches!(start, Some("on" | "off"))))?;
        if let Some((name, _)) = line.fields.assignments.first() {
            return Err(format!("the parameter `{name}` is not supported"));
        }
        if let Some(name) =
            ["vser", "lser", "ilimit", "oneway"].into_iter().find(|name| model.or(name, 0.0) != 0.0)
        {
            return Err(card.fault(format!("a switch's `{name}` is not supported")));
        }

        let [on, off, threshold, hysteresis] = names;
        let unit = if is_voltage { 1.0 } else { 1e-3 };
        let is_gradual = model.has(on)
            || model.has(off)
            || card.kind == kinds[1] && !model.has(threshold) && !model.has(hysteresis);
        let (off_level, mut on_level, hysteresis) = match is_gradual {
            true => (model.or(off, 0.0), model.or(on, unit), 0.0),
            // In LTspice a negative hysteresis is half the width of a gradual transition.
            false => {
                let (middle, hysteresis) = (model.or(threshold, 0.0), model.or(hysteresis, 0.0));
                (middle + hysteresis.min(0.0), middle - hysteresis.min(0.0), hysteresis.max(0.0))
            }
        };
        if on_level == off_level {
            on_level += ABRUPT * (on_level.abs() + unit);
        }
        let switch = Switch {
            on_siemens: line.instance.copies / model.positive("ron", 1.0),
            off_siemens: line.instance.copies / model.positive("roff", if is_gradual { 1e6 } else { 1e12 }),
            off_level,
            on_level,
            hysteresis,
            starts_on: start == Some("on"),
        };
        self.push(Model::Switch(Box::new(switch)), [a, b, control[0], control[1]]);
        card.finish_all(line.instance.scope, &model)
    }
}
