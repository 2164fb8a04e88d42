//! Lot and limits files.
