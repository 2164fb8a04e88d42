//! Lots, limits, configurations, traces and modules.

use lpt_tests::{Sandbox, root};

use crate::{DEEP, HUGE, endless, enormous, kte, levels, nested, opening, refuses};

fn small_lot() -> String {
    std::fs::read_to_string(root().join("tests/results/small.kdf")).unwrap()
}

#[test]
fn lots() {
    let sandbox = Sandbox::new();
    endless(&sandbox, "zero.kdf");
    refuses(&mut kte(&sandbox, &["summary", "zero.kdf"]), "zero.kdf:1", "longer than");
    sandbox.write("line.kdf", small_lot() + &"x".repeat(HUGE));
    refuses(&mut kte(&sandbox, &["summary", "line.kdf"]), "line.kdf:", "longer than");
    sandbox.write("header.kdf", "COM,x\n".repeat(DEEP));
    refuses(&mut kte(&sandbox, &["summary", "header.kdf"]), "header.kdf:", "<EOH>");
}

#[test]
fn limits() {
    let sandbox = Sandbox::new();
    sandbox.write("lot.kdf", small_lot());
    endless(&sandbox, "zero.klf");
    sandbox.write("line.klf", format!("<EOH>\nID,{}\n", "x".repeat(HUGE)));
    sandbox.write("many.klf", "<EOH>\n".to_owned() + &levels(100_002, |id, _| format!("ID,{id}\n<EOL>")));
    for (file, cause) in
        [("zero.klf", "longer than"), ("line.klf", "longer than"), ("many.klf", "100000 records")]
    {
        refuses(&mut kte(&sandbox, &["summary", "lot.kdf", "--limits", file]), file, cause);
    }
}

#[track_caller]
fn refuses_configuration(text: &str, cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("die.cir", "title\nr1 p1 0 1k\n");
    sandbox.write("tester.toml", text);
    refuses(&mut opening(&sandbox, "LPT_CONFIG", "tester.toml"), "tester.toml", cause);
}

#[test]
fn deep_or_huge_configurations() {
    refuses_configuration(&format!("a = '{}'", "x".repeat(HUGE)), "larger than the limit");
    refuses_configuration(&format!("a = {}", nested("[", "", "]", DEEP)), "recurs");
    refuses_configuration(&format!("a = {}", nested("{a=", "1", "}", DEEP / 2)), "recurs");
    refuses_configuration(&format!("{}a = 1", "a.".repeat(DEEP)), "recurs");
    refuses_configuration(&"[[instrument]]\n".repeat(1000), "more than 256");
}

#[test]
fn a_long_key_in_a_configuration() {
    refuses_configuration(&format!("[tester]\n{} = 1", "x".repeat(DEEP)), "unknown");
}

#[test]
fn a_no_break_space_in_a_configuration() {
    refuses_configuration("[simulation]\nnetlist\u{a0}= 'die.cir'", "no-break space");
}

#[test]
fn prober_configurations() {
    let sandbox = Sandbox::new();
    endless(&sandbox, "zero.dat");
    sandbox.write("line.dat", format!("PROBER_1_PROBTYPE={}", "?".repeat(DEEP)));
    for (file, cause) in [("zero.dat", "larger than the limit"), ("line.dat", "must be a driver's name")] {
        refuses(&mut opening(&sandbox, "KI_PRB_CONFIG", file), file, cause);
    }
}

#[track_caller]
fn refuses_trace(args: &str, status: &str, cause: &str) {
    let sandbox = Sandbox::new();
    let first = r#"{"call":"devint","args":null,"status":0,"time":0,"trace":{"version":1,"simulated":true}}"#;
    let second = format!(r#"{{"call":"f","args":{args},"status":{status},"time":0}}"#);
    sandbox.write("run.jsonl", format!("{first}\n{second}\n"));
    refuses(&mut kte(&sandbox, &["profile", "run.jsonl"]), "run.jsonl:2", cause);
}

#[test]
fn an_endless_trace() {
    let sandbox = Sandbox::new();
    endless(&sandbox, "zero.jsonl");
    refuses(&mut kte(&sandbox, &["profile", "zero.jsonl"]), "zero.jsonl:1", "longer than");
    refuses(&mut opening(&sandbox, "LPT_REPLAY", "zero.jsonl"), "zero.jsonl:1", "longer than");
}

#[test]
fn deep_or_huge_trace_records() {
    refuses_trace(&nested("[", "", "]", DEEP), "0", "recursion limit");
    refuses_trace("0", &format!("\"{}\"", "x".repeat(HUGE)), "invalid type");
}

#[test]
fn a_trace_record_with_countless_values() {
    refuses_trace(&format!("[{}0]", "0,".repeat(20 * HUGE)), "0", "more than");
}

#[track_caller]
fn refuses_module(text: &str, cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("lib/src/m.c", text);
    refuses(&mut kte(&sandbox, &["build", "lib"]), "m.c", cause);
}

#[test]
fn an_enormous_module() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/src/m.c", "");
    enormous(&sandbox, "lib/src/m.c");
    refuses(&mut kte(&sandbox, &["build", "lib"]), "m.c", "larger than the limit");
}

#[test]
fn a_module_that_includes_itself() {
    refuses_module("#include \"m.c\"\n", "#include nested");
}

#[test]
fn a_huge_line_in_a_module_block() {
    let block = format!("MODULE NAME: m\nMODULE RETURN TYPE: int\nARGUMENTS:\na, int, {}", "x".repeat(HUGE));
    refuses_module(
        &format!("/* USRLIB MODULE INFORMATION\n{block}\n*/\nint m(int a) {{ return a; }}\n"),
        "m.c:5",
    );
}

/// A compiler would meet these first in `kte build`, but `ktxe` reads prototype headers by itself.
#[test]
fn deep_declarations_do_not_hide_the_next_one() {
    for (open, close) in [("(", ")"), ("*", ""), ("(*", ")(int)"), ("g(int ", ")"), ("{", "}"), ("[", "]")] {
        let text = format!("int f(int {});\nint next(void);", nested(open, "a", close, DEEP));
        assert!(lpt_cdecl::read_prototypes(&text).signatures.contains_key("next"), "{open}");
    }
}
