//! `kte call`: runs one module or macro, and prints what it gives.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use lpt_kdf::{NOT_MEASURED, Special};
use lpt_lot::Outcome;
use lpt_macros::{Frame, Style, Test};
use lpt_plan::ktm::Plot;
use lpt_plan::{FileKind, Scalar};

use crate::error::Error;
use crate::floor::with_session;
use crate::messages::{Channel, duration, print};
use crate::options::Options;
use crate::plan::{Loader, Named};
use crate::session::Session;
use crate::start::default_directories;
use crate::{FAILED, Host, REFUSED};

/// An output with more than one element.
pub struct Series {
    pub name: String,
    pub values: Vec<f64>,
    pub plot: Plot,
}

/// Runs `call` of the library `target`, or with no call the macro file `target`. Returns an exit status and
/// the arrays among the outputs.
pub fn run(host: &'static dyn Host, target: &str, call: Option<&str>) -> (i32, Vec<Series>) {
    let session = Session::of(host);
    let mut loader = Loader::new(session);
    let test = match call {
        Some(call) => {
            Some(Arc::new(loader.statement(target, call.trim(), Path::new("call"), 0, Style::Trial)))
        }
        None => load_macro(&mut loader, target),
    };
    let (0, Some(test)) = (loader.report_faults(), test) else { return (REFUSED, Vec::new()) };
    default_directories(&test.program.file);
    let opened = Options::default()
        .module_timeout()
        .map_err(Error::Flags)
        .and_then(|timeout| session.open_tester(timeout));
    if let Err(cause) = opened.and_then(|()| go_to_subsite(&mut loader, &test)) {
        Channel::Error.insist(cause);
        lpt_safety::complete();
        return (REFUSED, Vec::new());
    }
    let (start, mut frame) = (host.seconds(), Frame::new(session));
    let outcome = test.program.run(&mut frame);
    let (seconds, reset) = (host.seconds() - start, host.reset().map_err(Error::Reset));
    lpt_safety::complete();
    let failure = match outcome {
        Outcome::Done => host.open().map_err(Error::Tester).and(reset).err().map(|error| error.to_string()),
        Outcome::Abort(module) => Some(format!("{module} returned KI_ABORT")),
        Outcome::Failed(cause) => Some(cause),
    };
    if let Some(cause) = failure {
        Channel::Error.insist(cause);
        return (FAILED, Vec::new());
    }
    let (text, arrays) = describe(&test, &frame);
    let kind = if host.is_simulated() { " (simulated)" } else { "" };
    print(&format!("{text}tester time: {}{kind}", duration(seconds)));
    (0, arrays)
}

/// A macro on its own has no cassette plan to name its global data, so it gets all that lies with it.
fn load_macro(loader: &mut Loader, name: &str) -> Option<Arc<Test>> {
    let named = Named::beside(name, Path::new("kte"));
    let path = lpt_plan::find(FileKind::Macro, name, None).unwrap_or_default();
    let directory = std::env::var_os("KI_KTXE_GDF")
        .map_or_else(|| Path::new(".").join(&path).with_file_name(""), Into::into);
    let files = std::fs::read_dir(directory).into_iter().flatten().flatten();
    let mut globals: Vec<String> =
        files.filter_map(|file| file.path().into_os_string().into_string().ok()).collect();
    globals.retain(|file| FileKind::GlobalData.names(file));
    globals.sort();
    for file in &globals {
        lpt_kui::print(&format!("kte: global data from {file}"));
        loader.load_global_data(Named::beside(file, &path));
    }
    loader.test(named)
}

/// On a simulated wafer, puts the probes on the macro's subsite. A real prober stays where the engineer put it.
fn go_to_subsite(loader: &mut Loader, test: &Test) -> Result<(), Error> {
    let file = &test.program.file;
    let name = test.source.wafer.as_ref().map(|wafer| &wafer.name);
    let name = name.filter(|name| {
        loader.session.host().is_simulated()
            && lpt_plan::find(FileKind::WaferDescription, name, Some(file)).is_ok()
    });
    let Some(wafer) = name.and_then(|name| loader.description(Named::beside(name, file))) else {
        return Ok(());
    };
    let Some((x, y)) = wafer.layout().subsite(test.subsite()).ok().filter(|&offset| offset != (0.0, 0.0))
    else {
        return Ok(());
    };
    let moved = with_session(loader.session.host(), |prober| {
        prober.set_units(wafer.get().units)?;
        prober.set_quadrant(wafer.get().axis)?;
        prober.move_to_subsite(x.into(), y.into())
    });
    Ok(moved?)
}

/// `is_stated` says that a number which looks like an error code is none.
fn number(value: f64, is_whole: bool, is_stated: bool) -> String {
    match Special::of(value).filter(|_| !is_stated) {
        Some(special) => format!("{value:.0e} ({})", special.cause()),
        None if is_whole => value.to_string(),
        None => format!("{value:.6e}"),
    }
}

/// One variable or posted column, as numbers and as text.
struct Output {
    series: Series,
    cells: Vec<String>,
}

fn outputs(test: &Test, frame: &Frame) -> Vec<Output> {
    let mut outputs = Vec::new();
    for (index, variable) in
        test.program.variables.iter().enumerate().filter(|(_, variable)| variable.is_result)
    {
        let view = frame.variable(index);
        let mut values: Vec<f64> = view.values().collect();
        if test.program.open_ended.contains(&index) {
            let is_set = |value: &f64| *value as f32 != NOT_MEASURED as f32;
            values.truncate(values.iter().rposition(is_set).map_or(1, |last| last + 1));
        }
        let is_whole = !matches!(view.scalar(), Scalar::Float | Scalar::Double);
        let cell = |(element, &value): (usize, &f64)| {
            number(value, is_whole, frame.is_stated(index, element, value))
        };
        let (cells, values) = match view.scalar() {
            Scalar::Char => (vec![format!("{:?}", view.text())], Vec::new()),
            _ => (values.iter().enumerate().map(cell).collect(), values),
        };
        outputs.push(Output {
            series: Series { name: variable.name.clone(), values, plot: variable.plot },
            cells,
        });
    }
    for column in frame.posted() {
        let numbers = column.numbers.iter().map(|&value| number(value, column.is_whole, false));
        let cells = numbers.chain(column.texts.iter().map(|text| format!("{text:?}"))).collect();
        // The whole column stands for an output of its name that it did not fit.
        outputs.retain(|output| output.series.name != column.name);
        outputs.push(Output {
            series: Series { name: column.name, values: column.numbers, plot: Plot::default() },
            cells,
        });
    }
    outputs
}

/// Single values as `name = value`, then the arrays side by side.
fn describe(test: &Test, frame: &Frame) -> (String, Vec<Series>) {
    let (mut text, mut arrays, mut columns) = (String::new(), Vec::new(), Vec::new());
    for Output { series, cells } in outputs(test, frame) {
        if let [only] = &cells[..] {
            let _ = writeln!(text, "{} = {only}", series.name);
        } else {
            columns.push([series.name.clone()].into_iter().chain(cells).collect::<Vec<_>>());
            arrays.extend((series.values.len() > 1).then_some(series));
        }
    }
    for row in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let index = row.checked_sub(1).map(|index| index.to_string()).unwrap_or_default();
        let cells: String = columns
            .iter()
            .map(|column| format!("  {:>14}", column.get(row).map_or("", String::as_str)))
            .collect();
        let _ = writeln!(text, "{index:>5}{}", cells.trim_end());
    }
    (text, arrays)
}
