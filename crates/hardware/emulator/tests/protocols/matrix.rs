//! The 707B and 708B.

use crate::support::{Rig, assert_near};

/// Pins 1 to 8 are columns 1 to 8, then come ground, the chuck and SMU1.
const SMALL: &str = "[tester]\npins = 8\n[[instrument]]\nid = \"SMU1\"\n";

#[test]
fn relays_connect_the_smu_and_hot_switching_is_recorded() {
    let rig = Rig::new(SMALL);
    let (mut matrix, mut smu) = (rig.link("matrix"), rig.link("SMU1"));
    assert_eq!(matrix.ask("print(channel.getclose('allslots'))"), "nil");
    assert_eq!(matrix.ask("channel.close('1B11,1B01') print(channel.getclose('slot1'))"), "1B01;1B11");
    assert_near(
        &smu.numbers("smua.source.levelv = 1 smua.source.output = 1 print(smua.measure.i())"),
        &[1e-3],
        1e-4,
    );
    assert_eq!(rig.control("hot-switches"), "0");
    matrix.run("channel.exclusiveclose('1B11,1B02')");
    assert_near(&smu.numbers("print(smua.measure.i())"), &[1e-6], 1e-4);
    assert_eq!(rig.control("hot-switches"), "1 \"relay 1B02 moved under SMU1=1V\"");
    smu.run("smua.source.levelv = 0");
    matrix.run("channel.open('allslots') channel.close('1A01:1A03')");
    assert_eq!(rig.control("relays"), "1A01 1A02 1A03");
    assert!(rig.control("hot-switches").starts_with("1 "));
}

#[test]
fn one_bad_channel_cancels_the_whole_call() {
    let rig = Rig::new(SMALL);
    let mut matrix = rig.link("matrix");
    matrix.run("channel.setforbidden('1H12')");
    for list in ["1A01,1A13", "1A01,1I01", "1A01,2A01", "1A01,", "1A1", "allslots", "slot1", "1A01,1H12", ""]
    {
        matrix.run(&format!("channel.close('{list}')"));
        assert_eq!((rig.errors(), rig.control("relays")), (vec![1115], String::new()), "{list}");
    }
    assert!(matrix.ask("print(slot[1].idn)").starts_with("EMULATED-3KV,"));
    assert_eq!(matrix.ask("print(slot[2].idn)"), "Empty Slot");
    matrix.run("slot[2].pseudocard = 7072 channel.close('2A01')");
    assert_eq!(rig.control("relays"), "2A01");
    matrix.run("reset()");
    assert_eq!((rig.errors(), rig.control("relays")), (vec![], String::new()));
}

#[test]
fn a_client_can_start_by_clearing_the_data_queue_and_resetting_channels() {
    let rig = Rig::new(SMALL);
    rig.link("matrix").run("dataqueue.clear() channel.close('1A01,1B02') channel.reset('1A01')");
    assert_eq!((rig.control("relays"), rig.errors()), ("1B02".to_owned(), Vec::new()));
}
