//! Sites of a wafer description that may be one die under two names, or two dies under one.

use std::collections::HashMap;

use crate::Report;
use crate::wafer_description::{Pattern, Place, WaferDescription};

fn spot(site: &Place) -> [u32; 2] {
    [site.x.to_bits(), site.y.to_bits()]
}

fn coincide(site: &Place, first: &Place, report: &mut Report) {
    let Place { id, x, y, line, .. } = site;
    let (other, at) = (&first.id, first.line);
    report.warning(*line, format_args!("site `{id}` is at {x},{y}, and so is site `{other}` on line {at}"));
}

impl Pattern {
    pub(crate) fn check_sites(&self, report: &mut Report) {
        let (mut by_spot, mut by_id) = (HashMap::new(), HashMap::new());
        for site in &self.sites {
            let there = *by_spot.entry(spot(site)).or_insert(site);
            let namesake = *by_id.entry(site.id.to_lowercase()).or_insert(site);
            let (id, other, line) = (&site.id, &namesake.id, namesake.line);
            if there.line != site.line {
                coincide(site, there, report);
            } else if id != other {
                report.warning(
                    site.line,
                    format_args!("site `{id}` differs only in case from `{other}` on line {line}"),
                );
            } else if line != site.line {
                report
                    .warning(site.line, format_args!("site `{id}` is also on line {line}, at another place"));
            }
        }
    }
}

impl WaferDescription {
    /// Warns of a die that the patterns of one wafer plan call by different ids, since it is logged as two.
    pub fn check_shared_sites(&self, is_used: impl Fn(&str) -> bool, report: &mut Report) {
        let mut by_spot = HashMap::new();
        for pattern in self.patterns.iter().filter(|pattern| is_used(&pattern.name)) {
            for site in &pattern.sites {
                let (owner, first) = *by_spot.entry(spot(site)).or_insert((&pattern.name, site));
                if *owner != pattern.name && first.id != site.id {
                    coincide(site, first, report);
                }
            }
        }
    }
}
