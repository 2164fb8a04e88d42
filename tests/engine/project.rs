//! A small working plan that each test edits, and a strict reader of the lot file.

use std::fs;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use lpt_tests::{Finished, Run, Sandbox, root, target};

pub fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_tree(&entry.path(), &copy)
        } else {
            _ = fs::copy(entry.path(), copy).unwrap()
        }
    }
}

/// The user libraries, built once for all tests.
pub fn libraries() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| {
        let directory = target().join("engine-usrlib");
        let _ = fs::remove_dir_all(&directory);
        copy_tree(&root().join("tests/engine/usrlib"), &directory);
        Sandbox::new().kte().env("KI_KULT_PATH", &directory).arg("build").succeed();
        directory
    })
}

pub struct Project(Sandbox);

impl Deref for Project {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.0
    }
}

impl Project {
    /// Three wafers of four sites, with `ra` on pads A and `rb` on pads B.
    pub fn new() -> Self {
        Self::copy_of("tests/engine/project")
    }

    pub fn copy_of(directory: &str) -> Self {
        let sandbox = Sandbox::new();
        copy_tree(&root().join(directory), sandbox.dir());
        Self(sandbox)
    }

    #[track_caller]
    pub fn edit(self, file: &str, old: &str, new: &str) -> Self {
        let text = self.read(file);
        assert!(text.contains(old), "{file} has no `{old}`");
        self.with(file, &text.replacen(old, new, 1))
    }

    pub fn with(self, file: &str, text: &str) -> Self {
        self.write(file, text);
        self
    }

    pub fn append(self, file: &str, text: &str) -> Self {
        let before = self.read(file);
        self.with(file, &format!("{before}{text}\n"))
    }

    /// Attaches a call of `testlib` to `UAP_<point>`.
    pub fn hook(self, point: &str, call: &str) -> Self {
        self.append("hooks.uap", &format!("UAP_{point},testlib,{call}"))
    }

    /// Has `a.ktm` log what a module of `outsidelib` returns, as `rc`.
    pub fn outside(self, module: &str) -> Self {
        self.edit("a.ktm", "testlib,", "testlib,outsidelib,")
            .append("a.ktm", &format!("double rc[1];\n*rc = {module}();"))
    }

    pub fn only_slot(self, slot: u8) -> Self {
        self.edit("lot.cpf", "ALL,", &format!("{slot},"))
    }

    pub fn configured(&self, mut command: Command) -> Command {
        command.env("KI_KULT_PATH", libraries()).env("LPT_CONFIG", "tester.toml");
        command
    }

    pub fn plan(&self, plan: &str) -> Command {
        let mut command = self.configured(self.ktxe());
        command.args(["-cpf", plan, "-i", "L1"]);
        command
    }

    pub fn lot(&self) -> Command {
        self.plan("lot.cpf")
    }

    /// The same run, which fails on any memory error or definite leak.
    pub fn under_valgrind(&self) -> Command {
        let mut command = self.configured(self.valgrind(lpt_tests::installed().join("bin/ktxe")));
        command.args(["-cpf", "lot.cpf", "-i", "L1"]);
        command
    }

    #[track_caller]
    pub fn run(&self) -> Vec<Wafer> {
        self.lot().succeed();
        self.wafers()
    }

    #[track_caller]
    pub fn wafers(&self) -> Vec<Wafer> {
        read_lot(&self.read("L1.kdf"))
    }

    /// The lot file without its start time.
    pub fn data(&self, file: &str) -> String {
        self.read(file).split_inclusive('\n').filter(|line| !line.starts_with("STT,")).collect()
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Wafer {
    pub id: String,
    pub slot: u8,
    pub sites: Vec<Site>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Site {
    pub id: String,
    pub x: f64,
    pub y: f64,
    pub results: Vec<(String, f64)>,
}

impl Site {
    #[track_caller]
    pub fn value(&self, id: &str) -> f64 {
        self.results.iter().find(|result| result.0 == id).unwrap_or_else(|| panic!("no {id} in {self:?}")).1
    }

    #[track_caller]
    pub fn assert_near(&self, id: &str, expected: f64) {
        assert!(
            (self.value(id) - expected).abs() <= 1e-3 * expected.abs(),
            "{id} should be {expected} in {self:?}"
        );
    }
}

impl Wafer {
    /// Such as `1:ra,rb 2:ra`.
    pub fn outline(&self) -> String {
        let ids =
            |site: &Site| site.results.iter().map(|result| result.0.as_str()).collect::<Vec<_>>().join(",");
        self.sites.iter().map(|site| format!("{}:{}", site.id, ids(site))).collect::<Vec<_>>().join(" ")
    }
}

pub fn outlines(wafers: &[Wafer]) -> Vec<String> {
    wafers.iter().map(Wafer::outline).collect()
}

pub const WHOLE_WAFER: &str = "1:ra,rb 2:ra,rb 3:ra,rb 4:ra,rb";

/// Fails on anything but the format's own grammar.
#[track_caller]
pub fn read_lot(text: &str) -> Vec<Wafer> {
    let body = text.split_once("<EOH>\n").expect("a header").1;
    let mut lines = body.lines().filter(|line| !line.starts_with("<TAG>"));
    let mut wafers = Vec::new();
    while let Some(line) = lines.next() {
        let [id, _, "1", slot] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("not a wafer: {line}")
        };
        let mut wafer = Wafer { id: id.to_owned(), slot: slot.parse().unwrap(), sites: Vec::new() };
        while let Some(line) = Some(lines.next().expect("<EOW>")).filter(|&line| line != "<EOW>") {
            let [id, y, x] = line.split(',').collect::<Vec<_>>()[..] else { panic!("not a site: {line}") };
            let mut site =
                Site { id: id.to_owned(), x: x.parse().unwrap(), y: y.parse().unwrap(), results: Vec::new() };
            while let Some(line) = Some(lines.next().expect("<EOS>")).filter(|&line| line != "<EOS>") {
                let (id, value) = line.split_once(',').expect("a result");
                site.results.push((id.to_owned(), value.parse().unwrap()));
            }
            wafer.sites.push(site);
        }
        wafers.push(wafer);
    }
    wafers
}

/// What the test's modules printed.
pub fn said(run: &Finished) -> Vec<&str> {
    run.stdout.lines().filter_map(|line| line.strip_prefix("> ")).collect()
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}
