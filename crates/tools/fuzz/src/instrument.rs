//! Instruments' replies.
//!
//! A search would never guess a reply's tag and checksum, so each line of the input is wrapped in the right
//! ones, unless it starts with `!`. With no line, or an empty one, the answer is that of an idle instrument.

use std::path::Path;

use lpt_config::Config;
use lpt_instrument::profile::{Profile, Role};
use lpt_instrument::{
    CapSetup, Crosspoint, Levels, Measurement, OnTrigger, PulseSetup, Quantity, Rack, ReadRequest, Reading,
    Result, Scan, Sequence, Setup, Signal, Swept, Terminal,
};

use crate::Verdict;
use crate::script::{self, Replies, Session};

/// Each model, its instrument ID, and its other keys.
const MODELS: [(&str, &str, &str); 7] = [
    ("2636B", "SMU1", "pin = 1"),
    ("2400", "SMU1", "pin = 1"),
    ("DMM7510", "VMTR1", "pin = 1"),
    ("4284A", "CMTR1", "pin = 1\nlow_pin = 2"),
    ("81110A", "PGU1A", "pin = 1"),
    ("SCPI-analyzer", "RSA1", "pin = 1"),
    ("707B", "", ""),
];

fn between<'a>(text: &'a str, start: &str, end: char) -> Option<&'a str> {
    text.split_once(start)?.1.split(end).next()
}

/// The sum of each number's binary mantissa and exponent.
fn checksum(numbers: &str) -> f64 {
    let values = numbers.split_whitespace().filter_map(|word| word.parse::<f64>().ok());
    let term = |value: f64| {
        let exponent = value.abs().log2().floor() + 1.0;
        value / 2.0 / (exponent - 1.0).exp2() + exponent
    };
    values.filter(|value| value.is_normal()).map(term).sum()
}

/// A setting reads back as the same message set it, and anything else as 0.
fn idle_answers(message: &str) -> String {
    let headers =
        message.split(';').skip(2).filter(|command| command.contains('?') && *command != ":SYST:ERR?");
    let answers = headers.map(|query| between(message, &query.replace('?', " "), ';').unwrap_or("0"));
    answers.collect::<Vec<_>>().join(";")
}

fn respond(message: &str, replies: &mut Replies) -> Option<Vec<u8>> {
    // The outputs always turn off, since a driver that doubts it waits and tries again.
    if let Some(marker) = between(message, "print(on,\"", '"') {
        return Some(format!("0\t{marker}").into());
    }
    if let Some(marker) = between(message, "*ESE ", ';').filter(|_| message.ends_with(";*ESE?")) {
        return Some(if message.starts_with("*CLS") { marker.into() } else { format!("0;{marker}").into() });
    }
    let (call, evaluation) = (between(message, "then lpt.ask(", ','), between(message, "print(\"lpt1", '"'));
    let is_scpi = message.starts_with(['*', ':']) && message.ends_with('?');
    if call.is_none() && evaluation.is_none() && !is_scpi {
        return None;
    }
    if message == ":SYST:MEP:STAT?" {
        return Some("1".into());
    }
    let line = replies.pop_front().unwrap_or_default();
    if let Some(raw) = line.strip_prefix(b"!") {
        return Some(raw.to_vec());
    }
    let line = String::from_utf8_lossy(&line);
    let or = |idle: &str| if line.is_empty() { idle.to_owned() } else { line.to_string() };
    let reply = if let Some(tag) = call {
        let line = or(if message.contains("lpt.put_interlock") { "1" } else { "" });
        let (numbers, text) = line.split_once('|').unwrap_or((&line, ""));
        let count = numbers.split_whitespace().count();
        format!("{tag}\t{count}\t{}\t0\t{numbers}\t{text}\tend", checksum(numbers))
    } else if let Some(marker) = evaluation {
        format!("lpt1{marker}\ttrue\t{}", or(if message.contains("lpt_key") { "true" } else { "0" }))
    } else if let Some(next) = between(message, "*ESE?;*ESE ", ';').and_then(|tag| tag.parse::<u8>().ok()) {
        let answers = or(&idle_answers(message));
        let tag = if next == 1 { u8::MAX } else { next - 1 };
        format!("{tag};{answers}{}0,\"No error\"", if answers.is_empty() { "" } else { ";" })
    } else if matches!(message, "*IDN?" | "*LANG?") {
        or("")
    } else if !message.contains(';') {
        or("0")
    } else {
        format!("{};1", or("0"))
    };
    Some(reply.into())
}

fn check(readings: &[Reading]) {
    for reading in readings {
        let is_number = |value: f64| value.is_finite() || (reading.overrange && value == f64::INFINITY);
        assert!(
            is_number(reading.value) && is_number(reading.conductance) && reading.time.is_finite(),
            "{reading:?}"
        );
    }
}

fn dc_call(rack: &mut dyn Rack, call: usize, setup: Setup) -> Result<()> {
    let signal = Signal::Dc { quantity: setup.function.other(), plc: 1.0, hold_range: false };
    let request = ReadRequest { unit: 0, signal };
    match call % 4 {
        0 => rack.apply(0, &setup),
        1 => rack.read(request).map(|reading| check(&[reading])),
        2 => rack.pulse(0, &setup, 0.0, true).map(|pair| pair.iter().for_each(|pair| check(pair))),
        _ => {
            let readings = rack.run_sequence(&Sequence {
                source: Some(Swept::Smu(0, setup)),
                levels: Levels::Linear { start: 0.0, end: 1.0, points: 2 },
                delay: 0.0,
                extra_delays: &[],
                scans: vec![Measurement { request, count: 1, interval: 0.0, indicator: None }],
                triggers: Vec::new(),
                on_trigger: OnTrigger::Stop,
            })?;
            readings.iter().for_each(|readings| check(readings));
            Ok(())
        }
    }
}

/// `A` to `D` are the instrument's own calls, `E` resets it, and `F` makes sure that it is at zero.
fn make_call(rack: &mut dyn Rack, call: usize) -> Result<()> {
    match (call % 6, rack.inventory().units.first().map(|unit| unit.profile)) {
        (4, _) => {
            rack.recover();
            rack.reset()
        }
        (5, _) => {
            // The rack has no prober, but it asks the sources first.
            let _ = rack.execute(&lpt_instrument::prober::ProberCommand::Contact);
            Ok(())
        }
        (call, Some(Profile::Dc(profile))) => {
            let (function, level) = if profile.role == Role::Source {
                (Quantity::Voltage, 0.1)
            } else {
                (Quantity::Current, 0.0)
            };
            dc_call(rack, call, Setup { function, level, ..profile.default_setup() })
        }
        (0, Some(Profile::Cap(_))) => {
            rack.apply_cap(0, &CapSetup { bias: [1.0, 0.0], ..CapSetup::default() })
        }
        (_, Some(Profile::Cap(_))) => {
            let request = ReadRequest { unit: 0, signal: Signal::Admittance { integrate: false } };
            rack.read(request).map(|reading| check(&[reading]))
        }
        (0, Some(Profile::Pulser(_))) => {
            rack.apply_pulse(0, &PulseSetup { high: 1.0, ..PulseSetup::DEFAULT })
        }
        (_, Some(Profile::Pulser(_))) => rack.fire(&[(0, None)]),
        (0, Some(_)) => rack.self_test(0),
        (_, Some(_)) => rack.spectrum(0, Scan { start: 1e6, stop: 2e6, step: 1e4 }).map(|spectrum| {
            assert!(spectrum.step.is_finite() && spectrum.start.is_finite(), "{spectrum:?}");
        }),
        (call, None) => rack.switch(&[Crosspoint { pathway: 1, terminal: Terminal::Pin(1 + call as u16) }]),
    }
}

/// The replies of the first call are those to opening the rack.
pub fn replies(bytes: &[u8], _: &Path) -> Verdict {
    let (model, calls) = script::parse(bytes);
    let (model, id, keys) = MODELS.iter().find(|known| known.0.as_bytes() == model).ok_or("no such model")?;
    let link = format!("model = '{model}'\naddress = 'GPIB0::5::INSTR'");
    let text = match *id {
        "" => format!("instrument = []\n[tester]\npins = 8\n[matrix]\n{link}\ncards = [{{ slot = 1 }}]"),
        _ => format!("[[instrument]]\nid = '{id}'\n{link}\n{keys}"),
    };
    let config = Config::parse(&text, Path::new("tester.toml")).expect("a valid configuration");
    let (session, mut calls) = (Session::start(respond), calls.into_iter());
    session.queue(calls.next().unwrap_or_default().1);
    let mut rack = lpt_drivers::open(&config)?;
    let mut verdict = Ok(());
    for (call, replies) in calls {
        session.queue(replies);
        verdict = verdict.and(make_call(rack.as_mut(), call));
    }
    Ok(verdict?)
}
