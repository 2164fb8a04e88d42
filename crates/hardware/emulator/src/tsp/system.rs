//! What belongs to the master of a TSP-Link system: the link, waiting, resetting and stopping.

use std::cell::Cell;
use std::rc::Rc;

use mlua::{Table, Value};

use super::binding::{Binder, Shared, bounded, flag, nothing, numbers, raise, shared};
use super::node::Node;
use super::output::Format;
use super::sweep;
use crate::device::Context;
use crate::status::{OPERATION_COMPLETE, Verdict, refuse};

/// Stages of a sweep between two looks at the input queue.
const STAGES_PER_TURN: usize = 64;

pub(super) struct System {
    pub context: Context,
    pub nodes: Vec<Node>,
    pub format: Shared<Format>,
    pub prompts: Cell<bool>,
    pub shows_errors: Cell<bool>,
    /// The script has called `exit()`.
    pub is_exiting: Cell<bool>,
    is_linked: Cell<bool>,
    owes_completion: Cell<bool>,
}

impl System {
    pub fn new(context: &Context, nodes: Vec<Node>) -> Self {
        Self {
            context: context.clone(),
            format: shared(Format::new(nodes[0].has_event_log)),
            nodes,
            prompts: Cell::default(),
            shows_errors: Cell::default(),
            is_exiting: Cell::default(),
            is_linked: Cell::default(),
            owes_completion: Cell::default(),
        }
    }

    pub fn must_stop(&self) -> bool {
        self.is_exiting.get() || self.context.port.is_interrupted()
    }

    pub fn check_stop(&self) -> mlua::Result<()> {
        if self.must_stop() { Err(mlua::Error::runtime("stopped")) } else { Ok(()) }
    }

    /// Resets the nodes that the master can reach.
    pub fn reset(&self, includes_others: bool) -> Verdict {
        self.context.permit_reset()?;
        let count = if includes_others && self.is_linked.get() { self.nodes.len() } else { 1 };
        self.nodes[..count].iter().for_each(Node::reset);
        if let Ok(mut format) = self.format.try_borrow_mut() {
            *format = Format::new(self.nodes[0].has_event_log);
        }
        Ok(())
    }

    fn is_sweeping(&self) -> bool {
        self.nodes.iter().any(|node| node.sweeping() != 0)
    }

    fn step(&self) -> bool {
        self.nodes.iter().filter(|node| sweep::step(&node.channels)).count() > 0
    }

    /// Runs sweeps for a while, and says whether they can go on.
    pub fn background(&self) -> bool {
        self.nodes.iter().for_each(Node::watch_interlock);
        let has_more = (0..STAGES_PER_TURN).all(|_| self.step());
        if !self.is_sweeping() && self.owes_completion.take() {
            self.context.port.status(|status| status.events |= OPERATION_COMPLETE);
        }
        has_more
    }

    /// Sets the operation-complete bit once no sweep is running.
    pub fn signal_completion(&self) {
        self.owes_completion.set(true);
    }

    /// Like the instrument, waits for ever on a sweep that waits for an event. False if it is stopped.
    pub fn wait_complete(&self) -> bool {
        while self.is_sweeping() && !self.must_stop() {
            if !self.step() {
                self.context.port.pause(None);
            }
        }
        self.nodes.iter().for_each(|node| _ = node.observe_sweeps());
        !self.is_sweeping()
    }

    fn delay(&self, seconds: f64) -> Verdict {
        let end = self.context.now() + bounded(seconds, [0.0, 1e5])?;
        // Stages that take no time must not hold an endless sweep here.
        let mut idle_stages = 0;
        while idle_stages < STAGES_PER_TURN && self.context.now() < end && !self.must_stop() {
            let before = self.context.now();
            if !self.step() {
                break;
            }
            idle_stages = if self.context.now() > before { 0 } else { idle_stages + 1 };
        }
        self.nodes.iter().for_each(|node| _ = node.observe_sweeps());
        self.context.wait(end - self.context.now())
    }
}

fn bind_link(
    master: &Binder<Rc<System>>,
    name: &str,
    objects: Vec<Table>,
    visible: Table,
) -> mlua::Result<()> {
    master.constants(&[("tsplink.node", 1), ("tsplink.master", 1)])?;
    master
        .read_only("tsplink.state", |system| Ok(if system.is_linked.get() { "online" } else { "offline" }))?;
    master.function(name, move |system, arguments| {
        let expected = arguments.get(0).map(|_| arguments.number(0)).transpose()?;
        let found = objects.len() as f64;
        if found < bounded(expected.unwrap_or(2.0), [1.0, 64.0])? {
            let (code, text) = match expected {
                Some(_) => (1219, "TSP-Link found fewer nodes than expected"),
                None => (1205, "TSP-Link initialization failed (no remote nodes found)"),
            };
            system.context.report(refuse(code, text));
            return numbers([found]);
        }
        for (number, object) in (1..).zip(&objects) {
            visible.raw_set(number, object)?;
        }
        system.is_linked.set(true);
        numbers([found])
    })
}

/// The settings for output that nobody asked for.
fn bind_messages(master: &Binder<Rc<System>>, has_event_log: bool) -> mlua::Result<()> {
    master.attribute(
        "prompts",
        |system| system.prompts.get().into(),
        |system, value| flag(value).map(|on| system.prompts.set(on)),
    )?;
    if has_event_log {
        master.constants(&[("DISABLE", 0), ("ENABLE", 1)])?;
    }
    // `showevents` is a mask, of which the lowest bit stands for errors.
    let (name, highest) = if has_event_log { ("showevents", 7.0) } else { ("showerrors", 1.0) };
    master.attribute(
        name,
        |system| system.shows_errors.get().into(),
        move |system, value| {
            bounded(value, [0.0, highest]).map(|mask| system.shows_errors.set(mask as u8 & 1 == 1))
        },
    )
}

/// `objects` are the nodes as Lua sees them. All but the first stay hidden until `tsplink.reset()`.
pub(super) fn bind(master: &Binder<Rc<System>>, system: &System, objects: Vec<Table>) -> mlua::Result<()> {
    let globals = master.lua.globals();
    let visible = master.lua.create_sequence_from([&objects[0]])?;
    globals.set("node", &visible)?;
    if system.nodes[0].has_tsp_link {
        let name = if system.nodes[0].has_event_log { "tsplink.initialize" } else { "tsplink.reset" };
        bind_link(master, name, objects, visible)?;
    }
    bind_messages(master, system.nodes[0].has_event_log)?;
    master.with("", &shared(())).stored("prompts4882", 1, &[0, 1])?;
    let global =
        |name: &str, body: fn(&System, &super::binding::Arguments) -> super::binding::Outcome<()>| {
            let function = master.closure(move |system, arguments| {
                body(system, &arguments)?;
                nothing()
            })?;
            globals.set(name, function)
        };
    global("reset", |system, arguments| Ok(system.reset(arguments.get(0) != Some(&Value::Boolean(false)))?))?;
    global("delay", |system, arguments| {
        system.delay(arguments.number(0)?)?;
        Ok(system.check_stop()?)
    })?;
    global("waitcomplete", |system, _| if system.wait_complete() { Ok(()) } else { raise("stopped") })?;
    global("opc", |system, _| {
        system.signal_completion();
        Ok(())
    })?;
    global("exit", |system, _| {
        system.is_exiting.set(true);
        raise("stopped")
    })
}
