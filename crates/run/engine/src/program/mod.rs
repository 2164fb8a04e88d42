//! A macro whose names have been resolved and whose calls have been checked, ready to run many times.

mod arguments;
mod arithmetic;
mod bind;
mod run;

use std::collections::HashMap;
use std::path::PathBuf;

use lpt_plan::data::Parameter;
use lpt_plan::ktm::{Operator, Variable};
use lpt_plan::{Scalar, Value};

use crate::Host;
use crate::native::{Buffer, Interface, Kind, Library};
pub(crate) use bind::bind;
pub(crate) use run::{Frame, Outcome};

/// How forgiving the binding is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Every variable is declared and every argument given.
    Macro,
    /// A name that takes a value becomes a variable.
    Command,
    /// As a command; outputs may be left out, and so may inputs that have a default.
    Trial,
}

/// What a macro's names can refer to, besides the pool.
pub(crate) struct Scope {
    pub host: &'static dyn Host,
    pub style: Style,
    /// In search order. liblpt's own functions come after them.
    pub libraries: Vec<&'static Library>,
    /// Set when a library could not be loaded, so that its functions are not reported one by one.
    pub lacks_library: bool,
    /// From the test structure and the macro's own probe card.
    pub values: HashMap<String, Value>,
    pub parameters: Vec<Parameter>,
}

impl Scope {
    pub fn new(host: &'static dyn Host, style: Style, libraries: Vec<&'static Library>) -> Self {
        Self { host, style, libraries, lacks_library: false, values: HashMap::new(), parameters: Vec::new() }
    }
}

pub(crate) struct Program {
    host: &'static dyn Host,
    pub file: PathBuf,
    pub variables: Vec<Variable>,
    /// The variables whose length is a guess, because a built-in routine's prototype does not give it.
    pub open_ended: Vec<usize>,
    steps: Vec<Step>,
    /// Pool items that it reads and that did not exist yet, with their lines.
    pub awaited_items: Vec<(String, usize)>,
    /// Pool items that it adds.
    pub added_items: Vec<String>,
}

struct Step {
    line: usize,
    target: Option<Element>,
    value: Operand,
}

enum Array {
    Variable(usize),
    Item(String),
}

struct Element {
    array: Array,
    index: Box<Operand>,
}

enum Operand {
    Number(f64),
    Element(Element),
    Unary(fn(f64) -> f64, Box<Operand>),
    Binary(Operation, Box<Operand>, Box<Operand>),
    Call(Box<Invocation>),
}

#[derive(Clone, Copy)]
enum Operation {
    Operator(Operator),
    Function(fn(f64, f64) -> f64),
}

struct Invocation {
    interface: Interface,
    arguments: Vec<Passed>,
}

enum Passed {
    Number(Kind, Operand),
    Null,
    /// The buffer lasts as long as the program, because modules keep such pointers.
    Text(String, Buffer),
    List(Vec<Operand>, Buffer),
    /// With the element type that the function expects, if it says.
    Address(Element, Option<Scalar>),
}
