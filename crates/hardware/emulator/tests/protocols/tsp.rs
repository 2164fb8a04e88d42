//! The 2600B and 2657A.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::support::{Rig, assert_near};

#[test]
fn it_obeys_ohms_law_and_prints_as_the_instrument_does() {
    let (rig, mut smu) = Rig::two_channels();
    assert!(smu.ask("*idn?").starts_with("Keithley Instruments Inc., Model 2636B, "));
    smu.send("smua.source.levelv = 2 smua.source.output = smua.OUTPUT_ON\r");
    assert_eq!(smu.ask("print(smua.measure.iv())"), "2.00000e-03\t2.00000e+00");
    assert_eq!(smu.ask("print(46, 'x', nil, smua.source.compliance)"), "4.60000e+01\tx\tnil\tfalse");
    assert_eq!(
        smu.ask("format.asciiprecision = 3 printnumber(smua.measure.r(), smua.measure.p())"),
        "1.00e+03, 4.00e-03"
    );
    assert_near(
        &smu.numbers("print(smua.measure.rangei, smua.source.rangev, smua.measure.rangev)"),
        &[0.01, 2.0, 2.0],
        0.0,
    );
    assert_eq!((rig.control("outputs"), rig.errors()), ("SMU1=2V".to_owned(), vec![]));
}

#[test]
fn limits_and_overflow_show_in_the_status() {
    let (_rig, mut smu) = Rig::two_channels();
    let condition = "status.measurement.instrument.smua.condition";
    smu.send("smua.source.limiti = 1e-3 smua.source.levelv = 5 smua.source.output = 1");
    assert_near(&smu.numbers(&format!("print(smua.measure.v(), {condition})")), &[1.0, 2.0], 1e-4);
    smu.send("smua.source.func = 0 smua.source.limitv = 3 smua.source.leveli = 0.01");
    assert_near(&smu.numbers(&format!("print(smua.measure.i(), {condition})")), &[3e-3, 1.0], 1e-4);
    smu.send("smua.source.leveli = 1e-3 smua.measure.rangev = 0.2");
    assert_near(&smu.numbers(&format!("print(smua.measure.v(), {condition})")), &[9.91e37, 128.0], 0.0);
    smu.send("smua.measure.autorangev = 1 smua.source.limitp = 0.5e-3");
    assert_near(&smu.numbers("print(smua.measure.v())"), &[0.5], 1e-4);
}

#[test]
fn mistakes_are_queued_with_the_instruments_codes() {
    let (rig, mut smu) = Rig::two_channels();
    let long = format!("x = '{}'", "a".repeat(1024));
    for (mistake, code) in [
        ("smua.source.limiv = 1", -286),
        ("x = smua.source.limiv", -286),
        ("smua.source.compliance = 1", -286),
        ("smua.source.levelv = 'high'", -286),
        ("smua.source.protectv = 300", -286),
        ("smuc.reset()", -286),
        ("x = #{}", -285),
        ("x = 5 % 2", -285),
        ("function f(...) return ... end", -285),
        ("x = ('a'):len()", -286),
        ("x = string.match('a', 'a')", -286),
        ("x = select(1, 2)", -286),
        ("x = math.huge + 1", -286),
        ("assert(loadstring('return #{}'))", -286),
        ("smua.source.limiti = 0", 1102),
        ("smua.source.limitv = 201", 1101),
        ("smua.source.levelv = 0/0", 1101),
        ("smua.measure.nplc = 26", 1101),
        ("smua.source.func = 2", -222),
        ("smua.source.rangev = 2 smua.source.levelv = 3 smua.source.output = 1", 5005),
        ("smua.source.limiti = 1 smua.source.levelv = 50 smua.source.output = 1", 5007),
        ("smua.source.output = 1 smua.source.highc = 1", 5008),
        ("tsplink.reset(2)", 1219),
        ("*FOO", -113),
        (&long, -363),
    ] {
        smu.run("reset() errorqueue.clear()");
        smu.run(mistake);
        assert_eq!(rig.errors(), [code], "{mistake}");
    }
}

#[test]
fn a_refused_value_leaves_the_old_one_and_the_script_goes_on() {
    let (_rig, mut smu) = Rig::two_channels();
    assert_eq!(
        smu.ask("smua.source.limitv = 1e-3 print(smua.source.limitv, errorqueue.count)"),
        "2.00000e+01\t1.00000e+00"
    );
    assert_eq!(
        smu.ask("print(errorqueue.next())"),
        "1.10200e+03\tParameter too small\t2.00000e+01\t1.00000e+00"
    );
    assert!(smu.ask("print(errorqueue.next())").starts_with("0.00000e+00\t"));
    smu.send(
        "for i = 1, 100 do smua.source.limitv = 0 end while errorqueue.count > 1 do errorqueue.next() end",
    );
    assert!(smu.ask("print(errorqueue.next())").starts_with("-3.50000e+02\t"));
}

#[test]
fn lua_5_0_works_and_reaches_nothing_outside() {
    let (rig, mut smu) = Rig::two_channels();
    smu.send("function count(...) return arg.n + table.getn(arg) end");
    assert_near(
        &smu.numbers("print(count(1, nil), math.mod(7, 4), bit.bitand(12, 10), bit.bitor(12, 10))"),
        &[4.0, 3.0, 8.0, 14.0],
        0.0,
    );
    assert_eq!(smu.ask("for word in string.gfind('ab', '%a+') do print(word) end -- #"), "ab");
    assert_eq!(
        smu.ask("print(pcall(smua.measure.i, 5))"),
        "false\tbad argument #1 (reading buffer expected)"
    );
    assert_eq!(
        smu.ask(
            "print(io, os, package, require, dofile, loadfile, debug, string.dump, (loadstring('\\27Lua')))"
        ),
        ["nil"; 9].join("\t")
    );
    smu.run("local s = 'x' while true do s = s .. s end");
    smu.run("function deep() return 1 + deep() end deep()");
    smu.run("x = 1 exit() x = 2");
    assert_near(&smu.numbers("print(x)"), &[1.0], 0.0);
    assert_eq!(rig.errors(), [-225, -286]);
}

#[test]
fn scripts_load_run_and_abort() {
    let (rig, mut smu) = Rig::two_channels();
    smu.send("loadscript greet\r\nfor i = 1, 2 do\r\nprint('hello')\r\nend\r\nendscript");
    assert_eq!([smu.ask("greet.run()"), smu.line(), smu.ask("greet()"), smu.line()], ["hello"; 4]);
    assert_eq!(smu.ask("loadandrunscript\nprint('looping')\nwhile true do pcall(function() while true do end end) end\nendscript"), "looping");
    assert_eq!(rig.link("SMU1").ask("abort\nprint('stopped')"), "stopped");
    smu.run("loadscript broken\nx = 1\ny = #x\nendscript");
    assert!(
        smu.ask("print(broken, errorqueue.next())")
            .starts_with("nil\t-2.85000e+02\tTSP Syntax error at line 2")
    );
}

#[test]
fn prompts_and_shown_errors_outlast_a_connection() {
    let (rig, mut first) = Rig::two_channels();
    assert_eq!(first.ask("localnode.prompts = 1"), "TSP>");
    drop(first);
    let mut smu = rig.link("SMU1");
    assert_eq!(
        [smu.ask("loadscript"), smu.ask("endscript"), smu.ask("nonsense()")],
        [">>>>", "TSP>", "TSP?"]
    );
    assert!(smu.ask("localnode.prompts = 0 localnode.showerrors = 1").starts_with("-286, TSP Runtime error"));
}

#[test]
fn a_trigger_model_sweep_fills_buffers_that_travel_in_binary() {
    let (rig, mut smu) = Rig::two_channels();
    smu.send(
        "t = smua.trigger t.source.linearv(1, 3, 3) t.source.action = 1 t.count = 4 smua.source.limiti = 2.5e-3\n\
         smua.nvbuffer1.collectsourcevalues = 1 t.measure.iv(smua.nvbuffer1, smua.nvbuffer2) t.measure.action = 1",
    );
    assert_eq!(
        smu.ask("smua.source.output = 1 t.initiate() print(smua.nvbuffer1.n) waitcomplete()"),
        "0.00000e+00"
    );
    let pairs = smu.numbers("printbuffer(0, 99, smua.nvbuffer1.sourcevalues, smua.nvbuffer1)");
    assert_near(&pairs, &[1.0, 1e-3, 2.0, 2e-3, 3.0, 2.5e-3, 1.0, 1e-3], 1e-4);
    assert_near(&smu.numbers("printbuffer(2, 3, smua.nvbuffer1.statuses)"), &[12.0, 76.0], 0.0);
    assert_eq!(rig.control("outputs"), "SMU1=0V");

    smu.send("format.data = format.REAL64 printbuffer(1, 2, smua.nvbuffer1.sourcevalues)");
    assert_eq!(smu.bytes(19), [&b"#0"[..], &1f64.to_le_bytes(), &2f64.to_le_bytes(), b"\n"].concat());
    smu.send("format.data = format.REAL32 format.byteorder = format.BIGENDIAN printnumber(0.5)");
    assert_eq!(smu.bytes(7), b"#0\x3f\0\0\0\n");

    smu.send("t.source.listv({0.25}) t.endsweep.action = smua.SOURCE_HOLD t.initiate() waitcomplete()");
    let stale_then_fresh =
        smu.numbers("old = smua.nvbuffer1[1] smua.nvbuffer1.clearcache() print(old, smua.nvbuffer1[1])");
    assert_near(&stale_then_fresh, &[1e-3, 0.25e-3], 1e-4);
    assert_eq!((rig.control("outputs"), rig.errors()), ("SMU1=0.25V".to_owned(), vec![]));
}

#[test]
fn events_keep_two_channels_in_step() {
    let (rig, mut smu) = Rig::two_channels();
    smu.send(
        "for _, s in ipairs({smua, smub}) do s.trigger.source.logv(0.1, 10, 3, 0) s.trigger.source.action = 1 \
         s.trigger.count = 3 s.trigger.measure.i(s.nvbuffer1) s.trigger.measure.action = 1 s.source.output = 1 end\n\
         smua.trigger.arm.stimulus = trigger.EVENT_ID smub.trigger.source.stimulus = smua.trigger.SOURCE_COMPLETE_EVENT_ID\n\
         smub.trigger.initiate() smua.trigger.initiate() delay(5)",
    );
    assert_near(
        &smu.numbers("print(smub.nvbuffer1.n, status.operation.sweeping.condition)"),
        &[0.0, 6.0],
        0.0,
    );
    assert_eq!(smu.ask("*TRG\n*OPC?"), "1");
    assert_near(&smu.numbers("printbuffer(1, 3, smub.nvbuffer1.readings)"), &[1e-7, 1e-6, 1e-5], 1e-4);
    assert_eq!(smu.ask("smua.trigger.arm.stimulus = 0 smua.trigger.count = 0 smua.trigger.initiate() print(1) waitcomplete()"), "1.00000e+00");
    smu.run("abort");
    assert_eq!((rig.control("outputs"), rig.errors()), ("SMU1=0V SMU2=0V".to_owned(), vec![]));
}

#[test]
fn other_nodes_appear_after_a_link_reset() {
    let rig = Rig::cabled(&["SMU1 2611B 1", "HVSMU1 2657A 2"]);
    let mut smu = rig.link("SMU1");
    assert_eq!(smu.ask("print(smub, node[2], tsplink.state)"), "nil\tnil\toffline");
    assert_eq!(
        smu.ask("print(tsplink.reset(2), node[2].model, node[2].smub, node[3])"),
        "2.00000e+00\t2657A\tnil\tnil"
    );
    smu.send("hv = node[2].smua hv.source.limiti = 5e-3 hv.source.levelv = 2000 hv.source.output = 1");
    assert_near(&smu.numbers("print(hv.measure.i(), hv.source.rangev)"), &[2e-3, 3000.0], 1e-4);
    assert_near(&smu.numbers("hv.source.protectv = 500 print(hv.measure.v())"), &[500.0], 1e-4);
    smu.run("*RST");
    assert_eq!((rig.control("outputs"), rig.errors()), (String::new(), vec![]));
}

#[test]
fn an_open_interlock_drops_and_blocks_high_voltage_only() {
    let (rig, mut smu) = Rig::two_channels();
    let engaged = "print(bit.bitand(status.measurement.condition, 2048))";
    smu.send("smua.source.levelv = 20 smua.source.output = 1 smub.source.levelv = 21 smub.source.output = 1");
    assert_near(&smu.numbers(engaged), &[2048.0], 0.0);
    rig.control("interlock open");
    rig.control("sync");
    assert_eq!(rig.control("outputs"), "SMU1=20V");
    smu.send("smub.source.output = 1 smua.source.levelv = 30");
    assert_near(&smu.numbers(engaged), &[0.0], 0.0);
    assert_eq!((rig.control("outputs"), rig.errors()), ("SMU1=20V".to_owned(), vec![802, 802]));
}

#[test]
fn an_output_that_is_off_is_a_weak_short_unless_its_relay_opens() {
    let rig = Rig::cabled(&["SMU1 2636B 2", "SMU2 2636B 2"]);
    let mut smu = rig.link("SMU1");
    assert_near(
        &smu.numbers("smua.source.levelv = 1 smua.source.output = 1 print(smua.measure.i())"),
        &[1.001e-3],
        1e-4,
    );
    assert_near(
        &smu.numbers("smub.source.output = 2 print(smua.measure.i(), smub.source.output)"),
        &[1e-6, 0.0],
        1e-4,
    );
}

#[test]
fn the_circuit_lives_through_both_script_time_and_wall_time() {
    let rig = Rig::cabled(&["SMU1 2636B 5"]);
    let mut smu = rig.link("SMU1");
    // 1 nA into 1 uF is 1 mV a second.
    smu.send("smua.source.func = 0 smua.source.leveli = 1e-9 smua.measure.rangev = 2 smua.source.output = 1");
    let rise = smu.numbers("before = smua.measure.v() timer.reset() delay(1000) print(smua.measure.v() - before, timer.measure.t())");
    assert_near(&rise, &[1.0, 1000.0], 1e-3);
    smu.run("format.asciiprecision = 12 before = smua.measure.v()");
    std::thread::sleep(std::time::Duration::from_millis(300));
    assert!(smu.numbers("print(smua.measure.v() - before)")[0] >= 0.3e-3);
}

#[test]
fn no_message_stops_it_answering() {
    let (rig, smu) = Rig::two_channels();
    let words = proptest::sample::select(vec![
        "smua",
        "smub",
        ".source",
        ".measure",
        ".trigger",
        ".levelv",
        ".i",
        ".nvbuffer1",
        ".listv",
        ".makebuffer",
        "(",
        ")",
        "=",
        "{",
        "}",
        "[",
        "]",
        ",",
        " 1e308 ",
        " -1 ",
        " 0/0 ",
        " nil ",
        "'",
        "printbuffer(",
        "format.data",
        "\0",
        "é",
        "*",
    ]);
    let smu = std::cell::RefCell::new(smu);
    let config = ProptestConfig { rng_seed: RngSeed::Fixed(26), cases: 500, ..ProptestConfig::default() };
    let outcome = TestRunner::new(config).run(&proptest::collection::vec(words, 1..8), |words| {
        let mut smu = smu.borrow_mut();
        smu.send(&format!("{}\nprint('alive')", words.concat()));
        while !smu.line().ends_with("alive") {}
        prop_assert!(!rig.errors().contains(&-310));
        Ok(())
    });
    outcome.unwrap();
}
