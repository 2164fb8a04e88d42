//! The schedule as the whole wafer plan, a `wwp_list_t` with one node for each step.

use std::collections::{HashMap, HashSet};

use lpt_kdf::TextField;
use lpt_lot::decisions::Edit;
use lpt_lot::{Die, MAX_STEPS, Schedule, Stage, State, Step, StepState, Stop};

use crate::constants::{KTM_FAILED, OK_KTXE};
use crate::items;
use crate::node::{Node, link};
use crate::plan::Description;
use crate::types::wwp_list_t;

type StepNode = Node<wwp_list_t>;

const ITEMS: [&str; 4] = ["wwp_list", "current_wwp_list", "previous_wwp_list", "next_wwp_list"];

pub(super) fn is_exposed() -> bool {
    items::is_exposed(&ITEMS)
}

#[derive(Default)]
pub(super) struct StepList {
    /// One for each step, as the list was last written or read.
    nodes: Vec<StepNode>,
    /// The nodes that the engine put in the list, and those that it has left over from larger ones.
    own: Vec<StepNode>,
    spare: Vec<StepNode>,
    generation: u64,
    current: Option<StepNode>,
}

fn move_to(die: &Die, node: &mut wwp_list_t) {
    node.siteid.set_text(&die.id);
    (node.sitex, node.sitey) = (die.x, die.y);
}

fn write(step: &Step, units: i32, node: &mut wwp_list_t) {
    move_to(&step.die, node);
    node.ssid.set_text(&step.subsite);
    (node.ssitex, node.ssitey) = step.offset;
    (node.siteunits, node.ssunits) = (units, units);
    node.ssktm.set_text(&step.macro_file);
    node.testenabled = step.is_on().into();
}

fn read_die(node: &wwp_list_t) -> Die {
    Die { id: node.siteid.text().into(), x: node.sitex, y: node.sitey }
}

fn read(node: &wwp_list_t) -> Step {
    Step {
        die: read_die(node),
        subsite: node.ssid.text().into(),
        offset: (node.ssitex, node.ssitey),
        macro_file: node.ssktm.text().into(),
        state: if node.testenabled != 0 { StepState::On } else { StepState::Off },
    }
}

fn holds(node: &wwp_list_t, step: &Step) -> bool {
    (node.sitex, node.sitey, node.ssitex, node.ssitey)
        == (step.die.x, step.die.y, step.offset.0, step.offset.1)
        && (node.testenabled != 0) == step.is_on()
        && node.siteid.holds(&step.die.id)
        && node.ssid.holds(&step.subsite)
        && node.ssktm.holds(&step.macro_file)
}

fn head() -> *mut wwp_list_t {
    Node::or_null(items::fetch("wwp_list"))
}

impl StepList {
    pub fn show(&mut self, state: &mut State) {
        let schedule = &mut state.schedule;
        if std::mem::replace(&mut self.generation, schedule.generation()) != schedule.generation() {
            self.rebuild(schedule.steps());
        }
        let (switched, runs) = schedule.take_unshown();
        for index in switched {
            self.nodes[index].edit(|node| node.testenabled = schedule.steps()[index].is_on().into());
        }
        for (index, is_whole) in runs {
            self.nodes[index].edit(|node| node.testStatus = if is_whole { OK_KTXE } else { KTM_FAILED });
        }
        let index = schedule.current.or((state.stage == Stage::OnWafer).then_some(0));
        let current = index.and_then(|index| self.nodes.get(index).copied());
        if std::mem::replace(&mut self.current, current) != current {
            let [prev, next] =
                current.map_or([std::ptr::null_mut(); 2], |node| node.read(|it| [it.prev, it.next]));
            items::publish("current_wwp_list", Node::or_null(current));
            items::publish("previous_wwp_list", prev);
            items::publish("next_wwp_list", next);
        }
    }

    fn rebuild(&mut self, steps: &[Step]) {
        if is_exposed() {
            // A module may have freed the nodes that it took out.
            let linked: HashSet<_> = Node::list(head()).take(MAX_STEPS).map(Node::pointer).collect();
            self.own.retain(|node| linked.contains(&node.pointer()));
        }
        self.spare.extend(self.own.drain(..).rev());
        let units = Description::current().map_or(0, |description| description.get().units);
        for step in steps {
            let node = self.spare.pop().unwrap_or_else(|| Node::with(|_| {}));
            self.own.push(node.reuse(|node| write(step, units, node)));
        }
        self.nodes.clone_from(&self.own);
        self.current = None;
        ITEMS.iter().for_each(|name| items::publish::<wwp_list_t>(name, std::ptr::null_mut()));
        items::publish("wwp_list", link(self.nodes.iter().copied()));
    }

    /// Reads from the current step on: to the end, or else only as far as the next die if that much is unchanged.
    pub fn read(&mut self, schedule: &mut Schedule, to_the_end: bool) -> lpt_lot::Result {
        if !is_exposed() {
            return Ok(());
        }
        let (steps, start) = (schedule.steps(), schedule.current.unwrap_or(0));
        let first = schedule.current.map_or_else(head, |index| self.nodes[index].pointer());
        let end = if to_the_end { steps.len() } else { steps.len().min(schedule.rest_of_die(start).end + 1) };
        let mut listed = Node::list(first);
        let is_next = |index: usize, node: StepNode| {
            node == self.nodes[index] && node.read(|it| holds(it, &steps[index]))
        };
        if (start..end).all(|index| listed.next().is_some_and(|node| is_next(index, node)))
            && (end < steps.len() || listed.next().is_none())
        {
            return Ok(());
        }
        let nodes: Vec<StepNode> = Node::list(first).take(MAX_STEPS + 1).collect();
        if start + nodes.len() > MAX_STEPS {
            return Err(Stop::TooManySteps);
        }
        // A step that is as it was keeps what the list cannot show: that it was an abort which switched it off.
        let known: HashMap<_, _> =
            self.nodes[start..].iter().map(|node| node.pointer()).zip(&steps[start..]).collect();
        let step = |node: &StepNode| {
            node.read(|it| {
                known
                    .get(&node.pointer())
                    .filter(|old| holds(it, old))
                    .map_or_else(|| read(it), |&old| old.clone())
            })
        };
        let rest = nodes.iter().map(step).collect();
        self.nodes.truncate(start);
        self.nodes.extend(nodes);
        schedule.adopt(start, rest);
        Ok(())
    }
}

/// The list as a routine that acts as a module does finds it.
pub struct Listed {
    nodes: Vec<StepNode>,
    pub steps: Vec<Step>,
    pub current: Option<usize>,
}

impl Listed {
    pub fn read() -> Self {
        let nodes: Vec<_> = Node::list(Node::or_null(items::borrow("wwp_list"))).take(MAX_STEPS).collect();
        let current =
            items::fetch("current_wwp_list").and_then(|it| nodes.iter().position(|&node| node == it));
        Self { steps: nodes.iter().map(|node| node.read(read)).collect(), nodes, current }
    }

    /// `edit` must have been made for these steps, with no module run since.
    pub fn apply(self, edit: Edit) {
        match edit {
            Edit::Insert { after, steps } => {
                let units = self.nodes[after].read(|node| node.siteunits);
                self.nodes[after]
                    .insert(steps.iter().map(|step| Node::with(|node| write(step, units, node))));
            }
            Edit::Switch { steps, on } => {
                for index in steps {
                    self.nodes[index].edit(|node| node.testenabled = on.into());
                }
            }
        }
    }
}

/// The step that is running.
pub fn current() -> Option<Step> {
    items::fetch("current_wwp_list").map(|node: StepNode| node.read(read))
}

/// Moves `first`, and the nodes of its die that follow it. Returns how many there were.
///
/// # Safety
/// `first` is null or a valid node, whose links are too.
pub unsafe fn move_die(first: *mut wwp_list_t, to: &Die) -> usize {
    let die = Node::at(first).map(|node| node.read(read_die));
    let nodes: Vec<_> = Node::list(first).take_while(|node| Some(node.read(read_die)) == die).collect();
    nodes.into_iter().map(|node| node.edit(|node| move_to(to, node))).count()
}
