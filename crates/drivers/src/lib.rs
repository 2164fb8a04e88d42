//! Transports, bench instruments and probers.
