//! The wire protocols, over real sockets. Expected values come from the circuit in `support`.

mod bus;
mod faults;
mod layouts;
mod matrix;
mod probers;
mod scpi;
mod series2450;
mod support;
mod tsp;
