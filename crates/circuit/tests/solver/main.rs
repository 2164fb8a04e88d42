//! The solver against physics and against ngspice.

mod bench;
mod devices;
mod oracle;
mod ports;
mod spice;
