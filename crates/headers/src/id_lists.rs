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
    let lines: Vec<String> = enumerators.chunks(6).map(|line| format!("  {}", line.join(", "))).collect();
    format!("enum {{\n{}\n}};", lines.join(",\n"))
}
