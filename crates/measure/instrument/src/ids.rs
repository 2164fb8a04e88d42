//! Instrument and terminal IDs. They share one argument space with pins, which lie below [`GND`].

use crate::Lead;

pub const GND: i32 = 4096;
pub const CHUCK: i32 = 4098;
pub const SYSTEM: i32 = 4099;
/// The high-voltage ground, which is the same node as [`GND`].
pub const HVGND: i32 = 4616;
pub const TIMERS: usize = 4;

/// A family of instruments with consecutive IDs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Smu,
    HvSmu,
    CapMeter,
    Ammeter,
    Voltmeter,
    Timer,
    PulseSource,
    /// A pulse card. Wherever a channel is needed it stands for its channel A.
    PulseCard,
    PulserA,
    PulserB,
    /// A scope card. It stands for its channel A.
    ScopeCard,
    ScopeA,
    ScopeB,
    Analyzer,
    BiasTee,
    /// The channels of a 4200's pulse-measure card. The first stands for the card.
    Pmu1,
    Pmu2,
    /// The channels of a 4200's pulse card that only sources.
    Vpu1,
    Vpu2,
    /// The 4200's name for a capacitance meter: `CVUn` is `CMTRn`.
    Cvu,
    Cviv,
}

struct Block {
    family: Family,
    prefix: &'static str,
    suffix: &'static str,
    first: i32,
    stride: i32,
    count: i32,
    /// The terminals after the first, in ID order.
    leads: &'static [(&'static str, Lead)],
}

const LOW: &[(&str, Lead)] = &[("L", Lead::Low)];
const TEE: &[(&str, Lead)] = &[("_DC", Lead::Bias), ("_AC", Lead::Signal)];
const BRIDGE: &[(&str, Lead)] = &[("HCUR", Lead::High), ("LCUR", Lead::Low), ("LPOT", Lead::Low)];

#[rustfmt::skip]
const BLOCKS: [Block; 21] = [
    Block { family: Family::Smu,         prefix: "SMU",     suffix: "",  first: 4100, stride: 2, count: 10, leads: &[] },
    Block { family: Family::HvSmu,       prefix: "HVSMU",   suffix: "",  first: 4608, stride: 2, count: 4,  leads: &[] },
    Block { family: Family::CapMeter,    prefix: "CMTR",    suffix: "",  first: 4136, stride: 4, count: 4,  leads: LOW },
    Block { family: Family::Ammeter,     prefix: "IMTR",    suffix: "",  first: 4152, stride: 2, count: 4,  leads: LOW },
    Block { family: Family::Voltmeter,   prefix: "VMTR",    suffix: "",  first: 4160, stride: 2, count: 4,  leads: LOW },
    Block { family: Family::Timer,       prefix: "TIMER",   suffix: "",  first: 4208, stride: 1, count: 4,  leads: &[] },
    Block { family: Family::PulseSource, prefix: "PSRC",    suffix: "",  first: 4476, stride: 2, count: 4,  leads: &[] },
    Block { family: Family::PulseCard,   prefix: "PGU",     suffix: "",  first: 4256, stride: 1, count: 16, leads: &[] },
    Block { family: Family::PulserA,     prefix: "PGU",     suffix: "A", first: 4640, stride: 2, count: 16, leads: &[] },
    Block { family: Family::PulserB,     prefix: "PGU",     suffix: "B", first: 4641, stride: 2, count: 16, leads: &[] },
    Block { family: Family::ScopeCard,   prefix: "SCP",     suffix: "",  first: 4680, stride: 1, count: 1,  leads: &[] },
    Block { family: Family::ScopeA,      prefix: "SCP",     suffix: "A", first: 4681, stride: 1, count: 1,  leads: &[] },
    Block { family: Family::ScopeB,      prefix: "SCP",     suffix: "B", first: 4682, stride: 1, count: 1,  leads: &[] },
    Block { family: Family::Analyzer,    prefix: "RSA",     suffix: "",  first: 4684, stride: 1, count: 1,  leads: &[] },
    Block { family: Family::BiasTee,     prefix: "LPT_TEE", suffix: "",  first: 4688, stride: 4, count: 4,  leads: TEE },
    Block { family: Family::Pmu1,        prefix: "PMU",   suffix: "CH1", first: 4304, stride: 2, count: 16, leads: &[] },
    Block { family: Family::Pmu2,        prefix: "PMU",   suffix: "CH2", first: 4305, stride: 2, count: 16, leads: &[] },
    Block { family: Family::Vpu1,        prefix: "VPU",   suffix: "CH1", first: 4272, stride: 2, count: 16, leads: &[] },
    Block { family: Family::Vpu2,        prefix: "VPU",   suffix: "CH2", first: 4273, stride: 2, count: 16, leads: &[] },
    Block { family: Family::Cvu,         prefix: "CVU",     suffix: "",  first: 4375, stride: 4, count: 4,  leads: BRIDGE },
    Block { family: Family::Cviv,        prefix: "CVIV",    suffix: "",  first: 4415, stride: 1, count: 1,  leads: &[] },
];

/// What an ID names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decoded {
    pub family: Family,
    /// Counted from 1.
    pub number: i32,
    pub lead: Lead,
}

impl Family {
    /// The ID of this family's unit `number`, counted from 1: `Family::Smu.id(2)` is `SMU2`.
    pub const fn id(self, number: i32) -> i32 {
        let block = &BLOCKS[self as usize];
        block.first + block.stride * (number - 1)
    }
}

impl Decoded {
    /// The ID under which the instrument is listed in an inventory.
    pub fn unit_id(self) -> i32 {
        let family = match self.family {
            Family::PulseCard => Family::PulserA,
            Family::ScopeCard => Family::ScopeA,
            Family::Cvu => Family::CapMeter,
            other => other,
        };
        family.id(self.number)
    }

    /// The IDs of both channels, if this is on one of a 4200's pulse cards.
    pub fn card_channels(self) -> Option<[i32; 2]> {
        let families = match self.family {
            Family::Pmu1 | Family::Pmu2 => [Family::Pmu1, Family::Pmu2],
            Family::Vpu1 | Family::Vpu2 => [Family::Vpu1, Family::Vpu2],
            _ => return None,
        };
        Some(families.map(|family| family.id(self.number)))
    }
}

/// The ID of one terminal of a meter or bias tee whose own ID is `unit_id`.
pub const fn terminal(unit_id: i32, lead: Lead) -> i32 {
    match lead {
        Lead::High => unit_id,
        Lead::Low | Lead::Bias => unit_id + 1,
        Lead::Signal => unit_id + 2,
    }
}

pub fn decode(id: i32) -> Option<Decoded> {
    BLOCKS.iter().find_map(|block| {
        let offset = id.checked_sub(block.first).filter(|n| (0..block.stride * block.count).contains(n))?;
        let lead = match offset % block.stride {
            0 => Lead::High,
            n => block.leads.get(n as usize - 1)?.1,
        };
        Some(Decoded { family: block.family, number: offset / block.stride + 1, lead })
    })
}

/// Every name that C code may use, with its number. The first name of a number is its usual one.
pub fn names() -> Vec<(String, i32)> {
    let fixed = [("GND", GND), ("GNDU", GND), ("CHUCK", CHUCK), ("KI_SYSTEM", SYSTEM), ("HVGND", HVGND)];
    let mut names: Vec<_> = fixed.map(|(name, id)| (name.to_owned(), id)).into();
    for block in &BLOCKS {
        // VIMS is the S400's name for an SMU.
        let old_prefix = (block.family == Family::Smu).then_some("VIMS");
        for prefix in [Some(block.prefix), old_prefix].into_iter().flatten() {
            for number in 1..=block.count {
                let (name, id) = (format!("{prefix}{number}{}", block.suffix), block.family.id(number));
                let is_smu = matches!(block.family, Family::Smu | Family::HvSmu);
                names.push((name.clone(), id));
                if is_smu || block.leads == LOW {
                    names.push((format!("{name}H"), id));
                }
                if is_smu {
                    names.push((format!("{name}L"), GND));
                }
                names.extend((block.suffix == "CH1").then(|| (format!("{prefix}{number}"), id)));
                names.extend((block.family == Family::Cvu).then(|| (format!("{name}HPOT"), id)));
                names.extend(
                    block.leads.iter().zip(id + 1..).map(|((end, _), id)| (format!("{name}{end}"), id)),
                );
            }
        }
    }
    names
}

/// The ID with this name, in any letter case.
pub fn by_name(name: &str) -> Option<i32> {
    static NAMES: std::sync::LazyLock<Vec<(String, i32)>> = std::sync::LazyLock::new(names);
    NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, id)| id)
}

/// The usual name of an ID.
pub fn name(id: i32) -> Option<String> {
    let fixed = match id {
        GND => "GND",
        CHUCK => "CHUCK",
        SYSTEM => "KI_SYSTEM",
        HVGND => "HVGND",
        _ => {
            let Decoded { family, number, .. } = decode(id)?;
            let block = &BLOCKS[family as usize];
            let end = usize::try_from(id - family.id(number) - 1).map_or("", |index| block.leads[index].0);
            return Some(format!("{}{number}{}{end}", block.prefix, block.suffix));
        }
    };
    Some(fixed.to_owned())
}

/// Whether an ID is one of the 4200's names for a capacitance meter.
pub fn is_cvu(id: i32) -> bool {
    decode(id).is_some_and(|decoded| decoded.family == Family::Cvu)
}

/// A name for messages: the ID's name, or else its number.
pub fn label(id: i32) -> String {
    name(id).unwrap_or_else(|| id.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_round_trips() {
        for (given, id) in names() {
            assert_eq!(by_name(&name(id).expect(&given)), Some(id), "{given}");
        }
        for (index, block) in BLOCKS.iter().enumerate() {
            assert_eq!(block.family as usize, index);
            assert_eq!(decode(block.family.id(block.count)).map(|d| d.family), Some(block.family));
        }
    }
}
