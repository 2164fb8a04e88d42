//! Lots through the bench drivers, on an emulated rack that can say what its outputs and chuck are doing.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use lpt_tests::Run;

use crate::faults::misbehaving;
use crate::project::{Project, WHOLE_WAFER, assert_has, outlines};

struct Rack {
    server: Child,
    control: String,
}

impl Rack {
    fn start(project: &Project) -> Self {
        let mut emulate = project.kte();
        emulate.args(["emulate", "--config", "tester.toml", "--write-config", "rack.toml"]);
        let mut rack =
            Self { server: emulate.stdout(Stdio::null()).spawn().unwrap(), control: String::new() };
        while !project.path("rack.toml").exists() {
            assert!(rack.server.try_wait().unwrap().is_none(), "the emulator has ended");
            std::thread::sleep(Duration::from_millis(10));
        }
        let config = project.read("rack.toml");
        config
            .lines()
            .find_map(|line| line.strip_prefix("# control = "))
            .unwrap()
            .clone_into(&mut rack.control);
        rack
    }

    fn ask(&self, question: &str) -> String {
        let mut stream = TcpStream::connect(&self.control).unwrap();
        writeln!(stream, "sync\n{question}").unwrap();
        BufReader::new(stream).lines().nth(1).unwrap().unwrap().trim().to_owned()
    }
}

impl Drop for Rack {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn on_rack(project: &Project) -> Command {
    let mut lot = project.lot();
    lot.env("LPT_CONFIG", "rack.toml");
    lot
}

#[test]
fn a_fault_leaves_every_output_off_and_the_chuck_down() {
    for fault in ["exit", "bad pointer", "terminate"] {
        let project = misbehaving();
        let rack = Rack::start(&project);
        let run = on_rack(&project).env("FAULT", fault).finish().failed_with("in module misbehave");
        assert_eq!(rack.ask("outputs"), "ok", "{fault}");
        assert!(rack.ask("chuck").ends_with("down"), "{fault}\n{}", run.stderr);
        assert_eq!(rack.ask("hot-switches"), "ok 0", "{fault}");

        on_rack(&project).arg("--resume").succeed();
        let wafers = project.wafers();
        assert_eq!(outlines(&wafers), [WHOLE_WAFER; 3], "{fault}");
        wafers[1].sites[1].assert_near("ra", 500.0);
        wafers[2].sites[3].assert_near("rb", 250.0);
    }
}

fn careless() -> Project {
    Project::new().only_slot(1).edit("a.ktm", "ohms(hi, lo, iforce)", "careless_ohms(hi, lo)")
}

#[test]
fn what_a_module_makes_of_a_lost_reading_is_not_logged() {
    let project = careless();
    let rack = Rack::start(&project);
    assert_eq!(rack.ask("fault SMU1 garbled on lpt.read"), "ok");
    assert_has(&on_rack(&project).succeed().stdout, "1 macro runs failed");
    let sites = &project.wafers()[0].sites;
    assert_eq!(sites[0].value("ra"), 1e23);
    sites[1].assert_near("ra", 1000.0);
}

#[test]
fn an_open_interlock_stops_the_lot_where_it_can_be_resumed() {
    let project = careless();
    let rack = Rack::start(&project);
    rack.ask("interlock open");
    on_rack(&project).finish().failed_with("the lot is aborted: a.ktm: the tester failed");
    rack.ask("interlock closed");
    on_rack(&project).arg("--resume").succeed();
    assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER]);
    project.wafers()[0].sites.iter().for_each(|site| site.assert_near("ra", 1000.0));
}
