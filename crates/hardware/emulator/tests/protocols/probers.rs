//! The five prober protocols.

use crate::support::Rig;

fn rig(model: &str) -> Rig {
    Rig::new(&format!(
        "[prober]\nmodel = \"{model}\"\nstart = \"empty\"\nslots = [2, 3]\nwafer_ids = [\"A:1\", \"B\"]\n\
         [wafer]\ndiameter_mm = 100\ndie_mm = [5, 4]\n[matrix]\nmodel = \"none\"\n[[instrument]]\nid = \"SMU1\"\npin = 1\n"
    ))
}

/// Whether the SMU finds the 1 kohm. It is back at zero afterwards.
fn is_touching(rig: &Rig) -> bool {
    let script = "smua.source.levelv = 1 smua.source.output = 1 i = smua.measure.i() smua.reset() print(i)";
    rig.link("SMU1").numbers(script)[0] > 0.9e-3
}

#[test]
fn accretech() {
    let rig = rig("UF");
    let mut prober = rig.gpib("prober");
    assert_eq!([prober.act("Z\r\n"), prober.act("L\r\n")], [76, 70]);
    assert_eq!((prober.ask("b\r\n"), is_touching(&rig)), ("bA:1".to_owned(), false));
    assert_eq!(
        [prober.act("JY-002X0003\r\n"), prober.act("Z\r\n"), prober.act("JY0000X0099\r\n")],
        [66, 67, 74]
    );
    assert_eq!((rig.control("chuck"), is_touching(&rig)), ("3 -2 up".to_owned(), true));
    assert_eq!((rig.control("moves"), rig.control("hot-switches")), ("3".to_owned(), "0".to_owned()));
    rig.link("SMU1").run("smua.source.levelv = 1 smua.source.output = 1");
    assert_eq!(prober.act("D\r\n"), 68);
    assert_eq!(rig.control("hot-switches"), "1 \"the chuck moved under SMU1=1V\"");
}

#[test]
fn tel() {
    let rig = rig("P8");
    let mut prober = rig.gpib("prober");
    assert_eq!([prober.act("U\r\n"), prober.act("b-003002\r\n"), prober.act("Z\r\n")], [0x46, 0x47, 0x43]);
    assert_eq!([prober.ask("A\r\n"), prober.ask("w\r\n"), prober.ask("f1\r\n")], ["-003002", "02", "027.0"]);
    assert!(is_touching(&rig) && prober.ask("?V\r\n").split(',').nth(2) == Some("P-8"));
    assert_eq!([prober.act("b099000\r\n"), prober.act("b1,2\r\n"), prober.act("B\r\n")], [0x4F, 0x4C, 0x46]);
    assert_eq!([prober.act("U\r\n"), prober.act("U\r\n")], [0x46, 0x48]);
}

#[test]
fn electroglas() {
    let rig = rig("EG40");
    let mut prober = rig.gpib("prober");
    prober.write("SM1U1\r\n");
    for command in ["SM15M111100000", "LO", "SP2X10Y10", "SM5E2", "MOX12Y9", "MDX-1Y0", "ZU"] {
        assert_eq!(prober.ask(&format!("{command}\r\n")), "MC", "{command}");
    }
    // There is no profile yet, so the chuck has stayed down.
    assert_eq!([prober.ask("?P\r\n"), prober.ask("?S\r\n")], ["X11Y9", "SZDW1C0"]);
    assert_eq!([prober.ask("PZ\r\n"), prober.ask("ZU\r\n")], ["MC", "MC"]);
    assert!(is_touching(&rig));
    assert_eq!([prober.ask("MOX99Y0\r\n"), prober.ask("?E\r\n"), prober.ask("?E\r\n")], ["MF", "E2", "E0"]);

    prober.write("?P\r\nZD\r\n");
    rig.control("sync");
    assert_eq!((prober.poll(), rig.control("chuck")), (64, "11 9 up".to_owned()));
    prober.call("CLEAR", "\n");
    assert_eq!((prober.ask("ZD\r\n"), rig.control("chuck")), ("MC".to_owned(), "11 9 down".to_owned()));
}

#[test]
fn velox() {
    let rig = rig("Velox");
    let mut prober = rig.link("prober");
    assert!(prober.ask("Cmd=1:LoadWafer:1 3").starts_with("Rsp=1:501:"));
    assert!(prober.ask("FCN=1:RegisterProberApp:test test 0").starts_with("Rsp=1:0:"));
    assert_eq!(
        [prober.ask("Cmd=2:LoadWafer:-1 -1"), prober.ask("Cmd=3:GetWaferID:")],
        ["Rsp=2:0:", "Rsp=3:0:\"A:1\""]
    );
    // The loader leaves a wafer a little off its place, until it is aligned.
    prober.ask("Cmd=4:StepNextDie:1 0");
    assert!(prober.ask("Cmd=4:ReadMapPosition2:").starts_with("Rsp=4:0:1 0 5300.0 300.0 "));
    assert_eq!(prober.ask("Cmd=4:ProcessWafer:Prober"), "Rsp=4:0:");
    assert_eq!(
        [prober.ask("Cmd=4:StepNextDie:2 -1"), prober.ask("Cmd=5:MoveChuckContact:100")],
        ["Rsp=4:0:2 -1 1 1", "Rsp=5:0:"]
    );
    assert!(is_touching(&rig));
    assert_eq!(prober.ask("Cmd=6:MoveChuck:100 50 R Y"), "Rsp=6:0:");
    assert_eq!(prober.ask("Cmd=7:ReadChuckPosition:Y H"), "Rsp=7:0:10100.0 -3950.0 0.0");
    assert!(
        prober
            .ask("Cmd=8:GetCassetteStatus:")
            .starts_with("Rsp=8:0:1 1 Empty Unknown;1 2 Testing Read A:1;1 3 Present Unknown;")
    );
    assert_eq!(rig.gpib("prober").ask("GetHeaterTemp C\n"), "0: 27.0 C");
}

#[test]
fn sentio() {
    let rig = rig("SENTIO");
    let mut prober = rig.link("prober");
    assert!(prober.ask("move_chuck_contact").starts_with("4,0,"));
    prober.send("*RCS 1");
    assert!(prober.ask("loader:scan_station cas1").starts_with("0,0,01100"));
    assert_eq!(
        [prober.ask("loader:load_wafer cas1, 3"), prober.ask("loader:query_wafer_id chuck, 1")],
        ["0,0,B", "0,0,B"]
    );
    assert_eq!(prober.ask("map:step_die 1, 2, 0"), "2048,0,1,2,0");
    assert!(prober.ask("move_chuck_contact").starts_with("0,0,") && is_touching(&rig));
    assert_eq!(prober.ask("move_chuck_xy H, -5010, 0"), "0,0,-5010.0,0.0");
    assert_eq!(rig.control("chuck"), "-1 0 up");
    assert!(
        prober.ask("map:step_die 99, 0, 0").starts_with("8,0,")
            && prober.ask("map:step_die x, 0, 0").starts_with("6,0,")
    );
}
