//! The `kib*` calls.

use lpt_instrument::{BusAddress, Code, Error, Result};
use lpt_trace::Outcome;

use super::{Rig, check};
use crate::{BusCall, MOST_BUS_BYTES};

const MOST_STRINGS: usize = 20;
const LONGEST_STRING: usize = 1024;

struct Defined {
    address: BusAddress,
    timeout: f64,
    wait: f64,
    bytes: Vec<u8>,
}

/// What is sent at each `devclr`, then what is sent at each `devint`.
#[derive(Default)]
pub struct Strings([Vec<Defined>; 2]);

fn address(primary: i32, secondary: i32) -> Result<BusAddress> {
    if !(0..=30).contains(&primary) {
        return Err(Code::BadPrimaryAddress.with(format!("{primary} is not a primary GPIB address.")));
    }
    if secondary != -1 && !(1..=30).contains(&secondary) {
        return Err(Code::BadSecondaryAddress.with(format!("{secondary} is not a secondary GPIB address.")));
    }
    Ok(BusAddress { primary: primary as u8, secondary: u8::try_from(secondary).ok() })
}

/// Timeouts count tenths of a second. No wait is endless: 0 is the shortest, and the longest is an hour.
fn seconds(timeout: u32) -> f64 {
    f64::from(timeout.clamp(1, 36_000)) / 10.0
}

impl Rig {
    pub(super) fn bus(&mut self, call: &BusCall, out: &mut Outcome) -> Result<()> {
        // An outside instrument is not mirrored, so under a plan the second die gets a turn of its own.
        if self.sites.is_in_pass() {
            self.use_one_site("")?;
        }
        match *call {
            BusCall::Send { primary, secondary, timeout, ref bytes } => {
                self.rack.send(address(primary, secondary)?, seconds(timeout), bytes)
            }
            BusCall::Receive { primary, secondary, terminator, timeout, size } => {
                let address = address(primary, secondary)?;
                let size = check::within(size as usize, 1..=MOST_BUS_BYTES, 5)?;
                out.bytes = self.rack.receive(address, seconds(timeout), terminator, size)?;
                Ok(())
            }
            BusCall::Poll { await_srq, primary, secondary, timeout } => {
                let byte = self.rack.poll(address(primary, secondary)?, seconds(timeout), await_srq)?;
                self.answer(out, byte.into())
            }
            BusCall::Command { timeout, ref bytes } => self.rack.command(seconds(timeout), bytes),
            BusCall::Define { at_devint, primary, secondary, timeout, wait, ref bytes } => {
                let (address, wait) = (address(primary, secondary)?, check::seconds(wait, 4)?);
                if bytes.len() > LONGEST_STRING {
                    return Err(Error::bad_parameter(5, &format!("at most {LONGEST_STRING} bytes")));
                }
                let strings = &mut self.bus_strings.0[usize::from(at_devint)];
                // A module defines its string again on every die.
                if strings.iter().any(|old| old.address == address && old.bytes == *bytes) {
                    return Ok(());
                }
                if strings.len() == MOST_STRINGS {
                    return Err(Code::TooManyArguments
                        .with(format!("At most {MOST_STRINGS} such strings can be defined.")));
                }
                strings.push(Defined { address, timeout: seconds(timeout), wait, bytes: bytes.clone() });
                Ok(())
            }
            BusCall::Forget => {
                self.bus_strings = Strings::default();
                Ok(())
            }
        }
    }

    /// One device's failure does not keep the others from getting theirs.
    pub(super) fn send_bus_strings(&mut self, at_devint: bool) -> Result<()> {
        let mut result = Ok(());
        for string in &self.bus_strings.0[usize::from(at_devint)] {
            let sent = self.rack.send(string.address, string.timeout, &string.bytes);
            result = result.and(sent.and_then(|()| self.rack.wait(string.wait)));
        }
        result
    }
}
