//! `kte call`.

use std::error::Error;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{ptr, slice};

use lpt_cdecl::KultPath;
use lpt_cli::{FAILURE, Outcome};
use lpt_kult::Message;
use lpt_plan::{Faults, FileKind};
use lpt_report::plot::{self, Series};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kte call mylib 'resistance(1, 2)'          the other arguments take their defaults
  kte call mylib 'iv_curve(vmax=0.7)' --plot
  kte call parlib 'res(1, 2, -1, 1e-3)'
  kte call plans/devices.ktm")]
pub struct Arguments {
    /// A user library, parlib, hvlib or lptlib; or a .ktm file
    #[arg(value_name = "LIB|MACRO")]
    target: String,
    /// The call, as in 'module(1, 2, name=3)'. Outputs may be left out
    call: Option<String>,
    /// Draws the output arrays in the terminal, or into an .svg or .html file
    #[arg(long, value_name = "FILE")]
    plot: Option<Option<PathBuf>>,
    /// The array for the horizontal axis, or `index` [default: the macro's PLOT_X, or the first of several]
    #[arg(short = 'x', long, value_name = "ARRAY", requires = "plot")]
    x_axis: Option<String>,
    /// Runs the libraries as they were last built, without building what has changed
    #[arg(long)]
    no_build: bool,
}

struct Array {
    name: String,
    values: Vec<f64>,
    axis: c_int,
}

const OWN_LIBRARIES: [(&str, &str); 3] =
    [("parlib", "parlib_proto.h"), ("hvlib", "HVLib_proto.h"), ("lptlib", "lptdef.h")];
const X_AXIS: c_int = 1;
const Y_AXIS: c_int = 2;

type OnArray = unsafe extern "C" fn(*mut c_void, *const c_char, *const f64, c_int, c_int);
type Entry = unsafe extern "C" fn(*const c_char, *const c_char, Option<OnArray>, *mut c_void) -> c_int;

unsafe extern "C" fn keep_array(
    context: *mut c_void,
    name: *const c_char,
    values: *const f64,
    count: c_int,
    axis: c_int,
) {
    // SAFETY: the engine hands back our vector, with a C string and `count` values.
    let (arrays, name, values) = unsafe {
        (
            &mut *context.cast::<Vec<Array>>(),
            CStr::from_ptr(name),
            slice::from_raw_parts(values, count as usize),
        )
    };
    arrays.push(Array { name: name.to_string_lossy().into_owned(), values: values.to_vec(), axis });
}

/// The libraries that a macro names. The engine reports a macro that cannot be read.
fn libraries_of(name: &str) -> Vec<String> {
    let path = lpt_plan::find(FileKind::Macro, name, None).unwrap_or_default();
    let text = lpt_text::read(&path, lpt_plan::MAX_FILE_BYTES).unwrap_or_default();
    let parsed = lpt_plan::ktm::parse(&text, &mut Faults::default().in_file(&path));
    parsed.libraries.into_iter().map(|library| library.name).collect()
}

/// Builds what the call needs, so that an edit is never tried with the old code.
fn bring_up_to_date(path: &KultPath, mut names: Vec<String>) -> Result<bool, Box<dyn Error>> {
    names.retain(|name| path.has_sources(name));
    let report = |message| {
        if !matches!(message, Message::Command(_) | Message::UpToDate { .. }) {
            eprintln!("{message}");
        }
    };
    Ok(names.is_empty() || super::build::build(path, &names, false, &report)?)
}

pub fn run(arguments: Arguments) -> Outcome {
    let is_drawable = |file: &PathBuf| {
        file.extension()
            .is_some_and(|found| ["svg", "html"].iter().any(|known| found.eq_ignore_ascii_case(known)))
    };
    if let Some(file) = arguments.plot.iter().flatten().find(|file| !is_drawable(file)) {
        let file = file.display();
        return Err(
            format!("cannot plot into `{file}`: name an .svg or .html file, or put --plot last").into()
        );
    }
    let path = KultPath::from_env();
    let is_library = arguments.call.is_some() || path.names().contains(&arguments.target);
    let own = OWN_LIBRARIES.iter().find(|(name, _)| name.eq_ignore_ascii_case(&arguments.target));
    if let Some((name, header)) = own.filter(|_| !is_library) {
        return Err(format!("name a routine of `{name}` to call; {header} declares them").into());
    }
    let libraries = if is_library { vec![arguments.target.clone()] } else { libraries_of(&arguments.target) };
    if !arguments.no_build && !bring_up_to_date(&path, libraries)? {
        return Ok(ExitCode::from(FAILURE));
    }
    if is_library && arguments.call.is_none() {
        let modules = path.find(&arguments.target)?.prototypes()?.signatures;
        let list: String = modules.values().map(|module| format!("\n  {module}")).collect();
        return Err(format!("name a module of `{}` to call:{list}", arguments.target).into());
    }

    let target = CString::new(arguments.target.as_str())?;
    let call = arguments.call.as_deref().map(CString::new).transpose()?;
    let mut arrays: Vec<Array> = Vec::new();
    // SAFETY: `Entry` is this export's type, and the strings and the vector outlive the call.
    let status = unsafe {
        let entry = lpt_cli::library::load()?.get::<Entry>(b"lpt_ktxe_call")?;
        let on_array = arguments.plot.is_some().then_some(keep_array as OnArray);
        entry(
            target.as_ptr(),
            call.as_deref().map_or(ptr::null(), CStr::as_ptr),
            on_array,
            (&raw mut arrays).cast(),
        )
    };
    if let Some(file) = arguments.plot.as_ref().filter(|_| status == 0 || !arrays.is_empty()) {
        let title = arguments.call.as_ref().unwrap_or(&arguments.target);
        draw(title, &arrays, arguments.x_axis.as_deref(), file.as_deref())?;
    }
    Ok(ExitCode::from(u8::try_from(status).unwrap_or(FAILURE)))
}

fn horizontal<'a>(arrays: &'a [Array], chosen: Option<&str>) -> Result<Option<&'a Array>, String> {
    let Some(name) = chosen else {
        let is_table = arrays.len() > 1
            && arrays.iter().all(|array| array.axis == 0 && array.values.len() == arrays[0].values.len());
        return Ok(arrays.iter().find(|array| is_table || array.axis == X_AXIS));
    };
    let found = arrays.iter().find(|array| array.name == name);
    if found.is_none() && name != "index" {
        let names: Vec<_> = arrays.iter().map(|array| array.name.as_str()).collect();
        return Err(format!("there is no output array `{name}`; there are: {}", names.join(", ")));
    }
    Ok(found)
}

fn draw(
    title: &str,
    arrays: &[Array],
    x_axis: Option<&str>,
    file: Option<&Path>,
) -> Result<(), Box<dyn Error>> {
    fn series(array: &Array) -> Series<'_> {
        Series { name: &array.name, values: &array.values }
    }
    let x = horizontal(arrays, x_axis)?;
    let has_marks = arrays.iter().any(|array| array.axis == Y_AXIS);
    let others = arrays.iter().filter(|array| x.is_none_or(|x| !ptr::eq(x, *array)));
    let curves: Vec<_> = others.filter(|array| !has_marks || array.axis == Y_AXIS).map(series).collect();
    if curves.is_empty() {
        return Err(format!("`{title}` has no output array to plot").into());
    }
    let x = x.map(series);
    match file {
        Some(file) => plot::write(file, title, &curves, x.as_ref())
            .map_err(|error| format!("{}: {error}", file.display()))?,
        None => io::stdout().write_all(plot::terminal(title, &curves, x.as_ref()).as_bytes())?,
    }
    Ok(())
}
