//! Instruments that speak SCPI. Each is a table of headers and what they do.

mod analyzer;
mod call;
mod lcr;
mod multimeter;
mod pulser;
mod sourcemeter;
mod syntax;

pub(crate) use self::analyzer::Analyzer;
use self::call::Call;
pub(crate) use self::lcr::Lcr;
pub(crate) use self::multimeter::Multimeter;
pub(crate) use self::pulser::Pulser;
pub(crate) use self::sourcemeter::SourceMeter;
use self::syntax::Pattern;
use crate::device::{Context, Device};
use crate::link::Variant;
use crate::status::{Refusal, Verdict, refuse, undefined_header};

const LONGEST_MESSAGE: usize = 64 << 10;
const OVERFLOW: f64 = 9.9e37;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Command,
    Query,
    Either,
}

type Handler<I> = Box<dyn Fn(&mut I, &mut Call) -> Verdict>;

struct Commands<I>(Vec<(Pattern, Form, Handler<I>)>);

impl<I> Commands<I> {
    /// A header that has a query form too.
    fn setting(&mut self, header: &str, handler: impl Fn(&mut I, &mut Call) -> Verdict + 'static) {
        self.0.push((Pattern::new(header), Form::Either, Box::new(handler)));
    }

    fn command(&mut self, header: &str, handler: impl Fn(&mut I, &mut Call) -> Verdict + 'static) {
        self.0.push((Pattern::new(header), Form::Command, Box::new(handler)));
    }

    fn query(&mut self, header: &str, handler: impl Fn(&mut I, &mut Call) -> Verdict + 'static) {
        self.0.push((Pattern::new(header), Form::Query, Box::new(handler)));
    }
}

trait Instrument: Sized {
    fn commands(table: &mut Commands<Self>);
    /// The maker and the model, as `*IDN?` gives them.
    fn identity(&self) -> String;
    fn reset(&mut self) -> Verdict;

    /// The highest numeric suffix of a header.
    fn channels(&self) -> usize {
        1
    }

    fn firmware(&self) -> &'static str {
        "1.0"
    }

    fn options(&self) -> &'static str {
        "0"
    }

    /// The answer to `*LANG?`, on the instruments that have it.
    fn language(&self) -> Option<&'static str> {
        None
    }

    fn decimals(&self) -> usize {
        6
    }

    /// Brings the terminals into line with the settings, or takes back those that conflict.
    fn after_command(&mut self) -> Verdict {
        Ok(())
    }

    fn after_message(&mut self) -> Verdict {
        Ok(())
    }

    fn trigger(&mut self, _call: &mut Call) -> Verdict {
        refuse(-211, "Trigger ignored")
    }
}

struct Scpi<I> {
    context: Context,
    instrument: I,
    commands: Commands<I>,
}

fn start<I: Instrument + 'static>(context: &Context, mut instrument: I) -> Result<Box<dyn Device>, String> {
    instrument.reset().and_then(|()| instrument.after_command()).map_err(|refusal| refusal.text)?;
    let mut commands = Commands(Vec::new());
    I::commands(&mut commands);
    let port = context.port.clone();
    commands.query(":SYSTem:ERRor[:NEXT]", move |_, call| {
        match port.status(|status| status.errors.pop_front()) {
            Some(Refusal { code, text }) => call.answer(format!("{code:+},\"{}\"", text.replace('"', "'"))),
            None => call.answer("+0,\"No error\""),
        }
    });
    let port = context.port.clone();
    commands.query(":SYSTem:ERRor:COUNt", move |_, call| {
        call.answer(port.status(|status| status.errors.len()).to_string())
    });
    Ok(Box::new(Scpi { context: context.clone(), instrument, commands }))
}

impl<I: Instrument> Scpi<I> {
    fn common(&mut self, header: &str, call: &mut Call) -> Verdict {
        match header {
            "*IDN?" => {
                call.answer(format!("{},EMULATED,{}", self.instrument.identity(), self.instrument.firmware()))
            }
            "*OPT?" => call.answer(self.instrument.options()),
            "*LANG?" => call.answer(self.instrument.language().map_or_else(undefined_header, Ok)?),
            "*LANG" if self.instrument.language().is_some() => {
                let is_tsp = call.choice_argument(&["SCPI", "TSP"])? == "TSP";
                self.context.port.choose(Variant::TspMode, is_tsp);
                self.context.port.choose(Variant::ScpiMode, !is_tsp);
                Ok(())
            }
            "*RST" => self.context.permit_reset().and_then(|()| self.instrument.reset()),
            "*TRG" => self.instrument.trigger(call),
            _ => {
                let argument = call.arguments.next().unwrap_or_default();
                call.reply = self.context.status_command(header, argument)?.map(String::into_bytes);
                Ok(())
            }
        }
    }

    /// `path` is where the last header left off: one that has no leading colon goes on from there.
    fn dispatch<'a>(&mut self, header: &'a str, path: &mut Vec<&'a str>, call: &mut Call) -> Verdict {
        if header.starts_with('*') {
            return self.common(&header.to_ascii_uppercase(), call);
        }
        let header = header.strip_suffix('?').unwrap_or(header);
        if header.starts_with(':') {
            path.clear();
        }
        path.extend(header.strip_prefix(':').unwrap_or(header).split(':'));
        let wrong_form = if call.is_query { Form::Command } else { Form::Query };
        let mut candidates = self.commands.0.iter().filter(|command| command.1 != wrong_form);
        let found = candidates.find_map(|(pattern, _, handler)| Some((pattern.matches(path)?, handler)));
        path.pop();
        match found {
            None => undefined_header(),
            Some((suffix, _)) if suffix > self.instrument.channels() => {
                refuse(-114, "Header suffix out of range")
            }
            Some((suffix, handler)) => {
                call.suffix = suffix;
                handler(&mut self.instrument, call)
            }
        }
    }
}

impl<I: Instrument> Device for Scpi<I> {
    fn execute(&mut self, message: &[u8]) {
        if message.len() > LONGEST_MESSAGE {
            return self.context.report(Err(Refusal::overrun()));
        }
        let message = String::from_utf8_lossy(message);
        let (mut path, mut replies) = (Vec::new(), Vec::new());
        let units: Vec<_> =
            syntax::split(&message, ';').into_iter().filter(|unit| !unit.is_empty()).collect();
        if self.context.port.is(Variant::Protocol4881) && units.len() > 1 && message.contains('?') {
            return self.context.report(refuse(-400, "Query error"));
        }
        // These replies are free text, which only the end of the message can end.
        let mut is_reply_closed = false;
        for unit in units {
            let (header, arguments) = match unit.split_once(char::is_whitespace) {
                Some((header, arguments)) => (header, syntax::split(arguments, ',')),
                None => (unit, Vec::new()),
            };
            let (is_query, decimals) = (header.ends_with('?'), self.instrument.decimals());
            if is_query && is_reply_closed {
                self.context.report(refuse(-440, "Query UNTERMINATED after indefinite response"));
                break;
            }
            is_reply_closed |= ["*IDN?", "*OPT?"].iter().any(|last| last.eq_ignore_ascii_case(header));
            let mut call =
                Call { is_query, suffix: 1, arguments: arguments.into_iter(), decimals, reply: None };
            let mut verdict = self.dispatch(header, &mut path, &mut call);
            if verdict.is_ok() && call.has_argument() {
                verdict = refuse(-108, "Parameter not allowed");
            }
            // After a command error the parser has lost its place, and skips the rest of the message.
            let is_lost = verdict.as_ref().is_err_and(|error| (-199..=-100).contains(&error.code));
            replies.extend(call.reply.filter(|_| verdict.is_ok()));
            self.context.report(verdict);
            self.context.report(self.instrument.after_command());
            if is_lost {
                break;
            }
        }
        self.context.report(self.instrument.after_message());
        if !replies.is_empty() {
            self.context.port.reply(replies.join(&b';'));
        }
    }
}
