//! The 2450's own rules, which the drivers' tests rely on it to keep.

use crate::support::{Rig, assert_near};

#[test]
fn a_fixed_range_raises_a_low_limit_with_only_a_warning() {
    let rig = Rig::cabled(&["SMU1 2450 1"]);
    let mut smu = rig.link("SMU1");
    let taken = "smu.source.ilimit.level = 1e-4 smu.measure.range = 1e-2 smu.source.level = 5 smu.source.output = smu.ON \
                 print(smu.measure.read(), defbuffer1.sourcevalues[1], defbuffer1.sourcestatuses[1])";
    // 10.6 % of the range, through 1 kohm, at the limit and with the output on.
    assert_near(&smu.numbers(taken), &[1.06e-3, 1.06, 32.0 + 128.0], 1e-4);
    assert_eq!(
        smu.ask("print(eventlog.getcount(1), eventlog.getcount(2), smu.source.vlimit.tripped)"),
        "0\t1\tnil"
    );
}

#[test]
fn an_open_interlock_holds_the_output_at_42_volts() {
    let rig = Rig::cabled(&["SMU1 2450 2"]);
    rig.control("interlock open");
    let mut smu = rig.link("SMU1");
    let amps = smu.numbers("smu.source.level = 100 smu.source.output = smu.ON print(smu.measure.read())");
    assert_near(&amps, &[42e-6], 1e-4);
    assert_eq!((smu.ask("print(smu.interlock.tripped)"), rig.errors()), ("smu.OFF".to_owned(), vec![5074]));
}

#[test]
fn a_change_of_sensing_or_terminals_turns_the_output_off() {
    let rig = Rig::cabled(&["SMU1 2460 1"]);
    let mut smu = rig.link("SMU1");
    for change in ["smu.measure.sense = smu.SENSE_4WIRE", "smu.terminals = smu.TERMINALS_REAR"] {
        assert_eq!(
            smu.ask(&format!("smu.source.output = smu.ON {change} print(smu.source.output)")),
            "smu.OFF"
        );
    }
}

#[test]
fn a_script_must_be_deleted_before_its_name_is_used_again() {
    let rig = Rig::cabled(&["SMU1 2470 1"]);
    let mut smu = rig.link("SMU1");
    for (before, number, expected) in [("x = 0", 1, "1"), ("x = 0", 2, "1"), ("script.delete('own')", 3, "3")]
    {
        smu.send(&format!("{before}\nloadscript own\nprint({number})\nendscript"));
        assert_eq!(smu.ask("own()"), expected);
    }
    assert_eq!(rig.errors().len(), 1);
}
