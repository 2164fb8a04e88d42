//! `ktxe`: runs a test plan.

fn main() -> std::process::ExitCode {
    lpt_cli::finish("ktxe", lpt_cli::engine::run(c"lpt_ktxe_main", std::env::args_os()))
}
