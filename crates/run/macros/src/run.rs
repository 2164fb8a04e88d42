//! Runs a bound macro.

use std::cell::Cell;

use lpt_lot::Outcome;
use lpt_modules::View;
use lpt_plan::ktm::Variable;
use lpt_pool::pool;
use lpt_special::{NOT_MEASURED, is_code};

use crate::arithmetic::Number;
use crate::{Array, Element, Frame, Operand, Program, Step};

impl Program {
    /// Runs the statements in order, and stops at one that fails: what follows may rely on it.
    pub fn run(&self, frame: &mut Frame) -> Outcome {
        frame.provide(self);
        let run = Run { program: self, frame, has_scan: Cell::new(false) };
        for step in &self.steps {
            match run.step(step) {
                Ok(()) => {}
                Err(Outcome::Failed(cause)) if step.line > 0 => {
                    return Outcome::Failed(format!("{}:{}: {cause}", self.file.display(), step.line));
                }
                Err(other) => return other,
            }
        }
        match frame.overrun() {
            Some(index) => {
                let Variable { name, length, .. } = &self.variables[index];
                let file = self.file.display();
                Outcome::Failed(format!("{file}: a module wrote past the {length} elements of `{name}`"))
            }
            None => Outcome::Done,
        }
    }
}

pub(crate) struct Run<'a> {
    pub program: &'a Program,
    pub frame: &'a Frame,
    /// Whether the macro itself has put an array in the scan table.
    pub has_scan: Cell<bool>,
}

/// An element that has been found.
#[derive(Clone, Copy)]
pub(crate) struct Located<'a> {
    pub array: &'a Array,
    pub view: View<'a>,
    pub index: usize,
}

pub(crate) fn failed<T>(cause: String) -> Result<T, Outcome> {
    Err(Outcome::Failed(cause))
}

impl<'a> Run<'a> {
    fn step(&self, step: &'a Step) -> Result<(), Outcome> {
        let number = self.value(&step.value)?;
        let Some(target) = &step.target else { return Ok(()) };
        if let Array::Item(name) = &target.array {
            let is_replaced = View::of_item(name).is_some_and(|view| view.length() == 1);
            let mut pool = pool();
            pool.expose(name);
            if is_replaced { pool.note_write(name) } else { pool.note_read(name) }
        }
        self.store(self.locate(target)?, number);
        Ok(())
    }

    pub fn name(&self, array: &'a Array) -> &'a str {
        match array {
            Array::Variable(index) => &self.program.variables[*index].name,
            Array::Item(name) => name,
        }
    }

    pub fn view(&self, array: &Array) -> Result<View<'a>, Outcome> {
        match array {
            Array::Variable(index) => Ok(self.frame.variable(*index)),
            Array::Item(name) => {
                pool().note_read(name);
                View::of_item(name).map_or_else(|| failed(format!("`{name}` is not in the data pool")), Ok)
            }
        }
    }

    pub fn locate(&self, element: &'a Element) -> Result<Located<'a>, Outcome> {
        let (index, view) = (self.value(&element.index)?.value, self.view(&element.array)?);
        if !(0.0..view.length() as f64).contains(&index) {
            return failed(format!("`{}` has no element {index}", self.name(&element.array)));
        }
        Ok(Located { array: &element.array, view, index: index as usize })
    }

    pub fn load(&self, Located { array, view, index }: Located) -> Number {
        let value = view.get(index).unwrap_or(NOT_MEASURED);
        let is_stated = || match array {
            Array::Variable(variable) => self.frame.is_stated(*variable, index, value),
            Array::Item(name) => !pool().may_be_code(name, value),
        };
        if is_code(value) && is_stated() { Number::stated(value) } else { Number::read(value) }
    }

    pub fn store(&self, Located { array, view, index }: Located, number: Number) {
        view.set(index, number.value);
        match array {
            _ if !is_code(number.value) => {}
            Array::Variable(variable) => {
                self.frame.set_stated(*variable, index, (!number.is_code).then_some(number.value));
            }
            Array::Item(name) if number.is_code => pool().unstate(name, number.value),
            Array::Item(name) => pool().state(name, number.value),
        }
    }

    pub fn value(&self, operand: &'a Operand) -> Result<Number, Outcome> {
        Ok(match operand {
            Operand::Number(value) => Number::stated(*value),
            Operand::Element(element) => self.load(self.locate(element)?),
            Operand::Unary(function, inner) => self.value(inner)?.map(*function),
            Operand::Binary(operation, left, right) => {
                operation.combine(self.value(left)?, self.value(right)?)
            }
            Operand::Call(invocation) => self.call(invocation)?,
        })
    }
}
