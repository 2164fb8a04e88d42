//! The parameters of a model or an instance, with a record of which ones have been read. Whatever is left
//! unread is reported, so that nothing is ignored by oversight.

use std::cell::{Cell, RefCell};

use super::{Line, Options};
use crate::models::thermal::{Thermal, ZERO_CELSIUS};
use crate::netlist::expression::{excerpt, number};
use crate::netlist::fields::{Fields, Word, words};
use crate::netlist::scope::Scope;

/// Noise, catalogue data, safe-area ratings and hints for a solver, none of which moves a reading.
const NO_EFFECT: [&str; 25] = [
    "pn",
    "tol",
    "kf",
    "af",
    "noisy",
    "isnoisy",
    "noiseless",
    "mfg",
    "type",
    "iave",
    "irms",
    "ipk",
    "vpk",
    "diss",
    "vceo",
    "icrating",
    "vds",
    "qg",
    "version",
    "nlev",
    "gdsnoi",
    "noise",
    "tripdv",
    "tripdt",
    "noisemod",
];
/// The words without a value that a model card may have.
const FLAGS: [&str; 3] = ["nchan", "pchan", "noiseless"];

struct Entry<'a> {
    name: &'a str,
    /// One that is no number is an error only if it is needed.
    value: Result<f64, String>,
    is_read: Cell<bool>,
}

#[derive(Default)]
pub(super) struct Parameters<'a> {
    entries: Vec<Entry<'a>>,
    pub flags: Vec<&'a str>,
    /// The first value found unusable.
    fault: RefCell<Option<String>>,
    /// What has been replaced or passed over, for warnings.
    remarks: RefCell<Vec<String>>,
}

impl<'a> Parameters<'a> {
    /// Evaluates all of an element's assignments but those in `except`.
    pub fn evaluate(
        scope: &Scope,
        assignments: &'a [(String, Word)],
        except: &[&str],
    ) -> Result<Self, String> {
        let mut parameters = Self::default();
        for (name, word) in assignments.iter().filter(|(name, _)| !except.contains(&name.as_str())) {
            parameters.assign(scope, name, word);
        }
        match parameters.entries.iter().find_map(|entry| entry.value.as_ref().err()) {
            Some(cause) => Err(cause.clone()),
            None => Ok(parameters),
        }
    }

    /// Adds a model card's parameters. As in SPICE, the `=` may be left out. If `is_lenient`, a stray word is
    /// passed over and a malformed number is read as far as it goes, as SPICE does, with a remark.
    pub fn add_card(&mut self, scope: &Scope, fields: &'a Fields, is_lenient: bool) -> Result<(), String> {
        let mut loose: Vec<&str> = fields.words.iter().map(|word| word.text.as_str()).collect();
        for (name, word) in &fields.assignments {
            match (word.expression(), words(&word.text).as_slice()) {
                // A value runs up to the next name, and so takes in a flag: `mfg=On Semi pchan`.
                (_, texts) if is_without_effect(name) => {
                    self.assign(scope, name, word);
                    loose.extend(texts.iter().filter(|text| FLAGS.contains(text)));
                }
                (Err(_), [value, rest @ ..]) if name != "tc" => {
                    self.assign_word(scope, name, value, is_lenient);
                    loose.extend(rest);
                }
                _ => self.assign(scope, name, word),
            }
        }
        let is_value = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit() || "+-.{'".contains(c));
        let mut loose = loose.into_iter().peekable();
        while let Some(word) = loose.next() {
            if FLAGS.contains(&word) {
                self.flags.push(word);
            } else if let Some(value) = loose.next_if(|next| is_value(next) && !is_value(&word)) {
                self.assign_word(scope, word, value, is_lenient);
            } else if is_lenient {
                self.remark(format!("the stray `{}` is ignored", excerpt(word)));
            } else {
                return Err(format!("expected name=value, found `{}`", excerpt(word)));
            }
        }
        Ok(())
    }

    fn assign_word(&mut self, scope: &Scope, name: &'a str, text: &str, is_lenient: bool) {
        let word = Word::new(text);
        let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
        match number(text.trim_start_matches(['+', '-'])) {
            Some((value, _)) if is_lenient && word.expression().is_err() => {
                self.remark(format!("`{}={}` is read as {:e}", excerpt(name), excerpt(text), sign * value));
                self.set(name, sign * value);
            }
            _ => self.assign(scope, name, &word),
        }
    }

    fn assign(&mut self, scope: &Scope, name: &'a str, word: &Word) {
        let mut add = |name, word: &Word| {
            let value = scope.number(word).map_err(|cause| format!("{}: {cause}", excerpt(name)));
            self.entries.push(Entry { name, value, is_read: Cell::new(false) });
        };
        match name {
            _ if is_without_effect(name) => {}
            "tc" => match words(&word.text).as_slice() {
                [first, second] => {
                    add("tc1", &Word::new(first));
                    add("tc2", &Word::new(second));
                }
                _ => add("tc1", word),
            },
            _ => add(name, word),
        }
    }

    pub fn set(&mut self, name: &'a str, value: f64) {
        self.entries.push(Entry { name, value: Ok(value), is_read: Cell::new(false) });
    }

    /// The last value given under any of `names`, which are separated by spaces.
    pub fn get(&self, names: &str) -> Option<f64> {
        let mut found = None;
        for entry in self.entries.iter().filter(|entry| is_among(entry.name, names)) {
            entry.is_read.set(true);
            found = Some(&entry.value);
        }
        found?.as_ref().map_err(|cause| self.refuse(cause.clone())).ok().copied()
    }

    /// Whether any of `names` is given. That does not count as reading it.
    pub fn has(&self, names: &str) -> bool {
        self.entries.iter().any(|entry| is_among(entry.name, names))
    }

    pub fn or(&self, names: &str, default: f64) -> f64 {
        self.get(names).unwrap_or(default)
    }

    pub fn positive(&self, names: &str, default: f64) -> f64 {
        self.checked(names, default, |value| value > 0.0, "be positive")
    }

    /// The same, for a parameter that may be anything unless it `is_used`. Cards often give those as 0.
    pub fn positive_if(&self, is_used: bool, names: &str, default: f64) -> f64 {
        if is_used { self.positive(names, default) } else { self.get(names).map_or(default, |_| default) }
    }

    pub fn not_negative(&self, names: &str, default: f64) -> f64 {
        self.checked(names, default, |value| value >= 0.0, "not be negative")
    }

    /// A value that is held to `most`, with a remark.
    pub fn at_most(&self, names: &str, default: f64, most: f64) -> f64 {
        let value = self.not_negative(names, default);
        if value > most {
            self.remark(format!("`{}` is {value}, and is held to {most}", first_name(names)));
        }
        value.min(most)
    }

    /// The reciprocal of a parameter for which 0 means infinity.
    pub fn reciprocal(&self, names: &str) -> f64 {
        self.get(names).filter(|&value| value != 0.0).map_or(0.0, f64::recip)
    }

    fn checked(&self, names: &str, default: f64, is_valid: fn(f64) -> bool, rule: &str) -> f64 {
        match self.get(names) {
            Some(value) if !is_valid(value) => {
                self.refuse(format!("`{}` must {rule}, but is {value:e}", first_name(names)));
                default
            }
            value => value.unwrap_or(default),
        }
    }

    pub fn refuse(&self, cause: String) {
        self.fault.borrow_mut().get_or_insert(cause);
    }

    pub fn remark(&self, text: String) {
        self.remarks.borrow_mut().push(text);
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.entries.iter().map(|entry| entry.name)
    }

    /// The parameters that nothing has read, each with whether it is other than 0.
    pub fn unread(&self) -> impl Iterator<Item = (&'a str, bool)> {
        let unread = self.entries.iter().filter(|entry| !entry.is_read.get());
        unread.map(|entry| (entry.name, entry.value != Ok(0.0)))
    }

    /// Fails if a value was unusable. Otherwise gives the remarks, and one that names the `ignored`
    /// parameters; unless `is_lenient`, those are an error too.
    pub fn finish(&self, ignored: &[&str], is_lenient: bool) -> Result<Vec<String>, String> {
        self.fault.take().map_or(Ok(()), Err)?;
        let mut remarks = self.remarks.take();
        match ignored {
            [] => {}
            [name, ..] if !is_lenient => {
                return Err(format!("the parameter `{}` is not supported", excerpt(name)));
            }
            _ => {
                let names: Vec<_> = ignored.iter().map(|name| excerpt(name)).collect();
                remarks.push(format!("not supported, and ignored: `{}`", names.join("`, `")));
            }
        }
        Ok(remarks)
    }

    /// Those that `is_wanted` picks, as a SPICE card would list them, each multiplied by its `factor`.
    pub fn written(
        &self,
        is_wanted: impl Fn(&str) -> bool,
        factor: impl Fn(&str) -> f64,
    ) -> Result<String, String> {
        let mut text = String::new();
        for Entry { name, value, .. } in self.entries.iter().filter(|entry| is_wanted(entry.name)) {
            if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
                return Err(format!("`{}` is not a parameter's name", excerpt(name)));
            }
            text += &format!(" {name}={:e}", value.clone()? * factor(name));
        }
        Ok(text)
    }
}

fn is_without_effect(name: &str) -> bool {
    NO_EFFECT.contains(&name) || name.ends_with("_max")
}

/// Whether `name` is one of `names`, which are separated by spaces.
pub(super) fn is_among(name: &str, names: &str) -> bool {
    names.len() >= name.len() && names.split(' ').any(|wanted| wanted == name)
}

fn first_name(names: &str) -> &str {
    names.split(' ').next().unwrap_or(names)
}

/// An element's own parameters and its model's.
pub(super) struct Given<'a> {
    pub own: Parameters<'a>,
    pub model: Parameters<'a>,
}

/// The parameters that [`Given::thermal`] reads, of either.
pub(super) const TEMPERATURES: &str = "temp dtemp t_abs t_rel_global tnom tref t_measured";

impl Given<'_> {
    pub fn copies(&self, line: Line) -> f64 {
        self.own.positive("m", 1.0) * line.instance.copies
    }

    pub fn thermal(&self, line: Line, options: &Options) -> Result<Thermal, String> {
        let either = |names| self.own.get(names).or(self.model.get(names));
        let ambient = line.instance.scope.celsius() + either("dtemp t_rel_global").unwrap_or(0.0);
        let kelvin = either("temp t_abs").unwrap_or(ambient) + ZERO_CELSIUS;
        let nominal = self.model.or("tnom tref t_measured", options.nominal_celsius) + ZERO_CELSIUS;
        if kelvin.min(nominal) < 1.0 {
            return Err("the temperature is at or below absolute zero".into());
        }
        Ok(Thermal { kelvin, nominal })
    }
}
