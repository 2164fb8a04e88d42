//! PARLib.
