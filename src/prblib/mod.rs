//! PRBLib.
