//! `print`, `printnumber`, `printbuffer` and `format`.

use mlua::Value;

use super::binding::{Arguments, Binder, Outcome, as_number, bounded, flag, nothing, one_of};
use super::buffer::Column;
use crate::numbers::{exponential, push_binary};

const ASCII: u8 = 1;
const REAL64: u8 = 3;

pub(super) struct Format {
    data: u8,
    is_little_endian: bool,
    /// 0 leaves it to the instrument.
    digits: usize,
    has_automatic_digits: bool,
}

impl Format {
    pub fn new(has_automatic_digits: bool) -> Self {
        let digits = if has_automatic_digits { 0 } else { 6 };
        Self { data: ASCII, is_little_endian: true, digits, has_automatic_digits }
    }

    fn number(&self, value: f64) -> String {
        match self.digits {
            0 if value.fract() == 0.0 && value.abs() < 1e9 => (value + 0.0).to_string(),
            0 => exponential(value, 9),
            digits => exponential(value, digits - 1),
        }
    }

    fn line(&self, arguments: &Arguments) -> Outcome<Vec<u8>> {
        let mut fields = Vec::new();
        for value in &arguments.values {
            fields.push(match (as_number(value), value) {
                (Some(number), _) => self.number(number).into_bytes(),
                (_, Value::String(text)) => text.as_bytes().to_vec(),
                _ => value.to_string()?.into_bytes(),
            });
        }
        Ok(fields.join(&b'\t'))
    }

    /// A binary block has no length: the host must know how many values it asked for.
    fn block(&self, values: Vec<f64>) -> Vec<u8> {
        if self.data == ASCII {
            return values
                .into_iter()
                .map(|value| self.number(value))
                .collect::<Vec<_>>()
                .join(", ")
                .into_bytes();
        }
        let mut bytes = b"#0".to_vec();
        for value in values {
            push_binary(&mut bytes, value, self.data == REAL64, self.is_little_endian);
        }
        bytes
    }
}

/// The items that `printbuffer` is asked for, with the tables interleaved.
fn buffer_items(arguments: &Arguments) -> Outcome<Vec<f64>> {
    let (first, mut last) = (arguments.number(0)?.max(1.0) as usize, arguments.number(1)? as usize);
    let mut sources: Vec<Box<dyn Fn(usize) -> Option<f64>>> = Vec::new();
    for position in 2..arguments.values.len().max(3) {
        match arguments.get(position).map(|value| (Column::of(value), value)) {
            Some((Some(column), _)) => {
                last = last.min(column.len());
                sources.push(Box::new(move |index| column.get(index)));
            }
            Some((_, Value::Table(table))) => {
                last = last.min(table.raw_len());
                sources.push(Box::new(|index| as_number(&table.raw_get(index).ok()?)));
            }
            _ => return Arguments::expected(position, "table or reading buffer"),
        }
    }
    let items = (first..=last).flat_map(|index| sources.iter().map(move |source| source(index)));
    items.collect::<Option<_>>().map_or_else(|| Arguments::expected(2, "table of numbers"), Ok)
}

pub(super) fn bind(node: &Binder<Format>) -> mlua::Result<()> {
    let printer = |name: &str, render: fn(&Format, &Arguments) -> Outcome<Vec<u8>>| {
        let port = node.context.port.clone();
        let print = node.closure(move |format, arguments| {
            port.reply(render(format, &arguments)?);
            nothing()
        })?;
        node.lua.globals().set(name, print)
    };
    printer("print", Format::line)?;
    printer("printbuffer", |format, arguments| Ok(format.block(buffer_items(arguments)?)))?;
    printer("printnumber", |format, arguments| {
        let values = (0..arguments.values.len().max(1)).map(|position| arguments.number(position));
        Ok(format.block(values.collect::<Outcome<_>>()?))
    })?;
    #[rustfmt::skip]
    node.constants(&[
        ("format.ASCII", 1), ("format.SREAL", 2), ("format.REAL32", 2), ("format.REAL", 3), ("format.REAL64", 3),
        ("format.DREAL", 3), ("format.NORMAL", 0), ("format.BIGENDIAN", 0), ("format.NETWORK", 0),
        ("format.SWAPPED", 1), ("format.LITTLEENDIAN", 1),
    ])?;
    node.attribute(
        "format.data",
        |format| format.data.into(),
        |format, value| one_of(value, &[1, 2, 3]).map(|data| format.data = data),
    )?;
    node.attribute(
        "format.byteorder",
        |format| format.is_little_endian.into(),
        |format, value| flag(value).map(|order| format.is_little_endian = order),
    )?;
    node.attribute(
        "format.asciiprecision",
        |format| format.digits as f64,
        |format, value| {
            let span = [f64::from(!format.has_automatic_digits), 16.0];
            bounded(value.round(), span).map(|digits| format.digits = digits as usize)
        },
    )
}
