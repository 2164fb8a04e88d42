//! The state that lasts between calls, and the one path by which commands reach the prober.

use std::sync::LazyLock;

use lpt_instrument::prober::{Prober, ProberCommand, ProberError, ProberReply, ProberSettings};
use parking_lot::{Mutex, MutexGuard};

use crate::constants::{MAXPROBERS, PR_MODE_EXTERNAL};
use crate::errors::*;
use crate::journal::Journal;
use crate::place::Place;
use crate::{PrError, Result, config};

pub(crate) struct State {
    station: u8,
    /// `None` until the configuration file has been read and passed on.
    settings: Option<ProberSettings>,
    journal: Journal,
    pub mm_per_unit: f64,
    pub mode: i32,
    pub place: Place,
    /// The sum of the relative moves since the last absolute one. `None` if one may have half happened.
    pub offset_mm: Option<(f64, f64)>,
    /// The settings that PrInit has already reported as left to the prober's recipe.
    pub left_to_recipe: Vec<&'static str>,
}

static STATE: LazyLock<Mutex<State>> = LazyLock::new(|| {
    Mutex::new(State {
        station: 1,
        settings: None,
        journal: Journal::default(),
        mm_per_unit: 1.0,
        mode: PR_MODE_EXTERNAL,
        place: Place::default(),
        offset_mm: Some((0.0, 0.0)),
        left_to_recipe: Vec::new(),
    })
});

/// PRBLib, with the prober that it drives. It holds a lock: drop it before calling user code.
pub struct Session<'a> {
    pub(crate) state: MutexGuard<'static, State>,
    prober: &'a mut dyn Prober,
}

/// The process's PRBLib state over `prober`.
pub fn session(prober: &mut dyn Prober) -> Session<'_> {
    Session { state: STATE.lock(), prober }
}

/// A C function's name, and the error that it returns when the prober refuses.
#[derive(Clone, Copy)]
pub(crate) struct Call(pub &'static str, pub i32);

impl Call {
    fn code_for(self, error: &ProberError) -> i32 {
        match error {
            ProberError::Unsupported => FEAT_NOT_SUPPORT,
            ProberError::Link(_) => GPIB_ERROR,
            ProberError::Timeout(_) if self.1 == NO_SRQ_FOUND => NO_SRQ_FOUND,
            ProberError::Timeout(_) => TIME_GONE,
            ProberError::BadReply(_) => UNINTEL_RESP,
            ProberError::NoCassette => PR_NO_CASSETTE,
            _ => self.1,
        }
    }
}

impl Session<'_> {
    /// Chooses which station's lines of the configuration file apply, 1 to 4.
    pub fn select_station(&mut self, station: i32) -> Result<()> {
        if !(1..=MAXPROBERS).contains(&station) {
            return Err(self.fail("tstsel", BAD_TST_NUM, format!("there is no station {station}")));
        }
        if self.state.station != station as u8 {
            self.state.station = station as u8;
            self.state.settings = None;
        }
        Ok(())
    }

    /// Logs and builds an error.
    pub fn fail(&mut self, call: &'static str, code: i32, cause: impl ToString) -> PrError {
        let error = PrError { call, code, cause: cause.to_string() };
        self.state.journal.failure(&error);
        error
    }

    /// Fails with `code` unless an argument is `valid`.
    pub(crate) fn require(&mut self, valid: bool, Call(name, code): Call, rule: &str) -> Result<()> {
        if valid { Ok(()) } else { Err(self.fail(name, code, rule)) }
    }

    /// What the configuration file says. The first call reads it and passes it on to the prober.
    pub(crate) fn settings(&mut self, call: &'static str) -> Result<&ProberSettings> {
        if self.state.settings.is_none() {
            let found =
                config::load(self.state.station).map_err(|error| self.fail(call, error.code, error))?;
            if let Some(settings) = &found {
                self.state.journal.trace_calls(settings.driver.as_deref() == Some("FAKE"));
                match self.prober.execute(&ProberCommand::Configure(settings.clone())) {
                    Ok(_) | Err(ProberError::Unsupported) => {}
                    Err(error) => return Err(self.refusal(Call(call, BAD_CONFIG_DAT), &error)),
                }
            }
            self.state.settings = found;
        }
        Ok(self.state.settings.get_or_insert_default())
    }

    pub(crate) fn refusal(&mut self, call: Call, error: &ProberError) -> PrError {
        self.fail(call.0, call.code_for(error), error)
    }

    /// Sends a command, and leaves it to the caller whether the prober's refusal is an error.
    pub(crate) fn exchange(
        &mut self,
        call: Call,
        command: &ProberCommand,
    ) -> Result<std::result::Result<ProberReply, ProberError>> {
        self.settings(call.0)?;
        let outcome = self.prober.execute(command);
        self.state.journal.transaction(call.0, command, &outcome);
        self.state.place.follow(command, &outcome);
        Ok(outcome)
    }

    /// Sends a command. `None` means that the prober lacks it, which is not logged as an error.
    pub(crate) fn offer(&mut self, call: Call, command: &ProberCommand) -> Result<Option<ProberReply>> {
        match self.exchange(call, command)? {
            Ok(reply) => Ok(Some(reply)),
            Err(ProberError::Unsupported) => Ok(None),
            Err(error) => Err(self.refusal(call, &error)),
        }
    }

    /// Sends a command and picks the expected kind of reply.
    pub(crate) fn ask<T>(
        &mut self,
        call: Call,
        command: ProberCommand,
        pick: impl FnOnce(ProberReply) -> Option<T>,
    ) -> Result<T> {
        let reply =
            self.offer(call, &command)?.ok_or_else(|| self.refusal(call, &ProberError::Unsupported))?;
        pick(reply).ok_or_else(|| self.fail(call.0, UNINTEL_RESP, "the prober gave the wrong kind of reply"))
    }

    pub(crate) fn tell(&mut self, call: Call, command: ProberCommand) -> Result<()> {
        self.ask(call, command, |reply| (reply == ProberReply::Done).then_some(()))
    }

    pub(crate) fn ask_number(&mut self, call: Call, command: ProberCommand) -> Result<f64> {
        self.ask(call, command, |reply| if let ProberReply::Number(n) = reply { Some(n) } else { None })
    }

    pub(crate) fn ask_text(&mut self, call: Call, command: ProberCommand) -> Result<String> {
        self.ask(call, command, |reply| if let ProberReply::Text(text) = reply { Some(text) } else { None })
    }
}
