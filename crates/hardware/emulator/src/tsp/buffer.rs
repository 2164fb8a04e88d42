//! Reading buffers.

use mlua::{Lua, MetaMethod, UserData, UserDataMethods, Value};

use super::binding::{Arguments, Outcome, Shared, as_number, bounded, flag, shared};
use crate::device::Context;
use crate::status::{Verdict, refuse};

pub(super) const DEDICATED_CAPACITY: usize = 149_789;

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

    /// A full buffer discards the reading.
    pub fn push(&mut self, entry: Entry) {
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

    pub fn of_size(context: &Context, size: f64) -> Verdict<Self> {
        bounded(size, [1.0, 1e6]).map(|size| Self::new(context, size as usize))
    }

    /// The buffer at a position of the arguments, if one is given there.
    pub fn argument(arguments: &Arguments, position: usize) -> Outcome<Option<Self>> {
        match arguments.get(position) {
            None => Ok(None),
            Some(Value::UserData(data)) if data.is::<Self>() => Ok(Some(data.borrow::<Self>()?.clone())),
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
            "n" => return lua.pack(count),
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
            "timestamps" => Field::Timestamps,
            "statuses" => Field::Statuses,
            "measureranges" => Field::MeasureRanges,
            "sourceranges" => Field::SourceRanges,
            _ => return Err(mlua::Error::runtime(format!("a reading buffer has no attribute `{name}'"))),
        };
        lua.pack(self.column(field))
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
        let data = value.as_userdata()?;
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
        methods.add_meta_method(MetaMethod::Index, |_, column, key: Value| match as_number(&key) {
            Some(index) => Ok(column.get(index as usize)),
            None if key.to_string()? == "n" => Ok(Some(column.len() as f64)),
            None => Err(mlua::Error::runtime("a buffer's column has only numbered items")),
        });
    }
}
