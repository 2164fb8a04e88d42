//! Files of named values: global data (`.gdf`), probe cards (`.pcf`), test structures (`.tsf`) and parameter
//! sets (`.psf`).

use crate::LineError;
use crate::records::{Document, HeaderIs, Record, first_field, fitting, integer, unquote};
use crate::{Report, Scalar, Value};

/// The size of a data pool name, with its terminator.
const NAME_SIZE: usize = 64;

#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    /// `device.name` in a test structure and `set.name` in a parameter set.
    pub name: String,
    pub value: Value,
    pub line: usize,
}

/// A parameter set's value, which only calls of `module` see.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    pub module: String,
    pub item: Item,
}

pub(crate) fn item(record: &Record) -> Result<Item, LineError> {
    let (name, typed) = record.key_value();
    if name.is_empty() || typed.is_empty() {
        return Err(LineError::expected("`name,TYPE,value`", record.text));
    }
    Ok(Item { name: fitting(name, "the name", NAME_SIZE)?, value: Value::parse(typed)?, line: record.line })
}

fn pin(record: &Record) -> Result<Item, LineError> {
    match record.fields()[..] {
        [name, pin] if !name.is_empty() => Ok(Item {
            name: fitting(name, "the name", NAME_SIZE)?,
            value: Value::Number(Scalar::Int, integer(pin, "a pin")?.into()),
            line: record.line,
        }),
        _ => item(record),
    }
}

fn records<'a>(text: &'a str, report: &mut Report) -> Vec<Record<'a>> {
    Document::parse(text, HeaderIs::Optional, report).only_section(&["id"], report)
}

pub fn parse_global_data(text: &str, report: &mut Report) -> Vec<Item> {
    records(text, report).iter().filter_map(|record| report.check(record.line, item(record))).collect()
}

pub fn parse_probe_card(text: &str, report: &mut Report) -> Vec<Item> {
    records(text, report).iter().filter_map(|record| report.check(record.line, pin(record))).collect()
}

/// The name on a line such as `Device,r1`.
fn heading<'a>(record: &Record<'a>, keyword: &str) -> Option<&'a str> {
    let (key, rest) = record.key_value();
    (key.eq_ignore_ascii_case(keyword) && first_field(rest).1.is_empty()).then(|| unquote(rest))
}

fn member(record: &Record, group: Option<&str>, keyword: &str) -> Result<Item, LineError> {
    let group = group.ok_or_else(|| LineError::unopened("a value", &format!("{keyword},name")))?;
    let item = item(record)?;
    Ok(Item { name: fitting(&format!("{group}.{}", item.name), "the name", 2 * NAME_SIZE)?, ..item })
}

pub fn parse_test_structure(text: &str, report: &mut Report) -> Vec<Item> {
    let (mut device, mut items) = (None, Vec::new());
    for record in records(text, report) {
        match heading(&record, "Device") {
            Some(name) => device = Some(name),
            None => items.extend(report.check(record.line, member(&record, device, "Device"))),
        }
    }
    items
}

pub fn parse_parameter_sets(text: &str, report: &mut Report) -> Vec<Parameter> {
    let (mut module, mut set, mut parameters) = (None, None, Vec::new());
    for record in records(text, report) {
        if let Some(name) = heading(&record, "Module") {
            (module, set) = (report.check(record.line, fitting(name, "the module", 2 * NAME_SIZE)), None);
        } else if let Some(name) = heading(&record, "Set") {
            set = Some(name);
        } else if let Some(module) = &module {
            let item = report.check(record.line, member(&record, set, "Set"));
            parameters.extend(item.map(|item| Parameter { module: module.clone(), item }));
        } else {
            report.error(record.line, "a value needs a `Module,name` line before it");
        }
    }
    parameters
}
