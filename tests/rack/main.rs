//! The bench drivers, through C, over real sockets against `kte emulate`.

mod agreement;
mod configuration;
mod demo;
mod doctor;
mod endings;
mod every_ending;
mod faults;
mod instruments;
mod plans;
mod probers;
mod program;
mod rack;
mod safety;
mod traffic;
mod transports;
mod traps;
