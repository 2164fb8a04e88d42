//! The GPIB gateway and the scripted devices.

use crate::support::Rig;

#[test]
fn reads_end_at_eoi_a_terminator_or_a_count() {
    let rig = Rig::cabled(&["SMU1 2636B 1"]);
    let mut smu = rig.gpib("SMU1");
    assert_eq!(smu.call("WRITE", "0 8\nprint('a").0, "OK 8");
    smu.write("b\\ncd')");
    for (rest, status, bytes) in [("1 -1", "OK 0", "a"), ("99 10", "OK 2", "b\n"), ("99 -1", "OK 1", "cd\n")]
    {
        assert_eq!(smu.call("READ", &format!("120000 {rest}\n")), (status.to_owned(), bytes.into()));
    }
    rig.control("sync");
    assert_eq!((smu.call("READ", "1 99 -1\n").0, rig.errors()), ("TIMEOUT 0".to_owned(), vec![-420]));
    assert_eq!(
        [smu.raw(b"POLL 29 -1\n").0, smu.raw(b"POLL 31 -1\n").0, smu.raw(b"HELLO\n").0],
        ["NOLISTENER 0", "BAD 0", "BAD 0"]
    );
}

#[test]
fn a_service_request_lasts_until_the_poll() {
    let rig = Rig::cabled(&["SMU1 2400 1"]);
    let mut smu = rig.gpib("SMU1");
    assert_eq!(smu.raw(b"WAIT -1 -1 1\n").0, "TIMEOUT 0");
    assert_eq!([smu.act("*CLS;*ESE 1;*SRE 32;*OPC"), smu.poll()], [64 + 32, 32]);
    assert_eq!([smu.act("*CLS;*SRE 16;*IDN?"), smu.poll()], [64 + 16, 16]);
    assert_eq!((smu.ask(":OUTP?"), rig.errors()), ("0".to_owned(), vec![-410]));
}

#[test]
fn a_device_clear_empties_the_queues_and_keeps_the_settings() {
    let rig = Rig::cabled(&["SMU1 2636B 1"]);
    let mut smu = rig.gpib("SMU1");
    assert_eq!(
        smu.ask("smua.source.levelv = 3 print('looping') print('stale') while true do end"),
        "looping"
    );
    smu.write("print('queued')");
    assert_eq!(smu.raw(b"COMMAND 3\n\x3f\x3a\x04").0, "OK 3");
    assert_eq!(
        (smu.ask("print(smua.source.levelv)"), rig.control("bus-commands")),
        ("3.00000e+00".to_owned(), "3F 3A 04".to_owned())
    );
}

#[test]
fn attached_devices_follow_their_tables() {
    let rig = Rig::cabled(&["SMU1 2636B 1"]);
    for command in ["attach oven 9 2", r#"answer oven TEMP? "25\x00C""#, "signal oven GO 65"] {
        rig.control(command);
    }
    let mut oven = rig.gpib("oven");
    assert_eq!((oven.ask("TEMP?\r\n"), oven.poll(), oven.act("GO")), ("25\0C".to_owned(), 0, 65));
    assert_eq!(rig.control("transcript oven"), r#""TEMP?" "GO""#);
    assert!(rig.0.control("attach other 9 2").is_err());
}

#[test]
fn the_configurations_own_gpib_devices_are_served() {
    let rig = Rig::new(
        "[[simulation.gpib]]\naddress = 26\n\
         rule = [{ on = \"SET*\", store = \"t\", status_byte = 66, delay = 0.05 }, { on = \"GET\", replies = [\"T={t}\"] }]\n\
         [[instrument]]\nid = \"SMU1\"\n",
    );
    let mut device = rig.gpib("gpib26");
    assert_eq!((device.act("SET 85"), device.ask("get")), (66, "T=85".to_owned()));
    assert_eq!(rig.link("gpib26").ask("GET"), "T=85");
    assert!(rig.gpib("SMU1").ask("*IDN?").contains("2636B"));
}
