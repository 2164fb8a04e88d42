//! SPICE netlists, device models and the solvers.
