//! The columns of results that modules post, kept until whoever called the module takes them.

use std::ffi::{c_char, c_int};

use lpt_instrument::Code;
use lpt_macros::Column;
use lpt_tester::{Call, CardCall, ScanEntry, Sink};
use parking_lot::Mutex;

use crate::boundary::{guard, text};
use crate::lptlib::glue::{Cursor, Target, scan_into};
use crate::state::tester;

/// The most that a module may post to one column.
const MOST_ROWS: usize = 65_535;
const MOST_COLUMNS: usize = 4096;

pub(super) enum Posted {
    Real(f64),
    Integer(i64),
    Text(String),
}

/// A channel whose readings `pulse_measrt` sends to columns: those of its voltage, current, time and status.
struct Diverted {
    id: c_int,
    channel: c_int,
    names: [String; 4],
}

struct Store {
    columns: Vec<Column>,
    /// For the next test, and of the running one.
    waiting: Vec<Diverted>,
    running: Vec<Diverted>,
}

/// Taken after the tester's lock, or alone.
static STORE: Mutex<Store> =
    Mutex::new(Store { columns: Vec::new(), waiting: Vec::new(), running: Vec::new() });

/// Appends as many of the values as keep the column within `most`, and tells whether that was all.
fn append(name: &str, values: impl ExactSizeIterator<Item = Posted>, most: usize) -> bool {
    let columns = &mut STORE.lock().columns;
    let index = columns.iter().position(|column| column.name == name).unwrap_or(columns.len());
    if index == columns.len() && index < MOST_COLUMNS && values.len() > 0 {
        columns.push(Column { name: name.to_owned(), is_whole: true, ..Column::default() });
    }
    let Some(column) = columns.get_mut(index) else { return values.len() == 0 };
    let (room, count) = (most.saturating_sub(column.numbers.len() + column.texts.len()), values.len());
    for value in values.take(room) {
        column.is_whole &= !matches!(value, Posted::Real(_));
        match value {
            Posted::Real(number) => column.numbers.push(number),
            Posted::Integer(number) => column.numbers.push(number as f64),
            Posted::Text(text) => column.texts.push(text),
        }
    }
    count <= room
}

/// Returns the status for C.
pub(super) fn post(name: &str, values: impl ExactSizeIterator<Item = Posted>) -> c_int {
    static WARNED: std::sync::Once = std::sync::Once::new();
    if append(name, values, MOST_ROWS) {
        return 0;
    }
    WARNED.call_once(|| log::warn!("values for `{name}` are lost: a module may post {MOST_ROWS} rows to each of {MOST_COLUMNS} columns"));
    -(Code::TooManyPoints as c_int)
}

pub(super) fn divert(id: c_int, channel: c_int, names: [String; 4]) {
    let waiting = &mut STORE.lock().waiting;
    waiting.retain(|other| (other.id, other.channel) != (id, channel));
    waiting.push(Diverted { id, channel, names });
}

pub(super) fn start_real_time() {
    let store = &mut *STORE.lock();
    store.running = std::mem::take(&mut store.waiting);
}

/// Posts the diverted readings of a test that is over.
pub(super) fn collect_real_time() {
    let running = std::mem::take(&mut STORE.lock().running);
    for Diverted { id, channel, names } in running {
        let mut tester = tester();
        let outcome = tester.call(Call::Card(CardCall::FetchRealTime { id, channel }));
        for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let posted =
                |&value: &f64| if index == 3 { Posted::Integer(value as i64) } else { Posted::Real(value) };
            append(name, outcome.array(index).iter().map(posted), usize::MAX);
        }
    }
}

/// For the calls that discard a card's readings, since a module need not have polled its test to the end.
pub fn rescue_real_time() {
    if !STORE.lock().running.is_empty() {
        guard(collect_real_time);
    }
}

/// Everything posted since the last call: columns in the order of their first use. It first waits for a test whose
/// readings are diverted, so the tester must not be locked.
pub fn take() -> Vec<Column> {
    if !STORE.lock().running.is_empty() {
        while tester().call(Call::Card(CardCall::Status {})).value(0) == 1.0 {}
        collect_real_time();
    }
    std::mem::take(&mut STORE.lock().columns)
}

/// A scan array whose values also go to a column.
struct Posting(Cursor, String);

impl Sink for Posting {
    fn append(&mut self, values: &[f64]) {
        self.0.append(values);
        if !self.1.is_empty() {
            post(&self.1, values.iter().copied().map(Posted::Real));
        }
    }

    fn address(&self) -> usize {
        self.0.address()
    }
}

/// # Safety
/// As for [`crate::lptlib::glue::scan`], and each name is null or a string.
pub(super) unsafe fn scan_and_post<const N: usize>(
    entry: ScanEntry,
    targets: [Target<f64>; N],
    names: [*mut c_char; N],
) -> c_int {
    // SAFETY: the caller's promise.
    let mut names = names.map(|name| unsafe { text(name) }.unwrap_or_default()).into_iter();
    scan_into(entry, targets, |(start, _)| {
        // SAFETY: the caller's promise.
        Box::new(Posting(unsafe { Cursor::new(start) }, names.next().unwrap_or_default()))
    })
}
