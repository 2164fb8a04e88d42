//! How messages reach a device and replies leave it: queues, faults, raw sockets, serial cables, VXI-11 and
//! the GPIB gateway.

mod bus;
mod fault;
pub(crate) mod gateway;
mod listener;
mod port;
pub(crate) mod serial;
pub(crate) mod socket;
mod variant;
pub(crate) mod vxi11;

pub(crate) use bus::{Bus, Member};
pub(crate) use fault::{Fault, FaultKind};
pub(crate) use listener::{Listener, read_line};
pub(crate) use port::{Dialect, Event, Port};
pub(crate) use variant::{UnknownVariant, Variant};
