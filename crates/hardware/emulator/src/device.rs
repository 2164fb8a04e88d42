//! What every emulated device is, and the thread that runs one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lpt_instrument::Clock;

use crate::bench::{Bench, State};
use crate::link::{Event, Port};
use crate::status::{OPERATION_COMPLETE, Refusal, Verdict, refuse, undefined_header};

pub(crate) trait Device {
    /// Runs one message, which has lost its line end.
    fn execute(&mut self, message: &[u8]);

    /// A device clear: forgets a message that is half done.
    fn clear(&mut self) {}

    /// Does a little of the work that goes on between messages, and says whether there is more.
    fn background(&mut self) -> bool {
        false
    }
}

/// Makes a device in its power-on state.
pub(crate) type Factory = Box<dyn Fn(&Context) -> Result<Box<dyn Device>, String> + Send>;

/// A device's two sides: the circuit and the host.
#[derive(Clone)]
pub(crate) struct Context {
    pub bench: Arc<Bench>,
    pub port: Arc<Port>,
}

impl Context {
    /// Works on the simulator, then stays busy for the share of that time that is real.
    pub fn run<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        let (result, busy_until) = self.bench.timed(work);
        if busy_until.is_some_and(|end| !self.port.pause(Some(end))) {
            self.bench.cancel_pause();
        }
        result
    }

    pub fn now(&self) -> f64 {
        self.bench.lock().simulator.now()
    }

    pub fn wait(&self, seconds: f64) -> Verdict {
        if seconds > 0.0 {
            self.run(|state| state.simulator.wait(seconds))?;
        }
        Ok(())
    }

    /// Puts a failure in the error queue.
    pub fn report(&self, verdict: Verdict) {
        if let Err(error) = verdict {
            log::info!("{}: error {}, {}", self.port.name, error.code, error.text);
            self.port.status(|status| status.push(error));
        }
    }

    pub fn permit_reset(&self) -> Verdict {
        if self.port.refuses_reset() { refuse(-200, "Execution error: reset refused") } else { Ok(()) }
    }

    /// Runs an IEEE 488.2 status command, given in upper case, and returns its answer if it has one.
    pub fn status_command(&self, header: &str, argument: &str) -> Verdict<Option<String>> {
        let mask = || match argument.parse::<f64>() {
            Ok(value) if (0.0..=255.0).contains(&value) => Ok(value.round() as u8),
            Ok(_) => Err(Refusal::out_of_range()),
            Err(_) if argument.is_empty() => refuse(-109, "Missing parameter"),
            Err(_) => refuse(-104, "Data type error"),
        };
        if !argument.is_empty() && !matches!(header, "*ESE" | "*SRE") {
            return refuse(-108, "Parameter not allowed");
        }
        let status_byte = self.port.status_byte();
        self.port.status(|status| {
            match header {
                "*CLS" => status.clear(),
                "*ESE" => status.event_enable = mask()?,
                "*SRE" => status.request_enable = mask()? & !64,
                "*OPC" => status.events |= OPERATION_COMPLETE,
                "*WAI" => {}
                "*ESE?" => return Ok(Some(status.event_enable.to_string())),
                "*SRE?" => return Ok(Some(status.request_enable.to_string())),
                "*ESR?" => return Ok(Some(std::mem::take(&mut status.events).to_string())),
                "*STB?" => return Ok(Some(status_byte.to_string())),
                "*OPC?" => return Ok(Some("1".to_owned())),
                "*TST?" => return Ok(Some("0".to_owned())),
                _ => return undefined_header(),
            }
            Ok(None)
        })
    }
}

/// Runs a device until its port closes.
pub(crate) fn serve(context: &Context, factory: &Factory) {
    let mut device: Option<Box<dyn Device>> = None;
    let mut has_work = false;
    while let Some(event) = context.port.next_event(has_work) {
        let step = AssertUnwindSafe(|| {
            context.report(context.bench.catch_up().map_err(Refusal::from));
            match (event, &mut device) {
                (Event::PowerOn, _) => {
                    device = factory(context).map_err(|text| context.report(refuse(-330, text))).ok();
                }
                (Event::Message(message), Some(device)) => device.execute(&message),
                (Event::Clear, Some(device)) => device.clear(),
                (Event::Idle, _) | (_, None) => {}
            }
            device.as_mut().is_some_and(|device| device.background())
        });
        has_work = catch_unwind(step).unwrap_or_else(|_| {
            context.report(refuse(-310, "System error"));
            false
        });
    }
}
