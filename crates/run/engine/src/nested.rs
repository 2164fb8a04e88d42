//! Macros and statements that a module asks the engine to run.

use std::path::Path;
use std::sync::Arc;

use lpt_lot::Outcome;
use lpt_macros::{Frame, Style, Test};
use lpt_modules::constants::*;
use lpt_modules::items;
use lpt_modules::mirror::results::give_away;
use lpt_modules::types::result_list_t;
use lpt_plan::FileKind;
use lpt_plan::ktm::{self, Macro};

use crate::Host;
use crate::messages::Channel;
use crate::plan::{Loader, Named};
use crate::session::{Session, count};

#[derive(Default)]
pub(crate) struct Context {
    /// The macros loaded so far, the latest last.
    macros: Vec<Arc<Test>>,
    /// What single statements share: the macro that they may have come from, and the values of their variables.
    statements: Option<(Macro, Frame)>,
}

impl Context {
    pub fn register(&mut self, test: &Arc<Test>) {
        self.macros.retain(|known| known.program.file != test.program.file);
        self.macros.push(test.clone());
    }

    /// A loaded macro by its path, or else by its name with or without directory and extension.
    fn loaded(&self, name: &str) -> Option<Arc<Test>> {
        let path = Path::new(name);
        let by_name = |test: &&Arc<Test>| {
            [test.program.file.file_name(), test.program.file.file_stem()].contains(&path.file_name())
        };
        let by_path = self.macros.iter().find(|test| test.program.file == path);
        by_path.or_else(|| self.macros.iter().rfind(by_name)).cloned()
    }
}

/// A loaded macro's statements, one to a line. Statements run from now on see its variables and constants.
pub fn listing(host: &'static dyn Host, name: &str) -> Option<String> {
    let session = Session::of(host);
    count(&session.nested_runs);
    let mut context = session.nested.lock();
    let test = context.loaded(name)?;
    context.statements = Some((test.source.clone(), Frame::new(session)));
    Some(test.source.listing.clone())
}

/// `ExecTEE`. Returns a macro status and, if `wants_results`, a list whose nodes the caller frees.
pub fn execute(
    host: &'static dyn Host,
    text: &str,
    mode: i32,
    wants_results: bool,
) -> (i32, *mut result_list_t) {
    let session = Session::of(host);
    count(&session.nested_runs);
    let none = std::ptr::null_mut();
    let only_check = mode >= EXECKTXE_KTM_SYNTAX;
    let mut loader = Loader::new(session);
    let (test, mut frame, is_command) = match mode {
        EXECKTXE_COMMAND | EXECKTXE_COMMAND_SYNTAX => {
            let shared = session.nested.lock().statements.take();
            let (context, frame) = shared.unwrap_or_else(|| (Macro::default(), Frame::new(session)));
            (Arc::new(command(&mut loader, text, context)), frame, true)
        }
        EXECKTXE_KTM..=EXECKTXE_KTM_wRESULTS_SYNTAX => match whole_macro(&mut loader, text) {
            Some(test) => (test, Frame::new(session), false),
            None => {
                loader.report_faults();
                return (NO_KTM, none);
            }
        },
        _ => {
            Channel::Error.send(format_args!("ExecTEE has no mode {mode}"));
            return (KTM_FAILED, none);
        }
    };
    let outcome = match loader.report_faults() {
        0 if only_check => None,
        0 => Some(test.program.run(&mut frame)),
        _ => {
            Some(Outcome::Failed(format!("ExecTEE cannot run `{}`", text.lines().next().unwrap_or_default())))
        }
    };
    let (status, results) = match &outcome {
        None => (OK_KTXE, none),
        Some(Outcome::Done) if wants_results => (OK_KTXE, give_away(&test.results(&frame))),
        Some(Outcome::Done) => (OK_KTXE, none),
        Some(Outcome::Abort(_)) => {
            items::set_int("UAP_abort_level", lpt_kui::RunState::Abort as i32);
            (KTM_FAILED, none)
        }
        Some(Outcome::Failed(cause)) => {
            Channel::Error.send(cause);
            (KTM_FAILED, none)
        }
    };
    if is_command {
        session.nested.lock().statements =
            Some((Macro { variables: test.program.variables.clone(), ..test.source.clone() }, frame));
    }
    (status, results)
}

fn command(loader: &mut Loader, text: &str, mut context: Macro) -> Test {
    let path = Path::new("ExecTEE");
    let parsed = ktm::parse(text, &mut loader.faults.in_file(path));
    let is_new = |name: &String| !context.variables.iter().any(|known| known.name == *name);
    let new: Vec<_> = parsed.variables.into_iter().filter(|variable| is_new(&variable.name)).collect();
    context.variables.extend(new);
    context.statements = parsed.statements;
    // The plan's pins are in the pool already.
    context.probe_card = None;
    loader.bind_macro(context, path, Style::Command)
}

/// `text` names a macro file, or is a macro.
fn whole_macro(loader: &mut Loader, text: &str) -> Option<Arc<Test>> {
    let (name, path) = (text.trim(), Path::new("ExecTEE"));
    if FileKind::Macro.names(name) || !name.contains(['(', '=', '\n']) {
        let loaded = loader.session.nested.lock().loaded(name);
        return loaded.or_else(|| loader.test(Named::beside(name, path)));
    }
    let source = ktm::parse(text, &mut loader.faults.in_file(path));
    Some(Arc::new(loader.bind_macro(source, path, Style::Command)))
}
