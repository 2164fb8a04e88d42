//! The instrument IDs as C enumerators.

use crate::manifest::IdCase;

const FAMILIES_OF_4200: [&str; 4] = ["PMU", "VPU", "CVU", "CVIV"];

/// Enumerators and not macros, since modules give their arguments these names.
pub(crate) fn render(case: IdCase) -> String {
    let mut names = lpt_instrument::ids::names();
    let is_of_4200 = |name: &str| FAMILIES_OF_4200.iter().any(|family| name.starts_with(family));
    names.retain(|(name, _)| is_of_4200(name) == matches!(case, IdCase::Of4200));
    let upper = names.iter().map(|(name, id)| format!("{name} = {id}"));
    let lower = names.iter().map(|(name, _)| format!("{} = {name}", name.to_ascii_lowercase()));
    let enumerators: Vec<String> = match case {
        IdCase::Upper => upper.collect(),
        IdCase::Lower => lower.collect(),
        IdCase::Of4200 => upper.chain(lower).collect(),
    };
    enumeration(&enumerators, 6)
}

/// Lower-case enumerators for the `KI_*` macros in `declarations`, all of which are whole numbers.
pub(crate) fn lower_case_constants(declarations: &str) -> String {
    let alias = |line: &str| {
        let (name, value) = line.strip_prefix("#define KI_")?.split_once(' ')?;
        Some(format!("ki_{} = {}", name.to_ascii_lowercase(), value.parse::<f64>().ok()?))
    };
    enumeration(&declarations.lines().filter_map(alias).collect::<Vec<_>>(), 4)
}

fn enumeration(enumerators: &[String], per_line: usize) -> String {
    let lines: Vec<String> =
        enumerators.chunks(per_line).map(|line| format!("  {}", line.join(", "))).collect();
    format!("enum {{\n{}\n}};", lines.join(",\n"))
}
