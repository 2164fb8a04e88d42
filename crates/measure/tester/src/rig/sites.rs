//! Dual site: which sites are live, and which pins are theirs.

use lpt_instrument::{Code, Error, Inventory, Result};
use lpt_sweep::Lanes;
use lpt_trace::{Outcome, Results};

use super::{Rig, check};
use crate::{Call, Pass, SiteCall};

pub struct Sites {
    enabled: [bool; 2],
    /// A plan is running a macro on both sites, and will run it again for the second.
    is_in_pass: bool,
    /// Pairs of the program's pin and the site's, where they are not the configured ones.
    mappings: [Option<Vec<(i32, u16)>>; 2],
    /// What the latest measuring call found.
    latest: [Results; 2],
}

impl Default for Sites {
    fn default() -> Self {
        Self { enabled: [true, false], is_in_pass: false, mappings: [None, None], latest: Default::default() }
    }
}

impl Sites {
    pub fn lanes(&self) -> Lanes<usize> {
        match self.enabled {
            [true, true] => [Some(0), Some(1)],
            [false, true] => [Some(1), None],
            [_, false] => [Some(0), None],
        }
    }

    pub fn is_in_pass(&self) -> bool {
        self.is_in_pass
    }

    /// The pin that a program's pin number means at a site.
    pub fn pin(&self, inventory: &Inventory, site: usize, number: i32) -> Option<u16> {
        if let Some(mapping) = &self.mappings[site] {
            return mapping.iter().find(|pair| pair.0 == number).map(|pair| pair.1);
        }
        let number = u16::try_from(number).ok().filter(|&number| number > 0)?;
        let pin = match inventory.dual_site.filter(|_| site == 1) {
            Some(second) => (number <= second.pin_offset).then(|| number + second.pin_offset)?,
            None => number,
        };
        (pin <= inventory.pins).then_some(pin)
    }
}

impl Rig {
    /// For what cannot be done at two sites at once. Under a plan the second site drops out until the next
    /// `devint`, and gets its own turn later.
    #[cold]
    pub(super) fn use_one_site(&mut self, reason: &str) -> Result<()> {
        if !self.is_mirroring() {
            return Ok(());
        }
        if !self.sites.is_in_pass {
            return Err(
                Code::ConnectionNotAllowed.with(format!("{reason}, so one site must be disabled for this."))
            );
        }
        let kept = (self.smus.clone(), self.meters.clone(), self.pulsers.clone());
        self.lanes = [Some(1), None];
        let zeroed = self.forced.clone().into_iter().rev().try_for_each(|slot| self.zero(slot));
        (self.smus, self.meters, self.pulsers) = kept;
        self.smus.iter_mut().for_each(|unit| unit.sites[1].level = 0.0);
        self.meters.iter_mut().for_each(|meter| meter.bias[1] = [0.0; 2]);
        self.lanes = [Some(0), None];
        zeroed
    }

    pub(super) fn keep_results(&mut self, call: &Call, out: &Outcome) {
        let has_results = !out.results.values.is_empty() || !out.results.arrays.is_empty();
        // A failed call leaves none, so that an older one's are not taken for its own.
        if (has_results || out.error.is_some()) && !call.is_query() && !matches!(call, Call::Site(_)) {
            let found = [Some(&out.results), out.second_site.as_ref()];
            self.sites.latest = Default::default();
            for (site, results) in self.lanes.into_iter().flatten().zip(found.into_iter().flatten()) {
                self.sites.latest[site].clone_from(results);
            }
        }
    }

    pub(super) fn site(&mut self, call: &SiteCall, out: &mut Outcome) -> Result<()> {
        if self.inventory.dual_site.is_none() && *call != (SiteCall::BeginPass { pass: Pass::First }) {
            return Err(Code::Unsupported.with("This tester has one site."));
        }
        let index = |site: i32| check::within(site, 0..=1, 1).map(|site| site as usize);
        let (mut enabled, mut mappings) = (self.sites.enabled, self.sites.mappings.clone());
        match *call {
            SiteCall::Status { site } => return self.answer(out, enabled[index(site)?].into()),
            SiteCall::Results { site, array } => {
                let latest = &self.sites.latest[index(site)?];
                let values = array.map_or(Some(&latest.values), |array| latest.arrays.get(array));
                out.results.arrays.push(values.cloned().unwrap_or_default());
                return Ok(());
            }
            SiteCall::BeginPass { pass } => {
                let cleared = self.devint();
                self.sites.enabled = [pass != Pass::Second, pass != Pass::First];
                self.sites.is_in_pass = pass == Pass::Both;
                self.lanes = self.sites.lanes();
                return cleared.and(self.review_connections());
            }
            SiteCall::Enable { site } => enabled[index(site)?] = true,
            SiteCall::Disable { site } => enabled[index(site)?] = false,
            SiteCall::Mapping { site, ref pins } => {
                mappings[index(site)?] = Some(self.mapping(1.., pins, 2)?)
            }
            SiteCall::Pairs { ref first, ref second } => {
                if first.len() != second.len() {
                    return Err(Error::bad_parameter(4, "as many pins as the first site has"));
                }
                let numbers = || first.iter().copied();
                mappings =
                    [Some(self.mapping(numbers(), first, 1)?), Some(self.mapping(numbers(), second, 3)?)];
            }
            SiteCall::ClearMapping => mappings = [None, None],
        }
        self.rearrange(enabled, mappings)
    }

    fn mapping(
        &self,
        numbers: impl Iterator<Item = i32>,
        pins: &[i32],
        position: usize,
    ) -> Result<Vec<(i32, u16)>> {
        let mut mapping: Vec<(i32, u16)> = Vec::new();
        for (number, &pin) in numbers.zip(pins) {
            let pin = check::within(pin, 1..=self.inventory.pins.into(), position)? as u16;
            if mapping.iter().any(|pair| pair.1 == pin) {
                return Err(Error::bad_parameter(position, "each pin once"));
            }
            mapping.push((number, pin));
        }
        if mapping.is_empty() { Err(Error::bad_parameter(position, "at least one pin")) } else { Ok(mapping) }
    }

    /// Opens the matrix, since connections were made for the old arrangement. Settings stay.
    fn rearrange(&mut self, enabled: [bool; 2], mappings: [Option<Vec<(i32, u16)>>; 2]) -> Result<()> {
        if enabled == [false; 2] {
            return Err(Code::ConflictingModes.with("One site must stay enabled."));
        }
        self.clrcon()?;
        (self.sites.enabled, self.sites.mappings) = (enabled, mappings);
        self.lanes = self.sites.lanes();
        self.review_connections()?;
        (0..self.smus.len()).try_for_each(|index| self.send(index))?;
        (0..self.meters.len()).try_for_each(|index| self.send_meter(index))
    }
}
