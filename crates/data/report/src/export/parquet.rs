//! Parquet: the CSV's rows with types, and the header fields that tell lots apart in a query.

use std::collections::HashMap;
use std::sync::Arc;

use lpt_kdf::Header;
use lpt_kdf::judge::Measurement;
use parquet::basic::Compression;
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use super::rows;
use crate::output::Sink;
use crate::{Lot, Result, SIMULATED, unfinished_notice};

/// Memory holds one group of rows at a time.
const GROUP_ROWS: usize = 1 << 17;

/// In the order in which `Group::write` fills it.
const SCHEMA: &str = "message results {
    optional binary lot (STRING);
    optional binary wafer (STRING);
    optional binary site (STRING);
    optional double x;
    optional double y;
    optional binary param (STRING);
    optional double value;
    optional binary units (STRING);
    optional double spec_low;
    optional double spec_high;
    optional binary status (STRING);
    optional binary special (STRING);
    optional binary split (STRING);
    optional int32 cassette;
    optional int32 slot;
    optional boolean simulated;
    optional binary process (STRING);
    optional binary device (STRING);
    optional binary test_name (STRING);
    optional binary system (STRING);
    optional int64 start_time (TIMESTAMP(MILLIS,false));
    optional int32 test;
    optional boolean superseded;
    optional binary die_status (STRING);
    optional binary gap (STRING);
    optional boolean unfinished;
}";

struct LotCells {
    header: Header,
    start_millis: Option<i64>,
    is_unfinished: bool,
}

struct DieCells {
    wafer: ByteArray,
    split: Option<ByteArray>,
    cassette: i32,
    slot: i32,
    site: ByteArray,
    x: f64,
    y: f64,
    test: i32,
    status: Option<ByteArray>,
    gap: Option<ByteArray>,
}

struct ParameterCells {
    id: ByteArray,
    units: Option<ByteArray>,
    low: Option<f64>,
    high: Option<f64>,
}

struct Row {
    die: usize,
    parameter: usize,
    value: f64,
    status: Option<&'static str>,
    special: Option<&'static str>,
    is_superseded: bool,
}

#[derive(Default)]
struct Group {
    dies: Vec<DieCells>,
    parameters: Vec<ParameterCells>,
    /// From a parameter's index to its place in `parameters`.
    places: HashMap<usize, usize>,
    rows: Vec<Row>,
}

fn unless_blank(text: &str) -> Option<ByteArray> {
    (!text.is_empty()).then(|| text.into())
}

impl Group {
    fn add(&mut self, rows::Row { result, begins_site, is_superseded, die_status }: rows::Row) {
        let Measurement { wafer, site, test, gap, parameter, value, verdict } = result;
        if begins_site || self.dies.is_empty() {
            self.dies.push(DieCells {
                wafer: wafer.id.as_str().into(),
                split: unless_blank(&wafer.split),
                cassette: wafer.boat,
                slot: wafer.slot,
                site: site.id.as_str().into(),
                x: lpt_kdf::number::widen(site.column),
                y: lpt_kdf::number::widen(site.row),
                test: test.number as i32,
                status: die_status.map(Into::into),
                gap: gap.map(|why| why.gap.name().into()),
            });
        }
        let place = *self.places.entry(parameter.index).or_insert_with(|| {
            let (id, units) = (parameter.id.as_str().into(), unless_blank(parameter.units()));
            self.parameters.push(ParameterCells { id, units, low: parameter.low, high: parameter.high });
            self.parameters.len() - 1
        });
        let (status, special) = (verdict.status(), verdict.special());
        self.rows.push(Row {
            die: self.dies.len() - 1,
            parameter: place,
            value,
            status,
            special,
            is_superseded,
        });
    }

    fn write(self, file: &mut SerializedFileWriter<Sink>, lot: &LotCells) -> Result<()> {
        let header = &lot.header;
        let mut columns = Columns { group: file.next_row_group()?, rows: &self.rows };
        let die = |row: &Row| &self.dies[row.die];
        let parameter = |row: &Row| &self.parameters[row.parameter];
        columns.constant(&header.id)?;
        columns.next::<ByteArrayType>(|row| Some(die(row).wafer.clone()))?;
        columns.next::<ByteArrayType>(|row| Some(die(row).site.clone()))?;
        columns.next::<DoubleType>(|row| Some(die(row).x))?;
        columns.next::<DoubleType>(|row| Some(die(row).y))?;
        columns.next::<ByteArrayType>(|row| Some(parameter(row).id.clone()))?;
        columns.next::<DoubleType>(|row| Some(row.value))?;
        columns.next::<ByteArrayType>(|row| parameter(row).units.clone())?;
        columns.next::<DoubleType>(|row| parameter(row).low)?;
        columns.next::<DoubleType>(|row| parameter(row).high)?;
        columns.next::<ByteArrayType>(|row| row.status.map(Into::into))?;
        columns.next::<ByteArrayType>(|row| row.special.map(Into::into))?;
        columns.next::<ByteArrayType>(|row| die(row).split.clone())?;
        columns.next::<Int32Type>(|row| Some(die(row).cassette))?;
        columns.next::<Int32Type>(|row| Some(die(row).slot))?;
        columns.next::<BoolType>(|_| Some(header.simulated))?;
        for text in [&header.process, &header.device, &header.test_name, &header.system] {
            columns.constant(text)?;
        }
        columns.next::<Int64Type>(|_| lot.start_millis)?;
        columns.next::<Int32Type>(|row| Some(die(row).test))?;
        columns.next::<BoolType>(|row| Some(row.is_superseded))?;
        columns.next::<ByteArrayType>(|row| die(row).status.clone())?;
        columns.next::<ByteArrayType>(|row| die(row).gap.clone())?;
        columns.next::<BoolType>(|_| Some(lot.is_unfinished))?;
        columns.group.close()?;
        Ok(())
    }
}

struct Columns<'a, 'out> {
    group: SerializedRowGroupWriter<'a, Sink<'out>>,
    rows: &'a [Row],
}

impl Columns<'_, '_> {
    fn next<T: DataType>(&mut self, cell: impl Fn(&Row) -> Option<T::T>) -> Result<()> {
        let mut column = self.group.next_column()?.expect("SCHEMA has a column for each one written");
        for rows in self.rows.chunks(4096) {
            let mut present = Vec::with_capacity(rows.len());
            let cells = rows.iter().map(&cell).inspect(|cell| present.push(i16::from(cell.is_some())));
            let values: Vec<_> = cells.flatten().collect();
            column.typed::<T>().write_batch(&values, Some(&present), None)?;
        }
        Ok(column.close()?)
    }

    fn constant(&mut self, text: &str) -> Result<()> {
        let cell = unless_blank(text);
        self.next::<ByteArrayType>(|_| cell.clone())
    }
}

pub fn write(lot: &mut Lot, out: Sink) -> Result<()> {
    let (preview, header) = (lot.preview()?, lot.header().clone());
    let fields =
        header.fields().into_iter().map(|(_, name, value)| KeyValue::new(name.replace(' ', "_"), value));
    let notice = header.simulated.then(|| KeyValue::new("notice".to_owned(), SIMULATED.to_owned()));
    let unfinished = preview
        .unfinished
        .as_ref()
        .map(|cause| KeyValue::new("unfinished".to_owned(), unfinished_notice(cause)));
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_key_value_metadata(Some(fields.chain(notice).chain(unfinished).collect()));
    let mut file =
        SerializedFileWriter::new(out, Arc::new(parse_message_type(SCHEMA)?), Arc::new(properties.build()))?;
    let mut group = Group::default();
    let start_millis = lot.start_time().map(|seconds| seconds * 1000);
    let cells = LotCells { header, start_millis, is_unfinished: preview.unfinished.is_some() };
    rows::walk(lot, &preview, |row| {
        group.add(row);
        if group.rows.len() == GROUP_ROWS {
            std::mem::take(&mut group).write(&mut file, &cells)?;
        }
        Ok(())
    })?;
    if !group.rows.is_empty() {
        group.write(&mut file, &cells)?;
    }
    file.close()?;
    Ok(())
}
