//! The product as a whole: its C interface, its docs, and what a stranger installs.

mod commands;
mod manual;
mod packaging;
mod programs;
mod reference;
