//! The inductance of a package's leads, which a slow measurement cannot see.
//!
//! A few nanohenries ring with a transistor's capacitance at up to gigahertz, and between ideal sources the
//! ringing may hardly decay. Over an interval of many microseconds it adds nothing to a mean, so there the
//! leads are shorts, as in SPICE's operating point. Whether that point would in truth oscillate is then asked
//! of the linearised circuit.

use super::island::Island;
use super::spectrum::{MAX_UNKNOWNS, grows};
use super::stability::is_reciprocal;
use super::system::Part;
use crate::models::{LEAD_HENRIES, Model};
use crate::warning;

/// Leads are shorts in an interval of at least this length.
pub(super) const QUASI_STATIC_SECONDS: f64 = 1e-5;

/// The test for growth takes steps of 10 ps, which are short beside any package's resonance.
const TEST_RATE: f64 = 1e11;

#[derive(Default)]
pub(super) struct Leads {
    /// Each entry that the leads have in the matrix of fluxes: row, column and value.
    fluxes: Vec<(usize, usize, f64)>,
    /// The largest inductance of all, and the largest that is no lead's.
    henries: [f64; 2],
    /// Whether the last measured state is one that the leads would make oscillate.
    pub oscillates: bool,
}

impl Leads {
    /// None count as leads if a larger inductor is coupled, since part of a transformer cannot be left out.
    pub fn among(parts: &[Part]) -> Self {
        let mut leads = Self::default();
        for part in parts {
            match part.model {
                Model::Branch { henries, .. } if henries.abs() > LEAD_HENRIES => {
                    leads.henries = leads.henries.map(|largest| largest.max(henries.abs()));
                }
                Model::Branch { henries, .. } if henries != 0.0 => {
                    leads.henries[0] = leads.henries[0].max(henries.abs());
                    leads.fluxes.push((part.pins[2], part.pins[2], -henries));
                }
                _ => {}
            }
        }
        for part in parts {
            let Model::Coupling(henries) = part.model else { continue };
            let [first, second] = [part.pins[0], part.pins[1]];
            if ![first, second].iter().all(|&branch| leads.fluxes.iter().any(|flux| flux.0 == branch)) {
                leads.fluxes.clear();
                break;
            }
            leads.fluxes.extend([(first, second, -henries), (second, first, -henries)]);
        }
        leads
    }

    #[inline]
    pub fn largest_henries(&self, are_shorted: bool) -> f64 {
        self.henries[usize::from(are_shorted)]
    }
}

impl Island {
    /// Shorts the leads or restores them, for an interval in which the sources are smooth for `span` seconds.
    #[inline]
    pub fn treat_leads(&mut self, span: f64) {
        let shorts = span >= QUASI_STATIC_SECONDS && !self.leads.fluxes.is_empty();
        if shorts == self.system.equations.shorts_leads {
            return;
        }
        self.system.equations.shorts_leads = shorts;
        let stored = self.trail.last();
        for &(row, ..) in &self.leads.fluxes {
            stored[row] = 0.0;
        }
        for &(row, column, value) in self.leads.fluxes.iter().filter(|_| !shorts) {
            stored[row] += value * self.system.x[column];
        }
        self.orbit = None;
        self.stepper.restart(None);
        self.stability.forget();
    }

    /// Notes, and warns once, if the state that shorted leads have reached would not last with real ones.
    pub fn review_leads(&mut self) {
        let is_testable = self.system.pattern.size <= 2 * MAX_UNKNOWNS;
        if !self.system.equations.shorts_leads || !is_testable || is_reciprocal(&self.system) {
            return;
        }
        self.leads.oscillates = grows(&self.system, &self.leads.fluxes, TEST_RATE);
        if self.leads.oscillates {
            warning::once("oscillation", || {
                "the device oscillates at this bias, through inductors of up to 100 nH and the ideal sources; \
                 such readings give its DC operating point, and count as unsettled"
                    .into()
            });
        }
    }
}
