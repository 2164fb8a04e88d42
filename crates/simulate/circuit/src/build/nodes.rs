//! Gives the unknowns that the names of nodes and branches stand for.

use super::{Die, Instance, Line, tester_node};
use crate::Node;
use crate::models::Model;
use crate::models::stamp::Pair;
use crate::netlist::Place;
use crate::netlist::expression::excerpt;

impl Die<'_> {
    fn named(&mut self, name: String, is_branch: bool) -> usize {
        *self.unknowns.entry((name, is_branch)).or_insert_with(|| self.circuit.unknown(is_branch))
    }

    fn find_node(&mut self, instance: &Instance, name: &str) -> Result<usize, String> {
        let shared = tester_node(name);
        // A part's terminal may be called `gnd`, which is an ordinary name in PSpice.
        match instance.terminals.iter().find(|(terminal, _)| *terminal == name) {
            Some(&(_, node)) if name != "0" => return Ok(node),
            _ if shared == Some(Node::Ground) => return Ok(0),
            _ => {}
        }
        let is_global =
            || name.starts_with("$g_") || self.settings.globals.iter().any(|global| global == name);
        if instance.depth > 0 && !is_global() {
            return Ok(self.named(format!("{}{name}", instance.path), false));
        }
        Ok(match shared {
            Some(Node::Pad(pad)) => {
                let pad = pad.checked_add(self.pad_offset).ok_or("the pad number is too large")?;
                self.circuit.tester_node(Node::Pad(pad))
            }
            Some(node) => self.circuit.tester_node(node),
            None => self.named(name.to_owned(), false),
        })
    }

    /// The `count` nodes that follow an element's name.
    pub(super) fn nodes(&mut self, line: Line, count: usize) -> Result<Vec<usize>, String> {
        let nodes = (1..=count).map(|index| self.find_node(line.instance, &line.word(index, "node")?.text));
        let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
        self.defined.extend(&nodes);
        Ok(nodes)
    }

    /// The same, with an ammeter before the first node if some card reads the element's current.
    pub(super) fn metered_nodes(&mut self, line: Line, count: usize) -> Result<Vec<usize>, String> {
        let mut nodes = self.nodes(line, count)?;
        if self.settings.metered.contains(line.name()) {
            let inner = self.circuit.unknown(false);
            self.branch(line, (nodes[0], inner), 0.0, line.instance.copies);
            nodes[0] = inner;
        }
        Ok(nodes)
    }

    /// The ends of a two-terminal element that has no branch current of its own.
    pub(super) fn path(&mut self, line: Line) -> Result<Pair, String> {
        self.metered_nodes(line, 2).map(|nodes| (nodes[0], nodes[1]))
    }

    pub(super) fn mention_node(
        &mut self,
        instance: &Instance,
        place: &Place,
        name: &str,
    ) -> Result<usize, String> {
        let node = self.find_node(instance, name)?;
        // A pad needs no element: an instrument may be all that is on it.
        if instance.depth > 0 || tester_node(name).is_none() {
            self.mentioned.push((node, place.clone(), format!("node `{}`", excerpt(name))));
        }
        Ok(node)
    }

    pub(super) fn mention_branch(&mut self, line: Line, name: &str) -> usize {
        let branch = self.named(format!("{}{name}", line.instance.path), true);
        self.mentioned.push((branch, line.place.clone(), format!("element `{}`", excerpt(name))));
        branch
    }

    /// Adds the element's own branch, and returns its current.
    pub(super) fn branch(&mut self, line: Line, (plus, minus): Pair, henries: f64, copies: f64) -> usize {
        let branch = self.named(format!("{}{}", line.instance.path, line.name()), true);
        self.defined.insert(branch);
        self.push(Model::Branch { henries, copies }, [plus, minus, branch]);
        branch
    }
}
