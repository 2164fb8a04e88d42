//! The macro language: resolves a macro's names, checks its calls, and runs it.
#![forbid(unsafe_code)]

mod arguments;
mod arithmetic;
mod bind;
mod call;
mod error;
mod frame;
mod results;
mod run;

use std::collections::HashMap;
use std::path::PathBuf;

use lpt_modules::{Buffer, Function, Interface, Kind, Library};
use lpt_plan::data::Parameter;
use lpt_plan::ktm::{Operator, Variable};
use lpt_plan::{Scalar, Value};

pub use bind::bind;
pub use frame::Frame;
pub use results::Test;

/// What a macro needs of the process that runs it.
pub trait Runtime: Sync {
    /// liblpt's own functions and constants.
    fn built_in(&self) -> &'static Library;
    /// Makes one call under the watchdog's eye.
    fn supervise(&self, function: &'static Function, call: &mut dyn FnMut() -> f64) -> f64;
    /// A count that grows whenever users' code uses the tester.
    fn tester_uses(&self) -> u64;
    /// Has sweeps store at most `room` points in the newest entry of the scan table.
    fn bound_last_scan(&self, room: usize);
    /// Whether points have been dropped for that, since the last call.
    fn take_scan_overflow(&self) -> bool;
    /// Takes out of the scan table every entry with an array at an address that `is_gone`.
    fn forget_scans(&self, is_gone: &dyn Fn(usize) -> bool);
    /// What the last module gave to `PostDataDouble` and its kin.
    fn take_posted(&self) -> Vec<Column>;
}

/// The values that were posted under one name.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Column {
    pub name: String,
    pub numbers: Vec<f64>,
    /// Whether all the numbers were posted as integers.
    pub is_whole: bool,
    pub texts: Vec<String>,
}

/// How forgiving the binding is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Every variable is declared and every argument given.
    Macro,
    /// A name that takes a value becomes a variable.
    Command,
    /// As a command; outputs may be left out, and so may inputs that have a default.
    Trial,
}

/// What a macro's names can refer to, besides the pool.
pub struct Scope {
    pub runtime: &'static dyn Runtime,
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
    pub fn new(runtime: &'static dyn Runtime, style: Style, libraries: Vec<&'static Library>) -> Self {
        Self {
            runtime,
            style,
            libraries,
            lacks_library: false,
            values: HashMap::new(),
            parameters: Vec::new(),
        }
    }
}

pub struct Program {
    runtime: &'static dyn Runtime,
    pub file: PathBuf,
    pub variables: Vec<Variable>,
    /// The variables whose length is a guess, because a built-in routine's prototype does not give it.
    pub open_ended: Vec<usize>,
    steps: Vec<Step>,
    /// Pool items that it reads and that did not exist yet, with their lines.
    pub awaited_items: Vec<(String, usize)>,
    /// Pool items that it adds.
    pub added_items: Vec<String>,
    /// The user libraries whose modules it calls.
    pub libraries: Vec<&'static Library>,
}

impl Drop for Program {
    fn drop(&mut self) {
        let mut buffers = Vec::new();
        self.steps.iter().for_each(|step| step.value.collect_buffers(&mut buffers));
        frame::release(self.runtime, buffers.into_iter());
    }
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

impl Operand {
    /// The texts and lists that it passes by address.
    fn collect_buffers<'a>(&'a self, buffers: &mut Vec<&'a Buffer>) {
        match self {
            Self::Number(_) => {}
            Self::Element(Element { index: inner, .. }) | Self::Unary(_, inner) => {
                inner.collect_buffers(buffers)
            }
            Self::Binary(_, left, right) => {
                [left, right].into_iter().for_each(|it| it.collect_buffers(buffers))
            }
            Self::Call(invocation) => {
                for argument in &invocation.arguments {
                    match argument {
                        Passed::Text(_, buffer) | Passed::List(_, buffer) => buffers.push(buffer),
                        Passed::Number(_, operand) => operand.collect_buffers(buffers),
                        Passed::Null | Passed::Address(..) => {}
                    }
                }
            }
        }
    }
}
