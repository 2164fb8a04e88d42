//! Operator dialogs on a terminal.
