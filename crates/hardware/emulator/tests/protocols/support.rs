//! A rack around a known circuit, and plain clients for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use lpt_emulator::{Emulator, Error, Options, Source};

/// Between the pins and ground: 1 kohm on 1, 1 Mohm on 2 and 1 uF on 5. 100 pF beside 1 Mohm joins 3 and 4.
const CIRCUIT: &str = "parts\nR1 p1 0 1k\nR2 p2 0 1meg\nC3 p3 p4 100p\nR3 p3 p4 1meg\nC5 p5 0 1u\n\
                       R6 p6 p7 1k\nC7 p7 0 1u\n.end\n";
/// Only there to catch a hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Rig(pub Emulator);

impl Rig {
    /// `tables` are those of a simulated `tester.toml`, bar `[simulation]`.
    pub fn try_new(tables: &str, options: &Options) -> Result<Self, Error> {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("tester.toml");
        std::fs::write(directory.path().join("parts.cir"), CIRCUIT).unwrap();
        std::fs::write(&path, format!("[simulation]\nnetlist = \"parts.cir\"\n{tables}")).unwrap();
        Emulator::start(Source::Config(path), options).map(Self)
    }

    pub fn new(tables: &str) -> Self {
        Self::try_new(tables, &Options::default()).unwrap()
    }

    /// Instruments cabled straight to pins, given as `ID MODEL PIN [LOW_PIN]`.
    pub fn cabled(instruments: &[&str]) -> Self {
        let table = |line: &&str| {
            let words: Vec<_> = line.split(' ').collect();
            let low = words.get(3).map(|pin| format!("low_pin = {pin}\n")).unwrap_or_default();
            format!(
                "[[instrument]]\nid = \"{}\"\nmodel = \"{}\"\npin = {}\n{low}",
                words[0], words[1], words[2]
            )
        };
        Self::new(&format!(
            "[matrix]\nmodel = \"none\"\n{}",
            instruments.iter().map(table).collect::<String>()
        ))
    }

    /// A 2636B with `smua` on the 1 kohm and `smub` on the 1 Mohm.
    pub fn two_channels() -> (Self, Link) {
        let rig = Self::cabled(&["SMU1 2636B 1", "SMU2 2636B 2"]);
        let link = rig.link("SMU1");
        (rig, link)
    }

    #[track_caller]
    pub fn control(&self, command: &str) -> String {
        self.0.control(command).unwrap()
    }

    /// A `key=value` field of a device's description.
    pub fn field(&self, device: &str, key: &str) -> String {
        let devices = self.0.devices();
        let line =
            devices.iter().find(|line| line.split(' ').next().unwrap().split(',').any(|name| name == device));
        line.expect(device)
            .split(' ')
            .find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
            .expect(key)
            .to_owned()
    }

    pub fn link(&self, device: &str) -> Link {
        Link::to(self.field(device, "socket").parse().unwrap())
    }

    pub fn gpib(&self, device: &str) -> Gpib {
        let address = self.field(device, "gpib");
        let address = if address.contains(',') { address.replace(',', " ") } else { address + " -1" };
        Gpib { link: Link::to(self.0.gpib_address()), address }
    }

    /// The codes of every error since the last call. The client must have had a reply since its last command.
    pub fn errors(&self) -> Vec<i32> {
        self.control("sync");
        let listed = self.control("errors all");
        self.control("clear-counts");
        let entries = listed.split("\" \"").filter(|entry| !entry.is_empty());
        entries
            .map(|entry| entry.trim_start_matches('"').split(' ').next().unwrap().parse().unwrap())
            .collect()
    }
}

pub struct Link(BufReader<TcpStream>);

impl Link {
    pub fn to(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).and(stream.set_nodelay(true)).unwrap();
        Self(BufReader::new(stream))
    }

    pub fn send(&mut self, line: &str) {
        self.0.get_mut().write_all(format!("{line}\n").as_bytes()).unwrap();
    }

    #[track_caller]
    pub fn line(&mut self) -> String {
        let mut line = Vec::new();
        self.0.read_until(b'\n', &mut line).unwrap();
        String::from_utf8_lossy(line.strip_suffix(b"\n").expect("a whole line")).into_owned()
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    #[track_caller]
    pub fn ask(&mut self, line: &str) -> String {
        self.send(line);
        self.line()
    }

    /// Sends a command, and waits until it has run.
    #[track_caller]
    pub fn run(&mut self, line: &str) {
        self.send(line);
        assert_eq!(self.ask("*TST?"), "0", "after {line}");
    }

    #[track_caller]
    pub fn numbers(&mut self, line: &str) -> Vec<f64> {
        let reply = self.ask(line);
        reply.split([',', ';', '\t']).map(|field| field.trim().parse().expect(&reply)).collect()
    }

    pub fn is_closed(&mut self) -> bool {
        match self.0.fill_buf() {
            Ok(bytes) => bytes.is_empty(),
            Err(error) => error.kind() == std::io::ErrorKind::ConnectionReset,
        }
    }
}

/// One device, through the gateway.
pub struct Gpib {
    link: Link,
    address: String,
}

impl Gpib {
    /// The status with its value, and the bytes that follow.
    pub fn raw(&mut self, request: &[u8]) -> (String, Vec<u8>) {
        self.link.0.get_mut().write_all(request).unwrap();
        let line = self.link.line();
        let (head, count) = line.rsplit_once(' ').unwrap();
        (head.to_owned(), self.link.bytes(count.parse().unwrap()))
    }

    pub fn call(&mut self, verb: &str, rest: &str) -> (String, Vec<u8>) {
        self.raw(format!("{verb} {} {rest}", self.address).as_bytes())
    }

    #[track_caller]
    pub fn write(&mut self, text: &str) {
        assert_eq!(self.call("WRITE", &format!("1 {0}\n{text}", text.len())).0, format!("OK {}", text.len()));
    }

    #[track_caller]
    pub fn ask(&mut self, text: &str) -> String {
        self.write(text);
        let (status, bytes) = self.call("READ", "120000 100000 -1\n");
        assert_eq!(status, "OK 1", "{text}");
        String::from_utf8(bytes).unwrap().trim_end_matches(['\r', '\n']).to_owned()
    }

    pub fn poll(&mut self) -> u8 {
        self.call("POLL", "\n").0.strip_prefix("OK ").unwrap().parse().unwrap()
    }

    /// Sends a command, and returns the status byte of the service request that follows.
    #[track_caller]
    pub fn act(&mut self, text: &str) -> u8 {
        self.write(text);
        assert_eq!(self.call("WAIT", "120000\n").0, "OK 1", "{text}");
        self.poll()
    }
}

#[track_caller]
pub fn assert_near(actual: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = |(a, e): (&f64, &f64)| (a - e).abs() <= tolerance * e.abs() + 1e-15;
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(is_near),
        "{actual:?} is not {expected:?}"
    );
}
