//! The GPIB bus over TCP. A request is a line, then any bytes that it counts; a reply is
//! `STATUS VALUE COUNT`, a line feed and that many bytes.

use std::io::{self, BufRead, BufReader, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lpt_instrument::BusAddress;

use super::port::NoListener;
use super::{Bus, Listener, Port, read_line};

const MOST_BYTES: i64 = 16 << 20;
const SRQ_CHECK_INTERVAL: Duration = Duration::from_micros(500);

enum Failure {
    Bad,
    NoListener,
}

impl From<NoListener> for Failure {
    fn from(_: NoListener) -> Self {
        Self::NoListener
    }
}

#[derive(Default)]
struct Answer {
    timed_out: bool,
    value: usize,
    bytes: Vec<u8>,
}

pub(crate) fn listen(bus: Arc<Bus>) -> io::Result<Listener> {
    Listener::start(move |client| {
        let mut reader = BufReader::new(&**client);
        while let Some(line) = read_line(&mut reader)? {
            let (status, answer) = match request(&bus, &String::from_utf8_lossy(&line), &mut reader) {
                Ok(answer) => (if answer.timed_out { "TIMEOUT" } else { "OK" }, answer),
                Err(Failure::NoListener) => ("NOLISTENER", Answer::default()),
                Err(Failure::Bad) => ("BAD", Answer::default()),
            };
            let head = format!("{status} {} {}\n", answer.value, answer.bytes.len());
            (&**client).write_all(&[head.as_bytes(), &answer.bytes].concat())?;
        }
        Ok(())
    })
}

fn device(bus: &Bus, primary: i64, secondary: i64) -> Result<Arc<Port>, Failure> {
    if !(0..=30).contains(&primary) || !(-1..=30).contains(&secondary) {
        return Err(Failure::Bad);
    }
    let address = BusAddress { primary: primary as u8, secondary: u8::try_from(secondary).ok() };
    bus.at(address).ok_or(Failure::NoListener)
}

fn payload(reader: &mut impl BufRead, count: i64) -> Result<Vec<u8>, Failure> {
    if !(0..=MOST_BYTES).contains(&count) {
        return Err(Failure::Bad);
    }
    let mut bytes = vec![0; count as usize];
    reader.read_exact(&mut bytes).map_err(|_| Failure::Bad)?;
    Ok(bytes)
}

fn timeout(milliseconds: i64) -> Result<Duration, Failure> {
    u32::try_from(milliseconds).map(|count| Duration::from_millis(count.into())).map_err(|_| Failure::Bad)
}

fn request(bus: &Bus, line: &str, reader: &mut impl BufRead) -> Result<Answer, Failure> {
    let mut words = line.split_whitespace();
    let verb = words.next().ok_or(Failure::Bad)?;
    let numbers = words.map(str::parse).collect::<Result<Vec<i64>, _>>().map_err(|_| Failure::Bad)?;
    let mut answer = Answer::default();
    match (verb, &numbers[..]) {
        ("WRITE", &[primary, secondary, ends, count]) => {
            let bytes = payload(reader, count)?;
            device(bus, primary, secondary)?.listen(&bytes, ends != 0)?;
            answer.value = bytes.len();
        }
        ("READ", &[primary, secondary, milliseconds, most @ 1..=i64::MAX, terminator @ -1..=255]) => {
            let port = device(bus, primary, secondary)?;
            let got = port.talk(timeout(milliseconds)?, most as usize, u8::try_from(terminator).ok())?;
            let value = usize::from(got.saw_end) | usize::from(got.saw_terminator) << 1;
            answer = Answer { timed_out: got.timed_out, value, bytes: got.bytes };
        }
        ("POLL", &[primary, secondary]) => {
            answer.value = device(bus, primary, secondary)?.serial_poll()?.into()
        }
        ("WAIT", &[primary, secondary, milliseconds]) => {
            let ports = if primary == -1 { bus.named("all") } else { vec![device(bus, primary, secondary)?] };
            let end = Instant::now() + timeout(milliseconds)?;
            while !ports.iter().any(|port| port.is_requesting_service()) {
                if Instant::now() >= end {
                    return Ok(Answer { timed_out: true, ..answer });
                }
                std::thread::sleep(SRQ_CHECK_INTERVAL);
            }
            answer.value = 1;
        }
        ("CLEAR", &[primary, secondary]) => device(bus, primary, secondary)?.device_clear()?,
        ("TRIGGER", &[primary, secondary]) => device(bus, primary, secondary)?.trigger()?,
        ("COMMAND", &[count]) => {
            let bytes = payload(reader, count)?;
            bus.command(&bytes);
            answer.value = bytes.len();
        }
        _ => return Err(Failure::Bad),
    }
    Ok(answer)
}
