//! Any swept spectrum analyzer with the usual SCPI commands.

use lpt_instrument::{Code, Result, Scan, Spectrum};

use super::device_basics;
use super::session::Session;
use crate::device::{Channel, Device, Finding};
use crate::link::Link;
use crate::shutoff::Shutoff;

/// What most analyzers accept.
const POINTS: (f64, f64) = (101.0, 10_001.0);
const BANDWIDTH_HERTZ: (f64, f64) = (1.0, 3e6);
/// A swept filter needs about this many times span / bandwidth^2.
const SWEEP_FACTOR: f64 = 5.0;
const LONGEST_SWEEP_SECONDS: f64 = 600.0;
const SELF_TEST_SECONDS: f64 = 120.0;

pub struct Analyzer {
    session: Session,
    channels: Vec<Channel>,
}

impl Analyzer {
    pub fn new(link: Link, channels: Vec<Channel>) -> Self {
        Self { session: Session::new(link), channels }
    }
}

impl Device for Analyzer {
    device_basics!();

    fn inspect(&mut self, roster: &mut [Finding], _take_over: bool) -> Result<()> {
        self.session.identify(roster, true).map(drop)
    }

    fn shutoff(&self) -> Option<Shutoff> {
        None
    }

    fn reset(&mut self) -> Result<()> {
        self.session.prepare(&[":FORM ASC"]).map(drop)
    }

    fn spectrum(&mut self, scan: Scan) -> Result<Spectrum> {
        self.reset()?;
        let span = scan.stop - scan.start;
        let points = ((span / scan.step).round() + 1.0).clamp(POINTS.0, POINTS.1);
        let bandwidth = scan.step.clamp(BANDWIDTH_HERTZ.0, BANDWIDTH_HERTZ.1);
        // Each end may push the other, so the start is sent again once the stop is in place.
        let start = format!(":SENS:FREQ:STAR {:e}", scan.start);
        let mut commands =
            vec![":INIT:CONT 0".into(), start.clone(), format!(":SENS:FREQ:STOP {:e}", scan.stop), start];
        commands.extend(
            self.session.changes([
                (":SENS:BAND:RES", format!("{bandwidth:e}")),
                (":SENS:SWE:POIN", points.to_string()),
            ]),
        );
        commands.extend([":SENS:FREQ:STAR?", ":SENS:FREQ:STOP?", ":SENS:SWE:POIN?"].map(String::from));
        let [start, stop, points] = self.session.ask_numbers(&commands, 0.0)?;
        let patience = (SWEEP_FACTOR * span / bandwidth.powi(2)).min(LONGEST_SWEEP_SECONDS);
        self.session.ask(&[":INIT", "*OPC?"].map(String::from), patience)?;
        let dbm = self.session.ask_list(&[":TRAC:DATA? TRACE1".into()], 0.0)?;
        // Its screen would otherwise stay frozen for the next user.
        self.session.send(&[":INIT:CONT 1".into()])?;
        if dbm.len() < 2 || dbm.len() as f64 != points {
            return Err(self.session.garbled(&format!("{} of {points} points", dbm.len())));
        }
        Ok(Spectrum { start, step: (stop - start) / (points - 1.0), dbm })
    }

    fn self_test(&mut self) -> Result<()> {
        match self.session.ask_numbers(&["*TST?".into()], SELF_TEST_SECONDS)? {
            [0.0] => Ok(()),
            [code] => Err(Code::Protocol
                .with(format!("{} failed its self-test with code {code}.", self.session.link.endpoint))),
        }
    }
}
