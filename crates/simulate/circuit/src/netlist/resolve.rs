//! Turns an expression into a formula, by looking up its parameters and functions in a scope.

use std::sync::Arc;

use super::dialect::{Basis, Dialect};
use super::expression::{Expression, MAX_DEPTH, excerpt};
use super::fields::Word;
use super::scope::Scope;
use crate::models::formula::Formula;
use crate::models::operator::{Operator, Table};
use crate::models::thermal::{BOLTZMANN, ELECTRON_CHARGE, ZERO_CELSIUS, thermal_voltage};

const PLANCK: f64 = 6.626_070_15e-34;
/// What `gmin` means in PSpice and LTspice unless it is set.
const USUAL_GMIN: f64 = 1e-12;
/// A derivative is solved for as the current in a capacitor of this many farads. A voltage's own rate of change
/// could not meet the tolerance of a current.
const DERIVATIVE_SCALE: f64 = 1e-12;
/// A term that an element keeps costs memory as well as time.
const KEPT_TERM_WORK: usize = 10;

/// What a behavioural element reads from the circuit.
#[derive(Debug, Clone)]
pub(crate) enum Probe<'a> {
    Voltage(&'a str, &'a str),
    Current(&'a str),
    Time,
    /// `ddt` of a formula in the probes before this one.
    Derivative(Formula),
    /// `sdt` or `idt` of such a formula, and the integral's value at touchdown.
    Integral(Formula, f64),
}

impl<'a> Probe<'a> {
    /// The input that stands for this probe among `probes`, to which it is added if it is new.
    pub fn input(self, probes: &mut Vec<Probe<'a>>) -> Formula {
        let known = probes.iter().position(|known| match (known, &self) {
            (Self::Voltage(a, b), Self::Voltage(c, d)) => (a, b) == (c, d),
            (Self::Current(a), Self::Current(b)) => a == b,
            (Self::Time, Self::Time) => true,
            _ => false,
        });
        Formula::Input(known.unwrap_or_else(|| {
            probes.push(self);
            probes.len() - 1
        }))
    }
}

/// The arguments of the function that is being expanded.
pub(crate) type Arguments<'a> = [(&'a str, Formula)];

impl<'a> Scope<'a> {
    /// The value of a word that may not depend on the circuit.
    pub fn number(&self, word: &Word) -> Result<f64, String> {
        self.formula(word, &[], &mut Vec::new())?.constant().ok_or_else(|| {
            format!("`{}` cannot depend on a voltage, a current or time here", excerpt(&word.text))
        })
    }

    /// A word as a function of `probes`, to which it adds those that it reads.
    pub fn formula<'w>(
        &self,
        word: &'w Word,
        arguments: &Arguments,
        probes: &mut Vec<Probe<'w>>,
    ) -> Result<Formula, String>
    where
        'a: 'w,
    {
        match self.resolve(word.expression()?, arguments, probes)? {
            Formula::Constant(value) if !value.is_finite() => {
                Err(format!("`{}` is not a finite number", excerpt(&word.text)))
            }
            formula => Ok(formula),
        }
    }

    fn resolve<'w>(
        &self,
        expression: &'w Expression,
        arguments: &Arguments,
        probes: &mut Vec<Probe<'w>>,
    ) -> Result<Formula, String>
    where
        'a: 'w,
    {
        self.spend(1)?;
        self.nested(|| match expression {
            Expression::Number(value) => Ok(Formula::Constant(*value)),
            Expression::Voltage(plus, minus) => Ok(Probe::Voltage(plus, minus).input(probes)),
            Expression::Current(element) => Ok(Probe::Current(element).input(probes)),
            Expression::Name(name) => match arguments.iter().find(|(known, _)| known == name) {
                Some((_, formula)) => Ok(formula.clone()),
                None => self.named(name, probes),
            },
            Expression::Apply(operator, operands) => {
                self.apply(operator.clone(), self.resolve_all(operands, arguments, probes)?)
            }
            Expression::Call(name, operands) => {
                let operands = self.resolve_all(operands, arguments, probes)?;
                self.call(name, operands, probes)
            }
        })
    }

    fn resolve_all<'w>(
        &self,
        expressions: &'w [Expression],
        arguments: &Arguments,
        probes: &mut Vec<Probe<'w>>,
    ) -> Result<Vec<Formula>, String>
    where
        'a: 'w,
    {
        expressions.iter().map(|expression| self.resolve(expression, arguments, probes)).collect()
    }

    fn call<'w>(
        &self,
        name: &str,
        mut operands: Vec<Formula>,
        probes: &mut Vec<Probe<'w>>,
    ) -> Result<Formula, String>
    where
        'a: 'w,
    {
        if let Some(function) = self.function(name) {
            if function.arguments.len() != operands.len() {
                return Err(format!("`{name}` takes {} arguments", function.arguments.len()));
            }
            let bound: Vec<_> = function.arguments.iter().map(String::as_str).zip(operands).collect();
            return self.resolve(function.body.expression()?, &bound, probes);
        }
        let operator = match (name, operands.len()) {
            // A distribution gives its nominal value: variation comes from the tester's own seed.
            ("agauss" | "gauss", 3) | ("aunif" | "unif" | "limit" | "mc", 2) => {
                return Ok(operands.swap_remove(0));
            }
            ("ddt", 1) => {
                let charge = operands.swap_remove(0).times(Formula::Constant(DERIVATIVE_SCALE));
                return Ok(Probe::Derivative(charge)
                    .input(probes)
                    .times(Formula::Constant(1.0 / DERIVATIVE_SCALE)));
            }
            ("sdt" | "idt", 1 | 2) => {
                let start = operands.get(1).map_or(Some(0.0), Formula::constant);
                let start =
                    start.ok_or_else(|| format!("the initial value of `{name}` must be a constant"))?;
                return Ok(Probe::Integral(operands.swap_remove(0), start).input(probes));
            }
            ("table" | "tbl" | "pwl", 3..) => {
                self.spend(KEPT_TERM_WORK * operands.len())?;
                Operator::Table(Arc::new(table(name, &operands.split_off(1))?))
            }
            ("if", 3) if !operands[0].is_logical() => {
                operands[0] = self.apply(Operator::Truth, vec![operands[0].clone()])?;
                Operator::Choose
            }
            ("min" | "max", 3..) => {
                let first = operands.remove(0);
                return operands
                    .into_iter()
                    .try_fold(first, |so_far, next| self.call(name, vec![so_far, next], probes));
            }
            (_, count) => Operator::named(name, count, Formula::constants(&operands).is_some())
                .ok_or_else(|| format!("no function `{}` takes {count} arguments", excerpt(name)))?,
        };
        self.apply(operator, operands)
    }

    fn apply(&self, operator: Operator, operands: Vec<Formula>) -> Result<Formula, String> {
        match Formula::constants(&operands) {
            Some(values) if operator.is_ambiguous() && (values[0] < 0.0 || operator == Operator::Truth) => {
                let reading = self.reading();
                let ours = operator.fold(values, reading.dialect);
                let meanings = Dialect::ALL.into_iter().map(|other| (other, operator.fold(values, other)));
                let mut rivals = meanings.filter(|(_, theirs)| theirs.is_finite() && *theirs != ours);
                if let (Basis::Guess, Some((other, theirs))) = (reading.basis, rivals.next()) {
                    self.warn(reading.guess_warning(ours, other, theirs));
                }
                Ok(Formula::Constant(ours))
            }
            Some(values) => Ok(Formula::Constant(operator.fold(values, Dialect::Ngspice))),
            None => {
                let formula = Formula::apply(operator, operands);
                if formula.depth() > MAX_DEPTH {
                    return Err(format!("a formula has more than {MAX_DEPTH} levels"));
                }
                self.spend(KEPT_TERM_WORK).map(|()| formula)
            }
        }
    }

    fn named(&self, name: &str, probes: &mut Vec<Probe>) -> Result<Formula, String> {
        if let Some(value) = self.parameter(name) {
            return value.map(Formula::Constant);
        }
        let is_ltspice = || self.reading().dialect == Dialect::Ltspice;
        Ok(Formula::Constant(match name {
            "time" => return Ok(Probe::Time.input(probes)),
            "pi" => std::f64::consts::PI,
            "e" => std::f64::consts::E,
            "temper" | "temp" => self.celsius(),
            "vt" => thermal_voltage(self.celsius() + ZERO_CELSIUS),
            "gmin" => self.gmin().unwrap_or(USUAL_GMIN),
            "kelvin" => -ZERO_CELSIUS,
            "boltz" => BOLTZMANN,
            "echarge" => ELECTRON_CHARGE,
            "planck" => PLANCK,
            "k" if is_ltspice() => BOLTZMANN,
            "q" if is_ltspice() => ELECTRON_CHARGE,
            _ => return Err(format!("`{}` is not a number or a known parameter", excerpt(name))),
        }))
    }
}

fn table(name: &str, values: &[Formula]) -> Result<Table, String> {
    let corner = |pair: &[Formula]| Some((pair[0].constant()?, pair.get(1)?.constant()?));
    let corners: Option<Vec<_>> = values.chunks(2).map(corner).collect();
    let mut corners = corners.ok_or_else(|| format!("`{name}` takes an input, then pairs of constants"))?;
    if corners[0].0 > corners[corners.len() - 1].0 {
        corners.reverse();
    }
    if !corners.is_sorted_by(|a, b| a.0 <= b.0) {
        return Err(format!("the points of `{name}` are not in order"));
    }
    Ok(Table { corners, extrapolates: name == "pwl" })
}
