//! The simulator behind the instruments' wire protocols.
