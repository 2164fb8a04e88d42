//! Gives Rust state a face in Lua: attributes, functions and constants, named by dotted paths.

use std::cell::RefCell;
use std::rc::Rc;

use mlua::{Function, IntoLua, Lua, MultiValue, Table, Value};

use crate::device::Context;
use crate::numbers::within;
use crate::status::{Refusal, Verdict, refuse};

pub(super) type Shared<T> = Rc<RefCell<T>>;

pub(super) fn shared<T>(state: T) -> Shared<T> {
    Rc::new(RefCell::new(state))
}

pub(super) enum Failure {
    /// Goes in the error queue, and the script carries on.
    Queued(Refusal),
    /// Ends the script.
    Raised(mlua::Error),
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Queued(refusal)
    }
}

impl From<mlua::Error> for Failure {
    fn from(error: mlua::Error) -> Self {
        Self::Raised(error)
    }
}

pub(super) type Outcome<T = MultiValue> = Result<T, Failure>;

pub(super) fn raise<T>(message: impl ToString) -> Outcome<T> {
    Err(mlua::Error::runtime(message.to_string()).into())
}

pub(super) fn nothing() -> Outcome {
    Ok(MultiValue::new())
}

pub(super) fn numbers(values: impl IntoIterator<Item = f64>) -> Outcome {
    Ok(values.into_iter().map(Value::Number).collect())
}

/// Checks a parameter against its span.
pub(super) fn bounded(value: f64, span: [f64; 2]) -> Verdict<f64> {
    match value {
        _ if within(value, span) => Ok(value),
        _ if value < span[0] => refuse(1102, "Parameter too small"),
        _ => refuse(1101, "Parameter too big"),
    }
}

/// Checks a parameter that must be one of a few numbers.
pub(super) fn one_of(value: f64, choices: &[u8]) -> Verdict<u8> {
    choices.iter().copied().find(|&choice| f64::from(choice) == value).ok_or_else(Refusal::out_of_range)
}

pub(super) fn flag(value: f64) -> Verdict<bool> {
    one_of(value, &[0, 1]).map(|choice| choice == 1)
}

pub(super) fn as_number(value: &Value) -> Option<f64> {
    match *value {
        Value::Number(number) => Some(number),
        Value::Integer(number) => Some(number as f64),
        _ => None,
    }
}

/// The arguments of a call.
pub(super) struct Arguments<'a> {
    pub lua: &'a Lua,
    pub values: MultiValue,
}

impl Arguments<'_> {
    /// `None` for nil too. Positions count from 0.
    pub fn get(&self, position: usize) -> Option<&Value> {
        self.values.get(position).filter(|value| !value.is_nil())
    }

    pub fn expected<T>(position: usize, kind: &str) -> Outcome<T> {
        raise(format!("bad argument #{} ({kind} expected)", position + 1))
    }

    pub fn number(&self, position: usize) -> Outcome<f64> {
        self.get(position).and_then(as_number).map_or_else(|| Self::expected(position, "number"), Ok)
    }

    pub fn text(&self, position: usize) -> Outcome<String> {
        match self.get(position) {
            Some(Value::String(text)) => Ok(text.to_string_lossy()),
            _ => Self::expected(position, "string"),
        }
    }

    pub fn answer(&self, values: impl mlua::IntoLuaMulti) -> Outcome {
        Ok(self.lua.pack_multi(values)?)
    }
}

/// Adds members to one node. Their closures get `state`.
pub(super) struct Binder<'a, T> {
    pub lua: &'a Lua,
    pub context: &'a Context,
    define: &'a Function,
    pub node: Table,
    prefix: String,
    state: Shared<T>,
}

type Body = Box<dyn Fn(Arguments) -> Outcome>;

fn lua_function(lua: &Lua, context: &Context, body: Body) -> mlua::Result<Function> {
    let context = context.clone();
    lua.create_function(move |lua, values| match body(Arguments { lua, values }) {
        Ok(results) => Ok(results),
        Err(Failure::Raised(error)) => Err(error),
        Err(Failure::Queued(refusal)) => {
            context.report(Err(refusal));
            Ok(MultiValue::new())
        }
    })
}

impl<'a, T: 'static> Binder<'a, T> {
    pub fn new(
        lua: &'a Lua,
        context: &'a Context,
        define: &'a Function,
        node: Table,
        state: &Shared<T>,
    ) -> Self {
        Self { lua, context, define, node, prefix: String::new(), state: state.clone() }
    }

    /// A binder for other state, whose paths start with `prefix`.
    pub fn with<U>(&self, prefix: &str, state: &Shared<U>) -> Binder<'a, U> {
        let Self { lua, context, define, .. } = *self;
        Binder {
            lua,
            context,
            define,
            node: self.node.clone(),
            prefix: prefix.to_owned(),
            state: state.clone(),
        }
    }

    fn add(&self, path: &str, list: &str, value: Value) -> mlua::Result<()> {
        self.define.call((&self.node, format!("{}{path}", self.prefix), list, value))
    }

    /// A Lua function that belongs to no object.
    pub fn closure(&self, body: impl Fn(&mut T, Arguments) -> Outcome + 'static) -> mlua::Result<Function> {
        let state = self.state.clone();
        let body = move |arguments: Arguments| match state.try_borrow_mut() {
            Ok(mut state) => body(&mut state, arguments),
            // A finalizer or a metamethod has called back in.
            Err(_) => raise("the instrument is busy"),
        };
        lua_function(self.lua, self.context, Box::new(body))
    }

    pub fn value(&self, path: &str, value: impl IntoLua) -> mlua::Result<()> {
        self.add(path, "Objects", value.into_lua(self.lua)?)
    }

    pub fn constants(&self, constants: &[(&str, i32)]) -> mlua::Result<()> {
        constants.iter().try_for_each(|&(path, value)| self.value(path, value))
    }

    pub fn function(
        &self,
        path: &str,
        body: impl Fn(&mut T, Arguments) -> Outcome + 'static,
    ) -> mlua::Result<()> {
        self.value(path, self.closure(body)?)
    }

    /// A function without arguments or results.
    pub fn action(&self, path: &str, body: impl Fn(&mut T) -> Verdict + 'static) -> mlua::Result<()> {
        self.function(path, move |state, _| body(state).map_err(Failure::from).and(nothing()))
    }

    pub fn read_only<V: IntoLua>(
        &self,
        path: &str,
        get: impl Fn(&mut T) -> Verdict<V> + 'static,
    ) -> mlua::Result<()> {
        let getter = self.closure(move |state, arguments| arguments.answer(get(state)?))?;
        self.add(path, "Getters", Value::Function(getter))
    }

    pub fn attribute(
        &self,
        path: &str,
        get: impl Fn(&T) -> f64 + 'static,
        set: impl Fn(&mut T, f64) -> Verdict + 'static,
    ) -> mlua::Result<()> {
        self.read_only(path, move |state| Ok(get(state)))?;
        self.write_only(path, set)
    }

    pub fn write_only(&self, path: &str, set: impl Fn(&mut T, f64) -> Verdict + 'static) -> mlua::Result<()> {
        let name = format!("{}{path}", self.prefix);
        self.setter(path, move |state, arguments| match arguments.get(0).and_then(as_number) {
            Some(value) => set(state, value).map_err(Failure::from).and(nothing()),
            None => raise(format!("{name} must be a number")),
        })
    }

    /// An attribute whose values are named constants, such as `smu.ON`. They are not numbers.
    pub fn named<V: Copy + PartialEq + 'static>(
        &self,
        path: &str,
        choices: &'static [(&'static str, V)],
        get: impl Fn(&T) -> V + 'static,
        set: impl Fn(&mut T, V) -> Verdict + 'static,
    ) -> mlua::Result<()> {
        for &(name, _) in choices {
            self.with("", &self.state).value(name, name)?;
        }
        self.read_only(path, move |state| {
            Ok(choices.iter().find(|choice| choice.1 == get(state)).map(|choice| choice.0))
        })?;
        self.setter(path, move |state, arguments| {
            let name = arguments.text(0).unwrap_or_default();
            let choice = choices.iter().find(|choice| choice.0 == name);
            set(
                state,
                choice.map_or_else(|| refuse(-224, "Illegal parameter value"), |choice| Ok(choice.1))?,
            )?;
            nothing()
        })
    }

    pub fn setter(
        &self,
        path: &str,
        body: impl Fn(&mut T, Arguments) -> Outcome + 'static,
    ) -> mlua::Result<()> {
        self.add(path, "Setters", Value::Function(self.closure(body)?))
    }

    /// An attribute that nothing else depends on, such as the display's.
    pub fn stored(&self, path: &str, initial: u8, choices: &'static [u8]) -> mlua::Result<()> {
        self.with(&self.prefix, &shared(initial)).attribute(
            path,
            |&stored| stored.into(),
            move |stored, value| one_of(value, choices).map(|choice| *stored = choice),
        )
    }
}
