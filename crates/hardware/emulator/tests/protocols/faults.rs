//! Injected faults, latency and counters.

use std::time::{Duration, Instant};

use lpt_emulator::Options;

use crate::support::{Link, Rig};

#[test]
fn replies_can_be_damaged_or_lost() {
    let (rig, mut smu) = Rig::two_channels();
    for (kind, received) in [("short", "abc"), ("garbled", "~bc~ef"), ("cut", "abcnext"), ("mute", "next")] {
        rig.control(&format!("fault SMU2 {kind} on abc skip 1"));
        assert_eq!([smu.ask("print('other')"), smu.ask("print('abcdef')")], ["other", "abcdef"]);
        assert_eq!(smu.ask("print('abcdef')\nprint('next')"), received);
        if !received.ends_with("next") {
            assert_eq!(smu.line(), "next");
        }
    }
}

#[test]
fn a_late_reply_goes_to_the_next_question_even_on_a_new_link() {
    let (rig, mut smu) = Rig::two_channels();
    rig.control("fault SMU1 late");
    smu.send("print('first')");
    while rig.control("round-trips SMU1") != "1" {
        std::thread::yield_now();
    }
    let mut closer = Link::to(rig.field("SMU1", "dead-socket").parse().unwrap());
    closer.send("");
    drop(closer);
    assert!(smu.is_closed());
    let mut smu = rig.link("SMU1");
    assert_eq!([smu.ask("print('second')"), smu.line()], ["first", "second"]);
}

#[test]
fn a_dropped_link_keeps_the_state_and_a_restart_loses_it() {
    let (rig, mut smu) = Rig::two_channels();
    rig.control("fault SMU1 drop");
    smu.send("kept = 1 smua.source.levelv = 1 smua.source.output = 1 print(kept)");
    assert!(smu.is_closed());
    let mut smu = rig.link("SMU1");
    assert_eq!(
        (smu.ask("print(kept)"), rig.control("live")),
        ("1.00000e+00".to_owned(), "SMU1=1V".to_owned())
    );
    rig.control("fault SMU1 restart on measure");
    smu.send("print(smua.measure.i())");
    assert!(smu.is_closed());
    assert_eq!(
        (rig.link("SMU1").ask("print(kept)"), rig.control("outputs")),
        ("nil".to_owned(), String::new())
    );

    let mut smu = rig.link("SMU1");
    assert_eq!(smu.ask("print('busy') while true do end"), "busy");
    rig.control("restart SMU1");
    rig.control("offline SMU1");
    assert!(smu.is_closed() && rig.link("SMU1").is_closed());
    rig.control("online SMU1");
    assert_eq!(rig.link("SMU1").ask("*ESR?"), "128");
}

#[test]
fn a_refused_reset_leaves_the_outputs_on() {
    let rig = Rig::cabled(&["SMU1 2636B 1", "SMU2 2400 2"]);
    rig.control("refuse-reset all on");
    rig.link("SMU1").run("smua.source.levelv = 1 smua.source.output = 1 reset() smua.reset()\n*RST");
    rig.link("SMU2").run(":SOUR:VOLT 2;:OUTP 1;*RST");
    assert_eq!((rig.control("live"), rig.errors()), ("SMU1=1V SMU2=2V".to_owned(), vec![-200; 4]));
}

#[test]
fn messages_and_round_trips_are_counted() {
    let (rig, mut smu) = Rig::two_channels();
    smu.ask("x = 1\nprint(\"a\") print(x)");
    smu.line();
    assert_eq!([rig.control("messages all"), rig.control("round-trips all")], ["2", "1"]);
    assert_eq!(rig.control("transcript SMU1"), r#""x = 1" "print(\"a\") print(x)""#);
    let mut control = Link::to(rig.0.control_address());
    assert_eq!([control.ask("messages smu1"), control.ask("say SMU1 \"a b\"")], ["ok 2", "ok"]);
    assert_eq!(smu.line(), "a b");
    for wrong in
        ["fault SMU9 drop", "fault SMU1 melt", "latency SMU1 -1", "restart", "attach all 3", "srq SMU1 256"]
    {
        assert!(control.ask(wrong).starts_with("error "), "{wrong}");
    }
}

/// Only lower bounds, which a busy machine cannot break.
#[test]
fn latency_and_a_time_scale_make_the_host_wait() {
    let options = Options { latency: Duration::from_millis(50), time_scale: 1.0, ..Options::default() };
    let rig = Rig::try_new("[[instrument]]\nid = \"SMU1\"\n", &options).unwrap();
    let (mut smu, start) = (rig.link("SMU1"), Instant::now());
    assert_eq!(smu.ask("delay(0.1) print('done')"), "done");
    assert!(start.elapsed() >= Duration::from_millis(150));
    assert_eq!(smu.ask("print('waiting') delay(50000) print('never')"), "waiting");
    assert_eq!(smu.ask("abort\nsmua.measure.v() print('free')"), "free");
}
