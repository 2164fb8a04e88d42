//! The manners of `kte` and `ktxe`.

use lpt_tests::{Run, Sandbox, installed};

#[test]
fn both_programs_give_help_and_their_version() {
    let sandbox = Sandbox::new();
    for program in [Sandbox::kte, Sandbox::ktxe] {
        assert!(program(&sandbox).arg("--version").succeed().stdout.contains(env!("CARGO_PKG_VERSION")));
        assert!(program(&sandbox).arg("--help").succeed().stdout.to_lowercase().contains("usage"));
        assert_eq!(program(&sandbox).arg("--no-such-flag").finish().status.code(), Some(2));
    }
}

#[test]
fn completions_load_and_know_the_commands() {
    let sandbox = Sandbox::new();
    sandbox.write("kte.bash", sandbox.kte().args(["completions", "bash"]).succeed().stdout);
    let complete =
        "source kte.bash; COMP_WORDS=(kte rep); COMP_CWORD=1; _kte kte rep kte; echo ${COMPREPLY[@]}";
    assert_eq!(sandbox.command("bash").args(["-c", complete]).succeed().stdout, "report\n");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new();
    sandbox.write("a.kdf", "LOT,A\n<EOH>\nW1,,1,1\n1,0,0\nr,1.0\n<EOS>\n<EOW>\n");
    for arguments in [["completions", "zsh"], ["summary", "a.kdf"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut kte = sandbox.command(installed().join("bin/kte"));
        let output =
            kte.args(arguments).stdout(writer).stderr(std::process::Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}
