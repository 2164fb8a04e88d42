//! `kte check`.

use std::ffi::OsString;

use lpt_cli::Outcome;
use lpt_plan::FileKind;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Lists every fault of a test plan with its file and line, and tests nothing
    Check {
        /// A cassette plan (.cpf) or a recipe (.krf)
        plan: OsString,
        /// The flags that ktxe would be given, such as -w FILE or -l FILE
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        flags: Vec<OsString>,
    },
}

pub fn run(Command::Check { plan, flags }: Command) -> Outcome {
    let flag = if FileKind::Recipe.names(&plan.to_string_lossy()) { "-krf" } else { "-cpf" };
    lpt_cli::engine::run(c"lpt_ktxe_check", ["kte".into(), flag.into(), plan].into_iter().chain(flags))
}
