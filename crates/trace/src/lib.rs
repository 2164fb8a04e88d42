//! Call traces: recording, replay and profiling.
