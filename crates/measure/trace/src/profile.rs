//! Where a trace's tester time went, and the hazards in it.

use std::collections::BTreeMap;
use std::fmt;

use lpt_instrument::TimeSpent;

use crate::{Reader, Record, Scope, TraceError};

const CAUSES: [&str; 7] = ["delays", "ranging", "settling", "integration", "relays", "prober", "other"];
/// Calls that no plan labelled: those of the engine itself, or of a program with its own `main`.
const NO_MODULE: &str = "(no module)";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hazard {
    Error,
    LeftOn,
    LiveMotion,
    Unconnected,
    Compliance,
    Overrange,
    Unsettled,
}

impl Hazard {
    fn text(self) -> &'static str {
        match self {
            Self::Error => "a call fails",
            Self::LeftOn => "ends with a source on",
            Self::LiveMotion => "moves the prober with a source on",
            Self::Unconnected => "forces or reads while unconnected",
            Self::Compliance => "reads in compliance",
            Self::Overrange => "reads past the range",
            Self::Unsettled => "reads an unsettled signal",
        }
    }
}

#[derive(Debug, Default)]
struct Module {
    calls: u64,
    seconds: [f64; CAUSES.len()],
    /// How often each was seen, and where first.
    hazards: BTreeMap<Hazard, (u64, String)>,
}

impl Module {
    fn total(&self) -> f64 {
        self.seconds.iter().sum()
    }

    fn note(&mut self, hazard: Hazard, place: impl FnOnce() -> String) {
        self.hazards.entry(hazard).or_insert_with(|| (0, place())).0 += 1;
    }
}

#[derive(Debug)]
pub struct Profile {
    simulated: bool,
    modules: BTreeMap<String, Module>,
}

fn place(line: usize, record: &Record) -> String {
    let Scope { wafer, site, .. } = &record.scope;
    let die = if wafer.is_empty() { String::new() } else { format!(", wafer {wafer}, site {site}") };
    format!("line {line} ({}{die})", record.call)
}

impl Profile {
    pub fn read(mut reader: Reader) -> Result<Self, TraceError> {
        let mut profile = Self { simulated: reader.origin().simulated, modules: BTreeMap::new() };
        let mut previous: Option<(usize, Record)> = None;
        loop {
            let record = reader.next_record()?;
            if let Some((line, last)) = previous.as_ref().filter(|(_, last)| last.outcome.live)
                && record
                    .as_ref()
                    .is_none_or(|next| next.scope != last.scope && !last.scope.module.is_empty())
            {
                profile.module(last).note(Hazard::LeftOn, || place(*line, last));
            }
            let Some(record) = record else { return Ok(profile) };
            profile.add(&record, reader.line(), previous.map_or(0.0, |(_, last)| last.time));
            previous = Some((reader.line(), record));
        }
    }

    fn module(&mut self, record: &Record) -> &mut Module {
        let name = if record.scope.module.is_empty() { NO_MODULE } else { &record.scope.module };
        self.modules.entry(name.to_owned()).or_default()
    }

    fn add(&mut self, record: &Record, line: usize, start: f64) {
        let module = self.module(record);
        let TimeSpent { delays, ranging, settling, integration, relays, prober } = record.spent;
        let known = delays + ranging + settling + integration + relays + prober;
        let other = (record.time - start - known).max(0.0);
        let seconds = [delays, ranging, settling, integration, relays, prober, other];
        module.seconds.iter_mut().zip(seconds).for_each(|(sum, part)| *sum += part);
        module.calls += 1;
        let (seen, error) = (record.outcome.hazards, record.outcome.error.as_ref());
        let is_new_error = error.is_some_and(|error| !error.is(lpt_instrument::Code::Skipped));
        let hazards = [
            (Hazard::Error, is_new_error && !record.call.starts_with("getinst")),
            (Hazard::LiveMotion, seen.live_motion),
            (Hazard::Unconnected, seen.unconnected),
            (Hazard::Compliance, seen.compliance),
            (Hazard::Overrange, seen.overrange),
            (Hazard::Unsettled, seen.unsettled),
        ];
        for (hazard, _) in hazards.into_iter().filter(|(_, is_seen)| *is_seen) {
            module.note(hazard, || place(line, record));
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut modules: Vec<_> =
            self.modules.iter().map(|(name, module)| (name.escape_debug().to_string(), module)).collect();
        modules.sort_by(|a, b| b.1.total().total_cmp(&a.1.total()));
        let total: f64 = modules.iter().map(|(_, module)| module.total()).sum();
        let share = |seconds: f64| if total > 0.0 { 100.0 * seconds / total } else { 0.0 };
        let calls: u64 = modules.iter().map(|(_, module)| module.calls).sum();
        writeln!(
            out,
            "{total:.3} s of {}tester time in {calls} calls",
            if self.simulated { "simulated " } else { "" }
        )?;

        writeln!(out, "\nBy cause")?;
        for (index, cause) in CAUSES.iter().enumerate() {
            let seconds: f64 = modules.iter().map(|(_, module)| module.seconds[index]).sum();
            writeln!(out, "  {cause:<12} {seconds:>11.3} s {:>6.1} %", share(seconds))?;
        }

        let width = modules.iter().map(|(name, _)| name.chars().count()).fold(7, usize::max).min(60);
        write!(out, "\n{:<1$} {2:>9} {3:>11} {4:>6}", "By module", width + 2, "calls", "seconds", "%")?;
        CAUSES.iter().try_for_each(|cause| write!(out, " {cause:>11}"))?;
        for (name, module) in &modules {
            write!(
                out,
                "\n  {name:<width$} {:>9} {:>11.3} {:>6.1}",
                module.calls,
                module.total(),
                share(module.total())
            )?;
            module.seconds.iter().try_for_each(|seconds| write!(out, " {seconds:>11.3}"))?;
        }

        let has_hazards = modules.iter().any(|(_, module)| !module.hazards.is_empty());
        writeln!(out, "\n\n{}", if has_hazards { "Hazards" } else { "No hazards seen." })?;
        for (name, module) in &modules {
            for (hazard, (count, first)) in &module.hazards {
                writeln!(out, "  {name}: {}: {count} x, first at {}", hazard.text(), first.escape_debug())?;
            }
        }
        Ok(())
    }
}
