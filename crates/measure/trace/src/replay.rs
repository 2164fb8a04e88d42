//! A trace as the tester.

use lpt_instrument::{Code, Error, Result};
use serde_json::Value;

use crate::{Origin, Reader, Record};

/// Arguments that a program computes may differ in their last digits between compilers.
const TOLERANCE: f64 = 1e-12;

pub struct Replay {
    reader: Reader,
    time: f64,
    /// Once a run has left the trace, nothing later in it applies.
    divergence: Option<Error>,
}

fn same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()))
        }
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| same(a, b)))
        }
        _ => a == b,
    }
}

fn show(call: &str, args: &Value) -> String {
    if args.is_null() { call.to_owned() } else { format!("{call} {args}") }
}

impl Replay {
    pub fn new(reader: Reader) -> Self {
        Self { reader, time: 0.0, divergence: None }
    }

    pub fn origin(&self) -> Origin {
        self.reader.origin()
    }

    pub fn now(&self) -> f64 {
        self.time
    }

    pub fn divergence(&self) -> Option<&Error> {
        self.divergence.as_ref()
    }

    /// The next record, if it is of this call.
    pub fn answer(&mut self, call: &str, args: &Value) -> Result<Record> {
        if self.divergence.is_some() {
            return Err(Code::Skipped.with("Skipped: the run has left the trace that it replays."));
        }
        match self.reader.next_record() {
            Ok(Some(record)) if record.call == call && same(&record.args, args) => {
                self.time = record.time;
                Ok(record)
            }
            Ok(record) => Err(self.diverge(record.as_ref(), &show(call, args))),
            Err(error) => Err(self.divergence.insert(Code::ReplayDiverged.with(error.to_string())).clone()),
        }
    }

    /// Ends the run. Gives the error if the trace has calls left, unless the run had already left it.
    pub fn finish(&mut self) -> Option<Error> {
        let record = self.divergence.is_none().then(|| self.reader.next_record().ok().flatten()).flatten()?;
        Some(self.diverge(Some(&record), "no further call"))
    }

    fn diverge(&mut self, recorded: Option<&Record>, made: &str) -> Error {
        let expected =
            recorded.map_or("no further call".to_owned(), |record| show(&record.call, &record.args));
        let module = recorded.map(|record| &record.scope.module).filter(|module| !module.is_empty());
        let module = module.map(|module| format!(" in {module}")).unwrap_or_default();
        let position = self.reader.position();
        let text =
            format!("The run differs from {position}{module}.\n  recorded: {expected}\n  this run: {made}");
        self.divergence.insert(Code::ReplayDiverged.with(text)).clone()
    }
}
