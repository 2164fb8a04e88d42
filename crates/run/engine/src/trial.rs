//! `kte call`: runs one module or macro, and prints what it gives.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use lpt_kdf::{NOT_MEASURED, Special};
use lpt_plan::ktm::Plot;
use lpt_plan::{FileKind, Scalar};

use crate::lot::{default_directories, with_session};
use crate::messages::{Channel, duration, print};
use crate::native::View;
use crate::options::Options;
use crate::plan::macros::Test;
use crate::plan::{Loader, Named};
use crate::program::{Frame, Outcome, Style};
use crate::{FAILED, Host, REFUSED, faults};

/// An output with more than one element.
pub struct Series {
    pub name: String,
    pub values: Vec<f64>,
    pub plot: Plot,
}

/// Runs `call` of the library `target`, or with no call the macro file `target`. Returns an exit status and
/// the arrays among the outputs.
pub fn run(host: &'static dyn Host, target: &str, call: Option<&str>) -> (i32, Vec<Series>) {
    let mut loader = Loader::new(host);
    let test = match call {
        Some(call) => {
            Some(Arc::new(loader.statement(target, call.trim(), Path::new("call"), 0, Style::Trial)))
        }
        None => load_macro(&mut loader, target),
    };
    let (0, Some(test)) = (loader.report_faults(), test) else { return (REFUSED, Vec::new()) };
    default_directories(&test.program.file);
    let opened = Options::default().module_timeout().and_then(|timeout| faults::open_tester(host, timeout));
    if let Err(cause) = opened.and_then(|()| go_to_subsite(&mut loader, &test)) {
        Channel::Error.insist(cause);
        faults::complete();
        return (REFUSED, Vec::new());
    }
    let (start, mut frame) = (host.seconds(), Frame::default());
    let outcome = test.program.run(&mut frame);
    let (seconds, reset) = (host.seconds() - start, host.reset());
    faults::complete();
    let failure = match outcome {
        Outcome::Done => reset.err(),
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
fn go_to_subsite(loader: &mut Loader, test: &Test) -> Result<(), String> {
    let file = &test.program.file;
    let name = test.source.wafer.as_ref().map(|wafer| &wafer.name);
    let name = name.filter(|name| {
        loader.host.is_simulated() && lpt_plan::find(FileKind::WaferDescription, name, Some(file)).is_ok()
    });
    let Some(wafer) = name.and_then(|name| loader.description(Named::beside(name, file))) else {
        return Ok(());
    };
    let Some((x, y)) = wafer.subsite_offset(None, test.subsite()).filter(|&offset| offset != (0.0, 0.0))
    else {
        return Ok(());
    };
    let moved = with_session(loader.host, |prober| {
        prober.set_units(wafer.units)?;
        prober.set_quadrant(wafer.axis)?;
        prober.move_to_subsite(x.into(), y.into())
    });
    moved.map_err(|error| error.to_string())
}

fn number(value: f64, scalar: Scalar) -> String {
    match (Special::of(value), scalar) {
        (Some(special), _) => format!("{value:.0e} ({})", special.cause()),
        (None, Scalar::Float | Scalar::Double) => format!("{value:.6e}"),
        (None, _) => value.to_string(),
    }
}

/// Single values as `name = value`, then the arrays side by side.
fn describe(test: &Test, frame: &Frame) -> (String, Vec<Series>) {
    let (mut text, mut arrays, mut columns) = (String::new(), Vec::new(), Vec::new());
    for (index, variable) in
        test.program.variables.iter().enumerate().filter(|(_, variable)| variable.is_result)
    {
        let view: View = frame.variable(index);
        let mut values: Vec<f64> = view.values().collect();
        if test.program.open_ended.contains(&index) {
            let is_set = |value: &f64| *value as f32 != NOT_MEASURED as f32;
            values.truncate(values.iter().rposition(is_set).map_or(1, |last| last + 1));
        }
        let _ = match values[..] {
            _ if view.scalar == Scalar::Char => writeln!(text, "{} = {:?}", variable.name, view.text()),
            [value] => writeln!(text, "{} = {}", variable.name, number(value, view.scalar)),
            _ => {
                let cells = values.iter().map(|&value| number(value, view.scalar));
                columns.push([variable.name.clone()].into_iter().chain(cells).collect::<Vec<_>>());
                arrays.push(Series { name: variable.name.clone(), values, plot: variable.plot });
                Ok(())
            }
        };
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
