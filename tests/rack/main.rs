//! The bench drivers, through C, over real sockets against `kte emulate`.

mod agreement;
mod configuration;
mod demo;
mod doctor;
mod endings;
mod every_ending;
mod faults;
mod instruments;
mod links;
mod plans;
mod prober_variants;
mod probers;
mod program;
mod rack;
mod ratings;
mod safety;
mod series2450;
mod traffic;
mod transports;
mod traps;
mod variants;
mod verify;
