//! The solver against physics and against ngspice.

mod bench;
mod convergence;
mod devices;
mod foundry;
mod manufacturers;
mod netlists;
mod oracle;
mod oscillators;
mod packages;
mod ports;
mod pulses;
mod spice;
