//! Installs liblpt into the build directory, then compiles and runs programs against it as a user would.

mod install;
mod run;
mod sandbox;

pub use install::{installed, python, root, target};
pub use run::{Finished, Run};
pub use sandbox::Sandbox;
