//! How messages reach a device and replies leave it: queues, faults, raw sockets and the GPIB gateway.

mod bus;
mod fault;
pub(crate) mod gateway;
mod listener;
mod port;
pub(crate) mod socket;

pub(crate) use bus::{Bus, Member};
pub(crate) use fault::{Fault, FaultKind};
pub(crate) use listener::{Listener, read_line};
pub(crate) use port::{Dialect, Event, Port};
