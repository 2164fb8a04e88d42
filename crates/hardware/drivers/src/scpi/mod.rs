//! Instruments that speak SCPI.

mod analyzer;
mod dmm;
mod lcr;
mod pulser;
mod session;
mod smu2400;

pub use analyzer::Analyzer;
pub use dmm::Dmm;
pub use lcr::Lcr;
pub use pulser::Pulser;
pub use smu2400::Smu2400;

use lpt_instrument::Quantity;

fn keyword(quantity: Quantity) -> &'static str {
    match quantity {
        Quantity::Voltage => "VOLT",
        Quantity::Current => "CURR",
    }
}

/// The methods of `Device` that are the same for every SCPI instrument with `session` and `channels` fields.
macro_rules! device_basics {
    () => {
        fn link(&mut self) -> &mut Link {
            &mut self.session.link
        }

        fn channels(&self) -> &[Channel] {
            &self.channels
        }

        fn begin(&mut self) -> Result<()> {
            self.session.begin()
        }

        fn forget(&mut self) {
            self.session.forget();
        }

        fn confirm(&mut self) -> Result<()> {
            self.session.run(&[])
        }
    };
}
use device_basics;
