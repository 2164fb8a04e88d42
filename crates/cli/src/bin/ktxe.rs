//! `ktxe`: runs a test plan.

fn main() -> std::process::ExitCode {
    lpt_cli::finish("ktxe", Err("this build has no engine".into()))
}
