//! A macro's results as a `result_list_t`, and a die's failures as a `failed_result_list_t`.

use std::ptr::null_mut;

use lpt_kdf::TextField;
use lpt_lot::{Failure, State, Value};

use super::Shown;
use crate::items;
use crate::node::{Linked, Node, link};
use crate::types::{failed_result_list_t, result_list_t};

/// The nodes are used again for every macro and every die. Modules may unlink them, but not free them.
#[derive(Default)]
pub(super) struct ResultLists {
    results: (Vec<Node<result_list_t>>, Shown),
    failures: (Vec<Node<failed_result_list_t>>, Shown),
    is_empty: bool,
}

fn write_result(result: &Value, node: &mut result_list_t) {
    node.id.set_text(&result.id);
    node.value = result.value;
    node.log = result.is_logged.into();
    node.user = result.is_for_user.into();
}

fn write_failure(failure: &Failure, node: &mut failed_result_list_t) {
    node.id.set_text(&failure.id);
    node.value = failure.value;
    (node.low, node.high) = (failure.low, failure.high);
    node.abortflag.set_text(&failure.abort_action);
    node.abortfield.set_text(failure.pair.tag());
}

fn fill<T: Linked, V>(nodes: &mut Vec<Node<T>>, values: &[V], write: fn(&V, &mut T)) -> *mut T {
    while nodes.len() < values.len() {
        nodes.push(Node::with(|_| {}));
    }
    link(nodes.iter().zip(values).map(|(node, value)| node.reuse(|node| write(value, node))))
}

fn read_list(head: *mut result_list_t) -> Vec<Value> {
    let value = |it: &result_list_t| Value {
        id: it.id.text().into(),
        value: it.value,
        is_logged: it.log != 0,
        is_for_user: it.user != 0,
    };
    Node::list(head).map(|node| node.read(value)).collect()
}

impl ResultLists {
    pub fn show(&mut self, state: &State) {
        let was_empty = std::mem::replace(&mut self.is_empty, state.results.is_empty());
        if self.results.1.catch_up(&state.results) && !(was_empty && self.is_empty) {
            items::publish("result_list", fill(&mut self.results.0, &state.results, write_result));
        }
        if self.failures.1.catch_up(&state.failures) {
            items::publish("failed_result_list", fill(&mut self.failures.0, &state.failures, write_failure));
        }
    }

    pub fn read(&mut self, state: &mut State) {
        if items::is_exposed(&["result_list"]) {
            let results = read_list(Node::or_null(items::fetch("result_list")));
            self.is_empty = results.is_empty();
            self.results.1.adopt(&mut state.results, results);
        }
    }
}

/// The results of a list that a module hands over.
///
/// # Safety
/// `head` is null or a valid node, whose links are too.
pub unsafe fn read(head: *mut result_list_t) -> Vec<Value> {
    read_list(head)
}

/// A list whose nodes the module that asked for it frees.
pub fn give_away(results: &[Value]) -> *mut result_list_t {
    link(results.iter().map(|result| Node::given_away(|node| write_result(result, node))))
}

/// The last macro's results, for a routine that acts as a module does.
pub fn current() -> Vec<Value> {
    read_list(Node::or_null(items::borrow("result_list")))
}

/// Takes those away from the engine.
pub fn withdraw() {
    items::borrow::<result_list_t>("result_list");
    items::publish::<result_list_t>("result_list", null_mut());
}

/// The ids of the die's failures so far.
pub fn failed_ids() -> Vec<String> {
    let head = Node::or_null(items::borrow::<failed_result_list_t>("failed_result_list"));
    Node::list(head).map(|node| node.read(|it| it.id.text())).collect()
}
