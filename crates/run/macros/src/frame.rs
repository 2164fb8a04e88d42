//! The storage of a macro's variables.

use std::cell::RefCell;

use lpt_modules::{Buffer, View};
use lpt_plan::Scalar;
use lpt_plan::ktm::Variable;
use lpt_special::NOT_MEASURED;

use crate::{Column, Program, Runtime};

/// It owns its arrays, and so their places in the scan table and the pool: nothing points into a frame that is gone.
pub struct Frame {
    runtime: &'static dyn Runtime,
    variables: Vec<Buffer>,
    /// The variables and elements that hold a number which only looks like an error code.
    stated: RefCell<Vec<(usize, usize, f32)>>,
    /// What modules have posted that fills none of their arguments.
    pub(crate) posted: RefCell<Vec<Column>>,
}

impl Frame {
    pub fn new(runtime: &'static dyn Runtime) -> Self {
        Self { runtime, variables: Vec::new(), stated: RefCell::default(), posted: RefCell::default() }
    }

    /// Adds the variables that it lacks. A number that nothing sets reads as "not measured", never as zero.
    pub(crate) fn provide(&mut self, program: &Program) {
        for (index, &Variable { scalar, length, .. }) in
            program.variables.iter().enumerate().skip(self.variables.len())
        {
            let buffer = Buffer::new(scalar, length);
            let open_ended = scalar != Scalar::Char && program.open_ended.contains(&index);
            if open_ended || matches!(scalar, Scalar::Float | Scalar::Double) {
                for index in 0..length {
                    buffer.view().set(index, NOT_MEASURED);
                }
            }
            self.variables.push(buffer);
        }
    }

    pub fn variable(&self, index: usize) -> View<'_> {
        self.variables[index].view()
    }

    pub fn posted(&self) -> Vec<Column> {
        self.posted.borrow().clone()
    }

    /// The first variable that something has written well past the end of.
    pub(crate) fn overrun(&self) -> Option<usize> {
        self.variables.iter().position(Buffer::is_overrun)
    }

    /// Whether this value of this element is known to be no error code.
    pub fn is_stated(&self, variable: usize, element: usize, value: f64) -> bool {
        self.stated.borrow().contains(&(variable, element, value as f32))
    }

    pub(crate) fn set_stated(&self, variable: usize, element: usize, value: Option<f64>) {
        let mut stated = self.stated.borrow_mut();
        stated.retain(|known| (known.0, known.1) != (variable, element));
        stated.extend(value.map(|value| (variable, element, value as f32)));
    }

    /// Takes its arrays out of the scan table, and gives the pool its own copy of any that it was handed.
    pub fn detach(&self) {
        release(self.runtime, self.variables.iter());
    }
}

pub(crate) fn release<'a>(runtime: &dyn Runtime, buffers: impl Iterator<Item = &'a Buffer> + Clone) {
    if buffers.clone().next().is_some() {
        runtime.forget_scans(&|address| buffers.clone().any(|buffer| buffer.addresses().contains(&address)));
        Buffer::release_items(buffers);
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        self.detach();
    }
}
