//! Instrument traits, IDs, errors and model profiles.
