//! Reading buffers. Scripts see each as a table whose metatable lists its members, like any other object.

use mlua::{AnyUserData, Lua, MetaMethod, ObjectLike, Table, UserData, UserDataMethods, Value};

use super::binding::{Arguments, Outcome, Shared, as_number, bounded, flag, shared};
use crate::device::Context;
use crate::status::{Verdict, refuse};

pub(super) const DEDICATED_CAPACITY: usize = 149_789;
const OPTIONS: [&str; 3] = ["appendmode", "collectsourcevalues", "collecttimestamps"];

/// The table that stands for `handle`, which does the work.
fn face(lua: &Lua, handle: AnyUserData, kind: &str, members: [&[&'static str]; 3]) -> mlua::Result<Table> {
    let ([getters, setters, objects], meta) = (members, lua.create_table()?);
    let lists = [lua.create_table()?, lua.create_table()?, lua.create_table()?];
    for &name in getters.iter().chain(setters) {
        let handle = handle.clone();
        lists[0].set(name, lua.create_function(move |_, ()| handle.get::<Value>(name))?)?;
    }
    for &name in setters {
        let handle = handle.clone();
        lists[1].set(name, lua.create_function(move |_, value: Value| handle.set(name, value))?)?;
    }
    for &name in objects {
        lists[2].set(name, handle.get::<Value>(name)?)?;
    }
    for (name, list) in ["Getters", "Setters", "Objects"].into_iter().zip(lists) {
        meta.set(name, list)?;
    }
    meta.set("luatype", kind)?;
    meta.set("__index", &handle)?;
    meta.set("__newindex", handle)?;
    let table = lua.create_table()?;
    table.set_metatable(Some(meta))?;
    Ok(table)
}

fn handle(value: &Value) -> Option<AnyUserData> {
    value.as_table()?.metatable()?.raw_get("__index").ok()
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub reading: f64,
    pub source_value: f64,
    pub time: f64,
    pub status: u8,
    pub measure_range: f64,
    pub source_range: f64,
}

#[derive(Debug, Default)]
pub(super) struct Contents {
    capacity: usize,
    entries: Vec<Entry>,
    /// The readings that a script has looked at. A sweep that overwrites them leaves these stale.
    cache: Vec<f64>,
    appends: bool,
    /// When it is full it drops its older readings.
    wraps: bool,
    collects_source_values: bool,
    collects_timestamps: bool,
}

impl Contents {
    pub fn clear_cache(&mut self) {
        self.cache.clear();
    }

    /// Gets ready for the readings of one measurement or sweep.
    pub fn begin(&mut self) {
        if !self.appends {
            self.entries.clear();
        }
    }

    /// A full buffer that does not wrap discards the reading.
    pub fn push(&mut self, entry: Entry) {
        if self.wraps && self.entries.len() == self.capacity {
            self.entries.drain(..self.capacity.div_ceil(2));
            self.cache.clear();
        }
        if self.entries.len() < self.capacity {
            self.entries.push(entry);
        }
    }

    fn option(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "appendmode" => Some(&mut self.appends),
            "collectsourcevalues" => Some(&mut self.collects_source_values),
            "collecttimestamps" => Some(&mut self.collects_timestamps),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Field {
    Readings,
    SourceValues,
    Timestamps,
    Statuses,
    MeasureRanges,
    SourceRanges,
}

#[derive(Clone)]
pub(super) struct Buffer {
    pub contents: Shared<Contents>,
    context: Context,
}

/// One field of every entry, such as `nvbuffer1.readings`.
#[derive(Clone)]
pub(super) struct Column {
    contents: Shared<Contents>,
    field: Field,
}

impl Buffer {
    pub fn new(context: &Context, capacity: usize) -> Self {
        Self { contents: shared(Contents { capacity, ..Contents::default() }), context: context.clone() }
    }

    /// A buffer of the 2450's generation, which always appends and collects everything.
    pub fn continuous(context: &Context, capacity: usize) -> Self {
        let contents = Contents {
            capacity,
            appends: true,
            wraps: true,
            collects_source_values: true,
            collects_timestamps: true,
            ..Contents::default()
        };
        Self { contents: shared(contents), context: context.clone() }
    }

    pub fn clear(&self) {
        let mut contents = self.contents.borrow_mut();
        contents.clear_cache();
        contents.entries.clear();
    }

    pub fn into_table(self, lua: &Lua) -> mlua::Result<Table> {
        let objects = ["clear", "clearcache", "readings", "statuses", "measureranges", "sourceranges"];
        face(
            lua,
            lua.create_userdata(self)?,
            "reading_buffer",
            [&["n", "capacity", "basetimestamp"], &OPTIONS, &objects],
        )
    }

    pub fn of_size(context: &Context, size: f64) -> Verdict<Self> {
        bounded(size, [1.0, 1e6]).map(|size| Self::new(context, size as usize))
    }

    /// The buffer at a position of the arguments, if one is given there.
    pub fn argument(arguments: &Arguments, position: usize) -> Outcome<Option<Self>> {
        match arguments.get(position).map(handle) {
            None => Ok(None),
            Some(Some(data)) if data.is::<Self>() => Ok(Some(data.borrow::<Self>()?.clone())),
            Some(_) => Arguments::expected(position, "reading buffer"),
        }
    }

    fn column(&self, field: Field) -> Column {
        Column { contents: self.contents.clone(), field }
    }

    fn member(&self, lua: &Lua, name: &str) -> mlua::Result<Value> {
        let (capacity, count, start) = {
            let mut contents = self.contents.borrow_mut();
            if let Some(option) = contents.option(name) {
                return Ok(Value::Number(f64::from(*option)));
            }
            (contents.capacity, contents.entries.len(), contents.entries.first().map(|first| first.time))
        };
        let collects = |name| self.contents.borrow_mut().option(name).is_some_and(|option| *option);
        let field = match name {
            "n" | "endindex" => return lua.pack(count),
            "startindex" => return lua.pack(count.min(1)),
            "capacity" => return lua.pack(capacity),
            "basetimestamp" => return lua.pack(start.unwrap_or(0.0)),
            "clear" | "clearcache" => {
                let (contents, empties) = (self.contents.clone(), name == "clear");
                return lua.pack(lua.create_function(move |_, ()| {
                    let mut contents = contents.borrow_mut();
                    contents.clear_cache();
                    if empties {
                        contents.entries.clear();
                    }
                    Ok(())
                })?);
            }
            "sourcevalues" if !collects("collectsourcevalues") => return Ok(Value::Nil),
            "timestamps" if !collects("collecttimestamps") => return Ok(Value::Nil),
            "readings" => Field::Readings,
            "sourcevalues" => Field::SourceValues,
            "timestamps" | "relativetimestamps" => Field::Timestamps,
            "statuses" | "sourcestatuses" => Field::Statuses,
            "measureranges" => Field::MeasureRanges,
            "sourceranges" => Field::SourceRanges,
            _ => return Err(mlua::Error::runtime(format!("a reading buffer has no attribute `{name}'"))),
        };
        lua.pack(face(
            lua,
            lua.create_userdata(self.column(field))?,
            "synchronous_table",
            [&[], &[], &["getreading"]],
        )?)
    }

    fn set_option(&self, name: &str, value: &Value) -> mlua::Result<()> {
        let mut contents = self.contents.borrow_mut();
        let is_empty = contents.entries.is_empty();
        let (Some(option), Some(value)) = (contents.option(name), as_number(value)) else {
            return Err(mlua::Error::runtime(format!("cannot set `{name}' of a reading buffer to that")));
        };
        self.context.report(flag(value).and_then(|value| {
            if value != *option && !is_empty {
                return refuse(-221, format!("Settings conflict: {name} needs an empty buffer"));
            }
            *option = value;
            Ok(())
        }));
        Ok(())
    }
}

impl Column {
    /// A buffer stands for its readings.
    pub fn of(value: &Value) -> Option<Self> {
        let data = handle(value)?;
        let readings = data.borrow::<Buffer>().map(|buffer| buffer.column(Field::Readings));
        readings.or_else(|_| data.borrow::<Self>().map(|column| column.clone())).ok()
    }

    pub fn len(&self) -> usize {
        self.contents.borrow().entries.len()
    }

    /// Counts from 1.
    pub fn get(&self, index: usize) -> Option<f64> {
        let Contents { entries, cache, .. } = &mut *self.contents.borrow_mut();
        let entry = entries.get(index.checked_sub(1)?)?;
        Some(match self.field {
            Field::Readings => {
                cache.extend(entries[..index].iter().skip(cache.len()).map(|entry| entry.reading));
                cache[index - 1]
            }
            Field::SourceValues => entry.source_value,
            Field::Timestamps => entry.time - entries[0].time,
            Field::Statuses => entry.status.into(),
            Field::MeasureRanges => entry.measure_range,
            Field::SourceRanges => entry.source_range,
        })
    }
}

impl UserData for Buffer {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method(MetaMethod::Index, |lua, buffer, key: Value| match as_number(&key) {
            Some(index) => lua.pack(buffer.column(Field::Readings).get(index as usize)),
            None => buffer.member(lua, &key.to_string()?),
        });
        methods.add_meta_method(MetaMethod::NewIndex, |_, buffer, (name, value): (String, Value)| {
            buffer.set_option(&name, &value)
        });
    }
}

impl UserData for Column {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method(MetaMethod::Index, |lua, column, key: Value| match as_number(&key) {
            Some(index) => lua.pack(column.get(index as usize)),
            None if key.to_string()? == "n" => lua.pack(column.len()),
            None if key.to_string()? == "getreading" => {
                let column = column.clone();
                lua.pack(lua.create_function(move |_, index: f64| Ok(column.get(index as usize)))?)
            }
            None => Err(mlua::Error::runtime("a buffer's column has only numbered items")),
        });
    }
}
