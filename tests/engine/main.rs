//! `ktxe`, `kte check` and `kte call`, on plans and modules as users write them.

mod adaptive;
mod checking;
mod faults;
mod files;
mod guests;
mod hooks;
mod lots;
mod macros;
mod project;
mod rack;
