//! Sweeps, searches and their triggers.
