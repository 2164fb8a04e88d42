//! A swept spectrum analyzer with a peak detector and one marker.

use lpt_instrument::profile::AnalyzerProfile;
use lpt_instrument::{Analyzers, Scan, Spectrum};

use super::{Commands, Instrument};
use crate::device::{Context, Device};
use crate::status::{Verdict, refuse};

const MOST_POINTS: usize = 100_001;
const NARROWEST_SPAN: f64 = 10.0;
const NOISE_FLOOR_DBM: f64 = -200.0;

struct Panel {
    start: f64,
    stop: f64,
    /// `None` follows the spacing of the points.
    bandwidth: Option<f64>,
    points: usize,
    is_continuous: bool,
    reference_level: f64,
    /// The frequency and power of each point of the last sweep.
    trace: Vec<(f64, f64)>,
    marker: Option<usize>,
}

impl Panel {
    fn new([start, stop]: [f64; 2]) -> Self {
        let (bandwidth, marker, trace) = (None, None, Vec::new());
        Self {
            start,
            stop,
            bandwidth,
            points: 1001,
            is_continuous: true,
            reference_level: 0.0,
            trace,
            marker,
        }
    }

    fn spacing(&self) -> f64 {
        (self.stop - self.start) / (self.points - 1) as f64
    }
}

/// The highest bin within `width` around `hertz`, or else the nearest.
fn detect(spectrum: &Spectrum, hertz: f64, width: f64) -> f64 {
    let place = |hertz: f64| (hertz - spectrum.start) / spectrum.step;
    let (first, end) =
        (place(hertz - width / 2.0).ceil() as usize, place(hertz + width / 2.0).ceil() as usize);
    let nearest = (place(hertz).round() as usize).min(spectrum.dbm.len().saturating_sub(1));
    let bins = spectrum.dbm.iter().take(end).skip(first).chain(spectrum.dbm.get(nearest));
    bins.copied().fold(NOISE_FLOOR_DBM, f64::max)
}

pub(crate) struct Analyzer {
    context: Context,
    unit: usize,
    profile: &'static AnalyzerProfile,
    panel: Panel,
}

impl Analyzer {
    pub fn start(
        context: &Context,
        unit: usize,
        profile: &'static AnalyzerProfile,
    ) -> Result<Box<dyn Device>, String> {
        super::start(
            context,
            Self { context: context.clone(), unit, profile, panel: Panel::new(profile.hertz) },
        )
    }

    fn sweep(&mut self) -> Verdict {
        let (Panel { start, stop, bandwidth, points, .. }, spacing) = (&self.panel, self.panel.spacing());
        let scan = Scan { start: *start, stop: *stop, step: bandwidth.unwrap_or(spacing) };
        let spectrum = self.context.run(|state| state.simulator.spectrum(self.unit, scan))?;
        let frequencies = (0..*points).map(|point| start + point as f64 * spacing);
        self.panel.trace = frequencies.map(|hertz| (hertz, detect(&spectrum, hertz, spacing))).collect();
        Ok(())
    }

    /// A new sweep while it runs freely, else the last one, whatever has changed since.
    fn trace(&mut self) -> Verdict<&[(f64, f64)]> {
        if self.panel.is_continuous {
            self.sweep()?;
        }
        if self.panel.trace.is_empty() {
            refuse(-230, "Data corrupt or stale")
        } else {
            Ok(&self.panel.trace)
        }
    }

    fn marked(&self) -> Verdict<(f64, f64)> {
        let point = self.panel.marker.and_then(|index| self.panel.trace.get(index));
        point.map_or_else(|| refuse(-221, "Settings conflict; the marker is off"), |&point| Ok(point))
    }

    /// Keeps the span inside the instrument's, as a front panel does.
    fn centre_on(&mut self, centre: f64, span: f64) {
        let [lowest, highest] = self.profile.hertz;
        let centre = centre.clamp(lowest + NARROWEST_SPAN / 2.0, highest - NARROWEST_SPAN / 2.0);
        let half = (span / 2.0).min(centre - lowest).min(highest - centre);
        (self.panel.start, self.panel.stop) = (centre - half, centre + half);
    }

    fn mark_next_peak(&mut self) -> Verdict {
        let (ceiling, trace) = (self.marked()?.1, &self.panel.trace);
        let is_peak =
            |&index: &usize| trace[index - 1].1 < trace[index].1 && trace[index].1 >= trace[index + 1].1;
        let lower = (1..trace.len() - 1).filter(is_peak).filter(|&index| trace[index].1 < ceiling);
        let next = lower.max_by(|&a, &b| trace[a].1.total_cmp(&trace[b].1));
        self.panel.marker = Some(next.map_or_else(|| refuse(-200, "Execution error; no peak found"), Ok)?);
        Ok(())
    }
}

fn add_frequencies(table: &mut Commands<Analyzer>) {
    // One end pushes the other ahead of it.
    table.setting("[:SENSe]:FREQuency:STARt", |analyzer, call| {
        let ([lowest, highest], panel) = (analyzer.profile.hertz, &mut analyzer.panel);
        call.number(&mut panel.start, [lowest, highest - NARROWEST_SPAN])?;
        panel.stop = panel.stop.max(panel.start + NARROWEST_SPAN);
        Ok(())
    });
    table.setting("[:SENSe]:FREQuency:STOP", |analyzer, call| {
        let ([lowest, highest], panel) = (analyzer.profile.hertz, &mut analyzer.panel);
        call.number(&mut panel.stop, [lowest + NARROWEST_SPAN, highest])?;
        panel.start = panel.start.min(panel.stop - NARROWEST_SPAN);
        Ok(())
    });
    table.setting("[:SENSe]:FREQuency:CENTer", |analyzer, call| {
        let Panel { start, stop, .. } = analyzer.panel;
        let centre = call.new_number((start + stop) / 2.0, analyzer.profile.hertz)?;
        centre.into_iter().for_each(|centre| analyzer.centre_on(centre, stop - start));
        Ok(())
    });
    table.setting("[:SENSe]:FREQuency:SPAN", |analyzer, call| {
        let Panel { start, stop, .. } = analyzer.panel;
        let span = call.new_number(stop - start, [NARROWEST_SPAN, analyzer.profile.hertz[1]])?;
        span.into_iter().for_each(|span| analyzer.centre_on((start + stop) / 2.0, span));
        Ok(())
    });
    table.setting("[:SENSe]:BANDwidth[:RESolution]", |analyzer, call| {
        let panel = &mut analyzer.panel;
        panel.bandwidth =
            call.new_number(panel.bandwidth.unwrap_or(panel.spacing()), [1.0, 1e8])?.or(panel.bandwidth);
        Ok(())
    });
    table.setting("[:SENSe]:BANDwidth[:RESolution]:AUTO", |analyzer, call| {
        let (mut is_automatic, panel) = (analyzer.panel.bandwidth.is_none(), &mut analyzer.panel);
        call.switch(&mut is_automatic)?;
        panel.bandwidth = (!is_automatic).then_some(panel.bandwidth.unwrap_or(panel.spacing()));
        Ok(())
    });
    table.setting("[:SENSe]:SWEep:POINts", |analyzer, call| {
        call.integer(&mut analyzer.panel.points, [2, MOST_POINTS])
    });
}

impl Instrument for Analyzer {
    fn commands(table: &mut Commands<Self>) {
        add_frequencies(table);
        table
            .setting(":INITiate:CONTinuous", |analyzer, call| call.switch(&mut analyzer.panel.is_continuous));
        table.command(":INITiate[:IMMediate]", |analyzer, _| analyzer.sweep());
        table.command(":ABORt", |_, _| Ok(()));
        table.setting(":FORMat[:TRACe][:DATA]", |_, call| call.fixed("ASCii"));
        table.setting(":UNIT:POWer", |_, call| call.fixed("DBM"));
        table.setting("[:SENSe]:DETector[:FUNCtion]", |_, call| call.fixed("POSitive"));
        table.setting(":DISPlay:WINDow#:TRACe#:Y[:SCALe]:RLEVel", |analyzer, call| {
            call.number(&mut analyzer.panel.reference_level, [-170.0, 30.0])
        });
        table.query(":TRACe[:DATA]", |analyzer, call| {
            call.choice_argument(&["TRACE1"])?;
            call.answer_numbers(analyzer.trace()?.iter().map(|point| point.1))
        });
        table.command(":CALCulate:MARKer#:MAXimum[:PEAK]", |analyzer, _| {
            let trace = analyzer.trace()?;
            analyzer.panel.marker = (0..trace.len()).max_by(|&a, &b| trace[a].1.total_cmp(&trace[b].1));
            Ok(())
        });
        table.command(":CALCulate:MARKer#:MAXimum:NEXT", |analyzer, _| analyzer.mark_next_peak());
        table.query(":CALCulate:MARKer#:X", |analyzer, call| call.answer_numbers([analyzer.marked()?.0]));
        table.query(":CALCulate:MARKer#:Y", |analyzer, call| call.answer_numbers([analyzer.marked()?.1]));
    }

    fn identity(&self) -> String {
        format!("liblpt,{}", self.profile.model)
    }

    fn decimals(&self) -> usize {
        9
    }

    fn reset(&mut self) -> Verdict {
        self.panel = Panel::new(self.profile.hertz);
        Ok(())
    }
}
