//! What the 4200-SCS has beyond KTE's LPTLib.

pub mod arrays;
pub mod columns;
pub mod cvu;
mod glue;
pub mod memory_test;
pub mod messages;
pub mod posting;
pub mod pulse;
pub mod triggered;
pub mod utilities;
pub mod widths;
