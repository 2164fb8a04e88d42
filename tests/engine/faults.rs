//! Interruptions, modules that go wrong, and `--resume`.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use lpt_tests::Run;

use crate::project::{Project, WHOLE_WAFER, assert_has, outlines, said};

pub fn misbehaving() -> Project {
    Project::new().append("b.ktm", "misbehave();").hook("ABORT_EXIT_HDLR", "show_prober()")
}

#[test]
fn every_fault_leaves_the_tester_safe_and_the_lot_fit_to_resume() {
    let unbroken = misbehaving();
    unbroken.run();
    for (fault, message, signal) in [
        ("exit", "exit(0) was called", None),
        ("hang", "a hang", None),
        ("null", "SIGSEGV", Some(libc::SIGSEGV)),
        ("bad pointer", "SIGSEGV", Some(libc::SIGSEGV)),
        ("stack", "SIGSEGV", Some(libc::SIGSEGV)),
        ("abort", "SIGABRT", Some(libc::SIGABRT)),
        ("interrupt", "stopped by SIGINT", Some(libc::SIGINT)),
        ("terminate", "stopped by SIGTERM", Some(libc::SIGTERM)),
        ("alarm", "stopped by SIGALRM", Some(libc::SIGALRM)),
    ] {
        let project = misbehaving();
        let mut lot = project.lot();
        lot.env("FAULT", fault)
            .env("LPT_TRACE", "trace")
            .args(["--timeout", if fault == "hang" { "3" } else { "0" }]);
        let run = lot.finish().failed_with(message);
        assert_has(&run.stderr, "in module misbehave (b.ktm) on wafer OCR-2 at site 3");
        assert_eq!((run.status.signal(), said(&run)), (signal, vec!["chuck 0, error 0"]), "{fault}");
        let trace = project.read("trace");
        let after_forcing = &trace[trace.rfind("forcev").expect("the source")..];
        let zeroed = after_forcing.find("devint").expect("a reset");
        assert_has(&after_forcing[zeroed..], "separate");
        assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER, "1:ra,rb 2:ra,rb"], "{fault}");

        assert_has(&project.lot().arg("--resume").succeed().stdout, "6 sites logged before");
        assert_eq!(project.data("L1.kdf"), unbroken.data("L1.kdf"), "{fault}");
    }
}

#[test]
fn an_interrupted_retest_is_known_to_be_unfinished_and_resumes() {
    let project = misbehaving();
    project.run();
    project.lot().args(["--append", "--resume"]).finish().failed_with("no --append run");
    project
        .lot()
        .arg("--append")
        .env("FAULT", "exit")
        .env("LPT_TRACE", "trace")
        .finish()
        .failed_with("exit(0)");
    let gate = || project.configured(project.kte()).args(["summary", "L1.kdf", "--min-yield", "0"]).finish();
    gate().failed_with("is unfinished");

    project.lot().args(["--append", "--resume"]).env("LPT_TRACE", "trace").succeed();
    assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER; 6]);
    assert_has(&project.read("trace%"), "OCR-1");
    gate().succeeded();
}

#[test]
fn a_child_that_exits_does_not_end_the_lot() {
    let project = misbehaving();
    assert!(said(&project.lot().env("FAULT", "fork").succeed()).is_empty());
    assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER; 3]);
}

/// Makes `countdown` a possible point of death all through a run.
pub fn with_countdown(project: Project, file: &str) -> Project {
    let points = [
        "POST_LOT_INFO",
        "WAFER_PREPARE",
        "WAFER_BEGIN",
        "SITE_CHANGE",
        "TEST_END",
        "SITE_END",
        "WAFER_END",
        "LOT_END",
    ];
    let lines: Vec<String> = points.iter().map(|point| format!("UAP_{point},testlib,countdown()")).collect();
    project.append(file, &lines.join("\n"))
}

/// Runs the lot whole, and then again while killing it at random calls. The two files must be the same.
pub fn assert_survives_kills(project: &Project, plan: &str, mut seed: u64) {
    project.plan(plan).succeed();
    let (unbroken, mut deaths) = (project.data("L1.kdf"), 0);
    std::fs::remove_file(project.path("L1.kdf")).unwrap();
    loop {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let signal = [libc::SIGKILL, libc::SIGTERM][(seed >> 60) as usize % 2];
        let mut run = project.plan(plan);
        run.arg("--resume")
            .env("COUNTDOWN", (1 + (seed >> 33) % 16).to_string())
            .env("SIGNAL", signal.to_string());
        let run = run.finish();
        if run.status.success() {
            break;
        }
        assert_eq!(run.status.signal(), Some(signal), "{}", run.stderr);
        deaths += 1;
        assert!(deaths < 200, "resuming makes no progress");
    }
    assert!(deaths > 0);
    assert_eq!(project.data("L1.kdf"), unbroken, "{plan}");
}

#[test]
fn a_lot_killed_at_random_calls_ends_as_an_unbroken_one() {
    for (seed, action) in (1..).zip(["AF,N", "AF,W", "AF,5"]) {
        let project = Project::new()
            .edit("wafer.klf", "AF,N", action)
            .hook("WAFER_BEGIN", "PutTag(\"once\", \"a wafer\")");
        assert_survives_kills(&with_countdown(project, "hooks.uap"), "lot.cpf", seed);
    }
}

fn send(signal: i32, command: &mut Command, when: impl Fn() -> bool) -> bool {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !when() {
        if let Some(status) = child.try_wait().unwrap() {
            return status.success();
        }
        std::thread::sleep(Duration::from_micros(200));
    }
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as i32, signal) };
    child.wait().unwrap().success()
}

#[test]
fn a_lot_killed_from_outside_ends_as_an_unbroken_one() {
    let sites: String = (0..100).map(|n| format!("{n},{},{}\n", n % 10 - 5, n / 10 - 5)).collect();
    let project = Project::new().edit("wafer.wdf", "1,0,0\n2,1,0\n3,2,0\n4,0,1\n", &sites).edit(
        "wafer.wdf",
        ",150",
        ",200",
    );
    project.run();
    let unbroken = project.data("L1.kdf");
    std::fs::remove_file(project.path("L1.kdf")).unwrap();
    let size = || project.path("L1.kdf").metadata().map_or(0, |file| file.len());
    for signal in [libc::SIGKILL, libc::SIGINT, libc::SIGTERM].into_iter().cycle().take(12) {
        let goal = size() + 700;
        send(signal, project.lot().arg("--resume"), || size() > goal);
    }
    project.lot().arg("--resume").succeed();
    assert_eq!(project.data("L1.kdf"), unbroken);
}

#[test]
fn a_lot_file_cut_anywhere_is_completed() {
    let project = Project::new();
    project.run();
    let (whole, unbroken) = (project.read("L1.kdf"), project.data("L1.kdf"));
    for length in (0..whole.len()).step_by(41).chain([whole.len()]) {
        project.write("L1.kdf", &whole[..length]);
        project.lot().arg("--resume").succeed();
        assert_eq!(project.data("L1.kdf"), unbroken, "cut at {length}");
    }
}

#[test]
fn another_wafer_cannot_finish_an_unfinished_one() {
    let project = misbehaving();
    project.lot().env("FAULT", "exit").finish().failed_with("in module misbehave");
    let before = project.wafers();
    let swapped = project.edit("tester.toml", "OCR-2", "OTHER");
    let resumed = swapped.lot().arg("--resume").finish();
    resumed.failed_with("wafer OCR-2 is unfinished, but the wafer from slot 2 is OTHER");
    assert_eq!(swapped.wafers(), before);
}

#[test]
fn another_plan_cannot_resume_the_lot() {
    let project = misbehaving();
    project.lot().env("FAULT", "exit").finish().failed_with("exit");
    let before = project.read("L1.kdf");
    project.write("other.cpf", project.read("lot.cpf"));
    project.plan("other.cpf").arg("--resume").finish().failed_with("was begun by `ktxe lot.cpf`");
    let project = project.edit("wafer.wdf", "2,1,0\n", "");
    project.lot().arg("--resume").finish().failed_with("site 2 is in the lot file");
    assert_eq!(project.read("L1.kdf"), before);
}

#[test]
fn a_modules_own_sites_do_not_count_as_dies() {
    let hooks = ["WAFER_BEGIN,lotlib,log_chuck()", "WAFER_END,lotlib,log_chuck()", "TEST_END,lotlib,fuse()"];
    let project =
        Project::new().only_slot(1).with("hooks.uap", &hooks.map(|hook| format!("UAP_{hook}\n")).concat());
    for (countdown, keeps_record) in [("1", true), ("3", true), ("1", false), ("3", false)] {
        project.lot().env("COUNTDOWN", countdown).env("SIGNAL", "2").finish().failed_with("SIGINT");
        if !keeps_record {
            std::fs::remove_file(project.path("L1.resume")).unwrap();
        }
        project.lot().arg("--resume").succeed();
        assert_eq!(
            outlines(&project.wafers()),
            [format!("CHUCK:temperature {WHOLE_WAFER} CHUCK:temperature")]
        );
    }
}

#[test]
fn a_signal_ends_a_long_simulation() {
    // Each of these points has to follow a ladder of 300 time constants, which takes hours in all.
    let ladder: String =
        (1..300).map(|n| format!("R{n} n{n} n{} 1meg\nC{n} n{n} p2 1n\nD{n} n{n} p2 d\n", n + 1)).collect();
    let project = Project::new().with("a.cir", &format!("Ladder\n.model d d\nR0 p1 n1 1k\n{ladder}"));
    let slow = "conpin(SMU1, hi, 0);\nconpin(GND, lo, 0);\nsay(\"begun\");\nsweepv(SMU1, -100, 100, 1000000, 0.001);";
    let project =
        project.edit("a.ktm", "ra [0]= ohms(hi, lo, iforce);", slow).hook("ABORT_EXIT_HDLR", "show_prober()");
    let mut timeout = project.configured(project.command("timeout"));
    timeout.args(["--preserve-status", "3"]).arg(lpt_tests::installed().join("bin/ktxe"));
    // The bound is less than one step of an ending may take on a rack.
    let run = timeout
        .args(["-cpf", "lot.cpf", "-i", "L1"])
        .finish_within(18)
        .failed_with("SIGTERM in module sweepv");
    assert_eq!((run.status.code(), said(&run).len()), (Some(128 + libc::SIGTERM), 2));
    assert_eq!(outlines(&project.wafers()), [""]);
}
