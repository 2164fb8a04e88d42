//! `ktxe`, `kte check` and `kte call`, on plans and modules as users write them.

mod adaptive;
mod checking;
mod faults;
mod files;
mod guests;
mod hooks;
mod jobs;
mod lots;
mod macros;
mod project;
mod rack;
mod random_plans;
mod released;
mod two_sites;
mod verdicts;
