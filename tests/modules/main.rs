//! `kte build`, `kte call` and `kte new`, and what legacy modules expect of them.

mod blocks;
mod call;
mod headers;
mod hooks;
mod incremental;
mod linking;
mod new;
mod project;
mod pulse_oracle;
mod s400;
mod scs;
mod scs_habits;
mod sites;
mod traps;
