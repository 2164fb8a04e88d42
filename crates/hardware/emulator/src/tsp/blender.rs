//! Event blenders, which join the events of an instrument's channels into new ones.

use mlua::Value;

use super::binding::{Arguments, Binder, Shared, nothing};
use super::sweep::{FIRST_BLENDER_EVENT, check_event};

pub(super) const BLENDERS: usize = 6;
const STIMULI: usize = 4;

#[derive(Default, Clone, Copy)]
pub(super) struct Blender {
    /// Any one stimulus fires it, and not only all of them together.
    takes_any: bool,
    stimuli: [u8; STIMULI],
    detected: [bool; STIMULI],
}

/// Those of one instrument.
pub(super) type Blenders = Shared<[Blender; BLENDERS]>;

impl Blender {
    /// Whether this event fires it.
    pub fn detect(&mut self, event: u8) -> bool {
        if !self.stimuli.contains(&event) {
            return false;
        }
        for (detected, stimulus) in self.detected.iter_mut().zip(self.stimuli) {
            *detected |= stimulus == event || stimulus == 0;
        }
        let fires = self.takes_any || !self.detected.contains(&false);
        if fires {
            self.detected = [false; STIMULI];
        }
        fires
    }
}

pub(super) fn bind(node: &Binder<[Blender; BLENDERS]>) -> mlua::Result<()> {
    for index in 0..BLENDERS {
        let path = |member: &str| format!("trigger.blender.{}.{member}", index + 1);
        node.value(&path("EVENT_ID"), FIRST_BLENDER_EVENT + index as u8)?;
        node.read_only(&path("orenable"), move |all| Ok(all[index].takes_any))?;
        node.setter(&path("orenable"), move |all, arguments| {
            let Some(&Value::Boolean(takes_any)) = arguments.get(0) else {
                return Arguments::expected(0, "boolean");
            };
            all[index].takes_any = takes_any;
            nothing()
        })?;
        node.action(&path("clear"), move |all| {
            all[index].detected = [false; STIMULI];
            Ok(())
        })?;
        for input in 0..STIMULI {
            node.attribute(
                &path(&format!("stimulus.{}", input + 1)),
                move |all| all[index].stimuli[input].into(),
                move |all, value| {
                    all[index].detected = [false; STIMULI];
                    check_event(value).map(|event| all[index].stimuli[input] = event)
                },
            )?;
        }
    }
    Ok(())
}
