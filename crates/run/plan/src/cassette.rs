//! Cassette plans (`.cpf`): which wafer plan runs on which slot, and the calls at access points.

use std::collections::HashMap;

use crate::access::{Hook, hooks};
use crate::records::{Document, HeaderIs, Record, fitting};
use crate::{Header, LineError, Reference, Report};

pub const MAX_SLOT: u8 = 25;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slots {
    /// Every occupied slot.
    All,
    /// The slots that the operator chooses.
    Operator,
    Absolute(u8),
    /// The nth occupied slot, from 1.
    Relative(u8),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SlotLine {
    pub slots: Slots,
    /// Blank unless the plan gives one.
    pub wafer_id: String,
    pub wafer_plan: Reference,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct CassettePlan {
    pub header: Header,
    pub engine: String,
    /// The lot id to use when the command line gives none.
    pub data: String,
    pub probe_card: Option<Reference>,
    pub wafer_description: Option<Reference>,
    pub global_data: Vec<Reference>,
    pub access_point_files: Vec<Reference>,
    pub slots: Vec<SlotLine>,
    pub hooks: Vec<Hook>,
}

pub fn parse(text: &str, report: &mut Report) -> CassettePlan {
    let document = Document::parse(text, HeaderIs::Required, report);
    let (slots, calls) = document.two_sections();
    let mut plan = CassettePlan { header: document.header, ..CassettePlan::default() };
    for setting in &document.settings {
        let name = || setting.reference().map(|reference| reference.name).unwrap_or_default();
        match setting.key.as_str() {
            "engine" => plan.engine = name(),
            "data" => plan.data = name(),
            "probe" => plan.probe_card = setting.reference(),
            "wafer" => plan.wafer_description = setting.reference(),
            "global" => plan.global_data.extend(setting.reference()),
            "uapdefaults" => plan.access_point_files.extend(setting.reference()),
            _ => setting.unknown(report),
        }
    }
    let mut ids: HashMap<u8, String> = HashMap::new();
    for record in &slots {
        let Some(line) = report.check(record.line, slot_line(record)) else { continue };
        if let (Slots::Absolute(slot), false) = (line.slots, line.wafer_id.is_empty())
            && let Some(other) =
                ids.insert(slot, line.wafer_id.clone()).filter(|other| *other != line.wafer_id)
        {
            let id = &line.wafer_id;
            report.warning(record.line, format_args!("slot {slot} is tested as {other}, and again as {id}"));
        }
        let is_namesake = |other: &&SlotLine| {
            other.slots != line.slots && other.wafer_id.eq_ignore_ascii_case(&line.wafer_id)
        };
        if let Some(other) =
            plan.slots.iter().take(MAX_SLOT.into()).find(is_namesake).filter(|_| !line.wafer_id.is_empty())
        {
            let (id, other, at) = (&line.wafer_id, &other.wafer_id, other.wafer_plan.line);
            let likeness = if id == other { "has the same id as" } else { "differs only in case from" };
            report.warning(
                record.line,
                format_args!("wafer {id} {likeness} {other}, in another slot on line {at}"),
            );
        }
        plan.slots.push(line);
    }
    if slots.is_empty() {
        report.error(0, "the plan names no slot: add a line such as `ALL,,NAME.wpf` after <EOH>");
    }
    plan.hooks = hooks(&calls, report);
    plan
}

fn slot_line(record: &Record) -> Result<SlotLine, LineError> {
    let [slot, wafer_id, wafer_plan] = record.fields()[..] else {
        return Err(LineError::expected("`slot,wafer id,wafer plan`", record.text));
    };
    let digits = slot.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let letters = slot[..slot.len() - digits.len()].to_ascii_uppercase();
    let slots = match (letters.as_str(), digits.trim().parse()) {
        ("ALL", _) if digits.is_empty() => Slots::All,
        ("OPR", _) if digits.is_empty() => Slots::Operator,
        ("" | "A" | "ABS" | "S" | "SLOT", Ok(number @ 1..=MAX_SLOT)) => Slots::Absolute(number),
        (_, Ok(number @ 1..=MAX_SLOT)) => Slots::Relative(number),
        _ => {
            return Err(LineError::invalid(
                "the slot",
                &format!("ALL, OPR, 1 to {MAX_SLOT} or R1 to R{MAX_SLOT}"),
                slot,
            ));
        }
    };
    let wafer_plan = Reference::new(wafer_plan, record.line).ok_or(LineError::NoWaferPlan)?;
    Ok(SlotLine { slots, wafer_id: fitting(wafer_id, "the wafer id", 33)?, wafer_plan })
}
