//! Every way to end, against every state of the links, under `ktxe`, `kte call` and a plain program.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::LazyLock;

use libc::{SIGABRT, SIGINT, SIGSEGV, SIGTERM};
use lpt_tests::{Run, Sandbox, root, target};

use crate::rack::{Owned, Rack, eventually};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Runner {
    Ktxe,
    KteCall,
    Plain,
}

const TESTER: &str = "tests/rack/stress/tester.toml";

/// The value of `ENDING`, the signal that the process dies of, and what the engine says.
const ENDINGS: [(&str, Option<i32>, &str); 6] = [
    ("signal", Some(SIGTERM), "stopped by SIGTERM"),
    ("signal in a call", Some(SIGTERM), "stopped by SIGTERM"),
    ("crash in printf", Some(SIGSEGV), "a crash (SIGSEGV"),
    ("corrupt heap", Some(SIGABRT), "a crash (SIGABRT"),
    ("exit", None, "exit(0) was called"),
    ("hang", None, "a hang"),
];

/// The plan, with its library and the plain program built.
static BUILT: LazyLock<String> = LazyLock::new(|| {
    let (sandbox, built) = (Sandbox::new(), target().join("rack-stress"));
    let _ = std::fs::remove_dir_all(&built);
    sandbox.command("cp").arg("-R").arg(root().join("tests/rack/stress")).arg(&built).succeed();
    sandbox.kte().env("KI_KULT_PATH", &built).arg("build").succeed();
    let program =
        sandbox.compile_with(&["tests/rack/stress/main.c", "tests/rack/stress/lib/src/stress.c"], &[]);
    sandbox.command("cp").arg(program).arg(&built).succeed();
    built.display().to_string()
});

struct Stressed {
    rack: Rack,
    process: Owned,
}

impl Stressed {
    fn start(runner: Runner, variables: &[(&str, &str)]) -> Self {
        Self::start_on(Rack::serve(TESTER, &["--no-tsp-link"]), runner, variables)
    }

    fn start_on(mut rack: Rack, runner: Runner, variables: &[(&str, &str)]) -> Self {
        let sandbox = &rack.sandbox;
        let mut command = rack.drive(match runner {
            Runner::Ktxe => sandbox.ktxe(),
            Runner::KteCall => sandbox.kte(),
            Runner::Plain => sandbox.command(format!("{}/main", *BUILT)),
        });
        match runner {
            Runner::Ktxe => command.args(["-cpf", &format!("{}/stress.cpf", *BUILT), "-i", "L1"]),
            Runner::KteCall => command.args(["call", "lib", "stress()"]),
            Runner::Plain => &mut command,
        };
        let log = File::create(sandbox.path("log")).unwrap();
        command.env("KI_KULT_PATH", &*BUILT).envs(variables.iter().copied());
        let mut process = Owned(command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap());
        eventually("the sources are on", || {
            assert_eq!(process.0.try_wait().unwrap(), None, "{}", sandbox.read("log"));
            sandbox.path("biased").exists()
        });
        assert_eq!(rack.settled("live"), "SMU1=5V SMU3=1V SMU5=2V");
        Self { rack, process }
    }

    fn await_file(&self, name: &str) {
        eventually(name, || self.rack.sandbox.path(name).exists());
    }

    fn go(&self, ending: &str) {
        self.rack.sandbox.write("go", "");
        if ending.starts_with("signal") {
            self.await_file("stuck");
            self.process.signal(SIGTERM);
        }
    }

    fn finish(&mut self) -> (ExitStatus, String) {
        (self.process.wait(), self.rack.sandbox.read("log"))
    }

    fn is_on(&mut self, unit: &str) -> bool {
        self.rack.control("outputs").contains(unit)
    }
}

/// `fault` is the emulator's command for the boxes of SMU3 and SMU5, if they are to fail.
fn end(runner: Runner, (ending, signal, message): (&str, Option<i32>, &str), fault: Option<&str>) {
    let case = format!("{runner:?}, {ending}, {fault:?}");
    let timeout = if ending == "hang" { "8" } else { "0" };
    let mut run = Stressed::start(runner, &[("ENDING", ending), ("LPT_MODULE_TIMEOUT", timeout)]);
    for unit in ["SMU3", "SMU5"] {
        fault.inspect(|fault| _ = run.rack.control(&fault.replace("UNIT", unit)));
    }
    run.go(ending);
    if fault.is_some_and(|fault| fault.starts_with("latency")) {
        eventually("SMU1 goes off", || !run.is_on("SMU1"));
        assert!(
            !run.rack.sandbox.read("log").contains("MAY STILL"),
            "{case}: SMU1 waited for the silent boxes"
        );
    }
    let (status, log) = run.finish();
    let code = signal.is_none().then_some((runner != Runner::Plain).into());
    assert_eq!((status.signal(), status.code()), (signal, code), "{case}\n{log}");
    assert!(!run.is_on("SMU1") && run.rack.control("hot-switches") == "0", "{case}\n{log}");
    assert!(
        runner == Runner::Plain || log.contains(message) && log.contains("in module stress"),
        "{case}\n{log}"
    );
    assert_eq!(log.contains("the handler runs"), runner == Runner::Ktxe, "{case}\n{log}");
    assert_eq!(log.matches("MAY STILL BE ON").count(), if fault.is_some() { 2 } else { 0 }, "{case}\n{log}");
    if fault.is_none() {
        assert_eq!(run.rack.control("outputs"), "", "{case}");
        assert!(runner == Runner::Plain || run.rack.control("relays").is_empty(), "{case}\n{log}");
    }
    if runner == Runner::Ktxe {
        // Probes that are lifted under power would arc.
        assert_eq!(run.rack.control("chuck").ends_with("down"), fault.is_none(), "{case}\n{log}");
        assert!(run.rack.sandbox.read("L1.kdf").ends_with("<EOW>\n"), "{case}");
    }
}

/// They spend their time waiting, so they all run at once.
fn end_in_every_way(fault: Option<&str>) {
    std::thread::scope(|scope| {
        for runner in [Runner::Ktxe, Runner::KteCall, Runner::Plain] {
            // Nothing watches a plain program for hangs.
            for ending in ENDINGS.into_iter().filter(|it| (runner, it.0) != (Runner::Plain, "hang")) {
                scope.spawn(move || end(runner, ending, fault));
            }
        }
    });
}

#[test]
fn with_sound_links() {
    end_in_every_way(None);
}

#[test]
fn after_a_module_has_changed_the_signals() {
    let stopped = "stopped by SIGTERM";
    std::thread::scope(|scope| {
        for runner in [Runner::Ktxe, Runner::Plain] {
            scope.spawn(move || end(runner, ("signal made default", Some(SIGTERM), stopped), None));
            scope.spawn(move || end(runner, ("overflow", Some(SIGSEGV), "a crash (SIGSEGV"), None));
        }
        end(Runner::Ktxe, ("signal blocked", Some(SIGTERM), stopped), None);
    });
}

#[test]
fn after_an_overrun_that_destroys_the_stop_itself() {
    for runner in [Runner::Ktxe, Runner::KteCall, Runner::Plain] {
        let mut run = Stressed::start(runner, &[("ENDING", "overrun")]);
        run.go("overrun");
        eventually("the outputs go off", || run.rack.control("outputs").is_empty());
    }
}

#[test]
fn with_two_silent_instruments() {
    end_in_every_way(Some("latency UNIT 60000"));
}

#[test]
fn with_two_instruments_unplugged() {
    end_in_every_way(Some("offline UNIT"));
}

/// With one arena, `malloc` is lost to every thread. Looking a host's name up would need it too.
/// The abort handler does need it, and runs into its deadline.
#[test]
fn without_malloc_on_every_kind_of_link() {
    let end = |runner, link, (ending, signal)| {
        let rack = Rack::serve(TESTER, &["--model=SMU3=2400", "--model=SMU5=2450", link]);
        rack.edit(|config| config.replace("::127.0.0.1", "::localhost"));
        let variables = [("ENDING", ending), ("MALLOC_ARENA_MAX", "1")];
        let mut run = Stressed::start_on(rack, runner, &variables);
        run.go(ending);
        let (status, log) = run.finish();
        let case = format!("{runner:?}, {link}, {ending}\n{log}");
        assert_eq!((status.signal(), run.rack.settled("outputs")), (Some(signal), String::new()), "{case}");
        assert!(!log.contains("MAY STILL"), "{case}");
        if runner == Runner::Ktxe {
            assert_eq!(run.rack.control("relays"), "", "{case}");
            assert!(run.rack.sandbox.read("L1.kdf").ends_with("<EOW>\n"), "{case}");
            assert!(run.rack.control("chuck").ends_with("down"), "{case}");
        }
    };
    std::thread::scope(|scope| {
        for runner in [Runner::Ktxe, Runner::Plain] {
            for link in ["--no-tsp-link", "--vxi11", "--serial=SMU3=115200"] {
                for ending in [("corrupt heap", SIGABRT), ("signal in malloc", SIGTERM)] {
                    scope.spawn(move || end(runner, link, ending));
                }
            }
        }
    });
}

#[test]
fn a_stop_whose_confirmation_is_lost_asks_again_and_the_probes_are_lifted() {
    let mut run = Stressed::start(Runner::Ktxe, &[]);
    run.rack.control("fault SMU1 mute on ipairs skip 1");
    run.go("signal");
    let (_, log) = run.finish();
    assert!(!log.contains("MAY STILL") && run.rack.control("chuck").ends_with("down"), "{log}");
}

#[test]
fn probes_that_cannot_be_lifted_are_reported() {
    let mut run = Stressed::start(Runner::Ktxe, &[]);
    run.rack.control("fault prober refuse=68 on separation");
    run.go("signal");
    let (_, log) = run.finish();
    assert!(log.contains("the probes may still be on the wafer") && log.contains("error 68"), "{log}");
}

#[test]
fn a_source_that_an_abort_handler_turns_on_goes_off_however_the_handler_ends() {
    for handler in ["return", "crash", "exit", "hang"] {
        let mut run = Stressed::start(Runner::Ktxe, &[("HANDLER", handler)]);
        run.go("signal");
        run.await_file("handling");
        if handler == "hang" {
            assert_eq!(run.rack.settled("live"), "SMU1=3V");
            run.process.signal(SIGINT);
        }
        let (status, log) = run.finish();
        assert_eq!((status.signal(), run.rack.control("outputs")), (Some(SIGTERM), String::new()), "{log}");
        assert!(run.rack.control("transcript SMU1").contains("3e0"), "{handler}");
        assert!(log.contains("the handler runs"), "{handler}: its output is lost\n{log}");
        assert_eq!(log.contains("UAP_ABORT_EXIT_HDLR did not finish"), handler != "return", "{log}");
    }
}
