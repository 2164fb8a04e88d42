//! Runs a bound macro.

use std::cell::Cell;

use lpt_kdf::NOT_MEASURED;
use lpt_kui::RunState;
use lpt_plan::Scalar;
use lpt_plan::ktm::Variable;

use super::arithmetic::{defined, is_error_code};
use super::{Array, Element, Invocation, Operand, Passed, Program};
use crate::faults;
use crate::native::{Buffer, Kind, View, registers_scan};

/// How a run of a macro ended.
#[derive(Debug, PartialEq)]
pub(crate) enum Outcome {
    Done,
    /// The named module or dialog returned `KI_ABORT`.
    Abort(String),
    /// A statement could not be carried out. The message has its file and line.
    Failed(String),
}

/// The storage of a macro's variables.
#[derive(Default)]
pub(crate) struct Frame(Vec<Buffer>);

impl Frame {
    /// Adds the variables that it lacks. A number that nothing sets reads as "not measured", never as zero.
    fn provide(&mut self, program: &Program) {
        for (index, &Variable { scalar, length, .. }) in
            program.variables.iter().enumerate().skip(self.0.len())
        {
            let buffer = Buffer::new(scalar, length);
            let open_ended = scalar != Scalar::Char && program.open_ended.contains(&index);
            if open_ended || matches!(scalar, Scalar::Float | Scalar::Double) {
                (0..length).for_each(|index| _ = buffer.view().set(index, NOT_MEASURED));
            }
            self.0.push(buffer);
        }
    }

    pub fn variable(&self, index: usize) -> View {
        self.0[index].view()
    }
}

impl Program {
    /// Runs the statements in order, and stops at one that fails: what follows may rely on it.
    pub fn run(&self, frame: &mut Frame) -> Outcome {
        frame.provide(self);
        let run = Run { program: self, frame, has_scan: Cell::new(false) };
        for step in &self.steps {
            let done = run.value(&step.value).and_then(|value| match &step.target {
                Some(target) => run.locate(target).map(|(view, index)| _ = view.set(index, value)),
                None => Ok(()),
            });
            match done {
                Ok(()) => {}
                Err(Outcome::Failed(cause)) if step.line > 0 => {
                    return Outcome::Failed(format!("{}:{}: {cause}", self.file.display(), step.line));
                }
                Err(other) => return other,
            }
        }
        match frame.0.iter().position(Buffer::is_overrun) {
            Some(index) => {
                let Variable { name, length, .. } = &self.variables[index];
                let file = self.file.display();
                Outcome::Failed(format!("{file}: a module wrote past the {length} elements of `{name}`"))
            }
            None => Outcome::Done,
        }
    }
}

struct Run<'a> {
    program: &'a Program,
    frame: &'a Frame,
    /// Whether the macro itself has put an array in the scan table.
    has_scan: Cell<bool>,
}

fn failed<T>(cause: String) -> Result<T, Outcome> {
    Err(Outcome::Failed(cause))
}

impl Operand {
    /// Whether the value can come from a measurement. A constant of 1e21 is a doping, not an error code.
    fn is_measured(&self) -> bool {
        match self {
            Self::Number(_) | Self::Element(Element { array: Array::Item(_), .. }) => false,
            Self::Element(_) | Self::Call(_) | Self::Unary(..) | Self::Binary(..) => true,
        }
    }
}

impl Run<'_> {
    fn name<'b>(&'b self, array: &'b Array) -> &'b str {
        match array {
            Array::Variable(index) => &self.program.variables[*index].name,
            Array::Item(name) => name,
        }
    }

    fn view(&self, array: &Array) -> Result<View, Outcome> {
        match array {
            Array::Variable(index) => Ok(self.frame.variable(*index)),
            Array::Item(name) => {
                View::of_item(name).map_or_else(|| failed(format!("`{name}` is not in the data pool")), Ok)
            }
        }
    }

    fn locate(&self, element: &Element) -> Result<(View, usize), Outcome> {
        let (index, view) = (self.value(&element.index)?, self.view(&element.array)?);
        if !(0.0..view.length as f64).contains(&index) {
            return failed(format!("`{}` has no element {index}", self.name(&element.array)));
        }
        Ok((view, index as usize))
    }

    fn value(&self, operand: &Operand) -> Result<f64, Outcome> {
        let spoilt = |operand: &Operand, value| operand.is_measured() && is_error_code(value);
        Ok(match operand {
            Operand::Number(value) => *value,
            Operand::Element(element) => {
                let (view, index) = self.locate(element)?;
                view.get(index).unwrap_or(NOT_MEASURED)
            }
            Operand::Unary(function, inner) => match self.value(inner)? {
                code if spoilt(inner, code) => code,
                value => defined(function(value)),
            },
            Operand::Binary(operation, left, right) => match (self.value(left)?, self.value(right)?) {
                (code, _) if spoilt(left, code) && !operation.compares() => code,
                (_, code) if spoilt(right, code) && !operation.compares() => code,
                (left, right) => operation.apply(left, right),
            },
            Operand::Call(invocation) => self.call(invocation)?,
        })
    }

    /// The word to pass, and how many elements lie behind it if it is an address.
    fn argument(&self, passed: &Passed) -> Result<(u64, usize), Outcome> {
        let at =
            |view: View, index| Ok((view.address(index).expose_provenance() as u64, view.length - index));
        match passed {
            Passed::Null => Ok((0, usize::MAX)),
            Passed::Number(kind, operand) => {
                let value = self.value(operand)?;
                kind.encode(value).map_or_else(
                    || failed(format!("{value:e} is too large for an integer")),
                    |word| Ok((word, 0)),
                )
            }
            Passed::Text(text, buffer) => {
                buffer.set_text(text);
                at(buffer.view(), 0)
            }
            Passed::List(values, buffer) => {
                for (index, value) in values.iter().enumerate() {
                    buffer.view().set(index, self.value(value)?);
                }
                at(buffer.view(), 0)
            }
            Passed::Address(element, _) if self.view(&element.array)?.address(0).is_null() => {
                Ok((0, usize::MAX))
            }
            Passed::Address(element, wanted) => match (self.locate(element)?, wanted) {
                ((view, _), Some(wanted)) if view.scalar != *wanted => {
                    let name = self.name(&element.array);
                    failed(format!("`{name}` holds {}, not {}", view.scalar.c_name(), wanted.c_name()))
                }
                ((view, index), _) => at(view, index),
            },
        }
    }

    fn call(&self, invocation: &Invocation) -> Result<f64, Outcome> {
        let Invocation { interface, arguments } = invocation;
        let (function, signature) = (interface.function, &interface.function.signature);
        let (mut words, mut rooms) = (Vec::with_capacity(arguments.len()), Vec::new());
        let mut least_room = usize::MAX;
        for (index, passed) in arguments.iter().enumerate() {
            let (word, room) = self.argument(passed)?;
            words.push(word);
            // The signature has left the cache by now, and most arguments do not need it.
            if !matches!(passed, Passed::Number(..)) {
                least_room = least_room.min(room);
                let size = signature.arguments.get(index).and_then(|it| it.size_argument);
                rooms.extend(size.map(|size| (size, room)));
            }
        }
        if let Some((size, room)) =
            rooms.into_iter().find(|&(size, room)| words[size].cast_signed().max(0) as usize > room)
        {
            return failed(format!(
                "`{}` is told of {} elements in an array of {room}",
                signature.name, words[size]
            ));
        }
        let value = faults::supervise(self.program.host, function, || interface.call(&mut words));
        if least_room != usize::MAX && !function.is_user_module && registers_scan(&signature.name) {
            self.program.host.bound_last_scan(least_room);
            self.has_scan.set(true);
        }
        if self.has_scan.get() && self.program.host.take_scan_overflow() {
            return failed(format!("`{}` made more points than a scan array holds", signature.name));
        }
        if interface.returns == Kind::INT && value == f64::from(RunState::Abort as i32) {
            return Err(Outcome::Abort(signature.name.clone()));
        }
        Ok(value)
    }
}
