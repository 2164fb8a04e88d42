//! The instrument IDs as C enumerators.

use crate::manifest::IdCase;

/// Enumerators and not macros, since modules give their arguments these names.
pub(crate) fn render(case: IdCase) -> String {
    let enumerators: Vec<String> = lpt_instrument::ids::names()
        .into_iter()
        .map(|(name, id)| match case {
            IdCase::Upper => format!("{name} = {id}"),
            IdCase::Lower => format!("{} = {name}", name.to_ascii_lowercase()),
        })
        .collect();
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
