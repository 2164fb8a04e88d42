//! What the instruments of the 2450's generation have in place of `errorqueue`, and their other common objects.

use super::binding::{Arguments, Binder, Outcome, nothing, shared};
use super::node::Node;
use crate::status::Status;

const ERRORS: u8 = 1;
const WARNINGS: u8 = 2;
const EVERYTHING: u8 = 7;

fn mask(arguments: &Arguments) -> Outcome<u8> {
    Ok(arguments.get(0).map(|_| arguments.number(0)).transpose()?.map_or(EVERYTHING, |mask| mask as u8))
}

pub(super) fn bind(node: &Binder<Node>) -> mlua::Result<()> {
    let port = node.with("", &shared(node.context.port.clone()));
    port.constants(&[
        ("eventlog.SEV_ERROR", ERRORS.into()),
        ("eventlog.SEV_WARN", WARNINGS.into()),
        ("eventlog.SEV_INFO", 4),
        ("eventlog.SEV_ALL", EVERYTHING.into()),
    ])?;
    port.function("eventlog.getcount", |port, arguments| {
        let mask = mask(&arguments)?;
        let count = |status: &mut Status| {
            let counts = [(ERRORS, status.errors.len()), (WARNINGS, status.warnings.len())];
            counts.iter().filter(|(kind, _)| mask & kind != 0).map(|(_, count)| count).sum::<usize>()
        };
        arguments.answer(port.status(count))
    })?;
    port.function("eventlog.next", |port, arguments| {
        let mask = mask(&arguments)?;
        let next = port.status(|status| {
            let queues = [(ERRORS, &mut status.errors), (WARNINGS, &mut status.warnings)];
            queues
                .into_iter()
                .filter(|(kind, _)| mask & kind != 0)
                .find_map(|(kind, queue)| Some((kind, queue.pop_front()?)))
        });
        match next {
            Some((kind, event)) => arguments.answer((event.code, event.text, kind, 0, 0, 0)),
            None => arguments.answer((0, "No error", 0, 0, 0, 0)),
        }
    })?;
    port.function("eventlog.clear", |port, _| {
        port.status(|status| (status.errors.clear(), status.warnings.clear()));
        nothing()
    })?;
    port.function("status.clear", |port, _| {
        port.status(|status| status.events = 0);
        nothing()
    })?;
    // There is no trigger model to stop, and no front panel.
    for name in ["trigger.model.abort", "display.changescreen"] {
        node.function(name, |_, _| nothing())?;
    }
    Ok(())
}
