//! The `scp_*` and `rsa_*` calls.

use lpt_instrument::profile::AnalyzerProfile;
use lpt_instrument::{Code, Lead, Result, Scan, Terminal};
use lpt_trace::Outcome;

use super::directory::{Slot, Twins, unsupported};
use super::{Rig, check, each};
use crate::AnalyzerCall;
use crate::peaks::{self, Peak};

/// `*_measure` takes anything weaker for noise.
const THRESHOLD_DBM: f64 = -60.0;
const DEFAULT_SCAN: Scan = Scan { start: 100e3, stop: 100e6, step: 100e3 };
const MOST_STEPS: f64 = 1e6;

pub struct AnalyzerUnit {
    twins: Twins,
    profile: &'static AnalyzerProfile,
    scan: Scan,
    is_closed: bool,
    /// By lane: the peaks that `*_measure_next` has yet to give, weakest first. `None` before a measurement.
    remaining: Option<[Vec<Peak>; 2]>,
}

impl AnalyzerUnit {
    pub fn new(twins: Twins, profile: &'static AnalyzerProfile) -> Self {
        Self { twins, profile, scan: DEFAULT_SCAN, is_closed: false, remaining: None }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.twins, self.profile);
    }
}

impl Rig {
    pub(super) fn analyzer(&mut self, id: i32, call: AnalyzerCall, out: &mut Outcome) -> Result<()> {
        let Slot::Analyzer(index) = self.claim(id)?.slot else { return Err(unsupported(id)) };
        let unit = &mut self.analyzers[index];
        let [lowest, highest] = unit.profile.hertz;
        match call {
            AnalyzerCall::Init {} => unit.reset(),
            AnalyzerCall::Close {} => unit.is_closed = true,
            _ if unit.is_closed => {
                return Err(Code::SourceNotOperating.with("The analyzer is closed; initialise it first."));
            }
            AnalyzerCall::SelfTest {} => {
                let twins = unit.twins;
                each(self.lanes).try_for_each(|(_, site)| self.rack.self_test(twins[site]))?;
            }
            AnalyzerCall::Setup { start, stop, step } => {
                let start = check::within(start, 0.0..=highest, 2)?.max(lowest);
                let stop = check::within(stop, start.next_up()..=highest, 3)?;
                let step = check::within(step, (stop - start) / MOST_STEPS..=stop - start, 4)?;
                (unit.scan, unit.remaining) = (Scan { start, stop, step }, None);
            }
            AnalyzerCall::Measure {} | AnalyzerCall::MeasureNext {} => {
                let mut remaining = match unit.remaining.take() {
                    Some(remaining) if call == (AnalyzerCall::MeasureNext {}) => remaining,
                    _ => {
                        let scan = unit.scan;
                        self.peaks(id, index, scan, THRESHOLD_DBM, out)?
                            .map(|peaks| peaks.into_iter().rev().collect())
                    }
                };
                for (lane, _) in each(self.lanes) {
                    out.lane(lane)
                        .values
                        .extend(remaining[lane].pop().map_or([0.0; 2], |peak| [peak.hertz, peak.dbm]));
                }
                self.analyzers[index].remaining = Some(remaining);
            }
            AnalyzerCall::DetectPeaks { min_level, low, high, most } => {
                let start = check::within(low, 0.0..=highest, 3)?.max(lowest);
                let stop = check::within(high, start.next_up()..=highest, 4)?;
                let step = unit.scan.step.clamp((stop - start) / MOST_STEPS, (stop - start) / 100.0);
                let peaks =
                    self.peaks(id, index, Scan { start, stop, step }, check::finite(min_level, 2)?, out)?;
                for (lane, _) in each(self.lanes) {
                    let (hertz, dbm) =
                        peaks[lane].iter().take(most).map(|peak| (peak.hertz, peak.dbm)).unzip();
                    out.lane(lane).arrays = vec![hertz, dbm];
                }
            }
        }
        Ok(())
    }

    fn peaks(
        &mut self,
        id: i32,
        index: usize,
        scan: Scan,
        min_dbm: f64,
        out: &mut Outcome,
    ) -> Result<[Vec<Peak>; 2]> {
        let mut found = <[Vec<Peak>; 2]>::default();
        for (lane, site) in each(self.lanes) {
            let unit = self.analyzers[index].twins[site];
            if !self.session.connections[site].is_connected(&self.inventory, Terminal::Unit(unit, Lead::High))
            {
                self.warn_unconnected(id, out);
            }
            found[lane] = peaks::find(&self.rack.spectrum(unit, scan)?, min_dbm);
            found[lane].retain(|peak| (scan.start..=scan.stop).contains(&peak.hertz));
        }
        self.session.timers.stamp(self.rack.now());
        Ok(found)
    }
}
