//! Limits files (`.klf`) as part of a plan. A limit that cannot be read is an error here, because a whole lot
//! would be tested against it.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use lpt_kdf::Error;
use lpt_kdf::limits::Limits;

use crate::{Faults, Report};

pub fn read(path: &Path, faults: &mut Faults) -> Option<Limits> {
    let limits = match Limits::read(path) {
        Ok(limits) => limits,
        Err(Error::Corrupt { line, cause, .. }) => return faults.refuse(path, line as usize, cause),
        Err(Error::WrongKind { mistake, .. }) => return faults.refuse(path, 0, mistake),
        Err(Error::Open { source, .. }) => return faults.refuse(path, 0, source),
        Err(other) => return faults.refuse(path, 0, other),
    };
    let mut report = faults.in_file(path);
    for warning in &limits.warnings.first {
        let add = if warning.is_error { Report::error } else { Report::warning };
        add(&mut report, warning.line as usize, &warning.cause);
    }
    if limits.warnings.more > 0 {
        report.warning(0, format_args!("and {} more faults", limits.warnings.more));
    }
    Some(limits)
}

/// Warns of each result whose limit's id is in the wrong case, which would let every die pass.
pub fn check_spelling(limit_ids: &[String], result_ids: &[String], report: &mut Report) {
    let exact: HashSet<_> = limit_ids.iter().collect();
    let folded: HashMap<_, _> = limit_ids.iter().map(|id| (id.to_lowercase(), id)).collect();
    for id in result_ids.iter().filter(|id| !exact.contains(id)) {
        if let Some(other) = folded.get(&id.to_lowercase()) {
            report.warning(0, format_args!("{id} has no limits: the limits file spells it {other}"));
        }
    }
}
