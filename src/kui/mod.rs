//! Operator dialogs.
