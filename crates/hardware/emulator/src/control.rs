//! The control language, by which a test injects faults and sees what the rack really did.

use std::io::{self, BufReader, Write};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use lpt_instrument::prober::{ProberCommand, ProberReply};
use lpt_instrument::{Attachment, BusAddress, Inventory, Terminal, ids};

use crate::damage::Damage;
use crate::link::{Fault, Listener, Port, UnknownVariant, read_line};
use crate::rack::Rack;
use crate::scripted::Reaction;
use crate::status::Refusal;
use crate::words;

type Answer<T = String> = Result<T, String>;

const MOST_FAULTS: usize = 1000;

pub(crate) fn listen(rack: Arc<Rack>) -> io::Result<Listener> {
    Listener::start(move |client| {
        let mut reader = BufReader::new(&**client);
        while let Some(line) = read_line(&mut reader)? {
            let answer = match run(&rack, &String::from_utf8_lossy(&line)) {
                Ok(text) if text.is_empty() => "ok".to_owned(),
                Ok(text) => format!("ok {text}"),
                Err(cause) => format!("error {cause}"),
            };
            (&**client).write_all((answer.replace(['\r', '\n'], " ") + "\n").as_bytes())?;
        }
        Ok(())
    })
}

fn number<T: FromStr>(word: &str, what: &str) -> Answer<T> {
    word.parse().map_err(|_| format!("`{word}` is not {what}"))
}

fn address(word: &str) -> Answer<u8> {
    word.parse()
        .ok()
        .filter(|&number| number <= 30)
        .ok_or_else(|| format!("`{word}` is not a GPIB address, 0 to 30"))
}

fn joined(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(" ")
}

/// Reads `KIND [on TEXT] [skip N]`.
fn fault(kind: &str, options: &[Vec<u8>]) -> Answer<Fault> {
    let mut fault = Fault { kind: kind.parse()?, text: Vec::new(), skip: 0 };
    for option in options.chunks(2) {
        match option {
            [name, text] if name.eq_ignore_ascii_case(b"on") => fault.text.clone_from(text),
            [name, count] if name.eq_ignore_ascii_case(b"skip") => {
                fault.skip = number(&String::from_utf8_lossy(count), "a count")?
            }
            _ => return Err("a fault's options are `on TEXT` and `skip N`".to_owned()),
        }
    }
    Ok(fault)
}

/// A command's words, in lower case and as the bytes that they were.
struct Words<'a> {
    texts: &'a [&'a str],
    bytes: &'a [Vec<u8>],
}

impl Words<'_> {
    fn as_typed(&self, position: usize) -> String {
        String::from_utf8_lossy(&self.bytes[position]).into_owned()
    }
}

pub(crate) fn run(rack: &Rack, line: &str) -> Answer {
    let bytes = words::split(line)?;
    let texts: Vec<_> = bytes.iter().map(|word| String::from_utf8_lossy(word).to_lowercase()).collect();
    let texts: Vec<&str> = texts.iter().map(AsRef::as_ref).collect();
    let words = Words { texts: &texts, bytes: &bytes };
    if let Some(text) = observe(rack, &texts) {
        return Ok(text);
    }
    if arrange(rack, &words)? || damage(rack, &texts)? {
        return Ok(String::new());
    }
    let unknown = || format!("`{}` is not a control command, or has the wrong arguments", line.trim());
    let name = *texts.get(1).ok_or_else(unknown)?;
    let ports = rack.bus.named(name);
    if ports.is_empty() {
        return Err(format!("{}, or there is no device `{name}`", unknown()));
    }
    if let (Some(text), 2) = (count(&ports, texts[0]), texts.len()) {
        return Ok(text);
    }
    ports.iter().try_for_each(|port| disturb(port, &words)?.then_some(()).ok_or_else(unknown))?;
    Ok(String::new())
}

/// Questions about the whole rack.
fn observe(rack: &Rack, words: &[&str]) -> Option<String> {
    let state = || rack.bench.lock();
    Some(match words {
        ["outputs"] => state().describe_outputs(false),
        ["live"] => state().describe_outputs(true),
        ["relays"] => joined(state().relays.values().flatten().map(|relay| relay.0.clone())),
        ["peaks"] => {
            let [volts, amps] = state().peaks;
            format!("{volts}V {amps}A")
        }
        ["moves"] => state().moves.to_string(),
        ["chuck"] => match state().probe(&ProberCommand::Status) {
            Ok(ProberReply::Status(now)) => {
                format!("{} {} {}", now.die.0, now.die.1, if now.in_contact { "up" } else { "down" })
            }
            _ => return None,
        },
        ["hot-switches"] => {
            let state = state();
            let described = state.hot_switches.iter().map(|text| words::quote(text.as_bytes()));
            joined([state.hot_switch_count.to_string()].into_iter().chain(described))
        }
        ["bus-commands"] => joined(rack.bus.commands.lock().iter().map(|byte| format!("{byte:02X}"))),
        ["devices"] => {
            joined(rack.bus.members().iter().map(|member| words::quote(member.to_string().as_bytes())))
        }
        _ => return None,
    })
}

/// Questions about some devices.
fn count(ports: &[Arc<Port>], what: &str) -> Option<String> {
    let ports = ports.iter();
    Some(match what {
        "round-trips" => ports.map(|port| port.probe(|probe| probe.round_trips)).sum::<u64>().to_string(),
        "messages" => ports.map(|port| port.probe(|probe| probe.messages)).sum::<u64>().to_string(),
        "transcript" => joined(
            ports
                .flat_map(|port| port.probe(|probe| probe.transcript.clone()))
                .map(|text| words::quote(&text)),
        ),
        "errors" => joined(
            ports
                .flat_map(|port| port.status(|status| status.history.clone()))
                .map(|error| words::quote(format!("{} {}", error.code, error.text).as_bytes())),
        ),
        _ => return None,
    })
}

/// Changes to the whole rack. False if the command is none of them.
fn arrange(rack: &Rack, words: &Words) -> Answer<bool> {
    let all = || rack.bus.named("all").into_iter();
    let react = |name: &str, change: &dyn Fn(&mut Reaction)| {
        let scripts = rack.scripts.lock();
        let script = scripts.get(name).ok_or(format!("no device `{name}` was attached"))?;
        change(script.lock().entry(words.bytes[2].trim_ascii_end().to_vec()).or_default());
        Answer::Ok(())
    };
    match *words.texts {
        [] => {}
        ["sync"] => {
            all().try_for_each(|port| port.sync().then_some(()).ok_or(format!("{} stays busy", port.name)))?
        }
        ["interlock", position @ ("open" | "closed")] => {
            rack.bench.set_interlock_open(position == "open");
            all().for_each(|port| port.poke());
        }
        ["lot", _] => {
            rack.bench
                .lock()
                .probe(&ProberCommand::NameLot(words.as_typed(1)))
                .map_err(|error| error.to_string())?;
        }
        ["clear-counts"] => {
            for port in all() {
                port.probe(|probe| probe.clear_counts());
                port.status(|status| status.history.clear());
            }
            rack.bus.commands.lock().clear();
            let mut state = rack.bench.lock();
            (state.moves, state.hot_switch_count, state.hot_switches) = (0, 0, Vec::new());
            state.peaks = [0.0; 2];
        }
        ["attach", _, primary] | ["attach", _, primary, _] => {
            let secondary = words.texts.get(3).map(|word| address(word)).transpose()?;
            rack.attach(&words.as_typed(1), BusAddress { primary: address(primary)?, secondary })?;
        }
        ["answer", name, _, _] => react(name, &|reaction| reaction.reply = Some(words.bytes[3].clone()))?,
        ["signal", name, _, byte] => {
            let byte = number(byte, "a status byte")?;
            react(name, &|reaction| reaction.status_byte = Some(byte))?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// A pin by its number, `GND`, or an instrument's terminal by its ID.
fn terminal(inventory: &Inventory, word: &str) -> Answer<Terminal> {
    let unit = || {
        let id = ids::decode(ids::by_name(word)?)?;
        Some(Terminal::Unit(inventory.find(id.unit_id(), 0)?, id.lead))
    };
    match word.parse() {
        Ok(pin) if (1..=inventory.pins).contains(&pin) => Ok(Terminal::Pin(pin)),
        _ if word == "gnd" => Ok(Terminal::Ground),
        _ => unit().ok_or_else(|| format!("`{word}` is not a pin, GND or an instrument of this rack")),
    }
}

/// Faults in relays and cables. False if the command is none of them.
fn damage(rack: &Rack, words: &[&str]) -> Answer<bool> {
    let inventory = &rack.bench.inventory;
    let place = |word| terminal(inventory, word).map(|terminal| inventory.attachment(terminal));
    let mut state = rack.bench.lock();
    match *words {
        ["stick", name, position @ ("open" | "closed")] => {
            let relay =
                rack.layout.crosspoint(name).ok_or(format!("`{name}` is not a relay that is in use"))?;
            state.damage.stuck.insert(relay, position == "closed");
        }
        ["swap", a, b] => match [place(a)?, place(b)?] {
            [Attachment::Column, Attachment::Column] | [Attachment::Row(_), Attachment::Row(_)] => {
                state.damage.swapped.push([terminal(inventory, a)?, terminal(inventory, b)?]);
            }
            _ => return Err("only two columns or two rows can be swapped".to_owned()),
        },
        ["unplug", name] if place(name)? == Attachment::Column => {
            state.damage.unplugged.push(terminal(inventory, name)?)
        }
        ["short", a, b] => state.damage.shorted.push([terminal(inventory, a)?, terminal(inventory, b)?]),
        ["mend"] => state.damage = Damage::default(),
        _ => return Ok(false),
    }
    state.rewire();
    Ok(true)
}

/// Changes to one device. False if the command is none of them.
fn disturb(port: &Port, words: &Words) -> Answer<bool> {
    match *words.texts {
        ["latency", _, milliseconds] => {
            let latency = milliseconds.parse().ok().and_then(latency);
            let latency = latency.ok_or(format!("`{milliseconds}` is not 0 to 60000 milliseconds"))?;
            port.probe(|probe| probe.latency = latency);
        }
        ["fault", _, "none"] => port.probe(|probe| probe.faults.clear()),
        ["fault", _, kind, ..] => {
            let fault = fault(kind, &words.bytes[3..])?;
            port.probe(|probe| (probe.faults.len() < MOST_FAULTS).then(|| probe.faults.push(fault)))
                .ok_or(format!("{MOST_FAULTS} faults are waiting already"))?;
        }
        ["variant", _, name] | ["variant", _, name, "on" | "off"] => {
            let variant = name.parse().map_err(|error: UnknownVariant| error.to_string())?;
            port.choose(variant, words.texts.last() != Some(&"off"));
            port.poke();
        }
        ["disconnect", _] => port.disconnect(),
        ["restart", _] => port.restart(),
        ["online", _] => port.probe(|probe| probe.offline = false),
        ["offline", _] => {
            port.probe(|probe| probe.offline = true);
            port.disconnect();
        }
        ["refuse-reset", _, choice @ ("on" | "off")] => {
            port.probe(|probe| probe.refuses_reset = choice == "on")
        }
        ["inject-error", _, code, _, ..] => {
            let text = joined((3..words.texts.len()).map(|position| words.as_typed(position)));
            let error = Refusal::new(number(code, "an error code")?, text);
            port.status(|status| status.push(error));
        }
        ["say", _, _] => port.say(&words.bytes[2]),
        ["srq", _, byte] => port.request_service(number(byte, "a status byte")?),
        _ => return Ok(false),
    }
    Ok(true)
}

/// A link latency given in milliseconds, unless it is negative or above a minute.
pub fn latency(milliseconds: f64) -> Option<Duration> {
    (0.0..=60e3).contains(&milliseconds).then(|| Duration::from_secs_f64(milliseconds / 1000.0))
}
