//! Runs the `ngspice` program.

use std::process::Command;

/// Runs `commands` on a netlist, and returns in order every number printed as `name = value`.
pub fn run(cards: &str, commands: &str) -> Vec<f64> {
    let directory = tempfile::tempdir().unwrap();
    let deck = format!(
        "oracle\n{cards}\n.option gmin=1e-20 reltol=1e-6 abstol=1e-14 itl1=500\n\
         .control\nset numdgt=12\nset num_threads=1\n{commands}\nquit\n.endc\n.end\n"
    );
    std::fs::write(directory.path().join("deck.cir"), &deck).unwrap();
    let output =
        Command::new("ngspice").args(["-n", "-b", "deck.cir"]).current_dir(directory.path()).output();
    let output = output.expect("the ngspice program must be installed");
    let complaints = String::from_utf8_lossy(&output.stderr).to_lowercase();
    assert!(
        !["error", "unrecognized", "aborted"].iter().any(|word| complaints.contains(word)),
        "{complaints}\n{cards}"
    );
    let value = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [_, "=", value, ..] => value.parse().ok(),
        _ => None,
    };
    String::from_utf8_lossy(&output.stdout).lines().filter_map(value).collect()
}
