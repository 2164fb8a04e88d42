//! Resolves the names in a macro's statements.

use std::collections::HashMap;
use std::path::Path;

use lpt_modules::{Function, Kind, View};
use lpt_plan::ktm::{Call, Expression, Macro, Statement, Variable};
use lpt_plan::{Faults, Scalar, Value};

use crate::arithmetic::{binary_function, cast, defined, unary_function};
use crate::error::{BindError, Bound, mistake};
use crate::{Array, Element, Operand, Operation, Program, Scope, Step, Style};

/// `#define`s may refer to each other, in circles too. This many substitutions in one statement is one.
const MAX_SUBSTITUTIONS: usize = 256;
/// Above what one line can hold, so only `#define`s reach it. It bounds the recursion here and in a run.
const MAX_DEPTH: usize = 400;
/// In one macro, with its `#define`s substituted.
const MAX_OPERANDS: usize = 4_000_000;

/// What a name stands for.
pub(crate) enum Meaning<'a> {
    Array(Array),
    Value(Value),
    Defined(&'a Expression),
    Unknown,
}

pub(crate) struct Binder<'a> {
    pub source: &'a Macro,
    pub scope: &'a Scope,
    pub program: Program,
    pub warnings: Vec<String>,
    /// The function whose arguments are being bound, whose parameter sets are in sight.
    pub callee: &'a str,
    variable_named: HashMap<String, usize>,
    line: usize,
    substitutions: usize,
    depth: usize,
    operands: usize,
}

/// Binds every statement that it can, and reports the others.
pub fn bind(source: &Macro, scope: &Scope, file: &Path, faults: &mut Faults) -> Program {
    let program = Program {
        runtime: scope.runtime,
        file: file.to_owned(),
        variables: source.variables.clone(),
        open_ended: Vec::new(),
        steps: Vec::new(),
        awaited_items: Vec::new(),
        added_items: Vec::new(),
        libraries: Vec::new(),
    };
    let variable_named = source.variables.iter().map(|variable| variable.name.clone()).zip(0..).collect();
    let mut binder = Binder {
        source,
        scope,
        program,
        warnings: Vec::new(),
        callee: "",
        variable_named,
        line: 0,
        substitutions: 0,
        depth: 0,
        operands: 0,
    };
    let mut report = faults.in_file(file);
    for statement in &source.statements {
        (binder.line, binder.substitutions, binder.callee) = (statement.line, 0, "");
        match binder.step(statement) {
            Ok(step) => binder.program.steps.push(step),
            Err(BindError::AlreadyReported) => {}
            Err(fault) => report.error(statement.line, fault.to_string()),
        }
        binder.warnings.drain(..).for_each(|warning| report.warning(statement.line, warning));
    }
    binder.program
}

impl<'a> Binder<'a> {
    fn step(&mut self, statement: &Statement) -> Bound<Step> {
        let line = statement.line;
        let Some((name, index)) = &statement.target else {
            let Expression::Call(call) = &statement.value else { return Err(mistake!("expected a call")) };
            let value = self.call(call)?;
            let target = (self.scope.style == Style::Trial && value.has_value()).then(|| {
                let array = self.declare(&call.function, value.scalar(), 1);
                Element { array, index: Operand::Number(0.0).into() }
            });
            return Ok(Step { line, target, value });
        };
        let value = self.operand(&statement.value)?;
        let array = match self.meaning(name)? {
            Meaning::Array(array) => array,
            Meaning::Unknown if self.scope.style != Style::Macro => self.declare(name, Scalar::Double, 1),
            Meaning::Unknown => return Err(mistake!("`{name}` is not declared: add `double {name}[1];`")),
            Meaning::Value(_) | Meaning::Defined(_) => return Err(mistake!("`{name}` is a constant")),
        };
        Ok(Step { line, target: Some(self.element(array, index)?), value })
    }

    pub fn declare(&mut self, name: &str, scalar: Scalar, length: usize) -> Array {
        let index = self.program.variables.len();
        self.variable_named.insert(name.to_owned(), index);
        self.program.variables.push(Variable::result(name, scalar, length));
        Array::Variable(index)
    }

    pub fn meaning(&mut self, name: &str) -> Bound<Meaning<'a>> {
        if let Some(expression) = self.source.defines.get(name) {
            self.substitutions += 1;
            let endless = || mistake!("the #define of `{name}` never ends");
            return (self.substitutions <= MAX_SUBSTITUTIONS)
                .then_some(Meaning::Defined(expression))
                .ok_or_else(endless);
        }
        if let Some(&index) = self.variable_named.get(name) {
            return Ok(Meaning::Array(Array::Variable(index)));
        }
        let sets = self.scope.parameters.iter().filter(|parameter| parameter.module == self.callee);
        let mut items = self.source.constants.iter().chain(sets.map(|parameter| &parameter.item));
        let value =
            items.find(|item| item.name == name).map(|item| &item.value).or(self.scope.values.get(name));
        Ok(match value {
            Some(value) => Meaning::Value(value.clone()),
            None if View::of_item(name).is_some() => Meaning::Array(Array::Item(name.to_owned())),
            None => match self.scope.runtime.built_in().constant(name) {
                Some(number) => Meaning::Value(Value::Number(Scalar::Int, number)),
                None => Meaning::Unknown,
            },
        })
    }

    /// A pool item that a module may add before this statement runs.
    pub fn await_item(&mut self, name: &str) -> Array {
        self.program.awaited_items.push((name.to_owned(), self.line));
        Array::Item(name.to_owned())
    }

    /// The name, type and length of an array, as far as they are known now.
    pub fn describe(&self, array: &Array) -> Option<(String, Scalar, usize)> {
        match array {
            Array::Variable(index) => {
                let variable = &self.program.variables[*index];
                Some((variable.name.clone(), variable.scalar, variable.length))
            }
            // A module may yet replace it with a longer one.
            Array::Item(name) => View::of_item(name).map(|view| (name.clone(), view.scalar(), usize::MAX)),
        }
    }

    pub fn element(&mut self, array: Array, index: &Expression) -> Bound<Element> {
        let index = self.operand(index)?;
        if let (Operand::Number(at), Some((name, _, length))) = (&index, self.describe(&array))
            && !(0.0..length as f64).contains(at)
        {
            return Err(mistake!("`{name}` has no element {at}"));
        }
        Ok(Element { array, index: index.into() })
    }

    pub fn operand(&mut self, expression: &Expression) -> Bound<Operand> {
        self.operands += 1;
        if self.depth == MAX_DEPTH || self.operands > MAX_OPERANDS {
            return Err(mistake!(
                "the #defines expand to more than {MAX_DEPTH} levels or {MAX_OPERANDS} terms"
            ));
        }
        self.depth += 1;
        let operand = self.term(expression);
        self.depth -= 1;
        operand
    }

    fn term(&mut self, expression: &Expression) -> Bound<Operand> {
        match expression {
            Expression::Number(value) => Ok(Operand::Number(*value)),
            Expression::Name(name) => self.read(name, None),
            Expression::Element(name, index) => self.read(name, Some(index)),
            Expression::Negate(inner) => self.unary(|value| -value, inner),
            Expression::Cast(scalar, inner) => self.unary(cast(*scalar), inner),
            Expression::Binary(operator, left, right) => {
                self.binary(Operation::Operator(*operator), left, right)
            }
            Expression::Call(call) => match self.call(call)? {
                value if value.has_value() => Ok(value),
                _ => Err(mistake!("`{}` returns no number", call.function)),
            },
            Expression::Text(text) => Err(mistake!("a number is needed here, not the text \"{text}\"")),
            Expression::Address(..) | Expression::List(_) => {
                Err(mistake!("a number is needed here, not an array"))
            }
        }
    }

    fn read(&mut self, name: &str, index: Option<&Expression>) -> Bound<Operand> {
        const FIRST: &Expression = &Expression::Number(0.0);
        let array = match (self.meaning(name)?, index) {
            (Meaning::Defined(Expression::Name(other)), _) => return self.read(other, index),
            (Meaning::Defined(expression), None) => return self.operand(expression),
            (Meaning::Value(Value::Number(_, value) | Value::Pointer(_, value)), None | Some(FIRST)) => {
                return Ok(Operand::Number(value));
            }
            (Meaning::Value(Value::Array(_, values)), Some(index)) => {
                let at = self.operand(index)?.constant().filter(|&at| at >= 0.0);
                let value = at.and_then(|at| values.get(at as usize)).map(|&value| Operand::Number(value));
                return value
                    .ok_or_else(|| mistake!("`{name}` needs a constant index below {}", values.len()));
            }
            (Meaning::Value(_) | Meaning::Defined(_), _) => {
                return Err(mistake!("`{name}` gives no number here"));
            }
            (Meaning::Array(array), _) => array,
            (Meaning::Unknown, _) => self.await_item(name),
        };
        if let (Array::Variable(_), Some((_, _, 2..)), None) = (&array, self.describe(&array), index) {
            return Err(mistake!("`{name}` is an array: name an element, as in `{name}[0]`"));
        }
        self.element(array, index.unwrap_or(FIRST)).map(Operand::Element)
    }

    fn unary(&mut self, function: fn(f64) -> f64, inner: &Expression) -> Bound<Operand> {
        Ok(match self.operand(inner)? {
            Operand::Number(value) => Operand::Number(defined(function(value))),
            inner => Operand::Unary(function, inner.into()),
        })
    }

    fn binary(&mut self, operation: Operation, left: &Expression, right: &Expression) -> Bound<Operand> {
        Ok(match (self.operand(left)?, self.operand(right)?) {
            (Operand::Number(left), Operand::Number(right)) => Operand::Number(operation.apply(left, right)),
            (left, right) => Operand::Binary(operation, left.into(), right.into()),
        })
    }

    fn call(&mut self, call: &Call) -> Bound<Operand> {
        let name = call.function.as_str();
        if let Some(function) = self.function(name, call.arguments.len()) {
            return self.invocation(function?, call).map(|invocation| Operand::Call(invocation.into()));
        }
        match (unary_function(name), binary_function(name), &call.arguments[..]) {
            (Some(function), _, [only]) => self.unary(function, &only.value),
            (_, Some(function), [left, right]) => {
                self.binary(Operation::Function(function), &left.value, &right.value)
            }
            (Some(_), ..) => Err(mistake!("`{name}` takes one argument")),
            (_, Some(_), _) => Err(mistake!("`{name}` takes two arguments")),
            _ if self.scope.lacks_library => Err(BindError::AlreadyReported),
            _ => {
                let names = self.scope.libraries.iter().map(|library| library.name.as_str());
                let searched: Vec<&str> = names.chain(["the built-in libraries"]).collect();
                Err(mistake!("there is no function `{name}` in {}", searched.join(", ")))
            }
        }
    }

    fn function(&mut self, name: &str, arguments: usize) -> Option<Bound<&'static Function>> {
        let built_in = self.scope.runtime.built_in();
        // As the header does by macro: an older `vtext2` takes no type.
        let is_untyped = (name, arguments) == ("vtext2", 13) && self.scope.style != Style::Trial;
        let owner = self.scope.libraries.iter().copied().find(|library| library.function(name).is_some());
        let known = &mut self.program.libraries;
        known.extend(owner.filter(|&owner| !known.iter().any(|&it| std::ptr::eq(it, owner))));
        let found = match owner {
            Some(library) => library.function(name),
            None => built_in.function(if is_untyped { "vtext2_400" } else { name }),
        };
        found.map(|found| Ok(found?))
    }
}

impl Operand {
    pub(crate) fn constant(&self) -> Option<f64> {
        if let Self::Number(value) = self { Some(*value) } else { None }
    }

    /// The type of a variable that can hold its value.
    fn scalar(&self) -> Scalar {
        match self {
            Self::Call(call) if matches!(call.interface.returns, Kind::Integer { .. }) => Scalar::Long,
            _ => Scalar::Double,
        }
    }

    fn has_value(&self) -> bool {
        !matches!(self, Self::Call(call) if matches!(call.interface.returns, Kind::Void | Kind::Pointer))
    }
}
