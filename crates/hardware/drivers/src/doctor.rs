//! Looks at every device of a configuration, and changes no setting.

use lpt_config::Config;
use lpt_instrument::Result;

use crate::bench::in_parallel;
use crate::bus::GpibBus;
use crate::claim::Claim;
use crate::device::{Device, Finding};
use crate::prober::BenchProber;
use crate::settings;

fn examine(device: &mut Box<dyn Device>) -> Vec<Finding> {
    let mut roster = device.roster();
    let endpoint = device.link().endpoint.clone();
    // A query of ours would take a running program's reply.
    if let Err(failure) = Claim::take(&endpoint).and_then(|_claim| device.inspect(&mut roster, false)) {
        let text = failure.text.strip_prefix(&endpoint.to_string()).unwrap_or(&failure.text);
        let cause = text.trim_start_matches([':', ' ']).trim_start_matches("is ").trim_end_matches('.');
        for finding in &mut roster {
            finding.problem.get_or_insert_with(|| cause.to_owned());
        }
    }
    roster
}

/// One finding for each instrument, mainframe, prober and bus. Only a bad configuration is an error.
pub fn diagnose(config: &Config) -> Result<Vec<Finding>> {
    let mut devices = settings::layout(config)?.devices;
    let mut bus = config.gpib.as_ref().map(GpibBus::new).transpose()?;
    let mut prober = BenchProber::new(config.prober.as_ref())?;
    let mut findings = in_parallel(&mut devices, examine).concat();
    findings.extend(prober.inspect());
    findings.extend(bus.iter_mut().flat_map(GpibBus::inspect));
    Ok(findings)
}
