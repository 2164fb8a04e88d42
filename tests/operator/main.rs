//! The data pool and the operator's dialogs, through C.

mod pty;
mod terminal;
mod unattended;

use lpt_tests::{Run, Sandbox, root};

#[test]
fn the_pool_keeps_values_pointers_and_arrays() {
    let sandbox = Sandbox::new();
    let printed = sandbox.valgrind(sandbox.compile("tests/operator/pool.c")).succeed().stdout;
    let expected = "one:\ngain|FLOAT|0.1\ngain|INT|not in the pool\nall:\narea|CHAR_P|\"north\"\n\
                    big|LONG|-5000000000\ncount|DOUBLE|2.5\nfile|LONG_P|NULL\nflag|INT|0\ngain|FLOAT|0.1\n\
                    gains|FLOAT_ARRAY|[1.0, 2.0]\nlevel|INT_P|3\npins|INT_ARRAY|[3, 4]\n\
                    steps|DOUBLE_ARRAY|[0.1, 0.2, 0.5]\ntype|CHAR|'N'\n";
    assert!(printed.replace('\t', "|").starts_with(expected), "{printed}");
}

#[test]
fn flags_are_parsed_and_subsites_reached() {
    let sandbox = Sandbox::new();
    let mut helpers = sandbox.command(sandbox.compile("tests/operator/helpers.c"));
    let run = helpers.env("LPT_CONFIG", root().join("tests/prober/wafer.toml")).succeed();
    assert!(run.stderr.contains("-t is ignored: it needs a station from 1 to 4"), "{}", run.stderr);
}
