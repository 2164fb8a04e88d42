//! The parameters of a model or an instance, with a record of which ones have been read. Whatever is left
//! unread is reported, so that nothing is ignored by oversight.

use std::cell::{Cell, RefCell};

use super::{Line, Options};
use crate::models::thermal::{Thermal, ZERO_CELSIUS};
use crate::netlist::fields::{Word, words};
use crate::netlist::scope::Scope;

/// Noise, catalogue data and safe-area ratings, none of which moves a reading.
const NO_EFFECT: [&str; 19] = [
    "kf", "af", "noisy", "isnoisy", "mfg", "type", "iave", "ipk", "vpk", "diss", "vceo", "icrating", "vds",
    "ron", "qg", "version", "nlev", "gdsnoi", "noise",
];

#[derive(Default)]
pub(super) struct Parameters<'a> {
    values: Vec<(&'a str, f64, Cell<bool>)>,
    /// The first value found out of range.
    fault: RefCell<Option<String>>,
}

impl<'a> Parameters<'a> {
    /// Evaluates all assignments but those in `except`.
    pub fn evaluate(
        scope: &Scope,
        assignments: &'a [(String, Word)],
        except: &[&str],
    ) -> Result<Self, String> {
        let mut parameters = Self::default();
        for (name, word) in assignments {
            let name = name.as_str();
            if except.contains(&name) || NO_EFFECT.contains(&name) || name.ends_with("_max") {
                continue;
            }
            let number = |word| scope.number(word).map_err(|cause| format!("{name}: {cause}"));
            match (name, words(&word.text).as_slice()) {
                ("tc", [first, second]) => {
                    parameters.set("tc1", scope.number(&Word::new(first))?);
                    parameters.set("tc2", scope.number(&Word::new(second))?);
                }
                ("tc", _) => parameters.set("tc1", number(word)?),
                _ => parameters.set(name, number(word)?),
            }
        }
        Ok(parameters)
    }

    pub fn set(&mut self, name: &'a str, value: f64) {
        self.values.push((name, value, Cell::new(false)));
    }

    /// The last value given under any of `names`, which are separated by spaces.
    pub fn get(&self, names: &str) -> Option<f64> {
        let mut found = None;
        for (name, value, read) in &self.values {
            if names.len() >= name.len() && names.split(' ').any(|wanted| wanted == *name) {
                read.set(true);
                found = Some(*value);
            }
        }
        found
    }

    pub fn or(&self, names: &str, default: f64) -> f64 {
        self.get(names).unwrap_or(default)
    }

    pub fn positive(&self, names: &str, default: f64) -> f64 {
        self.checked(names, default, |value| value > 0.0, "be positive")
    }

    pub fn not_negative(&self, names: &str, default: f64) -> f64 {
        self.checked(names, default, |value| value >= 0.0, "not be negative")
    }

    /// The reciprocal of a parameter for which 0 means infinity.
    pub fn reciprocal(&self, names: &str) -> f64 {
        Some(self.not_negative(names, 0.0)).filter(|&value| value > 0.0).map_or(0.0, f64::recip)
    }

    fn checked(&self, names: &str, default: f64, is_valid: fn(f64) -> bool, rule: &str) -> f64 {
        match self.get(names) {
            Some(value) if !is_valid(value) => {
                let name = names.split(' ').next().unwrap_or(names);
                self.fault.borrow_mut().get_or_insert(format!("`{name}` must {rule}, but is {value:e}"));
                default
            }
            value => value.unwrap_or(default),
        }
    }

    /// Fails if a value was out of range. Otherwise gives a parameter that nothing has read.
    pub fn unread(&self) -> Result<Option<&'a str>, String> {
        self.fault.take().map_or(Ok(self.all_unread().next()), Err)
    }

    pub fn all_unread(&self) -> impl Iterator<Item = &'a str> {
        self.values.iter().filter(|(.., read)| !read.get()).map(|&(name, ..)| name)
    }

    /// Fails unless every parameter has been read.
    pub fn finish(&self) -> Result<(), String> {
        self.unread()?.map_or(Ok(()), |name| Err(format!("the parameter `{name}` is not supported")))
    }

    /// As a SPICE card would list them.
    pub fn written(&self, except: &[&str]) -> String {
        let kept = self.values.iter().filter(|(name, ..)| !except.contains(name));
        kept.map(|(name, value, _)| format!(" {name}={value:e}")).collect()
    }
}

/// An element's own parameters and its model's.
pub(super) struct Given<'a> {
    pub own: Parameters<'a>,
    pub model: Parameters<'a>,
}

impl Given<'_> {
    pub fn copies(&self, line: Line) -> f64 {
        self.own.positive("m", 1.0) * line.instance.copies
    }

    pub fn thermal(&self, line: Line, options: &Options) -> Result<Thermal, String> {
        let ambient = line.instance.scope.celsius() + self.own.or("dtemp", 0.0);
        let kelvin = self.own.or("temp", ambient) + ZERO_CELSIUS;
        let nominal = self.model.or("tnom tref", options.nominal_celsius) + ZERO_CELSIUS;
        if kelvin.min(nominal) < 1.0 {
            return Err("the temperature is at or below absolute zero".into());
        }
        Ok(Thermal { kelvin, nominal })
    }
}
