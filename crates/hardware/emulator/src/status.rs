//! The error queue and the IEEE 488.2 status registers.

use std::collections::VecDeque;

const QUEUE_LENGTH: usize = 30;
const HISTORY_LENGTH: usize = 1000;

const ERROR_AVAILABLE: u8 = 4;
const MESSAGE_AVAILABLE: u8 = 16;
const EVENT_SUMMARY: u8 = 32;
pub(crate) const SERVICE_REQUEST: u8 = 64;
pub(crate) const OPERATION_COMPLETE: u8 = 1;
const POWER_ON: u8 = 128;

/// An entry of an instrument's error queue.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Refusal {
    pub code: i32,
    pub text: String,
}

pub(crate) type Verdict<T = ()> = Result<T, Refusal>;

pub(crate) fn refuse<T>(code: i32, text: impl Into<String>) -> Verdict<T> {
    Err(Refusal::new(code, text))
}

pub(crate) fn undefined_header<T>() -> Verdict<T> {
    refuse(-113, "Undefined header")
}

impl Refusal {
    /// Replies are lines of fields, so the text loses its control characters.
    pub fn new(code: i32, text: impl Into<String>) -> Self {
        let printable = |letter: char| if letter.is_control() { ' ' } else { letter };
        Self { code, text: text.into().chars().take(255).map(printable).collect() }
    }

    pub fn overrun() -> Self {
        Self::new(-363, "Input buffer overrun")
    }

    pub fn out_of_range() -> Self {
        Self::new(-222, "Parameter data out of range")
    }

    /// Its bit in the standard event register.
    fn event(&self) -> u8 {
        match self.code {
            -199..=-100 => 32,
            -299..=-200 => 16,
            -499..=-400 => 4,
            _ => 8,
        }
    }
}

/// A failure of the simulator itself shows as a device error.
impl From<lpt_instrument::Error> for Refusal {
    fn from(error: lpt_instrument::Error) -> Self {
        Self::new(-300, format!("Device-specific error: {}", error.text))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Status {
    pub errors: VecDeque<Refusal>,
    /// On the instruments that have an event log.
    pub warnings: VecDeque<Refusal>,
    /// Every error and warning since the counts were cleared, read or not.
    pub history: Vec<Refusal>,
    pub events: u8,
    pub event_enable: u8,
    pub request_enable: u8,
    /// Bits of the status byte that the instrument's own registers set.
    pub summary: u8,
}

impl Status {
    pub fn power_on(&mut self) {
        *self = Self { history: std::mem::take(&mut self.history), events: POWER_ON, ..Self::default() };
    }

    pub fn push(&mut self, error: Refusal) {
        self.events |= error.event();
        if self.history.len() < HISTORY_LENGTH {
            self.history.push(error.clone());
        }
        if self.errors.len() < QUEUE_LENGTH {
            self.errors.push_back(error);
        } else {
            self.errors[QUEUE_LENGTH - 1] = Refusal::new(-350, "Queue overflow");
        }
    }

    pub fn warn(&mut self, warning: Refusal) {
        if self.history.len() < HISTORY_LENGTH {
            self.history.push(warning.clone());
        }
        if self.warnings.len() < QUEUE_LENGTH {
            self.warnings.push_back(warning);
        }
    }

    pub fn clear(&mut self) {
        self.errors.clear();
        self.warnings.clear();
        (self.events, self.summary) = (0, 0);
    }

    /// The status byte, with bit 6 set while an enabled bit is.
    pub fn byte(&self, has_output: bool) -> u8 {
        let bit = |is_set: bool, value: u8| if is_set { value } else { 0 };
        let byte = self.summary
            | bit(!self.errors.is_empty(), ERROR_AVAILABLE)
            | bit(has_output, MESSAGE_AVAILABLE)
            | bit(self.events & self.event_enable != 0, EVENT_SUMMARY);
        byte | bit(byte & self.request_enable != 0, SERVICE_REQUEST)
    }
}
