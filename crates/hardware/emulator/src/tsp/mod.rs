//! Instruments that speak TSP: a Lua interpreter with the objects of one or more linked nodes.

mod binding;
mod blender;
mod buffer;
mod channel;
mod event_log;
mod lua50;
mod matrix;
mod multimeter;
mod node;
mod output;
mod smu2450;
mod smu_api;
mod sweep;
mod system;

use std::rc::Rc;

use mlua::chunk::ChunkMode;
use mlua::{Function, HookTriggers, Lua, LuaOptions, StdLib, Table, Value, VmState};

use self::binding::{Binder, shared};
use self::channel::Channel;
use self::node::Node;
use self::system::System;
use crate::device::{Context, Device};
use crate::layout::TspNode;
use crate::link::Variant;
use crate::status::{Refusal, Verdict, refuse, undefined_header};

const LONGEST_LINE: usize = 1024;
const LONGEST_SCRIPT: usize = 4 << 20;
/// About what the instruments have for scripts.
const MEMORY_LIMIT: usize = 24 << 20;
const INSTRUCTIONS_BETWEEN_CHECKS: u32 = 2000;
const CHUNK_NAME: &str = "tsp";

/// A script between `loadscript` and `endscript`.
struct Loading {
    name: String,
    runs: bool,
    source: Vec<u8>,
}

pub(crate) struct Tsp {
    lua: Lua,
    system: Rc<System>,
    install_script: Function,
    loading: Option<Loading>,
    /// It started in its SCPI mode, of which only the common commands are served.
    speaks_scpi: bool,
}

/// An error's own words, without the traceback.
fn describe(error: &mlua::Error) -> String {
    match error {
        mlua::Error::CallbackError { cause, .. } => describe(cause),
        mlua::Error::SyntaxError { message: text, .. } | mlua::Error::RuntimeError(text) => {
            text.split("\nstack traceback").next().unwrap_or_default().to_owned()
        }
        other => other.to_string(),
    }
}

fn script_error(code: i32, kind: &str, text: &str) -> Refusal {
    let place = text.strip_prefix(CHUNK_NAME).and_then(|rest| rest.strip_prefix(':')?.split_once(": "));
    match place {
        Some((line, cause)) => Refusal::new(code, format!("TSP {kind} error at line {line}: {cause}")),
        None => Refusal::new(code, format!("TSP {kind} error: {text}")),
    }
}

fn compile(lua: &Lua, source: &[u8]) -> Result<Function, String> {
    if let Some((line, cause)) = lua50::find_newer_syntax(source) {
        return Err(format!("{CHUNK_NAME}:{line}: {cause}"));
    }
    // Lua 5.1 takes anything that starts with this byte for bytecode, which can escape the sandbox.
    if source.first() == Some(&0x1B) {
        return Err(format!("{CHUNK_NAME}:1: unexpected symbol"));
    }
    let chunk = lua.load(source).set_name(format!("={CHUNK_NAME}")).set_mode(ChunkMode::Text);
    chunk.into_function().map_err(|error| describe(&error))
}

/// A Lua with no way to files, processes or native code. Returns the prelude's helpers too.
fn sandbox(system: &Rc<System>) -> mlua::Result<(Lua, Table)> {
    let lua = Lua::new_with(StdLib::TABLE | StdLib::STRING | StdLib::MATH, LuaOptions::default())?;
    let host = lua.create_table()?;
    let watched = system.clone();
    host.set("check_stop", lua.create_function(move |_, ()| watched.check_stop())?)?;
    host.set(
        "describe",
        lua.create_function(|lua, failure: Value| match failure {
            Value::Error(error) => lua.pack(describe(&error)),
            other => Ok(other),
        })?,
    )?;
    host.set(
        "compile",
        lua.create_function(|lua, source: mlua::LuaString| Ok(compile(lua, &source.as_bytes())))?,
    )?;
    let helpers = lua.load(include_str!("prelude.lua")).set_name("=firmware").call(host)?;
    Ok((lua, helpers))
}

impl Tsp {
    pub fn new(context: &Context, plans: &[TspNode]) -> Result<Self, String> {
        let nodes = (1..).zip(plans).map(|(number, plan)| Node::new(context, number, plan));
        let nodes = nodes.collect::<Verdict<_>>().map_err(|refusal| refusal.text)?;
        Self::start(Rc::new(System::new(context, nodes))).map_err(|error| error.to_string())
    }

    fn start(system: Rc<System>) -> mlua::Result<Self> {
        let (lua, helpers) = sandbox(&system)?;
        let (object, define): (Function, Function) = (helpers.get("object")?, helpers.get("define")?);
        let mut objects: Vec<Table> = Vec::new();
        for node in &system.nodes {
            let table: Table = object.call((format!("node[{}]", node.number), true))?;
            node.bind(&Binder::new(&lua, &system.context, &define, table.clone(), &shared(node.clone())))?;
            objects.push(table);
        }
        let master = Binder::new(&lua, &system.context, &define, objects[0].clone(), &shared(system.clone()));
        output::bind(&master.with("", &system.format))?;
        system::bind(&master, &system, objects)?;
        helpers.get::<Function>("make_local")?.call::<()>(&master.node)?;

        let watched = system.clone();
        let triggers = HookTriggers::new().every_nth_instruction(INSTRUCTIONS_BETWEEN_CHECKS);
        lua.set_hook(triggers, move |_, _| watched.check_stop().map(|()| VmState::Continue))?;
        lua.set_memory_limit(lua.used_memory() + MEMORY_LIMIT)?;
        let speaks_scpi = system.nodes[0].has_event_log && system.context.port.is(Variant::ScpiMode);
        Ok(Self { install_script: helpers.get("install_script")?, lua, system, loading: None, speaks_scpi })
    }

    fn compile(&self, source: &[u8]) -> Verdict<Function> {
        compile(&self.lua, source).map_err(|text| script_error(-285, "Syntax", &text))
    }

    fn finish(&self, result: mlua::Result<()>) -> Verdict {
        let was_stopped = self.system.must_stop();
        self.system.is_exiting.set(false);
        match result {
            Err(mlua::Error::MemoryError(_)) => {
                let _ = self.lua.gc_collect();
                refuse(-225, "Out of memory or TSP Memory allocation error")
            }
            Err(error) if !was_stopped => Err(script_error(-286, "Runtime", &describe(&error))),
            _ => Ok(()),
        }
    }

    fn end_script(&self, script: Loading) -> Verdict {
        if script.source.len() > LONGEST_SCRIPT {
            return refuse(-223, "Too much data");
        }
        let is_taken =
            |name: &str| self.lua.globals().raw_get::<Value>(name).is_ok_and(|value| !value.is_nil());
        if self.system.nodes[0].has_event_log && is_taken(&script.name) {
            return refuse(1408, "A script with the same name already exists");
        }
        self.compile(&script.source)?;
        let source = self.lua.create_string(&script.source);
        let run = source.and_then(|source| self.install_script.call::<Function>((source, script.name)));
        self.finish(run.and_then(|run| if script.runs { run.call(()) } else { Ok(()) }))
    }

    fn common_command(&self, line: &str) -> Verdict {
        let (system, context) = (&self.system, &self.system.context);
        let (header, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let header = header.to_ascii_uppercase();
        match (header.as_str(), argument.trim()) {
            ("*IDN?", "") => context.port.reply(system.nodes[0].identity()),
            ("*LANG?", "") if system.nodes[0].has_event_log => {
                context.port.reply(if self.speaks_scpi { "SCPI" } else { "TSP" })
            }
            // It takes effect at the next power-on.
            ("*LANG", language @ ("SCPI" | "TSP")) if system.nodes[0].has_event_log => {
                context.port.choose(Variant::ScpiMode, language == "SCPI");
                context.port.choose(Variant::TspMode, language == "TSP");
            }
            ("*RST", "") => system.reset(true)?,
            ("*OPC", "") => system.signal_completion(),
            ("*TRG", "") => sweep::broadcast(&system.nodes[0].channels, sweep::BUS_EVENT),
            ("*OPC?" | "*WAI", "") if !system.wait_complete() => {}
            (header, argument) => {
                context
                    .status_command(header, argument)?
                    .into_iter()
                    .for_each(|text| context.port.reply(text));
            }
        }
        Ok(())
    }

    fn dispatch(&mut self, message: &[u8]) -> Verdict {
        if message.len() > LONGEST_LINE {
            return Err(Refusal::overrun());
        }
        let line = String::from_utf8_lossy(message.trim_ascii());
        if line == "abort" {
            self.loading = None;
            for node in &self.system.nodes {
                node.each_channel(|channel| {
                    if channel.trigger.is_running() { Channel::abort(channel) } else { Ok(()) }
                });
            }
            return Ok(());
        }
        if self.speaks_scpi && !line.starts_with('*') {
            return undefined_header();
        }
        if let Some(script) = self.loading.take_if(|_| line == "endscript") {
            return self.end_script(script);
        }
        if let Some(script) = &mut self.loading {
            if script.source.len() <= LONGEST_SCRIPT {
                script.source.extend(message.iter().chain(b"\n"));
            }
            return Ok(());
        }
        let (word, name) = line.split_once(' ').map_or((&*line, ""), |(word, name)| (word, name.trim()));
        if matches!(word, "loadscript" | "loadandrunscript") {
            let is_name = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
            if !is_name || name.starts_with(|first: char| first.is_ascii_digit()) {
                return refuse(-282, "Illegal program name");
            }
            self.loading =
                Some(Loading { name: name.to_owned(), runs: word != "loadscript", source: Vec::new() });
            return Ok(());
        }
        if line.starts_with('*') {
            return self.common_command(&line);
        }
        self.finish(self.compile(message)?.call(()))
    }
}

impl Device for Tsp {
    fn execute(&mut self, message: &[u8]) {
        let verdict = self.dispatch(message);
        let (system, port) = (&self.system, &self.system.context.port);
        system.context.report(verdict);
        if system.shows_errors.get() {
            for error in port.status(|status| std::mem::take(&mut status.errors)) {
                port.reply(format!("{}, {}", error.code, error.text));
            }
        }
        if system.prompts.get() {
            port.reply(match self.loading {
                Some(_) => ">>>>",
                None if port.status(|status| status.errors.is_empty()) => "TSP>",
                None => "TSP?",
            });
        }
    }

    fn clear(&mut self) {
        self.loading = None;
    }

    fn background(&mut self) -> bool {
        self.system.background()
    }
}
